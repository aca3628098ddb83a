"""A chart as arcs over the sentence: one for each span, with the phrases that were found there."""

from collections.abc import Iterator

from earley.render.documents.blocks import Arc, Table
from earley.render.formats.boxes import CELL, LINE, Rectangle, label, width_of
from fstruct.display import html

_LANE = 22
_NARROWEST = 13 * CELL
_MARGIN = 7 * CELL
_LOOP = 9

STYLE = """
.earley svg text, svg.earley text { font: 12px "DejaVu Sans Mono", Menlo, Consolas, monospace;
  fill: currentColor; white-space: pre; }
.earley .arc path { fill: none; stroke: currentColor; opacity: .45; }
.earley .arc.open path { stroke-dasharray: 3 3; }
.earley .arc text { text-anchor: middle; paint-order: stroke;
  stroke: var(--paper, Canvas); stroke-width: 5px; }
"""


def arcs(table: Table) -> Rectangle:
    """Draw the chart of `table` as SVG.

    For the HTML page, each arc lists its table rows in `data-rows`. Each arc and each name has its
    first row in `data-from`.
    """
    tokens = table.tokens or ()
    xs = [_MARGIN]
    for token in tokens:
        xs.append(xs[-1] + max(_NARROWEST, width_of(token) + 2 * CELL))
    base = _LANE * (max((arc.end - arc.start for arc in table.arcs), default=0) + 1.5)
    parts = [
        _arc(arc, xs[arc.start], xs[arc.end], base)
        for arc in sorted(table.arcs, key=lambda a: a.start - a.end)
    ]
    for position, x in enumerate(xs):
        number = label(str(position), "faint")
        parts.append(f'<circle cx="{x:.1f}" cy="{base}" r="2.5" fill="currentColor"/>')
        parts.append(number.at(x - number.anchor, base + 2 * _LOOP))
    for token, left, right in zip(tokens, xs, xs[1:], strict=False):
        word = label(token, "word")
        parts.append(word.at((left + right) / 2 - word.anchor, base))
    return Rectangle(xs[-1] + _MARGIN, base + 2 * _LOOP + 2 * LINE + 4, "".join(parts))


def _arc(arc: Arc, left: float, right: float, base: float) -> str:
    height = _LANE * (arc.end - arc.start)
    if height:
        path = f"M{left:.1f} {base}A{(right - left) / 2:.1f} {height} 0 0 1 {right:.1f} {base}"
    else:  # a loop, which hangs below the line
        half = f"a{_LOOP} {_LOOP} 0 0 0 0 "
        path = f"M{left:.1f} {base}{half}{2 * _LOOP}{half}{-2 * _LOOP}"
    y = base - height + 4 if height else base + 2 * _LOOP + 2 * LINE - 4
    names = "".join(_names(arc))
    rows = " ".join(str(row) for row, _ in arc.items)
    return (
        f'<g class="arc{"" if names else " open"}" data-from="{arc.items[0][0]}" '
        f'data-rows="{rows}"><path d="{path}"/>'
        f'<text x="{(left + right) / 2:.1f}" y="{y}">{names}</text></g>'
    )


def _names(arc: Arc) -> Iterator[str]:
    """Yield SVG for the names of the phrases on `arc`, as many as there is room for."""
    first_row: dict[str, int] = {}
    for row, name in arc.items:
        if name:
            first_row.setdefault(name, row)
    room, gap = _NARROWEST - 2 * CELL, ""
    for name, row in first_row.items():
        room -= width_of(gap + name)
        fits = room >= 0 or (not gap and width_of(name) <= _NARROWEST)
        yield f'<tspan data-from="{row}">{gap}{html.text(name) if fits else "…"}</tspan>'
        if not fits:
            return
        gap = ","
