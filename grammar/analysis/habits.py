"""How a grammar usually writes its features, and how odd one rule looks beside the others.

A mistake makes a rule unlike its sisters: a mother lacks the feature that all its other rules pass
up, or a value is spelt as nowhere else. So of several edits that pass a suite, the one that leaves
the least odd rule is most likely right. Oddness is minus the logarithm of a rough probability.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from typing import TypeAlias

from fstruct.values.graph import NAME, SLASH, Graph, Path, Ref
from fstruct.values.walks import subgraph
from grammar.analysis.feature_uses import (
    FeaturePlace,
    FeatureUse,
    atoms_at,
    category_names,
    feature_uses,
    formula_features,
    shared_places,
)
from grammar.files.source import Line
from grammar.grammar import Grammar
from grammar.rule import Rule

_Fact: TypeAlias = tuple[Hashable, ...]
_Count: TypeAlias = Callable[..., int]

# Before any rule is counted: how likely a feature is to be left out, or to have a constant, a
# shared variable or a lone one. A feature is "awaited" if the other side of the rules mentions it.
_KINDS = ("absent", "constant", "shared", "lone")
_PRIORS = {
    ("entry", True): (0.30, 0.68, 0.015, 0.005),
    ("entry", False): (0.45, 0.53, 0.015, 0.005),
    ("mother", True): (0.10, 0.28, 0.60, 0.02),
    ("mother", False): (0.50, 0.17, 0.31, 0.02),
    ("daughter", True): (0.33, 0.20, 0.46, 0.01),
    ("daughter", False): (0.80, 0.05, 0.14, 0.01),
}
_PRIOR_WEIGHT = 1.5
"""A prior counts as much as this many rules."""
_UNKNOWN_FEATURE, _UNKNOWN_VALUE, _UNKNOWN_PAIR_OF_FEATURES = 4.5, 2.5, 3.5
_KNOWN_LINK, _SECOND_LINK, _VALUE_NOT_YET_WANTED = -0.4, -0.5, -0.8


class Habits:
    """Counts facts about the rules of one grammar. Each statement counts once for a fact."""

    def __init__(self, grammar: Grammar) -> None:
        self.meanings = formula_features(grammar.rules)
        """The features that hold meanings. They are left out here."""
        self._features: dict[tuple[str, Path], dict[str, None]] = {}
        self._values: dict[str, dict[Ref, None]] = {}
        self._larger_values: dict[tuple[str, Path], dict[Graph, None]] = {}
        self._linked: dict[str, set[str]] = {}
        self._facts_of: dict[Line, set[_Fact]] = {}
        known: dict[tuple[int, str], set[_Fact]] = {}
        for rule in grammar.rules:
            key = id(rule.graph), side_of(rule, 0)
            if key not in known:
                known[key] = set(self._facts(rule))
            self._facts_of.setdefault(rule.source.statement, set()).update(known[key])
        self._counts = Counter(fact for facts in self._facts_of.values() for fact in facts)
        for feature, atoms in grammar.declarations.features.items():
            self._values.setdefault(feature, {}).update(dict.fromkeys(sorted(atoms, key=str)))

    def features(self, name: str, above: Path = ()) -> list[str]:
        """Return the features that the category `name` can have below the path `above`."""
        in_any_category = self._features.get(("", above[-1:]), {}) if above else {}
        return list(self._features.get((name, above), {}) | in_any_category)

    def values(self, feature: str) -> list[Ref]:
        """Return the atoms that `feature` has, or that a variable can bring to it."""
        features = [feature, *sorted(self._linked.get(feature, ()))]
        return list({atom: None for each in features for atom in self._values.get(each, ())})

    def are_comparable(self, feature: str, other: str) -> bool:
        """Return whether it makes sense for two features to share a variable."""
        if feature == other or other in self._linked.get(feature, ()):
            return True
        common = self._values.get(feature, {}).keys() & self._values.get(other, {}).keys()
        return any(isinstance(atom, str) for atom in common)

    def larger_values(self, name: str, path: Path) -> list[Graph]:
        """Return the sets of atoms, and structures without variables, that `name` has at `path`."""
        return list(self._larger_values.get((name, path), ()))

    def times(self, *fact: Hashable) -> int:
        """Return in how many statements a fact holds. `_facts` lists the kinds of fact."""
        return self._counts[fact]

    def _facts(self, rule: Rule) -> Iterator[_Fact]:
        graph, names = rule.graph, category_names(rule)
        uses = list(feature_uses(graph, self.meanings))
        for position, name in enumerate(names):
            yield from (("has", *where, name, ()) for where in _settings(rule, position))
        for use in uses:
            (position, path), name = use.place, names[use.place.position]
            for owner in ((name, path[:-1]), ("", path[-2:-1])):
                self._features.setdefault(owner, {})[path[-1]] = None
            yield "feature", name, path
            yield "mentioned", position == 0, name, path
            yield "below", path[-2:]
            for where in _settings(rule, position):
                yield _kind(use), *where, name, path
                if use.kind == "structure":
                    yield "has", *where, name, path
            for atom in sorted(atoms_at(graph, use.ref), key=str):
                self._values.setdefault(value_owner(path), {})[atom] = None
                yield "value", value_owner(path), atom
                yield "value of", position == 0, name, path, atom
            is_set = use.kind == "atom" and isinstance(use.ref, int) and atoms_at(graph, use.ref)
            is_closed = use.kind == "structure" and not any(_is_open_below(use, u) for u in uses)
            if is_set or is_closed:
                self._larger_values.setdefault((name, path), {})[subgraph(graph, use.ref)] = None
        for one, other in shared_places(uses):
            features = value_owner(one.path), value_owner(other.path)
            self._linked.setdefault(features[0], set()).add(features[1])
            self._linked.setdefault(features[1], set()).add(features[0])
            yield "linked features", frozenset(features)
            yield "link", names[one.position], one.path, names[other.position], other.path

    def oddness(self, rule: Rule, graph: Graph) -> float:
        """Return how odd `rule` would be with `graph`. Its own statement is not counted."""
        own = self._facts_of.get(rule.source.statement, set())

        def count(*fact: Hashable) -> int:
            return self._counts[fact] - (fact in own)

        names = category_names(rule)
        uses = {use.place: use for use in feature_uses(graph, self.meanings)}
        open_places = [FeaturePlace(position, ()) for position in range(len(names))]
        open_places += [place for place, use in uses.items() if use.kind == "structure"]
        places = {
            FeaturePlace(position, (*above, feature)): None
            for position, above in open_places
            for feature in self.features(names[position], above)
        }
        total = 0.0
        for place in places | dict.fromkeys(uses):
            use = uses.get(place)
            total += _oddness_of_use(rule, names, place, use, count)
            if use and use.kind == "atom":
                total += self._oddness_of_atoms(names, place, atoms_at(graph, use.ref), count)
        return total + _oddness_of_links(names, list(uses.values()), count)

    def _oddness_of_atoms(
        self, names: list[str], place: FeaturePlace, atoms: frozenset[Ref], count: _Count
    ) -> float:
        (position, path), total = place, 0.0
        feature = value_owner(path)
        features = {feature, *self._linked.get(feature, ())}
        for atom in atoms:
            if not any(count("value", each, atom) for each in features):
                total += _UNKNOWN_VALUE
            elif not count("value of", position == 0, names[position], path, atom):
                # One side of the rules has this value, and so the other side should have it too.
                is_awaited = count("value of", position > 0, names[position], path, atom)
                total += _VALUE_NOT_YET_WANTED if is_awaited else 0.5
        return total


def side_of(rule: Rule, position: int) -> str:
    return "daughter" if position else "entry" if rule.is_entry else "mother"


def _settings(rule: Rule, position: int) -> list[tuple[str, str]]:
    """Return the groups of rules in which a category is counted, the widest first."""
    side = side_of(rule, position)
    return [(side, ""), (side, rule.name)] if position else [(side, "")]


def _kind(use: FeatureUse | None) -> str:
    return "absent" if use is None else use.kind if use.kind in _KINDS else "constant"


def value_owner(path: Path) -> str:
    """Return the feature under which the values at `path` are counted."""
    return SLASH if path[-2:] == (SLASH, NAME) else path[-1]


def _is_open_below(structure: FeatureUse, other: FeatureUse) -> bool:
    (position, path), (other_position, other_path) = structure.place, other.place
    is_below = position == other_position and other_path[: len(path)] == path
    return is_below and other.kind in ("shared", "lone")


def _oddness_of_use(
    rule: Rule, names: list[str], place: FeaturePlace, use: FeatureUse | None, count: _Count
) -> float:
    (position, path), name = place, names[place.position]
    if not count("feature", name, path) and not (path[1:] and count("below", path[-2:])):
        return _UNKNOWN_FEATURE if use else 0
    is_awaited = bool(count("mentioned", position > 0, name, path))
    kind = _kind(use)
    priors = _PRIORS[side_of(rule, position), is_awaited]
    probability = priors[_KINDS.index(kind)]
    if kind == "absent" and is_awaited and not count("mentioned", position == 0, name, path):
        probability /= 2  # without this rule, the feature would be of no use
    for where in _settings(rule, position):
        total = count("has", *where, name, path[:-1])
        times = count(kind, *where, name, path)
        if kind == "absent":
            times = max(0, total - sum(count(other, *where, name, path) for other in _KINDS[1:]))
        probability = (times + _PRIOR_WEIGHT * probability) / (total + _PRIOR_WEIGHT)
    return min(-math.log(probability), _UNKNOWN_FEATURE)


def _oddness_of_links(names: list[str], uses: list[FeatureUse], count: _Count) -> float:
    total = 0.0
    linked_positions = set()
    for one, other in shared_places(uses):
        features = frozenset(map(value_owner, (one.path, other.path)))
        if len(features) > 1 and not count("linked features", features):
            total += _UNKNOWN_PAIR_OF_FEATURES
        if count("link", names[one.position], one.path, names[other.position], other.path):
            total += _KNOWN_LINK
        # A head shares several features with its mother, and so do words that agree.
        total += _SECOND_LINK * ((one.position, other.position) in linked_positions)
        linked_positions.add((one.position, other.position))
    return total
