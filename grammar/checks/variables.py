"""Finds variables that occur only once, and gap variables (`/?x`) that lose the gap's features."""

import re
from collections.abc import Iterator
from functools import cache

from fstruct.values.graph import NAME, SLASH, Graph, in_degrees
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses
from grammar.analysis.habits import Habits, value_owner
from grammar.analysis.spelling import near_spellings
from grammar.checks.findings import Finding, finding, written_rules
from grammar.grammar import Grammar
from grammar.rule import Rule


def findings(grammar: Grammar) -> Iterator[Finding]:
    rules = written_rules(grammar)
    yield from _lone_variables(grammar, rules)
    yield from _leaking_gaps(rules)


def _lone_variables(grammar: Grammar, rules: list[Rule]) -> Iterator[Finding]:
    habits = cache(lambda: Habits(grammar))
    lone = [(rule, _variables(rule, lone=True)) for rule in rules if rule.variables]
    # A variable of the left side is fine if at least one alternative on its line uses it.
    used = {(r.source.statement, name) for r, _ in lone for name in _variables(r, lone=False)}
    for rule, names in lone:
        for name in names:
            if (rule.source.statement, name) not in used and not name.startswith("?_"):
                hint = _for_lone_variable(name, names, rule, habits())
                message = f"{name} stands only once in its rule, so it links nothing"
                yield finding("warning", "lone-variable", rule.source, message, hint, at=name)


def _for_lone_variable(name: str, lone: list[str], rule: Rule, habits: Habits) -> str:
    """Return a hint. Another variable is suggested only if it holds the same kind of value."""
    if re.search(rf"=\s*{re.escape(name[1:])}\s*[,\]]", rule.source.statement.text):
        return f'is a "?" missing before the value {name[1:]}?'
    places: dict[str, list[FeaturePlace]] = {each: [] for each in (rule.variables or {}).values()}
    for place, _, ref in feature_uses(rule.graph):
        if isinstance(ref, int) and ref in (rule.variables or {}):
            places[(rule.variables or {})[ref]].append(place)
    others = [
        other
        for other in places
        if other != name and _may_be_one(places[name], places[other], habits)
    ]
    if meant := [other for other in others if other in lone] or near_spellings(name, others):
        return f"did you mean {meant[0]}?"
    if places[name] and (partner := _category_that_lacks(places[name][0], rule, habits)):
        path = places[name][0].path
        if path[0] == SLASH:
            return f"add /{name} to {partner}"
        return f"add {'=['.join(path)}={name}{']' * (len(path) - 1)} to {partner}"
    return f"use it again, or call it ?_{name[1:]}"


def _may_be_one(ours: list[FeaturePlace], theirs: list[FeaturePlace], habits: Habits) -> bool:
    """A variable without a place stands in a term, and needs a meaning as its value."""
    if not (ours and theirs):
        return any(place.path[0] in habits.meanings for place in ours + theirs)
    (own,) = ours
    return all(own.position != place.position for place in theirs) and any(
        habits.are_comparable(value_owner(own.path), value_owner(place.path)) for place in theirs
    )


def _category_that_lacks(place: FeaturePlace, rule: Rule, habits: Habits) -> str | None:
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
        return "the mother " * (rule.name in names[1:]) + rule.name
    if place.position:  # two daughters should agree only if nothing else tests the feature
        lacking = [at for at in lacking if not habits.times("mentioned", False, names[at], path)]
    if len(lacking) != 1:
        return None
    return "the daughter " * (names[lacking[0]] == rule.name) + names[lacking[0]]


def _variables(rule: Rule, lone: bool) -> list[str]:
    degrees, nodes = in_degrees(rule.graph), rule.graph.nodes
    named = sorted((rule.variables or {}).items())
    return [name for node, name in named if nodes[node][0] is None and (degrees[node] == 1) == lone]


def _gaps(graph: Graph) -> list[dict[str, object]]:
    gaps = {ref for _, arcs in graph.nodes for f, ref in arcs if f == SLASH and type(ref) is int}
    return [dict(graph.nodes[gap][1]) for gap in sorted(gaps)]


def _leaking_gaps(rules: list[Rule]) -> Iterator[Finding]:
    features = sorted(
        {f for rule in rules for gap in _gaps(rule.graph) for f in gap} - {NAME, SLASH}
    )
    for rule in rules if features else ():
        gaps = _gaps(rule.graph)
        for node, name in (rule.variables or {}).items():
            named = [gap for gap in gaps if gap.get(NAME) == node]
            if len(named) > 1 and (
                lost := [f for f in features if any(f not in gap for gap in named)]
            ):
                message = (
                    f"/{name} passes on only the gap's name, and loses its {' and '.join(lost)}"
                )
                hint = f"write /{name}[{lost[0]}=?{lost[0].lower()}] on both sides"
                yield finding("warning", "gap-loses-features", rule.source, message, hint, at=name)
