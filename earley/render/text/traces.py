"""Traces: state sets, the CKY triangle, rounds, stack tables, and proofs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from rich.text import Text

from earley.classroom.traces import ChartStep, Sketch, StackStep, Trace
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
from earley.render.text.trees import outline, tree_lines
from earley.render.wording import (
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
    *,
    span: tuple[int, int] | None = None,
    category: str | None = None,
    trees: bool = False,
    proof: bool = False,
) -> Iterator[list[Text]]:
    """The heading, a page for each step, and a last one with the outcome."""
    steps = trace.narrowed(span, category)
    chart = [step for step in steps if isinstance(step, ChartStep)]
    yield [line((trace.sentence or EMPTY_SENTENCE, STRONG), "  ", (f"({trace.strategy})", FAINT))]
    if trace.layout == "stack":
        yield from _stack_pages(
            [step for step in steps if isinstance(step, StackStep)], trees, width
        )
    else:
        yield from _chart_pages(trace, chart, width)
    ending = [line((f"{len(steps)} of {len(trace.steps)} steps are shown.", FAINT))] * (
        len(steps) < len(trace.steps)
    )
    blocks = [
        ending,
        _triangle(chart, trace.tokens, width) if trace.layout == "triangle" else [],
        list(_proof(trace, width)) if proof and trace.goal else [],
        list(table(work_table(trace))),
        list(_outcome(trace, width)),
    ]
    yield [row for block in blocks if block for row in (Text(), *block)]


def _chart_pages(
    trace: Trace, steps: Sequence[ChartStep], width: int | None
) -> Iterator[list[Text]]:
    digits = len(str(len(trace.steps)))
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


def _triangle(steps: Sequence[ChartStep], tokens: Sequence[str], width: int | None) -> list[Text]:
    """Return the lines of the CKY triangle.

    It has a column for each start position and a row for each end, with the last end on top.
    """
    cells: dict[tuple[int, int], dict[str, None]] = {}
    for step in steps:
        if step.is_complete:
            cells.setdefault((step.start, step.end), {})[step.category] = None
    widths = [
        max(
            line(text).cell_len
            for text in (
                token,
                *(name for (at, _), names in cells.items() if at == start for name in names),
            )
        )
        + 2
        for start, token in enumerate(tokens)
    ]
    margin = len(str(len(tokens))) + 1
    if not tokens or (width and margin + sum(widths) + len(widths) + 1 > width):
        return [line(("The triangle is too wide for this terminal.", FAINT))] * bool(tokens)
    rows = [line(" " * margin, ("┌" + "┬".join("─" * w for w in widths) + "┐", FAINT))]
    for end in range(len(tokens), 0, -1):
        columns = [list(cells.get((start, end), ())) for start in range(end)]
        for depth in range(max(1, *map(len, columns))):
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
    steps: Sequence[StackStep], trees: bool, width: int | None
) -> Iterator[list[Text]]:
    header = ("", "action", "stack", "input")
    rows = [(s.number, s.action, " ".join(s.stack), " ".join(s.input)) for s in steps]
    widths = [
        min(_WIDEST_COLUMN, max(line(text).cell_len for text in column)) + 2
        for column in zip(header, *rows, strict=True)
    ]
    is_folded = bool(width and sum(widths) - 2 > width)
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
