"""What the chart is made of. `tables` makes each of these once, so equal ones are one object.

The example in `earley/chart/__init__.py` shows how these classes relate.
"""

from collections.abc import Sequence
from typing import TypeAlias

from earley.chart.steps import Step
from fstruct.values.graph import Graph, in_degrees
from grammar.rule import Symbol, Word


class FoundCategory:
    """A category or a word that has been found."""

    __slots__ = ("graph", "has_sharing", "mask", "openings", "symbol")

    def __init__(self, symbol: Symbol, graph: Graph, mask: int) -> None:
        self.symbol = symbol
        self.graph = graph
        self.mask = mask
        self.has_sharing = len(graph.nodes) > 1 and max(in_degrees(graph)) > 1
        self.openings: list[Edge] | None = None


class WantedCategory:
    """The daughter after a dot, as far as it is instantiated, and the bindings that outlive it."""

    __slots__ = ("graph", "mask", "matches", "reach", "symbol")

    def __init__(self, symbol: Symbol, graph: Graph, mask: int, reach: int) -> None:
        self.symbol = symbol
        self.graph = graph
        self.mask = mask
        self.reach = reach
        self.matches: dict[FoundCategory, Graph | None] = {}


class RulePrefix:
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
        self.states: dict[Graph, DottedState] = {}
        self.finished: list[tuple[Step, int]] | None = None  # None until it is expanded
        self.branches: Sequence[RulePrefix] = ()
        self.word_branches: dict[Symbol, list[RulePrefix]] | None = None


class Edge:
    """A way for a state to go on: over `want`, into the states of `target`."""

    __slots__ = ("bits", "successors", "target", "want")

    def __init__(self, want: WantedCategory, target: RulePrefix) -> None:
        self.want = want
        self.target = target
        self.bits = target.bits
        self.successors: dict[FoundCategory, DottedState | None] = {}


Completion: TypeAlias = tuple[FoundCategory, int, int]
"""What a complete rule has built, the index of that rule, and its bit."""


class DottedState:
    """ItemKey rules with their bindings. `edges` are made when a lookahead first allows them."""

    __slots__ = ("bindings", "edges", "mothers", "onward", "prefix")

    def __init__(self, prefix: RulePrefix, bindings: Graph, mothers: list[Completion]) -> None:
        self.prefix = prefix
        self.bindings = bindings
        self.mothers = mothers
        self.onward = prefix.onward
        self.edges: dict[RulePrefix, Edge] = {}


class Lookahead:
    """What can come next in the input, with the edges of each state that can use it."""

    __slots__ = ("bits", "edges", "words")

    def __init__(self, words: tuple[Word, ...], bits: int) -> None:
        self.words = words
        self.bits = bits
        self.edges: dict[DottedState, list[Edge]] = {}
