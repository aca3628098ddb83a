"""Finds the patterns again among the rules that they were expanded into."""

from collections import Counter
from collections.abc import Iterator, Sequence

from grammar.notation.groups import Parts
from grammar.rule import Rule


def with_patterns(rules: Sequence[Rule]) -> Iterator[tuple[Rule, Parts]]:
    """Yield each rule as it was written, with the grouping of its daughters if it has any.

    If some rules of a pattern are missing, the others are yielded as ordinary rules.
    """
    present = Counter(rule.origin.pattern for rule in rules if rule.origin)
    done = set()
    for rule in rules:
        if not rule.origin or present[rule.origin.pattern] != rule.origin.pattern.size:
            yield rule, ()
        elif (pattern := rule.origin.pattern) not in done:
            done.add(pattern)
            yield pattern.whole, pattern.parts
