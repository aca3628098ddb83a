"""Random derivations, from the top down, with unification at every step."""

import math
from collections.abc import Iterator
from functools import cached_property
from random import Random
from typing import NamedTuple

from earley.chart.quick_check import FOUND, WANTED
from earley.chart.tables import Tables
from earley.generation.shortest import Tokens
from fstruct.unification.quasi_destructive import unify_at
from fstruct.values.graph import Graph
from grammar import Rule
from grammar.analysis.derivable import shortest_yields
from grammar.rule import Symbol, Word

_SPARE_WORDS = 8
"""On average, an attempt may use this many words more than the shortest sentence has."""
_STEPS_PER_WORD = 20
_MOST_MOTHERS = 20
_STOP_AT_START = 0.8
_TRIES_PER_GOAL = 3
"""After this many failed expansions of one category, an earlier choice is probably wrong."""


class _Option(NamedTuple):
    """Rules that differ only in their words. `length` is the fewest words that they can yield."""

    rules: list[Rule]
    mask: int
    length: float
    weight: float


class _Form(NamedTuple):
    """A sentential form. `graph` has a root for each of its symbols that is a category."""

    symbols: tuple[Symbol, ...]
    graph: Graph
    length: float


class Sampler:
    """Draws random sentences from one grammar, by depth-first search."""

    def __init__(self, tables: Tables, chance: Random) -> None:
        self._tables = tables
        self._chance = chance
        self._shortest = shortest_yields(tables.grammar.rules)
        self._options: dict[str, list[_Option]] = {}
        self._fitting: dict[tuple[str, int], list[_Option]] = {}

    def attempt(self, max_length: int, through: Rule | None = None) -> Tokens | None:
        """Return a sentence, or None if this attempt has run into too many dead ends.

        With `through`, the derivation uses that rule.
        """
        grammar = self._tables.grammar
        start = (grammar.start_name,)
        first = self._above(through) if through else self._form(start, grammar.start_graph)
        if first is None or first.length > max_length:
            return None
        room = min(max_length, int(first.length + self._chance.expovariate(1 / _SPARE_WORDS)))
        stack = [iter([first])]
        for _ in range(_STEPS_PER_WORD * (room + 3)):
            form = next(stack[-1], None)
            if form is None:
                stack.pop()
                if not stack:
                    break
            elif form.graph.roots:
                stack.append(self._successors(form, room))
            else:
                texts = (symbol.text for symbol in form.symbols if isinstance(symbol, Word))
                return tuple(" ".join(texts).split())
        return None

    def _form(self, symbols: tuple[Symbol, ...], graph: Graph) -> _Form:
        return _Form(symbols, graph, self._fewest_words(symbols))

    def _fewest_words(self, symbols: tuple[Symbol, ...]) -> float:
        return sum(
            len(s.text.split()) if isinstance(s, Word) else self._shortest.get(s, math.inf)
            for s in symbols
        )

    def _above(self, rule: Rule) -> _Form | None:
        """Return a random sentential form that `rule` helps to derive, by climbing up from it."""
        grammar, context = self._tables.grammar, self._tables.context
        name, symbols, graph = rule.name, rule.body, rule.graph
        for _ in range(_MOST_MOTHERS):
            uses = self._uses.get(name, [])
            if name == grammar.start_name and (not uses or self._chance.random() < _STOP_AT_START):
                whole = unify_at(grammar.start_graph, 0, graph, context, replaces=True)
                if whole:
                    return self._form(symbols, whole)
            # A random order, in which mothers that are close to the start tend to come first.
            for _, mother, at in sorted(uses, key=lambda use: self._chance.expovariate(use[0])):
                position = mother.root_position(at)
                if above := unify_at(mother.graph, position, graph, context, replaces=True):
                    name, graph = mother.name, above
                    symbols = (*mother.body[:at], *symbols, *mother.body[at + 1 :])
                    break
            else:
                return None
        return None

    @cached_property
    def _uses(self) -> dict[Symbol, list[tuple[float, Rule, int]]]:
        """For each name that the start can reach: a weight, a rule and a place that wants it."""
        grammar = self._tables.grammar
        uses: dict[Symbol, list[tuple[float, Rule, int]]] = {}
        depths = {grammar.start_name: 0}
        names = list(depths)
        for name in names:
            for rule in (grammar.rules[index] for index in grammar.by_mother.get(name, ())):
                weight = 1 / (1 + depths[name] + self._fewest_words(rule.body)) ** 2
                for at, daughter in enumerate(rule.body):
                    if isinstance(daughter, str) and weight:
                        uses.setdefault(daughter, []).append((weight, rule, at))
                        names += [] if daughter in depths else [daughter]
                        depths.setdefault(daughter, depths[name] + 1)
        return uses

    def _successors(self, form: _Form, room: int) -> Iterator[_Form]:
        """Yield random expansions of `form` that can yield at most `room` words.

        The category with the fewest options (see `_breadth`) is expanded, so that a clash shows
        early.
        """
        goals = [(at, name) for at, name in enumerate(form.symbols) if isinstance(name, str)]
        fitting = [self._fit(name, form.graph, root) for root, (_, name) in enumerate(goals)]
        root = min(range(len(goals)), key=lambda root: _breadth(fitting[root]))
        at, name = goals[root]
        others = form.length - self._shortest[name]
        options = [option for option in fitting[root] if others + option.length <= room]
        tries = 0
        while options and tries < _TRIES_PER_GOAL:
            (index,) = self._chance.choices(range(len(options)), _weights(options))
            option = options.pop(index)
            rule = self._chance.choices(option.rules, list(map(_weight, option.rules)))[0]
            if graph := unify_at(form.graph, root, rule.graph, self._tables.context, replaces=True):
                tries += 1
                symbols = (*form.symbols[:at], *rule.body, *form.symbols[at + 1 :])
                yield _Form(symbols, graph, others + option.length)

    def _fit(self, name: str, graph: Graph, root: int) -> list[_Option]:
        mask = self._tables.quick_check.mask(graph, WANTED, root)
        if (name, mask) not in self._fitting:
            self._fitting[name, mask] = [o for o in self._options_of(name) if not o.mask & mask]
        return self._fitting[name, mask]

    def _options_of(self, name: str) -> list[_Option]:
        if name not in self._options:
            grammar = self._tables.grammar
            groups: dict[tuple[Graph, float], list[Rule]] = {}
            for rule in (grammar.rules[index] for index in grammar.by_mother.get(name, ())):
                groups.setdefault((rule.graph, self._fewest_words(rule.body)), []).append(rule)
            mask = self._tables.quick_check.mask
            self._options[name] = [
                _Option(rules, mask(graph, FOUND), length, sum(map(_weight, rules)))
                for (graph, length), rules in groups.items()
            ]
        return self._options[name]


def _is_entry(option: _Option) -> bool:
    return option.length > 0 and len(option.rules[0].graph.roots) == 1


def _breadth(options: list[_Option]) -> int:
    """Return the number of `options`, counting all lexical entries as one.

    Words are thus chosen early: a word fixes many features, and adds no categories to expand.
    """
    entries = sum(map(_is_entry, options))
    return len(options) - entries + bool(entries)


def _weight(rule: Rule) -> float:
    return 1.0 if rule.probability is None else max(rule.probability, 1e-12)


def _weights(options: list[_Option]) -> list[float]:
    """Return the weight of each option for the random choice.

    Without probabilities, all lexical entries together weigh as much as one other option.
    """
    if options[0].rules[0].probability is not None:
        return [option.weight for option in options]
    entries = sum(option.weight for option in options if _is_entry(option))
    return [option.weight / entries if _is_entry(option) else 1.0 for option in options]
