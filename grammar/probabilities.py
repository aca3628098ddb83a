"""The probabilities of rules, kept as costs, which add up exactly and never underflow."""

import math
from collections import Counter
from collections.abc import Sequence

from grammar.rule import Rule

_UNIT = 1 << 56  # a cost is -log p times this, rounded: integers give the same sum in any order
_IMPOSSIBLE = 1 << 120  # the cost of the probability 0; no sum of real costs comes near it
_LARGEST_LOG = 700  # a float cannot hold much more than e to this power, or less than its inverse


def probabilities_of(rules: Sequence[Rule]) -> list[float]:
    """Return the probability of each rule.

    Rules without a written probability share equally what remains of 1 after the other rules for
    the same name.
    """
    left: dict[str, float] = {}
    for rule in rules:
        left[rule.name] = left.get(rule.name, 1.0) - (rule.probability or 0)
    unset = Counter(rule.name for rule in rules if rule.probability is None)
    share = {name: max(0.0, round(left[name], 12)) / count for name, count in unset.items()}
    return [share[rule.name] if rule.probability is None else rule.probability for rule in rules]


def cost_of(probability: float) -> int:
    return cost_of_log(math.log(probability)) if probability else _IMPOSSIBLE


def cost_of_log(logarithm: float) -> int:
    return round(-logarithm * _UNIT)


def log_of(cost: int) -> float:
    return -math.inf if cost >= _IMPOSSIBLE else -cost / _UNIT


def probability_of(logarithm: float) -> float:
    """Weights that do not sum to 1 can give a total that is too large for a float."""
    return math.exp(logarithm) if logarithm < _LARGEST_LOG else math.inf


def spelt(logarithm: float, digits: int = 13) -> str:
    """Return the probability with this logarithm as text, even if it is too small for a float."""
    if abs(logarithm) < _LARGEST_LOG or logarithm == -math.inf:
        return f"{math.exp(logarithm):.{digits}g}"
    exponent, fraction = divmod(logarithm / math.log(10), 1)
    return f"{10**fraction:.{digits}g}e{exponent:.0f}"
