"""Stops categories that grow without end."""

from collections.abc import Iterator
from contextlib import contextmanager

from fstruct import LimitError, Limits
from fstruct.formulas import Formula
from fstruct.graph import Graph, deepest_path
from grammar.rule import Rule

_SUSPECT_DEPTH = 6


def check_growth(graph: Graph, limits: Limits) -> int:
    """The size of a newly built category. Raises `LimitError` if it is too large or too deep."""
    nodes = len(graph.nodes)
    if nodes > min(limits.max_structure_depth, limits.max_structure_size):
        growing = f"this rule makes {growing_feature(graph) or 'its category grow'}"
        if len(deepest_path(graph)) > limits.max_structure_depth:
            reason = f"{growing} to more than {limits.max_structure_depth} levels"
            raise LimitError("max_structure_depth", reason)
        if nodes > limits.max_structure_size:
            reason = f"{growing} to more than {limits.max_structure_size} values"
            raise LimitError("max_structure_size", reason)
    return nodes + sum(kind.size for kind, _ in graph.nodes if isinstance(kind, Formula))


def growing_feature(graph: Graph) -> str:
    """Words for the path along which a category grows, or "" if none stands out."""
    path = deepest_path(graph)
    if len(path) < _SUSPECT_DEPTH:
        return ""
    return f"the feature {path[0]} grow ({'.'.join(path[:4])}…)"


@contextmanager
def blaming(rule: Rule) -> Iterator[None]:
    """Puts the place of `rule` in front of a limit that is hit."""
    try:
        yield
    except LimitError as error:
        raise error.at(rule.source.place) from None
