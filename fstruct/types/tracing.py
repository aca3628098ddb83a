"""Typed unification that goes on after a clash, and that can tell where its two types came from."""

from bisect import bisect_right
from collections.abc import Container, Iterator, Sequence
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

from fstruct.limits import Limits
from fstruct.notation.writer import type_at
from fstruct.types.order import CLASH
from fstruct.types.unifier import TypedUnifier, has_features
from fstruct.values.graph import Graph, Path, Ref, links
from fstruct.values.types import Definition, Fact, Type

_MOST_PATHS = 200  # sharing multiplies the paths to a node; only the shortest are searched
_MOST_PARTIAL_PATHS = 10_000  # the search for them goes upwards, and gives up after so many steps


class Statement(NamedTuple):
    """The `fact` in `definition` that gives a value its type. None if no single one does."""

    definition: Definition
    fact: Fact | None

    @property
    def line(self) -> int:
        offset = self.fact.offset if self.fact else 0
        return self.definition.line + self.definition.text.count("\n", 0, offset)


class LenientUnifier(TypedUnifier):
    """Goes on after a number of clashes. `clashes_left` is the number that are still allowed.

    Two structures that clash stay apart. Two types without features are both withdrawn, so that
    one wrong ending is one clash, however many words agree with it.
    """

    __slots__ = ("clashes_left",)

    def __init__(self, limits: Limits, clashes_left: int) -> None:
        super().__init__(limits)
        self.clashes_left = clashes_left

    def _goes_on_after(self, left: int, right: int) -> bool:
        self.clashes_left -= 1
        if self.clashes_left < 0:
            return False
        ours, theirs = self.type_of(left), self.type_of(right)
        if not (has_features(ours) or has_features(theirs) or self.arcs(left) or self.arcs(right)):
            common = self.new(next(each for each in ours.ancestors() if each.subsumes(theirs)))
            self.bind(left, common)
            self.bind(right, common)
        return True


class Contribution(NamedTuple):
    """A graph in a `TracingUnifier`, from its node `offset` on."""

    offset: int
    graph: Graph
    owner: int  # given by the caller; a constraint has that of the node which needed it
    definitions: Sequence[Definition] = ()
    statement: Statement | None = None  # set if the graph is just one value that it writes


class ClashSide(NamedTuple):
    """One of two types that clash."""

    type: Type
    sources: list[tuple[Contribution, int]]
    """The nodes that have brought it, each as an index in the graph of its contribution."""

    def statement(self, rival: Type, source: int = 0) -> Statement | None:
        if source >= len(self.sources):
            return None
        part, node = self.sources[source]
        return part.statement or _statement_for(part.graph, node, part.definitions, rival)


class TracedClash(NamedTuple):
    path: Path
    sides: tuple[ClashSide, ClashSide]


