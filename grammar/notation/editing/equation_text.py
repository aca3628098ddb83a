"""Turns a `FeatureEdit` into changes of path equations, for an author who writes those."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fstruct.changes import Change
from fstruct.notation.parser import feature_name
from fstruct.values.graph import SLASH
from grammar.analysis.feature_uses import FeaturePlace
from grammar.files.source import Line
from grammar.notation.editing.feature_edit import FeatureEdit
from grammar.notation.editing.grammar_text import GrammarText, WrittenRule
from grammar.notation.reader.spans import WrittenValue, written


class _Mention(NamedTuple):
    """One side of an equation that is a path, with the other side."""

    line: Line
    side: WrittenValue
    other: WrittenValue


def equation_changes(text: GrammarText, rule: WrittenRule, edit: FeatureEdit) -> tuple[Change, ...]:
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
        return tuple(text.without_line(m.line) for found in mentions.values() for m in found)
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
                yield _Mention(line, side, other)
