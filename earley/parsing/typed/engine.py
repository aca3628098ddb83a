"""A typed grammar's tables, kept across sentences and shared between threads."""

import math
import threading
from collections.abc import Iterator, Sequence

from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Constituent, Forest, Label, PackedItem
from earley.parsing.trees import Application, Tree
from earley.parsing.typed.chart import TypedChart, TypedTables
from earley.parsing.typed.morphology import Morphology, Tokenizer
from earley.parsing.typed.trees import replay, typed_trees
from earley.parsing.words.tokens import Matches, Sentence
from fstruct import LimitError, Limits
from fstruct.support.garbage_collection import collector_paused
from fstruct.support.numerals import all_digits
from fstruct.values.graph import EMPTY
from grammar import Grammar

_ALSO_LEFT_OUT = ("ICONS", "C-CONT", "APPEND", "AND", "OR")
"""In the Grammar Matrix, these keep the whole history of a phrase, so nothing could be packed."""
_LARGEST_TABLES = 3_000_000  # with more nodes they begin again, to bound the memory
_NODES_PER_STEP = 5  # replaying copies nothing, so it is quicker than the chart


class TypedEngine:
    """The parser for one typed grammar. Its chart leaves out the restrictor's features."""

    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        assert grammar.typed
        self.grammar, self.typed, self.limits = grammar, grammar.typed, limits
        self.lock = threading.RLock()
        configuration = self.typed.configuration
        self.morphology = Morphology(self.typed, limits)
        self._tokenizer = Tokenizer(self.typed, self.morphology, limits)
        restrictor = configuration.features("parsing-packing-restrictor")
        self.left_out = frozenset([*restrictor, *_ALSO_LEFT_OUT])
        self._tables: dict[bool, TypedTables] = {}
        self._index_of = {id(rule): index for index, rule in enumerate(grammar.rules)}

    def tokenizations(self, sentence: str | Sequence[str], exact: bool) -> list[Sentence]:
        return [self._tokenizer.sentence(sentence, exact)]

    def chart(
        self,
        words: Matches,
        max_clashes: int = 0,
        most_steps: int | None = None,
        *,
        whole: bool = False,
    ) -> TypedChart:
        """Return the filled chart; see `TypedChart`. With `whole`, no feature is left out."""
        with self.lock, collector_paused():
            if sum(tables.size for tables in self._tables.values()) > _LARGEST_TABLES:
                self._tables.clear()
            if whole not in self._tables:
                left_out = frozenset() if whole else self.left_out
                self._tables[whole] = TypedTables(self.typed, self.limits, left_out)
            return TypedChart(self._tables[whole], self.morphology, words, max_clashes, most_steps)

    def forest(self, words: Matches, *, whole: bool = False) -> Forest:
        """Parse `words`. Every derivation that unifies with a root is a reading."""
        try:
            chart = self.chart(words, whole=whole)
        except LimitError as error:
            if whole or error.limit == "max_chart_size":
                raise
            return self.forest(words, whole=True)  # a feature that was left out may end the growth
        forest = chart.forest()
        if whole or not forest.readings:
            return forest
        if forest.readings == math.inf:
            return self.forest(words, whole=True)
        with collector_paused():
            return self._confirmed(forest, chart.steps)

    def trees(self, forest: Forest, sentence: Sentence, cycles: bool) -> Iterator[Tree]:
        return typed_trees(forest, self.grammar, sentence.tokens, cycles, self.limits)

    def _confirmed(self, forest: Forest, steps: int) -> Forest:
        """Return `forest` without the derivations that fail when they have all their features."""
        kept = []
        for derivation in derivations(forest, self.grammar, True, self.limits):
            size = sum(len(step.rule.graph.nodes) for step in derivation) // _NODES_PER_STEP
            if steps + size * forest.readings > self.limits.max_chart_size:
                count = all_digits(int(forest.readings))
                reason = f"the sentence has up to {count} readings, too many to confirm"
                raise LimitError("max_chart_size", reason)
            if replay(derivation, self.typed.roots, self.limits):
                kept.append(derivation)
        if len(kept) == forest.readings:
            return forest
        return Forest([self._unpacked(derivation) for derivation in kept], len(kept))

    def _unpacked(self, derivation: Sequence[Application]) -> Constituent:
        finished: list[Constituent] = []
        for rule, start, end, _ in reversed(derivation):
            daughters = tuple(finished.pop() for _ in rule.graph.roots[1:])
            ending = self._index_of[id(rule)], PackedItem.of(start, daughters)
            finished.append(Constituent(Label("", EMPTY), start, end, [ending]))
        return finished[0]
