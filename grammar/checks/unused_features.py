"""Features that rule nothing out: no rule reads them, or a rule loses them on their way up.

A grammar may leave a value open on purpose, so a finding needs a sign that it was forgotten.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from fstruct.errors import LimitError
from fstruct.values.graph import Path, path_text
from fstruct.values.walks import arcs_of
from grammar.analysis.derivable import closure, reachable_names
from grammar.analysis.feature_flow import FeatureFlow, Slot
from grammar.analysis.feature_uses import (
    FeaturePlace,
    category_names,
    feature_uses,
    formula_features,
    is_left_out,
    nested_text,
)
from grammar.analysis.output_features import output_features
from grammar.checks.findings import Finding, RuleText, finding, first_mention
from grammar.grammar import Grammar
from grammar.rule import Rule

_MOST_LISTED = 5  # a message names so many categories or features


class _Loss(NamedTuple):
    """The mother of `rule` leaves `path` open, though the daughter at `position` has a value."""

    rule: Rule
    position: int
    path: Path

    @property
    def mother(self) -> Slot:
        return Slot(self.rule.name, self.path)

    @property
    def daughter(self) -> Slot:
        return Slot(category_names(self.rule)[self.position], self.path)


def findings(grammar: Grammar) -> Iterator[Finding]:
    if not grammar.has_features:
        return
    with suppress(LimitError):
        flow = FeatureFlow(grammar)
        slots = _slots_that_could_clash(grammar, flow)
        rules = [rule for rule in grammar.samples if not rule.is_entry and not rule.builds_list]
        losses = _losses(rules, flow, slots)
        yield from _lost(losses)
        unread = flow.unread.intersection(slots)
        if losses:  # what would be read without them needs no finding of its own
            unread -= flow.read(loss.mother for loss in losses) | {loss.daughter for loss in losses}
        yield from _unread(grammar, flow, _forgotten(grammar, rules, flow, unread))


def _slots_that_could_clash(grammar: Grammar, flow: FeatureFlow) -> list[Slot]:
    """Return the filled slots, without those for output and the features with only one value."""
    at_root = {slot.path[0] for slot in flow.filled if slot.name == grammar.start_name}
    output = formula_features(grammar.samples)
    if at_root - output:
        output |= at_root & output_features(grammar)
    names = reachable_names(grammar, grammar.start_name) - grammar.list_names
    return sorted(
        slot
        for slot in flow.filled
        if slot.name in names and slot.path[0] not in output and len(flow.atoms[slot.path[-1]]) > 1
    )


def _losses(rules: Sequence[Rule], flow: FeatureFlow, slots: list[Slot]) -> list[_Loss]:
    """Return the values that a rule does not pass up, though other rules read them there."""
    paths: dict[str, list[Path]] = defaultdict(list)
    for name, path in slots:
        paths[name].append(path)
    rules_for: dict[str, list[Rule]] = defaultdict(list)
    losses: list[_Loss] = []
    for rule in rules:
        rules_for[rule.name].append(rule)
        losses += _not_passed_up(rule, flow, paths)
    if not losses:
        return []

    @cache
    def open_rules(slot: Slot) -> int:
        own = rules_for[slot.name]
        flow.budget.spend(len(own))
        return len({r.as_written for r in own if is_left_out(r.graph, FeaturePlace(0, slot.path))})

    def is_mistake(loss: _Loss) -> bool:
        """Where other rules do fill the slot, this must be the only one that does not."""
        if loss.mother not in flow.filled:
            return True
        return open_rules(loss.mother) == 1 and not _selects_on_purpose(loss)

    read = flow.read(loss.mother for loss in losses)
    return [loss for loss in losses if loss.mother in read and is_mistake(loss)]


def _not_passed_up(rule: Rule, flow: FeatureFlow, paths: dict[str, list[Path]]) -> Iterator[_Loss]:
    """Yield the values that the mother lacks, and that a daughter seems meant to give.

    An object is not meant to give its number to the verb phrase. But a daughter is if this rule has
    the feature on it, if another rule passes it up in this way, or if it has no other use.
    """
    written = {(feature,) for feature, _ in arcs_of(rule.graph, rule.graph.roots[0])}
    for position, name in enumerate(category_names(rule)):
        if name == rule.name:  # as in a coordination, which may well leave a value open
            continue
        for path in paths.get(name, ()):
            flow.budget.spend()
            if path not in written and is_left_out(rule.graph, FeaturePlace(0, path)):
                slot = Slot(name, path)
                is_usual = Slot(rule.name, path) in flow.passed_to(slot)
                is_written = not is_left_out(rule.graph, FeaturePlace(position, path))
                if is_usual or is_written or not flow.is_mentioned(slot):
                    yield _Loss(rule, position, path)


def _selects_on_purpose(loss: _Loss) -> bool:
    """Return whether the rule asks for a constant, and gives its mother other features instead.

    So does `DET[KIND=name] -> NAME[CASE=gen]`, whose mother goes with any case.
    """
    uses = list(feature_uses(loss.rule.graph))
    constants = {(use.place.position, use.place.path[0]) for use in uses if use.kind == "atom"}
    mother_has_features = any(use.place.position == 0 for use in uses)
    return mother_has_features and (loss.position, loss.path[0]) in constants


def _lost(losses: list[_Loss]) -> Iterator[Finding]:
    """Report each rule once."""
    by_rule: dict[Rule, list[_Loss]] = defaultdict(list)
    for loss in losses:
        by_rule[loss.rule.as_written].append(loss)
    for rule, own in by_rule.items():
        features = dict.fromkeys(path_text(loss.path) for loss in own)
        them = "them" if len(features) > 1 else "it"
        not_passed = f"does not pass {_listed(features, 'and')} up to {rule.name}"
        message = f"this rule {not_passed}, where other rules read {them}"
        path = own[0].path
        givers = _listed((loss.daughter.name for loss in own if loss.path == path), "or")
        hint = f"give {rule.name} the {path_text(path)} of {givers}"
        place = first_mention(rule.source, rule.name)
        yield finding("warning", "lost-feature", rule.source, message, hint, place)


def _forgotten(
    grammar: Grammar, rules: Sequence[Rule], flow: FeatureFlow, unread: frozenset[Slot]
) -> list[Slot]:
    """Return the `unread` slots that a rule sets, and that seem to be set for rules to read.

    If the feature is read in other categories, this one must be a word class with several values
    of it, and stand in a rule that has a variable for it: as Det in `NP -> Det N[NUM=?n]`.
    """
    shown = {each.rpartition(":")[2] for each in grammar.shown or ()}
    names = {slot.name for slot in unread}
    beside_variable: set[Slot] = set()
    for rule in rules:
        if daughters := names.intersection(category_names(rule)[1:]):
            paths = [use.place.path for use in feature_uses(rule.graph) if use.kind == "shared"]
            flow.budget.spend(len(daughters) * len(paths))
            beside_variable.update(Slot(name, path) for name in daughters for path in paths)
    found = []
    for slot, source in flow.sources.items():
        if slot not in unread or slot.path[0] in shown:
            continue
        if slot.path[-1] not in flow.read_features:
            found.append(slot)
        elif source.rule.is_entry and len(source.atoms) > 1:
            bundles = (Slot(slot.name, slot.path[: end + 1]) for end in range(len(slot.path)))
            if not beside_variable.isdisjoint(bundles):
                found.append(slot)
    return found


def _unread(grammar: Grammar, flow: FeatureFlow, slots: list[Slot]) -> Iterator[Finding]:
    """Report each feature once, at the first rule that sets it in vain."""
    by_path: dict[Path, list[Slot]] = defaultdict(list)
    for slot in slots:
        by_path[slot.path].append(slot)
    for path, sources in by_path.items():
        names = [slot.name for slot in sources]
        reached = closure(sources, flow.passed_to)
        flow.budget.spend(len(reached))
        above = sorted({slot.name for slot in reached}.difference(names, grammar.list_names))
        message = f"{path_text(path)} is set for {_listed(names, 'and')}"
        if above:
            message += f" and passed up to {_listed(above, 'and')}"
        example = f"{(above or names)[0]}[{nested_text(path, '…')}]"
        hint = f"to rule sentences out, test or compare it on a right side: {example}"
        if any(map(flow.is_compared, reached)):
            message += ", but is compared only with categories that never have it"
            hint = "give those categories a value for it too"
        elif path[-1] in flow.read_features:
            message += ", but no rule reads it there"
        else:
            message += ", but no rule reads it"
        rule = flow.sources[sources[0]].rule
        place = RuleText(grammar, rule.source).nested_feature(rule.name, path)
        yield finding("warning", "unread-feature", rule.source, message, hint, place)


def _listed(names: Iterable[str], conjunction: str) -> str:
    *others, last = dict.fromkeys(names)
    if len(others) > _MOST_LISTED:
        return f"{', '.join(others[:_MOST_LISTED])} {conjunction} others"
    return f"{', '.join(others)} {conjunction} {last}" if others else last
