"""A feature that may be learnt: its values, the marks that it has already, and those it may get.

A set of values is a bit set. For a bundle such as AGR, each bit is one combination of atoms, so
that unification is always `&`.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from itertools import product
from typing import TypeAlias

from earley.authoring.repairs.learning.forests import Family, Forests, RuleTable, WrittenAlternative
from fstruct.notation.writer import write_value
from fstruct.unification.quasi_destructive import unify_at
from fstruct.values.atoms import FALSE, TRUE, AtomSet
from fstruct.values.graph import SLASH, Graph, Path, Ref
from fstruct.values.walks import follow
from grammar import Grammar, Rule
from grammar.analysis.feature_uses import FeaturePlace, atoms_at, category_names, feature_uses

Marks: TypeAlias = tuple[int, ...]
"""For each position of an alternative: `NOTHING`, one of `VARIABLES`, or a set of values.

One more `NOTHING` stands at the end, for the position `ELSEWHERE`.
"""
Guess: TypeAlias = tuple[Marks, ...]
"""The marks of each alternative."""
NOTHING = 0
FIRST, SECOND = VARIABLES = -1, -2

_NEW_VALUES = "abcd"
_MOST_COMBINATIONS = 400  # a bundle with more is learnt feature by feature

_Atoms: TypeAlias = dict[Path, list[Ref]]
"""For each path within a value, the atoms that it can have. An atom has only the path ()."""


class LearnableFeature:
    """The feature at `path`. With no `path`, it is a new one.

    In some categories another feature may hold its values, as OBJCASE does for CASE: see `paths`.
    """

    def __init__(
        self, alternatives: RuleTable, grammar: Grammar, path: Path, atoms: dict[Path, _Atoms]
    ) -> None:
        self.alternatives = alternatives
        self.path = path
        self.is_new = not path
        self._atoms = atoms[path] if path else {(): list(_NEW_VALUES)}
        self._combinations = list(product(*self._atoms.values()))
        self.any_value = (1 << len(self._combinations)) - 1
        self.constants = {
            self._values_with(inner, lambda other, atom=atom: other == atom): (inner, atom)
            for inner, some in self._atoms.items()
            for atom in some
        }
        """The sets of values that one atom stands for, each with its inner path and that atom."""
        self.paths = _paths_by_name(alternatives, path, atoms) if path else {}
        """The categories that have the feature already, each with the path at which it does."""
        self.start = self._values_at(grammar.start_graph, 0, grammar.start_name)
        self.own_values = [self._own_values(use.rule) for use in alternatives.uses]
        """For each use, the values that its mother has in the grammar as it is."""
        self.given: list[Marks] = []
        self.free: list[list[int]] = []
        """For each alternative, its marks in the grammar as it is, and the positions to decide."""
        self.variables: list[dict[int, str]] = []
        """For each alternative, the author's names for its variables. "" cannot be written."""
        self._entries: dict[str, dict[Graph, None]] = {}
        """For each category, its entries that have a value."""
        for use, values in zip(alternatives.uses, self.own_values, strict=True):
            if use.rule.is_entry and values != self.any_value:
                self._entries.setdefault(use.rule.name, {})[use.rule.graph] = None
        self.phrasal = {each.names[0] for each in alternatives.all if not each.is_entry}
        for alternative in alternatives.all:
            self._read(alternative)
        self.is_read = any(map(is_test, self.given))
        """Whether some rule compares or tests the feature already."""
        self.heads = list(map(_heads, alternatives.all))

    def _values_with(self, inner: Path, admits: Callable[..., bool]) -> int:
        at = list(self._atoms).index(inner)
        return sum(1 << bit for bit, atoms in enumerate(self._combinations) if admits(atoms[at]))

    def _values_at(self, graph: Graph, position: int, name: str) -> int:
        values = self.any_value
        if name in self.paths:
            for inner in self._atoms:
                ref = follow(graph, graph.roots[position], self.paths[name] + inner)
                if type(ref) is int and isinstance(kind := graph.nodes[ref][0], AtomSet):
                    values &= self._values_with(inner, kind.admits)
                elif ref is not None and type(ref) is not int:
                    values &= self._values_with(inner, lambda atom, ref=ref: atom == ref)
        return values

    def _own_values(self, rule: Rule) -> int:
        return self._values_at(rule.graph, 0, rule.name)

    def _read(self, alternative: WrittenAlternative) -> None:
        rule = alternative.written.rule
        uses = {use.place: use for use in feature_uses(rule.graph)}
        marks, free = [], []
        numbers: dict[Ref, int] = {}
        names: dict[int, str] = {}
        for position, name in enumerate(alternative.names):
            path = self.paths.get(name, self.path)
            places = (FeaturePlace(position, path[:depth]) for depth in range(1, len(path) + 1))
            found = [uses[place] for place in places if place in uses]
            variable = next((use for use in found if use.kind in ("shared", "lone")), None)
            mark = NOTHING
            if variable and (variable.ref in numbers or len(numbers) < len(VARIABLES)):
                mark = numbers.setdefault(variable.ref, VARIABLES[len(numbers) % 2])
                names.setdefault(mark, "")
                if variable.place.path == path and isinstance(variable.ref, int):
                    names[mark] = (rule.variables or {}).get(variable.ref, "")
            elif position:
                values = self._values_at(rule.graph, position, name)
                mark = NOTHING if values == self.any_value else values
            is_written = bool(variable) or (bool(path) and len(found) == len(path))
            is_left_open = name in self._entries and self._is_meant_to_be_open(
                alternative, position
            )
            if not (is_written or is_left_open or position in alternative.fixed):
                free.append(position)
            marks.append(mark)
        self.given.append((*marks, NOTHING))
        self.free.append(free)
        self.variables.append(names)

    def _is_meant_to_be_open(self, alternative: WrittenAlternative, position: int) -> bool:
        """Other words of this category have values, but not this one, or none that fits here."""
        rule, name = alternative.written.rule, alternative.names[position]
        if position == 0:
            return alternative.is_entry
        fitting = (unify_at(rule.graph, position, entry) for entry in self._entries[name])
        return name not in self.phrasal and not any(fitting)

    def evaluate(
        self, forests: Forests, guess: Sequence[Marks], nodes: Sequence[int], values: list[int]
    ) -> None:
        """Set the `values` that each of `nodes` can have. It has none if all its families clash."""
        uses, any_value, own_values = self.alternatives.uses, self.any_value, self.own_values
        for node in nodes:
            possible = 0
            for use, daughters in forests.nodes[node]:
                _, alternative, positions = uses[use]
                marks = guess[alternative]
                first = second = any_value
                for position, daughter in zip(positions, daughters):  # noqa: B905  (for speed)
                    mark, found = marks[position], values[daughter]
                    if mark == FIRST:
                        first &= found
                    elif mark == SECOND:
                        second &= found
                    elif not (found & mark if mark else found):
                        break
                else:
                    if first and second:
                        mark = marks[0]
                        if mark < 0:
                            mark = first if mark == FIRST else second
                        possible |= own_values[use] & (mark or any_value)
            values[node] = possible

    def in_order(self, guess: Guess) -> Guess:
        """Rename the values of a new feature in the order in which they occur, entries first."""
        if not self.is_new:
            return guess
        entries = [
            marks for marks, each in zip(guess, self.alternatives.all, strict=True) if each.is_entry
        ]
        sets = dict.fromkeys(mark for marks in [*entries, *guess] for mark in marks if mark > 0)
        met = list(dict.fromkeys(one for values in sets for one in self.constants if one & values))
        renamed = {
            values: sum(1 << met.index(one) for one in met if one & values) for values in sets
        }
        return tuple(tuple([renamed.get(mark, mark) for mark in marks]) for marks in guess)

    def values_in(self, forests: Forests, guess: Sequence[Marks]) -> list[int]:
        values = [0] * len(forests.nodes)
        self.evaluate(forests, guess, range(len(values)), values)
        return values

    def pruned(self, forests: Forests, guess: Guess) -> Forests:
        """Return `forests` without the families in which `guess` has a clash."""
        values = [*self.values_in(forests, guess), 0]
        probe, pruned = copy(forests), copy(forests)
        probe.nodes = [*forests.nodes, ()]  # its last node has one family at a time
        last = len(forests.nodes)

        def passes(family: Family) -> bool:
            probe.nodes[last] = (family,)
            self.evaluate(probe, guess, [last], values)
            return values[last] != 0

        pruned.nodes = [tuple(filter(passes, families)) for families in forests.nodes]
        return pruned

    def accepts(self, values: list[int], roots: Sequence[int]) -> bool:
        return any(values[root] & self.start for root in roots)

    @property
    def is_atomic(self) -> bool:
        return list(self._atoms) == [()]

    def spelling(self, values: int) -> tuple[Path, str]:
        """Return a set of values as text, with the inner path at which to write it."""
        if values in self.constants:
            inner, atom = self.constants[values]
            return inner, write_value(Graph((atom,), ()))
        return (), "|".join(self.spelling(each)[1] for each in self.constants if each & values)


