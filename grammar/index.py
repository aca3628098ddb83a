"""The rules and settings that a reader returns, and the tables by which the rules are found."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias, overload

from fstruct.notation.declarations import Declarations
from fstruct.values.graph import Graph
from grammar.files.source import Source
from grammar.rule import Rule, Symbol, Word

Settings: TypeAlias = tuple[str | None, frozenset[str] | None, frozenset[str]]
"""What `%lexicon`, `%show` and `%splice` say."""


class Contents(NamedTuple):
    """The rules and settings that were read from a grammar file."""

    rules: Sequence[Rule]
    start: Graph
    start_source: Source | None
    declarations: Declarations
    texts: dict[str, str]
    has_features: bool
    settings: Settings


class RuleIndex(NamedTuple):
    """The rules and their tables. `Grammar` describes each of them."""

    rules: Sequence[Rule]
    samples: Sequence[Rule]
    by_mother: Mapping[str, Sequence[int]]
    by_first_daughter: Mapping[Symbol | None, Sequence[int]]
    words: Mapping[str, object]
    phrases: dict[str, list[tuple[str, ...]]]


def index_of(rules: Iterable[Rule]) -> RuleIndex:
    rules = tuple(rules)
    by_mother: dict[str, list[int]] = {}
    by_first: dict[Symbol | None, list[int]] = {}
    words: dict[str, None] = {}
    for index, rule in enumerate(rules):
        by_mother.setdefault(rule.name, []).append(index)
        by_first.setdefault(rule.body[0] if rule.body else None, []).append(index)
        for symbol in rule.body:
            if type(symbol) is Word:
                words[symbol.text] = None
    phrases: dict[str, list[tuple[str, ...]]] = {}
    for word in words:
        parts = word.split()
        if parts and parts != [word]:
            phrases.setdefault(parts[0], []).append((word, *parts))
    return RuleIndex(rules, rules, by_mother, by_first, words, phrases)


class LazyRules(Sequence[Rule]):
    """Behaves like a tuple of rules, but makes a rule only when it is asked for.

    Invariant: one index always gives the same object, so a rule's `id` can serve as a key.
    """

    @abstractmethod
    def _rule(self, index: int) -> Rule:
        """Return the rule at `index`, which is within the sequence and not negative."""

    @cached_property
    @abstractmethod
    def _all_rules(self) -> tuple[Rule, ...]:
        """To make all rules at once may be quicker than to ask for each."""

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
        return iter(self._all_rules)

    def __reversed__(self) -> Iterator[Rule]:
        return reversed(self._all_rules)

    def __add__(self, other: "tuple[Rule, ...] | LazyRules") -> tuple[Rule, ...]:
        return self._all_rules + other

    def __radd__(self, other: tuple[Rule, ...]) -> tuple[Rule, ...]:
        return other + self._all_rules

    def __eq__(self, other: object) -> bool:
        return self is other or self._all_rules == other

    def __hash__(self) -> int:
        return hash(self._all_rules)

    def __repr__(self) -> str:
        return repr(self._all_rules)


class _JoinedRules(LazyRules):
    def __init__(self, first: Sequence[Rule], last: tuple[Rule, ...]) -> None:
        self._first = first
        self._last = last
        self._border = len(first)

    def __len__(self) -> int:
        return self._border + len(self._last)

    def _rule(self, index: int) -> Rule:
        return self._first[index] if index < self._border else self._last[index - self._border]

    @cached_property
    def _all_rules(self) -> tuple[Rule, ...]:
        return (*self._first, *self._last)


def joined(first: Sequence[Rule], last: tuple[Rule, ...]) -> Sequence[Rule]:
    """Return the rules `first` and then `last`. If `first` is lazy, so is the result."""
    return first + last if isinstance(first, tuple) else _JoinedRules(first, last)
