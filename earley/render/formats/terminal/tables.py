"""Tables, each kind in its own way."""

from collections.abc import Iterator

from rich.text import Text

from earley.render.documents.blocks import Table, widest
from earley.render.formats.terminal.steps import step_pages, triangle_lines
from earley.render.formats.terminal.text import FAINT, NAME, STYLES, hanging, line, padded

_WIDEST_COLUMN = 44  # a longer cell pushes the rest of its row to the right
_MAX_OPTIONS = 5  # the ways to build one phrase that are listed
_DIFF_MARGIN = 5  # as wide as the margin of an excerpt in an error message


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
        yield [line((cell, NAME)) for cell in table.header]
    for row in table.rows:
        yield [line((cell, STYLES[row.tone_at(at)])) for at, cell in enumerate(row.cells)]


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
            row = line((" │ ", FAINT)).join(map(padded, cells, widths))
            yield from hanging(row, "  ", "", None)
            if index == 0:
                yield line("  ", ("─┼─".join("─" * each for each in widths), FAINT))


def _numbers(table: Table) -> Iterator[Text]:
    """Yield the names on the left, and the numbers aligned on the right."""
    name_width, *widths = table.column_widths()
    for index, (name, *numbers) in enumerate([table.header, *(row.cells for row in table.rows)]):
        cells = [padded(line(name), name_width).plain, *map(str.rjust, numbers, widths)]
        yield line(("  ".join(cells), NAME if index == 0 else ""))


def _options(table: Table, width: int | None) -> Iterator[Text]:
    for row in table.rows[:_MAX_OPTIONS]:
        option, rule, place = row.cells
        yield from hanging(line(option), "  ", "      ", width)
        yield from hanging(line(f"by {rule}  ", (f"({place})", FAINT)), "    ", "      ", width)


def _diff(table: Table) -> Iterator[Text]:
    """Yield lines that are not wrapped, so that they can be copied."""
    margin = max(_DIFF_MARGIN, widest(row.cells[0] for row in table.rows) + 2)
    for row in table.rows:
        place, sign, text = row.cells
        yield line((f"{place:>{margin}} | ", FAINT), (f"{sign} {text}".rstrip(), STYLES[row.tone]))
