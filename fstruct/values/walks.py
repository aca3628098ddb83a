"""Walks over a graph: what is reachable, paths, and parts as graphs of their own."""

from collections.abc import Callable, Iterator, Sequence

from fstruct.values.formulas import Collection
from fstruct.values.graph import Graph, Node, Path, Ref, links
from fstruct.values.set_order import with_sets_in_order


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


def path_to(graph: Graph, target: int) -> tuple[int, Path]:
    """Return the position of a root, and a shortest path from there to the node `target`."""
    reached_by: dict[int, tuple[int, str]] = {}
    for index, node in enumerate(graph.nodes[:target]):
        for feature, ref in links(node):
            if ref > index:
                reached_by.setdefault(ref, (index, feature))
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


def with_canonical_sets(graph: Graph) -> tuple[Graph, dict[int, int]]:
    """Break the ties in the sets of `graph`. Return it with the new index of each node."""
    return _renumbered(with_sets_in_order(graph), graph.roots)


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
