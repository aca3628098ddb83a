"""What all transforms share: new names, new rules and their weights, a limit, and errors.

In a grammar without probabilities, every weight is None.
"""

import copy
import math
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import count
from typing import TypeAlias

from fstruct.errors import LimitError
from fstruct.limits import Budget
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.formulas import Formula
from fstruct.values.graph import NAME, Graph, Ref, structure_kind
from grammar.analysis.derivable import shortest_yields
from grammar.analysis.output_features import without_output_features
from grammar.errors import TransformError
from grammar.files.source import NOWHERE
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, name_of

Weight: TypeAlias = float | None
_Body: TypeAlias = tuple[Symbol, ...]
_Names: TypeAlias = Mapping[int, str] | None

# `Limits.max_expansion` is the number of short rules without features that a transform may make.
_COST_OF_FEATURES = 10  # a rule with features counts as this many
_USUAL_LENGTH = 20  # a long rule counts once more for each so many daughters
_STEPS_FOR_A_RULE = 20  # so many steps of other work take as long as making one rule
_TOO_SMALL = "a new rule would need a probability below 1e-308"


def refusal(rule: Rule, reason: str) -> TransformError:
    """Return the error which says that `rule` cannot be transformed, and why."""
    return TransformError(f"{rule.source.place}: {rule.text}: {reason}")


def refuse_tested_formulas(grammar: Grammar) -> None:
    """Raise `TransformError` if a rule has a formula with variables outside the output features.

    Such a formula is compared with the values that its variables have at that moment. Moving it to
    another rule could therefore change the result.
    """
    for rule, stripped in zip(grammar.rules, without_output_features(grammar).rules, strict=True):
        if stripped.is_plain:
            continue
        if any(isinstance(kind, Formula) for kind, _ in stripped.graph.nodes):
            reason = "a formula of this rule is compared with other values, so it cannot be moved"
            raise refusal(rule, reason)


def ordinary(rule: Rule) -> Rule:
    """Return a copy of `rule` that keeps its file and line, but not the way it was written."""
    rule = copy.copy(rule)
    rule.origin = None
    rule.source = rule.source.as_computed()
    return rule


def step_budget(grammar: Grammar) -> Budget:
    """Return a budget for work that makes no rule: sums of probabilities, and failed tries."""
    steps = grammar.declarations.limits.max_expansion * _STEPS_FOR_A_RULE
    reason = "the transform takes too many steps"
    return Budget(steps, lambda: LimitError("max_expansion", reason))


