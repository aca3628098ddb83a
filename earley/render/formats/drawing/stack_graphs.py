"""A graph-structured stack in SVG, in TikZ for LaTeX, and for Graphviz.

The tops of the stacks have a thick frame, a dead one is red, and what the step has added is orange.
"""

from collections.abc import Callable, Iterator

from rich.cells import cell_len

from earley.parsing.classroom.traces import StackGraph
from earley.render.formats.drawing.boxes import CELL, LINE, Rectangle, label
from earley.render.formats.drawing.stack_layout import (
    Caption,
    Route,
    edge_label,
    stack_layout,
    too_large,
)

STYLE = """
.earley .stack path, .earley .stack rect { fill: none; stroke: currentColor; }
.earley .stack rect { fill: var(--paper, Canvas); }
.earley .stack .top { stroke-width: 2.5; }
.earley .stack path.new { stroke: darkorange; stroke-width: 2; }
"""
_ROW = 2 * LINE  # a row has an edge, and its label above it
_NODE_KINDS = ("node", "top", "dead", "loop")
_TIKZ_FRAMES = {"node": "", "top": ", very thick", "dead": ", red", "loop": ", dashed"}


def svg(graph: StackGraph) -> Rectangle:
    if refusal := too_large(graph):
        return label(refusal, "faint")
    layout = stack_layout(graph)
    parts = []
    for line in _new_last(layout.lines):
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
    text = label(_number(caption))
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
    for line in _new_last(layout.lines):
        path = " -- ".join(f"({x + 0.5},{y})" for x, y in _longer(line))
        rows.append(rf"\draw[{'orange, thick' if line.is_new else ''}] {path};")
    for caption in layout.captions:
        size = cell_len(caption.text)
        if caption.kind in _NODE_KINDS:
            shape = f"rounded corners=5pt, minimum width={0.53 * size + 0.7:.2f}em"
            style = f"draw{_TIKZ_FRAMES[caption.kind]}, fill=white, {shape}, minimum height=1.4em"
            text = escaped(_number(caption).removeprefix("↺"))
            rows.append(rf"\node[{style}] at ({caption.x + size / 2},{caption.y}) {{{text}}};")
        else:
            text = escaped(caption.text)
            text = rf"\textit{{{text}}}" if caption.kind == "word" else text
            rows.append(
                rf"\node[anchor=base west] at ({caption.x},{caption.y - 0.17:.2f}) {{{text}}};"
            )
    rows.append(rf"\path (0,-.7) (0,{layout.height - 0.4:.1f});")
    return "\n".join([*rows, r"\end{tikzpicture}}"])


def height_in_lines(graph: StackGraph) -> int:
    """Return about how many lines of text the TikZ picture is high."""
    return 1 if too_large(graph) else 2 * stack_layout(graph).height + 1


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
            text = escaped(edge_label(edge))
            text = text if edge.categories else f"<i>{text}</i>"
            colour = "color=darkorange" if edge.is_new else "color=black"
            # The label is a node, since Graphviz drops labels of edges when it packs clusters.
            middle = next(names)
            yield f"  {middle} [label=<{text}>]"
            yield f"  {nodes[edge.above]} -> {middle} [{colour}]"
            yield f"  {middle} -> {nodes[edge.below]} [{colour}, arrowhead=normal, arrowsize=0.6]"
    yield "}"


def _number(caption: Caption) -> str:
    """Return the text of a node, without the brackets that a terminal needs to mark a top."""
    return caption.text.strip("[]")


def _new_last(lines: list[Route]) -> list[Route]:
    return sorted(lines, key=lambda line: line.is_new)


def _longer(line: Route) -> list[tuple[int, int]]:
    """Return the points of `line`, with both ends moved under the frames of their nodes."""
    (first_x, first_y), *middle, (last_x, last_y) = line.points
    return [(first_x - 2, first_y), *middle, (last_x + 2, last_y)]
