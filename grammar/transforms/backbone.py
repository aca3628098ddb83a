"""The backbone: a grammar without its features. It is context-free, and may accept more."""

import math
from collections.abc import Iterable

from grammar.grammar import Grammar
from grammar.rule import Rule, bare_category
from grammar.transforms.rule_maker import ProbabilitiesLostError, has_weights


def backbone(grammar: Grammar, only: Iterable[Rule] | None = None) -> Grammar:
    """Return the backbone of `grammar`, or of the rules `only` with its start category."""
    if only is None:
        only = grammar.rules
    rules: dict[tuple[object, ...], Rule] = {}
    for rule in only:
        key = (rule.name, rule.body)
        if key not in rules:
            source = rule.source.as_computed()
            rules[key] = Rule(rule.name, rule.body, probability=rule.probability, source=source)
        elif rules[key].probability is not None:  # no one probability would stand for both rules
            rules[key] = rules[key].with_probability(None)
    return grammar.with_rules(rules.values(), bare_category(grammar.start_name), plain=True)


def backbone_with_weights(grammar: Grammar) -> Grammar:
    """Like `backbone`, but add up the weights of rules that become equal.

    If the rules for a name had features and sum to more than 1, they are divided by their sum.
    """
    result = backbone(grammar)
    if not has_weights(grammar):
        return result
    weights: dict[tuple[object, ...], float] = {}
    for name, indices in grammar.by_mother.items():
        rules = [grammar.rules[index] for index in indices]
        total = sum(rule.probability or 0 for rule in rules)
        divisor = 1 if all(rule.is_plain for rule in rules) else max(total, 1)
        for rule in rules:
            share = (rule.probability or 0) / divisor
            weights[name, rule.body] = weights.get((name, rule.body), 0) + share
    if not all(map(math.isfinite, weights.values())):
        raise ProbabilitiesLostError("a cycle of rules gives a sentence an infinite weight")
    return result.with_rules(r.with_probability(weights[r.name, r.body]) for r in result.rules)
