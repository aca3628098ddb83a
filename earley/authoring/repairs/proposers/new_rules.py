"""Proposes a rule that is missing: one that joins phrases which the failing sentences have.

First it looks for a mother and daughters with which those sentences parse, without any features.
Then it adds features one at a time, as long as the good sentences still fit, and the rule becomes
more like the other rules or keeps out more of the starred sentences.
"""

from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias

from earley.authoring.repairs import costs
from earley.authoring.repairs.analyses import Surroundings, fits_any, surroundings_of
from earley.authoring.repairs.proposers.feature_options import FeatureOptions
from earley.authoring.repairs.proposers.shapes import PossibleDaughter, Shapes
from earley.authoring.repairs.version import FailingCase, Proposal, Version
from fstruct.values.graph import SLASH, Graph
from grammar import Case, Grammar, Rule
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses, shared_places
from grammar.analysis.habits import value_owner
from grammar.notation.editing.feature_edit import GAP_NAME, FeatureEdit

_STEPS_PER_FIT = 100  # the work of testing a rule in one of its surroundings
_LONGEST_BODY = 4  # longer rules are rare
_MOST_BODIES = 4000  # that are collected from one sentence
_MOST_TRIED = 150  # of the cheapest bodies, each with all mothers
_MOST_RULES = 12  # of the cheapest rules, which then get features
_MOST_FEATURES = 10  # that are added to one rule


_Body: TypeAlias = tuple[PossibleDaughter, ...]


def proposals(version: Version) -> Iterator[Proposal]:
    backbones = sorted(_BackboneFinder(version).rules(), key=lambda each: each[0])
    for cost, bare, cases in backbones[:_MOST_RULES]:
        if cost < version.bound:
            yield _proposal(version, cost, bare, cases)


class _BackboneFinder:
    """Finds rules without features, but for their gaps."""

    def __init__(self, version: Version) -> None:
        self._version = version
        self._failures = version.failures_of("too few")
        self._shapes = version.shared(Shapes)

    def rules(self) -> Iterator[tuple[float, Rule, list[Case]]]:
        """Yield each rule with its cost, and with the failing sentences that it lets parse."""
        times = Counter(body for failure in self._failures for body in self._bodies_in(failure))
        most = max(times.values(), default=0)
        bound = self._version.bound

        def estimate(body: _Body) -> float:
            return self._cost_of_body(body) + costs.PER_SENTENCE_LEFT_BY_RULE * (most - times[body])

        for body in sorted(times, key=estimate)[:_MOST_TRIED]:
            if costs.NEW_RULE + estimate(body) + self._shapes.least_cost_of_mother >= bound:
                return
            for rule in self._useful_rules(body):
                trial = self._version.trial_with(rule)
                if cases := self._version.mended_in(trial):
                    cost = costs.NEW_RULE + self._cost_of_body(body)
                    cost += self._shapes.cost_of_mother(rule.name, rule.body)
                    cost += costs.PER_SENTENCE_LEFT_BY_RULE * (len(self._failures) - len(cases))
                    bound = min(bound, cost + costs.MARGIN)
                    yield cost, rule, cases

    def _bodies_in(self, failure: FailingCase) -> Iterator[_Body]:
        """Yield the short series of neighbouring phrases. An unknown word may be among them."""
        beginning = self._shapes.phrases_in(failure.case)
        series: list[tuple[_Body, int]] = [((), at) for at in beginning]
        seen = set(series)
        for body, at in series:
            for daughter, end in beginning.get(at, ()):
                longer = (*body, daughter), end
                if len(body) < _LONGEST_BODY and len(seen) < _MOST_BODIES and longer not in seen:
                    seen.add(longer)
                    series.append(longer)
        for body in dict.fromkeys(body for body, _ in series):
            gaps = [gap for _, gap in body if gap is not None]
            has_category = any(isinstance(symbol, str) for symbol, _ in body)
            if len(gaps) <= 1 and (has_category or not body):
                yield body

    def _cost_of_body(self, body: _Body) -> float:
        return self._shapes.cost_of_body(tuple(daughter.symbol for daughter in body))

    def _useful_rules(self, body: _Body) -> list[Rule]:
        """Return the rules over `body` that a failing sentence can use."""
        rules = [rule for name in self._shapes.mothers for rule in self._bare_rules(name, body)]
        trial = self._version.trial_with(*rules)  # all at once, since most bodies are of no use
        results = (trial.parse(failure.case) for failure in self._failures)
        used = {id(rule) for result in results if result for rule in result.rules_used()}
        return [rule for rule in rules if id(rule) in used]

    def _bare_rules(self, name: str, body: _Body) -> Iterator[Rule]:
        """A daughter's gap is filled in the rule, or passed on. An empty rule may be a gap."""
        bare = Rule(name, tuple(daughter.symbol for daughter in body))
        mother = FeaturePlace(0, GAP_NAME)
        edits = []
        for at, daughter in enumerate(body):
            if daughter.gap:
                place = FeaturePlace(bare.root_position(at), GAP_NAME)
                if daughter.gap != daughter.symbol:  # an empty NP/NP would be filled at once
                    edits.append(FeatureEdit("set", (place,), Graph((daughter.gap,), ())))
                edits.append(FeatureEdit("share", (mother, place)))
        if not edits and bare.body != (name,):
            yield bare
        if not body:
            gaps = self._version.habits.values(SLASH)
            edits = [FeatureEdit("set", (mother,), Graph((gap,), ())) for gap in gaps]
        for edit in edits:
            yield Rule(name, bare.body, edit.applied_to(bare.graph))


