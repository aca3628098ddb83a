"""Applies changes to texts, and shows the difference between two texts as whole lines."""

import re
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from fstruct.changes import Change

Texts: TypeAlias = Mapping[str, str]
"""The text of each file of a grammar, with the main file first."""

_LINE_END = re.compile(r"\r\n|\r|\n")


class Edit(NamedTuple):
    """A changed line, without its line end. `line` is its number before any edit.

    `old` is None for a new line that goes in before that one, and `new` is None for a deletion.
    """

    file: str
    line: int
    old: str | None
    new: str | None


def changed_text(text: str, changes: Iterable[Change]) -> str:
    """Return the text of one file after `changes`. Only deletions may overlap.

    A change that is given twice is made once. Insertions at one place keep their order. A line
    beyond the last one stands for the end of the text.
    """
    line_starts = [0, *(line_end.end() for line_end in _LINE_END.finditer(text))]

    def offset(line: int, column: int) -> int:
        return line_starts[line - 1] + column - 1 if line <= len(line_starts) else len(text)

    pieces = []
    done = 0
    for _, span, new in sorted(dict.fromkeys(changes), key=lambda change: change.span):
        pieces += [text[done : offset(span.line, span.column)], new]
        done = max(done, offset(span.end_line, span.end_column))
    return "".join(pieces) + text[done:]


def changed(texts: Texts, changes: Iterable[Change]) -> dict[str, str]:
    """Return all `texts`, after each of `changes` was made in its file."""
    by_file: dict[str, list[Change]] = {}
    for change in changes:
        by_file.setdefault(change.file, []).append(change)
    return {**texts, **{file: changed_text(texts[file], own) for file, own in by_file.items()}}


def edits_between(before: Texts, after: Texts) -> list[Edit]:
    """Return the lines in which two versions of a grammar differ."""
    edits = []
    for file, text in before.items():
        if text == after[file]:
            continue
        old, new = (each.removesuffix("\n").split("\n") for each in (text, after[file]))
        blocks = SequenceMatcher(None, old, new).get_opcodes()
        for kind, start, stop, new_start, new_stop in blocks:
            if kind != "equal":
                pairs = zip_longest(old[start:stop], new[new_start:new_stop])
                for index, pair in enumerate(pairs, start):
                    edits.append(Edit(file, min(index, stop) + 1, *pair))
    # To be quick, the matcher overlooks a very frequent line, such as an empty one between edits.
    return [edit for edit in edits if edit.old != edit.new]


def line_before(before: Texts, after: Texts, file: str, line: int) -> int:
    """Return the number that a `line` of the version `after` had in the version `before`."""
    for edit in edits_between({file: before[file]}, after):
        if edit.new is None and edit.line <= line:
            line += 1
        elif edit.old is None and edit.line < line:
            line -= 1
    return line
