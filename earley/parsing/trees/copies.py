"""`TreeCopy`: a tree with features, made from a shared tree that has none."""

from earley.parsing.trees.nodes import Tree, building
from earley.parsing.trees.values import TreeValues


class TreeCopy(Tree):
    """The root of a copy of the tree `shape`, with `values` for its nodes.

    Many trees may share the nodes of `shape`, but a node's features depend on the tree that it is
    in. So each tree gets nodes of its own, and these are made when `children` is first read.
    """

    __slots__ = ("_copies", "_original")

    def __init__(self, shape: Tree, values: TreeValues | None) -> None:
        _fill(self, shape, values, 0)
        self._original = shape
        self._copies: list[tuple[Tree | str, ...]] = []  # if two threads copy, the first one counts

    @property
    def _shape(self) -> Tree:
        return self._original

    @property
    def children(self) -> tuple[Tree | str, ...]:  # type: ignore[override]
        if not self._copies:
            with building(self.size):
                self._copies.append(self._copied_children())
        return self._copies[0]

    def _copied_children(self) -> tuple[Tree | str, ...]:
        values, position = self._values, self.size
        finished: list[Tree] = []
        for node in reversed(list(self._original.subtrees())):
            position -= 1
            copy = Tree.__new__(Tree)
            _fill(copy, node, values, position)
            if node.size == 1:
                copy.children = node.children
            else:
                copy.children = tuple(
                    [c if isinstance(c, str) else finished.pop() for c in node.children]
                )
            finished.append(copy)
        return finished[0].children


def _fill(copy: Tree, node: Tree, values: TreeValues | None, position: int) -> None:
    """Give `copy` the fields of `node`, apart from its children and its values."""
    copy.rule = node.rule
    copy.span = node.span
    copy.size = node.size
    copy.drawing = node.drawing
    copy._cost = node._cost
    copy._own_cost = node._own_cost
    copy._values = values
    copy._position = position
