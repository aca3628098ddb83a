"""SVG: one picture, which follows the viewer's light or dark theme."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from rich.cells import chop_cells

from earley.render.documents.blocks import Block, Prose, Table, Words
from earley.render.formats.drawing import charts, stack_graphs
from earley.render.formats.drawing.boxes import CELL, LINE, Rectangle, label, width_of
from earley.render.formats.figures import Figure, Figures, SimpleBlock, figure_of, flattened, folded
from earley.render.formats.terminal.text import paragraph
from fstruct.display.matrix import Matrix

_COLUMNS = 100  # characters; longer text is wrapped
_GRID_COLUMNS = 140  # characters; a wider grid is cut into parts
_MARGIN = 14  # pixels around the picture, and between its blocks
_LEVEL = 24  # pixels between a node and its daughters
_SISTERS = 16  # pixels between two daughters
_SLOPE = 60  # daughters move down one pixel for so many of their width, so that edges stay apart
_STYLE = """
svg.earley { color: #1f2328; --paper: #fff; --accent: #0550ae; --good: #116329; --bad: #cf222e; }
@media (prefers-color-scheme: dark) {
  svg.earley { color: #e6edf3; --paper: #0d1117;
    --accent: #79c0ff; --good: #7ee787; --bad: #ff7b72; }
}
.earley .name, .earley .code { color: var(--accent); }
.earley .good, .earley .word { color: var(--good); }
.earley .bad { color: var(--bad); }
.earley .faint { opacity: .65; }
svg.earley text.name, svg.earley text.title, svg.earley text.word { font-weight: bold; }
.earley .stroke { fill: none; stroke: currentColor; }
.earley .ruling { fill: none; stroke: #888; stroke-opacity: .6; }
.earley .stroke.bad { stroke-width: 2.5; }
"""


def matrix(value: Matrix) -> str:
    return tree(Figure(value))


def tree(figure: Figure) -> str:
    return _file([_tree(figure)])


def document(blocks: Iterable[Block]) -> str:
    return _file([box for block in flattened(blocks) for box in _boxes(block)])


def _file(boxes: list[Rectangle]) -> str:
    whole = _above(boxes, gap=_MARGIN)
    content = whole.at(_MARGIN, _MARGIN)
    page = Rectangle(whole.width + 2 * _MARGIN, whole.height + 2 * _MARGIN, content)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="earley" {page.size_attributes()}>\n'
        f"<style>{_STYLE}{charts.STYLE}{stack_graphs.STYLE}</style>\n"
        f'<rect width="100%" height="100%" fill="#fff" style="fill: var(--paper, #fff)"/>\n'
        f"{page.content}\n</svg>\n"
    )


def _boxes(block: SimpleBlock) -> Iterator[Rectangle]:
    match block:
        case Prose(text, tone):
            yield _wrapped(text, tone)
        case Words(tokens, marked):
            yield _beside([_word(token, at in marked) for at, token in enumerate(tokens)], CELL)
        case Figures(figures):
            yield _beside([_captioned(caption, figure) for caption, figure in figures], gap=40)
        case Table():
            if block.arcs:
                yield charts.arcs(block)
            yield from map(_table, block.parts(_GRID_COLUMNS))
            if block.triangle:
                yield charts.triangle(block.triangle)


def _captioned(caption: str, figure: Figure) -> Rectangle:
    return _above([label(caption, "faint"), _tree(figure)], gap=4) if caption else _tree(figure)


def _wrapped(text: str, style: str) -> Rectangle:
    if width_of(text) <= _COLUMNS * CELL:
        return label(text, style)
    lines = (row.plain for row in paragraph(text, width=_COLUMNS))
    return _above([label(piece, style) for row in lines for piece in chop_cells(row, _COLUMNS)])


def _word(token: str, is_marked: bool) -> Rectangle:
    word = label(token, "bad" if is_marked else "")
    rule = _stroke(f"M0 {LINE}h{word.width:.1f}", True) if is_marked else ""
    return word._replace(content=word.content + rule, height=LINE + 2)


def _table(table: Table) -> Rectangle:
    grid = [[label(cell, "name") for cell in table.header]]
    for row in table.rows:
        grid.append([_wrapped(cell, row.tone_at(at)) for at, cell in enumerate(row.cells)])
    widths = [max(cell.width for cell in column) for column in zip(*grid, strict=True)]
    header, *lines = (_beside(list(map(_widened, cells, widths)), 2 * CELL) for cells in grid)
    if table.kind == "grid":
        return _ruled([header, *lines], widths)
    boxes = [header] if any(table.header) else []
    for row, cells in zip(table.rows, lines, strict=True):
        if row.heading:
            boxes += [label(""), label(row.heading, "name")]
        if table.kind == "states" and row.cells[0]:
            boxes.append(Rectangle(cells.width, 6, _ruling(f"M0 3h{cells.width:.1f}")))
        below = [stack_graphs.svg(row.graph)] if row.graph else []
        if table.shows_sketches and row.sketches:
            trees = _beside([_tree(figure_of(sketch)) for sketch in row.sketches], 2 * _SISTERS)
            below.append(Rectangle(trees.width, trees.height + LINE, trees.at(0, 4)))
        below += [_wrapped(remark.text, "faint") for remark in row.remarks]
        boxes += [cells, *(_beside([Rectangle(widths[0], 0, ""), box], 4 * CELL) for box in below)]
    return _above(boxes)


def _ruled(rows: list[Rectangle], widths: list[float]) -> Rectangle:
    """Draw `rows` with lines around their cells, which have these `widths`."""
    xs = list(accumulate((width + 2 * CELL for width in widths), initial=0.0))
    ys = list(accumulate((row.height + 6 for row in rows), initial=0.0))
    path = "".join(f"M{x:.1f} 0V{ys[-1]}" for x in xs) + "".join(f"M0 {y}H{xs[-1]:.1f}" for y in ys)
    content = "".join(row.at(CELL, y + 3) for row, y in zip(rows, ys, strict=False))
    return Rectangle(xs[-1], ys[-1], _ruling(path) + content)


def _ruling(path: str) -> str:
    return f'<path class="ruling" d="{path}"/>'


class _Subtree(NamedTuple):
    """A subtree that is laid out. Its `box` has its whole size, but only its root and edges."""

    box: Rectangle
    daughters: "list[tuple[_Subtree, float, float]]"  # each with its x and y inside the box


def _tree(figure: Figure) -> Rectangle:
    """Lay out `figure` from the bottom up, and then place its nodes from the top down.

    The elements do not nest as the nodes do: readers of XML refuse a few hundred levels.
    """
    root = folded(figure, _subtree)
    parts = []
    stack = [(root, 0.0, 0.0)]
    while stack:
        subtree, x, y = stack.pop()
        parts.append(subtree.box.at(x, y))
        stack += [(each, x + dx, y + dy) for each, dx, dy in reversed(subtree.daughters)]
    return root.box._replace(content="".join(parts))


def _subtree(figure: Figure, daughters: list[_Subtree]) -> _Subtree:
    """Draw the node `figure` centred above its `daughters`."""
    head = label(figure.label.text, "word") if figure.is_word else _value(figure.label, "name")
    below = list(map(label, figure.lines))
    if figure.mark:
        below.append(label(figure.mark, "bad"))
    own = _above([head, *below], centred=True)
    if not daughters:
        return _Subtree(own, [])
    boxes = [daughter.box for daughter in daughters]
    *lefts, end = accumulate((box.width + _SISTERS for box in boxes), initial=0.0)
    row_width = end - _SISTERS
    middle = (boxes[0].anchor + lefts[-1] + boxes[-1].anchor) / 2
    shift = max(0, own.anchor - middle)  # a wide node pushes its daughters to the right
    anchor = shift + middle
    y = own.height + _LEVEL + (row_width / _SLOPE if len(daughters) > 1 else 0)
    parts = [own.at(anchor - own.anchor, 0)]
    for child, box, left in zip(figure.children, boxes, lefts, strict=True):
        edge = f"M{anchor:.1f} {own.height + 2}L{shift + left + box.anchor:.1f} {y - 2:.1f}"
        parts.append(_stroke(edge, child.is_on_path))
    width = shift + max(row_width, middle + own.anchor)
    height = y + max(box.height for box in boxes)
    placed = [(daughter, shift + left, y) for daughter, left in zip(daughters, lefts, strict=True)]
    return _Subtree(Rectangle(width, height, "".join(parts), anchor), placed)


def _value(value: Matrix, style: str = "") -> Rectangle:
    parts = [_tag(value.tag)] if value.tag else []
    if value.rows:
        parts.append(_bracketed(value))
    elif value.text:
        parts.append(label(value.text, style))
    return _beside(parts, 3, centred=True)


def _tag(number: int) -> Rectangle:
    digits = label(str(number))
    frame = f'<rect class="stroke" x=".5" y="2.5" width="{digits.width + 4:.1f}" height="13"/>'
    return Rectangle(digits.width + 5, LINE, frame + digits.at(2.5, 0))


def _bracketed(value: Matrix) -> Rectangle:
    names = [label(row.label, "bad" if row.is_marked else "faint") for row in value.rows]
    column = max(name.width for name in names)
    rows = [label(value.text, "name")] if value.text else []
    for name, row in zip(names, value.rows, strict=True):
        content = _value(row.value, "bad" if row.is_marked else "")
        rows.append(_beside([_widened(name, column), content], CELL, centred=True))
    inner = _above(rows)
    width, height = inner.width + 10, inner.height + 4
    left = _stroke(f"M4 1.5H.5V{height - 1.5}H4")
    right = _stroke(f"M{width - 4:.1f} 1.5h3.5V{height - 1.5}h-3.5")
    return Rectangle(width, height, left + right + inner.at(5, 2), width / 2)


def _stroke(path: str, is_marked: bool = False) -> str:
    classes = "stroke bad" if is_marked else "stroke"
    return f'<path class="{classes}" d="{path}"/>'


def _beside(boxes: Sequence[Rectangle], gap: float, centred: bool = False) -> Rectangle:
    height = max((box.height for box in boxes), default=0)
    x = 0.0
    parts = []
    for box in boxes:
        parts.append(box.at(x, (height - box.height) / 2 if centred else 0))
        x += box.width + gap
    width = max(0, x - gap)
    return Rectangle(width, height, "".join(parts), width / 2)


def _above(boxes: Sequence[Rectangle], gap: float = 0, centred: bool = False) -> Rectangle:
    width = max((box.width for box in boxes), default=0)
    y = 0.0
    parts = []
    for box in boxes:
        parts.append(box.at((width - box.width) / 2 if centred else 0, y))
        y += box.height + gap
    return Rectangle(width, max(0, y - gap), "".join(parts), width / 2)


def _widened(box: Rectangle, width: float) -> Rectangle:
    return box._replace(width=max(width, box.width))
