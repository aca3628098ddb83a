"""Non-destructive unification, as the textbook has it: copy both structures, merge the copies.

The algorithm is `unify_graphs` with `unify_step`. It goes on after a clash, and so finds all.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias, TypeGuard, cast

from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.support.trampoline import Recursion, run
from fstruct.unification.open_formulas import OpenFormula, solvable_now
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.atoms import FALSE, AtomSet, common_atoms
from fstruct.values.formulas import Formula
from fstruct.values.graph import GAPPED, SLASH, STRUCTURE, Atom, Graph, Kind, Path, Ref
from fstruct.values.types import Type, endless
from fstruct.values.walks import subgraph


@dataclass(eq=False)
class Cell:
    """A mutable node. Once it is `merged_into` another value, that value stands for it."""

    kind: Kind
    arcs: dict[str, "Value"] = field(default_factory=dict)
    merged_into: "Value | None" = None
    original: tuple[Graph, int] | None = None  # the graph and the node that it was copied from


Value: TypeAlias = Cell | Atom


class Equation(NamedTuple):
    """Two values at `path` that must be unified."""

    path: Path
    left: Value
    right: Value


class Conflict(NamedTuple):
    """Two values that clash at `path`. If `is_cycle`, the two inputs, which form a cycle there."""

    path: Path
    left: Graph
    right: Graph
    is_cycle: bool = False


def unify_graphs(
    left: Graph, right: Graph, limits: Limits = DEFAULT_LIMITS
) -> tuple[Graph | None, list[Conflict]]:
    """Return the unification of two graphs with one root each, or None and what prevents it."""
    (root,), (other,) = mutable_copy(left), mutable_copy(right)
    conflicts: list[Conflict] = []
    waiting: list[Equation] = []  # a term is compared last, when its variables have their values
    agenda = deque([Equation((), root, other)])
    while agenda:  # formulas that match bring new equations; without them, one round is enough
        while agenda:
            agenda += unify_step(agenda.popleft(), conflicts, waiting, limits)
        cycle = find_cycle(root, waiting)
        if cycle is not None:
            return None, [*conflicts, Conflict(cycle, left, right, is_cycle=True)]
        if waiting:
            root, agenda, waiting = compare_formulas(root, waiting, limits)
    conflicts += [conflict(*equation) for equation in waiting]
    if conflicts:
        return None, conflicts
    return as_graph([root], limits), []


def unify_step(
    equation: Equation, conflicts: list[Conflict], waiting: list[Equation], limits: Limits
) -> list[Equation]:
    """Merge the two values of `equation`, and return the equations that follow from that."""
    path = equation.path
    a, b = follow(equation.left), follow(equation.right)
    if a == b:
        return []
    if is_variable(a):
        a.merged_into = b
    elif is_variable(b):
        b.merged_into = a
    elif open_formula(a) or open_formula(b):
        waiting.append(Equation(path, a, b))
    elif has_type(a) and has_type(b) and a.kind != b.kind:
        # Both get the greatest lower bound of their types, and then must obey its constraint.
        if following := meet_types(path, a, b, limits):
            return following
        conflicts.append(Conflict(path, bare_type(a), bare_type(b)))
    elif isinstance(a, Cell) and isinstance(b, Cell) and same_shape(a, b):
        # Two structures: `a` gets all the features, and the values of one feature must unify.
        if a.kind != b.kind:  # only one has a slash, and a missing slash means "no gap"
            gaps = a.arcs.get(SLASH, FALSE), b.arcs.get(SLASH, FALSE)
            conflicts.append(conflict((*path, SLASH), *gaps))
        b.merged_into = a
        for name, value in b.arcs.items():
            a.arcs.setdefault(name, value)
        return [Equation((*path, name), a.arcs[name], value) for name, value in b.arcs.items()]
    elif not merge_atoms(a, b):
        conflicts.append(conflict(path, a, b))
    return []


def follow(value: Value) -> Value:
    """Return the value that stands for `value` now."""
    while isinstance(value, Cell) and value.merged_into is not None:
        value = value.merged_into
    return value


def is_variable(value: Value) -> TypeGuard[Cell]:
    return isinstance(value, Cell) and value.kind is None


def has_type(value: Value) -> TypeGuard[Cell]:
    return isinstance(value, Cell) and isinstance(value.kind, Type)


def meet_types(path: Path, left: Cell, right: Cell, limits: Limits) -> list[Equation] | None:
    """Give both cells the bound of their types. Return what is left to do, or None on a clash."""
    bound = cast(Type, left.kind).meet(cast(Type, right.kind))
    if bound is None:
        return None
    if len(path) > limits.max_structure_depth:
        raise endless(bound, "max_structure_depth", "unifying it goes ever deeper")
    is_obeyed = any(cell.kind is bound and cell.arcs for cell in (left, right))
    left.kind = right.kind = bound
    constraint = left if is_obeyed else mutable_copy(bound.constraint)[0]
    return [Equation(path, left, right), Equation(path, left, constraint)]


def bare_type(cell: Cell) -> Graph:
    return Graph((0,), ((cell.kind, ()),))


def open_formula(value: Value) -> OpenFormula[Value] | None:
    if isinstance(value, Cell) and isinstance(value.kind, Formula):
        return value.kind, value.arcs
    return None


def merge_atoms(left: Value, right: Value) -> bool:
    """Replace sets of atoms by the atoms that both sides admit. Return False if there are none."""
    common = common_atoms(_atoms_of(left), _atoms_of(right))
    if common is None:
        return False
    result = Cell(common) if isinstance(common, AtomSet) else common
    for side in (left, right):
        if isinstance(side, Cell):
            side.merged_into = result
    return True


def _atoms_of(value: Value) -> AtomSet | Atom | None:
    """Return the atom or the set of atoms that `value` is, or None if it is a structure."""
    if not isinstance(value, Cell):
        return value
    return value.kind if isinstance(value.kind, AtomSet) else None


def same_shape(left: Cell, right: Cell) -> bool:
    """Return whether the two can be compared feature by feature."""
    return left.kind == right.kind or {left.kind, right.kind} == {STRUCTURE, GAPPED}


def conflict(path: Path, left: Value, right: Value) -> Conflict:
    return Conflict(path, _as_written(left), _as_written(right))


def _as_written(value: Value) -> Graph:
    """Return `value` as it was in the input graph, because half-merged cells may be cyclic."""
    value = follow(value)
    if not isinstance(value, Cell):
        return Graph((value,), ())
    return subgraph(*value.original) if value.original else bare_type(value)


def find_cycle(root: Value, waiting: Sequence[Equation]) -> Path | None:
    """Return a path that comes back to a cell on it, or None."""
    on_path: dict[Cell, bool] = {}

    def visit(value: Value) -> Recursion[list[str] | None]:
        """Return the features of a path from `value` into a cycle, last one first, or None."""
        cell = follow(value)
        if not isinstance(cell, Cell):
            return None
        if cell in on_path:
            return [] if on_path[cell] else None
        on_path[cell] = True
        for feature in sorted(cell.arcs):
            rest: list[str] | None = yield visit(cell.arcs[feature])
            if rest is not None:
                return [*rest, feature]
        on_path[cell] = False
        return None

    starts: list[tuple[Path, Value]] = [((), root)]
    for path, left, right in waiting:
        starts += [(path, left), (path, right)]
    for path, value in starts:
        backwards = run(visit(value))
        if backwards is not None:
            return (*path, *reversed(backwards))
    return None


def compare_formulas(
    root: Value, waiting: list[Equation], limits: Limits
) -> tuple[Value, deque[Equation], list[Equation]]:
    """Fill the formulas with the values of their variables, and merge those that match.

    Filling makes new cells. Return the new root, the equations that follow from the matches, and
    the equations that must still wait.
    """
    sides = [side for _, *pair in waiting for side in pair]
    root, *sides = mutable_copy(as_graph([root, *sides], limits, orders_sets=False))
    pairs = list(zip(sides[::2], sides[1::2], strict=True))
    solved = solvable_now(pairs, open_formula, limits)
    agenda = deque[Equation]()
    unsolved = []
    for index, (path, _, _) in enumerate(waiting):
        left, right = map(follow, pairs[index])
        if index not in solved:
            unsolved.append(Equation(path, left, right))
            continue
        if isinstance(right, Cell) and open_formula(right) and left is not right:
            right.merged_into = left
        agenda += (Equation(path, *pair) for pair in solved[index])
    return root, agenda, unsolved


def mutable_copy(graph: Graph) -> list[Value]:
    """Return the roots of a copy of `graph`."""
    cells = [Cell(kind, original=(graph, index)) for index, (kind, _) in enumerate(graph.nodes)]

    def value(ref: Ref) -> Value:
        return cells[ref] if isinstance(ref, int) else ref

    for cell, (_, arcs) in zip(cells, graph.nodes, strict=True):
        cell.arcs = {feature: value(ref) for feature, ref in arcs}
    return [value(root) for root in graph.roots]


def as_graph(roots: list[Value], limits: Limits, orders_sets: bool = True) -> Graph:
    """Return the canonical graph of `roots`, with its formulas filled."""
    unifier = Unifier(limits)  # only to fill formulas and to number the nodes, not to unify
    nodes: dict[Cell, int] = {}
    cells: list[Cell] = []

    def ref(value: Value) -> Ref:
        value = follow(value)
        if not isinstance(value, Cell):
            return value
        if value not in nodes:
            nodes[value] = unifier.new(value.kind)
            cells.append(value)
        return nodes[value]

    refs = list(map(ref, roots))
    for cell in cells:
        unifier.arcs(nodes[cell]).update({name: ref(value) for name, value in cell.arcs.items()})
    return unifier.copy(refs, orders_sets=orders_sets)
