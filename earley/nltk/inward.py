"""Converts NLTK's grammars and feature structures to ours."""

import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from nltk import featstruct
from nltk.grammar import CFG, Nonterminal
from nltk.sem.logic import Expression, Variable

from earley.nltk.hierarchies import Hierarchy, hierarchies_in, is_base
from earley.nltk.terms import expression_from
from fstruct import AtomSet, Term
from fstruct.errors import refusing_deep_recursion
from fstruct.notation.parser import feature_name
from fstruct.structure import view
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.atoms import FALSE, from_python
from fstruct.values.formulas import Collection, Formula, Hole
from fstruct.values.graph import FRESH, NAME, SLASH, Graph, ListOf, Ref, structure_kind
from grammar import Grammar, Rule
from grammar.files.source import Line, Source
from grammar.notation.reader.rules import EPSILONS
from grammar.rule import Word, name_of


@refusing_deep_recursion("a value is too deep to be converted")
def from_nltk(thing: Any) -> Any:
    """A `Grammar` for any of NLTK's grammars, or an `FStruct` for a `FeatStruct`.

    Raises `ValueError` for what has no counterpart here, such as a cyclic structure.
    """
    if isinstance(thing, CFG):
        hierarchies = hierarchies_in(thing)
        productions = thing.productions()
        empty = set(EPSILONS) - {_spelling(each.lhs()) for each in productions}
        rules = [_rule(each, line, empty, hierarchies) for line, each in enumerate(productions, 1)]
        start, _ = _Converter(hierarchies).graph([thing.start()])
        return Grammar(rules, view(start))
    if isinstance(thing, featstruct.FeatStruct):
        graph, _ = _Converter({}).graph([thing])
        return view(graph)
    raise TypeError(f"expected an NLTK grammar or FeatStruct, not {type(thing).__name__}")


def _spelling(category: Any) -> str:
    return str(category).removesuffix("[]")


def _rule(
    production: Any, number: int, empty: set[str], hierarchies: Mapping[Any, Hierarchy]
) -> Rule:
    """Convert an NLTK production to a `Rule`. Messages use `number` as its line number.

    Daughters whose names are in `empty` stand for the empty string, and are dropped.
    """
    parts = [production.lhs()]
    for part in production.rhs():
        if isinstance(part, str):
            if part:
                parts.append(unicodedata.normalize("NFC", part))
        elif not isinstance(part, Nonterminal):
            raise ValueError(f"each word must be a string: {production}")
        elif _spelling(part) not in empty:
            parts.append(part)
    categories = (part for part in parts if isinstance(part, Nonterminal))
    graph, variables = _Converter(hierarchies).graph(categories)
    names = [name for root in range(len(graph.roots)) if (name := name_of(graph, root))]
    if len(names) < len(graph.roots):
        raise ValueError(f"each category needs a fixed name: {production}")
    daughters = iter(names[1:])
    return Rule(
        names[0],
        tuple(Word(p) if isinstance(p, str) else next(daughters) for p in parts[1:]),
        graph,
        probability=production.prob() if hasattr(production, "prob") else None,
        source=Source(Line("<nltk>", number, "")),
        variables=variables,
    )


class _Converter:
    """Converts the categories of one rule into a graph.

    A variable is shared by all the categories, but a reentrant structure only within one.
    """

    def __init__(self, hierarchies: Mapping[Any, Hierarchy]) -> None:
        self._hierarchies = hierarchies
        self._unifier = Unifier()
        self._variables: dict[str, int] = {}
        self._structures: dict[int, Ref] = {}

    def graph(self, categories: Iterable[Any]) -> tuple[Graph, dict[int, str]]:
        roots = []
        for category in categories:
            self._structures = {}
            is_plain = not isinstance(category, featstruct.FeatStruct)
            roots.append(self._value({NAME: str(category.symbol())} if is_plain else category))
            if not self._unifier.is_acyclic(roots[-1]):
                raise ValueError(f"a structure cannot contain itself: {category!r}")
        graph = self._unifier.copy(roots)
        places = self._unifier.copied
        return graph, {places[n]: name for name, n in self._variables.items() if n in places}

    def _value(self, value: Any) -> Ref:
        if isinstance(value, Mapping | list):
            if id(value) not in self._structures:
                self._structures[id(value)] = node = self._unifier.new()
                self._unifier.bind(node, self._structure(value))
            return self._structures[id(value)]
        if isinstance(value, Variable):
            return self._variable(value.name)
        if isinstance(value, Expression):
            names: list[str] = []
            term = Term(expression_from(value, names))
            return self._formula(term, map(self._variable, names))
        if isinstance(value, tuple | set | frozenset):
            joined = isinstance(value, featstruct.FeatureValueConcat | featstruct.FeatureValueUnion)
            holes = tuple(map(Hole, range(len(value))))
            is_set = not isinstance(value, tuple)
            items = sorted(value, key=str) if is_set else value
            return self._formula(Collection(holes, is_set, joined), map(self._value, items))
        if isinstance(value, str | int | None):
            return from_python(value)
        raise ValueError(f"{value!r} cannot be the value of a feature")

    def _structure(self, value: Mapping[Any, Any] | list[Any]) -> Ref:
        if isinstance(value, list):
            arcs = {str(index): self._value(inner) for index, inner in enumerate(value)}
            return self._unifier.new(ListOf(len(arcs)) if arcs else None, arcs)
        arcs = {
            feature_name(str(name)): self._value_of(name, inner) for name, inner in value.items()
        }
        if arcs.get(SLASH) == FALSE:
            del arcs[SLASH]
        return self._unifier.new(structure_kind(arcs), arcs)

    def _variable(self, name: str) -> int:
        if name not in self._variables:
            self._variables[name] = self._unifier.new(FRESH if name[0] == "@" else None)
        return self._variables[name]

    def _value_of(self, feature: Any, value: Any) -> Ref:
        if feature not in self._hierarchies or not is_base(value):
            return self._value(value)
        atoms = self._hierarchies[feature].atoms[value]
        return self._unifier.new(AtomSet(atoms)) if len(atoms) > 1 else next(iter(atoms))

    def _formula(self, formula: Formula, values: Iterable[Ref]) -> Ref:
        return self._unifier.new(formula, {str(i): value for i, value in enumerate(values)})
