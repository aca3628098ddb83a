"""The two kinds of node that let the trees of a sentence share their parts."""

from collections.abc import Iterator

from earley.parsing.trees.nodes import (
    Application,
    Drawing,
    Tree,
    building,
    opening,
    without_brackets,
)
from earley.parsing.trees.values import TreeValues

LARGEST_SMALL_TREE = 100


class SmallTree(Tree):
    """A tree without features or probabilities, of at most `LARGEST_SMALL_TREE` nodes.

    Its daughters are small trees too. It keeps its text, words and nodes once they are read, so a
    tree that differs from the one before in a few nodes costs only those. The limit on the size
    bounds both the memory for this and the depth of the recursion.
    """

    __slots__ = ("_below", "_text", "_words")

    def __init__(
        self,
        application: Application,
        children: tuple[Tree | str, ...],
        size: int,
        drawing: Drawing,
    ) -> None:
        # This runs for every new node, so it sets the fields of `Tree` without calling its code.
        self.rule = application.rule
        self.span = application[1:3]
        self.children = children
        self.size = size
        self.drawing = drawing
        self._values = self._cost = self._own_cost = None
        self._position = 0
        self._text: str | None = None
        self._words: tuple[str, ...] | None = None
        self._below: tuple[Tree, ...] | None = None  # without this node, which would be a cycle

    def __str__(self) -> str:
        if self._text is None:
            pieces = [opening(self.rule.name)]
            for child in self.children:
                if isinstance(child, SmallTree):
                    pieces.append(child._text or str(child))
                else:
                    pieces.append(without_brackets(str(child)))
            self._text = " ".join(pieces) + ")"
        return self._text

    @property
    def leaves(self) -> list[str]:
        return list(self._words or self._find_words())

    def _find_words(self) -> tuple[str, ...]:
        found: list[str] = []
        for child in self.children:
            if isinstance(child, SmallTree):
                found += child._words or child._find_words()
            else:
                found.append(str(child))
        self._words = words = tuple(found)
        return words

    def subtrees(self) -> Iterator[Tree]:
        return iter((self, *(self._below or self._find_below())))

    def _find_below(self) -> tuple[Tree, ...]:
        nodes: list[Tree] = []
        for child in self.children:
            if isinstance(child, SmallTree):
                nodes.append(child)
                if child.size > 1:
                    nodes += child._below or child._find_below()
        self._below = below = tuple(nodes)
        return below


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
