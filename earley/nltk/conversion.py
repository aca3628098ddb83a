"""Converts grammars and feature structures from NLTK, and trees and structures to NLTK.

Logic terms are converted as trees. NLTK's printer drops brackets, so text would not do.
"""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count, product
from typing import Any, TypeAlias

import nltk
from nltk import featstruct
from nltk.grammar import CFG, FeatStructNonterminal, Nonterminal
from nltk.sem import logic
from nltk.sem.logic import Variable

from earley.parsing.trees import Tree
from fstruct import AtomSet, FStruct, Term
from fstruct.errors import refusing_deep_recursion
from fstruct.logic import expressions
from fstruct.logic.expressions import Binder, Bound, Expression, Name, Operation, walk
from fstruct.notation.parser import feature_name
from fstruct.notation.writer import Writer
from fstruct.structure import graph_of, view
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.atoms import FALSE, from_python, to_python
from fstruct.values.formulas import Collection, Filler, Formula, Hole
from fstruct.values.graph import FRESH, NAME, SLASH, Graph, ListOf, Ref, in_degrees, structure_kind
from grammar import Grammar, Rule
from grammar.files.source import Line, Source
from grammar.notation.reader.rules import EPSILONS
from grammar.rule import Word, name_of

_Hierarchies: TypeAlias = Mapping[Any, "_Hierarchy"]  # by NLTK's feature

_FEATURES = {NAME: featstruct.TYPE, SLASH: featstruct.SLASH}
_SETS = featstruct.FeatureValueSet, featstruct.FeatureValueUnion
_TUPLES = featstruct.FeatureValueTuple, featstruct.FeatureValueConcat
_NO_TYPES = "NLTK has no typed feature structures"
_CLASSES = {
    expressions.LAMBDA: logic.LambdaExpression,
    "exists": logic.ExistsExpression,
    "all": logic.AllExpression,
    "iota": logic.IotaExpression,
    expressions.APPLY: logic.ApplicationExpression,
    expressions.NOT: logic.NegatedExpression,
    expressions.EQUALS: logic.EqualityExpression,
    "&": logic.AndExpression,
    "|": logic.OrExpression,
    "->": logic.ImpExpression,
    "<->": logic.IffExpression,
}
_OPERATORS = {kind: operator for operator, kind in _CLASSES.items()}
_MOST_VALUES = 300  # each pair of values is unified, and a feature may make new ones without end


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
        start, _ = _FromNltk(hierarchies).graph([thing.start()])
        return Grammar(rules, view(start))
    if isinstance(thing, featstruct.FeatStruct):
        graph, _ = _FromNltk({}).graph([thing])
        return view(graph)
    raise TypeError(f"expected an NLTK grammar or FeatStruct, not {type(thing).__name__}")


def _spelling(category: Any) -> str:
    return str(category).removesuffix("[]")


def _rule(production: Any, number: int, empty: set[str], hierarchies: _Hierarchies) -> Rule:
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
    graph, variables = _FromNltk(hierarchies).graph(categories)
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


class _FromNltk:
    """Converts the categories of one rule into a graph.

    A variable is shared by all the categories, but a reentrant structure only within one.
    """

    def __init__(self, hierarchies: _Hierarchies) -> None:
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
        if isinstance(value, logic.Expression):
            names: list[str] = []
            term = Term(_expression_from(value, names))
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
        arcs = {feature_name(str(name)): self._value_of(name, value[name]) for name in value}
        if arcs.get(SLASH) == FALSE:
            del arcs[SLASH]
        return self._unifier.new(structure_kind(arcs), arcs)

    def _variable(self, name: str) -> int:
        if name not in self._variables:
            self._variables[name] = self._unifier.new(FRESH if name[0] == "@" else None)
        return self._variables[name]

    def _value_of(self, feature: Any, value: Any) -> Ref:
        if feature not in self._hierarchies or not _is_base(value):
            return self._value(value)
        atoms = self._hierarchies[feature].atoms[value]
        return self._unifier.new(AtomSet(atoms)) if len(atoms) > 1 else next(iter(atoms))

    def _formula(self, formula: Formula, values: Iterable[Ref]) -> Ref:
        return self._unifier.new(formula, {str(i): value for i, value in enumerate(values)})


@refusing_deep_recursion("a value is too deep for NLTK")
def to_nltk(thing: Tree | FStruct, *, features: bool | None = None) -> Any:
    """An `nltk.Tree` for a tree, or a `FeatStruct` for a feature structure.

    A tree's labels are categories with features if any node has some, and else strings; `features`
    overrides that. NLTK has no disjunction, so `nom|acc` becomes the string "nom|acc".
    """
    if isinstance(thing, FStruct):
        if thing.type:
            raise ValueError(_NO_TYPES)
        converted = _ToNltk(graph_of(thing), featstruct.FeatDict, {}).value(0)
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
    thing: Tree, features: bool | None, hierarchies: _Hierarchies, tree_class: Any
) -> Any:
    """Like `to_nltk`, but give the features of `hierarchies` their own values back."""
    whole = thing.whole_graph()
    if features is None:
        features = any(len(whole.nodes[root][1]) > 1 for root in whole.roots if type(root) is int)
    labels = map(_ToNltk(whole, FeatStructNonterminal, hierarchies).value, whole.roots)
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


class _ToNltk:
    """Converts the values of one graph. A shared value stays shared."""

    def __init__(self, graph: Graph, structure_class: Any, hierarchies: _Hierarchies) -> None:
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
            return _nltk_expression(item.expression, lambda at: self._name_of(holes[str(at)]))
        return to_python(item)


