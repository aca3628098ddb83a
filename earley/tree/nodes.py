"""The nodes of a tree. Nothing here recurses on a large tree, so trees may be of any depth."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

from earley.displayable import Displayable
from earley.tree.brackets import opening, without_brackets
from earley.tree.values import KnownValues, TreeValues, without_name
from fstruct import FStruct
from fstruct.structure import view
from fstruct.support.garbage_collection import collector_paused
from fstruct.values.graph import NAME, SLASH, Graph
from fstruct.values.walks import restricted, subgraph
from grammar import Rule
from grammar.probabilities import log_of, spelt
from grammar.rule import Word, bare_category, bare_node

_SMALL = 64
"""A tree without features that has at most so many nodes remembers its text."""
_LARGE = 5000


class Application(NamedTuple):
    """A rule applied to a span of tokens. A derivation is a list of these, in preorder."""

    rule: Rule
    start: int
    end: int
    cost: int | None = None
    """The probability of this step as a cost, a scaled -log p; see `grammar.probabilities`."""


class Drawing(NamedTuple):
    """What a grammar wants to be left out when its trees are drawn."""

    shown: frozenset[str] | None = None
    """The features to show; None for all."""
    spliced: frozenset[str] = frozenset()
    """The categories whose nodes give way to their daughters."""


_WHOLE = Drawing()


class Tree(Displayable):
    """A node of a parse tree, with all the nodes below it.

    The tree is resolved: a node also has the values that it gets by unification with its mother and
    sisters. Trees never change. Those without features may share subtrees with each other, but no
    object occurs twice in one tree.
    """

    __slots__ = (
        "_cost",
        "_own_cost",
        "_position",
        "_text",
        "_values",
        "children",
        "drawing",
        "rule",
        "size",
        "span",
    )

    def __init__(
        self,
        application: Application,
        children: "tuple[Tree | str, ...]",
        values: TreeValues | None = None,
        position: int = 0,
        drawing: Drawing = _WHOLE,
    ) -> None:
        rule, start, end, cost = application
        self.drawing = drawing
        self.rule: Rule = rule
        """The rule that built this node."""
        self.span: tuple[int, int] = (start, end)
        """The tokens that it covers, as a slice."""
        self.children = children
        """Trees and words."""
        size = 1
        for child in children:
            if not isinstance(child, str):
                size += child.size
        self.size: int = size
        """The number of nodes, without the words."""
        self._values = values  # those of the whole tree; None if no node has features
        self._position = position  # in the preorder of the whole tree; only used with `_values`
        self._text: str | None = None
        self._own_cost: int | None = cost
        if cost is not None:
            cost += sum(c._cost or 0 for c in children if isinstance(c, Tree))
        self._cost: int | None = cost

    @staticmethod
    def from_preorder(
        derivation: Sequence[Application],
        whole: Graph | TreeValues | None,
        drawing: Drawing = _WHOLE,
    ) -> "Tree":
        """Build the tree of `derivation`.

        `whole` has each node's category; as a graph, one root for each, in preorder. It is None
        without features.
        """
        values = KnownValues(whole) if isinstance(whole, Graph) else whole
        finished: list[Tree] = []
        for position in reversed(range(len(derivation))):
            application = derivation[position]
            children = tuple(
                [s.text if isinstance(s, Word) else finished.pop() for s in application.rule.body]
            )
            finished.append(Tree(application, children, values, position, drawing))
        return finished[0]

    @property
    def category(self) -> str:
        """The name of the category, such as "NP"."""
        return self.rule.name

    @property
    def graph(self) -> Graph:
        """The category with its name and features."""
        if self._values is None:
            return bare_category(self.category)
        return self._values.category(self._position)

    @property
    def features(self) -> FStruct:
        """The features, without the name. A gap is the feature `*slash*`."""
        if self._values is None:
            return view(without_name(self.graph))
        return view(self._values.features(self._position))

    @property
    def log_probability(self) -> float | None:
        """The natural logarithm of the probability, which never underflows. None without one."""
        return None if self._cost is None else log_of(self._cost)

    @property
    def probability(self) -> float | None:
        """The probability of this subtree, or None if the grammar or model has no probabilities."""
        return None if self._cost is None else float(spelt(log_of(self._cost)))

    @property
    def has_features(self) -> bool:
        """Whether any rule of the whole tree has features."""
        return self._values is not None

    @property
    def _shape(self) -> "Tree":
        """A tree with the same rules, spans and words. Its features may be missing."""
        return self

    @property
    def leaves(self) -> list[str]:
        """The words, from left to right."""
        words: list[str] = []
        stack: list[Tree | str] = [self._shape]
        while stack:  # from right to left, since that needs no reversing at each node
            part = stack.pop()
            if isinstance(part, str):
                words.append(part)
            else:
                stack += part.children
        return words[::-1]

    def subtrees(self) -> "Iterator[Tree]":
        """This node and all below it, in preorder."""
        stack: list[Tree | str] = [self]
        while stack:
            part = stack.pop()
            if not isinstance(part, str):
                yield part
                if part.size > 1:
                    stack += part.children[::-1]

    def walk(self) -> "Iterator[tuple[Tree | str, int]]":
        """Nodes and words in preorder, each with its depth below this node."""
        stack: list[tuple[Tree | str, int]] = [(self, 0)]
        while stack:
            yield (entry := stack.pop())
            part, depth = entry
            if not isinstance(part, str):
                depth += 1
                for child in part.children[::-1]:
                    stack.append((child, depth))

    def labels(self) -> Iterator[str]:
        """Yield each node's category in the grammar's notation, in preorder.

        A variable that several nodes share has the same name in all their labels.
        """
        if self._values is None:
            return (node.rule.name for node in self.subtrees())
        return self._values.labels(range(self._position, self._position + self.size))

    def __str__(self) -> str:
        """The tree in labelled brackets, on one line."""
        labels = None if self._values is None else self.labels()
        pieces: list[str] = []
        stack: list[Tree | str | None] = [self._shape]  # None stands for the end of a node
        while stack:
            part = stack.pop()
            if part is None:
                pieces.append(")")
            elif isinstance(part, str):
                pieces += " ", without_brackets(part)
            elif labels is None and part.size <= _SMALL:
                pieces += " ", part._text or part._small_text()
            else:
                pieces += " ", opening(part.rule.name if labels is None else next(labels))
                stack.append(None)
                stack += part.children[::-1]
        return "".join(pieces)[1:]

    def _small_text(self) -> str:
        """Write a small tree without features. The trees that share it need not do so again."""
        pieces = [opening(self.rule.name)]
        for child in self.children:
            if isinstance(child, str):
                pieces.append(without_brackets(child))
            else:
                pieces.append(child._text or child._small_text())
        self._text = text = " ".join(pieces) + ")"
        return text

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def _key(self) -> tuple[object, ...]:
        return tuple(
            (depth, part if isinstance(part, str) else (part.span, part.graph))
            for part, depth in self.walk()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def whole_graph(self) -> Graph:
        """Return one graph with a root for each node of this subtree, in preorder.

        Values that the nodes share are shared in the graph too.
        """
        if self._values is None:
            nodes = tuple(bare_node(node.category) for node in self.subtrees())
            return Graph(tuple(range(self.size)), nodes)
        whole = self._values.whole()
        return subgraph(whole, *whole.roots[self._position : self._position + self.size])

    def showing(self, *features: str, also: Iterable[str] = ()) -> "Tree":
        """Return this tree with only `features`; by default, those that `%show` names.

        The features in `also` are kept too. "CASE" means that feature in any category, and
        "NP:CASE" only in an NP. A feature is kept with all that is nested in it, and a path
        such as "AGR.NUM" raises `ValueError`.
        """
        for name in features:
            if "." in name and not any(
                name.rpartition(":")[2] in n.features for n in self.subtrees()
            ):
                raise ValueError(f"{name} is a path; pick {name.partition('.')[0]} as a whole")
        picked = set(features) if features else self.drawing.shown
        if picked is None or self._values is None:
            return self
        whole, kept = self.whole_graph(), {*picked, *also, NAME, SLASH}
        names = {
            root: node.category for root, node in zip(whole.roots, self.subtrees(), strict=True)
        }
        graph = restricted(
            whole, lambda root, name: name in kept or f"{names[root]}:{name}" in kept
        )
        return Tree.from_preorder(self._derivation(), graph, self.drawing._replace(shown=None))

    def _derivation(self) -> list[Application]:
        nodes = self._shape.subtrees()
        return [Application(node.rule, *node.span, node._own_cost) for node in nodes]

    def __reduce__(self) -> tuple[Any, ...]:
        return Tree.from_preorder, (
            self._derivation(),
            self._values and self.whole_graph(),
            self.drawing,
        )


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
    copy._text = None


def building(size: int) -> AbstractContextManager[None]:
    """Return a context for work on a tree of `size` nodes. A large one pauses the collector."""
    return collector_paused() if size > _LARGE else nullcontext()
