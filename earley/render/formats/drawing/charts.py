"""A chart in SVG: as arcs over the sentence, and as the CKY triangle.

A solid arc has the phrases of one span. A dotted arc has its items in progress, as dotted rules.
Items without a word, such as predictions, are loops below the line.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from typing import TypeAlias

from rich.cells import set_cell_size

from earley.render.documents.blocks import Arc, Row, Table, Triangle
from earley.render.formats.drawing.boxes import CELL, LINE, Rectangle, label, width_of
from fstruct.display import html

_NARROWEST = 13 * CELL  # the least room for the label of an arc
_WIDEST = 28 * CELL  # and the most
_GAP = 8  # pixels between an arc and what is next to it
_LOOP = 9  # the radius of a dotted loop; a solid one lies inside it
_RULE_LINE = 14  # the height of a line of dotted rules
_PADDING = 4  # pixels above and below the names in a cell of the triangle
_MAX_LINES = 4  # of dotted rules on one arc

_Names: TypeAlias = Sequence[tuple[str, Sequence[int]]]

STYLE = """
.earley svg text, svg.earley text { font: 12px "DejaVu Sans Mono", Menlo, Consolas, monospace;
  fill: currentColor; white-space: pre; }
.earley .arc path { fill: none; stroke: currentColor; opacity: .55; }
.earley .arc.open path { stroke-dasharray: 1.5 3.5; stroke-linecap: round; }
.earley .arc text { text-anchor: middle; paint-order: stroke; font-weight: bold;
  stroke: var(--paper, Canvas); stroke-width: 5px; }
