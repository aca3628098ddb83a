"""Dotted rules. Every classroom algorithm moves through a rule with `DottedRule.advance`."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from fstruct import FStruct, LimitError
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.structure import view
from fstruct.unification.quasi_destructive import may_unify, unify_at, unify_graphs
from fstruct.unification.subsumption import subsumes_graph
from fstruct.values.graph import Graph
from fstruct.values.walks import subgraph
from grammar.analysis.growth import check_growth
from grammar.rule import Rule, Symbol, Word, bare_category, category_text


class Category(NamedTuple):
    """A name with its features. A context-free symbol is a category without any."""

    name: str
    graph: Graph

    @property
    def structure(self) -> FStruct:
        return view(self.graph)

    @property
    def is_bare(self) -> bool:
        return self.graph == bare_category(self.name)

    def unifies_with(self, other: "Category") -> bool:
        return self.name == other.name and unify_graphs(self.graph, other.graph) is not None

    def may_become(self, other: "Category") -> bool:
        """Like `unifies_with`, but a formula that still has variables matches any value."""
        return self == other or (self.name == other.name and may_unify(self.graph, other.graph))

    def subsumes(self, other: "Category") -> bool:
        return self.name == other.name and subsumes_graph(self.graph, other.graph)

    def __str__(self) -> str:
        return category_text(self.graph)


def symbol_of(thing: Category | Word) -> Symbol:
    return thing.name if isinstance(thing, Category) else thing


@dataclass(frozen=True)
class DottedRule:
    """A rule whose first `dot` daughters have been found, and unified into `graph`."""

    rule: Rule
    dot: int
    graph: Graph

    @staticmethod
    def of(rule: Rule) -> "DottedRule":
        """Return `rule` with the dot at the beginning."""
        return DottedRule(rule, 0, rule.graph)

    @property
    def is_complete(self) -> bool:
        return self.dot == len(self.rule.body)

    @property
    def next(self) -> Symbol | None:
        """The name or the word after the dot."""
        return None if self.is_complete else self.rule.body[self.dot]

    @cached_property
    def mother(self) -> Category:
        return self._category(self.rule.name, 0)

    @cached_property
    def wanted(self) -> Category:
        """The category after the dot."""
        wanted = self.daughter(self.dot)
        assert isinstance(wanted, Category)
        return wanted

    def daughter(self, index: int) -> Category | Word:
        symbol = self.rule.body[index]
        if isinstance(symbol, Word):
            return symbol
        return self._category(symbol, self.rule.root_position(index))

    def _category(self, name: str, position: int) -> Category:
        if self.graph is self.rule.graph and self.rule.is_plain:
            return Category(name, bare_category(name))
        return Category(name, subgraph(self.graph, self.graph.roots[position]))

    def advance(
        self, found: Category | Word, limits: Limits = DEFAULT_LIMITS
    ) -> "DottedRule | None":
        """Unify the next daughter with `found`, and move the dot. Return None if they clash."""
        if symbol_of(found) != self.next:
            return None
        graph: Graph | None = self.graph
        if isinstance(found, Category) and not (self.rule.is_plain and found.is_bare):
            try:
                graph = _unified(self.graph, self.rule.root_position(self.dot), found.graph, limits)
            except LimitError as error:
                raise error.at(self.rule.source) from None
        return DottedRule(self.rule, self.dot + 1, graph) if graph else None

    def spelling(self) -> list[str]:
        """Return the mother and each daughter as text, with the values unified so far."""
        return self.rule.spelling(None if self.graph is self.rule.graph else self.graph)

    def __str__(self) -> str:
        mother, *daughters = self.spelling()
        return " ".join([mother, "→", *daughters[: self.dot], "•", *daughters[self.dot :]])


@lru_cache(maxsize=1 << 14)
def _unified(rule: Graph, position: int, found: Graph, limits: Limits) -> Graph | None:
    graph = unify_at(rule, position, found, limits)
    if graph:
        check_growth(graph, limits)
    return graph


def build(
    rule: Rule, daughters: "list[Category | Word]", limits: Limits = DEFAULT_LIMITS
) -> DottedRule | None:
    """Return `rule` with the dot moved over each of `daughters`, or None on a clash."""
    dotted = DottedRule.of(rule)
    for daughter in daughters:
        advanced = dotted.advance(daughter, limits)
        if advanced is None:
            return None
        dotted = advanced
    return dotted
