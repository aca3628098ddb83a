"""Helpers for all transforms: new names, new rules, a limit on their number, and errors."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from fstruct import LimitError
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.formulas import Formula
from fstruct.values.graph import NAME, Graph, Ref, structure_kind
from grammar.analysis.derivable import shortest_yields
from grammar.analysis.output_features import without_output_features
from grammar.errors import TransformError
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, name_of

_COST_OF_FEATURES = 10
_STEPS_FOR_A_RULE = 20


def refusal(rule: Rule, reason: str) -> TransformError:
    """Return the error which says that `rule` cannot be transformed, and why."""
    return TransformError(f"{rule.source.place}: {rule.text}: {reason}")


def refuse_tested_formulas(grammar: Grammar) -> None:
    """Raise `TransformError` if a rule has a formula with variables outside the output features.

    Such a formula is compared with the values that its variables have at that moment. Moving it to
    another rule could therefore change the result.
    """
    for rule, stripped in zip(grammar.rules, without_output_features(grammar).rules, strict=True):
        if not stripped.is_plain and any(
            isinstance(kind, Formula) for kind, _ in stripped.graph.nodes
        ):
            reason = "a formula of this rule is compared with other values, so it cannot be moved"
            raise refusal(rule, reason)


class RuleMaker:
    """Makes the names and rules of one transformed grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._taken = {symbol for rule in grammar.rules for symbol in (rule.name, *rule.body)}
        self._numbers: dict[str, count[int]] = {}
        self._work = 0
        self._steps = 0

    def new_name(self, stem: str, wish: str = "") -> str:
        """Return an unused name: `wish` if it is free, else `stem` with the next free number."""
        name = wish
        while not name or name in self._taken:
            name = f"{stem}_{next(self._numbers.setdefault(stem, count(1)))}"
        self._taken.add(name)
        return name

    def spend(self, rule: Rule) -> None:
        """Count one new rule made from `rule`. Raises `LimitError` if there are too many."""
        self._work += 1 if rule.is_plain else _COST_OF_FEATURES
        if self._work > self.grammar.declarations.limits.max_expansion:
            reason = f"{rule.source.place}: the transform makes too many rules, last from this one"
            raise LimitError("max_expansion", reason)

    def spend_steps(self, steps: int) -> None:
        """Count steps of the work on probabilities. Raises `LimitError` if there are too many."""
        self._steps += steps
        if self._steps > self.grammar.declarations.limits.max_expansion * _STEPS_FOR_A_RULE:
            raise LimitError("max_expansion", "the new probabilities take too many steps to find")

    def rule(
        self,
        origin: Rule,
        body: Sequence[Symbol],
        graph: Graph,
        variables: Mapping[int, str] | None = None,
        probability: float | None = None,
    ) -> Rule:
        """Return a new rule that has the file and line of `origin`."""
        self.spend(origin)
        source = origin.source.as_computed()
        name = name_of(graph) or ""
        return Rule(
            name, tuple(body), graph, probability=probability, source=source, variables=variables
        )

    def copied_rule(
        self,
        origin: Rule,
        body: Sequence[Symbol],
        unifier: Unifier,
        roots: Iterable[Ref],
        probability: float | None = None,
    ) -> Rule:
        """Like `rule`, but copy the graph from `roots` in `unifier`, and keep variable names.

        The graph of `origin` must be the first that was added to `unifier`.
        """
        graph = unifier.copy(roots)
        places = unifier.copied
        names = {places[n]: name for n, name in (origin.variables or {}).items() if n in places}
        return self.rule(origin, body, graph, names, probability)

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


def _merged(rules: Iterable[Rule]) -> list[Rule]:
    merged: dict[Rule, Rule] = {}
    for rule in rules:
        if rule.probability is None:
            merged.setdefault(rule, rule)
        elif earlier := merged.get(key := rule.with_probability(None)):
            merged[key] = earlier.with_probability((earlier.probability or 0) + rule.probability)
        else:
            merged[key] = rule
    return list(merged.values())


def new_structure(unifier: Unifier, arcs: Mapping[str, Ref], name: str | None = None) -> int:
    arcs = {**arcs, NAME: name} if name else dict(arcs)
    return unifier.new(structure_kind(arcs), arcs)
