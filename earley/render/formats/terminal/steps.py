"""The steps of a trace: the items of a chart with the CKY triangle, or the actions on a stack."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from earley.parsing.classroom.traces import Sketch
from earley.render.documents.blocks import Table, Triangle, widest
from earley.render.formats.terminal.pictures import outline
from earley.render.formats.terminal.stack_graphs import graph_lines
from earley.render.formats.terminal.text import (
    FAINT,
    NAME,
    STYLES,
    WORD,
    hanging,
    indented,
    line,
    narrower,
    padded,
)

_WIDEST_COLUMN = 48  # a longer cell pushes the rest of its row to the right
_ORIGIN_COLUMN = 12  # the room for the name of an operation, before the numbers of two premises


def step_pages(table: Table, width: int | None) -> Iterator[list[Text]]:
    """Yield the lines of each step. A heading comes with the step after it."""
    return _chart_pages(table, width) if table.kind == "chart" else _stack_pages(table, width)


def _chart_pages(table: Table, width: int | None) -> Iterator[list[Text]]:
    digits = widest(row.cells[0] for row in table.rows)
    item_width = widest(row.cells[1] for row in table.rows) + 2
    indent = " " * (digits + 6)
    for index, row in enumerate(table.rows):
        page = [Text()] if row.heading or index == 0 else []
        if row.heading:
            page += hanging(line((row.heading, NAME)), "", "    ", width)
        number, item, origin = row.cells
        item_text = line((item, STYLES[row.tone]), "  ")
        origin_text = line((origin, FAINT), "  ")
        if item_width <= _WIDEST_COLUMN:
            text = padded(item_text, item_width) + origin_text
        else:  # the origin comes first, so that it stays on the screen
            text = padded(origin_text, _ORIGIN_COLUMN + 2 * digits) + item_text
        page += hanging(text, f"  {number:>{digits}}  ", indent + "  ", width)
        for remark, tone in row.remarks:
            page += hanging(line((remark, STYLES[tone])), indent, indent + "  ", width)
        yield page


def triangle_lines(block: Triangle | None, width: int | None) -> Iterator[Text]:
    if block is None:
        return
    yield Text()
    tokens = block.tokens
    widths = [block.width(start) + 2 for start in range(len(tokens))]
    margin = len(str(len(tokens))) + 1
    if width and margin + sum(widths) + len(widths) + 1 > width:
        yield line(("The triangle is too wide for this terminal.", FAINT))
        return
    bars = ["─" * each for each in widths]
    yield line(" " * margin, (f"┌{'┬'.join(bars)}┐", FAINT))
    for end in block.ends:
        columns = [block.names(start, end) for start in range(end)]
        for depth in range(block.height(end)):
            row = line((f"{end if depth == 0 else '':<{margin}}│", FAINT))
            for names, column_width in zip(columns, widths, strict=False):
                name = names[depth] if depth < len(names) else ""
                row.append(padded(line(" ", (name, NAME)), column_width) + line(("│", FAINT)))
            yield row
        corner = "├" if end > 1 else "└"
        yield line(" " * margin, (f"{corner}{'┼'.join(bars[:end])}┘", FAINT))
    for labels, style in ((map(str, range(len(tokens))), FAINT), (tokens, WORD)):
        row = Text(" " * (margin + 2))
        for label, column_width in zip(labels, widths, strict=True):
            row.append(padded(line((label, style)), column_width + 1))
        row.rstrip()
        yield row


def _stack_pages(table: Table, width: int | None) -> Iterator[list[Text]]:
    widths = [min(_WIDEST_COLUMN, each) + 2 for each in table.column_widths()]
    indent = " " * (widths[0] + 2)
    inner_width = narrower(width, len(indent))
    has_graphs = any(row.graph or row.room for row in table.rows)
    has_long_action = widest(row.cells[1] for row in table.rows) > _WIDEST_COLUMN
    is_too_wide = width and (has_long_action or sum(widths) - 2 > width)

    def row_lines(cells: Sequence[str], style: str) -> Iterator[Text]:
        number, action, stack, rest = cells
        text = padded(line((number, style), "  "), widths[0])
        text += padded(line((action, style), "  "), widths[1])
        if has_graphs:  # a picture of the stack takes the place of its column
            yield from hanging(text + line((rest, style)), "", indent, width)
        elif is_too_wide:  # the stack and the input get a line of their own
            yield from hanging(text, "", indent, width)
            below = line((f"{stack or 'ε'}  ·  {rest or 'ε'}", FAINT))
            yield from hanging(below, indent, indent, width)
        else:
            text += padded(line((stack, style), "  "), widths[2])
            yield from hanging(text + line((rest, style)), "", indent, width)

    page = [Text(), *row_lines(table.header, NAME)]
    for row in table.rows:
        page += row_lines(row.cells, STYLES[row.tone])
        page += [Text()] * row.room
        if row.graph:
            page += indented(graph_lines(row.graph, inner_width), indent)
        if table.shows_sketches:
            for sketch in row.sketches:
                page += indented(outline(sketch, _sketched, inner_width), indent)
        for remark, tone in row.remarks:
            page += hanging(line((remark, STYLES[tone])), " " * widths[0], indent, width)
        yield page
        page = []


def _sketched(sketch: Sketch) -> tuple[Text, Sequence[Sketch]]:
    label = line((sketch.label, WORD if sketch.is_word else NAME))
    if sketch.children and all(child.is_word for child in sketch.children):
        return label + line("  ", (" ".join(child.label for child in sketch.children), WORD)), ()
    return label, sketch.children
