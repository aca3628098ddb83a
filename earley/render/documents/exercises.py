"""Makes an exercise of a table: the same rows, with a blank in the place of each answer."""

from earley.render.documents.blocks import Row, Table, Triangle, widest

_NARROWEST_BLANK = 3
_WIDEST_BLANK = 40
_LINES_FOR_A_GRAPH = 3


def emptied(table: Table) -> Table:
    """Keep the header, the headings and the first column. All blanks of a column look alike.

    The table is built anew, and not copied. So no format can show an answer, even by mistake.
    """
    widths = list(map(widest, zip(*(row.cells[1:] for row in table.rows), strict=True)))
    if table.kind == "grid":
        widths = [max(widths, default=0)] * len(widths)
    blanks = ["_" * min(_WIDEST_BLANK, max(_NARROWEST_BLANK, width)) for width in widths]
    room = _LINES_FOR_A_GRAPH if any(row.graph for row in table.rows) else 0
    rows = [Row([row.cells[0], *blanks], heading=row.heading, room=room) for row in table.rows]
    triangle = Triangle(table.triangle.tokens, {}, is_blank=True) if table.triangle else None
    return Table(table.header, rows, table.kind, triangle=triangle)
