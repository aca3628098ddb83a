"""The parts of items that depend only on the grammar. `tables` makes equal ones one object.

The example in `earley/parsing/chart/__init__.py` shows how these classes relate.

A dotted rule does not keep the daughters that it has found, only its *bindings*: the values that
those daughters share with the rest of the rule. So more dotted rules coincide, and less is copied.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from fstruct.limits import Limits
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Graph, Ref, in_degrees
from fstruct.values.walks import reachable, subgraph
from grammar.rule import Rule, Symbol, Word, bare_category

NO_BINDINGS = Graph((), ())


class Step(NamedTuple):
    """One daughter of a rule, or its mother, with the bindings that go in and come out.

    The roots of `graph` are, in order: the category or word, the bindings that later steps need,
    and the bindings from earlier steps. `inputs` is the number of the last kind. Rules that begin
    with equal steps can be parsed together up to there.
    """

    symbol: Symbol
    graph: Graph
    inputs: int

    def instantiate(self, bindings: Graph, limits: Limits) -> Graph:
        """Fill in the inputs with `bindings`. Return the category and the outgoing bindings."""
        if not self.inputs:
            return self.graph
        unifier = Unifier(limits)
        roots = unifier.add(self.graph)
        # Every node below an input is an input too, so binding is enough, without unification.
        for node, value in zip(roots[-self.inputs :], unifier.add(bindings), strict=True):
            unifier.bind(node, value)  # type: ignore[arg-type]
        return unifier.copy(roots[: -self.inputs])


def bare_step(symbol: Symbol) -> Step:
    graph = Graph((symbol.text,), ()) if isinstance(symbol, Word) else bare_category(symbol)
    return Step(symbol, graph, 0)


def steps_of(rule: Rule, graph: Graph) -> list[Step]:
    """Return the steps of `rule`: one for each daughter, and then one for the mother.

    `graph` is the rule's graph as `Tables.working_graph` gives it.
    """
    mother, *categories = graph.roots
    if not categories:
        return [*map(bare_step, rule.body), Step(rule.name, graph, 0)]
    below = [reachable(graph, root) for root in categories]
    in_mother = reachable(graph, mother)
    steps = []
    found = 0
    seen: set[int] = set()
    inputs: list[int] = []
    for symbol in rule.body:
        root: Ref
        if isinstance(symbol, Word):
            root = symbol.text
        else:
            root = categories[found]
            seen |= below[found]
            found += 1
        outputs = sorted(seen & in_mother.union(*below[found:]))
        steps.append(Step(symbol, subgraph(graph, root, *outputs, *inputs), len(inputs)))
        inputs = outputs
    return [*steps, Step(rule.name, subgraph(graph, mother, *inputs), len(inputs))]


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
    needs (see `Step`). `reach` has the bits that predicting it sets. `matches` caches those
    bindings after unification with each found category, or None for a clash.
    """

    __slots__ = ("graph", "mask", "matches", "reach", "symbol")

    def __init__(self, symbol: Symbol, graph: Graph, mask: int, reach: int) -> None:
        self.symbol = symbol
        self.graph = graph
        self.mask = mask
        self.reach = reach
        self.matches: dict[FoundCategory, Graph | None] = {}


@dataclass(slots=True, eq=False, repr=False)
class RulePrefix:
    """A node in the trie of rules: the `rules` that have the same steps up to `dot`."""

    step: Step  # the one just before the dot
    dot: int
    rules: list[int]
    bits: int  # the rule groups that use this prefix (see `prediction`)
    reach: int = 0  # the bits that predicting the daughter of `step` sets, before any instantiation
    onward: int = 0  # the groups in `bits` that have a rule with more daughters
    states: "dict[Graph, DottedState]" = field(default_factory=dict)
    finished: list[tuple[Step, int]] | None = None
    """The mother's step and the index of each rule that ends here. None until expanded."""
    branches: "Sequence[RulePrefix]" = ()  # the prefixes that are longer by one category
    word_branches: "dict[Symbol, list[RulePrefix]] | None" = None  # those longer by each word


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
