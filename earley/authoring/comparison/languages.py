"""All the sentences of a grammar that have one length.

As in `generation`, a chart with every word at every position holds them all. Here the words that
share a category are one word, so the work does not grow with the lexicon.
"""

from dataclasses import replace
from functools import reduce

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
from fstruct.support.components import components
from fstruct.support.garbage_collection import collector_paused
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.rule import Word, name_of

_SET_STEP_COST = 3
"""One step on the sets takes about as long as this many steps of the parser."""
_CHART_SHARE = 5
"""The chart of one length may use this part of the budget."""


class Language:
    """`grammar` has no output features. `numbers` numbers the tokens, and gets new ones."""

    def __init__(self, grammar: Grammar, numbers: dict[str, int], limits: Limits) -> None:
        self._budget = limits.max_search_steps
        self.sets = SentenceSets(self._spend)
        self._words: dict[Word, tuple[SentenceSet, int]] = {}
        """For each word of the chart, what it stands for, and how many tokens that covers."""
        rules = self._with_word_classes(grammar, numbers)
        chart_size = min(limits.max_chart_size, limits.max_search_steps // _CHART_SHARE)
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
            for word in (s for s in rule.body if isinstance(s, Word) and bits[s.text]):
                tokens = (self.sets.node({EMPTY_SENTENCE: bit}) for bit in bits[word.text])
                self._words[word] = reduce(self.sets.joined, tokens), len(bits[word.text])
        for number, (graph, members) in enumerate(classes.items()):
            word = Word(f"\0{number}")  # no grammar can have this word
            self._words[word] = self.sets.node({EMPTY_SENTENCE: members}), 1
            rules.append(Rule(name_of(graph) or "", (word,), graph))
        return rules

    def _spend(self, steps: int) -> None:
        self._budget -= steps * _SET_STEP_COST
        if self._budget < 0:
            raise LimitError("max_search_steps", "the comparison has used up its budget")

    def of_length(self, length: int) -> SentenceSet:
        """Return the sentences with this many tokens. Raises `LimitError`."""
        while len(self._by_length) <= length:
            if self._error:
                raise LimitError(self._error.limit, self._error.reason)
            try:
                with collector_paused():
                    self._by_length.append(self._next_length())
            except LimitError as error:
                self._error = LimitError(error.limit, error.reason)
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
        known: dict[Constituent | PackedItem | None, SentenceSet] = {None: EMPTY_SENTENCE}
        roots: list[Constituent | PackedItem] = [*chart.roots]
        self._spend(sum(1 for _ in chart.constituents()))
        for component in components(roots, self._parts):
            # The nodes of a cycle have the same sentences, and going round it adds none.
            found = reduce(self.sets.union, [self._sentences(node, known) for node in component])
            for node in component:
                known[node] = found
                if isinstance(node, Constituent):
                    self._phrases[node.category, node.end - node.start] = found
        return reduce(self.sets.union, [known[root] for root in roots], NO_SENTENCE)

    def _parts(self, node: Constituent | PackedItem) -> list[Constituent | PackedItem]:
        """A category has the same sentences wherever it stands, so it is unpacked only once."""
        if isinstance(node, PackedItem):
            return [part for part in node.links if part is not None]
        is_known = (node.category, node.end - node.start) in self._phrases
        return [] if is_known else [item for _, item in node.endings]

    def _sentences(
        self,
        node: Constituent | PackedItem,
        known: dict[Constituent | PackedItem | None, SentenceSet],
    ) -> SentenceSet:
        sets = self.sets
        if isinstance(node, PackedItem):
            self._spend(len(node.links))
            pairs = zip(node.links[::2], node.links[1::2], strict=True)
            ways = [
                sets.joined(known.get(a, NO_SENTENCE), known.get(b, NO_SENTENCE)) for a, b in pairs
            ]
            return reduce(sets.union, ways) if ways else EMPTY_SENTENCE
        if isinstance(node.category.symbol, Word):
            return self._words[node.category.symbol][0]
        earlier = self._phrases.get((node.category, node.end - node.start), NO_SENTENCE)
        return reduce(
            sets.union, [known.get(item, NO_SENTENCE) for _, item in node.endings], earlier
        )
