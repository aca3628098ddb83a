"""Turns a `FeatureEdit` into changes of the text: between brackets, or in path equations.

There are often several ways: a value may be changed in the rule, in a macro or in the argument of
a paradigm. Each way has a cost, which is lowest where an author would most likely do it.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, product
from typing import NamedTuple, TypeAlias

from fstruct.changes import Change
from fstruct.notation.parser import feature_name
from fstruct.values.graph import NAME, SLASH
from grammar.analysis.feature_uses import FeaturePlace
from grammar.files.source import Line
from grammar.notation.editing.feature_edit import GAP, GAP_NAME, FeatureEdit
from grammar.notation.editing.grammar_text import GrammarText, Spot, WrittenRule
from grammar.notation.reader.spans import WrittenFeature, WrittenValue, written
from grammar.rule import Rule

_IN_ANOTHER_STATEMENT = 0.5  # a feature is added to a macro or to an argument
_BESIDE_ITS_BRACKETS = 0.7  # AGR=[NUM=sg] is added, though brackets for AGR are written elsewhere
_INSTEAD_OF_A_MACRO = 2  # the macro stays as it is, and the rule does without it
_ON_A_NEW_LINE = 2  # one alternative is taken out of its line
_MOST_CHOICES = 64  # of spots for several places, each of which may be written more than once


class Way(NamedTuple):
    """One way to write an edit. `line` is the statement that it changes."""

    cost: float
    line: Line
    changes: tuple[Change, ...]


class _Found(NamedTuple):
    """A feature that is written in the brackets at `owner`."""

    owner: Spot
    feature: WrittenFeature

    @property
    def value(self) -> Spot:
        return self.owner.at(self.feature.value)


_Move: TypeAlias = tuple[_Found, FeaturePlace, FeaturePlace]  # a feature, its place, its target
_Mention: TypeAlias = tuple[Line, WrittenValue, WrittenValue]  # an equation, a path, its other side


def ways_to_write(text: GrammarText, rule: Rule, edit: FeatureEdit) -> list[Way]:
    """Return the ways to make `edit` in the text of `rule`."""
    own = text.of(rule)
    if changes := _equation_changes(text, own, edit):
        return [Way(0, own.line, changes)]
    writer = _FeatureWriter(text, own)
    ways = list(writer.ways(edit))
    shares_its_line = own.alternatives > 1 and not (own.is_in_paradigm or own.equations)
    if shares_its_line and any(place.position == 0 for place in edit.places):
        ways += [writer.on_new_line(way) for way in ways if way.line == own.line]
    return ways


def ways_to_write_text(text: GrammarText, rule: Rule, place: FeaturePlace, value: str) -> list[Way]:
    """Return the ways to give `place` a value that is already spelt out."""
    return list(_FeatureWriter(text, text.of(rule)).write(place, value))


class _FeatureWriter:
    def __init__(self, text: GrammarText, rule: WrittenRule) -> None:
        self._text = text
        self._rule = rule

    def ways(self, edit: FeatureEdit) -> Iterator[Way]:
        if edit.value:
            return self._write_at_all(edit.places, self._text.spell_value(edit.value))
        if edit.action == "share":
            return self._share(edit)
        return self._remove(edit) if edit.action == "remove" else self._move(edit)

    def _share(self, edit: FeatureEdit) -> Iterator[Way]:
        """A variable holds in one statement, so all places must be written in the same one."""
        names = self._names_of(edit.source) if edit.source else self._new_names(edit.places[0])
        for line, name in dict(names).items():
            yield from (way for way in self._write_at_all(edit.places, name) if way.line == line)

    def _new_names(self, place: FeaturePlace) -> Iterator[tuple[Line, str]]:
        """Yield each statement that can put a variable at `place`, with a name that it lacks."""
        feature = "x" if place.path[-1] == NAME else place.path[-1]
        for way in self.write(place, "?x"):
            if not way.line.text.lstrip().startswith("%use"):
                yield way.line, self._text.new_variable(feature, way.line.text)

    def _names_of(self, source: FeaturePlace) -> Iterator[tuple[Line, str]]:
        """Yield each statement that can refer to the value at `source`, and what it writes."""
        if source.path in (GAP, GAP_NAME):
            category = self._rule.categories[source.position]
            if gap := category.value.gap:
                whole = self._text.text_of(category.at(gap))
                yield category.line, whole if source.path == GAP else gap.name
        for found in self._find(source):
            value, line = found.feature.value, found.owner.line
            if value.kind == "variable":
                yield line, value.name
            elif value.tag:
                yield line, "->" + value.tag.strip()
            elif value.kind == "reference":
                yield line, self._text.text(line, found.feature.name_span[1], value.stop).strip()

    def _remove(self, edit: FeatureEdit) -> Iterator[Way]:
        if edit.places[0].path == GAP:
            yield from self._write_at_all(edit.places, "")
        else:
            for chosen in self._choices(edit.places):
                yield Way(0, chosen[0].owner.line, tuple(self._without(chosen)))

    def _move(self, edit: FeatureEdit) -> Iterator[Way]:
        position = edit.targets[0].position
        for chosen in self._choices(edit.places):
            changes: list[Change] = []
            if position != edit.places[0].position:  # to another daughter
                changes.append(
                    self._text.add_features(self._rule.categories[position], self._text_of(chosen))
                )
                changes += self._without(chosen)
            else:
                by_brackets: dict[tuple[Line, int], list[_Move]] = {}
                for found, place, target in zip(chosen, edit.places, edit.targets, strict=False):
                    key = found.owner.line, found.owner.value.start
                    by_brackets.setdefault(key, []).append((found, place, target))
                for moves in by_brackets.values():
                    changes += self._moved(moves)
            yield Way(0, chosen[0].owner.line, tuple(changes))

    def _moved(self, moves: list[_Move]) -> Iterator[Change]:
        """Move features that stand in the same brackets, and that all go to the same depth."""
        text = self._text
        first, (position, old), (_, new) = moves[0]
        moved = [found for found, _, _ in moves]
        if len(new) == len(old):  # NMU=sg becomes NUM=sg
            for found, _, target in moves:
                yield text.change(found.owner.line, *found.feature.name_span, target.path[-1])
        elif new[: len(old)] == old:  # AGR=sg becomes AGR=[NUM=sg]
            yield text.replace(first.value, f"[{new[-1]}={text.text_of(first.value)}]")
        elif len(new) > len(old):  # NUM=sg becomes AGR=[NUM=sg]
            bundles = self._find(FeaturePlace(position, new[:-1]))
            bundles = [bundle for bundle in bundles if bundle.owner.line == first.owner.line]
            if bundles and bundles[0].feature.value.brackets:
                yield self._text.add_features(bundles[0].value, self._text_of(moved))
                yield from self._without(moved)
            else:
                yield self._replace(first, f"{new[-2]}=[{self._text_of(moved)}]")
                yield from self._without(moved[1:])
        elif bundles := self._find(FeaturePlace(position, old[:-1])):
            if new == old[:-1]:  # AGR=[NUM=?n] becomes AGR=?n
                yield text.replace(bundles[0].value, text.text_of(first.value))
            elif len(moved) == len(first.owner.value.features):  # AGR=[NUM=sg] becomes NUM=sg
                yield self._replace(bundles[0], self._text_of(moved))
            else:
                yield self._text.add_features(bundles[0].owner, self._text_of(moved))
                yield from self._without(moved)

    def on_new_line(self, way: Way) -> Way:
        """Make the change for this alternative alone, which then gets a line of its own."""
        text, rule, line = self._text, self._rule, self._rule.line
        new = text.line_after(line, text.alternative_after(rule, way.changes))
        return Way(way.cost + _ON_A_NEW_LINE, line, (*text.without_rule(rule), new))

    def _brackets_along(self, place: FeaturePlace) -> list[list[Spot]]:
        """Return, for each feature of the path, the brackets in which it may be written."""
        values = [self._rule.categories[place.position]]
        levels = []
        for name in place.path:
            owners = [owner for value in values for owner in self._text.structures(value)]
            levels.append(owners)
            if name == SLASH:
                values = [owner.at(owner.value.gap) for owner in owners if owner.value.gap]
            else:
                values = [found.value for found in _features_in(owners, name)]
        return levels

    def _find(self, place: FeaturePlace) -> list[_Found]:
        """Return where `place` is written."""
        return _features_in(self._brackets_along(place)[-1], place.path[-1])

    def _choices(self, places: Sequence[FeaturePlace]) -> Iterator[tuple[_Found, ...]]:
        """Yield the ways to choose, for each of `places`, one spot where it is written."""
        return islice(product(*map(self._find, places)), _MOST_CHOICES)

    def _write_at_all(self, places: tuple[FeaturePlace, ...], value: str) -> Iterator[Way]:
        """Yield the cheapest way for each statement in which all `places` can be written."""
        if len(places) == 1:
            yield from self.write(places[0], value)
            return
        by_line = [
            {way.line: way for way in sorted(self.write(place, value), reverse=True)}
            for place in places
        ]
        for line in by_line[0]:
            if all(line in ways for ways in by_line):
                chosen = [ways[line] for ways in by_line]
                changes = tuple(change for way in chosen for change in way.changes)
                yield Way(max(way.cost for way in chosen), line, changes)

    def write(self, place: FeaturePlace, value: str) -> Iterator[Way]:
        if place.path in (GAP, GAP_NAME):
            yield self._write_gap(place, value)
        elif existing := self._find(place):
            for found in existing:
                yield from self._overwrite(found, value)
        else:
            yield from self._add(place, value)

    def _overwrite(self, found: _Found, value: str) -> Iterator[Way]:
        text = self._text
        if found.feature.value.kind in ("sign", "reference") or value.startswith("->"):
            whole = text.spell_feature((found.feature.name,), value)
            yield Way(0, found.owner.line, (self._replace(found, whole),))
            return
        *macros, last = text.definitions(found.value)
        tag = "" if value.startswith("?") else last.value.tag
        yield Way(0, last.line, (text.replace(last, tag + value),))
        for macro in macros:
            yield Way(_INSTEAD_OF_A_MACRO, macro.line, (text.replace(macro, value),))

    def _add(self, place: FeaturePlace, value: str) -> Iterator[Way]:
        """Yield a way for each of the brackets to which the rest of the path can be added."""
        openings: list[tuple[int, Spot]] = []
        for depth, owners in enumerate(self._brackets_along(place)):
            name = place.path[depth]
            if name != SLASH:
                openings += [(depth, owner) for owner in owners if not owner.value.feature(name)]
        deepest = max((depth for depth, _ in openings), default=0)
        for depth, owner in openings:
            cost = 0 if owner.line == self._rule.line else _IN_ANOTHER_STATEMENT
            if depth < deepest:
                cost += _BESIDE_ITS_BRACKETS
            feature = self._text.spell_feature(place.path[depth:], value)
            yield Way(cost, owner.line, (self._text.add_features(owner, feature),))

    def _write_gap(self, place: FeaturePlace, value: str) -> Way:
        """Write the name of a gap, or a whole gap. An empty `value` removes it."""
        category, line, _ = self._rule.categories[place.position]
        start, stop = category.gap_start, category.stop
        if category.gap and place.path == GAP_NAME:
            start, stop = category.gap.name_span
        elif value:
            value = "/" + value.removesuffix("[]")
        return Way(0, line, (self._text.change(line, start, stop, value),))

    def _text_of(self, features: Sequence[_Found]) -> str:
        return ", ".join(self._text.text(o.line, each.start, each.stop) for o, each in features)

    def _replace(self, found: _Found, text: str) -> Change:
        return self._text.change(found.owner.line, found.feature.start, found.feature.stop, text)

    def _without(self, features: Sequence[_Found]) -> Iterator[Change]:
        """Remove features with their commas, and the brackets of a category that has none left."""
        removed = {(found.owner.line, found.feature.start) for found in features}
        for (owner, line, _), feature in features:
            assert owner.brackets
            kept = [item for item in owner.items if (line, item.start) not in removed]
            at = owner.items.index(feature)
            start, stop = feature.start, feature.stop
            if not kept and owner.name:
                start, stop = owner.brackets[0], owner.gap_start
            elif kept and kept[0].start < start:  # with the comma before it
                start = owner.items[at - 1].stop
            elif at + 1 < len(owner.items):  # with the comma after it
                stop = owner.items[at + 1].start
            if "#" in self._text.text(line, start, stop):  # a comment within the statement stays
                start, stop = feature.start, feature.stop
                if line.text.startswith(",", stop):
                    stop += 1
            yield self._text.change(line, start, stop, "")


def _features_in(owners: list[Spot], name: str) -> list[_Found]:
    return [_Found(owner, feature) for owner in owners if (feature := owner.value.feature(name))]


def _equation_changes(
    text: GrammarText, rule: WrittenRule, edit: FeatureEdit
) -> tuple[Change, ...]:
    """Return the changes for `edit`, or none if it belongs between brackets."""
    has_brackets = any(spot.value.brackets for spot in rule.categories)
    is_in_style = rule.equations or (text.uses_equations and not has_brackets)
    if not is_in_style or any(SLASH in place.path for place in edit.places):
        return ()
    mentions = {place: list(_mentions(rule, place)) for place in edit.places}
    if has_brackets and not any(mentions.values()):
        return ()
    changes: list[Change] = []
    if edit.action == "move":
        for place, target in zip(edit.places, edit.targets, strict=True):
            for line, side, _ in mentions[place]:
                changes.append(text.change(line, side.start, side.stop, _path(rule, target)))
        return tuple(changes)
    if edit.action == "remove":
        return tuple(text.without_line(line) for line, _, _ in chain(*mentions.values()))
    source = edit.source or edit.places[0]
    value = text.spell_value(edit.value) if edit.value else _path(rule, source)
    for place, found in mentions.items():
        if place == source and not edit.value:
            continue
        if found:
            line, _, other = found[0]
            changes.append(text.change(line, other.start, other.stop, value))
        elif rule.equations:
            changes.append(text.line_after(rule.equations[-1], f"{_path(rule, place)} = {value}"))
        else:
            changes.append(text.line_after(rule.line, f"    {_path(rule, place)} = {value}"))
    return tuple(changes)


def _anchors(rule: WrittenRule, position: int) -> list[str]:
    """Return how a path can begin at this category: by its name, if unique, and by its number."""
    symbols = [rule.rule.name, *rule.rule.body]
    number = [at for at, symbol in enumerate(symbols) if isinstance(symbol, str)][position]
    name = str(symbols[number])
    return [name, str(number)] if symbols.count(name) == 1 else [str(number)]


def _path(rule: WrittenRule, place: FeaturePlace) -> str:
    uses_numbers = any(re.match(r"\s*<\d", line.text) for line in rule.equations)
    anchors = _anchors(rule, place.position)
    anchor = anchors[-1] if uses_numbers else anchors[0]
    return f"<{' '.join([anchor, *place.path])}>"


def _mentions(rule: WrittenRule, place: FeaturePlace) -> Iterator[_Mention]:
    for line in rule.equations:
        left, ((right,),) = written(line.text, features=True)
        assert left is not None
        for side, other in ((left, right), (right, left)):
            spelling = line.text[side.start : side.stop]
            anchor, *path = spelling.strip("<>").split() or [""]
            is_here = spelling[0] == "<" and anchor in _anchors(rule, place.position)
            if is_here and tuple(map(feature_name, path)) == place.path:
                yield line, side, other
