"""One grammar's tables, kept across sentences and shared between threads."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from earley.chart.recognizer import Chart
from earley.chart.tables import Tables
from earley.forest.building import Phrase
from earley.forest.counting import count_readings
from earley.forest.nodes import Forest
from earley.sentence import Match, Sentence
from earley.strategy import Strategy
from earley.traces import ChartStep, Trace
from fstruct import Limits
from grammar import Grammar
from grammar.dotted import Category
from grammar.memory import collector_paused

LARGEST_TABLES = 1_000_000


class Engine(Strategy):
    """The strategy "earley"."""

    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        super().__init__("earley", grammar, limits)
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

    def forest(self, sentence: Sentence) -> Forest:
        return self.lattice_forest(sentence.matches)

    def trace(self, sentence: Sentence) -> Trace:
        """The phrases that were completed. The items, which rules share, are not shown."""
        with self.tables() as tables:
            nodes = list(Chart(tables, sentence.matches, takes_shortcuts=False).constituents())
        numbers = {node: number for number, node in enumerate(nodes, 1)}
        start, whole = (
            Category(self.grammar.start_name, self.grammar.start_graph),
            (0, len(sentence.tokens)),
        )
        steps, goal = [], None
        for node, number in numbers.items():
            category = Category(node.category.symbol, node.category.graph)
            daughters = next(node.endings[0][1].sequences())
            premises = tuple(numbers[daughter] for daughter in daughters if daughter in numbers)
            item = str(Phrase(node.start, category, node.end))
            steps.append(
                ChartStep(
                    number,
                    "complete",
                    item,
                    node.start,
                    node.end,
                    category.name,
                    premises,
                    node.end,
                    True,
                )
            )
            if not goal and (node.start, node.end) == whole and start.unifies_with(category):
                goal = number
        return self.new_trace(
            sentence, "sets", tuple(steps), self.first_tree(self.forest(sentence)), goal=goal
        )

    def lattice_forest(self, words: Sequence[Sequence[Match]]) -> Forest:
        """All readings. `words[i]` has the terminals that begin at position i."""
        with self.tables() as tables:
            chart = Chart(tables, words)
            roots = chart.roots
            count = count_readings(roots, chart.build_skipped, self.grammar.rules, self.limits)
            del chart  # before the collector wakes up to it
        return Forest(roots, count)
