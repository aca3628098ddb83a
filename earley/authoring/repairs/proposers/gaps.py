"""Proposes to pass a gap through rules: `VP/?x -> V NP/?x` is a gapped copy of `VP -> V NP`.

All possible copies are added at once. The readings of a failing sentence then show which it needs.
"""

from collections.abc import Iterator
from typing import NamedTuple

from earley.authoring.repairs import costs
from earley.authoring.repairs.version import Proposal, Version
from fstruct.changes import Change
from fstruct.values.graph import SLASH
from grammar import Rule
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses
from grammar.notation.editing.feature_edit import GAP, GAP_NAME, FeatureEdit
from grammar.notation.editing.feature_text import ways_to_write

_LONGEST_CHAIN = 4  # copies for one sentence


class _Copy(NamedTuple):
    """The gapped `rule`, in which the daughter at `position` gives its gap to the mother."""

    rule: Rule
    position: int
    change: Change


def proposals(version: Version) -> Iterator[Proposal]:
    failures = version.failures_of("too few")
    if not failures or not version.habits.values(SLASH):
        return
    copies = list(_copies(version))
    trial = version.trial_with(*(copy.rule for copy in copies))
    options = []  # for each sentence, the sets of copies with which it parses
    for failure in failures:
        readings = version.readings_in(trial, failure.case)
        chains = (tuple(c for c in copies if id(c.rule) in each.rules) for each in readings)
        if short := [chain for chain in chains if 0 < len(chain) <= _LONGEST_CHAIN]:
            options.append(short)
    for chain in dict.fromkeys(chain for some in options for chain in some):
        yield _proposal(chain)
        whole = dict.fromkeys(chain)
        for some in options:
            whole |= dict.fromkeys(min(some, key=lambda other: len(set(other) - set(whole))))
        if len(whole) > len(chain):
            yield _proposal(tuple(whole))


def _copies(version: Version) -> Iterator[_Copy]:
    text, known = version.text, set(version.usable_rules)
    for rule in version.usable_rules:
        has_gap = any(use.place.path == GAP for use in feature_uses(rule.graph))
        if rule.is_entry or rule.builds_list or has_gap or text.of(rule).is_in_paradigm:
            continue
        for position in range(1, len(rule.graph.roots)):
            places = FeaturePlace(0, GAP_NAME), FeaturePlace(position, GAP_NAME)
            edit = FeatureEdit("share", places)
            gapped = Rule(rule.name, rule.body, edit.applied_to(rule.graph))
            if gapped not in known:
                for way in ways_to_write(text, rule, edit)[:1]:
                    yield _Copy(gapped, position, text.copy_of(text.of(rule), way.changes))


def _proposal(chain: tuple[_Copy, ...]) -> Proposal:
    cost = costs.GAPPED_COPY + costs.PER_FURTHER_COPY * (len(chain) - 1)
    steps = []
    for rule, position, _ in chain:
        names = category_names(rule)
        steps.append(f"from {names[position]} to {rule.name} in {Rule(rule.name, rule.body)}")
        if position == 1 and len(names) > 2 and names[1] != rule.name:
            cost += costs.IF_GAP_IN_FIRST_DAUGHTER
    reason = f"No rule passes the gap {', nor '.join(steps)}."
    changes = tuple(copy.change for copy in chain)
    return Proposal(cost, changes, reason, "Follow the gap up the tree. Where does it stop?")
