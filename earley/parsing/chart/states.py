"""The parts of items that depend only on the grammar. `tables` makes equal ones one object.

The example in `earley/parsing/chart/__init__.py` shows how these classes relate.
"""

from collections.abc import Sequence
from typing import TypeAlias

from earley.parsing.chart.steps import Step
from fstruct.values.graph import Graph, in_degrees
from grammar.rule import Symbol, Word


class FoundCategory:
    """A category or a word that has been found.

    `mask` is its mask for the quick check. `has_sharing` says whether its graph has a reentrancy.
    `openings` caches the edges of the rules that may begin with it.
    """

    __slots__ = ("graph", "has_sharing", "mask", "openings", "symbol")

    def __init__(self, symbol: Symbol, graph: Graph, mask: int) -> None:
        self.symbol = symbol
        self.graph = graph
        self.mask = mask
        self.has_sharing = len(graph.nodes) > 1 and max(in_degrees(graph)) > 1
        self.openings: list[Edge] | None = None


class WantedCategory:
    """The daughter after a dot, as far as it is instantiated.

    The first root of `graph` is the daughter. The others are the bindings that the rest of the rule
    needs (see `steps`). `reach` has the bits that predicting it sets. `matches` caches those
    bindings after unification with each found category, or None for a clash.
    """

    __slots__ = ("graph", "mask", "matches", "reach", "symbol")

    def __init__(self, symbol: Symbol, graph: Graph, mask: int, reach: int) -> None:
        self.symbol = symbol
        self.graph = graph
        self.mask = mask
        self.reach = reach
        self.matches: dict[FoundCategory, Graph | None] = {}


class RulePrefix:
    """A node in the trie of rules: the `rules` that have the same steps up to `dot`."""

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
        """The step just before the dot."""
        self.dot = dot
        self.rules = rules
        self.bits = bits
        """The rule groups that use this prefix (see `prediction`)."""
        self.reach = 0
        """The bits that predicting the daughter of `step` sets, before any instantiation."""
        self.onward = 0
        """The groups in `bits` that have a rule with more daughters."""
        self.states: dict[Graph, DottedState] = {}
        self.finished: list[tuple[Step, int]] | None = None
        """The mother's step and the index of each rule that ends here. None until expanded."""
        self.branches: Sequence[RulePrefix] = ()
        """The prefixes that are longer by one category."""
        self.word_branches: dict[Symbol, list[RulePrefix]] | None = None
        """The prefixes that are longer by one word, indexed by that word."""


class Edge:
    """A way to move the dot of a state: over the daughter `want`, to the prefix `target`.

    `successors` caches the resulting state for each found category, or None for a clash.
    """

    __slots__ = ("bits", "successors", "target", "want")

    def __init__(self, want: WantedCategory, target: RulePrefix) -> None:
        self.want = want
        self.target = target
        self.bits = target.bits
        self.successors: dict[FoundCategory, DottedState | None] = {}


Completion: TypeAlias = tuple[FoundCategory, int, int]
"""A complete rule: the mother that it has built, its index, and the bit of its group."""


class DottedState:
    """The dotted rules of one prefix, with the values that their found daughters have bound.

    `mothers` has the rules that are complete here. `edges` are made when a lookahead first allows
    them.
    """

    __slots__ = ("bindings", "edges", "mothers", "onward", "prefix")

    def __init__(self, prefix: RulePrefix, bindings: Graph, mothers: list[Completion]) -> None:
        self.prefix = prefix
        self.bindings = bindings
        self.mothers = mothers
        self.onward = prefix.onward
        self.edges: dict[RulePrefix, Edge] = {}


class Lookahead:
    """The terminals that come next in the input.

    `bits` has the rule groups that can begin with one of them. `edges` caches, for each state, the
    edges that this lookahead allows.
    """

    __slots__ = ("bits", "edges", "words")

    def __init__(self, words: tuple[Word, ...], bits: int) -> None:
        self.words = words
        self.bits = bits
        self.edges: dict[DottedState, list[Edge]] = {}
