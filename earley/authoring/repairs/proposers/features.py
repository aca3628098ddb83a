"""Proposes edits to the features of the rules that the failing sentences use.

An edit is proposed if it removes a clash from a near miss of a good sentence, or rules out a
reading of a bad one, and if the good sentences that need the rule still fit it.
Each proposal says in one plain sentence why it edits a feature, and gives the same idea as a hint.
"""

import math
from collections import Counter
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from earley.authoring.repairs import costs
from earley.authoring.repairs.analyses import Analysis, Surroundings, surroundings_of
from earley.authoring.repairs.proposers.feature_options import FeatureOptions
from earley.authoring.repairs.version import FailingCase, Proposal, Version, rules_in
from fstruct.changes import Change
from fstruct.notation.writer import write_value
from fstruct.values.atoms import FALSE, TRUE
from fstruct.values.graph import NAME, SLASH, Graph, Path
from fstruct.values.walks import follow, subgraph
from grammar import Case, Rule
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses
from grammar.notation.editing.feature_edit import GAP, GAP_NAME, FeatureEdit
from grammar.notation.editing.feature_text import Way, ways_to_write
from grammar.notation.editing.grammar_text import VARIABLE
from grammar.rule import Word

_STEPS_PER_OPTION = 120  # the work of making an edit and of testing it
_STEPS_PER_GOOD_CASE = 60  # of testing it in a good sentence
_STEPS_PER_NODE = 25  # of unifying an analysis
_MOST_GOOD_CASES = 40  # the trial of the whole suite tests the others
_MOST_PER_RULE = 25  # only the most helpful edits of a rule are proposed
_MOST_LINES = 20  # of entries, which all get one value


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
    version.budget.spend(_STEPS_PER_NODE * sum(len(each.derivation) for each in using))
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
        reason, hint = _reason_and_hint(rule, edit)
        for way in ways_to_write(version.text, rule, edit):
            total = costs.FEATURE_EDIT + cost + way.cost + _cost_of_line(version, rule)
            total += _cost_of_link(rule, way)
            proposal = Proposal(total, way.changes, reason, hint, helps_in_part=True)
            yield proposal, cases
            if edit.action == "set" and cases and way.line == rule.source.statement:
                yield from (
                    (each, cases) for each in _related(version, rule, edit, proposal, cases)
                )


def _related(
    version: Version, rule: Rule, edit: FeatureEdit, proposal: Proposal, mended: set[Case]
) -> Iterator[Proposal]:
    """Yield the same value in a copy of the rule, or in all entries of the category."""
    text, place = version.text, edit.places[0]
    if text.of(rule).is_in_paradigm or edit.value is None:
        return
    claim = _claim(place.path, edit.value)
    if not rule.is_entry:
        if version.cases_that_need(rule) and all(case.readings != 0 for case in mended):
            copy = text.copy_of(text.of(rule), proposal.changes)
            reason = f"A rule for {rule.name} is missing: like {rule.text}, but with {claim}."
            hint = f"A rule for {rule.name} is missing."
            yield Proposal(proposal.cost + costs.IF_IN_COPY, (copy,), reason, hint)
    elif not version.habits.times("mentioned", True, rule.name, place.path):
        rules = [version.grammar.rules[at] for at in version.grammar.by_mother[rule.name]]
        lines = {each.source.statement: each for each in rules if each.is_entry}
        if 1 < len(lines) <= _MOST_LINES:
            ways = [min(ways_to_write(text, each, edit), default=None) for each in lines.values()]
            changes = tuple(change for way in ways if way for change in way.changes)
            reason = f"No {rule.name} has {_dotted(place.path)}; all of them need {claim}."
            hint = f"The entries for {rule.name} say too little."
            cost = costs.IF_IN_ALL_ENTRIES + costs.PER_LOG_ENTRY * math.log(len(rules))
            yield Proposal(proposal.cost + cost, changes, reason, hint)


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


def _reason_and_hint(rule: Rule, edit: FeatureEdit) -> tuple[str, str]:
    if edit.action == "share":
        return _for_sharing(rule, edit)
    first = edit.places[0]
    who, feature = _who(rule, *edit.places), _dotted(first.path)
    if edit.action == "remove":
        if first.path == GAP:
            return f"{who} must not have a gap here.", f"Is there really a gap in {who}?"
        return f"{feature} must be left open for {who}.", f"Too much is asked of {who}."
    if edit.action == "move":
        position, target = edit.targets[0]
        if position != first.position:
            text = f"{feature} belongs to {_who(rule, edit.targets[0])} here, not to {who}."
            return text, f"Which daughter must have this {feature}?"
        if len(target) == len(first.path):
            text = f"The feature of {who} is {_dotted(target)}, not {feature}."
            return text, f"Compare the names of the features of {who} with those elsewhere."
        text = f"{who} has {_dotted(target)} elsewhere, so {feature} alone never meets that value."
        if len(target) < len(first.path):
            text = f"{who} has {_dotted(target)} elsewhere, not {feature}."
        return text, f"Compare how the features of {who} are nested here and elsewhere."
    assert edit.value is not None
    return _for_value(rule, first, edit.value, who)