def _proposal(version: Version, cost: float, bare: Rule, cases: list[Case]) -> Proposal:
    """Give features to the rule `bare`, which lets `cases` parse, and write it among its like."""
    rules = version.grammar.rules
    usable = filter(version.preview_for_suite.is_usable, rules)
    trial = version.trial_of(Grammar([*usable, bare], version.grammar.start))

    def surroundings(case: Case) -> list[Surroundings]:
        return surroundings_of(bare, version.readings_in(trial, case))

    starred = [case for case in version.cases if case.readings == 0]
    bad = [around for case in starred for around in surroundings(case)]
    graph, bad = _with_features(version, bare, [surroundings(case) for case in cases], bad)
    if bad:
        cost += costs.PER_BAD_READING
    rule = Rule(bare.name, bare.body, graph, variables=_variable_names(version, graph))
    phrasal = [each for each in rules if not each.is_entry]
    similar = [each for each in phrasal if each.name == rule.name] or phrasal or rules
    reason = f"A rule for {rule.name} is missing: {rule}"
    if meanings := sorted(version.habits.meanings):
        reason += f", to which you can add its {' and '.join(meanings)}"
    change = version.text.rule_after(similar[-1], str(rule))
    return Proposal(cost, (change,), f"{reason}.", f"A rule for {rule.name} is missing.")


def _with_features(
    version: Version, rule: Rule, good: list[list[Surroundings]], bad: list[Surroundings]
) -> tuple[Graph, list[Surroundings]]:
    """Return the best graph for `rule`, and those of `bad` that it still fits.

    The graph must fit one of each list in `good`.
    """
    graph = rule.graph
    for _ in range(_MOST_FEATURES):
        best = graph
        least = oddness(version, rule, graph)
        least += costs.PER_BAD_READING * sum(around.fit(graph) for around in bad)
        options = FeatureOptions(rule, graph, version.habits)
        for _, edit in options.additions():
            version.budget.spend(_STEPS_PER_FIT * (2 + len(bad)) * options.effort)
            option = edit.applied_to(graph)
            if option and all(fits_any(option, some) for some in good):
                cost = oddness(version, rule, option) + costs.NEW_FEATURE
                if edit.action == "set":
                    cost += costs.IF_CONSTANT
                cost += costs.PER_BAD_READING * sum(around.fit(option) for around in bad)
                if cost < least:
                    best, least = option, cost
        if best is graph:
            break
        graph = best
    return graph, [around for around in bad if around.fit(graph)]


def oddness(version: Version, rule: Rule, graph: Graph) -> float:
    """Two daughters agree only where the suite asks for it, or where they do elsewhere."""
    habits, names = version.habits, category_names(rule)
    new = 0
    for (position, path), (other, other_path) in shared_places(list(feature_uses(graph))):
        if position and not habits.times("link", names[position], path, names[other], other_path):
            new += 1
    return habits.oddness(rule, graph) + costs.NEW_AGREEMENT * new


def _variable_names(version: Version, graph: Graph) -> dict[int, str]:
    names: dict[int, str] = {}
    for place, kind, ref in feature_uses(graph):
        if kind == "shared" and isinstance(ref, int) and ref not in names:
            feature = "x" if value_owner(place.path) == SLASH else place.path[-1]
            names[ref] = version.text.new_variable(feature, " ".join(names.values()))
    return names
