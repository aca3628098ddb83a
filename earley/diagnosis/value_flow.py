"""Follows each value of a tree from the rule that wrote it to all the nodes that have it."""

from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from earley.parsing.trees import Tree
from fstruct import LimitError
from fstruct.limits import DEFAULT_LIMITS
from fstruct.unification.relaxed import RelaxingUnifier, boxed
from fstruct.values.graph import Graph, Path, Ref
from fstruct.values.walks import path_to


class ValueSource(NamedTuple):
    """A value is written at `path` of the category at `position`, in the rule of `node`."""

    node: int
    position: int
    path: Path


class ValueFlow:
    """Unifies the rules of a tree again, with each atom in a box, which gives it an identity."""

    def __init__(self, nodes: Sequence[Tree]) -> None:
        """`nodes` are the subtrees of one tree, in preorder."""
        self.graph: Graph | None = None
        """It has a root for each node. It is None for a tree without features, or with a cycle."""
        self._unifier = RelaxingUnifier(DEFAULT_LIMITS)
        with suppress(LimitError):
            self.graph = self._unified(nodes) if nodes[0].has_features else None
        self._merged = {place: node for node, place in self._unifier.copied.items()}

    def _unified(self, nodes: Sequence[Tree]) -> Graph | None:
        unifier = self._unifier
        self._graphs = [boxed(node.rule.graph, (), False) for node in nodes]
        roots = [unifier.add(graph) for graph in self._graphs]
        self._offsets = [mother for mother, *_ in roots if isinstance(mother, int)]
        finished: list[Ref] = []
        for mother, *daughters in reversed(roots):
            if any(unifier.relax(daughter, finished.pop()) is None for daughter in daughters):
                return None
            finished.append(mother)
        return unifier.copy(self._offsets)

    def sources(self, value: int) -> list[ValueSource]:
        """Return the places that write the atom or atoms at the node `value` of `graph`."""
        sources = []
        for origin in sorted(self._unifier.origins(self._merged[value])):
            node = bisect_right(self._offsets, origin) - 1
            graph = self._graphs[node]
            index = origin - self._offsets[node]
            if index < len(graph.nodes):
                sources.append(ValueSource(node, *path_to(graph, index)))
        return sources
