"""The matrix of one structure, with types or without."""

from fstruct.display.matrix import Matrices, Matrix
from fstruct.display.typed_matrix import typed_matrix
from fstruct.values.graph import Graph, Path, is_typed


def matrix_of(graph: Graph, marked: Path | None = None) -> Matrix:
    """Return the matrix of the first root, with the rows along the path `marked` marked."""
    return typed_matrix(graph, marked) if is_typed(graph) else Matrices(graph).of_root(0, marked)
