"""The features of all nodes of one tree. They are kept apart from the nodes."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from fstruct.notation.writer import Writer
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import NAME, Graph
from fstruct.values.walks import subgraph
from grammar.rule import category_text


class TreeValues(ABC):
    """The resolved categories of one tree. A node is named by its position in preorder."""

    __slots__ = ()

    @abstractmethod
    def whole(self) -> Graph:
        """Return one graph with a root for each node, in which the nodes share their values."""

    def category(self, position: int) -> Graph:
        """Return the category of one node, with its name."""
        whole = self.whole()
        return subgraph(whole, whole.roots[position])

    def features(self, position: int) -> Graph:
        """Return the category of one node, without its name."""
        return without_name(self.category(position))

    def labels(self, positions: range) -> Iterator[str]:
        """Yield the categories of a subtree as text. A shared variable has one name in all."""
        whole = self.whole()
        name_of = Writer(whole).variable
        unifier = Unifier()
        roots = unifier.add(whole)
        for position in positions:
            graph = unifier.copy([roots[position]])
            names = {
                place: name_of(index)
                for index, place in unifier.copied.items()
                if whole.nodes[index][0] is None
            }
            yield category_text(graph, Writer(graph, names))


class KnownValues(TreeValues):
    """Values that have all been computed already."""

    __slots__ = ("_whole",)

    def __init__(self, whole: Graph) -> None:
        self._whole = whole

    def whole(self) -> Graph:
        return self._whole


def without_name(category: Graph) -> Graph:
    (kind, arcs), *others = category.nodes
    arcs = tuple([arc for arc in arcs if arc[0] != NAME])
    return Graph((0,), ((kind if arcs else None, arcs), *others))
