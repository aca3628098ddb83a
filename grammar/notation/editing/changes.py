"""Changes to the texts of a grammar's files, and the same changes as whole lines."""

from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

Texts: TypeAlias = Mapping[str, str]
"""The text of each file of a grammar, with the main file first."""


class Change(NamedTuple):
    """Puts `text` in the place of the characters from `start` to `stop` of a file."""

    file: str
    start: int
    stop: int
    text: str


class Edit(NamedTuple):
    """A changed line, without its line end. `line` is its number before any edit.

    `old` is None for a new line that goes in before that one, and `new` is None for a deletion.
    """

    file: str
    line: int
    old: str | None
    new: str | None


def changed(texts: Texts, changes: Iterable[Change]) -> Texts:
    """Return `texts` after `changes`, which must not overlap."""
    result = dict(texts)
    in_order = sorted(dict.fromkeys(changes), key=lambda change: (change.start, change.stop))
    for file, start, stop, text in reversed(in_order):
        result[file] = result[file][:start] + text + result[file][stop:]
    return result


def edits_between(before: Texts, after: Texts) -> list[Edit]:
    """Return the lines in which two versions of a grammar differ."""
    edits = []
    for file, text in before.items():
        if text == after[file]:
            continue
        old, new = (each.removesuffix("\n").split("\n") for each in (text, after[file]))
        for kind, i, j, k, m in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
            for at, pair in enumerate(zip_longest(old[i:j], new[k:m]) if kind != "equal" else ()):
                edits.append(Edit(file, min(i + at, j) + 1, *pair))
    return edits


def line_before(before: Texts, after: Texts, file: str, line: int) -> int:
    """Return the number that a `line` of the version `after` had in the version `before`."""
    for edit in edits_between({file: before[file]}, after):
        if edit.line < line or (edit.line == line and edit.new is None):
            line += (edit.new is None) - (edit.old is None)
    return line
