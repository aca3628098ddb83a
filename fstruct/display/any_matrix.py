"""The matrix of one structure, with types or without."""

from fstruct.display.matrix import Matrices, Matrix, MatrixRow
from fstruct.notation.typed_writer import list_parts, type_at
from fstruct.types.filling import compact
from fstruct.values.graph import Graph, Path, Ref, in_degrees, is_typed, links
from fstruct.values.types import FIRST, REST

_DEEPEST = 40  # below this, only the type is shown
_OPEN_LEVELS = 4
"""Deeper structures begin folded, unless the marked path leads through them."""


def matrix_of(graph: Graph, marked: Path | None = None) -> Matrix:
    """Return the matrix of the first root, with the rows along the path `marked` marked."""
    return _typed_matrix(graph, marked) if is_typed(graph) else Matrices(graph).of_root(0, marked)


def _typed_matrix(graph: Graph, marked: Path | None = None) -> Matrix:
    """Return the matrix of the first root, without the features that say nothing.

    Each matrix has its type at the top, and a list has a row for each member. A shared value is
    shown in full on the `marked` path, or else at its shortest path.
    """
    graph = compact(graph)
    degrees = in_degrees(graph)
    tags: dict[int, int] = {}
    first_arcs: dict[int, tuple[int, str]] = {}
    for index, node in enumerate(graph.nodes):
        for feature, target in links(node):
            first_arcs.setdefault(target, (index, feature))

    def matrix(node: Ref, arc: tuple[int, str] | None, path: Path | None, depth: int) -> Matrix:
        assert type(node) is int
        tag = tags.setdefault(node, len(tags) + 1) if degrees[node] > 1 else None
        name = type_at(graph, node).name
        _, arcs = graph.nodes[node]
        if arcs and path is None and first_arcs.get(node) != arc:
            return Matrix("", (), tag, node)
        if depth > _DEEPEST:
            return Matrix(f"{name} …" if arcs else name, (), tag, node)
        members, rest = list_parts(graph, degrees, node)
        rows = []
        if rest != node and not path:
            name = "list" if members else "< >"
            cell = node
            for number, member in enumerate(members, 1):
                rows.append(MatrixRow(str(number), matrix(member, (cell, FIRST), None, depth + 1)))
                last, cell = cell, dict(links(graph.nodes[cell]))[REST]
            if rest is not None:
                rows.append(MatrixRow("…", matrix(rest, (last, REST), None, depth + 1)))
        else:
            for feature, value in arcs:
                below = path[1:] if path and path[0] == feature else None
                inner = matrix(value, (node, feature), below, depth + 1)
                rows.append(MatrixRow(feature, inner, below is not None))
        is_folded = not path and (depth >= _OPEN_LEVELS or marked is not None) and depth > 0
        return Matrix(name, tuple(rows), tag, node if tag else None, folded=is_folded)

    return matrix(graph.roots[0], None, marked, 0)
