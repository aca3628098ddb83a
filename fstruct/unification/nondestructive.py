"""Non-destructive unification, as the textbook has it: copy both structures, merge the copies.

It is the reference for the faster unifier in `quasi_destructive`. It also goes on after a clash,
and so finds all of them. The nodes of the copies are defined in `cells.py`.
"""

from collections import deque

from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.unification.cells import (
    Cell,
    Conflict,
    Equation,
    Value,
    as_graph,
    atoms_of,
    bare_type,
    compare_formulas,
    conflict,
    find_cycle,
    follow,
    gap_conflicts,
    has_type,
    is_open_formula,
    is_variable,
    meet_types,
    mutable_copy,
    same_shape,
)
from fstruct.values.atoms import AtomSet, common_atoms
from fstruct.values.graph import Graph


def unify_graphs(
    left: Graph, right: Graph, limits: Limits = DEFAULT_LIMITS
) -> tuple[Graph | None, list[Conflict]]:
    """Return the unification of two graphs with one root each, or None and what prevents it."""
    (root,), (other,) = mutable_copy(left), mutable_copy(right)
    conflicts: list[Conflict] = []
    waiting: list[Equation] = []  # a term is compared last, when its variables have their values
    agenda = deque([Equation((), root, other)])
    while agenda:
        path, a, b = agenda.popleft()
        a, b = follow(a), follow(b)
        if a == b:
            pass
        elif is_variable(a):
            a.merged_into = b
        elif is_variable(b):
            b.merged_into = a
        elif is_open_formula(a) or is_open_formula(b):
            waiting.append(Equation(path, a, b))
        elif has_type(a) and has_type(b) and a.kind != b.kind:
            # Both get the greatest lower bound of their types, and then must obey its constraint.
            if constraint := meet_types(a, b, path, limits):
                agenda += [Equation(path, a, b), Equation(path, a, constraint)]
            else:
                conflicts.append(Conflict(path, bare_type(a), bare_type(b)))
        elif isinstance(a, Cell) and isinstance(b, Cell) and same_shape(a, b):
            # Two structures: `a` gets all the features, and values under one feature must unify.
            conflicts += gap_conflicts(path, a, b)
            b.merged_into = a
            for feature, value in b.arcs.items():
                agenda.append(Equation((*path, feature), a.arcs.setdefault(feature, value), value))
        elif not _narrow(a, b, limits):
            conflicts.append(conflict(path, a, b))

        if not agenda:
            if (cycle := find_cycle(root, waiting)) is not None:
                return None, [*conflicts, Conflict(cycle, left, right, is_cycle=True)]
            root, agenda, waiting = compare_formulas(root, waiting, limits)
    conflicts += [conflict(*equation) for equation in waiting]
    return (None if conflicts else as_graph(root, limits)), conflicts


def _narrow(a: Value, b: Value, limits: Limits) -> bool:
    """Replace sets of atoms by the atoms that both sides admit. Return False if there are none."""
    common = common_atoms(atoms_of(a), atoms_of(b))
    if common is None:
        return False
    result = Cell(common) if isinstance(common, AtomSet) else common
    for side in (a, b):
        if isinstance(side, Cell):
            side.merged_into = result
    return True