class RuleMaker:
    """Makes the names and rules of one transformed grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._taken = {symbol for rule in grammar.rules for symbol in (rule.name, *rule.body)}
        self._numbers: dict[str, count[int]] = {}
        self.steps = step_budget(grammar)
        self._rules = Budget(grammar.declarations.limits.max_expansion, self._too_many_rules)
        self._latest_source = NOWHERE

    def new_name(self, stem: str, wish: str = "") -> str:
        """Return an unused name: `wish` if it is free, else `stem` with the next free number."""
        name = wish
        while not name or name in self._taken:
            name = f"{stem}_{next(self._numbers.setdefault(stem, count(1)))}"
        self._taken.add(name)
        return name

    def spend(self, origin: Rule, number: int = 1) -> None:
        """Count rules that are made from `origin`. Raises `LimitError` if there are too many."""
        self._latest_source = origin.source
        self._rules.spend(number * _cost(origin))

    def room_for(self, origin: Rule) -> int:
        """Return how many more rules can be made from `origin`."""
        return self._rules.left // _cost(origin)

    def check_room(self, planned: Iterable[tuple[Rule, int]]) -> None:
        """Raise `LimitError` at once if so many rules cannot be made from each of these."""
        left = self._rules.left
        for origin, number in planned:
            self.spend(origin, number)
        self._rules.left = left

    def _too_many_rules(self) -> LimitError:
        reason = "the transform makes too many rules, last from this one"
        return LimitError("max_expansion", reason).at(self._latest_source)

    def rule(
        self, origin: Rule, body: _Body, graph: Graph, weight: Weight, variables: _Names = None
    ) -> Rule:
        """Return a new rule that has the file and line of `origin`."""
        self.spend(origin)
        source = origin.source.as_computed()
        name = name_of(graph) or ""
        return Rule(name, body, graph, probability=weight, source=source, variables=variables)

    def copied_rule(
        self, origin: Rule, body: _Body, unifier: Unifier, roots: Iterable[Ref], weight: Weight
    ) -> Rule:
        """Like `rule`, but copy the graph from `roots` in `unifier`, and keep variable names.

        The graph of `origin` must be the first that was added to `unifier`.
        """
        graph = unifier.copy(roots)
        places = unifier.copied
        names = {places[n]: name for n, name in (origin.variables or {}).items() if n in places}
        return self.rule(origin, body, graph, weight, names)

    def finish(self, rules: Iterable[Rule], start: Graph | None = None) -> Grammar:
        """Return the grammar of `rules`.

        Repeated rules become one, with the sum of their weights. Rules with a daughter that no
        longer derives anything are dropped.
        """
        distinct = _merged(rules)
        dead = set(shortest_yields(self.grammar.rules)) - set(shortest_yields(distinct))
        kept = [rule for rule in distinct if dead.isdisjoint(rule.body)]
        if not kept:
            raise TransformError("the grammar accepts no sentence, so no rule would be left")
        return self.grammar.with_rules(kept, start)

    def finish_with(self, new_rules: Mapping[str, list[Rule]]) -> Grammar:
        """Like `finish`, where the `new_rules` of a name take the place of its old ones."""
        rules = []
        for index, rule in enumerate(self.grammar.rules):
            if rule.name not in new_rules:
                rules.append(rule)
            elif index == self.grammar.by_mother[rule.name][0]:
                rules += new_rules[rule.name]
        return self.finish(rules)


def _cost(rule: Rule) -> int:
    cost = 1 if rule.is_plain else _COST_OF_FEATURES
    return cost + len(rule.body) // _USUAL_LENGTH


def _merged(rules: Iterable[Rule]) -> list[Rule]:
    merged: dict[Rule, Rule] = {}
    for rule in rules:
        key = rule if rule.probability is None else rule.with_probability(None)
        if key not in merged:
            merged[key] = rule
        elif rule.probability:
            total = (merged[key].probability or 0) + rule.probability
            merged[key] = merged[key].with_probability(total)
    return list(merged.values())


def new_structure(unifier: Unifier, arcs: Mapping[str, Ref], name: str | None = None) -> int:
    """Add a structure with these `arcs` to `unifier`. With a `name`, it is a category."""
    arcs = {**arcs, NAME: name} if name else dict(arcs)
    return unifier.new(structure_kind(arcs), arcs)


class ProbabilitiesLostError(Exception):
    """The new grammar cannot have the right probabilities. The message says why."""


def has_weights(grammar: Grammar) -> bool:
    return any(rule.probability is not None for rule in grammar.rules)


def product(*factors: float) -> float:
    """Return the product, where 0 times infinity is 0. Raises an error if it is too small."""
    if not all(factors):
        return 0.0
    result = math.prod(factors)
    if result < sys.float_info.min and result not in factors:
        raise ProbabilitiesLostError(_TOO_SMALL)
    return result


def as_float(weight: Decimal) -> float:
    """Raises an error if `weight` is too small for a float."""
    if weight and float(weight) < sys.float_info.min:
        raise ProbabilitiesLostError(_TOO_SMALL)
    return float(weight)


def weight_times(rule: Rule, *factors: float) -> Weight:
    return None if rule.probability is None else product(rule.probability, *factors)


def certain(rule: Rule) -> Weight:
    """Return the weight of the only rule of a new category, which is made for `rule`."""
    return None if rule.probability is None else 1.0


def weight_with_daughters(rule: Rule, totals: Mapping[str, float]) -> float:
    """Return the weight of `rule` times the total of each daughter. A missing total is 1."""
    daughters = (totals.get(symbol, 1.0) for symbol in rule.body if isinstance(symbol, str))
    return product(rule.probability or 0.0, *daughters)


def rescaled(grammar: Grammar, totals: Mapping[str, float]) -> Grammar:
    """Divide the rules for each name by its total, and multiply the rules that use it by the same.

    In a tree the two cancel out, except at the root. So the start category is left alone. A total
    may be 0 only if the name has no derivation with a weight above 0.
    """
    if not has_weights(grammar):
        return grammar
    totals = {**totals, grammar.start_name: 1.0}
    return grammar.with_rules(
        rule.with_probability(weight_with_daughters(rule, totals) / (totals.get(rule.name) or 1))
        for rule in grammar.rules
    )
