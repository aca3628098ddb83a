"""Picks the few entries that show all that a lexicon does with its features."""

from collections.abc import Hashable, Iterator, Sequence

from fstruct.values.graph import Graph, in_degrees
from grammar.rule import Rule


def sample_indices(rules: Sequence[Rule]) -> list[int]:
    """Return the indices of all `rules`, except for the one-word entries that show nothing new.

    An entry shows something new if no earlier one has its name together with a probability, or
    without one, or if no earlier one has one of its `_kinds_of_arc`.
    """
    indices = []
    seen: set[Hashable] = set()
    seen_graphs: set[int] = set()
    for index, rule in enumerate(rules):
        if not rule.word or rule.origin or rule.word.split() != [rule.word]:
            indices.append(index)
            continue
        known = len(seen)
        seen.add((rule.name, rule.probability is None, rule.is_plain))
        if not rule.is_plain and id(rule.graph) not in seen_graphs:
            seen_graphs.add(id(rule.graph))
            seen.update(_kinds_of_arc(rule.graph))
        if len(seen) > known:
            indices.append(index)
    return indices


def _kinds_of_arc(graph: Graph) -> Iterator[Hashable]:
    """Yield for each arc whether it begins at the root, its feature, and what it leads to.

    That is an atom, or else the kind of a node and whether the node is shared.
    """
    degrees, nodes, root = in_degrees(graph), graph.nodes, graph.roots[0]
    for at, (_, arcs) in enumerate(nodes):
        for feature, ref in arcs:
            if type(ref) is int:
                yield at == root, feature, nodes[ref][0], degrees[ref] > 1
            else:
                yield at == root, feature, ref
