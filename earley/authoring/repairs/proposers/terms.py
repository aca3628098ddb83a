"""Proposes edits to the meanings of rules: their terms, and the variables that feed them."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from earley.authoring.repairs.version import Proposal, Version
from grammar import Rule
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses
from grammar.notation.editing.feature_edit import FeatureEdit, sharing
from grammar.notation.editing.feature_text import ways_to_write, ways_to_write_text
from grammar.notation.editing.grammar_text import Spot, WrittenRule
from grammar.notation.editing.spelling_of_values import VARIABLE

_NAME = re.compile(r"(?<![\w?@])\??\w+|&|\||<?->")
_CONNECTIVES = ["&", "|", "->", "<->"]
_SWAP, _OTHER_NAME, _PASS_UP = 6.0, 7.0, 5.0
_MOST_NAMES = 25
_LONE_VARIABLE = 4.5


def proposals(version: Version) -> Iterator[Proposal]:
    failures = version.failures_of("meaning")
    wanted = [name for each in failures for name in _NAME.findall(str(each.case.meaning))]
    readings = (reading for each in failures for reading in version.readings(each.case))
    rules = {key: rule for reading in readings for key, rule in reading.rules.items()}
    for written in map(version.text.of, rules.values()):
        yield from _links(version, written)
        for spot in _meanings(version, written):
            yield from _respellings(version, written, spot, wanted)
    if version.failures_of("too few"):
        for rule in filter(version.quick_preview.is_usable, version.grammar.rules):
            yield from () if rule.is_entry else _lone_variables(version, rule)


def _lone_variables(version: Version, rule: Rule) -> Iterator[Proposal]:
    """Propose to read a daughter's meaning into a variable that the rule names only once."""
    times = Counter(VARIABLE.findall(rule.text))
    lone = [name for name, number in times.items() if number == 1]
    for use in feature_uses(rule.graph) if lone else ():
        position, path = use.place
        if position and use.kind == "shared" and path[0] in version.habits.meanings:
            where = f"the {'.'.join(path)} of {category_names(rule)[position]}"
            for name in lone:
                reason = f"{name} has no value; it must be {where}.", f"What is {name}?"
                for way in ways_to_write_text(version.text, version.text.of(rule), use.place, name):
                    yield Proposal(_LONE_VARIABLE + way.cost, way.changes, *reason)


def _meanings(version: Version, written: WrittenRule) -> Iterator[Spot]:
    """Yield the values that are written under a feature of the mother that the suite asks about."""
    asked = {f for each in version.failures_of("meaning") for f in each.case.meaning or ()}
    pending = [(written.mother, True)]
    for spot, is_mother in pending:
        owners = version.text.structures(spot)
        for owner in owners:
            features = (f for f in owner.value.features if not is_mother or f.name in asked)
            pending += [(owner.at(feature.value), False) for feature in features]
        if not owners:
            yield version.text.definitions(spot)[-1]


def _respellings(
    version: Version, written: WrittenRule, spot: Spot, wanted: list[str]
) -> Iterator[Proposal]:
    text, line, start = version.text, spot.line, spot.value.start
    names = list(_NAME.finditer(line.text[start : spot.value.stop]))[:_MOST_NAMES]
    who = f'"{written.rule.word}"' if written.rule.word else written.rule.name
    hint = f"Check the meaning of {who}."

    def proposal(cost: float, reason: str, *pairs: tuple[re.Match[str], str]) -> Proposal:
        changes = (
            text.change(line, start + old.start(), start + old.end(), new) for old, new in pairs
        )
        return Proposal(cost, tuple(changes), f"In the meaning of {who}, {reason}.", hint)

    def sort_of(name: str) -> str:
        return "connective" if name in _CONNECTIVES else "variable" if name[0] == "?" else "name"

    for one, other in combinations(names, 2):
        if one[0] != other[0] and sort_of(one[0]) == sort_of(other[0]):
            yield proposal(
                _SWAP, f"{one[0]} and {other[0]} change places", (one, other[0]), (other, one[0])
            )
    variables = (written.rule.variables or {}).values()
    bound = " ".join(re.findall(r"\\([\w ]+)\.", text.text_of(spot))).split()
    for name in names:
        for new in dict.fromkeys(
            [*(each[0] for each in names), *variables, *wanted, *_CONNECTIVES]
        ):
            if new != name[0] and sort_of(new) == sort_of(name[0]):
                cost = _OTHER_NAME + ((name[0] in bound) != (new in bound))
                yield proposal(cost, f"{name[0]} must be {new}", (name, new))


def _links(version: Version, written: WrittenRule) -> Iterator[Proposal]:
    """Propose to pass a meaning up, or to read it from a daughter."""
    rule, uses = written.rule, list(feature_uses(written.rule.graph))
    for feature in sorted(version.habits.meanings):
        places = [FeaturePlace(at, (feature,)) for at in range(len(rule.graph.roots))]
        edits: list[FeatureEdit] = [
            e for p in places[1:] for e in sharing(rule.graph, places[0], p)
        ]
        for edit in edits:
            for way in ways_to_write(version.text, written, edit):
                text = f"{feature} stops at {rule.name}: the rule must pass it up."
                yield Proposal(
                    _PASS_UP + way.cost,
                    way.changes,
                    text,
                    f"Follow {feature} up the tree.",
                )
        written_places = {use.place for use in uses}
        for place in (place for place in places[1:] if place not in written_places):
            for name in (rule.variables or {}).values():
                for way in ways_to_write_text(version.text, written, place, name):
                    text = f"{name} must be the {feature} of a daughter; now it has no value."
                    yield Proposal(
                        _PASS_UP + way.cost,
                        way.changes,
                        text,
                        f"Where does {name} get its value?",
                    )
