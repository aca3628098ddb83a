"""Other views of the items of a chart: arcs, the CKY triangle, a proof, and the useful items."""

from collections.abc import Sequence
from textwrap import wrap

from earley.parsing.classroom.traces import ChartStep, Trace
from earley.render.documents.blocks import Arc, Figure, Triangle
from fstruct.display.matrix import Matrix
from fstruct.support.trampoline import Recursion, run

_PROOF_COLUMNS = 44


def chart_arcs(steps: Sequence[ChartStep]) -> list[Arc]:
    """Return up to two arcs for each span: one for its phrases, and one for its other items."""
    items: dict[tuple[int, int, bool], list[tuple[int, str]]] = {}
    for index, step in enumerate(steps):
        name = step.category if step.is_complete else step.dotted_rule
        items.setdefault((step.start, step.end, step.is_complete), []).append((index, name))
    return [Arc(start, end, found, is_whole) for (start, end, is_whole), found in items.items()]


def triangle(steps: Sequence[ChartStep], tokens: Sequence[str], blank: bool = False) -> Triangle:
    cells: dict[tuple[int, int], dict[str, list[int]]] = {}
    for index, step in enumerate(steps):
        if step.is_complete and step.start < step.end:
            cells.setdefault((step.start, step.end), {}).setdefault(step.category, []).append(index)
    return Triangle(tokens, cells, blank)


def proof_figure(trace: Trace) -> Figure:
    """Return the proof of the goal, with each item above its premises.

    The proof of a premise is drawn only the first time that the premise occurs.
    """
    steps = {step.number: step for step in trace.steps if isinstance(step, ChartStep)}
    proved: set[int] = set()

    def prove(number: int) -> Recursion[Figure]:
        step, is_new = steps[number], number not in proved
        proved.add(number)
        premises = []
        for premise in step.premises if is_new else ():
            premises.append((yield prove(premise)))
        reason = f"{step.operation} ({number})" if is_new else f"as before ({number})"
        return Figure(Matrix(reason), tuple(premises), lines=wrap(step.item, _PROOF_COLUMNS))

    assert trace.goal is not None
    return run(prove(trace.goal))


def useful_steps(trace: Trace) -> set[int]:
    """Return the numbers of the steps that led to the goal, or to a phrase with words in it.

    Without a goal, each item that has read a word counts, since it shows how far the parser came.
    """
    steps = {step.number: step for step in trace.steps if isinstance(step, ChartStep)}
    pending = [
        number
        for number, step in steps.items()
        if number == trace.goal or (step.start < step.end and (step.is_complete or not trace.goal))
    ]
    useful: set[int] = set()
    while pending:
        step = steps[pending.pop()]
        if step.number not in useful:
            useful.add(step.number)
            pending += step.premises
            # Many items make the same prediction. The first of them is enough to explain it.
            for premises in step.other_proofs if step.start < step.end else ():
                pending += premises
    return useful
