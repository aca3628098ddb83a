"""Prose and tables of a document, for the terminal."""

from collections.abc import Iterable, Iterator

from rich.text import Text

from earley.render.documents.blocks import Block, Prose, Table
from earley.render.text.lines import (
    BAD,
    FAINT,
    GOOD,
    NAME,
    STRONG,
    hanging,
    line,
    padded,
    paragraph,
)

_STYLES = {"title": STRONG, "good": GOOD, "bad": BAD, "faint": FAINT}
_WIDEST_COLUMN = 44


def block_lines(blocks: Iterable[Block], width: int | None) -> Iterator[Text]:
    """Yield the lines of `blocks`. A table without a header belongs to the prose before it."""
    before: Block | None = None
    for block in blocks:
        is_table = isinstance(block, Table)
        if (
            before
            and (any(block.header) if isinstance(block, Table) else isinstance(before, Table))
        ) or (isinstance(before, Prose) and before.tone == "faint" and not is_table):
            yield Text()
        if isinstance(block, Prose):
            yield from paragraph((block.text, _STYLES.get(block.tone, "")), width=width)
        elif isinstance(block, Table):
            yield from _grid(block, width) if block.kind == "grid" else _list(block, width)
        before = block


def _cells(table: Table) -> list[list[Text]]:
    rows = [
        [line((cell, _STYLES.get(row.tone_at(at), ""))) for at, cell in enumerate(row.cells)]
        for row in table.rows
    ]
    return [[line((cell, NAME)) for cell in table.header]] * any(table.header) + rows


def _list(table: Table, width: int | None) -> Iterator[Text]:
    rows = _cells(table)
    widths = [
        min(_WIDEST_COLUMN, max(cell.cell_len for cell in column))
        for column in zip(*rows, strict=True)
    ]
    for cells in rows:
        row = Text("  ").join(map(padded, cells, widths))
        yield from hanging(row, "  ", " " * (widths[0] + 6), width)


def _grid(table: Table, width: int | None) -> Iterator[Text]:
    for number, part in enumerate(table.parts(width)):
        yield from [Text()] * bool(number)
        rows, widths = _cells(part), part.column_widths()
        for cells in rows:
            row = line((" │ ", FAINT)).join(map(padded, cells, widths))
            yield from hanging(row, "  ", "", None)
            if cells is rows[0]:
                yield line("  ", ("─┼─".join("─" * each for each in widths), FAINT))
