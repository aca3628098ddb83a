"""The backbone of a grammar, in the form that tables are built from."""

import heapq
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, Word

END = Word("")
"""Stands after the last word of the input. No grammar has an empty word."""
Words: TypeAlias = tuple[Word, ...]
_Body: TypeAlias = tuple[Symbol, ...]
_BareRule: TypeAlias = tuple[str, _Body]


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
        alike: dict[_BareRule, list[Rule]] = {}
        for rule in grammar.rules:
            alike.setdefault((rule.name, rule.body), []).append(rule)
        self.start = grammar.start_name
        self._shortest = _shortest_strings(list(alike))
        productive = [(name, body) for name, body in alike if all(map(self.is_productive, body))]
        useful = _reachable(self.start, productive)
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
        return frozenset(name for name, each in self._shortest.items() if each.length == 0)

    def of(self, rule: Rule) -> Production:
        """Return the production that stands for `rule`."""
        return self._by_key[rule.name, rule.body]

    def is_productive(self, symbol: Symbol) -> bool:
        """Return whether `symbol` derives any string of words."""
        return isinstance(symbol, Word) or symbol in self._shortest

    def length(self, symbols: Iterable[Symbol]) -> int:
        """Return the number of words in the shortest string that `symbols` derive."""
        return sum(self._shortest[s].length if isinstance(s, str) else 1 for s in symbols)

    def shortest(self, symbols: Sequence[Symbol]) -> Words:
        """Return a shortest string that `symbols` derive."""
        words = []
        pending = list(reversed(symbols))
        while pending:
            symbol = pending.pop()
            if isinstance(symbol, Word):
                words.append(symbol)
            elif symbol not in self.nullable:
                pending += reversed(self._shortest[symbol].body)
        return tuple(words)


class _Shortest(NamedTuple):
    """The length of a category's shortest string, and the right side that derives it."""

    length: int
    body: _Body


def _shortest_strings(rules: list[_BareRule]) -> dict[str, _Shortest]:
    """Measure each productive category, by Knuth's (1977) form of Dijkstra's algorithm."""
    users: dict[str, list[int]] = {}
    unknown = [0] * len(rules)  # for each rule, how many daughters are not yet measured
    lengths = [0] * len(rules)  # and the sum of the others
    for index, (_, body) in enumerate(rules):
        for symbol in body:
            if isinstance(symbol, Word):
                lengths[index] += 1
            else:
                unknown[index] += 1
                users.setdefault(symbol, []).append(index)
    ready = sorted((lengths[index], index) for index in range(len(rules)) if not unknown[index])
    shortest: dict[str, _Shortest] = {}
    while ready:
        length, index = heapq.heappop(ready)
        name, body = rules[index]
        if name not in shortest:
            shortest[name] = _Shortest(length, body)
            for user in users.get(name, ()):
                lengths[user] += length
                unknown[user] -= 1
                if not unknown[user]:
                    heapq.heappush(ready, (lengths[user], user))
    return shortest


def _reachable(start: str, rules: list[_BareRule]) -> set[_BareRule]:
    """Return those of `rules` that can be reached from `start`."""
    bodies: dict[Symbol, list[_Body]] = {}
    for name, body in rules:
        bodies.setdefault(name, []).append(body)
    reached: set[Symbol] = {start}
    pending: list[Symbol] = [start]
    while pending:
        for body in bodies.get(pending.pop(), ()):
            pending += set(body) - reached
            reached.update(body)
    return {(name, body) for name, body in rules if name in reached}


def quoted(words: Words) -> str:
    """Return `words` for a message. They may end in `END`."""
    text = " ".join(word.text for word in words if word != END)
    if END not in words:
        return f'"{text}"'
    return f'"{text}" and the end' if text else "the end"
