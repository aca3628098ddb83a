"""All the small edits to the features of one rule, each with the cost of its kind.

Features and values come only from those that the category has elsewhere in the grammar.
"""

from collections.abc import Iterator
from itertools import combinations, islice, product
from typing import TypeAlias

from earley.authoring.repairs import costs
from fstruct.values.atoms import FALSE, TRUE, AtomSet, one_of
from fstruct.values.graph import NAME, SLASH, Graph, Path, Ref
from fstruct.values.walks import arcs_of
from grammar import Rule
from grammar.analysis.feature_uses import (
    FeaturePlace,
    FeatureUse,
    atoms_at,
    category_names,
    feature_uses,
)
from grammar.analysis.habits import Habits, value_owner
from grammar.analysis.spelling import distance
from grammar.notation.editing.feature_edit import GAP, GAP_NAME, FeatureEdit

_Options: TypeAlias = Iterator[tuple[float, FeatureEdit]]

_MOST_VALUES = 40  # that are tried for one feature
_MOST_SHARERS = 4  # places that get one new variable
_MOST_GROUPS = 300  # of such places
_USUAL_PLACES = 200  # a usual rule has fewer features, counting those that it leaves out
_SHORT_NAME = 5  # a longer name may have one more wrong letter, and still count as misspelt


