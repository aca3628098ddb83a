"""Proposes edits to the features of the rules that the failing sentences use.

An edit is proposed if it removes a clash from a near miss of a good sentence, or rules out a
reading of a bad one, and if the good sentences that need the rule still fit it.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from earley.authoring.repairs.analyses import Analysis, Surroundings
from earley.authoring.repairs.proposers.feature_options import FeatureOptions
from earley.authoring.repairs.proposers.feature_reasons import reason_and_hint
from earley.authoring.repairs.trial import BudgetError
from earley.authoring.repairs.version import FailingCase, Proposal, Version
from earley.diagnosis.unchecked import suspicions
from fstruct.changes import Change
from fstruct.values.graph import Graph
from grammar import Case, Rule
from grammar.notation.editing.feature_edit import FeatureEdit
from grammar.notation.editing.feature_text import Way, ways_to_write
from grammar.notation.editing.spelling_of_values import VARIABLE

_COST_PER_OPTION, _COST_PER_NODE = 120, 25
_BASE, _WITH_FINDING, _PER_GOOD_USE, _PER_FURTHER_CLASH = 4.0, -1.0, 0.5, 2.0
_LONE_IN_RULE, _LONE_IN_MACRO, _MENDS_SEVERAL, _LOSES_READINGS, _DELAY = -1.0, -4.0, -1.5, 1.0, 3.0
_MOST_GOOD_CASES, _MOST_PER_RULE, _MOST_CHAINS = 40, 25, 3


class _Evidence(NamedTuple):
    """The surroundings of one rule in the analyses of one failing sentence."""

    failure: FailingCase
    surroundings: list[Surroundings]
    has_others: bool
    """Whether some analysis does not use the rule."""


def proposals(version: Version, further: int = 0) -> Iterator[Proposal]:
    """`further` asks for near misses that have more clashes than the fewest."""
    analyses = {
        failure.case: version.near_misses(failure, further)
        if failure.kind == "too few"
        else version.readings(failure.case)
        for failure in version.failures
        if failure.kind == "too few" or (failure.kind == "too many" and not further)
    }
    rules = {key: rule for some in analyses.values() for a in some for key, rule in a.rules.items()}
    alike: dict[tuple[Change, ...], list[tuple[Proposal, set[Case]]]] = {}
    try:
        for rule in rules.values():
            failures = (failure for failure in version.failures if failure.case in analyses)
            evidence = [_evidence(version, rule, f, analyses[f.case]) for f in failures]
            evidence = [each for each in evidence if each.surroundings]
            for found in _for_rule(version, rule, evidence) if evidence else ():
                alike.setdefault(found[0].changes, []).append(found)
    except BudgetError:
        yield from (_merged(version, group, further) for group in alike.values())
        raise
    yield from (_merged(version, group, further) for group in alike.values())


def _merged(version: Version, group: list[tuple[Proposal, set[Case]]], further: int) -> Proposal:
    """One change to a macro or a paradigm may mend several rules, and is then more likely."""
    best = min(proposal for proposal, _ in group)
    mended = set().union(*(cases for _, cases in group))
    is_joint = len(mended) > max(len(cases) for _, cases in group)
    return best._replace(
        cost=best.cost + _PER_FURTHER_CLASH * further + _MENDS_SEVERAL * is_joint,
        delay=_DELAY * (len(mended) < len(version.failures)),
    )


def _evidence(
    version: Version, rule: Rule, failure: FailingCase, analyses: list[Analysis]
) -> _Evidence:
    using = [analysis for analysis in analyses if id(rule) in analysis.rules]
    version.budget.spend(_COST_PER_NODE * sum(map(len, using)))
    found = [
        around
        for analysis in using
        if (around := analysis.around(rule))
        and (failure.kind == "too many" or around.clashes < analysis.clashes)
    ]
    return _Evidence(failure, list(dict.fromkeys(found)), len(using) < len(analyses))


def _for_rule(
    version: Version, rule: Rule, evidence: list[_Evidence]
) -> Iterator[tuple[Proposal, set[Case]]]:
    """Yield each proposal with the failing sentences that it should mend."""
    habits, forms = version.habits, version.word_forms
    before = habits.oddness(rule, rule.graph) + forms.oddness(rule, rule.graph)
    good = _GoodUses(version, rule)
    helpful: list[tuple[int, float, FeatureEdit, set[Case]]] = []
    for cost, edit in FeatureOptions(rule, rule.graph, habits):
        version.budget.spend(_COST_PER_OPTION)
        graph = edit.applied_to(rule.graph)
        if graph is None or graph == rule.graph:
            continue
        effects = [(each.failure, _effect(each, graph)) for each in evidence]
        if not any(effect for _, effect in effects):
            continue
        mended = [failure for failure, effect in effects if effect == 2]
        if not (version.is_bold or good.still_fit(graph)):
            # An edit that allows new readings may also give the good sentences other ones.
            if not any(failure.kind == "too few" for failure in mended):
                continue
            cost += _LOSES_READINGS
        cost += habits.oddness(rule, graph) + forms.oddness(rule, graph) - before
        total_effect = sum(effect for _, effect in effects)
        helpful.append((-total_effect, cost, edit, {failure.case for failure in mended}))
    helpful.sort(key=lambda option: option[:2])
    for _, cost, edit, cases in helpful[:_MOST_PER_RULE]:
        text, hint = reason_and_hint(rule, edit)
        for way in ways_to_write(version.text, version.text.of(rule), edit):
            total = _BASE + cost + way.cost + _suspicion(version, rule)
            if _links_lone_variable(way):
                total += _LONE_IN_RULE if way.line == rule.source.statement else _LONE_IN_MACRO
            yield Proposal(total, way.changes, text, hint, helps_in_part=True), cases


def _links_lone_variable(way: Way) -> bool:
    written = Counter(VARIABLE.findall(way.line.text))
    added = (name for change in way.changes for name in VARIABLE.findall(change.text))
    return any(written[name] == 1 for name in added)


def _effect(evidence: _Evidence, graph: Graph) -> int:
    """Return 2 if the sentence should pass with this rule, 1 if it comes closer, and else 0."""
    fitting = [around for around in evidence.surroundings if around.fit(graph)]
    if evidence.failure.kind == "too few":
        return max((1 if around.clashes else 2 for around in fitting), default=0)
    if len(fitting) == len(evidence.surroundings):
        return 0
    is_starred = evidence.failure.case.readings == 0
    return 1 if is_starred and (fitting or evidence.has_others) else 2


def _suspicion(version: Version, rule: Rule) -> float:
    """A line is less likely to be wrong the more good sentences use it."""
    has_finding = (rule.file, rule.line) in version.lines_with_findings
    uses = version.uses_of_line[rule.source.statement]
    return _WITH_FINDING * has_finding + _PER_GOOD_USE * math.log(1 + uses)


class _GoodUses:
    """The good sentences that need one rule. Their surroundings are built at first need."""

    def __init__(self, version: Version, rule: Rule) -> None:
        self._version, self._rule = version, rule
        self._cases = version.needed_by.get(id(rule), [])[:_MOST_GOOD_CASES]

    def still_fit(self, graph: Graph) -> bool:
        for at, case in enumerate(self._cases):
            self._version.budget.spend(_COST_PER_OPTION // 2)
            surroundings = (reading.around(self._rule) for reading in self._version.readings(case))
            if not any(around is None or around.fit(graph) for around in surroundings):
                self._cases.insert(0, self._cases.pop(at))  # it may rule out the next edit too
                return False
        return True


def chains(version: Version) -> Iterator[Proposal]:
    """Propose an agreement that is missing in several rules, so that no single edit helps."""
    for failure in version.failures_of("too many"):
        tree = next(iter(failure.result))
        found = [each for each in suspicions(tree, version.habits) if len(each.edits) > 1]
        for cost, value, edits in found[:_MOST_CHAINS]:
            if len({rule.source.statement for rule, _ in edits}) < len(edits):
                continue
            options = [
                sorted(ways_to_write(version.text, version.text.of(r), e))[:1] for r, e in edits
            ]
            for ways in product(*options):
                feature, names = ".".join(value.path), " and ".join(dict.fromkeys(value.categories))
                text = f"{feature} stops at {names}, so the values that must agree never meet."
                reason = (text, f"Follow {feature} up the tree.")
                changes = tuple(change for way in ways for change in way.changes)
                yield Proposal(_BASE + cost + 2 * len(edits), changes, *reason)
