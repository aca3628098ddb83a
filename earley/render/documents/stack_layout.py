"""Lays out a graph-structured stack on a grid of characters, for the terminal and for pictures.

The bottom is on the left. A node stands one column after the furthest node below it. The first edge
from a node stays in its row, and each other edge gets a new row:

    0 ─NP─ 2 ─┬─V── 5 ─NP─ 9 ─P─┬─ [7]
              └─VP─ 4 ─P────────┘

An edge that closes a cycle ends in a second copy of its node, as in ↺3.
"""

from itertools import accumulate
from typing import Literal, NamedTuple, TypeAlias

from rich.cells import cell_len

from earley.parsing.classroom.stack_graphs import GraphEdge, StackGraph
from fstruct.errors import visible

MOST_EDGES = 60
_LONGEST_LABEL = 30
Point: TypeAlias = tuple[int, int]
Kind: TypeAlias = Literal["node", "top", "dead", "loop", "word", "phrase"]


class Caption(NamedTuple):
    """The text of a node or of an edge. It begins at column `x` of row `y`."""

    x: int
    y: int
    text: str
    kind: Kind
    is_new: bool = False


class Route(NamedTuple):
    """An edge. From each point it goes straight across, up or down to the next."""

    points: list[Point]
    is_new: bool


class StackLayout(NamedTuple):
    captions: list[Caption]
    lines: list[Route]
    columns: list[int]
    """Where each column of nodes begins, and last the whole width."""
    height: int


def too_large(graph: StackGraph) -> str:
    """Return what to say in the place of a picture; "" if `graph` is small enough to draw."""
    size = f"{len(graph.nodes)} nodes and {len(graph.edges)} edges"
    return f"The stack has {size}, too many to draw." * (len(graph.edges) > MOST_EDGES)


def edge_label(edge: GraphEdge) -> str:
    """Return the word or the phrases of `edge`. Long features are left out."""
    whole = "|".join(edge.categories) or edge.name
    if len(whole) <= _LONGEST_LABEL or whole == edge.name:
        return whole
    return f"{edge.name}[…]" + f"×{len(edge.categories)}" * (len(edge.categories) > 1)


def stack_layout(graph: StackGraph) -> StackLayout:
    grid = _Grid(graph)
    count = max(grid.column.values()) + 1
    node_widths, label_widths, forks = [0] * count, [0] * count, [False] * count
    merges: list[list[int]] = [[] for _ in range(count)]
    for node, column in grid.column.items():
        node_widths[column] = max(node_widths[column], cell_len(grid.captions[node][0]))
    for edge, row in grid.edges:
        column = grid.column[edge.below]
        label_widths[column] = max(label_widths[column], cell_len(visible(edge_label(edge))))
        forks[column] |= row != grid.row[edge.below]
        merging = merges[grid.column[edge.above] - 1]
        if row != grid.row[edge.above] and edge.above not in merging:
            merging.append(edge.above)

    # A column has its nodes, the line on which they split, the labels, and a line for each merge.
    label_starts = [width + 2 + 2 * fork for width, fork in zip(node_widths, forks, strict=True)]
    label_ends = [start + width for start, width in zip(label_starts, label_widths, strict=True)]
    widths = [end + 2 * len(own) + 2 for end, own in zip(label_ends, merges, strict=True)]
    columns = [0, *accumulate([*widths[:-1], node_widths[-1]])]

    captions = [
        Caption(columns[at], grid.row[n], *grid.captions[n]) for n, at in grid.column.items()
    ]
    lines = []
    for edge, row in grid.edges:
        column, before = grid.column[edge.below], grid.column[edge.above] - 1
        label_x, top, end = (
            columns[column] + label_starts[column],
            grid.row[edge.below],
            grid.row[edge.above],
        )
        points = [(columns[column] + cell_len(grid.captions[edge.below][0]) + 1, top)]
        if row != top:
            points += [(label_x - 2, top), (label_x - 2, row)]
        if row != end:
            x = columns[before] + label_ends[before] + 1 + 2 * merges[before].index(edge.above)
            points += [(x, row), (x, end)]
        lines.append(Route([*points, (columns[before + 1] - 2, end)], edge.is_new))
        kind: Kind = "phrase" if edge.categories else "word"
        captions.append(Caption(label_x, row, visible(edge_label(edge)), kind, edge.is_new))
    return StackLayout(captions, lines, columns, grid.last_row + 1)


class _Grid:
    """Gives each node a row and a column, and each edge a row, by a search from the bottom."""

    def __init__(self, graph: StackGraph) -> None:
        self._graph = graph
        self.captions: list[tuple[str, Kind]] = [
            (f"{n.state}✗", "dead")
            if n.is_dead
            else (f"[{n.state}]", "top")
            if n.is_top
            else (str(n.state), "node")
            for n in graph.nodes
        ]
        self.row: dict[int, int] = {}
        self.edges: list[tuple[GraphEdge, int]] = []
        self.last_row = 0
        self._finished: list[int] = []
        self._visit(0)
        self.column = dict.fromkeys(self.row, 0)
        for node in reversed(self._finished):
            for edge, _ in self.edges:
                if edge.below == node:
                    self.column[edge.above] = max(self.column[edge.above], self.column[node] + 1)

    def _visit(self, node: int) -> None:
        self.row[node] = self.last_row
        for number, edge in enumerate([e for e in self._graph.edges if e.below == node]):
            self.last_row += number > 0
            if edge.above in self.row and edge.above not in self._finished:
                self.captions.append((f"↺{self._graph.nodes[edge.above].state}", "loop"))
                edge = edge._replace(above=len(self.captions) - 1)
            self.edges.append((edge, self.last_row))
            if edge.above not in self.row:
                self._visit(edge.above)
        self._finished.append(node)
