"""The parser's own trace: the phrases that it completed, without the items that rules share."""

from earley.chart.recognizer import Chart
from earley.forest.building import Phrase
from earley.traces import ChartStep
from grammar.dotted import Category


def completions(chart: Chart) -> tuple[tuple[ChartStep, ...], int | None]:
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
