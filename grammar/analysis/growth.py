"""Stops categories that grow without end."""

from fstruct import LimitError, Limits
from fstruct.values.atoms import AtomSet, Scalar
from fstruct.values.formulas import Formula
from fstruct.values.graph import Graph, path_text
from fstruct.values.walks import arcs_of, deepest_path, subgraph
from grammar.files.source import NOWHERE
from grammar.rule import Rule

_SUSPECT_DEPTH = 6  # a message names a feature as the one that grows if it has a path this long
_SUSPECT_SIZE = 50  # or if it has this many values; usual categories have fewer
_SYMBOLS_PER_NODE = 3  # so many symbols of a formula take as much work as one node
_SIMPLE = frozenset([int, str, Scalar, AtomSet])
"""Classes that are no `Formula`. Looking them up is much faster than `isinstance`."""


def check_growth(graph: Graph, limits: Limits) -> int:
    """Return the cost of a new category. Raises `LimitError` if it is too large or too deep."""
    nodes = len(graph.nodes)
    if nodes > min(limits.max_structure_depth, limits.max_structure_size):
        growing = f"this rule makes {_growing_feature(graph) or 'its category grow'}"
        if len(deepest_path(graph)) > limits.max_structure_depth:
            reason = f"{growing} to more than {limits.max_structure_depth} levels"
            raise LimitError("max_structure_depth", reason)
        if nodes > limits.max_structure_size:
            reason = f"{growing} to more than {limits.max_structure_size} values"
            raise LimitError("max_structure_size", reason)
    return building_cost(graph)


def size_of(graph: Graph) -> int:
    """Return the number of nodes in `graph` plus the number of symbols in its formulas."""
    return len(graph.nodes) + _symbols_in_formulas(graph)


def building_cost(graph: Graph) -> int:
    """Estimate the work and memory that `graph` takes, measured in nodes."""
    return len(graph.nodes) + _symbols_in_formulas(graph) // _SYMBOLS_PER_NODE


def _symbols_in_formulas(graph: Graph) -> int:
    values: list[object] = list(graph.roots)
    for kind, arcs in graph.nodes:
        if kind is not None:
            values.append(kind)
            values += [ref for _, ref in arcs if type(ref) not in _SIMPLE]
    return sum(v.size for v in values if type(v) not in _SIMPLE and isinstance(v, Formula))


def _growing_feature(graph: Graph) -> str:
    """Return a phrase for messages, such as "the feature F grow", or "" if none seems to grow."""
    path = deepest_path(graph)
    if len(path) >= _SUSPECT_DEPTH:
        return f"the feature {path_text(path[:1])} grow ({path_text(path[:4])}…)"
    for feature, ref in arcs_of(graph, *graph.roots[:1]):
        if size_of(subgraph(graph, ref)) >= _SUSPECT_SIZE:
            return f"the feature {path_text((feature,))} grow"
    return ""


def too_many_steps(limits: Limits, rule: Rule | None, built: Graph | None) -> LimitError:
    """Return the error for a full chart. `rule` was applied last, and `built` is its result."""
    reason = f"the chart has grown past {limits.max_chart_size} steps"
    if rule and rule.source is not NOWHERE:
        reason += f", last by the rule at {rule.source.place}"
    if rule and built and (growing := _growing_feature(built)):
        reason += f", which makes {growing}"
    return LimitError("max_chart_size", reason)


def excess_of(graph: Graph) -> int:
    """Return how far the size of `graph` exceeds that of a usual category, or 0."""
    return max(0, size_of(graph) - _SUSPECT_SIZE)
