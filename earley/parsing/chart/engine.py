"""One grammar's tables, kept across sentences and shared between threads."""

import copy
import gc
import math
import threading
from collections.abc import Iterator, Sequence
from functools import cached_property

from earley.parsing.chart.recognizer import Chart
from earley.parsing.chart.tables import Tables
from earley.parsing.forest.counting import Readings, count_readings
from earley.parsing.forest.nodes import Forest
from earley.parsing.forest.resolution import trees_in
from earley.parsing.trees import Tree
from earley.parsing.words.extended_grammar import ExtendedGrammar
from earley.parsing.words.tokens import Matches, Sentence, tokenizations
from earley.parsing.words.word_classes import WORD_CLASSES, open_tokenizations
from fstruct import Limits
from fstruct.support.garbage_collection import collector_paused
from fstruct.values.walks import arcs_of
from grammar import Grammar
from grammar.analysis.output_features import output_features

LARGEST_TABLES = 500_000  # with more entries they begin again, to bound the memory


class ChartEngine:
    """The tuned parser for one grammar.

    Its chart leaves out the output features: those that only build output, as `SEM` usually does.
    Their values are computed later, when a tree is built.
    """

    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        self.grammar = grammar
        self.base: ChartEngine | None = None  # whose tables this one shares; see `extended`
        self.limits = limits
        self.lock = threading.RLock()
        with collector_paused():
            self._output = output_features(grammar)
            self._tables = {self._output: Tables(grammar, limits, self._output)}

    def tokenizations(self, sentence: str | Sequence[str], exact: bool) -> list[Sentence]:
        """Return the tokenisations of `sentence`, in the order in which to try them."""
        if self.grammar.lexicon == WORD_CLASSES and isinstance(sentence, str) and not exact:
            return open_tokenizations(sentence, self.grammar)
        return tokenizations(sentence, self.grammar, exact)

    def extended(self, grammar: ExtendedGrammar) -> "ChartEngine":
        """Return an engine for `grammar`, which adds rules to this one's.

        It shares the warm tables, unless a new rule could change what they already hold.
        """
        for rule in grammar.added:
            features = (feature for feature, _ in arcs_of(rule.graph, rule.graph.roots[0]))
            if rule.word is None or not self._opened_output.isdisjoint(features):
                return ChartEngine(grammar, self.limits)
        engine = copy.copy(self)
        engine.grammar = grammar
        engine.base = self.base or self
        return engine

    @cached_property
    def _opened_output(self) -> frozenset[str]:
        """The output features that a daughter reads as a structure. A new value might clash."""
        phrasal = (rule.graph for rule in self.grammar.samples if not (rule.is_plain or rule.word))
        daughters = [(graph, graph.roots[1:]) for graph in phrasal]
        daughters.append((self.grammar.start_graph, self.grammar.start_graph.roots))
        opened = set()
        for graph, roots in daughters:
            for feature, ref in arcs_of(graph, *roots):
                if feature in self._output and type(ref) is int and graph.nodes[ref][0] is not None:
                    opened.add(feature)
        return frozenset(opened)

    @property
    def size(self) -> int:
        """Roughly the number of entries in all the tables."""
        return sum(tables.size for tables in self._tables.values())

    def tables(self, *, whole: bool = False) -> Tables:
        """Return the tables, for use while `lock` is held. `whole` ones have all features."""
        left_out = frozenset() if whole else self._output
        if self.size > LARGEST_TABLES:
            self._tables.clear()
            gc.collect()  # the tables have reference cycles, so only the collector frees them
        if left_out not in self._tables:
            owner = self.base or self
            self._tables[left_out] = Tables(owner.grammar, self.limits, left_out)
        self._tables[left_out].use(self.grammar)
        return self._tables[left_out]

    def forest(self, words: Matches, *, whole: bool = False) -> Forest:
        """Parse `words`, and return the forest.

        If the count of readings might depend on the output features, the sentence is parsed again
        with them (see `earley.parsing.forest.rival_rules`). `whole` includes them from the start.
        """
        with self.lock, collector_paused():
            tables = self.tables(whole=whole)
            readings = Readings(self.grammar, self.limits, tables.left_out)
            chart = Chart(tables, words)
            forest = Forest(chart.roots, count_readings(chart.roots, readings, chart.build_skipped))
            del chart  # free it now, or the garbage collector would scan it when it resumes
        return forest if is_count_exact(forest, readings) else self.forest(words, whole=True)

    def trees(self, forest: Forest, sentence: Sentence, cycles: bool) -> Iterator[Tree]:
        return trees_in(forest, self.grammar, cycles, self.limits)


def is_count_exact(forest: Forest, readings: Readings) -> bool:
    """Return whether the features that `readings` has left out cannot change the count."""
    if not (readings.rivals and readings.left_out) or forest.readings == math.inf:
        return True
    from earley.parsing.forest.rival_rules import are_confirmed  # rarely needed

    return are_confirmed(readings)
