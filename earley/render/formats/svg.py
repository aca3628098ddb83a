"""SVG: one picture, which follows the viewer's light or dark theme."""

from collections.abc import Iterable, Iterator

from rich.cells import chop_cells

from earley.render.documents.blocks import Block, Figure, Pictures, Prose, Table, Words, flattened
from earley.render.formats import arcs
from earley.render.formats.boxes import CELL, LINE, Rectangle, above, beside, label, widened
from earley.render.text.lines import paragraph
from fstruct.display.matrix import Matrix

_COLUMNS = 100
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
.earley .stroke.bad { stroke-width: 2.5; }
"""


def matrix(value: Matrix) -> str:
    return tree(Figure(value))


def tree(figure: Figure) -> str:
    return document([Pictures([("", figure)])])


def document(blocks: Iterable[Block]) -> str:
    whole = above([box for block in flattened(blocks) for box in _boxes(block)], gap=8)
    page = Rectangle(
        whole.width + 2 * _MARGIN, whole.height + 2 * _MARGIN, whole.at(_MARGIN, _MARGIN)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="earley" {page.size_attributes()}>\n'
        f"<style>{_STYLE}{arcs.STYLE}</style>\n"
        f'<rect width="100%" height="100%" fill="#fff" style="fill: var(--paper, #fff)"/>\n'
        f"{page.content}\n</svg>\n"
    )


def _boxes(block: Prose | Words | Pictures | Table) -> Iterator[Rectangle]:
    match block:
        case Prose(text, tone):
            lines = (row.plain for row in paragraph(text, width=_COLUMNS))
            yield above(
                [label(piece, tone) for row in lines for piece in chop_cells(row, _COLUMNS)]
            )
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
            yield _table(block)


def _word(token: str, is_marked: bool) -> Rectangle:
    word = label(token, "bad" if is_marked else "")
    rule = _stroke(f"M0 {LINE}h{word.width:.1f}", True) if is_marked else ""
    return word._replace(content=word.content + rule, height=LINE + 2)


def _table(table: Table) -> Rectangle:
    grid = [[label(cell, "name") for cell in table.header]]
    for row in table.rows:
        grid.append([label(cell, row.tone_at(at)) for at, cell in enumerate(row.cells)])
    widths = [max(cell.width for cell in column) for column in zip(*grid, strict=True)]
    header, *lines = (beside(list(map(widened, cells, widths)), 2 * CELL) for cells in grid)
    boxes = [header]
    for row, cells in zip(table.rows, lines, strict=True):
        boxes += [label(""), label(row.heading, "name")] if row.heading else []
        boxes.append(cells)
        boxes += [
            beside([Rectangle(widths[0], 0, ""), label(text, "faint")], 4 * CELL)
            for text in row.remarks
        ]
    return above(boxes)


def _node(figure: Figure, children: list[Rectangle]) -> Rectangle:
    """Draw the node `figure` centred above `children`, its daughters, which are already drawn."""
    own = label(figure.label.text, "word") if figure.is_word else _value(figure.label, "name")
    own = above([own, *[label(figure.mark, "bad")] * bool(figure.mark)], centred=True)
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
