"""The tables by which the rules of a grammar are found.

Sequences of rules that behave like tuples, but make a rule only when it is asked for.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, overload

from grammar.rule import Rule, Symbol, Word


class LazyRules(Sequence[Rule]):
    """Invariant: one index always gives the same object, so a rule's `id` can serve as a key."""

    @abstractmethod
    def _rule(self, index: int) -> Rule:
        """Return the rule at `index`, which is within the sequence and not negative."""

    @abstractmethod
    def _all_rules(self) -> tuple[Rule, ...]:
        """Return all rules. That may be quicker than asking for each."""

    @cached_property
    def _tuple(self) -> tuple[Rule, ...]:
        return self._all_rules()

    @cached_property
    def _indices(self) -> range:
        return range(len(self))

    @overload
    def __getitem__(self, index: int) -> Rule: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Rule, ...]: ...
    def __getitem__(self, index: int | slice) -> Rule | tuple[Rule, ...]:
        if isinstance(index, slice):
            return tuple(map(self._rule, self._indices[index]))
        return self._rule(self._indices[index])

    def __iter__(self) -> Iterator[Rule]:
        return iter(self._tuple)

    def __reversed__(self) -> Iterator[Rule]:
        return reversed(self._tuple)

    def __add__(self, other: "tuple[Rule, ...] | LazyRules") -> tuple[Rule, ...]:
        return self._tuple + other

    def __radd__(self, other: tuple[Rule, ...]) -> tuple[Rule, ...]:
        return other + self._tuple

    def __eq__(self, other: object) -> bool:
        return self is other or self._tuple == other

    def __hash__(self) -> int:
        return hash(self._tuple)

    def __repr__(self) -> str:
        return repr(self._tuple)


class _JoinedRules(LazyRules):
    def __init__(self, first: Sequence[Rule], last: tuple[Rule, ...]) -> None:
        self._first = first
        self._last = last
        self._border = len(first)

    def __len__(self) -> int:
        return self._border + len(self._last)

    def _rule(self, index: int) -> Rule:
        return self._first[index] if index < self._border else self._last[index - self._border]

    def _all_rules(self) -> tuple[Rule, ...]:
        return (*self._first, *self._last)


def joined(first: Sequence[Rule], last: tuple[Rule, ...]) -> Sequence[Rule]:
    """Return the rules `first` and then `last`. If `first` is lazy, so is the result."""
    return first + last if isinstance(first, tuple) else _JoinedRules(first, last)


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
