"""Lays out a graph-structured stack on a grid of characters, for the terminal and for pictures.

The bottom is on the left. A node stands one column after the furthest node below it. The first edge
from a node stays in its row, and each other edge gets a new row:

    0 ─NP─ 2 ─┬─V── 5 ─NP─ 9 ─P─┬─ [7]
              └─VP─ 4 ─P────────┘

An edge that closes a cycle ends in a second copy of its node, as in ↺3.
"""

from dataclasses import dataclass, field
from itertools import accumulate
from typing import Literal, NamedTuple, TypeAlias

from rich.cells import cell_len

from earley.parsing.classroom.traces import GraphEdge, GraphNode, StackGraph
from fstruct.errors import visible

_MAX_EDGES = 60  # nobody can follow more
_LONGEST_LABEL = 30  # a longer one is shown without its features
Point: TypeAlias = tuple[int, int]
Kind: TypeAlias = Literal["node", "top", "dead", "loop", "word", "phrase"]


class Caption(NamedTuple):
    """The text of a node or of an edge. It begins at column `x` of row `y`."""

    x: int
    y: int
    text: str
    kind: Kind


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
    return f"The stack has {size}, too many to draw." if len(graph.edges) > _MAX_EDGES else ""


def edge_label(edge: GraphEdge) -> str:
    """Return the word or the phrases of `edge`. Long features are left out."""
    whole = "|".join(edge.categories) or edge.name
    if len(whole) <= _LONGEST_LABEL or whole == edge.name:
        return whole
    if len(edge.categories) > 1:
        return f"{edge.name}[…]×{len(edge.categories)}"
    return f"{edge.name}[…]"


@dataclass
class _Column:
    """A column has its nodes, the line on which they split, labels, and a line for each merge."""

    node_width: int = 0
    label_width: int = 0
    has_fork: bool = False
    merges: list[int] = field(default_factory=list)
    """The nodes of the next column in which edges from other rows end."""

    @property
    def label_start(self) -> int:
        return self.node_width + (4 if self.has_fork else 2)

    @property
    def label_end(self) -> int:
        return self.label_start + self.label_width


def stack_layout(graph: StackGraph) -> StackLayout:
    grid = _Grid(graph)
    columns = _columns(grid)
    widths = [column.label_end + 2 * len(column.merges) + 2 for column in columns[:-1]]
    xs = [0, *accumulate([*widths, columns[-1].node_width])]
    captions = [Caption(xs[at], grid.row[n], *grid.captions[n]) for n, at in grid.column.items()]
    lines = []
    for edge, row in grid.edges:
        first, last = grid.column[edge.below], grid.column[edge.above] - 1
        first_row, last_row = grid.row[edge.below], grid.row[edge.above]
        label_x = xs[first] + columns[first].label_start
        node_text, _ = grid.captions[edge.below]
        points = [(xs[first] + cell_len(node_text) + 1, first_row)]
        if row != first_row:
            points += [(label_x - 2, first_row), (label_x - 2, row)]
        if row != last_row:
            x = xs[last] + columns[last].label_end + 1 + 2 * columns[last].merges.index(edge.above)
            points += [(x, row), (x, last_row)]
        lines.append(Route([*points, (xs[last + 1] - 2, last_row)], edge.is_new))
        kind: Kind = "phrase" if edge.categories else "word"
        captions.append(Caption(label_x, row, visible(edge_label(edge)), kind))
    return StackLayout(captions, lines, xs, grid.last_row + 1)


def _columns(grid: "_Grid") -> list[_Column]:
    columns = [_Column() for _ in range(max(grid.column.values()) + 1)]
    for node, at in grid.column.items():
        text, _ = grid.captions[node]
        columns[at].node_width = max(columns[at].node_width, cell_len(text))
    for edge, row in grid.edges:
        column = columns[grid.column[edge.below]]
        column.label_width = max(column.label_width, cell_len(visible(edge_label(edge))))
        if row != grid.row[edge.below]:
            column.has_fork = True
        merges = columns[grid.column[edge.above] - 1].merges
        if row != grid.row[edge.above] and edge.above not in merges:
            merges.append(edge.above)
    return columns


def _caption(node: GraphNode) -> tuple[str, Kind]:
    if node.is_dead:
        return f"{node.state}✗", "dead"
    if node.is_top:
        return f"[{node.state}]", "top"
    return str(node.state), "node"


class _Grid:
    """Gives each node a row and a column, and each edge a row, by a search from the bottom."""

    def __init__(self, graph: StackGraph) -> None:
        self._graph = graph
        self.captions = list(map(_caption, graph.nodes))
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
            if number > 0:
                self.last_row += 1
            if edge.above in self.row and edge.above not in self._finished:
                self.captions.append((f"↺{self._graph.nodes[edge.above].state}", "loop"))
                edge = edge._replace(above=len(self.captions) - 1)
            self.edges.append((edge, self.last_row))
            if edge.above not in self.row:
                self._visit(edge.above)
        self._finished.append(node)
