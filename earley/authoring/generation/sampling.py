"""Random derivations, from the top down, with unification at every step.

A step is dropped if the rest cannot fit into the drawn length. `Goals` knows the rules that can
expand a category, and the fewest words that each can yield. Both are judged by the masks of the
quick check. That is far more exact than names alone: a noun phrase without a gap cannot be empty,
and a rule is useless if no word has the features it asks for.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import NamedTuple, TypeAlias

from earley.parsing.chart.quick_check import FOUND, WANTED, QuickCheck
from earley.parsing.chart.tables import Tables
from fstruct import LimitError
from fstruct.limits import Budget
from fstruct.support.garbage_collection import collector_paused
from fstruct.unification.quasi_destructive import unify_at
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.rule import Symbol, Word

Tokens: TypeAlias = tuple[str, ...]

_SPARE_WORDS = 8  # on average, an attempt may use so many words more than the shortest sentence
_STEPS_PER_WORD = 20  # an attempt that needs more expansions is going round a cycle
_DEAD_ENDS_PER_WORD = 2  # after more, a new attempt is likely to succeed sooner than this one
_EXTRA_WORDS = 3  # a short sentence gets the steps and dead ends of so many more words
_TRIES_PER_GOAL = 3  # after so many failed expansions, an earlier choice is probably wrong
_STEPS_PER_TRY = 40  # one unification takes about as long as so many steps of the parser
_OPTIONS_PER_STEP = 4  # and one step as long as weighing so many options
_MOST_MOTHERS = 20  # on the way from a given rule up to the start
_STOP_AT_START = 0.8  # the chance to stop there, and not to embed the sentence in a longer one
_LEAST_WEIGHT = 1e-12  # a rule with the probability 0 can still be drawn


@dataclass(slots=True, eq=False)
class _Expansion:
    """Rules that differ only in their words. `mask` is that of their mother."""

    rules: list[Rule]
    mask: int
    words: int  # the number of words that stand in each rule itself
    is_entry: bool
    weight: float = 0
    length: float = math.inf  # no derivation that begins with these rules has fewer words


class _Goal(NamedTuple):
    """A category that is to be expanded, as far as its mask shows it."""

    options: list[_Expansion]
    length: float  # that of the shortest option
    breadth: int  # the number of options, where all lexical entries count as one


class _Form(NamedTuple):
    """A sentential form. For each of its categories, it has a root in `graph` and a goal."""

    symbols: tuple[Symbol, ...]
    graph: Graph
    goals: list[_Goal]
    length: float  # no sentence that the form derives has fewer words


class Sampler:
    """Draws random sentences from one grammar, by depth-first search."""

    def __init__(self, tables: Tables, chance: Random) -> None:
        self._tables = tables
        self._chance = chance
        self._budget = Budget.of(tables.limits, "max_search_steps", "no sentence was drawn")
        with collector_paused():
            self._goals = Goals(tables.grammar, tables.quick_check)

    def attempt(self, max_length: int, through: Rule | None = None) -> Tokens | None:
        """Return a sentence, or None if this attempt has run into too many dead ends.

        With `through`, the derivation uses that rule. The attempts since the last sentence share
        one budget. Once that is used up, every attempt fails.
        """
        try:
            words = self._search(max_length, through)
        except LimitError:
            if self._budget.left >= 0:  # some other limit
                raise
            return None
        if words is not None:
            self._budget.left = self._budget.total
        return words

    def _search(self, max_length: int, through: Rule | None) -> Tokens | None:
        grammar = self._tables.grammar
        start = (grammar.start_name,)
        first = self._above(through) if through else self._form(start, grammar.start_graph)
        if first is None or first.length > max_length:
            return None
        spare_words = self._chance.expovariate(1 / _SPARE_WORDS)
        most_words = min(max_length, int(first.length + spare_words))
        stack = [iter([first])]
        dead_ends = 0
        for _ in range(_STEPS_PER_WORD * (most_words + _EXTRA_WORDS)):
            form = next(stack[-1], None)
            if form is None:
                stack.pop()
                dead_ends += 1
                if not stack or dead_ends > _DEAD_ENDS_PER_WORD * (most_words + _EXTRA_WORDS):
                    break
            elif form.graph.roots:
                stack.append(self._successors(form, most_words))
            else:
                texts = (symbol.text for symbol in form.symbols if isinstance(symbol, Word))
                return tuple(" ".join(texts).split())
        return None

    def _form(self, symbols: tuple[Symbol, ...], graph: Graph) -> _Form:
        names = (symbol for symbol in symbols if isinstance(symbol, str))
        mask = self._tables.quick_check.mask
        goals = [self._goals.masked(name, mask(graph, WANTED, at)) for at, name in enumerate(names)]
        length = _words_among(symbols) + sum(goal.length for goal in goals)
        return _Form(symbols, graph, goals, length)

    def _fewest_words(self, symbols: tuple[Symbol, ...]) -> float:
        goals = (self._goals.masked(name, 0) for name in symbols if isinstance(name, str))
        return _words_among(symbols) + sum(goal.length for goal in goals)

    def _above(self, rule: Rule) -> _Form | None:
        """Return a random sentential form that `rule` helps to derive, by climbing up from it."""
        grammar, limits = self._tables.grammar, self._tables.limits
        name, symbols, graph = rule.name, rule.body, rule.graph
        for _ in range(_MOST_MOTHERS):
            uses = self._uses.get(name, [])
            if name == grammar.start_name and (not uses or self._chance.random() < _STOP_AT_START):
                whole = unify_at(grammar.start_graph, 0, graph, limits, replaces=True)
                if whole:
                    return self._form(symbols, whole)
            # A random order, in which mothers that are close to the start tend to come first.
            for _, mother, at in sorted(uses, key=lambda use: self._chance.expovariate(use[0])):
                position = mother.root_position(at)
                if above := unify_at(mother.graph, position, graph, limits, replaces=True):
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
                        if daughter not in depths:
                            depths[daughter] = depths[name] + 1
                            names.append(daughter)
        return uses

    def _successors(self, form: _Form, most_words: int) -> Iterator[_Form]:
        """Yield random expansions of `form` that can yield at most `most_words` words.

        The category with the fewest options is expanded, so that a clash shows early. Words are
        thus chosen early: a word fixes many features, and adds no categories to expand.
        """
        root, goal = min(enumerate(form.goals), key=lambda pair: pair[1].breadth)
        at = [at for at, symbol in enumerate(form.symbols) if isinstance(symbol, str)][root]
        words_for_goal = most_words - (form.length - goal.length)
        options = [option for option in goal.options if option.length <= words_for_goal]
        tries = 0
        while options and tries < _TRIES_PER_GOAL:
            self._budget.spend(_STEPS_PER_TRY + len(options) // _OPTIONS_PER_STEP)
            (index,) = self._chance.choices(range(len(options)), _weights(options))
            option = options.pop(index)
            rule = self._chance.choices(option.rules, list(map(_weight_of, option.rules)))[0]
            if graph := unify_at(form.graph, root, rule.graph, self._tables.limits, replaces=True):
                tries += 1
                symbols = (*form.symbols[:at], *rule.body, *form.symbols[at + 1 :])
                if (successor := self._form(symbols, graph)).length <= most_words:
                    yield successor


def _weights(options: list[_Expansion]) -> list[float]:
    """Return the weight of each option for the random choice.

    Without probabilities, all lexical entries together weigh as much as one other option.
    """
    if options[0].rules[0].probability is not None:
        return [option.weight for option in options]
    entries = sum(option.weight for option in options if option.is_entry)
    return [option.weight / entries if option.is_entry else 1.0 for option in options]


class Goals:
    """Makes and caches the goals of one grammar."""

    def __init__(self, grammar: Grammar, quick_check: QuickCheck) -> None:
        self._quick_check = quick_check
        rules = tuple(grammar.rules)
        self._options = {
            name: self._options_of(rules[index] for index in indices)
            for name, indices in grammar.by_mother.items()
        }
        self._goals: dict[tuple[str, int], _Goal] = {}
        self._find_lengths()

    def masked(self, name: str, mask: int) -> _Goal:
        if (name, mask) not in self._goals:
            fitting = (each for each in self._options.get(name, ()) if not each.mask & mask)
            options = [each for each in fitting if each.length < math.inf]
            length = min((each.length for each in options), default=math.inf)
            entries = sum(each.is_entry for each in options)
            breadth = len(options) - entries + min(entries, 1)
            self._goals[name, mask] = _Goal(options, length, breadth)
        return self._goals[name, mask]

    def _options_of(self, rules: Iterable[Rule]) -> list[_Expansion]:
        options: dict[tuple[Graph, int], _Expansion] = {}
        by_identity: dict[tuple[int, int], _Expansion] = {}  # to hash a graph takes longer
        for rule in rules:
            graph, words = rule.graph, _words_among(rule.body)
            option = by_identity.get((id(graph), words)) or options.get((graph, words))
            if option is None:
                mask = self._quick_check.mask(graph, FOUND)
                is_entry = words > 0 and len(graph.roots) == 1
                option = options[graph, words] = _Expansion([], mask, words, is_entry)
            by_identity[id(graph), words] = option
            option.rules.append(rule)
            option.weight += _weight_of(rule)
        return list(options.values())

    def _find_lengths(self) -> None:
        """Set the `length` of each option, the shortest first (Knuth 1977)."""
        options = [option for some in self._options.values() for option in some]
        sums = [option.words for option in options]
        missing = [0] * len(options)
        waiting: dict[str, dict[int, list[int]]] = {}  # by a daughter's name and mask
        for index, option in enumerate(options):
            rule = option.rules[0]
            names = (symbol for symbol in rule.body if isinstance(symbol, str))
            for root, name in enumerate(names, 1):
                mask = self._quick_check.mask(rule.graph, WANTED, root)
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


def _words_among(symbols: tuple[Symbol, ...]) -> int:
    """Return the number of tokens in the terminals among `symbols`."""
    return sum([len(symbol.text.split()) for symbol in symbols if isinstance(symbol, Word)])


def _weight_of(rule: Rule) -> float:
    return 1.0 if rule.probability is None else max(rule.probability, _LEAST_WEIGHT)