.earley .arc.open text { font-weight: normal; font-size: 11px; }
.earley .arc .spare:not(.current) { display: none; }
.earley .cell rect { fill: none; stroke: #888; }
"""


def arcs(table: Table) -> Rectangle:
    """Draw the chart of `table` as SVG.

    For the HTML page, each arc and each name lists its table rows in `data-rows`.
    """
    tokens = table.tokens or ()
    rules = (width_of(name) for arc in table.arcs if not arc.is_complete for name in arc.items)
    room = min(_WIDEST, max([_NARROWEST, *rules]))
    xs = [room / 2 + CELL]
    for token in tokens:
        xs.append(xs[-1] + max(room, width_of(token)) + CELL)
    tops, height = _lanes(table.arcs)
    base = height + _GAP
    bottom = base + 2 * _LOOP + LINE
    phrases_y = rules_y = bottom + _RULE_LINE  # where the labels of loops begin
    if any(arc.is_complete and arc.start == arc.end for arc in table.arcs):
        rules_y += _RULE_LINE
    parts = []
    for arc in sorted(table.arcs, key=_lane, reverse=True):
        left, right = xs[arc.start], xs[arc.end]
        if arc.start < arc.end:
            rise = tops[_lane(arc)]
            path = f"M{left:.1f} {base}A{(right - left) / 2:.1f} {rise} 0 0 1 {right:.1f} {base}"
            y = base - rise + 4 - (0 if arc.is_complete else _GAP)
        else:
            radius = _LOOP - 3 if arc.is_complete else _LOOP
            half = f"a{radius} {radius} 0 0 0 0 "
            path = f"M{left:.1f} {base}{half}{2 * radius}{half}{-2 * radius}"
            y = phrases_y if arc.is_complete else rules_y
            bottom = max(bottom, y + (_lines(arc) - 1) * _RULE_LINE)
        middle = (left + right) / 2
        names = _useful_first(arc, table.rows)
        if arc.is_complete:
            texts = _phrases(names, middle, y, room)
        else:  # the lines run away from the words: up from an arc, and down from a loop
            spacing = -_RULE_LINE if arc.start < arc.end else _RULE_LINE
            texts = "".join(_dotted_rules(names, middle, y, spacing, room))
        classes = "arc found" if arc.is_complete else "arc found open"
        rows = _listed(sorted(chain(*arc.items.values())))
        parts.append(f'<g class="{classes}" {rows}><path d="{path}"/>{texts}</g>')
    for position, x in enumerate(xs):
        number = label(str(position), "faint")
        parts.append(f'<circle cx="{x:.1f}" cy="{base}" r="2.5" fill="currentColor"/>')
        parts.append(number.at(x - number.anchor, base + 2 * _LOOP))
    for token, left, right in zip(tokens, xs, xs[1:], strict=False):
        word = label(token, "word")
        parts.append(word.at((left + right) / 2 - word.anchor, base))
    return Rectangle(xs[-1] + xs[0], bottom + _GAP, "".join(parts))


def _lane(arc: Arc) -> tuple[int, bool]:
    """Arcs of one width and kind have one height. Wider arcs are higher, and so are dotted ones."""
    return arc.end - arc.start, not arc.is_complete


def _lanes(all_arcs: Sequence[Arc]) -> tuple[dict[tuple[int, bool], int], int]:
    """Return the height of the arcs in each lane, and the height of all with their labels."""
    tops = {}
    height = _GAP
    above_the_line = sorted((arc for arc in all_arcs if arc.start < arc.end), key=_lane)
    for lane, members in groupby(above_the_line, key=_lane):
        tops[lane] = height + 2 * _GAP
        height = tops[lane] + _GAP
        _, is_dotted = lane
        if is_dotted:  # dotted rules stand above their arc, but phrases on it
            height += (max(map(_lines, members)) - 1) * _RULE_LINE + _GAP
    return tops, height


def _useful_first(arc: Arc, rows: Sequence[Row]) -> _Names:
    """Return the names on `arc` with their rows. Those that only folded rows have come last."""
    names = [(name, own_rows) for name, own_rows in arc.items.items() if name]
    return sorted(names, key=lambda name: all(rows[at].is_folded for at in name[1]))


def _lines(arc: Arc) -> int:
    return 1 if arc.is_complete else max(1, min(_MAX_LINES, len(arc.items.keys() - {""})))


def _listed(rows: Iterable[int]) -> str:
    return f'data-rows="{" ".join(map(str, rows))}"'


def _phrases(names: _Names, x: float, y: float, room: float) -> str:
    """Return the names of phrases in one line, as many as there is room for."""
    spans = []
    gap = ""
    for name, rows in names:
        room -= width_of(gap + name)
        fits = room >= (2 * CELL if gap else 0)
        shown = html.text(name) if fits else "…"
        spans.append(f'<tspan class="found" {_listed(rows)}>{gap}{shown}</tspan>')
        if not fits:
            break
        gap = ","
    return f'<text x="{x:.1f}" y="{y}">{"".join(spans)}</text>'


def _dotted_rules(names: _Names, x: float, y: float, spacing: int, room: float) -> Iterator[str]:
    """Yield a line for each dotted rule.

    If they are too many, the last line is "…". The page shows the rule of the current step there.
    """
    shown = len(names) if len(names) <= _MAX_LINES else _MAX_LINES - 1

    def text(line: int, style: str, own_rows: Iterable[int], content: str) -> str:
        place = f'x="{x:.1f}" y="{y + line * spacing}"'
        return f'<text class="found{style}" {place} {_listed(own_rows)}>{html.text(content)}</text>'

    for line, (name, own_rows) in enumerate(names):
        style = " spare" if line >= shown else ""
        yield text(min(line, shown), style, own_rows, _shortened(name, room))
    if spare := [row for _, own_rows in names[shown:] for row in own_rows]:
        yield text(shown, " more", spare, "…")


def _shortened(rule: str, room: float) -> str:
    """Return `rule` so that it fits in `room`. Daughters that were found are left out first."""
    if width_of(rule) > room and " → •" not in rule:
        rule = f"{rule.partition(' → ')[0]} → … •{rule.rpartition(' •')[2]}"
    return rule if width_of(rule) <= room else set_cell_size(rule, round(room / CELL) - 1) + "…"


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
        names.append(f'<g class="found" {_listed(rows)}>{drawn}</g>')
        all_rows += rows
    frame = f'<rect width="{width:.1f}" height="{height}"/>'
    content = f'<g class="cell" {_listed(all_rows)}>{frame}{"".join(names)}</g>'
    return Rectangle(width, height, content)
