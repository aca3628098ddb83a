"""Lays out a graph-structured stack on a grid, and draws it in SVG, TikZ or Graphviz.

The bottom is on the left. A node stands one column after the furthest node below it. The first edge
from a node stays in its row, and each other edge gets a new row:

    0 ─NP─ 2 ─┬─V── 5 ─NP─ 9 ─P─┬─ [7]
              └─VP─ 4 ─P────────┘

An edge that closes a cycle ends in a second copy of its node, as in ↺3. In a picture, the top of a
stack has a thick frame for its brackets, a dead one is red, and what the step has added is orange.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Literal, NamedTuple, TypeAlias

from rich.cells import cell_len

from earley.parsing.classroom.traces import GraphEdge, GraphNode, StackGraph
from earley.render.formats.drawing.boxes import CELL, LINE, Rectangle, label
from fstruct.errors import visible

_MAX_EDGES = 60  # nobody can follow more
_LONGEST_LABEL = 30  # a longer one is shown without its features
Point: TypeAlias = tuple[int, int]
Kind: TypeAlias = Literal["node", "top", "dead", "loop", "word", "phrase"]
STYLE = """
.earley .stack path, .earley .stack rect { fill: none; stroke: currentColor; }
.earley .stack rect { fill: var(--paper, Canvas); }
.earley .stack .top { stroke-width: 2.5; }
.earley .stack path.new { stroke: darkorange; stroke-width: 2; }
"""
_ROW = 2 * LINE  # a row has an edge, and its label above it
_NODE_KINDS = ("node", "top", "dead", "loop")
_TIKZ_FRAMES = {"node": "", "top": ", very thick", "dead": ", red", "loop": ", dashed"}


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
    columns: list[int]  # where each column of nodes begins, and last the whole width
    height: int


def too_large(graph: StackGraph) -> str:
    """Return what to say in the place of a picture; "" if `graph` is small enough to draw."""
    size = f"{len(graph.nodes)} nodes and {len(graph.edges)} edges"
    return f"The stack has {size}, too many to draw." if len(graph.edges) > _MAX_EDGES else ""


def _edge_label(edge: GraphEdge) -> str:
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
        captions.append(Caption(label_x, row, visible(_edge_label(edge)), kind))
    lines.sort(key=lambda line: line.is_new)  # so that the new ones are drawn on top
    return StackLayout(captions, lines, xs, grid.last_row + 1)


def _columns(grid: "_Grid") -> list[_Column]:
    columns = [_Column() for _ in range(max(grid.column.values()) + 1)]
    for node, at in grid.column.items():
        text, _ = grid.captions[node]
        columns[at].node_width = max(columns[at].node_width, cell_len(text))
    for edge, row in grid.edges:
        column = columns[grid.column[edge.below]]
        column.label_width = max(column.label_width, cell_len(visible(_edge_label(edge))))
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


def svg(graph: StackGraph) -> Rectangle:
    if refusal := too_large(graph):
        return label(refusal, "faint")
    layout = stack_layout(graph)
    parts = []
    for line in layout.lines:
        path = "L".join(f"{(x + 1.5) * CELL:.1f} {y * _ROW + LINE + 2}" for x, y in _longer(line))
        parts.append(f'<path class="{"new" if line.is_new else ""}" d="M{path}"/>')
    for caption in layout.captions:
        x, y = (caption.x + 1) * CELL, caption.y * _ROW + LINE + 2
        if caption.kind in _NODE_KINDS:
            parts.append(_svg_node(caption).at(x - 4, y - 10))
        else:
            style = "word" if caption.kind == "word" else "name"
            parts.append(label(caption.text, style).at(x, y - LINE - 1))
    content = f'<g class="stack">{"".join(parts)}</g>'
    return Rectangle((layout.columns[-1] + 2) * CELL, layout.height * _ROW + 4, content)


def _svg_node(caption: Caption) -> Rectangle:
    text = label(caption.text.strip("[]"))
    width = cell_len(caption.text) * CELL + 8
    dashes = ' stroke-dasharray="3 2"' if caption.kind == "loop" else ""
    frame = f'<rect class="{caption.kind}" width="{width:.1f}" height="20" rx="9"{dashes}/>'
    content = frame + text.at((width - text.width) / 2, 1)
    style = "bad" if caption.kind == "dead" else ""
    return Rectangle(width, 20, f'<g class="{style}">{content}</g>')


def tikz(graph: StackGraph, escaped: Callable[[str], str]) -> str:
    """Return a picture whose unit is one character of the typewriter font."""
    if refusal := too_large(graph):
        return refusal
    layout = stack_layout(graph)
    rows = [r"{\small\ttfamily\begin{tikzpicture}[x=.53em, y=-2.3em, inner sep=0pt]"]
    for line in layout.lines:
        path = " -- ".join(f"({x + 0.5},{y})" for x, y in _longer(line))
        rows.append(rf"\draw[{'orange, thick' if line.is_new else ''}] {path};")
    for caption in layout.captions:
        size = cell_len(caption.text)
        if caption.kind in _NODE_KINDS:
            shape = f"rounded corners=5pt, minimum width={0.53 * size + 0.7:.2f}em"
            style = f"draw{_TIKZ_FRAMES[caption.kind]}, fill=white, {shape}, minimum height=1.4em"
            text = escaped(caption.text.strip("[]").removeprefix("↺"))
            rows.append(rf"\node[{style}] at ({caption.x + size / 2},{caption.y}) {{{text}}};")
        else:
            text = escaped(caption.text)
            text = rf"\textit{{{text}}}" if caption.kind == "word" else text
            place = f"({caption.x},{caption.y - 0.17:.2f})"
            rows.append(rf"\node[anchor=base west] at {place} {{{text}}};")
    rows.append(rf"\path (0,-.7) (0,{layout.height - 0.4:.1f});")
    return "\n".join([*rows, r"\end{tikzpicture}}"])


def dot(
    graph: StackGraph, title: str, names: Iterator[str], escaped: Callable[[str], str]
) -> Iterator[str]:
    """Yield a cluster in which the stacks grow upwards. `title` is already escaped."""
    yield f"subgraph cluster_{next(names)} {{"
    yield f"  label=<{title}>; fontsize=11; color=gray"
    if refusal := too_large(graph):
        yield f"  {next(names)} [label=<{refusal}>]"
    else:
        nodes = [next(names) for _ in graph.nodes]
        for name, node in zip(nodes, graph.nodes, strict=True):
            style = ", penwidth=2.5" if node.is_top else ""
            if node.is_dead:
                style += ", color=red, fontcolor=red"
            yield f"  {name} [shape=circle, margin=0, width=0.3, label={node.state}{style}]"
        for edge in graph.edges:
            text = escaped(_edge_label(edge))
            text = text if edge.categories else f"<i>{text}</i>"
            colour = "color=darkorange" if edge.is_new else "color=black"
            # The label is a node, since Graphviz drops labels of edges when it packs clusters.
            middle = next(names)
            yield f"  {middle} [label=<{text}>]"
            yield f"  {nodes[edge.above]} -> {middle} [{colour}]"
            yield f"  {middle} -> {nodes[edge.below]} [{colour}, arrowhead=normal, arrowsize=0.6]"
    yield "}"


def _longer(line: Route) -> list[tuple[int, int]]:
    """Return the points of `line`, with both ends moved under the frames of their nodes."""
    (first_x, first_y), *middle, (last_x, last_y) = line.points
    return [(first_x - 2, first_y), *middle, (last_x + 2, last_y)]
