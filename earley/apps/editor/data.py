"""What an editor is told, as plain data, and the `Mention`s of names that it all comes from."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from earley.apps.editor.positions import composed, span_in_line
from fstruct.changes import Span

Kind: TypeAlias = Literal[
    "category",
    "feature",
    "value",
    "variable",
    "word",
    "macro",
    "paradigm",
    "parameter",
    "tag",
    "term",
    "number",
    "operator",
    "directive",
    "file",
    "comment",
    "type",
]
"""What a piece of text is. A `%type` is a value: "type" is only for typed grammars."""
FeaturePath: TypeAlias = tuple[str, ...]


class FileSpan(NamedTuple):
    file: str
    span: Span


class Highlight(NamedTuple):
    """A piece of one line. `defines` is true for a mother, and for the name in a declaration."""

    line: int
    column: int
    end_column: int
    kind: Kind
    defines: bool = False


class Completion(NamedTuple):
    """`text` may take the place of `span`, which is the name that was begun at the cursor."""

    text: str
    kind: Kind
    span: Span
    detail: str = ""


class SuiteLine(NamedTuple):
    """How one line of a suite fares."""

    span: Span
    passed: bool
    readings: int | float | None  # None if a limit was hit
    message: str
    """Why it fails, in one line. Where it passes, a warning or ""."""
    explanation: str = ""
    """What `earley test` prints below the message: plain lines for a font of fixed width."""
    causes: tuple[FileSpan, ...] = ()  # the lines of the grammar that the explanation names


class Description(NamedTuple):
    """What to show for the name at `span`. All is plain text, and `lines` are grammar text."""

    span: Span
    title: str
    lines: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    drawing: str = ""
    """For a word of a suite, the readings of its sentence, for a font of fixed width."""


class Heading(NamedTuple):
    """An item in the outline of a file: a declaration, or a run of rules for one category."""

    name: str
    kind: Kind
    span: Span
    name_span: Span


class Mention(NamedTuple):
    """The slice `[start:stop]` of a line. `row` is 0 for the first line of its passage."""

    row: int
    start: int
    stop: int
    kind: Kind
    name: str = ""
    """The name without its sign or quotes: `n` for `?n`. It is empty for what names nothing."""
    path: FeaturePath = ()
    """For a feature or a value, the category and the features above it: ("NP", "AGR").

    In a macro it begins with "@name", and in a `%use` with "%name" and the argument's number.
    It ends with "" for a value that has no feature.
    """
    defines: bool = False


class OpenBracket(NamedTuple):
    """A bracket that a scanner has passed, with the path that leads to it."""

    sign: str
    path: FeaturePath


class Passage(NamedTuple):
    """A statement or a comment, which begins in `line`."""

    file: str
    line: int
    mentions: tuple[Mention, ...]
    """In the order of the text. There is at least one."""
    rule: int = 0  # the first line of its rule, which differs from `line` for an equation
    paradigm: str = ""  # the paradigm that it is part of

    def span_of(self, mention: Mention) -> Span:
        return span_in_line(self.line + mention.row, mention.start, mention.stop)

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
    def span(self) -> Span:
        return self.passage.span_of(self.mention)

    @property
    def place(self) -> FileSpan:
        return FileSpan(self.passage.file, self.span)


def mentions_over(
    text: str,
    start: int,
    stop: int,
    kind: Kind,
    name: str = "",
    path: FeaturePath = (),
    defines: bool = False,
) -> Iterator[Mention]:
    """Yield a mention of `text[start:stop]`, or one for each of its lines."""
    name = name if name.isascii() else composed(name)
    line_starts = _line_starts(text)
    row = bisect_right(line_starts, start) - 1
    offset = start - line_starts[row]
    for part in text[start:stop].split("\n"):
        if part.strip():
            yield Mention(row, offset, offset + len(part), kind, name, path, defines)
        row += 1
        offset = 0


@lru_cache(maxsize=1)
def _line_starts(text: str) -> list[int]:
    return [0, *(line_end.end() for line_end in re.finditer("\n", text))]


def occurrence_in(passages: tuple[Passage, ...], line: int, column: int) -> Occurrence | None:
    """Return the name that has the cursor in it, or else the one that ends at the cursor."""
    if (passage := passage_up_to(passages, line)) is None:
        return None
    row, offset = line - passage.line, column - 1
    begun = bisect_right(passage.mentions, (row, offset), key=lambda each: (each.row, each.start))
    for mention in reversed(passage.mentions[max(0, begun - 2) : begun]):
        if mention.name and mention.row == row and offset <= mention.stop:
            return Occurrence(passage, mention)
    return None


def passage_up_to(passages: tuple[Passage, ...], line: int) -> Passage | None:
    """Return the last statement that begins in `line` or before it."""
    for index in reversed(range(bisect_right(passages, line, key=lambda each: each.line))):
        if any(mention.kind != "comment" for mention in passages[index].mentions):
            return passages[index]
    return None
