"""Converts our trees and feature structures to NLTK's."""

from collections.abc import Mapping
from typing import Any

import nltk
from nltk import featstruct
from nltk.grammar import FeatStructNonterminal
from nltk.sem.logic import Variable

from earley.nltk.hierarchies import Hierarchy
from earley.nltk.terms import nltk_expression
from earley.parsing.trees import Tree
from fstruct import AtomSet, FStruct, Term
from fstruct.errors import refusing_deep_recursion
from fstruct.notation.parser import feature_name
from fstruct.notation.writer import Writer
from fstruct.structure import graph_of
from fstruct.values.atoms import to_python
from fstruct.values.formulas import Collection, Filler, Formula, Hole
from fstruct.values.graph import FRESH, NAME, SLASH, Graph, ListOf, Ref, in_degrees

_FEATURES = {NAME: featstruct.TYPE, SLASH: featstruct.SLASH}
_SETS = featstruct.FeatureValueSet, featstruct.FeatureValueUnion
_TUPLES = featstruct.FeatureValueTuple, featstruct.FeatureValueConcat
_NO_TYPES = "NLTK has no typed feature structures"


@refusing_deep_recursion("a value is too deep for NLTK")
def to_nltk(thing: Tree | FStruct, *, features: bool | None = None) -> Any:
    """An `nltk.Tree` for a tree, or a `FeatStruct` for a feature structure.

    A tree's labels are categories with features if any node has some, and else strings; `features`
    overrides that. NLTK has no disjunction, so `nom|acc` becomes the string "nom|acc".
    """
    if isinstance(thing, FStruct):
        if thing.type:
            raise ValueError(_NO_TYPES)
        converted = _Converter(graph_of(thing), featstruct.FeatDict, {}).value(0)
        return featstruct.FeatDict() if isinstance(converted, Variable) else converted
    if not isinstance(thing, Tree):
        raise TypeError(f"expected a Tree or an FStruct, not {type(thing).__name__}")
    if thing.rule_name:  # only a typed grammar names its rules
        if features:
            raise ValueError(_NO_TYPES)
        features = False
    return nltk_tree(thing, features, {}, nltk.Tree)


@refusing_deep_recursion("a value is too deep for NLTK")
def nltk_tree(
    thing: Tree, features: bool | None, hierarchies: Mapping[Any, Hierarchy], tree_class: Any
) -> Any:
    """Like `to_nltk`, but give the features of `hierarchies` their own values back."""
    whole = thing.whole_graph()
    if features is None:
        features = any(len(whole.nodes[root][1]) > 1 for root in whole.roots if type(root) is int)
    labels = map(_Converter(whole, FeatStructNonterminal, hierarchies).value, whole.roots)
    top: list[Any] = []
    mothers = [top]  # for each depth, the node that takes the next child
    for part, depth in thing.walk():
        del mothers[depth + 1 :]
        if isinstance(part, str):
            mothers[depth].append(part)
            continue
        label = next(labels) if features else part.category
        if part.probability is None:
            node = tree_class(label, [])
        else:
            node = nltk.ProbabilisticTree(label, [], prob=part.probability)
        mothers[depth].append(node)
        mothers.append(node)
    return top[0]


class _Converter:
    def __init__(
        self, graph: Graph, structure_class: Any, hierarchies: Mapping[Any, Hierarchy]
    ) -> None:
        self._hierarchies = {feature_name(str(f)): (f, h) for f, h in hierarchies.items()}
        self._degrees = in_degrees(graph)
        self._graph = graph
        self._structure_class = structure_class
        self._name_of = Writer(graph).variable
        self._done: dict[int, Any] = {}

    def value(self, ref: Ref) -> Any:
        if not isinstance(ref, int):
            return self._item(ref, {})
        if ref not in self._done:
            self._done[ref] = self._node(ref)
        return self._done[ref]

    def _node(self, index: int) -> Any:
        kind, arcs = self._graph.nodes[index]
        if kind is None or kind == FRESH:
            return Variable(self._name_of(index))
        if isinstance(kind, AtomSet):
            return str(kind)
        if isinstance(kind, Formula):
            return self._item(kind, dict(arcs))
        values = dict(self._pair(feature, ref) for feature, ref in arcs)
        if isinstance(kind, ListOf):
            return featstruct.FeatList([values[str(at)] for at in range(kind.length)])
        return self._structure_class(values)

    def _pair(self, feature: str, ref: Ref) -> tuple[Any, Any]:
        kind = self._graph.nodes[ref][0] if isinstance(ref, int) else ref
        if feature in self._hierarchies:
            theirs, hierarchy = self._hierarchies[feature]
            atoms: Any = kind.members if isinstance(kind, AtomSet) else frozenset([ref])
            return theirs, hierarchy.values[atoms] if atoms in hierarchy.values else self.value(ref)
        is_empty = isinstance(ref, int) and kind is None and self._degrees[ref] == 1
        if is_empty and self._structure_class is featstruct.FeatDict:  # in a tree, NLTK has ?x
            return _FEATURES.get(feature, feature), featstruct.FeatDict()
        return _FEATURES.get(feature, feature), self.value(ref)

    def _item(self, item: Filler, holes: Mapping[str, Any]) -> Any:
        if isinstance(item, Hole):
            return self.value(holes[str(item.index)])
        if isinstance(item, Collection):
            members = [self._item(member, holes) for member in item.items]
            plain, joined = _SETS if item.is_set else _TUPLES
            return joined(members) if item.joined else plain(members)
        if isinstance(item, Formula):
            assert isinstance(item, Term)
            return nltk_expression(item.expression, lambda at: self._name_of(holes[str(at)]))
        return to_python(item)
