"""The document for a trace."""

from collections.abc import Iterator, Sequence

from earley.parsing.classroom.traces import ChartStep, StackStep, Trace
from earley.render import exercises
from earley.render.documents import charts
from earley.render.documents.blocks import Block, Pages, Pictures, Prose, Row, Table
from earley.render.documents.both import Both
from earley.render.documents.figures import sketch_figure, tree_figure
from earley.render.wording import phrases as wording

_STEPS_WITH_TREES = 400
_LONG_CHART = 150
"""A chart with more items than this has the useless ones folded away."""


def _trace_blocks(
    trace: Trace,
    span: tuple[int, int] | None = None,
    category: str | None = None,
    *,
    trees: bool = False,
    proof: bool = False,
    blank: bool = False,
) -> Iterator[Block]:
    """Yield the steps within `span` that build `category`, and the outcome.

    `trees` adds the partial trees of a stack, and `proof` the proof of a chart's goal. With
    `blank`, it is an exercise sheet.
    """
    yield Prose(f"{trace.sentence or wording.EMPTY_SENTENCE}  ({trace.strategy})", "title")
    steps = trace.narrowed(span, category)
    if blank:
        yield from _exercise(trace, steps)
        return
    yield _steps_table(trace, steps, trees)
    if len(steps) < len(trace.steps):
        yield Prose(f"{len(steps)} of {len(trace.steps)} steps are shown.", "faint")
    if proof and trace.goal:
        yield Pictures([("Proof", charts.proof_figure(trace))])
    yield from _work(wording.work_table(trace))
    yield from map(Prose, wording.trace_notes(trace))
    yield Prose(wording.trace_verdict(trace), "good" if trace.accepted else "bad")
    if trace.tree:
        yield Pictures([("", tree_figure(trace.tree))])


def _exercise(trace: Trace, steps: Sequence[ChartStep | StackStep]) -> Iterator[Block]:
    """Yield the table of steps as a plain table: there is nothing in it to step through."""
    sheet = exercises.exercise(trace, steps)
    table = _steps_table(sheet, sheet.steps, trees=False)
    room = [" "] * exercises.room_to_draw(trace)
    rows = [Row(row.cells, heading=row.heading, remarks=room) for row in table.rows]
    triangle = table.triangle and charts.triangle((), trace.tokens, blank=True)
    yield Table(table.header, rows, triangle=triangle)
    yield from _work(exercises.blank_work_table(trace))
    yield Prose(exercises.QUESTION)


def _work(table: Sequence[Sequence[str]]) -> Iterator[Block]:
    if table:
        yield Table(table[0], [Row(cells) for cells in table[1:]])


def _steps_table(trace: Trace, steps: Sequence[ChartStep | StackStep], trees: bool) -> Table:
    if trace.layout == "stack":
        return _stack_table(trace, [step for step in steps if isinstance(step, StackStep)], trees)
    return _chart_table(trace, [step for step in steps if isinstance(step, ChartStep)])


def _chart_table(trace: Trace, steps: Sequence[ChartStep]) -> Table:
    index_of = {step.number: index for index, step in enumerate(steps)}
    useful = charts.useful_steps(trace) & set(index_of) if len(steps) > _LONG_CHART else set()
    rows = []
    for index, step in enumerate(steps):
        is_first = not index or steps[index - 1].group != step.group
        rows.append(
            Row(
                [str(step.number), step.item, wording.origin(step)],
                tone="good" if step.number == trace.goal else "plain",
                heading=wording.group_title(trace, step.group) if is_first else "",
                remarks=step.remarks,
                sources=[index_of[number] for number in step.premises if number in index_of],
                is_folded=bool(useful) and step.number not in useful,
            )
        )
    has_triangle = trace.layout == "triangle" and trace.tokens
    return Table(
        ["", "item", "from"],
        rows,
        trace.tokens,
        charts.chart_arcs(steps),
        triangle=charts.triangle(steps, trace.tokens) if has_triangle else None,
    )


def _stack_table(trace: Trace, steps: Sequence[StackStep], trees: bool) -> Table:
    rows = []
    latest: dict[int, int] = {}
    for index, step in enumerate(steps):
        latest[step.depth] = index
        has_trees = trees or (index < _STEPS_WITH_TREES and not step.graph)
        rows.append(
            Row(
                [step.number, step.action, " ".join(step.stack), " ".join(step.input)],
                tone="faint" if step.dead_end else "plain",
                remarks=[f"✗ dead end: {step.failure}"] if step.failure else [],
                sources=[latest[step.depth - 1]] if step.depth - 1 in latest else [],
                figures=list(map(sketch_figure, step.trees)) if has_trees else [],
                graph=step.graph,
            )
        )
    return Table(["", "action", "stack", "input"], rows, trace.tokens, shows_figures=trees)


def trace_blocks(
    trace: Trace,
    span: tuple[int, int] | None = None,
    category: str | None = None,
    *,
    trees: bool = False,
    proof: bool = False,
    blank: bool = False,
) -> Iterator[Block]:
    pages = Both(
        [list(_trace_blocks(trace, span, category, trees=trees, proof=proof, blank=blank))]
    )
    pages.text = ("traces", "trace_pages", trace, ..., span, category, trees, proof, blank)
    yield Pages(pages)
