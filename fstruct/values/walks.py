"""Walks over a graph: what is reachable, paths, and parts as canonical graphs of their own."""

import math
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Sequence

from fstruct.limits import DEFAULT_LIMITS
from fstruct.support.trampoline import Recursion, run
from fstruct.values.atoms import AtomSet
from fstruct.values.formulas import Collection, Formula
from fstruct.values.graph import Graph, Node, Path, Ref, in_degrees, links

_LONGEST_DESCRIPTION = 100  # the rest becomes a checksum: sharing can double it at each level


def reachable(graph: Graph, *roots: Ref) -> set[int]:
    """Return the nodes at and below `roots`."""
    stack = [root for root in roots if type(root) is int]
    seen = set(stack)
    while stack:
        for _, ref in graph.nodes[stack.pop()][1]:
            if type(ref) is int and ref not in seen:
                seen.add(ref)
                stack.append(ref)
    return seen


def follow(graph: Graph, root: Ref, path: Path) -> Ref | None:
    """Return the value that `path` leads to from `root`, or None if there is no such path."""
    ref: Ref | None = root
    for feature in path:
        if type(ref) is not int:
            return None
        ref = dict(graph.nodes[ref][1]).get(feature)
    return ref


def first_arcs(nodes: Sequence[Node]) -> dict[int, tuple[int, str]]:
    """Return the first arc to each node, as (source, feature). It ends a shortest path."""
    arcs: dict[int, tuple[int, str]] = {}
    for index, node in enumerate(nodes):
        for feature, target in links(node):
            arcs.setdefault(target, (index, feature))
    return arcs


def path_to(graph: Graph, target: int) -> tuple[int, Path]:
    """Return the position of a root, and a shortest path from there to the node `target`."""
    reached_by = first_arcs(graph.nodes[:target])
    path = []
    while target not in graph.roots:
        target, feature = reached_by[target]
        path.append(feature)
    return graph.roots.index(target), tuple(reversed(path))


def deepest_path(graph: Graph) -> Path:
    """Return a shortest path to the node that is farthest from the roots."""
    return path_to(graph, len(graph.nodes) - 1)[1] if graph.nodes else ()


def arcs_of(graph: Graph, *refs: Ref) -> Iterator[tuple[str, Ref]]:
    """Yield the arcs that leave the nodes `refs`. An atom has no arcs."""
    return (arc for ref in refs if type(ref) is int for arc in graph.nodes[ref][1])


def features_within(graph: Graph, ref: Ref) -> set[str]:
    """Return the features that occur in the value `ref`, at any depth."""
    return {feature for feature, _ in arcs_of(graph, *reachable(graph, ref))}


def subgraph(graph: Graph, *roots: Ref) -> Graph:
    """Return the canonical graph of what lies below `roots`. Other nodes are not visited."""
    part, _ = _renumbered(graph, roots)
    for kind, _arcs in part.nodes:
        if type(kind) is Collection and kind.has_tied_members:
            return with_canonical_sets(part)[0]
    return part


def _renumbered(graph: Graph, roots: Sequence[Ref]) -> tuple[Graph, dict[int, int]]:
    """Number the nodes below `roots` breadth first. Return them with the new index of each."""
    places: dict[int, int] = {}
    queue: list[int] = []

    def place(ref: int) -> int:
        if ref not in places:
            places[ref] = len(queue)
            queue.append(ref)
        return places[ref]

    new_roots = tuple([place(root) if type(root) is int else root for root in roots])
    nodes: list[Node] = []
    for index in queue:
        kind, arcs = node = graph.nodes[index]
        moved = tuple([(arc[0], place(arc[1])) if type(arc[1]) is int else arc for arc in arcs])
        nodes.append(node if moved == arcs else (kind, moved))
    return Graph(new_roots, tuple(nodes)), places


def restricted(graph: Graph, keeps: Callable[[int, str], bool]) -> Graph:
    """Return `graph` with only those arcs of its roots for which `keeps(node, feature)` is true."""
    nodes = list(graph.nodes)
    for root in set(graph.roots):
        if type(root) is int:
            kind, arcs = nodes[root]
            nodes[root] = (kind, tuple((name, ref) for name, ref in arcs if keeps(root, name)))
    return subgraph(Graph(graph.roots, tuple(nodes)), *graph.roots)


def values_within(graph: Graph, ref: Ref) -> Iterator[object]:
    """Yield the atoms at and below `ref`, and the kinds and indices of the nodes there."""
    yield ref
    for node in reachable(graph, ref):
        kind, arcs = graph.nodes[node]
        yield kind
        yield from (value for _, value in arcs)


def with_canonical_sets(graph: Graph) -> tuple[Graph, dict[int, int]]:
    """Order the members of sets like {?a, ?b}. Return the graph, and the new index of each node.

    Such members are tied: they differ only in their variables. So that their order does not depend
    on how they were written, they are sorted by the values of these variables: first by content,
    and then by where else in the graph the value occurs. Any that are still tied keep their order.
    """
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
            moved = {str(new): values[old] for new, old in enumerate(ordered.holes)}
            nodes[index] = ordered.renumbered(DEFAULT_LIMITS), tuple(sorted(moved.items()))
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
    return _renumbered(Graph(graph.roots, tuple(nodes)), graph.roots)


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