class TracingUnifier(LenientUnifier):
    """Records its `clashes`, each with a path from `root`.

    If possible, that path begins with the feature `main`, and has none of the features `avoided`.
    """

    __slots__ = ("_avoided", "_main", "_parts", "_withdrawn", "clashes", "root")

    def __init__(
        self, limits: Limits, clashes_left: int, main: str = "", avoided: Container[str] = ()
    ) -> None:
        super().__init__(limits, clashes_left)
        self.root: Ref = 0
        self._main = main
        self._avoided = avoided
        self.clashes: list[TracedClash] = []
        self._parts: list[Contribution] = []
        self._withdrawn: dict[int, str] = {}

    def contribute(
        self,
        graph: Graph,
        owner: int = 0,
        definitions: Sequence[Definition] = (),
        statement: Statement | None = None,
    ) -> tuple[Ref, ...]:
        """Like `add`, but remember where the graph comes from. See `Contribution`."""
        self._parts.append(Contribution(len(self._nodes), graph, owner, definitions, statement))
        return self.add(graph)

    def _add_constraint(self, type_: Type, node: int) -> Ref:
        source = self._source(node)
        owner = source[0].owner if source else 0
        return self.contribute(type_.constraint, owner)[0]

    def _source(self, node: int) -> tuple[Contribution, int] | None:
        """Return the graph that `node` comes from, with its index there; None for a new node."""
        at = bisect_right(self._parts, node, key=lambda part: part.offset) - 1
        if at < 0:
            return None
        part = self._parts[at]
        index = node - part.offset
        return (part, index) if index < len(part.graph.nodes) else None

    def _goes_on_after(self, left: int, right: int) -> bool:
        sides = self._side(left, self.type_of(right)), self._side(right, self.type_of(left))
        self.clashes.append(TracedClash(self._path_to({left, right}), sides))
        goes_on = super()._goes_on_after(left, right)
        if self.find(left) == self.find(right):
            self._withdrawn[left] = f"({sides[0].type}{CLASH}{sides[1].type})"
        return goes_on

    def mark_clashes(self) -> None:
        """Let each value whose types were withdrawn show them both. Unify nothing after this."""
        for ref, name in self._withdrawn.items():
            node = self.find(ref)
            if type(node) is int and not self.arcs(node):
                self.bind(node, self.new(self.type_of(node).hierarchy.named(name)))

    def _side(self, node: int, rival: Type) -> ClashSide:
        """The sources are the nodes that clash with `rival` by themselves, or else the lowest."""
        merged = [node, *(n for n in self._forward if type(n) is int and self.find(n) == node)]
        sources = list(filter(None, map(self._source, sorted(merged))))
        types = {type_at(part.graph, index) for part, index in sources}
        chosen = {each for each in types if not each.meet(rival)}
        if not chosen:
            chosen = {each for each in types if not any(map(each.subsumes, types - {each}))}
        kept = [(part, index) for part, index in sources if type_at(part.graph, index) in chosen]
        return ClashSide(self.type_of(node), kept)

    def _path_to(self, targets: set[int]) -> Path:
        """Return the path from `root` to one of `targets` that has the fewest detours."""
        queue: list[tuple[int, int, Path, Ref]] = [(0, 0, (), self.root)]
        seen = set()
        while queue:
            detours, length, path, ref = heappop(queue)
            node = self.find(ref)
            if node in targets:
                return path
            if node not in seen and type(node) is int:
                seen.add(node)
                for feature, value in self.arcs(node).items():
                    is_detour = feature in self._avoided or (not path and feature != self._main)
                    cost = detours + 1 if is_detour else detours
                    heappush(queue, (cost, length + 1, (*path, feature), value))
        return ()


def _statement_for(
    graph: Graph, node: int, own: Sequence[Definition], rival: Type
) -> Statement | None:
    """Return the statement because of which `node` of `graph` clashes with the type `rival`.

    `own` are the definitions of the rule or entry that `graph` is. The statement may be in these,
    or in a type on a path to the node. Where no type clashes by itself, but only their bound, the
    most specific one is taken. A type may also follow from a feature that is written below it.
    """
    held = type_at(graph, node)
    found = list(_statements(graph, node, own))
    for given, statement in found:
        if not given.meet(rival) and given.subsumes(held):
            return statement
    if not found:
        return None
    _, statement = min(found, key=lambda pair: pair[0].bits.bit_count())
    return statement


def _statements(
    graph: Graph, node: int, own: Sequence[Definition]
) -> Iterator[tuple[Type, Statement]]:
    """Yield each type that is given to `node`, with its statement: the outermost first."""
    hierarchy = type_at(graph, 0).hierarchy
    implied = []
    seen: set[tuple[Type, Path]] = set()
    for path, types in islice(_paths(graph, node), _MOST_PATHS):
        for depth, type_ in enumerate(types[: max(len(path), 1)]):
            rest = path[depth:]
            if (type_, rest) in seen:
                continue
            seen.add((type_, rest))
            definitions = [each for above in type_.ancestors() for each in above.definitions]
            if depth == 0:
                definitions = [*own, *definitions]
            for definition in definitions:
                for fact in definition.facts:
                    if fact.path == rest:
                        if given := fact.type_in(hierarchy):
                            yield given, Statement(definition, fact)
                    elif fact.path[: len(rest)] == rest:
                        feature_below = fact.path[len(rest)]
                        if given := hierarchy.introducers.get(feature_below):
                            implied.append((given, Statement(definition, fact)))
    yield from implied


def _paths(graph: Graph, node: int) -> Iterator[tuple[Path, list[Type]]]:
    """Yield the paths from the first root to `node`, shortest first, with the types along each."""
    mothers: dict[int, list[tuple[str, int]]] = {}
    for index, each in enumerate(graph.nodes):
        for feature, target in links(each):
            mothers.setdefault(target, []).append((feature, index))
    queue: list[tuple[Path, list[int]]] = [((), [node])]
    for path, nodes in islice(queue, _MOST_PARTIAL_PATHS):
        if nodes[0] == graph.roots[0]:
            yield path, [type_at(graph, each) for each in nodes]
        queue += [((f, *path), [mother, *nodes]) for f, mother in mothers.get(nodes[0], ())]
