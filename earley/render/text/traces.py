"""Traces: state sets, the CKY triangle, rounds, stack tables, and proofs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from rich.text import Text

from earley.parsing.classroom.traces import ChartStep, Sketch, StackStep, Trace
from earley.render import exercises
from earley.render.documents.blocks import Triangle
from earley.render.documents.charts import triangle
from earley.render.text.lines import (
    BAD,
    FAINT,
    GOOD,
    NAME,
    STRONG,
    WORD,
    hanging,
    indented,
    line,
    narrower,
    padded,
    paragraph,
    table,
)
from earley.render.text.stack_graphs import graph_lines
from earley.render.text.trees import outline, tree_lines
from earley.render.wording.phrases import (
    EMPTY_SENTENCE,
    group_title,
    origin,
    trace_notes,
    trace_verdict,
    work_table,
)

_WIDEST_COLUMN = 48


def trace_pages(
    trace: Trace,
    width: int | None,
    span: tuple[int, int] | None = None,
    category: str | None = None,
    trees: bool = False,
    proof: bool = False,
    blank: bool = False,
) -> Iterator[list[Text]]:
    """The heading, a page for each step, and a last one with the outcome.

    With `blank`, it is an exercise sheet.
    """
    steps, total = trace.narrowed(span, category), len(trace.steps)
    work = exercises.blank_work_table(trace) if blank else work_table(trace)
    room = exercises.room_to_draw(trace) if blank else 0
    if blank:
        trace = exercises.exercise(trace, steps)
        steps = list(trace.steps)
    chart = [step for step in steps if isinstance(step, ChartStep)]
    yield [line((trace.sentence or EMPTY_SENTENCE, STRONG), "  ", (f"({trace.strategy})", FAINT))]
    if trace.layout == "stack":
        yield from _stack_pages(
            [step for step in steps if isinstance(step, StackStep)], trees, width, room
        )
    else:
        yield from _chart_pages(trace, chart, width)
    is_narrowed = len(steps) < total and not blank
    has_triangle = trace.layout == "triangle" and trace.tokens
    blocks = [
        [line((f"{len(steps)} of {total} steps are shown.", FAINT))] * is_narrowed,
        _triangle(triangle(chart, trace.tokens, blank), width) if has_triangle else [],
        list(_proof(trace, width)) if proof and trace.goal else [],
        list(table(work)),
        [line(exercises.QUESTION)] if blank else list(_outcome(trace, width)),
    ]
    yield [row for block in blocks if block for row in (Text(), *block)]


def _chart_pages(
    trace: Trace, steps: Sequence[ChartStep], width: int | None
) -> Iterator[list[Text]]:
    digits = len(str(max((step.number for step in steps), default=0)))
    room = max((line(step.item).cell_len for step in steps), default=0) + 2
    for group, members in groupby(steps, key=lambda step: step.group):
        title = group_title(trace, group)
        page = [Text(), *hanging(line((title, NAME)), "", "    ", width)] if title else [Text()]
        for step in members:
            item = line((step.item, GOOD if step.number == trace.goal else ""), "  ")
            source = line((origin(step), FAINT), "  ")
            # If items are long, the origin comes first, so that it stays on the screen.
            row = (
                padded(item, room) + source
                if room <= _WIDEST_COLUMN
                else padded(source, 12 + 2 * digits) + item
            )
            page += hanging(row, f"  {step.number:>{digits}}  ", " " * (digits + 8), width)
            for remark in step.remarks:
                indent = " " * (digits + 6)
                page += hanging(
                    line((remark, BAD if " fails" in remark else FAINT)),
                    indent,
                    indent + "  ",
                    width,
                )
            yield page
            page = []


def _triangle(block: Triangle, width: int | None) -> list[Text]:
    tokens = block.tokens
    widths = [block.width(start) + 2 for start in range(len(tokens))]
    margin = len(str(len(tokens))) + 1
    if width and margin + sum(widths) + len(widths) + 1 > width:
        return [line(("The triangle is too wide for this terminal.", FAINT))]
    rows = [line(" " * margin, ("┌" + "┬".join("─" * w for w in widths) + "┐", FAINT))]
    for end in block.ends:
        columns = [block.names(start, end) for start in range(end)]
        for depth in range(block.height(end)):
            row = line((f"{'' if depth else end:<{margin}}│", FAINT))
            for names, cells_wide in zip(columns, widths, strict=False):
                row += padded(
                    line(" ", ("".join(names[depth : depth + 1]), NAME)), cells_wide
                ) + line(("│", FAINT))
            rows.append(row)
        bars = ["─" * w for w in widths[:end]]
        rows.append(line(" " * margin, (("├" if end > 1 else "└") + "┼".join(bars) + "┘", FAINT)))
    for labels, style in ((map(str, range(len(tokens))), FAINT), (tokens, WORD)):
        row = Text(" " * (margin + 2)) + Text().join(
            padded(line((t, style)), w + 1) for t, w in zip(labels, widths, strict=True)
        )
        row.rstrip()
        rows.append(row)
    return rows


def _proof(trace: Trace, width: int | None) -> Iterator[Text]:
    """Yield the proof of the goal, with each item above its premises.

    The proof of a premise is shown only the first time that the premise occurs.
    """
    steps = {step.number: step for step in trace.steps if isinstance(step, ChartStep)}
    proved: set[int] = set()

    def expand(number: int) -> tuple[Text, Sequence[int]]:
        step, is_new = steps[number], number not in proved
        proved.add(number)
        reason = step.operation if is_new else "see above"
        return line(
            step.item, "  ", (f"{reason} ({number})", FAINT)
        ), step.premises if is_new else ()

    assert trace.goal is not None
    yield line(("Proof", NAME))
    yield from indented(outline(trace.goal, expand, narrower(width)))


def _stack_pages(
    steps: Sequence[StackStep], trees: bool, width: int | None, room: int
) -> Iterator[list[Text]]:
    """`room` is the number of empty lines after each row, for a student's picture of the stack."""
    # A picture of the stack takes the place of its column.
    has_graphs = bool(room) or any(step.graph for step in steps)
    header = ("", "action", *["stack"] * (not has_graphs), "input")
    rows = [
        (s.number, s.action, *[" ".join(s.stack)] * (not has_graphs), " ".join(s.input))
        for s in steps
    ]
    widths = [
        min(_WIDEST_COLUMN, max(line(text).cell_len for text in column)) + 2
        for column in zip(header, *rows, strict=True)
    ]
    is_long = any(line(cells[1]).cell_len > _WIDEST_COLUMN for cells in rows)
    is_folded = bool(width and (is_long or sum(widths) - 2 > width)) and not has_graphs
    indent = " " * widths[0]

    def lines(cells: Sequence[str], style: str) -> Iterable[Text]:
        texts = [line((text, style), "  ") for text in cells]
        if is_folded:
            stack = line((f"{cells[2] or 'ε'}  ·  {cells[3] or 'ε'}", FAINT))
            first = padded(texts[0], widths[0]) + texts[1]
            return [
                *hanging(first, "", indent + "  ", width),
                *hanging(stack, indent + "  ", indent + "  ", width),
            ]
        return hanging(Text().join(map(padded, texts, widths)), "", indent + "  ", width)

    page = [Text(), *lines(header, NAME)]
    for step, cells in zip(steps, rows, strict=True):
        page += lines(cells, FAINT if step.dead_end else "")
        page += [Text()] * room
        if step.graph:
            page += indented(graph_lines(step.graph, narrower(width, widths[0] + 2)), indent + "  ")
        for tree in step.trees if trees else ():
            page += indented(
                outline(tree, _sketched, narrower(width, widths[0] + 2)), indent + "  "
            )
        if step.failure:
            page += hanging(
                line((f"✗ dead end: {step.failure}", BAD)), indent, indent + "  ", width
            )
        yield page
        page = []


def _sketched(sketch: Sketch) -> tuple[Text, Sequence[Sketch]]:
    label = line((sketch.label, WORD if sketch.is_word else NAME))
    if sketch.children and all(child.is_word for child in sketch.children):
        return label + line("  ", (" ".join(child.label for child in sketch.children), WORD)), ()
    return label, sketch.children


def _outcome(trace: Trace, width: int | None) -> Iterator[Text]:
    for note in trace_notes(trace):
        yield from paragraph(note, width=width)
    yield from paragraph((trace_verdict(trace), GOOD if trace.accepted else BAD), width=width)
    if trace.tree:
        yield Text()
        yield from tree_lines(trace.tree, width)
