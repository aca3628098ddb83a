"""Chooses the nodes of a drawn tree: `%splice` names categories that are left out."""

from collections.abc import Container
from typing import NamedTuple

from earley.parsing.trees import Tree


class DrawnNode(NamedTuple):
    node: Tree
    number: int
    """The node's index in the preorder of the whole tree."""
    children: "list[DrawnNode | str]"


def drawn_nodes(tree: Tree, keep: Container[int | None] = ()) -> list[DrawnNode]:
    """Return the nodes to draw, daughters before their mothers. The root is the last.

    The daughters of a spliced node take its place. A node that loses all its daughters in this way
    is left out too. The root stays, and so do the nodes whose numbers are in `keep`.
    """
    drawn: list[DrawnNode] = []
    parts: list[DrawnNode | str] = []  # those that wait for their mother, from left to right
    # A node is on the stack twice: as itself, and later with its number and its first part.
    stack: list[Tree | str | tuple[Tree, int, int]] = [tree]
    count = 0
    spliced = tree.drawing.spliced
    while stack:
        top = stack.pop()
        if isinstance(top, str):
            parts.append(top)
        elif isinstance(top, tuple):
            node, number, first = top
            has_lost_all = len(parts) == first and node.children
            if number == 0 or number in keep or not (node.category in spliced or has_lost_all):
                drawn.append(DrawnNode(node, number, parts[first:]))
                parts[first:] = [drawn[-1]]
        else:
            stack.append((top, count, len(parts)))
            stack += reversed(top.children)
            count += 1
    return drawn
