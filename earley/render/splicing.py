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
    finished: list[list[DrawnNode | str]] = []  # for each subtree, what stands in its place
    for number, node in reversed(list(enumerate(tree.subtrees()))):
        children: list[DrawnNode | str] = []
        for child in node.children:
            parts: list[DrawnNode | str] = finished.pop() if isinstance(child, Tree) else [child]
            if children:
                children += parts
            else:
                children = parts  # not copied, so that a long left-recursive list stays linear
        is_left_out = node.category in tree.drawing.spliced or (node.children and not children)
        if is_left_out and number and number not in keep:
            finished.append(children)
        else:
            drawn.append(DrawnNode(node, number, children))
            finished.append([drawn[-1]])
    return drawn
