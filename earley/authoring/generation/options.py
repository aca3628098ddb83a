"""The rules that can expand a category, and the fewest words that each can yield.

Both are judged by the masks of the quick check. That is far more exact than names alone: a noun
phrase without a gap cannot be empty, and a rule is useless if no word has the features it asks for.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from earley.parsing.chart.quick_check import FOUND, WANTED, QuickCheck
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.rule import Symbol, Word

_LEAST_WEIGHT = 1e-12  # a rule with the probability 0 can still be drawn


@dataclass(slots=True, eq=False)
class Expansion:
    """Rules that differ only in their words. `mask` is that of their mother."""

    rules: list[Rule]
    mask: int
    words: int
    """The number of words that stand in each rule itself."""
    is_entry: bool
    weight: float = 0
    length: float = math.inf
    """No derivation that begins with these rules has fewer words."""


class Goal(NamedTuple):
    """A category that is to be expanded, as far as its mask shows it."""

    options: list[Expansion]
    length: float
    """That of the shortest option."""
    breadth: int
    """The number of options, where all lexical entries count as one."""


class Goals:
    """Makes and caches the goals of one grammar."""

    def __init__(self, grammar: Grammar, quick_check: QuickCheck) -> None:
        self._quick_check = quick_check
        rules = tuple(grammar.rules)
        self._options = {
            name: self._options_of(rules[index] for index in indices)
            for name, indices in grammar.by_mother.items()
        }
        self._goals: dict[tuple[str, int], Goal] = {}
        self._find_lengths()

    def at(self, name: str, graph: Graph, root: int) -> Goal:
        """Return the goal for the category `name` at one root of `graph`."""
        return self.masked(name, self._quick_check.mask(graph, WANTED, root))

    def masked(self, name: str, mask: int) -> Goal:
        if (name, mask) not in self._goals:
            fitting = (each for each in self._options.get(name, ()) if not each.mask & mask)
            options = [each for each in fitting if each.length < math.inf]
            length = min((each.length for each in options), default=math.inf)
            entries = sum(each.is_entry for each in options)
            breadth = len(options) - entries + min(entries, 1)
            self._goals[name, mask] = Goal(options, length, breadth)
        return self._goals[name, mask]

    def _options_of(self, rules: Iterable[Rule]) -> list[Expansion]:
        options: dict[tuple[Graph, int], Expansion] = {}
        by_identity: dict[tuple[int, int], Expansion] = {}  # to hash a graph takes longer
        for rule in rules:
            graph, words = rule.graph, words_among(rule.body)
            option = by_identity.get((id(graph), words)) or options.get((graph, words))
            if option is None:
                mask = self._quick_check.mask(graph, FOUND)
                is_entry = words > 0 and len(graph.roots) == 1
                option = options[graph, words] = Expansion([], mask, words, is_entry)
            by_identity[id(graph), words] = option
            option.rules.append(rule)
            option.weight += weight_of(rule)
        return list(options.values())

    def _find_lengths(self) -> None:
        """Set the `length` of each option, the shortest first (Knuth 1977)."""
        options = [option for some in self._options.values() for option in some]
        sums = [option.words for option in options]
        missing = [0] * len(options)
        waiting: dict[str, dict[int, list[int]]] = {}  # by a daughter's name and mask
        for index, option in enumerate(options):
            for name, mask in self._daughters(option.rules[0]):
                waiting.setdefault(name, {}).setdefault(mask, []).append(index)
                missing[index] += 1
        ready = sorted((sums[index], index) for index in range(len(options)) if not missing[index])
        while ready:
            length, index = heapq.heappop(ready)
            option = options[index]
            option.length = length
            wanted = waiting.get(option.rules[0].name, {})
            for mask in [mask for mask in wanted if not mask & option.mask]:
                for mother in wanted.pop(mask):
                    sums[mother] += length
                    missing[mother] -= 1
                    if not missing[mother]:
                        heapq.heappush(ready, (sums[mother], mother))

    def _daughters(self, rule: Rule) -> Iterator[tuple[str, int]]:
        names = (symbol for symbol in rule.body if isinstance(symbol, str))
        for root, name in enumerate(names, 1):
            yield name, self._quick_check.mask(rule.graph, WANTED, root)


def words_among(symbols: tuple[Symbol, ...]) -> int:
    """Return the number of tokens in the terminals among `symbols`."""
    return sum([len(symbol.text.split()) for symbol in symbols if isinstance(symbol, Word)])


def weight_of(rule: Rule) -> float:
    return 1.0 if rule.probability is None else max(rule.probability, _LEAST_WEIGHT)
