"""Features and values that are probably misspelt, and features that are nested wrongly."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from fstruct.values.atoms import write_atom
from fstruct.values.formulas import Formula
from fstruct.values.graph import NAME, SLASH, Graph, Path, Ref
from fstruct.values.walks import arcs_of, features_within, reachable
from grammar.analysis import spelling
from grammar.analysis.feature_uses import atoms_at, category_names, feature_uses
from grammar.analysis.output_features import output_features
from grammar.checks.findings import Finding, RuleText, finding, nested_text, written_rules
from grammar.files.source import Source
from grammar.grammar import Grammar
from grammar.rule import Rule

_RARE = 2  # a spelling in more lines than this is no slip
_MOST_SPELLINGS = 300  # among more, none is looked for, since each is compared with each
_OPEN_CLASS = 15  # a feature with more values has many rare ones, and some are alike by chance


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


def findings(grammar: Grammar) -> Iterator[Finding]:
    rules = written_rules(grammar)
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
                if outer != SLASH:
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
                places[names[position], path[-1]][path].add(line, rule.source, position)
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
            has_both = usual in paths and not uses.lines.keys().isdisjoint(paths[usual].lines)
            # A bundle that the category has elsewhere too, as SLASH=[NUM=…], is there on purpose.
            is_usual_bundle = len(path) > 1 and len(places[name, path[0]][path[:1]].sides) > 1
            if is_rare and not has_both and not is_usual_bundle:
                spelt, meant = nested_text(path, "…"), nested_text(usual, "…")
                message = f"{name} has {spelt} here, which never meets the {meant} of other rules"
                hint = f"write {meant}"
                for source in uses.lines.values():
                    place = RuleText(grammar, source).nested_feature(name, path)
                    yield finding("warning", "wrong-nesting", source, message, hint, place)