def _expression_from(theirs: Any, holes: list[str], bound: tuple[str, ...] = ()) -> Expression:
    """Return our expression. Each `?x` or `@x` becomes a hole, and its name is added to `holes`."""
    if isinstance(theirs, logic.AbstractVariableExpression):
        name = theirs.variable.name
        if name in bound:
            return Bound(bound.index(name))
        if name[0] not in "?@":
            return Name(name)
        if name not in holes:
            holes.append(name)
        return Hole(holes.index(name))
    operator = _OPERATORS.get(type(theirs))
    if operator is None:
        raise ValueError(f"only first-order terms are supported, and no DRT boxes: {theirs}")
    if isinstance(theirs, logic.VariableBinderExpression):
        name = theirs.variable.name
        return Binder(operator, name, _expression_from(theirs.term, holes, (name, *bound)))
    parts = theirs.visit(lambda part: _expression_from(part, holes, bound), tuple)
    return Operation(operator, parts)


def _nltk_expression(ours: Expression, name_of_hole: Callable[[int], str]) -> Any:
    """Return NLTK's expression. A bound variable gets a number if its name is taken."""
    free = {part.text for part in walk(ours) if isinstance(part, Name)}

    def converted(part: Expression, bound: tuple[str, ...]) -> Any:
        match part:
            case Name(text):
                return logic.VariableExpression(logic.Variable(text))
            case Bound(distance):
                return converted(Name(bound[distance]), bound)
            case Hole(index):
                return converted(Name(name_of_hole(index)), bound)
            case Binder(operator, wish, body):
                stem = wish.rstrip("0123456789")
                names = (f"{stem}{number}" if number else wish for number in count())
                name = next(name for name in names if name not in free and name not in bound)
                return _CLASSES[operator](logic.Variable(name), converted(body, (name, *bound)))
        return _CLASSES[part.operator](*(converted(each, bound) for each in part.operands))

    return converted(ours, ())


class _Hierarchy:
    """The values of a feature that unifies them in its own way, such as a hierarchy of cases.

    Each value becomes the set of all values that are at least as specific. Two values then unify to
    the intersection of their sets, as our sets of atoms do. Raises `ValueError` if that is not so.
    """

    def __init__(self, feature: Any, values: Iterable[Any]) -> None:
        known = list(dict.fromkeys(values))
        results = {}
        for at, value in enumerate(known):  # the list grows by the results
            for other in known[: at + 1]:
                for pair in ((value, other), (other, value)):
                    result = results[pair] = feature.unify_base_values(*pair, {})
                    if result is not featstruct.UnificationFailure and result not in known:
                        known.append(result)
            if len(known) > _MOST_VALUES:
                raise ValueError(f"{feature} has or makes more than {_MOST_VALUES} values")
        atom = {a: from_python(a if isinstance(a, str | int | None) else repr(a)) for a in known}
        self.atoms = {a: frozenset(atom[b] for b in known if results[a, b] == b) for a in known}
        """For each of NLTK's values, the atoms of our set."""
        for one, other in product(known, repeat=2):
            wanted = self.atoms.get(results[one, other], frozenset())
            if self.atoms[one] & self.atoms[other] != wanted or not self.atoms[one]:
                raise ValueError(
                    f"{feature} cannot be converted: its values must form a hierarchy, "
                    f"but {one!r} and {other!r} do not unify to their common subtype"
                )
        self.values = {atoms: value for value, atoms in self.atoms.items()}


def hierarchies_in(grammar: Any) -> _Hierarchies:
    """Return a hierarchy for each feature of an NLTK `grammar` that unifies in its own way.

    A plain feature that shares a variable with such a feature gets the same hierarchy.
    """
    rules = [[grammar.start()], *([each.lhs(), *each.rhs()] for each in grammar.productions())]
    pairs = [[pair for category in rule for pair in _pairs(category, set())] for rule in rules]
    found: dict[Any, _Hierarchy] = {}
    for feature in dict.fromkeys(name for rule in pairs for name, _ in rule):
        if getattr(feature, "default", None) is not None and feature != featstruct.SLASH:
            raise ValueError(f"{feature} cannot be converted, because it has a default value")
        method = getattr(type(feature), "unify_base_values", featstruct.Feature.unify_base_values)
        if method is not featstruct.Feature.unify_base_values and feature not in found:
            linked = _linked(feature, pairs)
            values = (v for rule in pairs for name, v in rule if name in linked and _is_base(v))
            found.update(dict.fromkeys(linked, _Hierarchy(feature, values)))
    return found


def _is_base(value: Any) -> bool:
    """Return whether NLTK would leave `value` to the feature's own method."""
    return not isinstance(value, Variable | Mapping | list)


def _pairs(value: Any, seen: set[int]) -> Iterator[tuple[Any, Any]]:
    """Yield each feature with its value, at any depth."""
    if isinstance(value, Mapping | list) and id(value) not in seen:
        seen.add(id(value))
        pairs = value.items() if isinstance(value, Mapping) else enumerate(value)
        for name, inner in pairs:
            yield name, inner
            yield from _pairs(inner, seen)


def _linked(feature: Any, rules: list[list[tuple[Any, Any]]]) -> list[Any]:
    """Return `feature`, and all that share a variable with it or with another of them."""
    linked = [feature]
    for name in linked:  # the list grows
        for rule in rules:
            variables = {v for other, v in rule if other == name and isinstance(v, Variable)}
            for other, value in rule:
                if isinstance(value, Variable) and value in variables and other not in linked:
                    linked.append(other)
    return linked
