"""Attribute-value matrices as plain data, which every kind of drawing starts from."""

from collections.abc import Callable
from typing import Any, NamedTuple

from fstruct.notation.writer import Writer, list_parts, type_at
from fstruct.types.unifier import compact
from fstruct.values.atoms import FALSE, TRUE, AtomSet
from fstruct.values.formulas import Formula
from fstruct.values.graph import NAME, SLASH, Box, Graph, ListOf, Path, Ref, in_degrees, is_typed
from fstruct.values.types import FIRST, REST
from fstruct.values.walks import first_arcs

_DEEPEST = 25  # from this depth on, a value is shown in the bracket notation
_DEEPEST_TYPED = 40  # below this, only the type is shown
_OPEN_LEVELS = 4  # deeper typed structures begin folded, unless the marked path leads through them
_LABELS = {NAME: "(name)", SLASH: "(gap)"}
_SIGNS: dict[Ref, str] = {TRUE: "+", FALSE: "-"}


class Matrix(NamedTuple):
    """A value to draw: an atom (`text`), or a structure (`rows`, with its name in `text`).

    A shared value has a `tag`. After its first occurrence, it has the tag and no content.
    """

    text: str = ""
    rows: "tuple[MatrixRow, ...]" = ()
    tag: int | None = None
    identity: int | None = None  # equal for the places that share this value, even if it is an atom
    origin: str = ""  # where an atom comes from, in words
    folded: bool | None = None  # whether a browser shows only its name at first; None if it cannot


class MatrixRow(NamedTuple):
    label: str
    value: Matrix
    is_marked: bool = False

    @property
    def is_clashing(self) -> bool:
        """Whether the marked path ends here, in a value that has no rows."""
        return self.is_marked and not self.value.rows


class Matrices:
    """Makes the matrices of the roots of one graph, with one set of tags among them."""

    def __init__(
        self,
        graph: Graph,
        boxed: Graph | None = None,
        origin_of: Callable[[int], str] | None = None,
    ) -> None:
        """Prepare to draw `graph`.

        `boxed` has the same categories, with each atom in a `Box` node. It tells which places share
        an atom, for `Matrix.identity`. `origin_of` describes where the atom at one of its nodes
        comes from.
        """
        self._graph = graph
        self._boxed = boxed or graph
        self._origin_of = origin_of if boxed else None
        self._degrees = in_degrees(graph)
        self._writer = Writer(graph)
        self._tags: dict[int, int] = {}
        self._shown: set[int] = set()

    def of_root(self, position: int = 0, marked: Path | None = None) -> Matrix:
        """Return the matrix of root `position`, with the rows along the path `marked` marked.

        A shared value is shown in full once in each root, even if another root has shown it.
        """
        self._shown = set()
        return self._content(self._graph.roots[position], self._boxed.roots[position], marked, 0)

    def _matrix(self, ref: Ref, boxed: Ref | None, marked: Path | None, depth: int) -> Matrix:
        content = self._content(ref, boxed, marked, depth)
        if not isinstance(boxed, int):
            return content
        is_atomic = isinstance(self._boxed.nodes[boxed][0], Box | AtomSet)
        origin = self._origin_of(boxed) if self._origin_of and is_atomic else ""
        return content._replace(identity=boxed, origin=origin)

    def _content(self, ref: Ref, boxed: Ref | None, marked: Path | None, depth: int) -> Matrix:
        if not isinstance(ref, int):
            return Matrix(_SIGNS.get(ref) or self._writer.value(ref))
        tag = self._tags.setdefault(ref, len(self._tags) + 1) if self._degrees[ref] > 1 else None
        kind, arcs = self._graph.nodes[ref]
        if kind is None:
            return Matrix("" if tag else "[]", (), tag)
        if ref in self._shown and not marked:
            return Matrix("", (), tag)
        self._shown.add(ref)
        if not arcs or isinstance(kind, Formula) or depth >= _DEEPEST:
            return Matrix(self._writer.untagged(ref), (), tag)
        values = dict(arcs)
        name = values.get(NAME) if marked != (NAME,) else None
        features = [f for f in values if not (f == NAME and isinstance(name, str))]
        if isinstance(kind, ListOf):
            features.sort(key=int)
        elif SLASH in features:  # the gap comes last
            features.remove(SLASH)
            features.append(SLASH)
        boxed_values = dict(self._boxed.nodes[boxed][1]) if isinstance(boxed, int) else {}
        rows = []
        for feature in features:
            rest = marked[1:] if marked and marked[0] == feature else None
            value = self._matrix(values[feature], boxed_values.get(feature), rest, depth + 1)
            rows.append(MatrixRow(_LABELS.get(feature, feature), value, rest is not None))
        return Matrix(name if isinstance(name, str) else "", tuple(rows), tag)


def matrix_of(graph: Graph, marked: Path | None = None) -> Matrix:
    """Return the matrix of the first root, with the rows along the path `marked` marked."""
    return _typed_matrix(graph, marked) if is_typed(graph) else Matrices(graph).of_root(0, marked)


def _typed_matrix(graph: Graph, marked: Path | None) -> Matrix:
    """Return the matrix of the first root, without the features that say nothing.

    Each matrix has its type at the top, and a list has a row for each member. A shared value is
    shown in full on the `marked` path, or else at its shortest path.
    """
    graph = compact(graph)
    degrees = in_degrees(graph)
    tags: dict[int, int] = {}
    shown_at = first_arcs(graph.nodes)

    def matrix(node: Ref, arc: tuple[int, str] | None, path: Path | None, depth: int) -> Matrix:
        assert type(node) is int
        tag = tags.setdefault(node, len(tags) + 1) if degrees[node] > 1 else None
        name = type_at(graph, node).name
        _, arcs = graph.nodes[node]
        if arcs and path is None and shown_at.get(node) != arc:
            return Matrix("", (), tag, node)
        if depth > _DEEPEST_TYPED:
            return Matrix(f"{name} …" if arcs else name, (), tag, node)
        members, rest = list_parts(graph, degrees, node)
        rows = []
        if rest != node and not path:
            name = "list" if members else "< >"
            cell: Any = node
            for number, member in enumerate(members, 1):
                rows.append(MatrixRow(str(number), matrix(member, (cell, FIRST), None, depth + 1)))
                last, cell = cell, dict(graph.nodes[cell][1])[REST]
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
