"""SVG: one picture, which follows the viewer's light or dark theme."""

from collections.abc import Iterable, Iterator
from itertools import accumulate

from rich.cells import chop_cells

from earley.render.documents.blocks import Block, Figure, Pictures, Prose, Table, Words, flattened
from earley.render.formats import arcs, stack_graphs, triangles
from earley.render.formats.boxes import (
    CELL,
    LINE,
    Rectangle,
    above,
    beside,
    label,
    widened,
    width_of,
)
from earley.render.text.lines import paragraph
from fstruct.display.matrix import Matrix

_COLUMNS, _GRID_COLUMNS = 100, 140
_MARGIN, _LEVEL, _SISTERS = 14, 24, 16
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
    return document([Pictures([("", figure)])])


def document(blocks: Iterable[Block]) -> str:
    whole = above([box for block in flattened(blocks) for box in _boxes(block)], gap=14)
    page = Rectangle(
        whole.width + 2 * _MARGIN, whole.height + 2 * _MARGIN, whole.at(_MARGIN, _MARGIN)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="earley" {page.size_attributes()}>\n'
        f"<style>{_STYLE}{arcs.STYLE}{triangles.STYLE}{stack_graphs.STYLE}</style>\n"
        f'<rect width="100%" height="100%" fill="#fff" style="fill: var(--paper, #fff)"/>\n'
        f"{page.content}\n</svg>\n"
    )


def _boxes(block: Prose | Words | Pictures | Table) -> Iterator[Rectangle]:
    match block:
        case Prose(text, tone):
            yield _wrapped(text, tone)
        case Words(tokens, marked):
            yield beside([_word(token, at in marked) for at, token in enumerate(tokens)], CELL)
        case Pictures(figures):
            drawn = [
                [*[label(caption, "faint")] * bool(caption), figure.fold(_node)]
                for caption, figure in figures
            ]
            yield beside([above(parts, gap=4) for parts in drawn], gap=40)
        case Table():
            yield from [arcs.arcs(block)] if block.arcs else ()
            yield from map(_table, block.parts(_GRID_COLUMNS))
            yield from [triangles.triangle(block.triangle)] if block.triangle else ()


def _wrapped(text: str, style: str) -> Rectangle:
    if width_of(text) <= _COLUMNS * CELL:
        return label(text, style)
    lines = (row.plain for row in paragraph(text, width=_COLUMNS))
    return above([label(piece, style) for row in lines for piece in chop_cells(row, _COLUMNS)])


def _word(token: str, is_marked: bool) -> Rectangle:
    word = label(token, "bad" if is_marked else "")
    rule = _stroke(f"M0 {LINE}h{word.width:.1f}", True) if is_marked else ""
    return word._replace(content=word.content + rule, height=LINE + 2)


def _table(table: Table) -> Rectangle:
    grid = [[label(cell, "name") for cell in table.header]]
    for row in table.rows:
        grid.append([_wrapped(cell, row.tone_at(at)) for at, cell in enumerate(row.cells)])
    widths = [max(cell.width for cell in column) for column in zip(*grid, strict=True)]
    header, *lines = (beside(list(map(widened, cells, widths)), 2 * CELL) for cells in grid)
    if table.kind == "grid":
        return _ruled([header, *lines], widths)
    boxes = [header] * any(table.header)
    for row, cells in zip(table.rows, lines, strict=True):
        boxes += [label(""), label(row.heading, "name")] if row.heading else []
        if table.kind == "states" and row.cells[0]:
            boxes.append(Rectangle(cells.width, 6, _ruling(f"M0 3h{cells.width:.1f}")))
        below = [_wrapped(text, "faint") for text in row.remarks]
        if table.shows_figures and row.figures:
            trees = beside([figure.fold(_node) for figure in row.figures], 2 * _SISTERS)
            below[:0] = [Rectangle(trees.width, trees.height + LINE, trees.at(0, 4))]
        below[:0] = [stack_graphs.svg(row.graph)] if row.graph else []
        boxes += [cells, *(beside([Rectangle(widths[0], 0, ""), box], 4 * CELL) for box in below)]
    return above(boxes)


def _ruled(rows: list[Rectangle], widths: list[float]) -> Rectangle:
    """Draw `rows` with lines around their cells, which have these `widths`."""
    xs = list(accumulate((width + 2 * CELL for width in widths), initial=0.0))
    ys = list(accumulate((row.height + 6 for row in rows), initial=0.0))
    path = "".join(f"M{x:.1f} 0V{ys[-1]}" for x in xs) + "".join(f"M0 {y}H{xs[-1]:.1f}" for y in ys)
    content = "".join(row.at(CELL, y + 3) for row, y in zip(rows, ys, strict=False))
    return Rectangle(xs[-1], ys[-1], _ruling(path) + content)


def _ruling(path: str) -> str:
    return f'<path class="ruling" d="{path}"/>'


def _node(figure: Figure, children: list[Rectangle]) -> Rectangle:
    """Draw the node `figure` centred above `children`, its daughters, which are already drawn."""
    own = label(figure.label.text, "word") if figure.is_word else _value(figure.label, "name")
    mark = [label(figure.mark, "bad")] * bool(figure.mark)
    own = above([own, *map(label, figure.lines), *mark], centred=True)
    if not children:
        return own
    row = beside(children, _SISTERS)
    anchors, x = [], 0.0
    for child in children:
        anchors.append(x + child.anchor)
        x += child.width + _SISTERS
    middle = (anchors[0] + anchors[-1]) / 2
    shift = max(0, own.anchor - middle)
    top, bottom = own.height + 2, own.height + _LEVEL + row.width / 60 * (len(children) > 1)
    edges = "".join(
        _stroke(f"M{shift + middle:.1f} {top}L{shift + x:.1f} {bottom - 2:.1f}", child.is_on_path)
        for child, x in zip(figure.children, anchors, strict=True)
    )
    content = own.at(shift + middle - own.anchor, 0) + edges + row.at(shift, bottom)
    return Rectangle(
        shift + max(row.width, middle + own.anchor), bottom + row.height, content, shift + middle
    )


def _value(value: Matrix, style: str = "") -> Rectangle:
    parts = [_tag(value.tag)] if value.tag else []
    if value.rows:
        parts.append(_bracketed(value))
    elif value.text:
        parts.append(label(value.text, style))
    return beside(parts, 3, centred=True)


def _tag(number: int) -> Rectangle:
    digits = label(str(number))
    frame = f'<rect class="stroke" x=".5" y="2.5" width="{digits.width + 4:.1f}" height="13"/>'
    return Rectangle(digits.width + 5, LINE, frame + digits.at(2.5, 0))


def _bracketed(value: Matrix) -> Rectangle:
    names = [label(row.label, "bad" if row.is_marked else "faint") for row in value.rows]
    column = max(name.width for name in names)
    rows = [
        beside(
            [widened(name, column), _value(row.value, "bad" * row.is_marked)], CELL, centred=True
        )
        for name, row in zip(names, value.rows, strict=True)
    ]
    inner = above([*[label(value.text, "name")] * bool(value.text), *rows])
    width, height = inner.width + 10, inner.height + 4
    left = _stroke(f"M4 1.5H.5V{height - 1.5}H4")
    right = _stroke(f"M{width - 4:.1f} 1.5h3.5V{height - 1.5}h-3.5")
    return Rectangle(width, height, left + right + inner.at(5, 2), width / 2)


def _stroke(path: str, is_marked: bool = False) -> str:
    return f'<path class="stroke{" bad" * is_marked}" d="{path}"/>'
