"""All the small edits to the features of one rule, each with the cost of its kind.

Features and values come only from those that the category has elsewhere in the grammar.
"""

from collections.abc import Iterator
from itertools import combinations, islice, product

from fstruct.values.atoms import FALSE, TRUE, AtomSet, one_of
from fstruct.values.graph import NAME, SLASH, Graph, Path, Ref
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
from grammar.notation.editing.feature_edit import FeatureEdit

_Options = Iterator[tuple[float, FeatureEdit]]

_ADD_VALUE, _OTHER_VALUE, _RESPELL_VALUE, _VALUE_FOR_VARIABLE, _WIDEN = 3.5, 3.5, 1.5, 5.5, 5.0
_ADD_VARIABLE, _NEW_VARIABLE, _OTHER_VARIABLE, _VARIABLE_FOR_VALUE = 2.5, 3.0, 3.5, 4.5
_REMOVE, _RENAME, _RESPELL_FEATURE, _NEST = 7.0, 5.0, 1.5, 3.0
_PER_FURTHER_PLACE, _SET_OF_ATOMS, _A_GAP, _OTHER_DAUGHTER = 0.3, 1.0, 3.0, 4.5
_OTHER_MEMBERS = 4.8
_MOST_VALUES, _MOST_GROUPS, _MOST_SHARERS = 40, 300, 4
_GAP_NAME = (SLASH, NAME)


