"""Removes left recursion, direct or not, by the left-corner transform (Rosenkrantz and Lewis 1970).

Where A can begin with itself, a new category A_X stands for "the rest of an A, once an X has been
found at its left edge". For direct recursion that gives the textbook's rules:

    A -> A α | β    becomes    A -> β A_A    A_A -> α A_A |

With features, IN holds what has been found, and OUT what the whole A will be.

Each old rule passes its weight to one new rule, and each old tree becomes one new tree. The rules
for A_X are then rescaled by the weight of all the ways from an X up to an A.
"""

import math
from collections.abc import Iterator

from fstruct.support.components import components
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import NAME, SLASH, Ref
from grammar.analysis.derivable import nullable_names
from grammar.analysis.equations import Term, least_solution
from grammar.grammar import Grammar
from grammar.rule import Rule
from grammar.transforms.normal_form import remove_empty_rules, remove_unary_rules
from grammar.transforms.rule_maker import RuleMaker, as_float, certain, new_structure, rescaled


def remove_left_recursion(grammar: Grammar) -> Grammar:
    """Return a grammar for the same language without left recursion.

    If the transform alone leaves some recursion, it is tried again after removing the empty rules,
    and then after removing the unary rules too.
    """
    for prepare in (remove_empty_rules, remove_unary_rules):
        result = _transformed(grammar)
        if not _groups(result):
            return result
        grammar = prepare(grammar)
    return _transformed(grammar)


def _groups(grammar: Grammar) -> list[list[str]]:
    """Return the groups of left-recursive names. The names in a group can begin with each other."""
    nullable = nullable_names(grammar.rules)
    corners: dict[str, dict[str, None]] = {name: {} for name in grammar.by_mother}
    for rule in grammar.rules:
        for symbol in rule.body:
            if symbol in corners:
                corners[rule.name][str(symbol)] = None
            if symbol not in nullable:
                break
    groups = components(corners, corners.__getitem__)
    return [group for group in groups if len(group) > 1 or group[0] in corners[group[0]]]


def _transformed(grammar: Grammar) -> Grammar:
    maker = RuleMaker(grammar)
    group_of: dict[str, _Group] = {}
    for names in _groups(grammar):
        group_of |= dict.fromkeys(names, _Group(names, maker))
    if not group_of:
        return grammar
    # Each rule of a group gives a new rule for each name in the group.
    maker.check_room((r, len(group_of[r.name].names)) for r in grammar.rules if r.name in group_of)
    totals: dict[str, float] = {}
    new_rules = {
        name: list(group_of[name].rules_for(name, totals))
        for name in grammar.by_mother
        if name in group_of
    }
    return rescaled(maker.finish_with(new_rules), totals)


class _Group:
    """Builds the new rules for one group of mutually left-recursive names."""

    def __init__(self, names: list[str], maker: RuleMaker) -> None:
        grammar = maker.grammar
        self._maker = maker
        self.names = names
        indices = sorted(index for name in names for index in grammar.by_mother[name])
        self._rules = [grammar.rules[index] for index in indices]
        self._has_features = not all(rule.is_plain for rule in self._rules)

    def rules_for(self, goal: str, totals: dict[str, float]) -> Iterator[Rule]:
        """Yield the rules for `goal` and its new names, and add those names to `totals`."""
        rest = {name: self._maker.new_name(goal, f"{goal}_{name}") for name in self.names}
        feature_lists = self._feature_lists(goal)
        recursive = []
        for rule in self._rules:
            if rule.body and rule.body[0] in rest:
                recursive.append(rule)
            else:
                yield from (self._first(goal, features, rule, rest) for features in feature_lists)
        yield from (self._step(rule, rest) for rule in recursive)
        unifier = Unifier()
        whole = unifier.new()
        last = unifier.copy([self._helper(unifier, rest[goal], whole, whole)])
        yield self._maker.rule(self._rules[0], (), last, certain(self._rules[0]))
        if self._rules[0].probability is not None:
            totals.update({rest[name]: total for name, total in self._ways_up(goal, recursive)})

    def _ways_up(self, goal: str, recursive: list[Rule]) -> Iterator[tuple[str, float]]:
        """Yield each name with the weight of all the ways from it up to `goal`, if it is finite."""
        ways: dict[str, list[Term[str]]] = {name: [] for name in self.names}
        ways[goal].append((1.0, ()))
        for rule in recursive:
            ways[str(rule.body[0])].append((rule.probability or 0, (rule.name,)))
        for name, total in least_solution(ways, self._maker.steps.spend).items():
            if math.isfinite(total):
                yield name, as_float(total)

    def _feature_lists(self, goal: str) -> list[list[str]]:
        """Return lists of the features that the rules give to the mother `goal`.

        There are two lists if `goal` occurs both with and without a gap: each case needs a rule.
        """
        mothers = [dict(rule.graph.nodes[0][1]) for rule in self._rules if rule.name == goal]
        features = sorted({feature for mother in mothers for feature in mother} - {NAME, SLASH})
        lists = []
        if any(SLASH not in mother for mother in mothers):
            lists.append(features)
        if any(SLASH in mother for mother in mothers):
            lists.append([*features, SLASH])
        return lists

    def _first(self, goal: str, features: list[str], rule: Rule, rest: dict[str, str]) -> Rule:
        """X -> β becomes A -> β A_X."""
        unifier = Unifier()
        found, *daughters = unifier.add(rule.graph)
        values: dict[str, Ref] = {feature: unifier.new() for feature in features}
        mother = new_structure(unifier, values, goal)
        whole = new_structure(unifier, values, goal)
        helper = self._helper(unifier, rest[rule.name], found, whole)
        body = (*rule.body, rest[rule.name])
        roots = [mother, *daughters, helper]
        return self._maker.copied_rule(rule, body, unifier, roots, rule.probability)

    def _step(self, rule: Rule, rest: dict[str, str]) -> Rule:
        """Y -> X α becomes A_X -> α A_Y."""
        unifier = Unifier()
        built, corner, *daughters = unifier.add(rule.graph)
        whole = unifier.new()
        mother = self._helper(unifier, rest[str(rule.body[0])], corner, whole)
        helper = self._helper(unifier, rest[rule.name], built, whole)
        body = (*rule.body[1:], rest[rule.name])
        roots = [mother, *daughters, helper]
        return self._maker.copied_rule(rule, body, unifier, roots, rule.probability)

    def _helper(self, unifier: Unifier, name: str, found: Ref, whole: Ref) -> int:
        features = {"IN": found, "OUT": whole} if self._has_features else {}
        return new_structure(unifier, features, name)
