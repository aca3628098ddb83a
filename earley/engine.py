"""One grammar's tables, kept across sentences and shared between threads."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from earley.chart.recognizer import Chart
from earley.chart.tables import Tables
from earley.forest.counting import count_readings
from earley.forest.nodes import Forest
from earley.sentence import Match
from fstruct import Limits
from grammar import Grammar
from grammar.memory import collector_paused

LARGEST_TABLES = 1_000_000


class Engine:
    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        self.grammar = grammar
        self.limits = limits
        self._lock = threading.RLock()
        with collector_paused():
            self._tables = Tables(grammar, limits)

    @contextmanager
    def tables(self) -> Iterator[Tables]:
        """The tables, for one thread at a time. They start afresh when they have grown large."""
        with self._lock, collector_paused():
            if self._tables.size > LARGEST_TABLES:
                self._tables = Tables(self.grammar, self.limits)
            yield self._tables

    def forest(self, words: Sequence[Sequence[Match]]) -> Forest:
        """All readings. `words[i]` has the terminals that begin at position i."""
        with self.tables() as tables:
            chart = Chart(tables, words)
            roots = chart.roots
            count = count_readings(roots, chart.build_skipped, self.grammar.rules, self.limits)
            del chart  # before the collector wakes up to it
        return Forest(roots, count)
