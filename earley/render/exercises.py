"""Makes an exercise of a trace: the same rows, with a blank in the place of each answer."""

from collections.abc import Iterable, Sequence

from earley.classroom.traces import ChartStep, StackStep, Trace
from earley.render.blanks import blank_like
from earley.render.wording import origin

QUESTION = "Accepted or rejected?  ____________"
_WIDEST_BLANK = 36


def exercise(trace: Trace, steps: Sequence[ChartStep | StackStep]) -> Trace:
    """Return a trace that has only the sentence, and the numbers and groups of `steps`.

    It is built anew, and not copied. So no format can show an answer, even by mistake.
    """
    chart = _chart_rows([step for step in steps if isinstance(step, ChartStep)])
    stack = _stack_rows([step for step in steps if isinstance(step, StackStep)])
    return Trace(trace.strategy, trace.sentence, trace.tokens, trace.layout, chart or stack, None)


def blank_work_table(trace: Trace) -> list[list[str]]:
    """Return the table of work with a row for every inference rule, whether it applies or not."""
    rows = [[name, "_____", "_____"] for name in (*trace.work, "total")]
    return [["rule", "items", "applications"], *rows] if trace.work else []


def _blank(answers: Iterable[str]) -> str:
    return blank_like(answers)[:_WIDEST_BLANK]


def _chart_rows(steps: Sequence[ChartStep]) -> tuple[ChartStep, ...]:
    item, source = _blank(step.item for step in steps), _blank(map(origin, steps))
    return tuple(
        ChartStep(step.number, source, item, 0, 0, "", (), step.group, is_complete=False)
        for step in steps
    )


def _stack_rows(steps: Sequence[StackStep]) -> tuple[StackStep, ...]:
    action = _blank(step.action for step in steps)
    stack = _blank(" ".join(step.stack) for step in steps)
    rest = _blank(" ".join(step.input) for step in steps)
    return tuple(
        StackStep(step.number, 0, action, (stack,), (rest,), 0, 0, "", dead_end=False)
        for step in steps
    )
