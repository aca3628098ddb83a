"""Gives the members of a set like {?a, ?b} an order that does not depend on how it was written.

Such members are tied: they differ only in their variables. They are sorted by the values of these
variables: first by content, and then by where else in the graph the value occurs. Members that are
still tied keep their order.
"""

import math
import zlib
from collections import deque

from fstruct.limits import DEFAULT_LIMITS
from fstruct.support.trampoline import Recursion, run
from fstruct.values.atoms import AtomSet
from fstruct.values.formulas import Formula
from fstruct.values.graph import Graph, Node, Ref, in_degrees

_LONGEST_DESCRIPTION = 100
"""The rest becomes a checksum, because shared values can double a description at each level."""


def with_sets_in_order(graph: Graph) -> Graph:
    """Return `graph` with the ties in its sets broken. Each node keeps its index."""
    nodes = list(graph.nodes)
    degrees = in_degrees(graph)
    descriptions: dict[Ref, str] = {}
    visited: dict[Ref, int] = {}
    queue = deque(graph.roots)
    tied_sets = deque[int]()

    def key(ref: Ref) -> tuple[str, float, int]:
        assert isinstance(ref, int), "atoms are filled in"
        return run(_describe(graph, ref, descriptions)), visited.get(ref, math.inf), -degrees[ref]

    while queue or tied_sets:
        if not queue:  # all that can be reached outside the tied sets has been visited
            index = tied_sets.popleft()
            formula, arcs = nodes[index]
            assert isinstance(formula, Formula)
            values = {int(hole): ref for hole, ref in arcs}
            keys = {hole: key(ref) for hole, ref in values.items()}
            ordered = formula.with_ties_broken(keys.__getitem__)
            nodes[index] = _formula_node(ordered, values)
            queue += (values[hole] for hole in ordered.holes)
            continue
        ref = queue.popleft()
        if isinstance(ref, int) and ref not in visited:
            visited[ref] = len(visited)
            kind, arcs = nodes[ref]
            if isinstance(kind, Formula) and kind.has_tied_members:
                tied_sets.append(ref)
            else:
                queue += (value for _, value in arcs)
    return Graph(graph.roots, tuple(nodes))


def _formula_node(formula: Formula, values: dict[int, Ref]) -> Node:
    arcs = {str(new): values[old] for new, old in enumerate(formula.holes)}
    return formula.renumbered(DEFAULT_LIMITS), tuple(sorted(arcs.items()))


def _describe(graph: Graph, ref: Ref, known: dict[Ref, str]) -> Recursion[str]:
    """Return a short text that is equal for values with equal content."""
    if not isinstance(ref, int):
        return ref.rank if isinstance(ref, Formula) else repr(ref)
    if ref not in known:
        kind, arcs = graph.nodes[ref]
        parts = []
        for feature, value in arcs:
            below = yield _describe(graph, value, known)
            parts.append(below if isinstance(kind, Formula) else f"{feature}={below}")
        name = kind.spelt_out() if isinstance(kind, AtomSet) else getattr(kind, "rank", kind)
        text = f"{name}[{','.join(sorted(parts))}]"
        if len(text) > _LONGEST_DESCRIPTION:
            text = f"{text[:_LONGEST_DESCRIPTION]}{zlib.crc32(ascii(text).encode())}"
        known[ref] = text
    return known[ref]
