"""All the sentences of a grammar that have one length.

As in `generation`, a chart with every word at every position holds them all. Here the words that
share a category are one word, so the work does not grow with the lexicon.
"""

from copy import copy
from dataclasses import replace
from functools import reduce
from typing import TypeAlias

from earley.authoring.comparison.sentence_sets import (
    EMPTY_SENTENCE,
    NO_SENTENCE,
    SentenceSet,
    SentenceSets,
)
from earley.parsing.chart.recognizer import Chart
from earley.parsing.chart.states import FoundCategory
from earley.parsing.chart.tables import Tables
from earley.parsing.forest.nodes import Constituent, PackedItem
from fstruct import LimitError, Limits
from fstruct.limits import Budget
from fstruct.support.components import components
from fstruct.support.garbage_collection import collector_paused
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.rule import Word, name_of

_Node: TypeAlias = Constituent | PackedItem

TOO_MUCH = "the comparison has used up its budget"
_STEPS_PER_SET_STEP = 3  # one step on the sets takes as long as so many steps of the parser
_CHARTS = 5  # the chart of one length may use the budget divided by this


class Language:
    """`grammar` has no output features. `numbers` numbers the tokens, and gets new ones."""

    def __init__(self, grammar: Grammar, numbers: dict[str, int], limits: Limits) -> None:
        steps = limits.max_search_steps // _STEPS_PER_SET_STEP
        self.sets = SentenceSets(Budget(steps, lambda: LimitError("max_search_steps", TOO_MUCH)))
        self._words: dict[Word, tuple[SentenceSet, int]] = {}
        """For each word of the chart, what it stands for, and how many tokens that covers."""
        rules = self._with_word_classes(grammar, numbers)
        chart_size = min(limits.max_chart_size, limits.max_search_steps // _CHARTS)
        self._tables = Tables(grammar.with_rules(rules), replace(limits, max_chart_size=chart_size))
        self._phrases: dict[tuple[FoundCategory, int], SentenceSet] = {}
        self._by_length: list[SentenceSet] = []
        self._error: LimitError | None = None
        self._has_ended = False

    def _with_word_classes(self, grammar: Grammar, numbers: dict[str, int]) -> list[Rule]:
        """Return the rules, with one entry for all the words that have the same category."""
        bits = {
            text: [1 << numbers.setdefault(token, len(numbers)) for token in text.split()]
            for text in grammar.words
        }
        rules: list[Rule] = []
        classes: dict[Graph, int] = {}
        for rule in grammar.rules:
            if rule.word and len(bits[rule.word]) == 1:
                classes[rule.graph] = classes.get(rule.graph, 0) | bits[rule.word][0]
                continue
            rules.append(rule)
            for word in rule.body:
                if isinstance(word, Word) and bits[word.text]:
                    tokens = [self.sets.node({EMPTY_SENTENCE: bit}) for bit in bits[word.text]]
                    self._words[word] = reduce(self.sets.joined, tokens), len(tokens)
        for number, (graph, members) in enumerate(classes.items()):
            word = Word(f"\0{number}")  # no grammar can have this word
            self._words[word] = self.sets.node({EMPTY_SENTENCE: members}), 1
            rules.append(Rule(name_of(graph) or "", (word,), graph))
        return rules

    def of_length(self, length: int) -> SentenceSet:
        """Return the sentences with this many tokens. Raises `LimitError`."""
        while len(self._by_length) <= length:
            if self._error:
                raise copy(self._error)
            try:
                with collector_paused():
                    self._by_length.append(self._next_length())
            except LimitError as error:
                self._error = copy(error)  # without the traceback, which holds the chart
        return self._by_length[length]

    def _next_length(self) -> SentenceSet:
        if self._has_ended:
            return NO_SENTENCE
        lattice = [
            [(word, at + width) for word, (_, width) in self._words.items()]
            for at in range(len(self._by_length))
        ]
        chart = Chart(self._tables, lattice, takes_shortcuts=False)
        self._has_ended = chart.is_stuck
        self.sets.budget.spend(sum(1 for _ in chart.constituents()))
        known: dict[_Node | None, SentenceSet] = {None: EMPTY_SENTENCE}
        roots: list[_Node] = [*chart.roots]
        for component in components(roots, self._parts):
            # The nodes of a cycle have the same sentences, and going round it adds none.
            found = self.sets.union_of(self._sentences(node, known) for node in component)
            for node in component:
                known[node] = found
                if isinstance(node, Constituent):
                    self._phrases[node.category, node.end - node.start] = found
        return self.sets.union_of(known[root] for root in roots)

    def _parts(self, node: _Node) -> list[_Node]:
        """A category has the same sentences wherever it stands, so it is unpacked only once."""
        if isinstance(node, PackedItem):
            return [part for part in node.links if part is not None]
        is_known = (node.category, node.end - node.start) in self._phrases
        return [] if is_known else [item for _, item in node.endings]

    def _sentences(self, node: _Node, known: dict[_Node | None, SentenceSet]) -> SentenceSet:
        if isinstance(node, PackedItem):
            self.sets.budget.spend(len(node.links))
            parts = [known.get(part, NO_SENTENCE) for part in node.links]
            joined = map(self.sets.joined, parts[::2], parts[1::2])
            return self.sets.union_of(joined) if parts else EMPTY_SENTENCE
        if isinstance(node.category.symbol, Word):
            sentences, _ = self._words[node.category.symbol]
            return sentences
        earlier = self._phrases.get((node.category, node.end - node.start), NO_SENTENCE)
        endings = [known.get(item, NO_SENTENCE) for _, item in node.endings]
        return self.sets.union_of([earlier, *endings])
