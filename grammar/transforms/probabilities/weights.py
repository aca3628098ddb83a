"""Arithmetic on the weights of rules. In a grammar without probabilities, every weight is None."""

import math
import sys
from collections.abc import Mapping
from decimal import Decimal

from grammar.grammar import Grammar
from grammar.rule import Rule

ROUNDING = 1e-9
"""A smaller difference between two probabilities is only an error of rounding."""
_TOO_SMALL = "a new rule would need a probability below 1e-308"


class ProbabilitiesLostError(Exception):
    """The new grammar cannot have the right probabilities. The message says why."""


def has_weights(grammar: Grammar) -> bool:
    return any(rule.probability is not None for rule in grammar.rules)


def product(*factors: float) -> float:
    """Return the product, where 0 times infinity is 0. Raises an error if it is too small."""
    if not all(factors):
        return 0.0
    result = math.prod(factors)
    if result < sys.float_info.min and result not in factors:
        raise ProbabilitiesLostError(_TOO_SMALL)
    return result


def as_float(weight: Decimal) -> float:
    """Raises an error if `weight` is too small for a float."""
    if weight and float(weight) < sys.float_info.min:
        raise ProbabilitiesLostError(_TOO_SMALL)
    return float(weight)


def weight_times(rule: Rule, *factors: float) -> float | None:
    return None if rule.probability is None else product(rule.probability, *factors)


def certain(rule: Rule) -> float | None:
    """Return the weight of the only rule of a new category, which is made for `rule`."""
    return None if rule.probability is None else 1.0


def weight_with_daughters(rule: Rule, totals: Mapping[str, float]) -> float:
    """Return the weight of `rule` times the total of each daughter. A missing total is 1."""
    daughters = (totals.get(symbol, 1.0) for symbol in rule.body if isinstance(symbol, str))
    return product(rule.probability or 0.0, *daughters)


def rescaled(grammar: Grammar, totals: Mapping[str, float]) -> Grammar:
    """Divide the rules for each name by its total, and multiply the rules that use it by the same.

    In a tree the two cancel out, except at the root. So the start category is left alone. A total
    may be 0 only if the name has no derivation with a weight above 0.
    """
    totals = {**totals, grammar.start_name: 1.0}
    return grammar.with_rules(
        rule.with_probability(weight_with_daughters(rule, totals) / (totals.get(rule.name) or 1))
        for rule in grammar.rules
    )
