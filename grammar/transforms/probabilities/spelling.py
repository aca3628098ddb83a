"""Prepares the probabilities of a transformed grammar for print."""

from decimal import Decimal

from grammar.grammar import Grammar
from grammar.transforms.ordinary_rules import ordinary

_DIGITS = 14


class _WithoutExponent(float):
    """A number that is written as 0.00001 and not as 1e-05, which NLTK cannot read."""

    def __repr__(self) -> str:
        return f"{Decimal(float.__repr__(self)):f}"


def with_tidy_numbers(grammar: Grammar, original: Grammar) -> Grammar:
    """Round 0.30000000000000004 to 0.3, but leave the numbers of `original` as they are."""
    written = {rule.probability for rule in original.rules}

    def tidy(weight: float) -> float:
        rounded = weight if weight in written else float(f"{weight:.{_DIGITS}g}")
        return _WithoutExponent(min(rounded, 1.0))

    # The text that a rule was written with would show its old probability.
    rules = map(ordinary, grammar.rules)
    return grammar.with_rules(rule.with_probability(tidy(rule.probability or 0)) for rule in rules)
