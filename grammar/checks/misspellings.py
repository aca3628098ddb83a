"""Features and values that are probably misspelt."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from fstruct.values.atoms import AtomSet
from fstruct.values.formulas import Formula
from fstruct.values.graph import NAME, SLASH
from fstruct.values.walks import arcs_of, features_within, reachable
from grammar.analysis.output_features import output_features
from grammar.checks.findings import Finding, finding, written_rules
from grammar.files.source import Source
from grammar.grammar import Grammar
from grammar.rule import Rule
from grammar.spelling import distance, in_one_series, near_spellings

_RARE = 2
_MOST_SPELLINGS = 300


@dataclass
class _Uses:
    """Where a feature or value is used: its lines, and its sides (True for the left side)."""

    lines: dict[tuple[str, int], Source] = field(default_factory=dict)
    sides: set[bool] = field(default_factory=set)
    outer: set[str] = field(default_factory=set)
    """The top-level features inside whose values this feature occurs."""


def findings(grammar: Grammar) -> Iterator[Finding]:
    features, values = _uses(written_rules(grammar))
    declared = grammar.declarations.features
    for name, meant, source in _misspelt(features):
        if name not in declared:
            message = f"the feature {name} is used hardly anywhere else"
            yield finding(
                "warning", "misspelt-feature", source, message, f"did you mean {meant}?", at=name
            )
    harmless = output_features(grammar)
    for feature, spellings in values.items():
        # A misspelt value does harm only if rules test or compare the values of this feature.
        uses = features[feature]
        if feature not in declared and (len(uses.sides) > 1 or uses.outer - harmless):
            for name, meant, source in _misspelt(spellings):
                message = f"the value {name} of {feature} is used hardly anywhere else"
                yield finding(
                    "warning", "misspelt-value", source, message, f"did you mean {meant}?", at=name
                )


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
    """Yield (spelling, likely intended spelling, place) for each probable misspelling.

    Such a spelling is rare, occurs on only one side of rules, and is close to another that is at
    least as common.
    """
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
