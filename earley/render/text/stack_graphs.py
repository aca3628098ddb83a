"""A graph-structured stack, drawn with the characters for boxes."""

from collections.abc import Iterator
from itertools import pairwise

from rich.cells import cell_len
from rich.text import Text

from earley.parsing.classroom.stack_graphs import StackGraph
from earley.render.documents.stack_layout import Point, StackLayout, stack_layout, too_large
from earley.render.text.lines import BAD, FAINT, NAME, STRONG, WARNING, WORD, line, paragraph

_LEFT, _RIGHT, _UP, _DOWN = 1, 2, 4, 8
_SIGNS = " ───│┘└┴│┐┌┬│┤├│"
"""The sign for each sum of directions. All four are two edges that cross, but do not meet."""
_STYLES = {"top": STRONG, "dead": BAD, "word": WORD, "phrase": NAME}


def graph_lines(graph: StackGraph, width: int | None) -> Iterator[Text]:
    """Yield the picture of `graph`. One that is too wide goes on below, after "…"."""
    if excuse := too_large(graph):
        yield from paragraph((excuse, FAINT), width=width)
        return
    layout = stack_layout(graph)
    cells = _cells(layout)
    cuts = [0]
    for start, end in pairwise(layout.columns):
        if width and end - cuts[-1] > width - 4 and start > cuts[-1]:
            cuts.append(start)
    for start, end in pairwise([*cuts, layout.columns[-1]]):
        yield from [Text()] * (start > 0 and layout.height > 1)
        for y in range(layout.height):
            row = line(*(cells.get((x, y), " ") for x in range(start, end)))
            row.rstrip()
            if row.plain:
                comes, goes_on = ((x - 2, y) in cells for x in (start, end))
                before = "… " if comes else "  " * (start > 0)
                after = " …" * (goes_on and end < layout.columns[-1])
                yield line((before, FAINT)) + row + line((after, FAINT))


def _cells(layout: StackLayout) -> dict[Point, tuple[str, str]]:
    """Return the text and the style of each cell that is not blank."""
    directions: dict[Point, int] = {}
    new: set[Point] = set()
    for points, is_new in layout.lines:
        for one, other in pairwise(points):
            (left, top), (right, bottom) = sorted([one, other])
            for x in range(left, right + 1):
                for y in range(top, bottom + 1):
                    across = _LEFT * (x > left or (x, y) == points[0])
                    across += _RIGHT * (x < right or (x, y) == points[-1])
                    upright = _UP * (y > top) + _DOWN * (y < bottom)
                    directions[x, y] = directions.get((x, y), 0) | across | upright
                    new.update([(x, y)] * is_new)
    cells = {at: (_SIGNS[way], WARNING if at in new else FAINT) for at, way in directions.items()}
    for x, y, text, kind, _ in layout.captions:
        cells.update({(x + offset, y): ("", "") for offset in range(cell_len(text))})
        cells[x, y] = text, _STYLES.get(kind, "")
    return cells