class FeatureOptions:
    def __init__(self, rule: Rule, graph: Graph, habits: Habits) -> None:
        self._graph = graph
        self._habits = habits
        self._names = category_names(rule)
        self._uses = {use.place: use for use in feature_uses(graph, habits.meanings)}
        self._leaves = [use for use in self._uses.values() if not self._is_structure(use)]
        self._missing = list(self._missing_places())
        self.effort = 1 + (len(self._uses) + len(self._missing)) // _USUAL_PLACES
        """How many times longer than usual it takes to judge one option."""

    def __iter__(self) -> _Options:
        yield from self.additions()
        for use in self._leaves:
            yield from self._other_values(use)
        yield from self._ends_of_lists()
        yield from self._removals()
        yield from self._moves()
        for place, other in product(self._uses, self._missing):
            are_in_daughters = place.position > 0 and other.position > 0
            if are_in_daughters and place.path == other.path and len(place.path) == 1:
                yield costs.OTHER_DAUGHTER, FeatureEdit("move", (place,), targets=(other,))

    def additions(self) -> _Options:
        """Yield the edits that add a value or a variable."""
        for place in self._missing:
            for value in self._values(place):
                cost = costs.ADD_VALUE
                if len(atoms_at(value, value.roots[0])) > 1:
                    cost += costs.IF_SET_OF_ATOMS
                yield cost, FeatureEdit("set", (place,), value)
        for pair in combinations([place for place in self._missing if place.path == GAP_NAME], 2):
            for value in self._values(pair[0]):
                yield costs.ADD_VALUE + costs.IF_TWO_GAPS, FeatureEdit("set", pair, value)
        yield from self._known_variables()
        yield from self._new_variables()

    def _ends_of_lists(self) -> _Options:
        """In `[FIRST=np, REST=[FIRST=pp]]`, the inner brackets may lack their own `REST`."""
        for use in self._uses.values():
            position, path = use.place
            if len(path) > 1 and self._is_structure(use) and SLASH not in path:
                end = FeaturePlace(position, (*path, path[-1]))
                is_list = self._habits.are_comparable(path[-1], path[-2])
                if is_list and end not in self._uses and end not in self._missing:
                    for value in self._values(end):
                        yield costs.END_OF_LIST, FeatureEdit("set", (end,), value)

    def _missing_places(self) -> Iterator[FeaturePlace]:
        """Yield the features that the rule leaves out, and those directly within them."""
        owners = [FeaturePlace(position, ()) for position in range(len(self._names))]
        owners += [place for place, use in self._uses.items() if self._is_structure(use)]
        for position, above in owners:
            for feature in self._habits.features(self._names[position], above):
                place = FeaturePlace(position, (*above, feature))
                if place in self._uses:
                    continue
                if feature != SLASH:
                    yield place
                for inner in self._habits.features(self._names[position], place.path):
                    if feature != SLASH or inner == NAME:
                        yield FeaturePlace(position, (*place.path, inner))

    def _is_structure(self, use: FeatureUse) -> bool:
        return any(arcs_of(self._graph, use.ref))

    def _values(self, place: FeaturePlace) -> list[Graph]:
        """Return the values that `place` has elsewhere."""
        atoms = self._habits.values(value_owner(place.path))[:_MOST_VALUES]
        if TRUE in atoms or FALSE in atoms:
            atoms = list(dict.fromkeys([*atoms, TRUE, FALSE]))
        larger = self._habits.larger_values(self._names[place.position], place.path)
        return [Graph((atom,), ()) for atom in atoms] + larger[:_MOST_VALUES]

    def _other_values(self, use: FeatureUse) -> _Options:
        def setting(value: Graph | None) -> FeatureEdit:
            return FeatureEdit("set", (use.place,), value)

        old = atoms_at(self._graph, use.ref)
        is_set = isinstance(use.ref, int)
        for value in self._values(use.place):
            new = value.roots[0]
            is_atom = not isinstance(new, int)
            if not old:
                yield costs.VALUE_FOR_VARIABLE, setting(value)
                continue
            if self._is_misspelling_of(use, new):
                yield costs.RESPELL, setting(value)
            elif new != use.ref or not is_atom:
                yield costs.OTHER_VALUE, setting(value)
            if is_atom and (toggled := self._toggled(use.ref, new)):
                yield costs.OTHER_MEMBERS if is_set else costs.WIDEN, setting(toggled)
                if is_set and new not in old:
                    cost = costs.OTHER_MEMBERS + costs.IF_MEMBER_IS_EXCHANGED
                    for member in sorted(old, key=str):
                        yield cost, setting(self._toggled(use.ref, new, member))

    def _is_misspelling_of(self, use: FeatureUse, other: Ref) -> bool:
        """Return whether the atom of `use` is spelt almost like `other`, and is much rarer."""
        own, feature = use.ref, value_owner(use.place.path)
        if not (isinstance(own, str) and isinstance(other, str)) or own == other:
            return False
        times, other_times = (self._habits.times("value", feature, atom) for atom in (own, other))
        return times < max(2, other_times / 4) and _is_close(own, other)

    def _toggled(self, ref: Ref, *atoms: Ref) -> Graph | None:
        """Return the value at `ref`, with `atoms` added to its members or taken from them."""
        kind = self._graph.nodes[ref][0] if isinstance(ref, int) else None
        members = atoms_at(self._graph, ref) ^ set(atoms)
        if not members or members == {TRUE, FALSE}:
            return None
        is_negated = isinstance(kind, AtomSet) and kind.negated
        value = AtomSet(members, True) if is_negated else one_of(members, {})  # type: ignore[arg-type]
        return Graph((0,), ((value, ()),)) if isinstance(value, AtomSet) else Graph((value,), ())  # type: ignore[arg-type]

    def _may_share(self, one: FeaturePlace, other: FeaturePlace) -> bool:
        is_within = one.path[: len(other.path)] == other.path[: len(one.path)]
        if one.position == other.position and is_within:
            return False
        return self._habits.are_comparable(value_owner(one.path), value_owner(other.path))

    def _known_variables(self) -> _Options:
        """Yield the edits that put a gap or a variable of the rule into further places."""
        places_of: dict[Ref, list[FeaturePlace]] = {}
        for use in self._uses.values():
            if use.kind in ("shared", "lone"):
                places_of.setdefault(use.ref, []).append(use.place)
            elif use.place.path == GAP:
                for position in range(len(self._names)):
                    if (place := FeaturePlace(position, GAP)) not in self._uses:
                        yield costs.ADD_VARIABLE, FeatureEdit("share", (place,), source=use.place)
        for variable, places in places_of.items():
            missing = [m for m in self._missing if any(self._may_share(m, p) for p in places)]
            for place, source in product(missing, _sources(places)):
                yield costs.ADD_VARIABLE, FeatureEdit("share", (place,), source=source)
            pairs = [(a, b) for a, b in combinations(missing, 2) if a.path == b.path]
            for pair, source in product(pairs, _sources(places)):
                cost = costs.ADD_VARIABLE + costs.IF_SECOND_PLACE
                yield cost, FeatureEdit("share", pair, source=source)
            for use in self._leaves:
                if use.ref != variable and self._may_share(use.place, places[0]):
                    cost = costs.VARIABLE_FOR_VALUE if use.kind == "atom" else costs.OTHER_VARIABLE
                    if use.kind == "lone":
                        cost += costs.IF_VARIABLE_IS_LONE
                    yield cost, FeatureEdit("share", (use.place,), source=places[0])

    def _new_variables(self) -> _Options:
        """Yield the edits that give one new variable to a group of places, small groups first."""
        places = self._missing + [use.place for use in self._leaves]
        groups: list[tuple[FeaturePlace, ...]] = [(place,) for place in places]
        for group in islice(groups, len(places) + _MOST_GROUPS):
            if len(group) > 1:
                cost = costs.NEW_VARIABLE + costs.PER_FURTHER_PLACE * (len(group) - 2)
                cost += costs.PER_REPLACED_VALUE * sum(place in self._uses for place in group)
                yield cost, FeatureEdit("share", group)
            if len(group) < _MOST_SHARERS and len(groups) < len(places) + _MOST_GROUPS:
                later = places[places.index(group[-1]) + 1 :]
                groups += [(*group, place) for place in later if self._may_join(group, place)]

    def _may_join(self, group: tuple[FeaturePlace, ...], place: FeaturePlace) -> bool:
        if len(group) > 1 and any(other.position == place.position for other in group):
            return False
        paths = {other.path for other in (*group, place)}
        is_simple = len(paths) == 1 or (len(paths) == 2 and place not in self._uses)
        return is_simple and all(self._may_share(place, other) for other in group)

    def _removals(self) -> _Options:
        """Yield each single removal, and those of all gaps or of all places of one variable."""
        together: dict[Ref | Path, list[FeaturePlace]] = {}
        for place, use in self._uses.items():
            removal = FeatureEdit("remove", (place,))
            if place.path == GAP:
                yield costs.REMOVE_FEATURE + costs.IF_REMOVES_ONE_GAP, removal
                together.setdefault(GAP, []).append(place)
            elif place.path[-1] != NAME:
                yield costs.REMOVE_FEATURE, removal
                if use.kind == "shared":
                    together.setdefault(use.ref, []).append(place)
        for places in together.values():
            if len(places) > 1:
                cost = costs.REMOVE_FEATURE + costs.PER_FURTHER_REMOVAL * (len(places) - 1)
                yield cost, FeatureEdit("remove", tuple(places))

    def _moves(self) -> _Options:
        """Yield each single move, and those that do the same to several features at once."""
        together: dict[object, list[tuple[float, FeaturePlace, FeaturePlace]]] = {}
        for place in self._uses:
            position, old = place
            for cost, new in self._other_paths(place):
                target = FeaturePlace(position, new)
                yield cost, FeatureEdit("move", (place,), targets=(target,))
                move = cost, place, target
                together.setdefault((old, new), []).append(move)  # in several categories
                if len(new) != len(old) and new[-1] == old[-1]:  # into or out of one bundle
                    together.setdefault((position, old[:-1], new[:-1]), []).append(move)
        for moves in together.values():
            if len(moves) > 1:
                single_costs, places, targets = zip(*moves, strict=True)
                cost = max(single_costs) + costs.PER_FURTHER_PLACE
                yield cost, FeatureEdit("move", places, targets=targets)

    def _other_paths(self, place: FeaturePlace) -> Iterator[tuple[float, Path]]:
        position, path = place
        if SLASH in path:
            return
        above, feature = path[:-1], path[-1]

        def features_below(path: Path) -> list[str]:
            return self._habits.features(self._names[position], path)

        def is_free(other: Path) -> bool:
            outer = self._uses.get(FeaturePlace(position, other[:-1]))
            is_open = outer is None or self._is_structure(outer)
            return is_open and FeaturePlace(position, other) not in self._uses

        for other in features_below(above):
            sister = (*above, other)
            if other == feature:
                continue
            if other != SLASH and is_free(sister):  # NMU becomes NUM
                yield costs.RESPELL if _is_close(feature, other) else costs.RENAME_FEATURE, sister
            if feature in features_below(sister) and is_free((*sister, feature)):
                yield costs.NEST, (*sister, feature)  # NUM becomes AGR.NUM
        if not self._is_structure(self._uses[place]):
            for inner in features_below(path):
                yield costs.NEST, (*path, inner)  # AGR becomes AGR.NUM
        if above:
            if feature in features_below(above[:-1]) and is_free((*above[:-1], feature)):
                yield costs.NEST, (*above[:-1], feature)  # AGR.NUM becomes NUM
            bundle = [p for p in self._uses if p.position == position and p.path[:-1] == above]
            if bundle == [place]:
                yield costs.NEST + costs.IF_DROPS_INNER_FEATURE, above  # AGR.NUM becomes AGR


def _sources(places: list[FeaturePlace]) -> list[FeaturePlace]:
    """One place is enough to name a variable, but in a macro it may be the last one."""
    if len(places) > 1 and len({place.position for place in places}) == 1:
        return [places[0], places[-1]]
    return [places[0]]


def _is_close(one: str, other: str) -> bool:
    """Return whether two names differ by a slip, or one is a short form of the other."""
    shorter, longer = sorted([one.casefold(), other.casefold()], key=len)
    too_far = 2 if len(one) <= _SHORT_NAME else 3
    return longer.startswith(shorter) or distance(one, other) < too_far
