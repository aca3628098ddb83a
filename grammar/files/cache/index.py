"""The tables by which the rules of a grammar are found."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from grammar.rule import Rule, Symbol, Word


class RuleIndex(NamedTuple):
    """The rules and their tables. `Grammar` describes each of them."""

    rules: Sequence[Rule]
    samples: Sequence[Rule]
    by_mother: Mapping[str, Sequence[int]]
    by_first_daughter: Mapping[Symbol | None, Sequence[int]]
    phrasal_rules: Mapping[str, Sequence[Rule]]
    words: Mapping[str, object]
    phrases: dict[str, list[tuple[str, ...]]]


def index_of(rules: tuple[Rule, ...]) -> RuleIndex:
    by_mother: dict[str, list[int]] = {}
    by_first: dict[Symbol | None, list[int]] = {}
    words: dict[str, None] = {}
    for index, rule in enumerate(rules):
        by_mother.setdefault(rule.name, []).append(index)
        by_first.setdefault(rule.body[0] if rule.body else None, []).append(index)
        for symbol in rule.body:
            if type(symbol) is Word:
                words[symbol.text] = None
    phrasal = phrasal_rules_of(rules)
    return RuleIndex(rules, rules, by_mother, by_first, phrasal, words, phrases_of(words))


def phrasal_rules_of(rules: Iterable[Rule]) -> dict[str, list[Rule]]:
    """Return, for each name, those of `rules` that do not begin with a word."""
    phrasal: dict[str, list[Rule]] = {}
    for rule in rules:
        if not rule.body or type(rule.body[0]) is not Word:
            phrasal.setdefault(rule.name, []).append(rule)
    return phrasal


def phrases_of(words: Iterable[str]) -> dict[str, list[tuple[str, ...]]]:
    """Return those of `words` that contain spaces, by their first part, each with its parts."""
    phrases: dict[str, list[tuple[str, ...]]] = {}
    for word in words:
        parts = word.split()
        if parts and parts != [word]:
            phrases.setdefault(parts[0], []).append((word, *parts))
    return phrases
