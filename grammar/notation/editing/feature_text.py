"""Turns a `FeatureEdit` into changes of the text.

There are often several ways: a value may be changed in the rule, in a macro or in the argument of
a paradigm. Each way has a cost, which is lowest where an author would most likely do it.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from fstruct.changes import Change
from fstruct.values.graph import NAME, SLASH, Path
from grammar.analysis.feature_uses import FeaturePlace
from grammar.files.source import Line
from grammar.notation.editing.equation_text import equation_changes
from grammar.notation.editing.feature_edit import FeatureEdit
from grammar.notation.editing.grammar_text import GrammarText, Spot, WrittenRule
from grammar.notation.editing.spelling_of_values import feature_text, new_variable, value_text
from grammar.notation.editing.written import WrittenFeature

_IN_ANOTHER_STATEMENT, _BESIDE_ITS_BRACKETS, _INSTEAD_OF_A_MACRO, _ON_A_NEW_LINE = 0.5, 0.7, 2, 2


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


def ways_to_write(text: GrammarText, rule: WrittenRule, edit: FeatureEdit) -> list[Way]:
    """Return the ways to make `edit` in the text of `rule`."""
    if changes := equation_changes(text, rule, edit):
        return [Way(0, rule.line, changes)]
    writer = _FeatureWriter(text, rule)
    ways = list(getattr(writer, edit.action)(edit))
    if rule.alternatives > 1 and not rule.is_in_paradigm and not rule.equations:
        is_in_mother = any(place.position == 0 for place in edit.places)
        ways += [writer.on_new_line(way) for way in ways if is_in_mother and way.line == rule.line]
    return ways


def ways_to_write_text(
    text: GrammarText, rule: WrittenRule, place: FeaturePlace, value: str
) -> list[Way]:
    """Return the ways to give `place` a value that is already spelt out."""
    return list(_FeatureWriter(text, rule).write(place, value))


class _FeatureWriter:
    """Has one method for each action of a `FeatureEdit`."""

    def __init__(self, text: GrammarText, rule: WrittenRule) -> None:
        self._text = text
        self._rule = rule

    def set(self, edit: FeatureEdit) -> Iterator[Way]:
        assert edit.value is not None
        return self._write_at_all(edit.places, value_text(self._text, edit.value))

    def share(self, edit: FeatureEdit) -> Iterator[Way]:
        """A variable holds in one statement, so all places must be written in the same one."""
        if edit.source is None:
            feature = edit.places[0].path[-1]
            lines = {way.line: None for way in self.write(edit.places[0], "?x")}
            names = {
                line: new_variable(self._text, "x" if feature == NAME else feature, line.text)
                for line in lines
                if not line.text.lstrip().startswith("%use")
            }
        else:
            names = dict(self._names_of(edit.source))
        for line, name in names.items():
            yield from (way for way in self._write_at_all(edit.places, name) if way.line == line)

    def _names_of(self, source: FeaturePlace) -> Iterator[tuple[Line, str]]:
        """Yield each statement that can refer to the value at `source`, and what it writes."""
        if source.path[0] == SLASH and source.path[1:] in ((), (NAME,)):
            category = self._rule.categories[source.position]
            if gap := category.value.gap:
                whole = self._text.text_of(category.at(gap))
                yield category.line, gap.name if source.path[1:] else whole
        for found in self._find(source)[0]:
            value, line = found.feature.value, found.owner.line
            if value.kind == "variable":
                yield line, value.name
            elif value.tag:
                yield line, "->" + value.tag.strip()
            elif value.kind == "reference":
                yield line, self._text.text(line, found.feature.name_span[1], value.stop).strip()

    def remove(self, edit: FeatureEdit) -> Iterator[Way]:
        if edit.places[0].path == (SLASH,):
            yield from self._write_at_all(edit.places, "")
            return
        for chosen in product(*(self._find(place)[0] for place in edit.places)):
            yield Way(0, chosen[0].owner.line, tuple(self._without(chosen)))

    def move(self, edit: FeatureEdit) -> Iterator[Way]:
        if (position := edit.targets[0].position) != edit.places[0].position:
            for found in self._find(edit.places[0])[0]:
                line, feature = found.owner.line, found.feature
                whole = self._text.text(line, feature.start, feature.stop)
                added = self._insert(self._rule.categories[position], whole)
                yield Way(0, line, (added, *self._without([found])))
            return
        for chosen in product(*(self._find(place)[0] for place in edit.places)):
            changes: list[Change] = []
            groups: dict[tuple[Line, int], list[tuple[_Found, FeaturePlace, Path]]] = {}
            for found, place, target in zip(chosen, edit.places, edit.targets, strict=True):
                key = found.owner.line, found.owner.value.start
                groups.setdefault(key, []).append((found, place, target.path))
            for group in groups.values():
                changes += self._moved(group)
            yield Way(0, chosen[0].owner.line, tuple(changes))

    def _moved(self, group: list[tuple[_Found, FeaturePlace, Path]]) -> Iterator[Change]:
        """Move features that stand in the same brackets, and that all go to the same depth."""
        text, (first, (position, old), new) = self._text, group[0]
        line, moved = first.owner.line, [found for found, _, _ in group]
        if len(new) == len(old):  # another name
            yield from (text.change(line, *f.feature.name_span, path[-1]) for f, _, path in group)
            return
        whole = ", ".join(text.text(line, f.feature.start, f.feature.stop) for f in moved)
        if new[: len(old)] == old:  # AGR=sg becomes AGR=[NUM=sg]
            yield text.replace(first.value, f"[{new[-1]}={text.text_of(first.value)}]")
        elif len(new) > len(old):  # NUM=sg becomes AGR=[NUM=sg]
            found = self._find(FeaturePlace(position, new[:-1]))[0]
            bundles = [bundle for bundle in found if bundle.owner.line == line]
            if bundles and bundles[0].feature.value.brackets:
                yield self._insert(bundles[0].value, whole)
                yield from self._without(moved)
            else:
                feature = first.feature
                yield text.change(line, feature.start, feature.stop, f"{new[-2]}=[{whole}]")
                yield from self._without(moved[1:])
        else:
            for outer in self._find(FeaturePlace(position, old[:-1]))[0][:1]:
                if new == old[:-1]:  # AGR=[NUM=?n] becomes AGR=?n
                    yield text.replace(outer.value, text.text_of(first.value))
                elif len(moved) == len(first.owner.value.features):
                    feature = outer.feature
                    yield text.change(outer.owner.line, feature.start, feature.stop, whole)
                else:
                    yield self._insert(outer.owner, whole)
                    yield from self._without(moved)

    def on_new_line(self, way: Way) -> Way:
        """Make the change for this alternative alone, which then gets a line of its own."""
        text, rule, line = self._text, self._rule, self._rule.line
        source = rule.rule.source
        head = text.text_after(line, 0, source.head, way.changes).strip()
        body = text.text_after(line, source.start, rule.stop, way.changes).strip()
        new = text.line_after(line, f"{head} {body}".rstrip())
        return Way(way.cost + _ON_A_NEW_LINE, line, (*text.without_rule(rule), new))

    def _find(self, place: FeaturePlace) -> tuple[list[_Found], list[tuple[Spot, Path]]]:
        """Return where `place` is written, and the brackets to which its rest can be added."""
        category = self._rule.categories[place.position]
        values, found = [category], list[_Found]()
        openings: list[tuple[Spot, Path]] = []
        for depth, name in enumerate(place.path):
            owners = [owner for value in values for owner in self._text.structures(value)]
            found = [_Found(owner, f) for owner in owners if (f := owner.value.feature(name))]
            if name == SLASH:
                values = [owner.at(owner.value.gap) for owner in owners if owner.value.gap]
                continue
            openings += [(o, place.path[depth:]) for o in owners if not o.value.feature(name)]
            values = [each.value for each in found]
        return found, openings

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
        text = self._text
        if place.path[0] == SLASH and place.path[1:] in ((), (NAME,)):
            yield self._write_gap(place, value)
            return
        found, openings = self._find(place)
        for each in found:
            feature, line = each.feature, each.owner.line
            *macros, last = text.definitions(each.value)
            if feature.value.kind in ("sign", "reference") or value.startswith("->"):
                whole = feature_text(text, place.path[-1:], value)
                yield Way(0, line, (text.change(line, feature.start, feature.stop, whole),))
                continue
            is_constant = not value.startswith("?")
            tag = last.value.tag if is_constant else ""
            yield Way(0, last.line, (text.replace(last, tag + value),))
            for macro in macros:
                yield Way(_INSTEAD_OF_A_MACRO, macro.line, (text.replace(macro, value),))
        deepest = min((len(rest) for _, rest in openings), default=0)
        for owner, rest in () if found else openings:
            cost = _IN_ANOTHER_STATEMENT * (owner.line != self._rule.line)
            cost += _BESIDE_ITS_BRACKETS * (len(rest) > deepest)
            yield Way(cost, owner.line, (self._insert(owner, feature_text(text, rest, value)),))

    def _write_gap(self, place: FeaturePlace, value: str) -> Way:
        """Write the name of a gap, or a whole gap. An empty `value` removes it."""
        category, line, _ = self._rule.categories[place.position]
        start, stop = category.gap_start, category.stop
        if category.gap and place.path[1:]:
            start, stop = category.gap.start, category.gap.start + len(category.gap.name)
        elif value:
            value = "/" + value.removesuffix("[]")
        return Way(0, line, (self._text.change(line, start, stop, value),))

    def _insert(self, owner: Spot, feature: str) -> Change:
        value, line, _ = owner
        if not value.brackets:
            return self._text.change(line, value.gap_start, value.gap_start, f"[{feature}]")
        items = [item.stop for item in value.features] + [item.stop for item in value.macros]
        if not items:
            return self._text.change(line, value.brackets[0] + 1, value.brackets[1], feature)
        comma = "," if "," in line.text and ", " not in line.text else ", "
        return self._text.change(line, max(items), max(items), comma + feature)

    def _without(self, features: "list[_Found] | tuple[_Found, ...]") -> Iterator[Change]:
        """Remove features with their commas, and the brackets of a category that has none left."""
        gone = {(found.owner.line, found.feature.start) for found in features}
        for (owner, line, _), feature in features:
            assert owner.brackets
            items = [(item.start, item.stop) for item in owner.features]
            items = sorted(items + [(item.start, item.stop) for item in owner.macros])
            kept = [start for start, _ in items if (line, start) not in gone]
            at = items.index(span := (feature.start, feature.stop))
            if not kept and owner.name:
                span = owner.brackets[0], owner.brackets[1] + 1
            elif kept and kept[0] < feature.start:
                span = items[at - 1][1], feature.stop
            elif items[at + 1 :]:
                span = feature.start, items[at + 1][0]
            if "#" in self._text.text(line, *span):  # a comment between two continued lines stays
                rest = line.text[feature.stop :]
                span = feature.start, feature.stop + rest.startswith(",")
            yield self._text.change(line, *span, "")
