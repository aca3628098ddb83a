"""A graph-structured stack at one step of a trace, as plain data."""

from typing import NamedTuple


class GraphNode(NamedTuple):
    state: int
    position: int
    is_top: bool
    """Whether a stack ends here that still has something to do."""
    is_dead: bool
    """Whether this step has led here, and nothing can follow."""


class GraphEdge(NamedTuple):
    """A word or a phrase between two nodes. `below` and `above` are indices of nodes."""

    below: int
    above: int
    name: str
    categories: tuple[str, ...]
    """The phrases with their features. A word has none."""
    is_new: bool
    """Whether this step has made the edge, or has added to it."""


class StackGraph(NamedTuple):
    """The stacks that are still in use. The first node is the bottom of them all."""

    nodes: tuple[GraphNode, ...]
    edges: tuple[GraphEdge, ...]
