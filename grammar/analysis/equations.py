"""Solves equations such as x = 0.3 x x + 0.7, by Newton's method (Etessami and Yannakakis 2009).

The least solution is the sum over all derivations. Simply repeating the equation would approach it
far too slowly for x = 0.5 x x + 0.5. Floats would give only half of their digits there, so the work
is done with long decimals.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from decimal import Context, Decimal, localcontext
from math import prod
from typing import TypeAlias, TypeVar

from fstruct.support.components import components
from grammar.analysis.derivable import shortest_derivations

T = TypeVar("T", bound=Hashable)
Term: TypeAlias = tuple[float, Sequence[T]]  # a weight, and the unknowns that it is multiplied by
_Terms: TypeAlias = list[tuple[Decimal, Sequence[T]]]
_Spend: TypeAlias = Callable[[int], None]  # counts steps, and may raise an error to stop the work

_WORKING = Context(prec=80, traps=[])
_PRECISION = Decimal("1e-30")
"""Newton's method stops at a step this small. In the worst case, half of the digits are right."""
_RESULT = Context(prec=25, traps=[])  # rounding to fewer digits than are right makes 0.999… 1
_MOST_ROUNDS = 500  # near a finite solution, each round gains at least one bit


def least_solution(equations: Mapping[T, Sequence[Term[T]]], spend: _Spend) -> dict[T, Decimal]:
    """Return the least values for which each unknown is the sum of its terms; maybe infinite."""
    # Read as a grammar, the equations have a productive name for each unknown that is above 0.
    rules = [(x, factors) for x, own in equations.items() for weight, factors in own if weight]
    positive = set(shortest_derivations(rules))
    terms: dict[T, _Terms[T]] = {unknown: [] for unknown in equations}
    for unknown, own in equations.items():
        for weight, factors in own:
            if weight and positive.issuperset(factors):
                terms[unknown].append((Decimal(repr(float(weight))), factors))
    values = dict.fromkeys(equations, Decimal(0))
    with localcontext(_WORKING):
        for group in components(terms, lambda x: [f for _, factors in terms[x] for f in factors]):
            if not _solve_group({unknown: terms[unknown] for unknown in group}, values, spend):
                values.update(dict.fromkeys(group, Decimal("Infinity")))
    return {unknown: _RESULT.plus(value) for unknown, value in values.items()}


def _solve_group(group: dict[T, _Terms[T]], values: dict[T, Decimal], spend: _Spend) -> bool:
    """Set the `values` of unknowns that depend on each other. Return False if they are infinite."""
    is_linear = all(sum(f in group for f in fs) < 2 for own in group.values() for _, fs in own)
    for _ in range(_MOST_ROUNDS):
        errors = {}
        for unknown, own in group.items():
            total = sum(weight * prod(values[f] for f in factors) for weight, factors in own)
            errors[unknown] = total - values[unknown]
        if not all(error.is_finite() for error in errors.values()):
            return False
        slopes: dict[T, dict[T, Decimal]] = {unknown: {} for unknown in group}
        for unknown, own in group.items():
            spend(len(own))
            for weight, factors in own:
                for at, factor in enumerate(factors):
                    if factor in group:
                        others = prod(values[f] for i, f in enumerate(factors) if i != at)
                        slopes[unknown][factor] = slopes[unknown].get(factor, 0) + weight * others
        steps = _solve_linear(slopes, errors, spend)
        if steps is None:
            return False
        for unknown, step in steps.items():
            values[unknown] += step
        if is_linear or all(abs(step) <= values[x] * _PRECISION for x, step in steps.items()):
            return True
    return False


def _solve_linear(
    rows: dict[T, dict[T, Decimal]], constants: dict[T, Decimal], spend: _Spend
) -> dict[T, Decimal] | None:
    """Solve x = rows · x + constants by Gaussian elimination, which changes both arguments.

    Return None if a cycle has a weight of 1 or more, since the sum is then infinite.
    """
    users: dict[T, dict[T, None]] = {unknown: {} for unknown in rows}
    for unknown, row in rows.items():
        for other in row:
            users[other][unknown] = None
    # The rows stay short if the unknowns with few neighbours go first.
    order = sorted(rows, key=lambda unknown: len(rows[unknown]) * len(users[unknown]))
    for unknown in order:
        row = rows[unknown]
        leaving = 1 - row.pop(unknown, Decimal(0))
        if leaving <= 0:
            return None
        constants[unknown] /= leaving
        for other in row:
            row[other] /= leaving
            del users[other][unknown]
        users[unknown].pop(unknown, None)
        for user in users[unknown]:
            spend(len(row))
            weight = rows[user].pop(unknown)
            constants[user] += weight * constants[unknown]
            for other, slope in row.items():
                rows[user][other] = rows[user].get(other, 0) + weight * slope
                users[other][user] = None
    for unknown in reversed(order):
        constants[unknown] += sum(slope * constants[x] for x, slope in rows[unknown].items())
    return constants
