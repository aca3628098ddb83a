"""One grammar's tables, kept across sentences and shared between threads."""

import gc
import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from earley.chart.recognizer import Chart
from earley.chart.tables import Tables
from earley.forest.counting import count_readings
from earley.forest.nodes import Forest
from earley.forest.readings import Readings
from earley.sentence import Match, Sentence
from earley.strategy import Strategy
from fstruct import Limits
from grammar import Grammar
from grammar.memory import collector_paused
from grammar.output_features import output_features

if TYPE_CHECKING:
    from earley.traces import Trace

LARGEST_TABLES = 500_000


class Engine(Strategy):
    """The strategy "earley". Its chart leaves out the features that only build output."""

    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        super().__init__("earley", grammar, limits)
        self.lock = threading.RLock()
        with collector_paused():
            self._output = output_features(grammar)
            self._tables = {self._output: Tables(grammar, limits, self._output)}

    @contextmanager
    def tables(self, *, whole: bool = False) -> Iterator[Tables]:
        """The tables, for one thread at a time. `whole` ones have the output features too.

        They start afresh when they have grown large.
        """
        left_out = frozenset() if whole else self._output
        with self.lock, collector_paused():
            if sum(tables.size for tables in self._tables.values()) > LARGEST_TABLES:
                self._tables.clear()
                gc.collect()  # they are full of cycles
            if left_out not in self._tables:
                self._tables[left_out] = Tables(self.grammar, self.limits, left_out)
            yield self._tables[left_out]

    def forest(self, sentence: Sentence) -> Forest:
        return self.lattice_forest(sentence.matches)

    def lattice_forest(self, words: Sequence[Sequence[Match]], *, whole: bool = False) -> Forest:
        """All readings. `words[i]` has the terminals that begin at position i."""
        readings = Readings(self.grammar.rules, self.limits)
        with self.tables(whole=whole) as tables:
            chart = Chart(tables, words)
            forest = Forest(chart.roots, count_readings(chart.roots, readings, chart.build_skipped))
            del chart  # before the collector wakes up to it
        if readings.forks and tables.left_out and forest.readings < math.inf:
            from earley.forest.doubts import are_confirmed  # rarely needed

            if not are_confirmed(readings.forks, self.grammar, tables.left_out, self.limits):
                return self.lattice_forest(words, whole=True)
        return forest

    def trace(self, sentence: Sentence) -> "Trace":
        from earley.chart.tracing import completions  # parsing starts sooner

        with self.tables(whole=True) as tables:
            steps, goal = completions(Chart(tables, sentence.matches, takes_shortcuts=False))
        tree = self.first_tree(self.forest(sentence))
        return self.new_trace(sentence, "sets", steps, tree, goal=goal)

    def __reduce__(self) -> tuple[Any, ...]:
        from earley.chart.shipping import pack, unpack  # which builds on this module

        return unpack, (pack(self),)
