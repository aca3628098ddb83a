"""Compares formulas that still have variables, in the same way for every unifier.

Such a comparison waits until all other values are unified, and the formulas are filled with what
their variables then hold. Two formulas match if they have the same shape. Their variables are
then unified in pairs, which may let further formulas match.
"""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TypeAlias, TypeVar

from fstruct.limits import Limits
from fstruct.values.formulas import Formula, Hole

V = TypeVar("V", bound=Hashable)  # a value, as one of the unifiers represents it
OpenFormula: TypeAlias = tuple[Formula, Mapping[str, V]]
"""A formula with variables, and its arcs: these map "0", "1", … to the values of its holes."""


def solvable_now(
    equations: Sequence[tuple[V, V]],
    formula_at: Callable[[V], OpenFormula[V] | None],
    limits: Limits,
) -> dict[int, list[tuple[V, V]]]:
    """Return the index of each equation that can be solved, with the pairs of values to unify.

    If the members of two sets could be paired in several ways, their equation waits for the other
    solvable equations, because those may decide the pairing.
    """
    certain: dict[int, list[tuple[V, V]]] = {}
    guessed: dict[int, list[tuple[V, V]]] = {}
    for index, (left, right) in enumerate(equations):
        one, other = formula_at(left), formula_at(right)
        if one is None and other is None:
            certain[index] = [(left, right)]
        elif one and other:
            formula, _ = one
            pairs = _pair_variables(one, other, limits)
            if pairs is None:
                continue
            if formula.has_tied_members and len(pairs) > 1:
                guessed[index] = pairs
            else:
                certain[index] = pairs
    return certain if any(certain.values()) else certain | guessed


def _pair_variables(
    left: OpenFormula[V], right: OpenFormula[V], limits: Limits
) -> list[tuple[V, V]] | None:
    """Return the values that must become one, or None if the formulas differ in shape."""
    (one, left_arcs), (other, right_arcs) = left, right
    values = list(dict.fromkeys([*left_arcs.values(), *right_arcs.values()]))
    numbers = {value: number for number, value in enumerate(values)}
    one = one.fill({int(h): Hole(numbers[v]) for h, v in left_arcs.items()}, limits)
    other = other.fill({int(h): Hole(numbers[v]) for h, v in right_arcs.items()}, limits)
    shared = set(one.holes) & set(other.holes)

    def shared_first(hole: int) -> float:  # a member of both sets is paired with itself
        return hole if hole in shared else math.inf

    one, other = one.with_ties_broken(shared_first), other.with_ties_broken(shared_first)
    if one.renumbered(limits) != other.renumbered(limits):
        return None
    return [(values[a], values[b]) for a, b in zip(one.holes, other.holes, strict=True) if a != b]
