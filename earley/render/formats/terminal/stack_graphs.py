"""A graph-structured stack, drawn with the characters for boxes."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from rich.cells import cell_len
from rich.text import Text

from earley.parsing.classroom.traces import StackGraph
from earley.render.documents.blocks import Tone
from earley.render.formats.drawing.stack_layout import Point, StackLayout, stack_layout, too_large
from earley.render.formats.terminal.text import line, paragraph

_LEFT = 1
_RIGHT = 2
_UP = 4
_DOWN = 8
_SIGNS = " ───│┘└┴│┐┌┬│┤├│"
"""The sign for each sum of directions. All four are two edges that cross, but do not meet."""
_TONES: dict[str, Tone] = {"top": "title", "dead": "bad", "word": "word", "phrase": "code"}


def graph_lines(graph: StackGraph, width: int | None) -> Iterator[Text]:
    """Yield the picture of `graph`. One that is too wide goes on below, after "…"."""
    if refusal := too_large(graph):
        yield from paragraph((refusal, "faint"), width=width)
        return
    layout = stack_layout(graph)
    cells = _cells(layout)
    cuts = [0]
    for start, end in pairwise(layout.columns):
        if width and end - cuts[-1] > width - 4 and start > cuts[-1]:
            cuts.append(start)
    for start, end in pairwise([*cuts, layout.columns[-1]]):
        if start > 0 and layout.height > 1:
            yield Text()
        margin = "  " if start > 0 else ""
        for y in range(layout.height):
            row = line(*(cells.get((x, y), " ") for x in range(start, end)))
            row.rstrip()
            if row.plain:
                before = "… " if (start - 2, y) in cells else margin
                after = " …" if (end - 2, y) in cells and end < layout.columns[-1] else ""
                yield line((before, "faint")) + row + line((after, "faint"))


def _cells(layout: StackLayout) -> dict[Point, tuple[str, Tone]]:
    """Return the text and the tone of each cell that is not blank."""
    directions: defaultdict[Point, int] = defaultdict(int)
    new: set[Point] = set()
    for points, is_new in layout.lines:
        directions[points[0]] |= _LEFT
        directions[points[-1]] |= _RIGHT
        for one, other in pairwise(points):
            (left, top), (right, bottom) = sorted([one, other])
            run = [(x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)]
            onwards, back = (_RIGHT, _LEFT) if top == bottom else (_DOWN, _UP)
            for cell, next_cell in pairwise(run):
                directions[cell] |= onwards
                directions[next_cell] |= back
            if is_new:
                new.update(run)
    cells: dict[Point, tuple[str, Tone]] = {}
    for at, total in directions.items():
        cells[at] = _SIGNS[total], "warning" if at in new else "faint"
    for x, y, text, kind in layout.captions:
        cells.update({(x + offset, y): ("", "plain") for offset in range(cell_len(text))})
        cells[x, y] = text, _TONES.get(kind, "plain")
    return cells
