"""Sequences of rules that behave like tuples, but make a rule only when it is asked for."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import overload

from grammar.rule import Rule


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
