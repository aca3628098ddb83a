"""Makes an exercise of a trace: the same rows, with a blank in the place of each answer."""

from collections.abc import Sequence

from earley.parsing.classroom.traces import ChartStep, StackStep, Trace
from earley.render.blanks import blank_like
from earley.render.wording.phrases import origin

QUESTION = "Accepted or rejected?  ____________"
_LINES_FOR_A_PICTURE = 3


def exercise(trace: Trace, steps: Sequence[ChartStep | StackStep]) -> Trace:
    """Return a trace that has only the sentence, and the numbers and groups of `steps`.

    It is built anew, and not copied. So no format can show an answer, even by mistake.
    """
    chart = _chart_rows([step for step in steps if isinstance(step, ChartStep)])
    stack = _stack_rows([step for step in steps if isinstance(step, StackStep)])
    return Trace(trace.strategy, trace.sentence, trace.tokens, trace.layout, chart or stack, None)


def room_to_draw(trace: Trace) -> int:
    """Return how many empty lines follow each row, where the solution has a picture there."""
    has_graphs = any(isinstance(step, StackStep) and step.graph for step in trace.steps)
    return _LINES_FOR_A_PICTURE * has_graphs


def blank_work_table(trace: Trace) -> list[list[str]]:
    """Return the table of work with a row for every inference rule, whether it applies or not."""
    rows = [[name, "_____", "_____"] for name in (*trace.work, "total")]
    return [["rule", "items", "applications"], *rows] if trace.work else []


def _chart_rows(steps: Sequence[ChartStep]) -> tuple[ChartStep, ...]:
    item, source = blank_like(step.item for step in steps), blank_like(map(origin, steps))
    return tuple(
        ChartStep(step.number, source, item, 0, 0, "", (), step.group, is_complete=False)
        for step in steps
    )


def _stack_rows(steps: Sequence[StackStep]) -> tuple[StackStep, ...]:
    action = blank_like(step.action for step in steps)
    stack = blank_like(" ".join(step.stack) for step in steps)
    rest = blank_like(" ".join(step.input) for step in steps)
    return tuple(
        StackStep(step.number, 0, action, (stack,), (rest,), 0, 0, "", dead_end=False)
        for step in steps
    )
