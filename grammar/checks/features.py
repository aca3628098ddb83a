"""Checks the features: lone variables, gaps, misspellings, wrong nesting and wrong terms."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import islice

from fstruct import Term
from fstruct.changes import Suggestion
from fstruct.logic.expressions import APPLY, LAMBDA, Binder, Operation, walk
from fstruct.values.atoms import write_atom
from fstruct.values.formulas import Formula
from fstruct.values.graph import NAME, SLASH, Graph, Path, Ref, in_degrees
from fstruct.values.walks import arcs_of, features_within, reachable, values_within
from grammar.analysis import spelling
from grammar.analysis.feature_uses import (
    FeaturePlace,
    atoms_at,
    category_names,
    feature_uses,
    has_formula,
    nested_text,
)
from grammar.analysis.habits import Habits, value_owner
from grammar.analysis.output_features import output_features
from grammar.checks.findings import Excerpt, Finding, RuleText, finding, first_mention
from grammar.files.source import Source
from grammar.grammar import Grammar
from grammar.rule import Rule

_MOST_LISTED = 8  # a message names so many of the features that a gap loses
_RARE = 2  # a spelling in more lines than this is no slip
_MOST_SPELLINGS = 300  # among more, none is looked for, since each is compared with each
_OPEN_CLASS = 15  # a feature with more values has many rare ones, and some are alike by chance


def findings(grammar: Grammar) -> Iterator[Finding]:
    rules = _written_rules(grammar)
    yield from _lone_variables(grammar, rules)
    yield from _leaking_gaps(rules)
    yield from _misspellings(grammar, rules)


def _written_rules(grammar: Grammar) -> list[Rule]:
    """Return the rules that have features. Entries that share a line and a category count once."""
    rules = (rule.as_written for rule in grammar.rules if not rule.is_plain)
    return list({(id(rule.graph), rule.file, rule.line): rule for rule in rules}.values())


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
    if meant := [other for other in others if other in lone] or spelling.near_spellings(
        name, others
    ):
        return f"did you mean {meant[0]}?", place.replaced(meant[0])
    if own and (constant := _constant_below(own[0], rule)):
        daughter, atom = constant
        lost = f"{rule.name} does not get the {nested_text(own[0].path, atom)} of {daughter}"
        return f"{lost}: write {atom} here, or {name} there", place.replaced(atom)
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


def _constant_below(place: FeaturePlace, rule: Rule) -> tuple[str, str] | None:
    """Return the only daughter that has the mother's `place` too, and its atom, if it has one."""
    uses = [use for use in feature_uses(rule.graph) if use.place.path == place.path]
    if place.position or len(uses) != 2:
        return None
    (position, _), _, atom = uses[1]
    return (category_names(rule)[position], write_atom(atom)) if isinstance(atom, str) else None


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
            if lost := list(islice((it for it in features if it not in passed_on), _MOST_LISTED)):
                listed = " and ".join(lost)
                message = f"/{name} passes on only the gap's name, and loses its {listed}"
                hint = f"write /{name}[{lost[0]}=?{lost[0].lower()}] on both sides"
                place = first_mention(rule.source, name)
                yield finding("warning", "gap-loses-features", rule.source, message, hint, place)


@dataclass
class _Uses:
    """Where a feature or value is used: its lines, and its sides (True for the left side)."""

    lines: dict[tuple[str, int], Source] = field(default_factory=dict)
    sides: set[bool] = field(default_factory=set)
    structures: set[tuple[int, int]] = field(default_factory=set)
    """The nodes that have this feature. Two features of one node are meant to differ."""
    outer: set[str] = field(default_factory=set)
    """The top-level features inside whose values this feature occurs."""

    def add(self, line: tuple[str, int], source: Source, position: int) -> None:
        self.lines.setdefault(line, source)
        self.sides.add(position == 0)


def _misspellings(grammar: Grammar, rules: list[Rule]) -> Iterator[Finding]:
    features, values = _uses(rules)
    declared = grammar.declarations.features
    for name, meant, source in _misspelt(features, is_open=False):
        if name not in declared:
            message = f"the feature {name} is used hardly anywhere else"
            hint = spelling.did_you_mean_exactly(name, meant)
            place = RuleText(grammar, source).feature(name)
            fix = place.replaced(meant)
            yield finding("warning", "misspelt-feature", source, message, hint, place, fix)
    yield from _wrongly_nested(grammar, rules)
    harmless = output_features(grammar)
    for feature, spellings in values.items():
        # A misspelt value does harm only if rules test or compare the values of this feature.
        uses = features[feature]
        if feature in declared or (len(uses.sides) == 1 and uses.outer <= harmless):
            continue
        for name, meant, source in _misspelt(spellings, len(spellings) > _OPEN_CLASS):
            message = f"the value {name} of {feature} is used hardly anywhere else"
            hint = spelling.did_you_mean_exactly(name, meant)
            place = RuleText(grammar, source).value(feature, name)
            fix = place.replaced(write_atom(meant))
            yield finding("warning", "misspelt-value", source, message, hint, place, fix)


