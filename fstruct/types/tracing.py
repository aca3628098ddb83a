"""Typed unification that goes on after a clash, and that can tell where its two types came from."""

from bisect import bisect_right
from collections.abc import Container, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from fstruct.limits import Limits
from fstruct.types.order import CLASH
from fstruct.types.origins import Statement, statement_for
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph, Path, Ref
from fstruct.values.types import Definition, Type


class LenientUnifier(TypedUnifier):
    """Goes on after as many clashes as it has `room` for, and counts them down.

    Two structures that clash stay apart. Two types without features are both withdrawn, so that
    one wrong ending is one clash, however many words agree with it.
    """

    __slots__ = ("room",)

    def __init__(self, limits: Limits, room: int) -> None:
        super().__init__(limits)
        self.room = room

    def _goes_on_after(self, left: int, right: int) -> bool:
        self.room -= 1
        if self.room < 0:
            return False
        ours, theirs = self.type_of(left), self.type_of(right)
        constraints = ours.constraint.nodes[0][1], theirs.constraint.nodes[0][1]
        if not (any(constraints) or self.arcs(left) or self.arcs(right)):
            common = self.new(next(each for each in ours.ancestors() if each.subsumes(theirs)))
            self.bind(left, common)
            self.bind(right, common)
        return True


class Contribution(NamedTuple):
    """A graph in a `TracingUnifier`, from its node `offset` on."""

    offset: int
    graph: Graph
    owner: int
    """A number that the caller gave it. A constraint has that of the node which needed it."""
    definitions: Sequence[Definition] = ()
    statement: Statement | None = None
    """Set if the graph is just one value that this statement writes."""


class ClashSide(NamedTuple):
    """One of two types that clash."""

    type: Type
    sources: list[tuple[Contribution, int]]
    """The nodes that have brought it, each as an index in the graph of its contribution."""

    def statement(self, rival: Type, source: int = 0) -> Statement | None:
        if source >= len(self.sources):
            return None
        part, node = self.sources[source]
        return part.statement or statement_for(part.graph, node, part.definitions, rival)


class TracedClash(NamedTuple):
    path: Path
    sides: tuple[ClashSide, ClashSide]


class TracingUnifier(LenientUnifier):
    """Records its `clashes`, each with a path from `root`.

    If possible, that path begins with the feature `main`, and has none of the features `avoided`.
    """

    __slots__ = ("_avoided", "_main", "_parts", "_withdrawn", "clashes", "root")

    def __init__(
        self, limits: Limits, room: int, main: str = "", avoided: Container[str] = ()
    ) -> None:
        super().__init__(limits, room)
        self.root: Ref = 0
        self._main, self._avoided = main, avoided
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
        self._parts.append(Contribution(self.size, graph, owner, definitions, statement))
        return self.add(graph)

    def _add_constraint(self, type_: Type, node: int) -> Ref:
        needed_by = self._source(node)
        return self.contribute(type_.constraint, needed_by[0].owner if needed_by else 0)[0]

    def _source(self, node: int) -> tuple[Contribution, int] | None:
        at = bisect_right(self._parts, node, key=lambda part: part.offset) - 1
        index = node - self._parts[at].offset if at >= 0 else -1
        return (self._parts[at], index) if 0 <= index < len(self._parts[at].graph.nodes) else None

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
        sources = [source for each in sorted(merged) if (source := self._source(each))]
        types: list[Type] = [part.graph.nodes[index][0] for part, index in sources]  # type: ignore[misc]
        chosen = [not each.meet(rival) for each in types]
        if not any(chosen):
            chosen = [not any(t is not each and each.subsumes(t) for t in types) for each in types]
        kept = [source for source, is_chosen in zip(sources, chosen, strict=True) if is_chosen]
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
                    heappush(queue, (detours + is_detour, length + 1, (*path, feature), value))
        return ()
