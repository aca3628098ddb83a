"""Finds variables that occur only once, and gap variables (`/?x`) that lose the gap's features."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice

from fstruct.changes import Suggestion
from fstruct.values.graph import NAME, SLASH, Graph, in_degrees
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses
from grammar.analysis.habits import Habits, value_owner
from grammar.analysis.spelling import near_spellings
from grammar.checks.findings import (
    Excerpt,
    Finding,
    RuleText,
    finding,
    first_mention,
    nested_text,
    written_rules,
)
from grammar.grammar import Grammar
from grammar.rule import Rule

_MOST_LISTED = 8
"""A message names so many of the features that a gap loses."""


def findings(grammar: Grammar) -> Iterator[Finding]:
    rules = written_rules(grammar)
    yield from _lone_variables(grammar, rules)
    yield from _leaking_gaps(rules)


def _lone_variables(grammar: Grammar, rules: list[Rule]) -> Iterator[Finding]:
    habits = cache(lambda: Habits(grammar))  # most grammars never need them
    # A variable of the left side is fine if at least one alternative on its line uses it.
    used = {(rule.source.statement, name) for rule in rules for name in _variables(rule, False)}
    for rule in rules:
        for name in _variables(rule, lone=True):
            if (rule.source.statement, name) not in used and not name.startswith("?_"):
                text = RuleText(grammar, rule.source)
                place = text.lone_variable(name)
                hint, fix = _advice(name, rule, text, place, habits())
                message = f"{name} stands only once in its rule, so it links nothing"
                yield finding("warning", "lone-variable", rule.source, message, hint, place, fix)


def _advice(
    name: str, rule: Rule, text: RuleText, place: Excerpt, habits: Habits
) -> tuple[str, Suggestion | None]:
    """Return the hint and the fix for the lone variable `name`, which is written at `place`."""
    bare_name = name.removeprefix("?")
    written = rule.source.text if rule.source.stop else rule.source.statement.text
    if re.search(rf"=\s*{re.escape(bare_name)}\s*[,\]]", written):
        return f'is a "?" missing before the value {bare_name}?', None
    variables = rule.variables or {}
    places: dict[str, list[FeaturePlace]] = {each: [] for each in variables.values()}
    for use in feature_uses(rule.graph):
        if isinstance(use.ref, int) and use.ref in variables:
            places[variables[use.ref]].append(use.place)
    own = places.pop(name)
    # Another variable is suggested only if it holds the same kind of value.
    others = [other for other in places if _may_be_one(own, places[other], habits)]
    lone = _variables(rule, lone=True)
    if meant := [other for other in others if other in lone] or near_spellings(name, others):
        return f"did you mean {meant[0]}?", place.replaced(meant[0])
    position = _position_that_lacks(own[0], rule, habits) if own else None
    if position is None:
        new = f"?_{bare_name}"
        return f"use it again, or call it {new}", place.replaced(new, f"Call it {new}")
    names = category_names(rule)
    partner = names[position]
    if partner == rule.name and partner in names[1:]:
        partner = f"the daughter {partner}" if position else f"the mother {partner}"
    if own[0].path[0] == SLASH:
        return f"add /{name} to {partner}", None
    feature = nested_text(own[0].path, name)
    fix = text.with_feature(names[position], position == 0, feature, f"Add {feature} to {partner}")
    return f"add {feature} to {partner}", fix


def _may_be_one(ours: list[FeaturePlace], theirs: list[FeaturePlace], habits: Habits) -> bool:
    """A variable without a place stands in a term, and needs a meaning as its value."""
    if not (ours and theirs):
        return any(place.path[0] in habits.meanings for place in ours + theirs)
    (own,) = ours
    return all(own.position != place.position for place in theirs) and any(
        habits.are_comparable(value_owner(own.path), value_owner(place.path)) for place in theirs
    )


def _position_that_lacks(place: FeaturePlace, rule: Rule, habits: Habits) -> int | None:
    """Return the one category of `rule` on which other rules expect the feature at `place`."""
    names, path = category_names(rule), place.path
    written = {use.place for use in feature_uses(rule.graph)}
    lacking = [
        at
        for at, name in enumerate(names)
        if FeaturePlace(at, path[:1]) not in written
        and habits.times("mentioned", at > 0, name, path)
    ]
    if 0 in lacking:
        return 0
    if place.position:  # two daughters should agree only if nothing else tests the feature
        lacking = [at for at in lacking if not habits.times("mentioned", False, names[at], path)]
    return lacking[0] if len(lacking) == 1 else None


def _variables(rule: Rule, lone: bool) -> list[str]:
    """Return the variables without a value that stand once in `rule`, or else more than once."""
    if not rule.variables:
        return []
    degrees, nodes = in_degrees(rule.graph), rule.graph.nodes
    named = sorted(rule.variables.items())
    return [name for node, name in named if nodes[node][0] is None and (degrees[node] == 1) == lone]


def _gaps(graph: Graph) -> list[dict[str, object]]:
    """Return the features of each gap in `graph`."""
    gaps = {ref for _, arcs in graph.nodes for f, ref in arcs if f == SLASH and type(ref) is int}
    return [dict(graph.nodes[gap][1]) for gap in sorted(gaps)]


def _leaking_gaps(rules: list[Rule]) -> Iterator[Finding]:
    in_gaps = {feature for rule in rules for gap in _gaps(rule.graph) for feature in gap}
    features = sorted(in_gaps - {NAME, SLASH})
    if not features:
        return
    for rule in rules:
        gaps = _gaps(rule.graph)
        for node, name in (rule.variables or {}).items():
            named = [gap for gap in gaps if gap.get(NAME) == node]
            if len(named) < 2:
                continue
            passed_on = set(named[0]).intersection(*named)
            lost = list(islice((it for it in features if it not in passed_on), _MOST_LISTED))
            if lost:
                listed = " and ".join(lost)
                message = f"/{name} passes on only the gap's name, and loses its {listed}"
                hint = f"write /{name}[{lost[0]}=?{lost[0].lower()}] on both sides"
                place = first_mention(rule.source, name)
                yield finding("warning", "gap-loses-features", rule.source, message, hint, place)
