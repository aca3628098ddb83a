"""The features of all nodes of one tree. They are kept apart from the nodes."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import count

from fstruct import LimitError, Term
from fstruct.limits import Limits
from fstruct.logic.expressions import Name
from fstruct.notation.writer import Writer
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.formulas import Collection
from fstruct.values.graph import FRESH, NAME, Graph, Ref
from fstruct.values.walks import subgraph
from grammar import Rule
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


def unify_derivation(rules: Sequence[Rule], start: Graph, limits: Limits) -> Graph:
    """Unify the `rules` of a tree, given in preorder. Return one graph with a root for each node.

    As in the parser, daughters are unified before their mothers, and the category `start` last.
    """
    unifier = Unifier(limits)
    mothers: list[Ref] = []
    finished: list[Ref] = []
    for rule in reversed(rules):
        mother, *daughters = unifier.add(rule.graph)
        assert isinstance(mother, int), "a rule's first node is its mother"
        try:
            for daughter in daughters:
                unifier.unify(daughter, finished.pop())
            unifier.evaluate(range(mother, mother + len(rule.graph.nodes)))
        except LimitError as error:
            raise error.at(rule.source) from None
        finished.append(mother)
        mothers.append(mother)
    unifier.unify(mothers[-1], unifier.add(start)[0])
    return _name_fresh_variables(unifier.copy(reversed(mothers)), limits)


def _name_fresh_variables(graph: Graph, limits: Limits) -> Graph:
    """Make each `@x` a variable of the logic, z1, z2, …, that occurs nowhere else in the tree."""
    fresh = [index for index, (kind, _) in enumerate(graph.nodes) if kind == FRESH]
    if not fresh:
        return graph
    taken: set[str] = set()
    values: list[object] = [kind for kind, _ in graph.nodes]
    values += [ref for _, arcs in graph.nodes for _, ref in arcs]
    for value in values:
        if isinstance(value, Term):
            taken |= value.names
        elif isinstance(value, Collection):
            values += value.items
    names = (name for number in count(1) if (name := f"z{number}") not in taken)
    unifier = Unifier(limits)
    roots = unifier.add(graph)
    for node, name in zip(fresh, names, strict=False):
        unifier.bind(node, Term(Name(name)))
    return unifier.copy(roots)
