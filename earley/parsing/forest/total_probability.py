"""The probability of a sentence, summed on the forest by the inside algorithm (Baker 1979).

All numbers are logarithms, because the probability of a long sentence is too small for a float.
"""

import math
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from earley.parsing.forest.nodes import Forest, ForestNode, PackedItem, parts_of
from fstruct.limits import Budget, Limits
from fstruct.support.components import components
from grammar.probabilities import log_of

_Way: TypeAlias = tuple[float, list[ForestNode]]
"""One way to build a node: the probability of its rule, if it applies one, and its parts."""
_DIGITS = 14
"""A cost is rounded. To so many digits, it gives the probability back as it was written."""


def log_total_probability(forest: Forest, costs: Sequence[int], limits: Limits) -> float | None:
    """Return the logarithm of the sum, or None if the sum over a cycle is infinite."""
    budget = Budget.of(limits, "max_chart_size", "the sum over the cycles takes too many steps")
    inside: dict[ForestNode, float] = {}
    roots: list[ForestNode] = list(forest.roots)
    for component in components(roots, parts_of):  # from the bottom up
        ways = {node: list(_ways(node, costs)) for node in component}
        if len(component) == 1:
            (node,) = component
            terms = [own + sum(inside[part] for part in parts) for own, parts in ways[node]]
            inside[node] = _log_of_sum(terms)
        else:
            inside |= _sum_over_cycles(ways, inside, budget)
            if any(inside[node] == math.inf for node in component):
                return None
    return _log_of_sum([inside[root] for root in roots])


def _ways(node: ForestNode, costs: Sequence[int]) -> Iterator[_Way]:
    if not parts_of(node):  # a word, or the item of an empty rule
        yield 0.0, []
    elif isinstance(node, PackedItem):
        for before, daughter in node.pairs():
            yield 0.0, [before, daughter] if before else [daughter]
    else:
        for rule, item in node.endings:
            yield log_of(costs[rule]), [item]


def _sum_over_cycles(
    ways: dict[ForestNode, list[_Way]], inside: dict[ForestNode, float], budget: Budget
) -> dict[ForestNode, float]:
    """Solve the equations of nodes that lie below each other. `inside` has all that is below them.

    For S -> S [0.9] | 'a' [0.1], the equation is x = 0.9 x + 0.1.
    """
    from grammar.analysis.equations import least_solution  # slow to import

    terms = []
    for node, own_ways in ways.items():
        for own, parts in own_ways:
            weight = own + sum(inside[part] for part in parts if part not in ways)
            terms.append((node, weight, [part for part in parts if part in ways]))
    # Linear equations are solved in units of their largest constant, which may be very small.
    constants = [weight for _, weight, unknowns in terms if not unknowns and weight > -math.inf]
    is_linear = all(len(unknowns) < 2 for _, _, unknowns in terms)
    unit = max(constants, default=0.0) if is_linear else 0.0
    equations: dict[ForestNode, list[tuple[float, list[ForestNode]]]] = {node: [] for node in ways}
    for node, weight, unknowns in terms:
        factor = math.exp(weight if unknowns else weight - unit)
        equations[node].append((float(f"{factor:.{_DIGITS}g}"), unknowns))
    solution = least_solution(equations, budget.spend)
    return {node: float(value.ln()) + unit for node, value in solution.items()}


def _log_of_sum(logs: list[float]) -> float:
    largest = max(logs, default=-math.inf)
    if math.isinf(largest):
        return largest
    return largest + math.log(math.fsum(math.exp(each - largest) for each in logs))
