"""Turns the rules for optional and repeated daughters into ordinary rules.

The reader has already expanded each pattern; see `grammar.notation.patterns`. But its rules still
point to the pattern, which trees and the writer follow. After a transform, that would be wrong.
"""

import copy

from grammar.grammar import Grammar
from grammar.rule import Rule


def without_patterns(grammar: Grammar) -> Grammar:
    """Return `grammar` with lists such as ADJ_list as ordinary categories."""
    if not any(rule.origin for rule in grammar.rules):
        return grammar
    return grammar.with_rules(ordinary(rule) if rule.origin else rule for rule in grammar.rules)


def ordinary(rule: Rule) -> Rule:
    """Return a copy of `rule` that keeps its file and line, but not the way it was written."""
    rule = copy.copy(rule)
    rule.origin, rule.source = None, rule.source.as_computed()
    return rule
