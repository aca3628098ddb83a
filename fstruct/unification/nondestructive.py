"""Non-destructive unification, as the textbook has it: copy both structures, merge the copies.

It is the reference for the faster unifier in `quasi_destructive`. It also goes on after a clash,
and so finds all of them.
"""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from fstruct.support.trampoline import Recursion, run
from fstruct.values.atoms import FALSE, AtomSet
from fstruct.values.formulas import Formula
from fstruct.values.graph import GAPPED, SLASH, STRUCTURE, Atom, Graph, Kind, Node, Path, Ref
from fstruct.values.walks import subgraph


class Conflict(NamedTuple):
    """Two values that meet at `path`, or that would have to contain themselves there."""

    path: Path
    left: Graph
    right: Graph
    is_cycle: bool = False


@dataclass(eq=False)
class _Cell:
    """A mutable copy of the node `index` of `graph`."""

    graph: Graph
    index: int
    kind: Kind
    arcs: dict[str, "_Value"] = field(default_factory=dict)
    merged_into: "_Value | None" = None


_Value: TypeAlias = _Cell | Atom
_Equation: TypeAlias = tuple[Path, _Value, _Value]


def unify_graphs(left: Graph, right: Graph) -> tuple[Graph | None, list[Conflict]]:
    """The unification of two graphs with one root each, or None and what prevents it."""
    (root,), (other,) = _thaw(left), _thaw(right)
    conflicts: list[Conflict] = []
    postponed: list[_Equation] = []
    _solve([((), root, other)], conflicts, postponed)
    cycle = run(_find_cycle(root, (), {}))
    if postponed and cycle is None:
        # Freezing fills the formulas with what their variables now hold.
        root, *sides = _thaw(_freeze([root, *(side for _, *pair in postponed for side in pair)]))
        paths = [path for path, _, _ in postponed]
        _solve(list(zip(paths, sides[::2], sides[1::2], strict=True)), conflicts, None)
        cycle = run(_find_cycle(root, (), {}))
    if cycle is not None:
        conflicts.append(Conflict(cycle, left, right, is_cycle=True))
    return (None if conflicts else _freeze([root])), conflicts


def _solve(
    equations: list[_Equation], conflicts: list[Conflict], postponed: list[_Equation] | None
) -> None:
    agenda = deque(equations)
    while agenda:
        path, left, right = agenda.popleft()
        left, right = _find(left), _find(right)
        if left == right:
            continue
        if isinstance(left, _Cell) and left.kind is None:
            left.merged_into = right
        elif isinstance(right, _Cell) and right.kind is None:
            right.merged_into = left
        elif postponed is not None and (_is_open_formula(left) or _is_open_formula(right)):
            postponed.append((path, left, right))
        elif isinstance(left, _Cell) and isinstance(right, _Cell) and _alike(left, right):
            if left.kind != right.kind:
                gap, other = (_show(side.arcs.get(SLASH, FALSE)) for side in (left, right))
                conflicts.append(Conflict((*path, SLASH), gap, other))
            right.merged_into = left
            for feature, value in right.arcs.items():
                agenda.append(((*path, feature), left.arcs.setdefault(feature, value), value))
        elif not (_narrow(left, right) or _narrow(right, left)):
            conflicts.append(Conflict(path, _show(left), _show(right)))


def _find(value: _Value) -> _Value:
    while isinstance(value, _Cell) and value.merged_into is not None:
        value = value.merged_into
    return value


def _is_open_formula(value: _Value) -> bool:
    return isinstance(value, _Cell) and isinstance(value.kind, Formula)


def _alike(left: _Cell, right: _Cell) -> bool:
    """Whether it makes sense to compare the two arc by arc."""
    return left.kind == right.kind or {left.kind, right.kind} == {STRUCTURE, GAPPED}


def _narrow(choice: _Value, other: _Value) -> bool:
    """If `choice` is a set of atoms, cut it down to those that `other` allows."""
    if not (isinstance(choice, _Cell) and isinstance(choice.kind, AtomSet)):
        return False
    if choice.kind.admits(other):
        choice.merged_into = other
        return True
    if not (isinstance(other, _Cell) and isinstance(other.kind, AtomSet)):
        return False
    common = choice.kind.intersect(other.kind)
    if common is None:
        return False
    other.merged_into = choice
    if isinstance(common, AtomSet):
        choice.kind = common
    else:
        choice.merged_into = common
    return True


def _find_cycle(value: _Value, path: Path, on_path: dict[_Cell, bool]) -> Recursion[Path | None]:
    cell = _find(value)
    if not isinstance(cell, _Cell):
        return None
    if cell in on_path:
        return path if on_path[cell] else None
    on_path[cell] = True
    for feature in sorted(cell.arcs):
        cycle: Path | None = yield _find_cycle(cell.arcs[feature], (*path, feature), on_path)
        if cycle is not None:
            return cycle
    on_path[cell] = False
    return None


def _show(value: _Value) -> Graph:
    """The value as its input had it, since half-merged cells may be cyclic."""
    value = _find(value)
    if not isinstance(value, _Cell):
        return Graph((value,), ())
    if isinstance(value.kind, AtomSet):
        return Graph((0,), ((value.kind, ()),))
    return subgraph(value.graph, value.index)


def _thaw(graph: Graph) -> list[_Value]:
    cells = [_Cell(graph, index, kind) for index, (kind, _) in enumerate(graph.nodes)]

    def value(ref: Ref) -> _Value:
        return cells[ref] if isinstance(ref, int) else ref

    for cell, (_, arcs) in zip(cells, graph.nodes, strict=True):
        cell.arcs = {feature: value(ref) for feature, ref in arcs}
    return [value(root) for root in graph.roots]


def _freeze(roots: list[_Value]) -> Graph:
    indices: dict[_Cell, int] = {}
    cells: list[_Cell] = []

    def ref(value: _Value) -> Ref:
        value = _find(value)
        if not isinstance(value, _Cell):
            return value
        if value not in indices:
            indices[value] = len(cells)
            cells.append(value)
        return indices[value]

    refs = tuple(map(ref, roots))
    nodes: list[Node] = [
        (cell.kind, tuple((feature, ref(cell.arcs[feature])) for feature in sorted(cell.arcs)))
        for cell in cells
    ]
    return subgraph(Graph(refs, tuple(nodes)), *refs)
