"""`SmallTree`: a subtree that many trees share, and that remembers what was read from it."""

from collections.abc import Iterator

from earley.parsing.trees.brackets import opening, without_brackets
from earley.parsing.trees.nodes import Application, Drawing, Tree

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
