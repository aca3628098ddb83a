"""Transforms of grammars."""

from grammar.grammar import Grammar
from grammar.rule import Rule, bare_category


def backbone(grammar: Grammar) -> Grammar:
    """The context-free grammar that is left without the features. It accepts more sentences."""
    rules = dict.fromkeys(Rule(rule.name, rule.body, source=rule.source) for rule in grammar.rules)
    return grammar.with_rules(rules, bare_category(grammar.start_name))
