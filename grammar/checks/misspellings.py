"""Features and values that are probably misspelt, and features that are nested wrongly."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from fstruct.values.atoms import AtomSet
from fstruct.values.formulas import Formula
from fstruct.values.graph import NAME, SLASH, Path
from fstruct.values.walks import arcs_of, features_within, reachable
from grammar.analysis.feature_uses import category_names, feature_uses
from grammar.analysis.output_features import output_features
from grammar.analysis.spelling import (
    did_you_mean_exactly,
    distance,
    in_one_series,
    is_other_form,
    near_spellings,
)
from grammar.checks.findings import Finding, finding, written_rules
from grammar.files.source import Source
from grammar.grammar import Grammar
from grammar.rule import Rule

_RARE = 2
_MOST_SPELLINGS = 300
_OPEN_CLASS = 15
"""A feature with more values has many rare ones, and some of them are alike by chance."""


@dataclass
class _Uses:
    """Where a feature or value is used: its lines, and its sides (True for the left side)."""

    lines: dict[tuple[str, int], Source] = field(default_factory=dict)
    sides: set[bool] = field(default_factory=set)
    structures: set[tuple[int, int]] = field(default_factory=set)
    """The nodes that have this feature. Two features of one node are meant to differ."""
    outer: set[str] = field(default_factory=set)
    """The top-level features inside whose values this feature occurs."""


def findings(grammar: Grammar) -> Iterator[Finding]:
    features, values = _uses(written_rules(grammar))
    declared = grammar.declarations.features
    for name, meant, source in _misspelt(features):
        if name not in declared:
            message = f"the feature {name} is used hardly anywhere else"
            yield finding(
                "warning",
                "misspelt-feature",
                source,
                message,
                did_you_mean_exactly(name, meant),
                at=name,
            )
    yield from _wrongly_nested(grammar)
    harmless = output_features(grammar)
    for feature, spellings in values.items():
        # A misspelt value does harm only if rules test or compare the values of this feature.
        uses = features[feature]
        if feature not in declared and (len(uses.sides) > 1 or uses.outer - harmless):
            for name, meant, source in _misspelt(
                spellings, is_open_class=len(spellings) > _OPEN_CLASS
            ):
                message = f"the value {name} of {feature} is used hardly anywhere else"
                yield finding(
                    "warning",
                    "misspelt-value",
                    source,
                    message,
                    did_you_mean_exactly(name, meant),
                    at=name,
                )


def _uses(rules: list[Rule]) -> tuple[dict[str, _Uses], dict[str, dict[str, _Uses]]]:
    features: dict[str, _Uses] = {}
    values: dict[str, dict[str, _Uses]] = {}
    for rule in rules:
        graph, line = rule.graph, (rule.file, rule.line)
        for position, root in enumerate(graph.roots):
            for node in sorted(reachable(graph, root)):
                kind, arcs = graph.nodes[node]
                for feature, ref in () if isinstance(kind, Formula) else arcs:
                    if feature in (NAME, SLASH):
                        continue
                    value = graph.nodes[ref][0] if isinstance(ref, int) else None
                    atoms = value.members if isinstance(value, AtomSet) else [ref]
                    counted = [features.setdefault(feature, _Uses())]
                    counted[0].structures.add((id(graph), node))
                    for atom in sorted(atom for atom in atoms if isinstance(atom, str)):
                        counted.append(values.setdefault(feature, {}).setdefault(atom, _Uses()))
                    for uses in counted:
                        uses.lines.setdefault(line, rule.source)
                        uses.sides.add(position == 0)
            for outer, inner in arcs_of(graph, root):
                if outer != SLASH:
                    for feature in features.keys() & features_within(graph, inner):
                        features[feature].outer.add(outer)
    return features, values


def _misspelt(
    spellings: Mapping[str, _Uses], is_open_class: bool = False
) -> Iterator[tuple[str, str, Source]]:
    """Yield (spelling, likely intended spelling, place) for each probable misspelling.

    Such a spelling is rare, occurs on only one side of rules, and is close to another that is at
    least as common.
    """
    for name, uses in spellings.items() if len(spellings) <= _MOST_SPELLINGS else ():
        if len(uses.lines) <= _RARE and len(uses.sides) == 1:
            forms = [other for other in spellings if other != name and is_other_form(name, other)]
            for other in dict.fromkeys([*near_spellings(name, spellings), *forms]):
                if _is_meant(name, other, spellings, is_open_class):
                    written = (s for s in uses.lines.values() if name in s.statement.text)
                    yield from ((name, other, source) for source in written)
                    break


def _is_meant(name: str, other: str, spellings: Mapping[str, _Uses], is_open_class: bool) -> bool:
    rare, common = spellings[name], spellings[other]
    times, apart = len(common.lines) / len(rare.lines), distance(name, other)
    if apart < 1:  # only case, accents or the script differ
        return times >= 1
    if is_open_class or in_one_series(name, other) or rare.structures & common.structures:
        return False
    is_close = len(name) > 2 and apart < 2 + (len(name) > 7)
    return times >= 2 and (is_close or (len(rare.lines) == 1 and is_other_form(name, other)))


def _wrongly_nested(grammar: Grammar) -> Iterator[Finding]:
    """Report a feature that is nested differently than in most places of its category."""
    places: dict[tuple[str, str], dict[Path, _Uses]] = {}
    for rule in written_rules(grammar):
        names = category_names(rule)
        for (position, path), _, _ in feature_uses(rule.graph, [SLASH]):
            for name in (names[position], "") if len(path) <= 2 else ():
                uses = places.setdefault((name, path[-1]), {}).setdefault(path, _Uses())
                uses.lines.setdefault((rule.file, rule.line), rule.source)
                uses.sides.add(position == 0)
    for (name, feature), paths in places.items():
        everywhere = places["", feature]
        usual = max(everywhere, key=lambda path: len(everywhere[path].lines))
        for path, uses in paths.items() if name and feature != NAME else ():
            is_rare = len(uses.sides) == 1 and len(everywhere[path].lines) < len(
                everywhere[usual].lines
            )
            has_both = usual in paths and not uses.lines.keys().isdisjoint(paths[usual].lines)
            # A bundle that the category has elsewhere too, as SLASH=[NUM=…], is there on purpose.
            is_usual_bundle = path[1:] and len(places[name, path[0]][path[:1]].sides) > 1
            is_other_depth = len(path) != len(usual) and (name, usual[0]) in places
            if is_rare and is_other_depth and not (has_both or is_usual_bundle):
                spelt, meant = (
                    "=[".join(each) + "=…" + "]" * (len(each) - 1) for each in (path, usual)
                )
                message = f"{name} has {spelt} here, which never meets the {meant} of other rules"
                for source in uses.lines.values():
                    yield finding(
                        "warning", "wrong-nesting", source, message, f"write {meant}", at=feature
                    )
