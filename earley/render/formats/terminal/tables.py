"""Tables, each kind in its own way. The steps of a trace are tables too, with their stacks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rich.cells import cell_len
from rich.text import Text

from earley.parsing.classroom.traces import Sketch, StackGraph
from earley.render.documents.blocks import Table, Tone, Triangle, widest
from earley.render.formats.drawing.stack_graphs import Point, StackLayout, stack_layout, too_large
from earley.render.formats.terminal.pictures import outline
from earley.render.formats.terminal.text import hanging, indented, line, narrower, padded, paragraph

_WIDEST_COLUMN = 44  # a longer cell pushes the rest of its row to the right
_WIDEST_STEP = 48  # the same for the steps of a trace
_ORIGIN_COLUMN = 12  # the room for the name of an operation, before the numbers of two premises
_MAX_OPTIONS = 5  # the ways to build one phrase that are listed
_DIFF_MARGIN = 5  # as wide as the margin of an excerpt in an error message
_LEFT = 1
_RIGHT = 2
_UP = 4
_DOWN = 8
_SIGNS = " ───│┘└┴│┐┌┬│┤├│"
"""The sign for each sum of directions. All four are two edges that cross, but do not meet."""
_TONES: dict[str, Tone] = {"top": "title", "dead": "bad", "word": "word", "phrase": "code"}


def table_lines(table: Table, width: int | None) -> Iterator[Text]:
    match table.kind:
        case "chart" | "stack":
            for page in step_pages(table, width):
                yield from page
            yield from triangle_lines(table.triangle, width)
        case "grid":
            yield from _grid(table, width)
        case "numbers":
            yield from _numbers(table)
        case "options":
            yield from _options(table, width)
        case "diff":
            yield from _diff(table)
        case "list" | "states":
            yield from _list(table, width)


def _cells(table: Table) -> Iterator[list[Text]]:
    if any(table.header):
        yield [line((cell, "code")) for cell in table.header]
    for row in table.rows:
        yield [line((cell, row.tone_at(at))) for at, cell in enumerate(row.cells)]


def _list(table: Table, width: int | None) -> Iterator[Text]:
    widths = [min(_WIDEST_COLUMN, each) for each in table.column_widths()]
    for cells in _cells(table):
        row = Text("  ").join(map(padded, cells, widths))
        yield from hanging(row, "  ", " " * (widths[0] + 6), width)


def _grid(table: Table, width: int | None) -> Iterator[Text]:
    for number, part in enumerate(table.parts(width)):
        if number > 0:
            yield Text()
        widths = part.column_widths()
        for index, cells in enumerate(_cells(part)):
            row = line((" │ ", "faint")).join(map(padded, cells, widths))
            yield from hanging(row, "  ", "", None)
            if index == 0:
                yield line("  ", ("─┼─".join("─" * each for each in widths), "faint"))


def _numbers(table: Table) -> Iterator[Text]:
    """Yield the names on the left, and the numbers aligned on the right."""
    name_width, *widths = table.column_widths()
    for index, (name, *numbers) in enumerate([table.header, *(row.cells for row in table.rows)]):
        cells = [padded(line(name), name_width).plain, *map(str.rjust, numbers, widths)]
        yield line(("  ".join(cells), "code" if index == 0 else "plain"))


def _options(table: Table, width: int | None) -> Iterator[Text]:
    for row in table.rows[:_MAX_OPTIONS]:
        option, rule, place = row.cells
        yield from hanging(line(option), "  ", "      ", width)
        yield from hanging(line(f"by {rule}  ", (f"({place})", "faint")), "    ", "      ", width)


def _diff(table: Table) -> Iterator[Text]:
    """Yield lines that are not wrapped, so that they can be copied."""
    margin = max(_DIFF_MARGIN, widest(row.cells[0] for row in table.rows) + 2)
    for row in table.rows:
        place, sign, text = row.cells
        yield line((f"{place:>{margin}} | ", "faint"), (f"{sign} {text}".rstrip(), row.tone))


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
            page += hanging(line((row.heading, "code")), "", "    ", width)
        number, item, origin = row.cells
        item_text = line((item, row.tone), "  ")
        origin_text = line((origin, "faint"), "  ")
        if item_width <= _WIDEST_STEP:
            text = padded(item_text, item_width) + origin_text
        else:  # the origin comes first, so that it stays on the screen
            text = padded(origin_text, _ORIGIN_COLUMN + 2 * digits) + item_text
        page += hanging(text, f"  {number:>{digits}}  ", indent + "  ", width)
        for remark in row.remarks:
            page += hanging(line(remark), indent, indent + "  ", width)
        yield page


def triangle_lines(block: Triangle | None, width: int | None) -> Iterator[Text]:
    if block is None:
        return
    yield Text()
    tokens = block.tokens
    widths = [block.width(start) + 2 for start in range(len(tokens))]
    margin = len(str(len(tokens))) + 1
    if width and margin + sum(widths) + len(widths) + 1 > width:
        yield line(("The triangle is too wide for this terminal.", "faint"))
        return
    bars = ["─" * each for each in widths]
    yield line(" " * margin, (f"┌{'┬'.join(bars)}┐", "faint"))
    for end in block.ends:
        columns = [block.names(start, end) for start in range(end)]
        for depth in range(block.height(end)):
            row = line((f"{end if depth == 0 else '':<{margin}}│", "faint"))
            for names, column_width in zip(columns, widths, strict=False):
                name = names[depth] if depth < len(names) else ""
                row.append(padded(line(" ", (name, "code")), column_width) + line(("│", "faint")))
            yield row
        corner = "├" if end > 1 else "└"
        yield line(" " * margin, (f"{corner}{'┼'.join(bars[:end])}┘", "faint"))
    numbers = [line((str(start), "faint")) for start in range(len(tokens))]
    for labels in (numbers, [line((token, "word")) for token in tokens]):
        row = Text(" " * (margin + 2)) + Text(" ").join(map(padded, labels, widths))
        row.rstrip()
        yield row


def _stack_pages(table: Table, width: int | None) -> Iterator[list[Text]]:
    widths = [min(_WIDEST_STEP, each) + 2 for each in table.column_widths()]
    indent = " " * (widths[0] + 2)
    inner_width = narrower(width, len(indent))
    has_graphs = any(row.graph or row.room for row in table.rows)
    has_long_action = widest(row.cells[1] for row in table.rows) > _WIDEST_STEP
    is_too_wide = width and (has_long_action or sum(widths) - 2 > width)

    def row_lines(cells: Sequence[str], tone: Tone) -> Iterator[Text]:
        number, action, stack, rest = cells
        text = padded(line((number, tone), "  "), widths[0])
        text += padded(line((action, tone), "  "), widths[1])
        if has_graphs:  # a picture of the stack takes the place of its column
            yield from hanging(text + line((rest, tone)), "", indent, width)
        elif is_too_wide:  # the stack and the input get a line of their own
            yield from hanging(text, "", indent, width)
            below = line((f"{stack or 'ε'}  ·  {rest or 'ε'}", "faint"))
            yield from hanging(below, indent, indent, width)
        else:
            text += padded(line((stack, tone), "  "), widths[2])
            yield from hanging(text + line((rest, tone)), "", indent, width)

    page = [Text(), *row_lines(table.header, "code")]
    for row in table.rows:
        page += row_lines(row.cells, row.tone)
        page += [Text()] * row.room
        if row.graph:
            page += indented(_graph_lines(row.graph, inner_width), indent)
        if table.shows_sketches:
            for sketch in row.sketches:
                page += indented(outline(sketch, _sketched, inner_width), indent)
        for remark in row.remarks:
            page += hanging(line(remark), " " * widths[0], indent, width)
        yield page
        page = []


def _sketched(sketch: Sketch) -> tuple[Text, Sequence[Sketch]]:
    label = line((sketch.label, "word" if sketch.is_word else "code"))
    if sketch.children and all(child.is_word for child in sketch.children):
        return label + line("  ", (" ".join(child.label for child in sketch.children), "word")), ()
    return label, sketch.children


def _graph_lines(graph: StackGraph, width: int | None) -> Iterator[Text]:
    """Yield the picture of `graph`. One that is too wide goes on below, after "…"."""
    if refusal := too_large(graph):
        yield from paragraph((refusal, "faint"), width=width)
        return
    layout = stack_layout(graph)
    cells = _graph_cells(layout)
    cuts = [0]
    for start, end in pairwise(layout.columns):
        if width and end - cuts[-1] > width - 4 and start > cuts[-1]:
            cuts.append(start)
    for start, end in pairwise([*cuts, layout.columns[-1]]):
        if start > 0 and layout.height > 1:
            yield Text()
        margin = "  " if start > 0 else ""
        for y in range(layout.height):
            row = line(*(cells.get((x, y), " ") for x in range(start, end)))
            row.rstrip()
            if row.plain:
                before = "… " if (start - 2, y) in cells else margin
                after = " …" if (end - 2, y) in cells and end < layout.columns[-1] else ""
                yield line((before, "faint")) + row + line((after, "faint"))


def _graph_cells(layout: StackLayout) -> dict[Point, tuple[str, Tone]]:
    """Return the text and the tone of each cell that is not blank."""
    directions: defaultdict[Point, int] = defaultdict(int)
    new: set[Point] = set()
    for points, is_new in layout.lines:
        directions[points[0]] |= _LEFT
        directions[points[-1]] |= _RIGHT
        for one, other in pairwise(points):
            (left, top), (right, bottom) = sorted([one, other])
            run = [(x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)]
            onwards, back = (_RIGHT, _LEFT) if top == bottom else (_DOWN, _UP)
            for cell, next_cell in pairwise(run):
                directions[cell] |= onwards
                directions[next_cell] |= back
            if is_new:
                new.update(run)
    cells: dict[Point, tuple[str, Tone]] = {}
    for at, total in directions.items():
        cells[at] = _SIGNS[total], "warning" if at in new else "faint"
    for x, y, text, kind in layout.captions:
        cells.update({(x + offset, y): ("", "plain") for offset in range(cell_len(text))})
        cells[x, y] = text, _TONES.get(kind, "plain")
    return cells
