"""The engine's own parser as a strategy. Its trace lists only the phrases that it completed."""

from earley.errors import StrategyError
from earley.parsing.chart.engine import ChartEngine
from earley.parsing.chart.recognizer import Chart
from earley.parsing.classroom.traces import ChartStep, Trace
from earley.parsing.forest.building import Phrase
from earley.parsing.forest.nodes import Forest
from earley.parsing.words.tokens import Sentence
from earley.strategies.base import Strategy
from fstruct.support.garbage_collection import collector_paused
from grammar.dotted import Category
from grammar.grammar import NOT_FOR_TYPED


class EngineStrategy(Strategy):
    def forest(self, sentence: Sentence) -> Forest:
        return self.engine.forest(sentence.matches)

    def trace(self, sentence: Sentence) -> Trace:
        if not isinstance(self.engine, ChartEngine):
            raise StrategyError(NOT_FOR_TYPED["trace"])
        with self.engine.lock, collector_paused():
            tables = self.engine.tables(whole=True)
            steps, goal = _completions(Chart(tables, sentence.matches, takes_shortcuts=False))
        tree = self.first_tree(self.forest(sentence))
        return self.new_trace(sentence, "sets", steps, tree, goal=goal)


def _completions(chart: Chart) -> tuple[tuple[ChartStep, ...], int | None]:
    """A step for each phrase, and the number of the first goal."""
    numbers = {node: number for number, node in enumerate(chart.constituents(), 1)}
    steps = []
    for node, number in numbers.items():
        category = Category(node.category.symbol, node.category.graph)
        daughters = next(node.endings[0][1].sequences())
        step = ChartStep(
            number=number,
            operation="complete",
            item=str(Phrase(node.start, category, node.end)),
            start=node.start,
            end=node.end,
            category=category.name,
            premises=tuple(numbers[daughter] for daughter in daughters if daughter in numbers),
            group=node.end,
            is_complete=True,
        )
        steps.append(step)
    return tuple(steps), min((numbers[root] for root in chart.roots), default=None)