def _uses(rules: list[Rule]) -> tuple[dict[str, _Uses], dict[str, dict[str, _Uses]]]:
    """Return the uses of each feature, and for each feature the uses of each of its values."""
    features: dict[str, _Uses] = defaultdict(_Uses)
    values: dict[str, dict[str, _Uses]] = defaultdict(lambda: defaultdict(_Uses))
    for rule in rules:
        graph, line = rule.graph, (rule.file, rule.line)
        for position, root in enumerate(graph.roots):
            for node, feature, ref in _features_below(graph, root):
                features[feature].add(line, rule.source, position)
                features[feature].structures.add((id(graph), node))
                for atom in sorted(each for each in atoms_at(graph, ref) if isinstance(each, str)):
                    values[feature][atom].add(line, rule.source, position)
            for outer, inner in arcs_of(graph, root):
                if outer != SLASH and type(inner) is int:
                    for feature in features.keys() & features_within(graph, inner):
                        features[feature].outer.add(outer)
    return features, values


def _features_below(graph: Graph, root: Ref) -> Iterator[tuple[int, str, Ref]]:
    """Yield each node below `root` with each of its features, and the value of that."""
    for node in sorted(reachable(graph, root)):
        kind, arcs = graph.nodes[node]
        if not isinstance(kind, Formula):
            yield from ((node, name, ref) for name, ref in arcs if name not in (NAME, SLASH))


def _misspelt(spellings: Mapping[str, _Uses], is_open: bool) -> Iterator[tuple[str, str, Source]]:
    """Yield (spelling, likely intended spelling, place) for each probable misspelling.

    Such a spelling is rare, occurs on only one side of rules, and is close to another that is at
    least as common. In a class that `is_open`, only variants count as close.
    """
    if len(spellings) > _MOST_SPELLINGS:
        return
    for name, uses in spellings.items():
        if len(uses.lines) > _RARE or len(uses.sides) > 1:
            continue
        others = [other for other in spellings if other != name]
        if is_open:
            similar = [other for other in others if spelling.is_variant(name, other)]
        else:
            similar = spelling.near_spellings(name, others)
            similar += [other for other in others if spelling.is_other_form(name, other)]
        for other in similar:
            if _is_meant(name, other, spellings):
                written = (each for each in uses.lines.values() if name in each.statement.text)
                yield from ((name, other, source) for source in written)
                break


def _is_meant(name: str, other: str, spellings: Mapping[str, _Uses]) -> bool:
    rare, common = spellings[name], spellings[other]
    if spelling.is_variant(name, other):
        return len(common.lines) >= len(rare.lines)
    if len(common.lines) < 2 * len(rare.lines):
        return False
    if spelling.in_one_series(name, other) or rare.structures & common.structures:
        return False
    most_edits = 2 if len(name) > 7 else 1
    if len(name) > 2 and int(spelling.distance(name, other)) <= most_edits:
        return True
    return len(rare.lines) == 1 and spelling.is_other_form(name, other)


def _wrongly_nested(grammar: Grammar, rules: list[Rule]) -> Iterator[Finding]:
    """Report a feature that is nested differently than in most places of its category."""
    # By the name of a category and a feature: the uses of each path that ends in this feature.
    places: dict[tuple[str, str], dict[Path, _Uses]] = defaultdict(lambda: defaultdict(_Uses))
    everywhere: dict[Path, _Uses] = defaultdict(_Uses)
    for rule in rules:
        names, line = category_names(rule), (rule.file, rule.line)
        for (position, path), _, _ in feature_uses(rule.graph, [SLASH]):
            if len(path) <= 2 and path[-1] != NAME:
                uses = places[names[position], path[-1]][path]
                uses.add(line, rule.source, position)
                uses.structures.add((id(rule.graph), position))
                everywhere[path].add(line, rule.source, position)
    usual_paths: dict[str, Path] = {}
    for path in sorted(everywhere, key=lambda path: -len(everywhere[path].lines)):
        usual_paths.setdefault(path[-1], path)
    for (name, feature), paths in places.items():
        usual = usual_paths[feature]
        for path, uses in paths.items():
            if len(path) == len(usual) or (name, usual[0]) not in places or len(uses.sides) > 1:
                continue
            is_rare = len(everywhere[path].lines) < len(everywhere[usual].lines)
            has_both = usual in paths and not uses.structures.isdisjoint(paths[usual].structures)
            # A bundle that the category has elsewhere too, as SLASH=[NUM=…], is there on purpose.
            is_usual_bundle = len(path) > 1 and len(places[name, path[0]][path[:1]].sides) > 1
            if is_rare and not has_both and not is_usual_bundle:
                spelt, meant = nested_text(path, "…"), nested_text(usual, "…")
                message = f"{name} has {spelt} here, which never meets the {meant} of other rules"
                hint = f"write {meant}"
                for source in uses.lines.values():
                    place = RuleText(grammar, source).nested_feature(name, path)
                    yield finding("warning", "wrong-nesting", source, message, hint, place)


def applied_formulas(grammar: Grammar) -> Iterator[Finding]:
    """Report a term that applies a formula to an argument, which NLTK refuses."""
    for rule in _written_rules(grammar):
        if not has_formula(rule.graph):
            continue
        values = (value for root in rule.graph.roots for value in values_within(rule.graph, root))
        terms = (value for value in values if isinstance(value, Term))
        parts = (part for term in terms for part in walk(term.expression))
        heads = [p.operands[0] for p in parts if isinstance(p, Operation) and p.operator == APPLY]
        for head in heads:
            if isinstance(head, Operation | Binder) and head.operator not in (APPLY, LAMBDA):
                formula = f'a formula with "{head.operator}"'
                message = f"{formula} is applied to an argument, but is no function"
                hint = r"to apply a lambda term, put all of it in brackets: (\x.walk(x))(john)"
                yield finding("error", "applied-formula", rule.source, message, hint)
                break
