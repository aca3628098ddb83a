"""Stops categories that grow without end."""

from fstruct import LimitError, Limits
from fstruct.formulas import Formula
from fstruct.graph import Graph, deepest_path


def check_growth(graph: Graph, limits: Limits) -> int:
    """The size of a newly built category. Raises `LimitError` if it is too large or too deep."""
    size = 1
    for kind, arcs in graph.nodes:
        size += 1 + (kind.size if isinstance(kind, Formula) else 0)
    if (
        len(graph.nodes) > limits.max_structure_depth
        or len(graph.nodes) > limits.max_structure_size
    ):
        path = deepest_path(graph)
        shown = ".".join(path[:4]) + ("…" if len(path) > 4 else "")
        growing = f"this rule makes the feature {path[0] if path else ''} grow ({shown})"
        if len(path) > limits.max_structure_depth:
            reason = f"{growing} to more than {limits.max_structure_depth} levels"
            raise LimitError("max_structure_depth", reason)
        if len(graph.nodes) > limits.max_structure_size:
            reason = f"{growing} to more than {limits.max_structure_size} values"
            raise LimitError("max_structure_size", reason)
    return size
