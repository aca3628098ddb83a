"""How a grammar usually writes its features, and how odd one rule looks beside the others.

A mistake makes a rule unlike others: a mother lacks the feature that all its other rules pass
up, or a value is spelt as nowhere else. So of several edits that pass a suite, the one that leaves
the least odd rule is most likely right. Oddness is minus the logarithm of a rough probability.

Spelling is evidence too. Words that end alike tend to have the same number or person. Words that
begin alike are often forms of one word, with the same gender or frame, but not all values the same.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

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
from grammar.analysis.spelling import common_start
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
_PRIOR_WEIGHT = 1.5  # a prior counts as much as this many rules

_UNKNOWN_FEATURE = 4.5  # the category has it nowhere else; no use of a feature is odder
_UNKNOWN_PAIR_OF_FEATURES = 3.5  # these two share a variable nowhere else
_UNKNOWN_VALUE = 2.5  # the feature has this atom nowhere else
_NEW_VALUE = 0.5  # it has it, but only in other categories
_AWAITED_VALUE = -0.8  # the other side of the rules has it, and would be useless without this one
_KNOWN_LINK = -0.4  # another rule links the same two places
_SECOND_LINK = -0.5  # a head shares several features with its mother, and so do words that agree

_SPELLING_WEIGHT = 0.5  # spelling counts half as much as the grammar's habits
_SAME_AS_ANOTHER_FORM = 1.5  # two forms of one word should differ in some value
_VOTES_FOR_ENDING = 3  # times the square of the letters that two words share at their end
_VOTES_FOR_STEM = 4  # a form of the same word says much about its gender or frame
_LONGEST_ENDING = 3  # letters
_SHORTEST_STEM = 3  # letters
_MOST_NEIGHBOURS = 60  # only the most similar words vote


class Habits:
    """Counts facts about the rules of one grammar. Each statement counts once for a fact."""

    def __init__(self, grammar: Grammar) -> None:
        self.meanings = formula_features(grammar.rules)  # these features are left out here
        self._features: dict[tuple[str, Path], dict[str, None]] = {}
        self._values: dict[str, dict[Ref, None]] = {}
        self._larger_values: dict[tuple[str, Path], dict[Graph, None]] = {}
        self._linked: dict[str, set[str]] = {}
        self._facts_of: dict[Line, set[_Fact]] = {}
        known: dict[tuple[int, str], set[_Fact]] = {}
        for rule in grammar.rules:
            key = id(rule.graph), _side_of(rule, 0)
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
        """Return in how many statements a fact holds. These are the facts:

        "feature", name, path                     the category `name` has this path
        "mentioned", is_mother, name, path        it has it as a mother, or as a daughter
        "value of", is_mother, name, path, atom   it has this atom there
        "value", feature, atom                    some category has this atom
        "below", (outer, inner)                   one feature stands within the other
        "link", name, path, name, path            these two places share a variable
        "linked features", {one, other}           some places with these features do
        "has", group, name, path                  in this group of rules, there are brackets here
        kind, group, name, path                   or there is a use of this one of `_KINDS`
        """
        return self._counts[fact]

    def _facts(self, rule: Rule) -> Iterator[_Fact]:
        graph, names = rule.graph, category_names(rule)
        uses = list(feature_uses(graph, self.meanings))
        for position, name in enumerate(names):
            yield from (("has", group, name, ()) for group in _groups(rule, position))
        places = [use.place for use in uses if use.kind in ("shared", "lone")]
        with_variables = {(at, path[:depth]) for at, path in places for depth in range(len(path))}
        for use in uses:
            position, path = use.place
            name = names[position]
            for owner in ((name, path[:-1]), ("", path[-2:-1])):
                self._features.setdefault(owner, {})[path[-1]] = None
            yield "feature", name, path
            yield "mentioned", position == 0, name, path
            yield "below", path[-2:]
            for group in _groups(rule, position):
                yield _kind(use), group, name, path
                if use.kind == "structure":
                    yield "has", group, name, path
            for atom in sorted(atoms_at(graph, use.ref), key=str):
                self._values.setdefault(value_owner(path), {})[atom] = None
                yield "value", value_owner(path), atom
                yield "value of", position == 0, name, path, atom
            is_set = use.kind == "atom" and isinstance(use.ref, int) and atoms_at(graph, use.ref)
            is_closed = use.kind == "structure" and use.place not in with_variables
            if is_set or is_closed:
                self._larger_values.setdefault((name, path), {})[subgraph(graph, use.ref)] = None
        for one, other in shared_places(uses):
            first, second = value_owner(one.path), value_owner(other.path)
            self._linked.setdefault(first, set()).add(second)
            self._linked.setdefault(second, set()).add(first)
            yield "linked features", frozenset((first, second))
            yield "link", names[one.position], one.path, names[other.position], other.path

    def oddness(self, rule: Rule, graph: Graph) -> float:
        """Return how odd `rule` would be with `graph`. Its own statement is not counted."""
        own = self._facts_of.get(rule.source.statement, set())

        def count(*fact: Hashable) -> int:
            return self._counts[fact] - 1 if fact in own else self._counts[fact]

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
            total += _oddness_of_use(rule, names[place.position], place, _kind(use), count)
            if use and use.kind == "atom":
                total += self._oddness_of_atoms(names[place.position], use, graph, count)
        return total + _oddness_of_links(names, list(uses.values()), count)

    def _oddness_of_atoms(self, name: str, use: FeatureUse, graph: Graph, count: _Count) -> float:
        position, path = use.place
        total = 0.0
        feature = value_owner(path)
        features = {feature, *self._linked.get(feature, ())}
        for atom in atoms_at(graph, use.ref):
            if not any(count("value", each, atom) for each in features):
                total += _UNKNOWN_VALUE
            elif not count("value of", position == 0, name, path, atom):
                is_awaited = count("value of", position > 0, name, path, atom)
                total += _AWAITED_VALUE if is_awaited else _NEW_VALUE
        return total


def _side_of(rule: Rule, position: int) -> str:
    if position > 0:
        return "daughter"
    return "entry" if rule.is_entry else "mother"


def _groups(rule: Rule, position: int) -> list[tuple[str, str]]:
    """Return the groups of rules in which a category is counted, the widest first."""
    side = _side_of(rule, position)
    return [(side, ""), (side, rule.name)] if position else [(side, "")]


def _kind(use: FeatureUse | None) -> str:
    if use is None:
        return "absent"
    return use.kind if use.kind in _KINDS else "constant"


def value_owner(path: Path) -> str:
    """Return the feature under which the values at `path` are counted."""
    return SLASH if path[-2:] == (SLASH, NAME) else path[-1]


def _oddness_of_use(rule: Rule, name: str, place: FeaturePlace, kind: str, count: _Count) -> float:
    position, path = place
    if not count("feature", name, path) and not (len(path) > 1 and count("below", path[-2:])):
        return 0 if kind == "absent" else _UNKNOWN_FEATURE
    is_awaited = bool(count("mentioned", position > 0, name, path))
    priors = _PRIORS[_side_of(rule, position), is_awaited]
    probability = priors[_KINDS.index(kind)]
    if kind == "absent" and is_awaited and not count("mentioned", position == 0, name, path):
        probability /= 2  # without this rule, the feature would be of no use
    for group in _groups(rule, position):
        total = count("has", group, name, path[:-1])
        times = count(kind, group, name, path)
        if kind == "absent":
            times = max(0, total - sum(count(other, group, name, path) for other in _KINDS[1:]))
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
        if (one.position, other.position) in linked_positions:
            total += _SECOND_LINK
        linked_positions.add((one.position, other.position))
    return total


class Neighbour(NamedTuple):
    """An entry, with the number of letters that its word shares with another word at each end."""

    rule: Rule
    stem: int
    ending: int

    @property
    def votes(self) -> int:
        votes = 1 + _VOTES_FOR_ENDING * min(self.ending, _LONGEST_ENDING) ** 2
        return votes + _VOTES_FOR_STEM if self.stem else votes


class WordForms:
    """What the spelling of a word says about its features, other than those `skipped`."""

    def __init__(self, grammar: Grammar, skipped: frozenset[str]) -> None:
        self._grammar = grammar
        self._skipped = skipped
        self._neighbours: dict[tuple[str, str, Line], list[Neighbour]] = {}

    def neighbours(self, entry: Rule) -> list[Neighbour]:
        """Return the entries of the same name on other lines, the most similar words first."""
        word = entry.word or ""
        line = entry.source.statement
        key = entry.name, word, line
        if key not in self._neighbours:
            rules = (self._grammar.rules[at] for at in self._grammar.by_mother.get(entry.name, ()))
            found = [_neighbour(word, r) for r in rules if r.word and r.source.statement != line]
            self._neighbours[key] = sorted(found, key=lambda each: -each.stem - each.ending)
        return self._neighbours[key]

    def oddness(self, rule: Rule, graph: Graph) -> float:
        """Return how badly the word of `rule` suits the category `graph`. It is 0 for a phrase."""
        neighbours = self.neighbours(rule)[:_MOST_NEIGHBOURS] if rule.word else []
        own = atom_values(graph, self._skipped)
        total = 0.0
        theirs = [atom_values(each.rule.graph, self._skipped) for each in neighbours]
        for path in sorted({path for values in theirs for path in values}):
            votes: Counter[Graph | None] = Counter()
            for values, neighbour in zip(theirs, neighbours, strict=True):
                votes[values.get(path)] += neighbour.votes
            # Two votes are added for and against, so that a few neighbours decide little.
            total -= _SPELLING_WEIGHT * math.log((votes[own.get(path)] + 2) / (votes.total() + 4))
        forms = (values for values, each in zip(theirs, neighbours, strict=True) if each.stem)
        return total + _SAME_AS_ANOTHER_FORM if own and own in forms else total


def _neighbour(word: str, rule: Rule) -> Neighbour:
    other = rule.word or ""
    stem = common_start(word.casefold(), other.casefold())
    shorter, longer = sorted((len(word), len(other)))
    if stem < min(_SHORTEST_STEM, shorter) or 2 * stem < longer:
        stem = 0
    return Neighbour(rule, stem, common_start(word[::-1], other[::-1]))


@lru_cache(maxsize=4096)
def atom_values(graph: Graph, skipped: frozenset[str]) -> dict[Path, Graph]:
    """Return the atom, or set of atoms, at each path of the first category of `graph`."""
    uses = (use for use in feature_uses(graph, skipped) if use.place.position == 0)
    return {use.place.path: subgraph(graph, use.ref) for use in uses if atoms_at(graph, use.ref)}