class FeatureOptions:
    def __init__(self, rule: Rule, graph: Graph, habits: Habits) -> None:
        self._graph, self._habits, self._names = graph, habits, category_names(rule)
        self._uses = {use.place: use for use in feature_uses(graph, habits.meanings)}
        self._missing = list(self._missing_places())

    def __iter__(self) -> _Options:
        yield from self.additions()
        for use in self._uses.values():
            yield from self._other_values(use)
        yield from self._removals()
        yield from self._moves()
        for place, other in product(self._uses, self._missing):
            if place.position and other.position and place.path == other.path == place.path[:1]:
                yield _OTHER_DAUGHTER, FeatureEdit("move", (place,), targets=(other,))

    def additions(self) -> _Options:
        """Yield the edits that add a value or a variable."""
        for place in self._missing:
            for edit in self._settings(place):
                is_set = (
                    edit.value is not None and len(atoms_at(edit.value, edit.value.roots[0])) > 1
                )
                yield _ADD_VALUE + _SET_OF_ATOMS * is_set, edit
        gaps = [place for place in self._missing if place.path == _GAP_NAME]
        for pair in combinations(gaps, 2):
            yield from (
                (_ADD_VALUE + 1, edit._replace(places=pair)) for edit in self._settings(pair[0])
            )
        yield from self._known_variables()
        yield from self._new_variables()

    def _missing_places(self) -> Iterator[FeaturePlace]:
        """Yield the features that the rule leaves out, and those directly within them."""
        owners = [FeaturePlace(position, ()) for position in range(len(self._names))]
        owners += [place for place, use in self._uses.items() if self._is_structure(use)]
        for position, above in owners:
            for feature in self._habits.features(self._names[position], above):
                if (place := FeaturePlace(position, (*above, feature))) not in self._uses:
                    yield from [place] * (feature != SLASH)
                    for inner in self._habits.features(self._names[position], place.path):
                        if feature != SLASH or inner == NAME:
                            yield FeaturePlace(position, (*place.path, inner))

    def _is_structure(self, use: FeatureUse) -> bool:
        return isinstance(use.ref, int) and bool(self._graph.nodes[use.ref][1])

    def _settings(self, place: FeaturePlace) -> Iterator[FeatureEdit]:
        atoms = self._habits.values(value_owner(place.path))[:_MOST_VALUES]
        if TRUE in atoms or FALSE in atoms:
            atoms = list(dict.fromkeys([*atoms, TRUE, FALSE]))
        values = [Graph((atom,), ()) for atom in atoms]
        values += self._habits.larger_values(self._names[place.position], place.path)[:_MOST_VALUES]
        return (FeatureEdit("set", (place,), value) for value in values)

    def _other_values(self, use: FeatureUse) -> _Options:
        if self._is_structure(use):
            return
        old = atoms_at(self._graph, use.ref)
        for edit in self._settings(use.place):
            assert edit.value is not None
            new = edit.value.roots[0]
            if not old:
                yield _VALUE_FOR_VARIABLE, edit
            elif new != use.ref or isinstance(new, int):
                is_close = (
                    isinstance(new, str) and isinstance(use.ref, str) and _is_close(use.ref, new)
                )
                yield (
                    _RESPELL_VALUE if is_close and self._is_rarer(use, new) else _OTHER_VALUE,
                    edit,
                )
            if old and not isinstance(new, int) and (toggled := self._toggled(use.ref, new)):
                is_set = isinstance(use.ref, int)
                yield _OTHER_MEMBERS if is_set else _WIDEN, edit._replace(value=toggled)
                for member in sorted(old - {new}, key=str) if is_set and new not in old else ():
                    yield (
                        _OTHER_MEMBERS + 1,
                        edit._replace(value=self._toggled(use.ref, new, member)),
                    )

    def _is_rarer(self, use: FeatureUse, other: Ref) -> bool:
        own, theirs = (
            self._habits.times("value", value_owner(use.place.path), atom)
            for atom in (use.ref, other)
        )
        return own < max(2, theirs / 4)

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
        if one.position == other.position and _is_within(one.path, other.path):
            return False
        return self._habits.are_comparable(value_owner(one.path), value_owner(other.path))

    def _known_variables(self) -> _Options:
        sources: dict[Ref, list[FeaturePlace]] = {}
        for use in self._uses.values():
            if use.kind in ("shared", "lone"):
                sources.setdefault(use.ref, []).append(use.place)
            elif use.place.path == (SLASH,):  # copy the whole gap
                gapless = (FeaturePlace(at, (SLASH,)) for at in range(len(self._names)))
                for place in (place for place in gapless if place not in self._uses):
                    yield _ADD_VARIABLE, FeatureEdit("share", (place,), source=use.place)
        for ref, holders in sources.items():
            missing = [p for p in self._missing if any(self._may_share(p, h) for h in holders)]
            groups: list[tuple[FeaturePlace, ...]] = [(place,) for place in missing]
            groups += [pair for pair in combinations(missing, 2) if pair[0].path == pair[1].path]
            for group in groups:
                cost = _ADD_VARIABLE + 1.5 * (len(group) - 1)
                yield from ((cost, FeatureEdit("share", group, source=h)) for h in _few(holders))
            for use in self._uses.values():
                if (
                    use.ref != ref
                    and not self._is_structure(use)
                    and self._may_share(use.place, holders[0])
                ):
                    cost = _VARIABLE_FOR_VALUE if use.kind == "atom" else _OTHER_VARIABLE
                    cost -= use.kind == "lone"
                    yield cost, FeatureEdit("share", (use.place,), source=holders[0])

    def _new_variables(self) -> _Options:
        changeable = [place for place, use in self._uses.items() if not self._is_structure(use)]
        groups: list[tuple[FeaturePlace, ...]] = [(place,) for place in self._missing + changeable]
        places = [place for (place,) in groups]
        for group in islice(groups, len(places) + _MOST_GROUPS):
            if len(group) > 1:
                cost = _NEW_VARIABLE + _PER_FURTHER_PLACE * (len(group) - 2)
                cost += 1.5 * sum(place in self._uses for place in group)
                yield cost, FeatureEdit("share", group)
            for place in (
                places[places.index(group[-1]) + 1 :] if len(group) < _MOST_SHARERS else ()
            ):
                is_apart = all(other.position != place.position for other in group)
                paths = {other.path for other in (*group, place)}
                is_simple = len(paths) == 1 or (len(paths) == 2 and place not in self._uses)
                fits = is_simple and all(self._may_share(place, other) for other in group)
                if fits and (is_apart or len(group) == 1):
                    groups.append((*group, place))

    def _removals(self) -> _Options:
        same: dict[Ref | Path, list[FeaturePlace]] = {}
        for place, use in self._uses.items():
            if place.path[-1] != NAME:
                yield _REMOVE + _A_GAP * (place.path == (SLASH,)), FeatureEdit("remove", (place,))
                if use.kind == "shared" or place.path == (SLASH,):
                    same.setdefault(place.path if place.path == (SLASH,) else use.ref, []).append(
                        place
                    )
        for places in same.values():
            yield from [(_REMOVE, FeatureEdit("remove", tuple(places)))] * (len(places) > 1)

    def _moves(self) -> _Options:
        """Yield each single move, and those that do the same to several features at once."""
        alike: dict[object, list[tuple[float, FeaturePlace, FeaturePlace]]] = {}
        for place in self._uses:
            for cost, path in self._other_paths(place) if SLASH not in place.path else ():
                move = cost, place, FeaturePlace(place.position, path)
                yield cost, FeatureEdit("move", (place,), targets=(move[2],))
                alike.setdefault((place.path, path), []).append(move)
                if len(path) != len(place.path) and path[-1] == place.path[-1]:
                    alike.setdefault((place.position, place.path[:-1], path[:-1]), []).append(move)
        for moves in (moves for moves in alike.values() if len(moves) > 1):
            costs, places, targets = zip(*moves, strict=True)
            yield max(costs) + _PER_FURTHER_PLACE, FeatureEdit("move", places, targets=targets)

    def _other_paths(self, place: FeaturePlace) -> Iterator[tuple[float, Path]]:
        (position, path), use = place, self._uses[place]
        name, above, feature = self._names[position], path[:-1], path[-1]

        def is_free(other: Path) -> bool:
            outer = self._uses.get(FeaturePlace(position, other[:-1]))
            is_open = outer is None or self._is_structure(outer)
            return is_open and FeaturePlace(position, other) not in self._uses

        for other in self._habits.features(name, above):
            if other not in (feature, SLASH) and is_free((*above, other)):
                yield _RESPELL_FEATURE if _is_close(feature, other) else _RENAME, (*above, other)
            inner = self._habits.features(name, (*above, other))
            if other != feature and feature in inner and is_free((*above, other, feature)):
                yield _NEST, (*above, other, feature)
        if not self._is_structure(use):
            yield from ((_NEST, (*path, inner)) for inner in self._habits.features(name, path))
        if (
            above
            and feature in self._habits.features(name, above[:-1])
            and is_free((*above[:-1], feature))
        ):
            yield _NEST, (*above[:-1], feature)
        if above and sum(p.position == position and p.path[:-1] == above for p in self._uses) == 1:
            yield _NEST + 1, above


def _few(holders: list[FeaturePlace]) -> list[FeaturePlace]:
    """One place is enough to name a variable, but in a macro it may be the last one."""
    return (
        holders[:1]
        if len({place.position for place in holders}) > 1
        else [holders[0], *holders[1:][-1:]]
    )


def _is_within(one: Path, other: Path) -> bool:
    return one[: len(other)] == other[: len(one)]


def _is_close(one: str, other: str) -> bool:
    is_short_form = one.casefold().startswith(other.casefold()) or other.casefold().startswith(
        one.casefold()
    )
    return is_short_form or distance(one, other) < 2 + (len(one) > 5)
