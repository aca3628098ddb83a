"""The graph-structured stack (Tomita 1986).

Each path from a node down to the bottom is one stack of an LR parser. Stacks *split* where two
nodes lie on the same node. They *merge* where they reach the same state at the same position:

    0 ─NP─ 2 ─┬─V── 5 ─NP─ 9 ─P─┬─ 7
              └─VP─ 4 ─P────────┘
"""

from earley.parsing.forest.nodes import Constituent
from grammar.tables.lazy_lr import LazyState


class StateNode:
    """A state of the automaton at a position of the input."""

    __slots__ = ("_below", "edges", "position", "state")

    def __init__(self, state: LazyState, position: int) -> None:
        self.state = state
        self.position = position
        self.edges: dict[StateNode, dict[Constituent, None]] = {}
        """Each node directly below this one, with the word or the phrases between the two.

        The phrases of one edge have the same name, and differ in their features.
        """
        self._below: list[dict[StateNode, None]] = []

    def below(self, depth: int) -> "dict[StateNode, None]":
        """Return the nodes that lie `depth` edges below this one.

        The answer is kept, so ask only when the parser has left this position.
        """
        if not self._below:
            self._below.append({self: None})
        while len(self._below) <= depth:
            self._below.append({lower: None for node in self._below[-1] for lower in node.edges})
        return self._below[depth]
