"""A packed forest, and its two kinds of node."""

from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from fstruct import LimitError, Limits
from fstruct.values.graph import Graph
from grammar.rule import Symbol

_NODE_COST = 10  # the cost of a node of a tree, in steps of the parser


class Label(NamedTuple):
    """What a forest needs to know of a category or a word."""

    symbol: Symbol
    graph: Graph


class PackedItem:
    """All the ways in which the daughters before a dot were found over one span.

    Each way is a link of two values: the item before the last daughter (None if there is none), and
    that daughter. To save memory, `links` is one flat list: [item, daughter, item, daughter, …].
    The item of an empty rule has no links.
    """

    __slots__ = ("count", "links", "start")

    def __init__(self, start: int, links: list[Any]) -> None:
        self.start = start
        self.links = links
        self.count: int | None = None

    @staticmethod
    def of(start: int, daughters: "tuple[Constituent, ...]") -> "PackedItem":
        """The item that has exactly this sequence of daughters."""
        item = None
        for daughter in daughters:
            item = PackedItem(start, [item, daughter])
        return item or PackedItem(start, [])

    def pairs(self) -> "Iterator[tuple[PackedItem | None, Constituent]]":
        """Yield each link: the item before the last daughter, and that daughter."""
        return zip(self.links[::2], self.links[1::2], strict=True)

    def sequences(self) -> "Iterator[tuple[Constituent, ...]]":
        """Yield each sequence of daughters, those with a longer last daughter first."""
        stack: list[tuple[PackedItem | None, tuple[Constituent, ...]]] = [(self, ())]
        while stack:
            item, rest = stack.pop()
            if item is None or not item.links:
                yield rest
                continue
            if len(item.links) == 2:
                stack.append((item.links[0], (item.links[1], *rest)))
                continue
            links = sorted(item.pairs(), key=lambda link: link[1].start)
            stack += [(before, (daughter, *rest)) for before, daughter in reversed(links)]


class Constituent:
    """A category or a word over a span.

    `endings` has the ways to build it: each is the index of a rule, and the item with all the
    daughters of that rule. A word has no endings.
    """

    __slots__ = ("category", "count", "end", "endings", "skipped", "start")

    def __init__(
        self, category: Any, start: int, end: int, endings: list[tuple[int, PackedItem]]
    ) -> None:
        self.category = category
        self.start = start
        self.end = end
        self.endings = endings
        self.skipped: list[Constituent] | None = None
        """The bottom nodes of the unbuilt chains that lead here, after Leo's shortcut."""
        self.count: int | None = None

    def only_family(self) -> "Family | None":
        """Return the way to build this node, or None if there are several."""
        if len(self.endings) > 1:
            return None
        item: PackedItem | None
        rule, item = self.endings[0]
        daughters = []
        while item is not None and item.links:
            if len(item.links) > 2:
                return None
            item, daughter = item.links
            daughters.append(daughter)
        return rule, tuple(daughters[::-1])

    def families(self) -> "Iterator[Family]":
        """Each way to build this node, in the order of the grammar's rules."""
        for rule, item in sorted(self.endings, key=itemgetter(0)):
            for daughters in item.sequences():
                yield rule, daughters


ForestNode: TypeAlias = Constituent | PackedItem
Family: TypeAlias = tuple[int, tuple[Constituent, ...]]  # the index of a rule, and its daughters


class Forest(NamedTuple):
    """The `roots` that span a sentence, and the number of its `readings`, which may be infinite."""

    roots: Sequence[Constituent]
    readings: int | float

    def roots_in_order(self) -> list[Constituent]:
        """Return the roots in the order in which their trees come: by their first rule."""
        return sorted(self.roots, key=lambda root: min(index for index, _ in root.endings))

    def nodes(self) -> Iterator[ForestNode]:
        """Yield each node that some reading uses, including the words."""
        seen: set[ForestNode] = set(self.roots)
        pending: list[ForestNode] = list(self.roots)
        while pending:
            node = pending.pop()
            yield node
            for part in parts_of(node):
                if part not in seen:
                    seen.add(part)
                    pending.append(part)

    def constituents(self) -> Iterator[Constituent]:
        return (node for node in self.nodes() if isinstance(node, Constituent))


def parts_of(node: ForestNode) -> list[ForestNode]:
    """Return the nodes directly below `node`, in all the ways to build it."""
    if isinstance(node, PackedItem):
        return [part for part in node.links if part is not None]
    return [item for _, item in node.endings]


def check_tree_size(nodes: int, limits: Limits) -> None:
    """Raise `LimitError` if a tree with this number of `nodes` is too large.

    With empty rules, even a small forest can hold a huge tree.
    """
    if nodes * _NODE_COST > limits.max_chart_size:
        most = limits.max_chart_size // _NODE_COST
        raise LimitError("max_chart_size", f"a tree has more than {most} nodes")
