"""Turns the weights of a transformed grammar into probabilities, and keeps those of sentences."""

import math
from collections.abc import Iterable
from decimal import Decimal

from fstruct.values.graph import Graph
from fstruct.values.walks import subgraph
from grammar.analysis.derivable import reachable_names
from grammar.grammar import Grammar
from grammar.probabilities import probabilities_of
from grammar.rule import Rule
from grammar.transforms.probabilities.weights import (
    ROUNDING,
    ProbabilitiesLostError,
    rescaled,
    weight_with_daughters,
)
from grammar.transforms.rule_maker import ordinary

_TOLERANCE = 0.01
"""How far a sum may be from 1 for `check` and for NLTK."""
_MOST_ROUNDS = 100
"""Weights that still grow after so many passes over the rules are taken to grow without end."""
_MOST_NAMES = 5
"""A note lists no more names."""
_DIGITS = 14
"""A float has about 16 digits, and the last ones hold the errors of rounding."""


class _WithoutExponent(float):
    """A number that is written as 0.00001 and not as 1e-05, which NLTK cannot read."""

    def __repr__(self) -> str:
        return f"{Decimal(float.__repr__(self)):f}"


def as_probabilities(grammar: Grammar, original: Grammar) -> Grammar:
    """Return `grammar` with no weight above 1. Raises `ProbabilitiesLostError`.

    0.30000000000000004 is rounded to 0.3, but the numbers of `original` stay as they are.
    """
    grammar = _at_most_one(_normalise_unused(grammar, keep=set(_wrong_names(original))))
    written = {rule.probability for rule in original.rules}
    rules = []
    for rule in grammar.rules:
        weight = rule.probability or 0
        if weight not in written:
            weight = float(f"{weight:.{_DIGITS}g}")
        # The text that a rule was written with would show its old probability.
        rules.append(ordinary(rule).with_probability(_WithoutExponent(min(weight, 1.0))))
    return grammar.with_rules(rules)


def notes_on_sums(grammar: Grammar, original: Grammar) -> list[str]:
    """Return a note if `check` would report a sum in `grammar`, which was made from `original`."""
    names = _wrong_names(grammar)
    if not names:
        return []
    if wrong := [name for name in _wrong_names(original) if name not in original.list_names]:
        cause = f"In the original, those for {_listed(wrong)} do not."
    elif original.has_features:
        cause = "Features can cause this, since they rule out some combinations of rules."
    else:
        cause = "Look in the original for a rule that is repeated, or that leads to no sentence."
    return [
        f"The probabilities of the rules for {_listed(names)} do not sum to 1. {cause} "
        "They are not divided by their sum, since that would change the probabilities of sentences."
    ]


def _wrong_names(grammar: Grammar) -> list[str]:
    return [name for name, error in _errors(grammar).items() if error >= _TOLERANCE]


def _sum(rules: Iterable[Rule]) -> float:
    return math.fsum(rule.probability or 0 for rule in rules)


def _sums_by_mother(rules: list[Rule]) -> dict[Graph, float]:
    """Return a sum for each mother with its features, such as NP[NUM=sg]."""
    groups: dict[Graph, list[Rule]] = {}
    for rule in rules:
        groups.setdefault(subgraph(rule.graph, rule.graph.roots[0]), []).append(rule)
    return {mother: _sum(group) for mother, group in groups.items()}


def _errors(grammar: Grammar) -> dict[str, float]:
    """Return how far each name's sum is from 1. As in `check`, a sum for each mother will do."""
    probabilities = probabilities_of(grammar.rules)
    errors = {}
    for name, indices in grammar.by_mother.items():
        rules = [grammar.rules[i].with_probability(probabilities[i]) for i in indices]
        errors[name] = abs(_sum(rules) - 1)
        if errors[name] > ROUNDING and grammar.has_features:
            by_mother = max(abs(total - 1) for total in _sums_by_mother(rules).values())
            errors[name] = min(errors[name], by_mother)
    return errors


def _normalise_unused(grammar: Grammar, keep: set[str]) -> Grammar:
    """Give a sum of 1 to the names that only trees of probability 0 use, except those in `keep`."""
    possible = grammar.with_rules(rule for rule in grammar.rules if rule.probability)
    used = reachable_names(possible, grammar.start_name) | keep
    rules = list(grammar.rules)
    for name, error in _errors(grammar).items():
        if name not in used and error > ROUNDING:
            indices = grammar.by_mother[name]
            total = _sum(rules[index] for index in indices)
            for index in indices:
                weight = rules[index].probability or 0
                share = weight / total if 0 < total < math.inf else 1 / len(indices)
                rules[index] = rules[index].with_probability(share)
    return grammar.with_rules(rules)


def _at_most_one(grammar: Grammar) -> Grammar:
    """Move weight from the rules that have more than 1 to the rules above them."""
    heaviest = max(grammar.rules, key=lambda rule: rule.probability or 0)
    weight = heaviest.probability or 0
    if weight <= 1 + ROUNDING:
        return grammar
    # Starting from 1 changes few rules. Starting from 0 also uses the room in light daughters.
    for least in (1.0, 0.0):
        if totals := _heaviest_derivations(grammar, least):
            return rescaled(grammar, totals)
    size = f"the weight {weight:.4g}" if weight < math.inf else "an infinite weight"
    raise ProbabilitiesLostError(
        f"the new rule {heaviest.with_probability(None)} would need {size}, but a probability is "
        "at most 1; look for rules whose probabilities sum to more than 1"
    )


def _heaviest_derivations(grammar: Grammar, least: float) -> dict[str, float] | None:
    """Return the weight of each name's heaviest derivation, but not less than `least`.

    Return None if that is above 1 for the start category, or if the weights keep growing.
    """
    totals = {**dict.fromkeys(grammar.by_mother, least), grammar.start_name: 1.0}
    for _ in range(_MOST_ROUNDS):
        has_grown = False
        for rule in reversed(grammar.rules):
            weight = weight_with_daughters(rule, totals)
            if weight > totals[rule.name] * (1 + ROUNDING):
                if rule.name == grammar.start_name or weight == math.inf:
                    return None
                totals[rule.name] = weight
                has_grown = True
        if not has_grown:
            return totals
    return None


def _listed(names: list[str]) -> str:
    if len(names) <= _MOST_NAMES:
        return ", ".join(names)
    return f"{', '.join(names[:_MOST_NAMES])} and {len(names) - _MOST_NAMES} more"
