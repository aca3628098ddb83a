"""Proposes edits to the features of the rules that the failing sentences use.

An edit is proposed if it removes a clash from a near miss of a good sentence, or rules out a
reading of a bad one, and if the good sentences that need the rule still fit it.
"""

import math
from collections import Counter
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from earley.authoring.repairs import costs
from earley.authoring.repairs.analyses import Analysis, Surroundings, surroundings_of
from earley.authoring.repairs.proposers.feature_options import FeatureOptions
from earley.authoring.repairs.proposers.feature_reasons import reason_and_hint
from earley.authoring.repairs.version import FailingCase, Proposal, Version, rules_in
from earley.diagnosis.unchecked import suspicions
from fstruct.changes import Change
from fstruct.values.graph import Graph
from grammar import Case, Rule
from grammar.notation.editing.feature_edit import FeatureEdit
from grammar.notation.editing.feature_text import Way, ways_to_write
from grammar.notation.editing.grammar_text import VARIABLE

_STEPS_PER_OPTION = 120  # the work of making an edit and of testing it
_STEPS_PER_GOOD_CASE = 60  # of testing it in a good sentence
_STEPS_PER_NODE = 25  # of unifying an analysis
_MOST_GOOD_CASES = 40  # the trial of the whole suite tests the others
_MOST_PER_RULE = 25  # only the most helpful edits of a rule are proposed
_MOST_CHAINS = 3  # for each starred sentence


class _Effect(IntEnum):
    """What an edit does for one failing sentence."""

    NONE = 0
    COMES_CLOSER = 1
    PASSES = 2


class _Evidence(NamedTuple):
    """The surroundings of one rule in the analyses of one failing sentence."""

    failure: FailingCase
    surroundings: list[Surroundings]
    has_others: bool
    """Whether some analysis does not use the rule."""

    def effect_of(self, graph: Graph) -> _Effect:
        fitting = [around for around in self.surroundings if around.fit(graph)]
        if self.failure.kind == "too few":
            helps = bool(fitting)
            is_enough = any(around.clashes == 0 for around in fitting)
        else:
            helps = len(fitting) < len(self.surroundings)
            is_enough = self.failure.case.readings != 0 or not (fitting or self.has_others)
        if not helps:
            return _Effect.NONE
        return _Effect.PASSES if is_enough else _Effect.COMES_CLOSER


def proposals(version: Version, further: int = 0) -> Iterator[Proposal]:
    """`further` asks for near misses that have more clashes than the fewest."""
    analysed: list[tuple[FailingCase, list[Analysis]]] = []
    for failure in version.failures:
        if failure.kind == "too few":
            analysed.append((failure, version.near_misses(failure, further)))
        elif failure.kind == "too many" and not further:
            analysed.append((failure, version.readings(failure.case)))
    by_changes: dict[tuple[Change, ...], list[tuple[Proposal, set[Case]]]] = {}
    try:
        for rule in rules_in(analysis for _, some in analysed for analysis in some):
            evidence = [_evidence(version, rule, failure, some) for failure, some in analysed]
            if evidence := [each for each in evidence if each.surroundings]:
                for proposal, mended in _for_rule(version, rule, evidence):
                    by_changes.setdefault(proposal.changes, []).append((proposal, mended))
    finally:  # also when the budget is used up
        for group in by_changes.values():
            yield _merged(version, group, further)


def _merged(version: Version, group: list[tuple[Proposal, set[Case]]], further: int) -> Proposal:
    """One change to a macro or a paradigm may mend several rules, and is then more likely."""
    best = min(proposal for proposal, _ in group)
    mended = set().union(*(cases for _, cases in group))
    cost = best.cost + costs.PER_FURTHER_CLASH * further
    if len(mended) > max(len(cases) for _, cases in group):
        cost += costs.IF_MENDS_SEVERAL_RULES
    delay = costs.DELAY_IF_UNFINISHED if len(mended) < len(version.failures) else 0
    return best._replace(cost=cost, delay=delay)


def _evidence(
    version: Version, rule: Rule, failure: FailingCase, analyses: list[Analysis]
) -> _Evidence:
    using = [analysis for analysis in analyses if id(rule) in analysis.rules]
    has_others = len(using) < len(analyses)
    version.budget.spend(_STEPS_PER_NODE * sum(map(len, using)))
    if failure.kind == "too few":
        using = [near_miss for near_miss in using if near_miss.has_clash_at(rule)]
    return _Evidence(failure, surroundings_of(rule, using), has_others)


