"""The CKY triangle in SVG."""

from earley.render.documents.blocks import Triangle
from earley.render.formats.drawing.boxes import CELL, LINE, Rectangle, label, width_of

_PADDING = 4

STYLE = """
.earley .cell rect { fill: none; stroke: #888; }
"""


def triangle(block: Triangle) -> Rectangle:
    """Draw `block`. For the HTML page, each cell and name lists its table rows in `data-rows`."""
    xs = [width_of(str(len(block.tokens))) + CELL]
    for start in range(len(block.tokens)):
        xs.append(xs[-1] + (block.width(start) + 2) * CELL)
    parts = []
    top = 1.0
    for end in block.ends:
        height = block.height(end) * LINE + 2 * _PADDING
        parts.append(label(str(end), "faint").at(0, top + _PADDING))
        for start in range(end):
            cell = _cell(block, start, end, xs[start + 1] - xs[start], height)
            parts.append(cell.at(xs[start], top))
        top += height
    for start, token in enumerate(block.tokens):
        parts.append(label(str(start), "faint").at(xs[start] + CELL, top + _PADDING))
        parts.append(label(token, "word").at(xs[start] + CELL, top + _PADDING + LINE))
    return Rectangle(xs[-1] + 1, top + _PADDING + 2 * LINE, "".join(parts))


def _cell(block: Triangle, start: int, end: int, width: float, height: float) -> Rectangle:
    names = []
    all_rows: list[int] = []
    for line, (name, rows) in enumerate(block.cells.get((start, end), {}).items()):
        drawn = label(name, "name").at(CELL, _PADDING + line * LINE)
        names.append(f'<g class="found" data-rows="{" ".join(map(str, rows))}">{drawn}</g>')
        all_rows += rows
    frame = f'<rect width="{width:.1f}" height="{height}"/>'
    listed = " ".join(map(str, all_rows))
    content = f'<g class="cell" data-rows="{listed}">{frame}{"".join(names)}</g>'
    return Rectangle(width, height, content)