def _for_value(rule: Rule, place: FeaturePlace, value: Graph, who: str) -> tuple[str, str]:
    feature, new = _dotted(place.path), _claim(place.path, value)
    demand = f"{who} must have {new}" if place.position else f"{who} needs {new}"
    if old := _value_at(rule, place):
        return f"{demand}, not {_claim(place.path, old)}.", f"Check the {feature} of {who}."
    if place.path[0] == SLASH:
        return f"{demand}.", "Follow the gap through this rule."
    if any(use.place == place and use.kind == "shared" for use in feature_uses(rule.graph)):
        text = f"{demand} here, in place of the variable."
        return text, f"Should the {feature} of {who} really be shared?"
    if rule.is_entry:
        text = f"{demand}; without it, the word fits any {feature}."
        return text, f"The entry for {who} says too little."
    if place.position:
        text = f"{demand} here; now the rule takes any {feature}."
        return text, f"The rule asks too little of {who}."
    text = f"The rule must say that its {who.removeprefix('the ')} has {new}."
    return text, f"The rule says too little about {who}."


def _for_sharing(rule: Rule, edit: FeatureEdit) -> tuple[str, str]:
    places = list(edit.places)
    if edit.source:
        shared = follow(rule.graph, rule.graph.roots[edit.source.position], edit.source.path)
        places += [use.place for use in feature_uses(rule.graph) if use.ref == shared]
    feature, mother = _dotted(edit.places[0].path), rule.name
    below = sorted({place for place in places if place.position})
    if edit.places[0].path[0] == SLASH:
        text = f"The gap must be passed on between {_who(rule, *sorted(places))}."
        return text, "Follow the gap through this rule."
    if not below:
        features = " and ".join(sorted({_dotted(place.path) for place in places}))
        text = f"In {mother}, {features} must be one value."
        return text, f"Two features of {mother} belong together."
    daughters = _who(rule, *below)
    if len({place.position for place in below}) > 1 and any(p.position for p in edit.places):
        features = " and ".join(dict.fromkeys(_dotted(place.path) for place in below))
        text = f"{daughters} must agree in {features}"
        if any(place.position == 0 for place in edit.places):
            text += f", and {mother} must get it from them"
        return f"{text}.", f"Does anything make {daughters} agree?"
    text = f"{feature} stops at {mother}: the rule must pass it up from {daughters}."
    return text, f"What does {mother} learn from {daughters}?"


def _who(rule: Rule, *places: FeaturePlace) -> str:
    """Name the categories at `places`. An entry is named by its word."""
    if rule.is_entry:
        return '"' + " ".join(word.text for word in rule.body if isinstance(word, Word)) + '"'
    positions = dict.fromkeys(place.position for place in places)
    *others, last = (_category_at(category_names(rule), position) for position in positions)
    return f"{', '.join(others)} and {last}" if others else last


def _category_at(names: list[str], position: int) -> str:
    name = names[position]
    if names.count(name) == 1:
        return name
    if position == 0:
        return f"the mother {name}"
    if names[1:].count(name) == 1:
        return f"the daughter {name}"
    earlier = names[1:position].count(name)
    ordinal = {0: "first", 1: "second", 2: "third"}.get(earlier, "later")
    return f"the {ordinal} {name}"


def _dotted(path: Path) -> str:
    return ".".join("gap" if feature == SLASH else feature for feature in path if feature != NAME)


def _value_at(rule: Rule, place: FeaturePlace) -> Graph | None:
    ref = follow(rule.graph, rule.graph.roots[place.position], place.path)
    if ref is None or (isinstance(ref, int) and rule.graph.nodes[ref][0] is None):
        return None
    return subgraph(rule.graph, ref)


def _claim(path: Path, value: Graph) -> str:
    if path in (GAP, GAP_NAME):
        return f"the gap {write_value(value).removesuffix('[]')}"
    if value.roots[0] in (TRUE, FALSE):
        return ("+" if value.roots[0] == TRUE else "-") + _dotted(path)
    return f"{_dotted(path)}={write_value(value)}"
