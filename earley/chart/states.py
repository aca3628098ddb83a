"""What the chart is made of. `tables` makes each of these once, so equal ones are one object.

A textbook's dotted rule A → α • B β is a `State` here: the `Prefix` α, which many rules may share,
and the values that α has bound. Its `Edge` wants B, and remembers where each found B has led.
"""

from collections.abc import Sequence
from typing import TypeAlias

from earley.chart.steps import Step
from fstruct.graph import Graph, in_degrees
from grammar.rule import Symbol, Word


class Category:
    """A category or a word that has been found."""

    __slots__ = ("graph", "has_sharing", "mask", "openings", "symbol")

    def __init__(self, symbol: Symbol, graph: Graph, mask: int) -> None:
        self.symbol = symbol
        self.graph = graph
        self.mask = mask
        self.has_sharing = len(graph.nodes) > 1 and max(in_degrees(graph)) > 1
        self.openings: list[Edge] | None = None


class Want:
    """The daughter after a dot, as far as it is instantiated, and the bindings that outlive it."""

    __slots__ = ("graph", "mask", "matches", "reach", "symbol")

    def __init__(self, symbol: Symbol, graph: Graph, mask: int, reach: int) -> None:
        self.symbol = symbol
        self.graph = graph
        self.mask = mask
        self.reach = reach
        self.matches: dict[Category, Graph | None] = {}


class Prefix:
    """A node in the trie of steps: the rules that agree up to the dot, and the step before it.

    It is of use only where one of `bits` is predicted, and leads on only for one of `onward`.
    `reach` is that of its step's daughter before any instantiation.
    """

    __slots__ = (
        "bits",
        "branches",
        "dot",
        "finished",
        "onward",
        "reach",
        "rules",
        "states",
        "step",
        "word_branches",
    )

    def __init__(self, step: Step, dot: int, rules: list[int], bits: int) -> None:
        self.step = step
        self.dot = dot
        self.rules = rules
        self.bits = bits
        self.reach = self.onward = 0
        self.states: dict[Graph, State] = {}
        self.finished: list[tuple[Step, int]] | None = None  # None until it is expanded
        self.branches: Sequence[Prefix] = ()
        self.word_branches: dict[Symbol, list[Prefix]] | None = None


class Edge:
    """A way for a state to go on: over `want`, into the states of `target`."""

    __slots__ = ("bits", "successors", "target", "want")

    def __init__(self, want: Want, target: Prefix) -> None:
        self.want = want
        self.target = target
        self.bits = target.bits
        self.successors: dict[Category, State | None] = {}


Mother: TypeAlias = tuple[Category, int, int]
"""What a complete rule has built, the index of that rule, and its bit."""


class State:
    """Dotted rules with their bindings. `edges` are made when a lookahead first allows them."""

    __slots__ = ("bindings", "edges", "mothers", "onward", "prefix")

    def __init__(self, prefix: Prefix, bindings: Graph, mothers: list[Mother]) -> None:
        self.prefix = prefix
        self.bindings = bindings
        self.mothers = mothers
        self.onward = prefix.onward
        self.edges: dict[Prefix, Edge] = {}


class Lookahead:
    """What can come next in the input, with the edges of each state that can use it."""

    __slots__ = ("bits", "edges", "words")

    def __init__(self, words: tuple[Word, ...], bits: int) -> None:
        self.words = words
        self.bits = bits
        self.edges: dict[State, list[Edge]] = {}
