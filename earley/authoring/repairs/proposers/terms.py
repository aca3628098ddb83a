"""Proposes edits to the meanings of rules: their terms, and the variables that feed them."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product

from earley.authoring.repairs import costs
from earley.authoring.repairs.version import Proposal, Version
from grammar import Rule
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses
from grammar.notation.editing.feature_edit import sharing
from grammar.notation.editing.feature_text import ways_to_write, ways_to_write_text
from grammar.notation.editing.grammar_text import VARIABLE, Spot

_NAME = re.compile(r"(?<![\w?@])\??\w+|&|\||<?->")
_CONNECTIVES = ["&", "|", "->", "<->"]
_MOST_NAMES = 25  # the number of swaps grows as the square of the number of names in a term


def proposals(version: Version) -> Iterator[Proposal]:
    cases = [failure.case for failure in version.failures_of("meaning")]
    wanted_names = [name for case in cases for name in _NAME.findall(str(case.meaning))]
    features = {feature for case in cases for feature in case.meaning or ()}
    for rule in version.rules_in_readings(cases):
        yield from _links(version, rule)
        for spot in _meanings(version, rule, features):
            yield from _respellings(version, rule, spot, wanted_names)
    if version.failures_of("too few"):
        for rule in version.usable_rules:
            if not rule.is_entry:
                yield from _lone_variables(version, rule)


def _lone_variables(version: Version, rule: Rule) -> Iterator[Proposal]:
    """Propose to read a daughter's meaning into a variable that the rule names only once."""
    lone = [name for name, times in Counter(VARIABLE.findall(rule.text)).items() if times == 1]
    for use, name in product(feature_uses(rule.graph), lone):
        position, path = use.place
        if position > 0 and use.kind == "shared" and path[0] in version.habits.meanings:
            where = f"the {'.'.join(path)} of {category_names(rule)[position]}"
            reason = f"{name} has no value; it must be {where}."
            for way in ways_to_write_text(version.text, rule, use.place, name):
                cost = costs.BIND_LONE_VARIABLE + way.cost
                yield Proposal(cost, way.changes, reason, f"What is {name}?")


def _meanings(version: Version, rule: Rule, features: set[str | int]) -> Iterator[Spot]:
    """Yield the values that are written under one of these `features` of the mother."""
    mother = version.text.of(rule).mother
    pending = [mother]
    for spot in pending:
        owners = version.text.structures(spot)
        for owner in owners:
            inner = (f for f in owner.value.features if spot is not mother or f.name in features)
            pending += [owner.at(feature.value) for feature in inner]
        if not owners:
            yield version.text.definitions(spot)[-1]


def _respellings(version: Version, rule: Rule, spot: Spot, wanted: list[str]) -> Iterator[Proposal]:
    """Propose to swap two names in the term at `spot`, or to replace one."""
    text, start = version.text, spot.value.start
    matches = list(_NAME.finditer(spot.line.text[start : spot.value.stop]))[:_MOST_NAMES]
    who = f'"{rule.word}"' if rule.word else rule.name

    def proposal(cost: float, what: str, new_names: dict[re.Match[str], str]) -> Proposal:
        changes = tuple(
            text.change(spot.line, start + old.start(), start + old.end(), new)
            for old, new in new_names.items()
        )
        hint = f"Check the meaning of {who}."
        return Proposal(cost, changes, f"In the meaning of {who}, {what}.", hint)

    for one, other in combinations(matches, 2):
        left, right = one.group(), other.group()
        if _can_replace(left, right):
            what = f"{left} and {right} change places"
            yield proposal(costs.SWAP_IN_TERM, what, {one: right, other: left})
    names = [match.group() for match in matches]
    names += [*(rule.variables or {}).values(), *wanted, *_CONNECTIVES]
    bound = " ".join(re.findall(r"\\([\w ]+)\.", text.text_of(spot))).split()
    for match, new in product(matches, dict.fromkeys(names)):
        old = match.group()
        if _can_replace(old, new):
            cost = costs.OTHER_NAME_IN_TERM
            if (old in bound) != (new in bound):
                cost += costs.IF_ONLY_ONE_IS_BOUND
            yield proposal(cost, f"{old} must be {new}", {match: new})


def _can_replace(old: str, new: str) -> bool:
    """Return whether these are two connectives, two variables with "?", or two other names."""
    old_sort, new_sort = ((name in _CONNECTIVES, name.startswith("?")) for name in (old, new))
    return old != new and old_sort == new_sort


def _links(version: Version, rule: Rule) -> Iterator[Proposal]:
    """Propose to pass a meaning up, or to read it from a daughter."""
    written_places = {use.place for use in feature_uses(rule.graph)}
    for feature in sorted(version.habits.meanings):
        mother, *daughters = (FeaturePlace(at, (feature,)) for at in range(len(rule.graph.roots)))
        reason = f"{feature} stops at {rule.name}: the rule must pass it up."
        hint = f"Follow {feature} up the tree."
        for daughter in daughters:
            for edit in sharing(rule.graph, mother, daughter):
                for way in ways_to_write(version.text, rule, edit):
                    yield Proposal(costs.PASS_MEANING_UP + way.cost, way.changes, reason, hint)
        for daughter, name in product(daughters, (rule.variables or {}).values()):
            if daughter not in written_places:
                reason = f"{name} must be the {feature} of a daughter; now it has no value."
                hint = f"Where does {name} get its value?"
                for way in ways_to_write_text(version.text, rule, daughter, name):
                    yield Proposal(costs.PASS_MEANING_UP + way.cost, way.changes, reason, hint)
