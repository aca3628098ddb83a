"""Likely slips of the pen: lone variables, misspelt features and values, and gaps that leak."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from fstruct.atoms import AtomSet
from fstruct.formulas import Formula
from fstruct.graph import NAME, SLASH, Graph, arcs_of, features_within, in_degrees, reachable
from grammar.checks.findings import Finding, finding
from grammar.grammar import Grammar
from grammar.output_features import output_features
from grammar.rule import Rule
from grammar.source import Source
from grammar.spelling import distance, in_one_series, near_spellings

_RARE = 2
_MOST_SPELLINGS = 300


@dataclass
class _Uses:
    """The lines on which a feature or a value stands, and whether on the left or on the right."""

    lines: dict[tuple[str, int], Source] = field(default_factory=dict)
    sides: set[bool] = field(default_factory=set)
    outer: set[str] = field(default_factory=set)
    """The features of categories in which it is nested."""


def findings(grammar: Grammar) -> Iterator[Finding]:
    rules = list(
        {(id(r.graph), r.file, r.line): r for r in grammar.rules if not r.is_plain}.values()
    )
    yield from _lone_variables(rules)
    yield from _leaking_gaps(rules)
    features, values = _uses(rules)
    declared = grammar.declarations.features
    for name, meant, source in _misspelt(features):
        if name not in declared:
            message = f"the feature {name} is used hardly anywhere else"
            yield finding(
                "warning", "misspelt-feature", source, message, f"did you mean {meant}?", at=name
            )
    harmless = output_features(grammar)
    for feature, spellings in values.items():
        # Only where rules ask for values, or compare them, can a misspelt one do harm.
        uses = features[feature]
        if feature not in declared and (len(uses.sides) > 1 or uses.outer - harmless):
            for name, meant, source in _misspelt(spellings):
                message = f"the value {name} of {feature} is used hardly anywhere else"
                yield finding(
                    "warning", "misspelt-value", source, message, f"did you mean {meant}?", at=name
                )


def _lone_variables(rules: list[Rule]) -> Iterator[Finding]:
    lone = [(rule, _variables(rule, lone=True)) for rule in rules if rule.variables]
    # A variable of the left side may serve only one of the alternatives on its line.
    used = {(r.source.statement, name) for r, _ in lone for name in _variables(r, lone=False)}
    for rule, names in lone:
        for name in names:
            if (rule.source.statement, name) not in used and not name.startswith("?_"):
                hint = _for_lone_variable(name, names, rule)
                message = f"{name} stands only once in its rule, so it links nothing"
                yield finding("warning", "lone-variable", rule.source, message, hint, at=name)


def _for_lone_variable(name: str, lone: list[str], rule: Rule) -> str:
    if re.search(rf"=\s*{re.escape(name[1:])}\s*[,\]]", rule.source.statement.text):
        return f'is a "?" missing before the value {name[1:]}?'
    others = [other for other in (rule.variables or {}).values() if other != name]
    near = [other for other in others if other in lone] or near_spellings(name, others)
    return f"did you mean {near[0]}?" if near else f"use it again, or call it ?_{name[1:]}"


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


def _uses(rules: list[Rule]) -> tuple[dict[str, _Uses], dict[str, dict[str, _Uses]]]:
    features: dict[str, _Uses] = {}
    values: dict[str, dict[str, _Uses]] = {}
    for rule in rules:
        graph, line = rule.graph, (rule.file, rule.line)
        for position, root in enumerate(graph.roots):
            for kind, arcs in (graph.nodes[node] for node in sorted(reachable(graph, root))):
                for feature, ref in () if isinstance(kind, Formula) else arcs:
                    if feature in (NAME, SLASH):
                        continue
                    value = graph.nodes[ref][0] if isinstance(ref, int) else None
                    atoms = value.members if isinstance(value, AtomSet) else [ref]
                    counted = [features.setdefault(feature, _Uses())]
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


def _misspelt(spellings: Mapping[str, _Uses]) -> Iterator[tuple[str, str, Source]]:
    """Rare spellings that stand on one side only, each with a close and more common one."""
    for name, uses in spellings.items() if len(spellings) <= _MOST_SPELLINGS else ():
        if len(uses.lines) <= _RARE and len(uses.sides) == 1:
            for other in near_spellings(name, spellings):
                is_case = distance(name, other) < 1
                is_common = len(spellings[other].lines) >= len(uses.lines) * (1 if is_case else 2)
                is_close = is_case or (
                    len(name) > 2 and distance(name, other) < 2 + (len(name) > 7)
                )
                if is_common and is_close and not in_one_series(name, other):
                    written = (s for s in uses.lines.values() if name in s.statement.text)
                    yield from ((name, other, source) for source in written)
                    break