def _for_rule(
    version: Version, rule: Rule, evidence: list[_Evidence]
) -> Iterator[tuple[Proposal, set[Case]]]:
    """Yield each proposal with the failing sentences that it should mend."""

    def oddness(graph: Graph) -> float:
        return version.habits.oddness(rule, graph) + version.word_forms.oddness(rule, graph)

    oddness_before = oddness(rule.graph)
    good_cases = version.cases_that_need(rule)[:_MOST_GOOD_CASES]
    helpful: list[tuple[int, float, FeatureEdit, set[Case]]] = []
    options = FeatureOptions(rule, rule.graph, version.habits)
    for cost, edit in options:
        version.budget.spend(_STEPS_PER_OPTION * options.effort)
        graph = edit.applied_to(rule.graph)
        if graph is None or graph == rule.graph:
            continue
        effects = [(each.failure, each.effect_of(graph)) for each in evidence]
        total_effect = sum(effect for _, effect in effects)
        if not total_effect:
            continue
        mended = [failure for failure, effect in effects if effect == _Effect.PASSES]
        if not (version.may_break_passing_sentences or _all_fit(version, good_cases, rule, graph)):
            # An edit that allows new readings may also give the good sentences other ones.
            if not any(failure.kind == "too few" for failure in mended):
                continue
            cost += costs.IF_LOSES_READINGS
        cost += oddness(graph) - oddness_before
        helpful.append((-total_effect, cost, edit, {failure.case for failure in mended}))
    helpful.sort(key=lambda option: option[:2])  # the greatest effect first, then the lowest cost
    for _, cost, edit, cases in helpful[:_MOST_PER_RULE]:
        reason, hint = reason_and_hint(rule, edit)
        for way in ways_to_write(version.text, rule, edit):
            total = costs.FEATURE_EDIT + cost + way.cost + _cost_of_line(version, rule)
            total += _cost_of_link(rule, way)
            yield Proposal(total, way.changes, reason, hint, helps_in_part=True), cases


def _all_fit(version: Version, cases: list[Case], rule: Rule, graph: Graph) -> bool:
    """Return whether each of `cases` keeps a reading if `rule` has `graph`. Reorders `cases`."""
    for at, case in enumerate(cases):
        version.budget.spend(_STEPS_PER_GOOD_CASE)
        surroundings = (reading.around(rule) for reading in version.readings(case))
        if not any(around is None or around.fit(graph) for around in surroundings):
            cases.insert(0, cases.pop(at))  # it may rule out the next edit too
            return False
    return True


def _cost_of_line(version: Version, rule: Rule) -> float:
    cost = costs.PER_LOG_GOOD_USE * math.log(1 + version.uses_of_line[rule.source.statement])
    if (rule.file, rule.line) in version.lines_with_findings:
        cost += costs.IF_CHECK_FINDS_LINE
    return cost


def _cost_of_link(rule: Rule, way: Way) -> float:
    times_written = Counter(VARIABLE.findall(way.line.text))
    added = (name for change in way.changes for name in VARIABLE.findall(change.text))
    if not any(times_written[name] == 1 for name in added):
        return 0
    if way.line == rule.source.statement:
        return costs.IF_LINKS_LONE_VARIABLE
    return costs.IF_LINKS_LONE_VARIABLE_IN_MACRO


def chains(version: Version) -> Iterator[Proposal]:
    """Propose an agreement that is missing in several rules, so that no single edit helps."""
    for failure in version.failures_of("too many"):
        tree = next(iter(failure.result))
        found = [each for each in suspicions(tree, version.habits) if len(each.edits) > 1]
        for cost, value, edits in found[:_MOST_CHAINS]:
            statements = {rule.source.statement for rule, _ in edits}
            ways = [ways_to_write(version.text, rule, edit) for rule, edit in edits]
            if len(statements) == len(edits) and all(ways):
                changes = tuple(change for some in ways for change in min(some).changes)
                feature = ".".join(value.path)
                names = " and ".join(dict.fromkeys(value.categories))
                reason = f"{feature} stops at {names}, so the values that must agree never meet."
                total = costs.FEATURE_EDIT + cost + costs.PER_RULE_OF_CHAIN * len(edits)
                yield Proposal(total, changes, reason, f"Follow {feature} up the tree.")
