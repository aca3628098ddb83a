"""The backbone: a grammar without its features. It is context-free, and may accept more."""

from grammar.grammar import Grammar
from grammar.rule import Rule, bare_category


def backbone(grammar: Grammar) -> Grammar:
    rules: dict[tuple[object, ...], Rule] = {}
    for rule in grammar.rules:
        if (key := (rule.name, rule.body)) not in rules:
            source = rule.source.unspelt()
            rules[key] = Rule(rule.name, rule.body, probability=rule.probability, source=source)
        else:  # no one probability would stand for both rules
            rules[key] = rules[key].with_probability(None)
    return grammar.with_rules(rules.values(), bare_category(grammar.start_name), plain=True)
