"""`Mention`: one name or sign in a text. All that an editor knows about names comes from these."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from earley.apps.editor.data import FileRange, Kind, TextRange
from earley.apps.editor.positions import composed


class Mention(NamedTuple):
    """A piece of one line. `row` counts the lines from the start of its passage."""

    row: int
    start: int
    stop: int
    kind: Kind
    name: str = ""
    """The name without its sign or quotes: `n` for `?n`. It is empty for what names nothing."""
    path: tuple[str, ...] = ()
    """For a feature or a value, the category and the features above it: ("NP", "AGR").

    In a macro it begins with "@name", and in a `%use` with "%name" and the argument's number.
    It ends with "" for a value that has no feature.
    """
    defines: bool = False


class Passage(NamedTuple):
    """A statement or a comment, which begins in `line`."""

    file: str
    line: int
    mentions: tuple[Mention, ...]
    rule: int = -1
    """The first line of its rule, which differs from `line` for an equation."""
    paradigm: str = ""
    """The paradigm that it is part of."""

    def range_of(self, mention: Mention) -> TextRange:
        return TextRange.in_line(self.line + mention.row, mention.start, mention.stop)

    @property
    def last_line(self) -> int:
        return self.line + self.mentions[-1].row

    @property
    def directive(self) -> str:
        """The keyword of a directive, such as "use"; "" for all else."""
        return self.mentions[0].name if self.mentions[0].kind == "directive" else ""


class Occurrence(NamedTuple):
    """A mention, together with the passage that says where it is."""

    passage: Passage
    mention: Mention

    @property
    def range(self) -> TextRange:
        return self.passage.range_of(self.mention)

    @property
    def place(self) -> FileRange:
        return FileRange(self.passage.file, self.range)


def mentions_over(
    text: str,
    start: int,
    stop: int,
    kind: Kind,
    name: str = "",
    path: tuple[str, ...] = (),
    defines: bool = False,
) -> Iterator[Mention]:
    """Yield a mention of `text[start:stop]`, or one for each of its lines."""
    name = name if name.isascii() else composed(name)
    row, column = text.count("\n", 0, start), start - text.rfind("\n", 0, start) - 1
    for part in text[start:stop].split("\n"):
        if part.strip():
            yield Mention(row, column, column + len(part), kind, name, path, defines)
        row, column = row + 1, 0


def occurrence_in(passages: tuple[Passage, ...], line: int, column: int) -> Occurrence | None:
    """Return the name that has the cursor in it, or else the one that ends at the cursor."""
    if (passage := passage_up_to(passages, line)) is None:
        return None
    touched = [
        Occurrence(passage, each)
        for each in passage.mentions
        if each.name and passage.line + each.row == line and each.start <= column <= each.stop
    ]
    return touched[-1] if touched else None


def passage_up_to(passages: tuple[Passage, ...], line: int) -> Passage | None:
    """Return the last statement that begins in `line` or before it."""
    for index in reversed(range(bisect_right(passages, line, key=lambda each: each.line))):
        if any(mention.kind != "comment" for mention in passages[index].mentions):
            return passages[index]
    return None
