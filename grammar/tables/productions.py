"""The backbone of a grammar, in the form that tables are built from."""

import heapq
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from fstruct import LimitError, Limits
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, Word

END = Word("")
"""Stands after the last word of the input. No grammar has an empty word."""
Words: TypeAlias = tuple[Word, ...]


class Production(NamedTuple):
    """A rule of the backbone. It stands for all the `rules` that differ only in their features."""

    number: int
    name: str
    body: tuple[Symbol, ...]
    rules: tuple[Rule, ...]

    def __str__(self) -> str:
        return f"{self.name} → {' '.join(map(str, self.body)) or 'ε'}"

    def __hash__(self) -> int:
        return self.number


class Productions:
    """The productions of one grammar, numbered from 1 in the order of its rules.

    Number 0 is the new start rule S′ → S. A rule that no sentence can use is left out.
    """

    def __init__(self, grammar: Grammar) -> None:
        alike: dict[tuple[str, tuple[Symbol, ...]], list[Rule]] = {}
        for rule in grammar.rules:
            alike.setdefault((rule.name, rule.body), []).append(rule)
        self.start = grammar.start_name
        self._shortest = _shortest_bodies(list(alike))
        useful = _reachable(self.start, [key for key in alike if self._derives_words(key[1])])
        new_start = self.start + "′"
        while new_start in grammar.by_mother:
            new_start += "′"
        self.all = [Production(0, new_start, (self.start,), ())]
        self.useless: list[Rule] = []
        for key, rules in alike.items():
            if key in useful:
                self.all.append(Production(len(self.all), *key, tuple(dict.fromkeys(rules))))
            else:
                self.useless += rules
        self._by_key = {(each.name, each.body): each for each in self.all}
        self.by_name: dict[str, list[Production]] = {new_start: [], self.start: []}
        for production in self.all:
            self.by_name.setdefault(production.name, []).append(production)

    @cached_property
    def words(self) -> list[Word]:
        """The terminals in the order of the rules, and then `END`."""
        symbols = (symbol for production in self.all for symbol in production.body)
        return [*dict.fromkeys(symbol for symbol in symbols if isinstance(symbol, Word)), END]

    @property
    def names(self) -> list[str]:
        """The categories, without the new start."""
        return list(self.by_name)[1:]

    @cached_property
    def nullable(self) -> frozenset[str]:
        """The categories that can be empty."""
        return frozenset(name for name, (length, _) in self._shortest.items() if not length)

    def of(self, rule: Rule) -> Production:
        """Return the production that stands for `rule`."""
        return self._by_key[rule.name, rule.body]

    def length(self, symbols: Iterable[Symbol]) -> int:
        """Return the number of words in the shortest string that `symbols` derive."""
        return sum(self._shortest[s][0] if isinstance(s, str) else 1 for s in symbols)

    def shortest(self, symbols: Sequence[Symbol]) -> Words:
        """Return a shortest string that `symbols` derive."""
        words, pending = [], list(reversed(symbols))
        while pending:
            if isinstance(symbol := pending.pop(), Word):
                words.append(symbol)
            elif self._shortest[symbol][0]:
                pending += reversed(self._shortest[symbol][1])
        return tuple(words)

    def _derives_words(self, body: Iterable[Symbol]) -> bool:
        return all(isinstance(symbol, Word) or symbol in self._shortest for symbol in body)


class Budget:
    """Counts what goes into one table, and stops it when it grows too large."""

    def __init__(self, limits: Limits, what: str) -> None:
        self._left, self._what = limits.max_table_size, what

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            raise LimitError("max_table_size", f"{self._what} of this grammar is too large")


_Key: TypeAlias = tuple[str, tuple[Symbol, ...]]


def _shortest_bodies(rules: list[_Key]) -> dict[str, tuple[int, tuple[Symbol, ...]]]:
    """For each category that derives any string, the length and the body of a shortest one.

    This is Knuth's (1977) form of Dijkstra's algorithm.
    """
    users: dict[str, list[int]] = {}
    unknown, lengths = [0] * len(rules), [0] * len(rules)
    for index, (_, body) in enumerate(rules):
        for symbol in body:
            if isinstance(symbol, Word):
                lengths[index] += 1
            else:
                unknown[index] += 1
                users.setdefault(symbol, []).append(index)
    ready = sorted((lengths[index], index) for index in range(len(rules)) if not unknown[index])
    shortest: dict[str, tuple[int, tuple[Symbol, ...]]] = {}
    while ready:
        length, index = heapq.heappop(ready)
        name, body = rules[index]
        if name not in shortest:
            shortest[name] = length, body
            for user in users.get(name, ()):
                lengths[user] += length
                unknown[user] -= 1
                if not unknown[user]:
                    heapq.heappush(ready, (lengths[user], user))
    return shortest


def _reachable(start: str, rules: list[_Key]) -> set[_Key]:
    """Return those of `rules` that can be reached from `start`."""
    by_name: dict[Symbol, list[_Key]] = {}
    for key in rules:
        by_name.setdefault(key[0], []).append(key)
    found: set[_Key] = set()
    pending: list[Symbol] = [start]
    while pending:
        for key in by_name.pop(pending.pop(), ()):
            found.add(key)
            pending += key[1]
    return found
