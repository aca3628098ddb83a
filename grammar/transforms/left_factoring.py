"""Left factoring (Aho, Sethi and Ullman 1986, algorithm 4.2): puts off the choice of a rule.

    A -> α β | α γ    becomes    A -> α A_1    A_1 -> β | γ

α is the longest prefix of all the rules for A that begin with one symbol. Then the same is done to
the rules for A_1. Only the backbone is compared.

With features, the upper rule keeps what all the rules say about their mother and their prefix.
Where they differ, it has a variable, which it hands to the new category. Each lower rule tests it:

    VP[NUM=?n] -> V[NUM=?n, OBJ=no]         VP[NUM=?n] -> V[NUM=?n, OBJ=?obj] VP_1[OBJ=?obj]
    VP[NUM=?n] -> V[NUM=?n, OBJ=yes] NP     VP_1[OBJ=no] ->
                                            VP_1[OBJ=yes] -> NP
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import NAME, SLASH, STRUCTURE, Ref, in_degrees
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol
from grammar.transforms.rule_maker import RuleMaker, Weight, new_structure

Column: TypeAlias = tuple[Ref | None, ...]
"""The value that each rule has at one place, such as NUM of the mother. None if it has none."""

_VARIANT = "VARIANT"
_PLAIN_NAMES = {NAME: "GAP", SLASH: "GAP"}
"""The names under which inner features are handed down, so that the notation can write them."""


def left_factor(grammar: Grammar) -> Grammar:
    """Return `grammar` so that no two right sides of a category begin with the same symbol.

    Rules that differ only in their features count as one right side, as they do in an LL table.
    """
    maker = RuleMaker(grammar)
    factored: dict[str, list[Rule]] = {}
    for name, indices in grammar.by_mother.items():
        rules = [grammar.rules[index] for index in indices]
        if _groups(rules):
            factored[name] = _factored(rules, maker)
    return maker.finish_with(factored) if factored else grammar


def _factored(rules: list[Rule], maker: RuleMaker) -> list[Rule]:
    """Return the new rules for one category, and then those for its new categories."""
    stem = rules[0].name
    result: list[Rule] = []
    categories = [rules]
    for alternatives in categories:
        groups = _groups(alternatives)
        for rule in alternatives:
            group = groups.get(rule.body[:1])
            if group is None:
                result.append(rule)
            elif rule is group[0]:  # the new rules stand for the later rules of the group too
                upper, lower = _split(group, maker.new_name(stem), maker)
                result += upper
                categories.append(lower)
    return result


def _groups(rules: Sequence[Rule]) -> dict[tuple[Symbol, ...], list[Rule]]:
    """Return the rules by their first symbol, where different right sides begin with it."""
    groups: dict[tuple[Symbol, ...], list[Rule]] = {}
    for rule in rules:
        groups.setdefault(rule.body[:1], []).append(rule)
    return {first: group for first, group in groups.items() if len({r.body for r in group}) > 1}


def _split(group: list[Rule], name: str, maker: RuleMaker) -> tuple[list[Rule], list[Rule]]:
    """Return the rules A -> α `name`, and the rules for `name`.

    Mostly there is one of the first kind. But no one category matches both `VP` and `VP/NP`, so
    there is one for each way in which the rules have gaps. They all have the same backbone.
    """
    length = _prefix_length(group)
    variants = _by_gaps(group, length)
    upper, lower = [], []
    for number, rules in enumerate(variants, 1):
        prefix = _CommonPrefix(rules, length, name, number if len(variants) > 1 else None)
        total, shares = _weights(rules)
        upper.append(prefix.upper_rule(maker, total))
        lower += [prefix.lower_rule(maker, index, share) for index, share in enumerate(shares)]
    return upper, lower


def _prefix_length(rules: Sequence[Rule]) -> int:
    """Return the number of symbols that all `rules` begin with."""
    for length, symbols in enumerate(zip(*(rule.body for rule in rules), strict=False)):
        if len(set(symbols)) > 1:
            return length
    return min(len(rule.body) for rule in rules)


def _weights(rules: Sequence[Rule]) -> tuple[Weight, list[Weight]]:
    """Return the weights of the upper rule and of the lower ones. Each product is an old weight.

    The upper rule gets the sum, but at most 1: with features, the sum can be larger.
    """
    if rules[0].probability is None:
        return None, [None] * len(rules)
    weights = [rule.probability or 0.0 for rule in rules]
    total = min(math.fsum(weights), 1.0)
    return total, [weight / total if total else 1 / len(rules) for weight in weights]


def _by_gaps(rules: Sequence[Rule], length: int) -> list[list[Rule]]:
    """Group the rules that have gaps at the same places in the mother and in the prefix."""
    groups: dict[object, list[Rule]] = {}
    for rule in rules:
        roots = rule.graph.roots[: rule.root_position(length)]
        kinds = tuple(rule.graph.nodes[root][0] for root in roots if isinstance(root, int))
        groups.setdefault(kinds, []).append(rule)
    return list(groups.values())


class _CommonPrefix:
    """Splits one group of `_by_gaps` after `length` daughters. The new category is `name`.

    If several groups share that category, each has its own number `variant`.
    """

    def __init__(self, rules: list[Rule], length: int, name: str, variant: int | None) -> None:
        self._rules = rules
        self._length = length
        self._name = name
        self._fixed: dict[str, Ref] = {_VARIANT: f"v{variant}"} if variant else {}
        self._degrees = [in_degrees(rule.graph) for rule in rules]
        self._unifier = Unifier()
        self._variables: dict[Column, int] = {}
        self._places: dict[int, tuple[str, Column]] = {}
        """The nodes of the upper rule that may have to be handed down, each with a name for it."""
        self._uses = Counter[int]()
        self._width = rules[0].root_position(length)
        self._roots = [self._category(position) for position in range(self._width)]
        self._handed_down = self._features_to_hand_down()

    def upper_rule(self, maker: RuleMaker, probability: Weight) -> Rule:
        """Return A -> α A_1."""
        helper = new_structure(self._unifier, {**self._fixed, **self._handed_down}, self._name)
        graph = self._unifier.copy([*self._roots, helper])
        body = (*self._rules[0].body[: self._length], self._name)
        return maker.rule(self._rules[0], body, graph, probability, self._variable_names())

    def lower_rule(self, maker: RuleMaker, index: int, probability: Weight) -> Rule:
        """Return A_1 -> β for the rule with this `index`."""
        rule = self._rules[index]
        unifier = Unifier()
        rest = unifier.add(rule.graph)[self._width :]
        values = dict(self._fixed)
        for feature, node in self._handed_down.items():
            _, column = self._places[node]
            if (value := column[index]) is not None:
                values[feature] = value
        mother = new_structure(unifier, values, self._name)
        body = rule.body[self._length :]
        return maker.copied_rule(rule, body, unifier, [mother, *rest], probability)

    def _category(self, position: int) -> int:
        """Return the mother or a daughter of the upper rule."""
        column = tuple(rule.graph.roots[position] for rule in self._rules)
        node = self._structure(column)
        if self._is_shared(column):  # some rule uses the whole category as a value
            self._places[node] = "WHOLE", column
        return node

    def _structure(self, column: Column) -> int:
        """Return a structure with each feature that one of the structures in `column` has."""
        structures = [
            dict(rule.graph.nodes[node][1])
            for rule, node in zip(self._rules, column, strict=True)
            if isinstance(node, int)
        ]
        arcs = {
            feature: self._value(feature, tuple(each.get(feature) for each in structures))
            for feature in sorted(set[str]().union(*structures))
        }
        return new_structure(self._unifier, arcs)

    def _value(self, feature: str, column: Column) -> Ref:
        """Return the atom that all rules have here, or else a variable."""
        first = column[0]
        if first is not None and type(first) is not int and all(v == first for v in column):
            return first
        if feature == SLASH and self._all_are(STRUCTURE, column) and not self._is_shared(column):
            return self._structure(column)  # so that VP/NP is still written as VP/NP
        # Two places get one variable if every rule has one value at both.
        if None in column or column not in self._variables:
            self._variables[column] = self._unifier.new()
            self._places[self._variables[column]] = _PLAIN_NAMES.get(feature, feature), column
        self._uses[self._variables[column]] += 1
        return self._variables[column]

    def _features_to_hand_down(self) -> dict[str, int]:
        """Return the features of the new category, each with its node in the upper rule.

        A value is left out if it is a variable in every rule, and has no use in the rest of it.
        """
        features: dict[str, int] = {}
        for node, (wish, column) in self._places.items():
            if not self._all_are(None, column) or self._is_shared(column, self._uses[node]):
                features[_free_name(wish, {*features, *self._fixed})] = node
        return features

    def _all_are(self, kind: str | None, column: Column) -> bool:
        """Return whether each value in `column` is a node of this `kind`; None for a variable."""
        return all(
            value is None or (type(value) is int and rule.graph.nodes[value][0] == kind)
            for rule, value in zip(self._rules, column, strict=True)
        )

    def _is_shared(self, column: Column, uses: int = 1) -> bool:
        """Return whether some rule has its node of `column` at more than `uses` places."""
        return any(
            type(value) is int and degrees[value] > uses
            for degrees, value in zip(self._degrees, column, strict=True)
        )

    def _variable_names(self) -> dict[int, str]:
        """Name the variables of the upper rule as in the first rule, or else after a feature."""
        written = self._rules[0].variables or {}
        names: dict[int, str] = {}
        for node, (feature, (first, *_)) in self._places.items():
            if self._unifier.kind(node) is None:
                wish = written.get(first) if type(first) is int else None
                if not wish:
                    wish = f"?{feature.lower()}" if feature.isidentifier() else "?x"
                names[self._unifier.copied[node]] = _free_name(wish, set(names.values()))
        return names


def _free_name(wish: str, taken: set[str]) -> str:
    name = wish
    number = 1
    while name in taken:
        number += 1
        name = f"{wish}_{number}"
    return name
