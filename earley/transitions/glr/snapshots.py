"""Turns parts of the stack into the plain data of a trace."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, TypeAlias

from earley.parsing.classroom.traces import GraphEdge, GraphNode, Sketch, StackGraph
from earley.parsing.forest.nodes import Constituent, PackedItem
from earley.transitions.glr.stack import StateNode
from fstruct.support.trampoline import Recursion, run
from grammar.dotted import Category
from grammar.rule import Word
from grammar.tables.lazy_lr import LazyState
from grammar.tables.lr import LRItem

Edge: TypeAlias = tuple[StateNode, StateNode]
"""The node above, and the node below."""
StateNumbers: TypeAlias = Mapping[frozenset[LRItem], int]
"""The numbers that a table gives to its states, by their kernels."""


class Snapshots:
    def __init__(self, bottom: StateNode, numbers: StateNumbers) -> None:
        """Without `numbers`, the states are numbered in the order in which they are shown."""
        self._bottom = bottom
        self._table_numbers = numbers
        self._numbers = {bottom.state: 0}
        self._texts: dict[Constituent, str] = {}
        self._sketches: dict[Constituent, Sketch] = {}
        self._shared: dict[object, Any] = {}
        """Most nodes and edges are the same from step to step, so each is kept only once."""

    def number(self, state: LazyState) -> int:
        if state not in self._numbers:
            self._numbers[state] = self._table_numbers.get(state.kernel, len(self._numbers))
        return self._numbers[state]

    def text(self, found: Constituent) -> str:
        if found not in self._texts:
            symbol, graph = found.category
            is_word = isinstance(symbol, Word)
            self._texts[found] = symbol.text if is_word else str(Category(symbol, graph))
        return self._texts[found]

    def graph(
        self, tops: Iterable[Edge], new: Collection[Edge], dead: Collection[StateNode]
    ) -> StackGraph:
        """Return the edges `tops` and `new`, with all that lies below them."""
        live = dict.fromkeys(tops)
        edges = list({**live, **dict.fromkeys(new)})
        given = set(edges)
        seen = set()
        for _, below in edges:  # the list grows while we go through it
            if below not in seen:
                seen.add(below)
                edges += [(below, lower) for lower in below.edges if (below, lower) not in given]
        others = dict.fromkeys(node for edge in edges for node in edge if node is not self._bottom)
        nodes = [self._bottom, *sorted(others, key=lambda n: (n.position, self.number(n.state)))]
        index = {node: at for at, node in enumerate(nodes)}
        top_nodes = {above for above, _ in live}
        shown_nodes = [
            GraphNode(self.number(node.state), node.position, node in top_nodes, node in dead)
            for node in nodes
        ]
        shown_edges = sorted(self._edge(edge, index, edge in new) for edge in edges)
        return StackGraph(self._share(shown_nodes), self._share(shown_edges))

    def _share(self, parts: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(self._shared.setdefault(part, part) for part in parts)

    def one_stack(self, edge: Edge) -> list[Edge]:
        """Return the oldest stack that ends in `edge`, from the bottom up."""
        path = [edge]
        _, node = edge
        while node is not self._bottom:
            below = next(iter(node.edges))
            path.append((node, below))
            node = below
        return path[::-1]

    def shown(self, stack: Iterable[Edge]) -> tuple[str, ...]:
        """Return `stack` as the strategy lr shows it: states, with the symbols between them."""
        shown = ["0"]
        for above, below in stack:
            shown += ["|".join(map(self.text, above.edges[below])), str(self.number(above.state))]
        return self._share(shown)

    def sketches(self, stack: Iterable[Edge]) -> tuple[Sketch, ...]:
        return tuple(run(self._sketch(next(iter(above.edges[below])))) for above, below in stack)

    def _sketch(self, found: Constituent) -> Recursion[Sketch]:
        """Return the first tree that was built for `found`. That one never has a cycle."""
        if found not in self._sketches:
            children = []
            item: PackedItem | None = found.endings[0][1] if found.endings else None
            while item and item.links:
                item, daughter = item.links[:2]
                children.append((yield self._sketch(daughter)))
            sketch = Sketch(self.text(found), tuple(children[::-1]), not found.endings)
            self._sketches[found] = sketch
        return self._sketches[found]

    def _edge(self, edge: Edge, index: Mapping[StateNode, int], is_new: bool) -> GraphEdge:
        above, below = edge
        found = above.edges[below]
        symbol = next(iter(found)).category.symbol
        if isinstance(symbol, Word):
            return GraphEdge(index[below], index[above], symbol.text, (), is_new)
        return GraphEdge(index[below], index[above], symbol, tuple(map(self.text, found)), is_new)
