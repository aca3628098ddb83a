"""The nodes of a tree, also those that trees share. Trees may be of any depth."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from earley.parsing.displayable import Displayable
from earley.parsing.trees.values import KnownValues, TreeValues, without_name
from fstruct import FStruct
from fstruct.errors import visible
from fstruct.structure import view
from fstruct.support.garbage_collection import collector_paused
from fstruct.values.graph import NAME, SLASH, Graph, Ref
from fstruct.values.walks import restricted, subgraph
from grammar import Rule
from grammar.probabilities import log_of, spelt
from grammar.rule import Word, bare_category, bare_node

_Children: TypeAlias = "tuple[Tree | str, ...]"
_LARGE = 5000  # with more nodes, a tree is built faster while the garbage collector is paused
LARGEST_SMALL_TREE = 100


class Application(NamedTuple):
    """A rule applied to a span of tokens. A derivation is a list of these, in preorder."""

    rule: Rule
    start: int
    end: int
    cost: int | None = None  # the probability of this step; see `grammar.probabilities`


class Drawing(NamedTuple):
    """What a grammar wants to be left out when its trees are drawn."""

    shown: frozenset[str] | None = None  # the features to show; None for all
    spliced: frozenset[str] = frozenset()  # the categories that give way to their daughters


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
        children: _Children,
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
        self._own_cost: int | None = cost
        if cost is not None:
            cost += sum(c._cost or 0 for c in children if isinstance(c, Tree))
        self._cost: int | None = cost

    @classmethod
    def from_preorder(
        cls,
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
            body = application.rule.body
            children = [each.text if isinstance(each, Word) else finished.pop() for each in body]
            finished.append(cls(application, tuple(children), values, position, drawing))
        return finished[0]

    @property
    def category(self) -> str:
        """The name of the category, such as "NP"."""
        return self.rule.name

    @property
    def rule_name(self) -> str | None:
        """In a typed grammar, the name of the rule or entry, such as "head-comp"; else None."""
        return None

    @property
    def mrs(self) -> str | None:
        """In a typed grammar, the meaning as SimpleMRS; else None. It needs the extra `delphin`."""
        return None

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
            entry = stack.pop()
            yield entry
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
            return (node.rule.name for node in self._shape.subtrees())
        return self._values.labels(range(self._position, self._position + self.size))

    def __str__(self) -> str:
        """The tree in labelled brackets, on one line."""
        labels = self.labels()
        pieces: list[str] = []
        stack: list[Tree | str | None] = [self._shape]  # None stands for the end of a node
        while stack:
            part = stack.pop()
            if part is None:
                pieces.append(")")
            elif isinstance(part, str):
                pieces += " ", _without_brackets(part)
            else:
                pieces += " ", _opening(next(labels))
                stack.append(None)
                stack += part.children[::-1]
        return "".join(pieces)[1:]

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
        """Return one graph with a root for each node, in preorder, in which values are shared."""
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
            _, _, feature = name.rpartition(":")
            if "." in name and not any(feature in node.features for node in self.subtrees()):
                raise ValueError(f"{name} is a path; pick {name.partition('.')[0]} as a whole")
        picked = set(features) if features else self.drawing.shown
        if picked is None or self._values is None:
            return self
        whole = self.whole_graph()
        kept = {*picked, *also, NAME, SLASH}
        nodes = dict(zip(whole.roots, self.subtrees(), strict=True))

        def is_kept(root: Ref, name: str) -> bool:
            return name in kept or f"{nodes[root].category}:{name}" in kept

        graph = restricted(whole, is_kept)
        return Tree.from_preorder(self._derivation(), graph, self.drawing._replace(shown=None))

    def _derivation(self) -> list[Application]:
        nodes = self._shape.subtrees()
        return [Application(node.rule, *node.span, node._own_cost) for node in nodes]

    def __reduce__(self) -> tuple[Any, ...]:
        whole = self.whole_graph() if self.has_features else None
        return Tree.from_preorder, (self._derivation(), whole, self.drawing)


def building(size: int) -> AbstractContextManager[None]:
    """Return a context for work on a tree of `size` nodes. A large one pauses the collector."""
    return collector_paused() if size > _LARGE else nullcontext()


def _opening(label: str) -> str:
    """Return the start of a node. A label with features keeps its own brackets."""
    return "(" + (label if "[" in label else _without_brackets(label))


@lru_cache(maxsize=1024)
def _without_brackets(text: str) -> str:
    """Write brackets as the Penn Treebank does, so that other tools can read the tree."""
    return visible(text).replace("(", "-LRB-").replace(")", "-RRB-")


class SmallTree(Tree):
    """A tree without features or probabilities, of at most `LARGEST_SMALL_TREE` nodes.

    Its daughters are small trees too. It keeps its text, words and nodes once they are read, so a
    tree that differs from the one before in a few nodes costs only those. The limit on the size
    bounds both the memory for this and the depth of the recursion.
    """

    __slots__ = ("_below", "_text", "_words")

    def __init__(
        self, application: Application, children: _Children, size: int, drawing: Drawing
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
            pieces = [_opening(self.rule.name)]
            for child in self.children:
                if isinstance(child, SmallTree):
                    pieces.append(child._text or str(child))
                else:
                    pieces.append(_without_brackets(str(child)))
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
        self._copies: list[_Children] = []  # if two threads copy, the first one counts

    @property
    def _shape(self) -> Tree:
        return self._original

    @property
    def children(self) -> _Children:  # type: ignore[override]
        if not self._copies:
            with building(self.size):
                self._copies.append(self._copied_children())
        return self._copies[0]

    def _copied_children(self) -> _Children:
        values, position = self._values, self.size
        finished: list[Tree] = []
        for node in reversed(list(self._original.subtrees())):
            position -= 1
            copy = Tree.__new__(Tree)
            _fill(copy, node, values, position)
            if node.size == 1:
                copy.children = node.children
            else:
                children = [c if isinstance(c, str) else finished.pop() for c in node.children]
                copy.children = tuple(children)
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
