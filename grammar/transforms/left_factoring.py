"""Left factoring (Aho, Sethi and Ullman 1986, algorithm 4.2): puts off the choice of a rule.

    A -> α β | α γ    becomes    A -> α A_1    A_1 -> β | γ

α is the longest prefix of all the rules for A that begin with one symbol. Then the same is done to
the rules for A_1. Only the backbone is compared; `common_prefix` takes care of the features.
"""

import math
from collections.abc import Sequence

from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol
from grammar.transforms.common_prefix import CommonPrefix, by_gaps
from grammar.transforms.rule_maker import RuleMaker, with_rules_replaced


def left_factor(grammar: Grammar) -> Grammar:
    """Return `grammar` so that no two right sides of a category begin with the same symbol.

    Rules that differ only in their features count as one right side, as they do in an LL table.
    """
    maker = RuleMaker(grammar)
    factored: dict[str, list[Rule]] = {}
    for name, indices in grammar.by_mother.items():
        rules = [grammar.rules[index] for index in indices]
        if _groups(rules):
            factored[name] = _factored(rules, maker)
    if not factored:
        return grammar
    return maker.finish(with_rules_replaced(grammar, factored))


def _factored(rules: list[Rule], maker: RuleMaker) -> list[Rule]:
    """Return the new rules for one category, and then those for its new categories."""
    stem = rules[0].name
    result: list[Rule] = []
    categories = [rules]
    for alternatives in categories:
        groups = _groups(alternatives)
        for rule in alternatives:
            if rule.body[:1] not in groups:
                result.append(rule)
            elif group := groups[rule.body[:1]]:
                upper, lower = _split(group, maker.new_name(stem), maker)
                result += upper
                categories.append(lower)
                group.clear()  # the new rules stand for the later rules of the group too
    return result


def _groups(rules: Sequence[Rule]) -> dict[tuple[Symbol, ...], list[Rule]]:
    """Return the rules by their first symbol, where different right sides begin with it."""
    groups: dict[tuple[Symbol, ...], list[Rule]] = {}
    for rule in rules:
        groups.setdefault(rule.body[:1], []).append(rule)
    return {
        first: group
        for first, group in groups.items()
        if any(rule.body != group[0].body for rule in group)
    }


def _split(group: list[Rule], name: str, maker: RuleMaker) -> tuple[list[Rule], list[Rule]]:
    """Return the rules A -> α `name`, and the rules for `name`.

    Mostly there is one of the first kind. But no one category matches both `VP` and `VP/NP`, so
    there is one for each way in which the rules have gaps. They all have the same backbone.
    """
    length = _prefix_length(group)
    variants = by_gaps(group, length)
    upper, lower = [], []
    for number, rules in enumerate(variants, 1):
        prefix = CommonPrefix(rules, length, name, number if len(variants) > 1 else None)
        total, shares = _weights(rules)
        upper.append(prefix.upper_rule(maker, total))
        lower += [prefix.lower_rule(maker, index, share) for index, share in enumerate(shares)]
    return upper, lower


def _prefix_length(rules: Sequence[Rule]) -> int:
    """Return the number of symbols that all `rules` begin with."""
    length = 0
    for symbols in zip(*(rule.body for rule in rules), strict=False):
        if len(set(symbols)) > 1:
            break
        length += 1
    return length


def _weights(rules: Sequence[Rule]) -> tuple[float | None, list[float | None]]:
    """Return the weights of the upper rule and of the lower ones. Each product is an old weight.

    The upper rule gets the sum, but at most 1: with features, the sum can be larger.
    """
    if rules[0].probability is None:
        return None, [None] * len(rules)
    weights = [rule.probability or 0.0 for rule in rules]
    total = min(math.fsum(weights), 1.0)
    return total, [weight / total if total else 1 / len(rules) for weight in weights]