def is_test(marks: Marks) -> bool:
    """Return whether a rule with these marks can fail: it names a value, or compares two."""
    daughters = marks[1:]
    return any(mark > 0 or (mark < 0 and daughters.count(mark) > 1) for mark in daughters)


def _heads(alternative: WrittenAlternative) -> list[int]:
    """Return the daughters that look like the head: the VP in VP, or else the V or TV in it."""
    mother, *daughters = (name.casefold() for name in alternative.names)
    stem = mother.removesuffix("p") if mother.endswith("p") else mother.removeprefix("s")
    for fits in (mother.__eq__, lambda name: bool(stem) and stem in name and name[-1] != "p"):
        if found := [position for position, name in enumerate(daughters, 1) if fits(name)]:
            return found
    return []


def features_of(
    alternatives: RuleTable, grammar: Grammar, meanings: frozenset[str]
) -> Iterator[LearnableFeature]:
    """Yield each feature of `grammar` that has atoms as values, and each bundle of such features.

    A feature with one value that no rule reads is only begun. It gets the opposite value too.
    """
    atoms: dict[Path, _Atoms] = {}
    for graph in {id(rule.graph): rule.graph for rule in grammar.samples}.values():
        for (_, path), _, ref in feature_uses(graph, {*meanings, SLASH}):
            for atom in sorted(atoms_at(graph, ref), key=str):
                for depth in range(1, len(path) + 1):
                    known = atoms.setdefault(path[:depth], {}).setdefault(path[depth:], [])
                    if atom not in known:
                        known.append(atom)
    for path, inner in atoms.items():
        is_mixed = () in inner and len(inner) > 1
        if 1 < math.prod(map(len, inner.values())) <= _MOST_COMBINATIONS and not is_mixed:
            yield LearnableFeature(alternatives, grammar, path, atoms)
        elif list(inner) == [()] and len(inner[()]) == 1:
            (atom,) = inner[()]
            opposite = f"not_{atom}" if isinstance(atom, str) else FALSE if atom == TRUE else TRUE
            both: dict[Path, _Atoms] = {**atoms, path: {(): [atom, opposite]}}
            if not (feature := LearnableFeature(alternatives, grammar, path, both)).is_read:
                yield feature


def _paths_by_name(
    alternatives: RuleTable, path: Path, atoms: dict[Path, _Atoms]
) -> dict[str, Path]:
    """A category without `path` may have a feature with the same atoms, which then stands in."""
    own = atoms[path].get((), [])
    paths: dict[str, Path] = {}
    for use in alternatives.uses:
        names = category_names(use.rule)
        for (position, other), _, _ in feature_uses(use.rule.graph):
            others = atoms.get(other, {}).get((), [])
            if other == path:
                paths[names[position]] = path
            elif sum(isinstance(atom, str) and atom in own for atom in others) > 1:
                paths.setdefault(names[position], other)
    return paths
