"""Places in a text, and changes to it. Quick fixes, renaming and repairs are all made of these."""

import re
from typing import NamedTuple, TypeAlias

PlacedText: TypeAlias = tuple[str, int, str]
"""A piece of a file, such as one statement: the file, the number of its first line, its text."""


class Span(NamedTuple):
    """The text from `line` and `column` up to, but not including, the end. Both count from 1."""

    line: int
    column: int
    end_line: int
    end_column: int

    @classmethod
    def of(cls, text: str, start: int, stop: int, first_line: int = 1) -> "Span":
        """Return the span of `text[start:stop]`, where `text` begins at `first_line`."""
        line = first_line + text.count("\n", 0, start)
        end_line = line + text.count("\n", start, stop)
        column = start - text.rfind("\n", 0, start)
        end_column = stop - text.rfind("\n", 0, stop)
        return cls(line, column, end_line, end_column)


class Change(NamedTuple):
    """Puts `text` in the place of a `span` of a file. With an empty span, it inserts the text."""

    file: str
    span: Span
    text: str


class Fix(NamedTuple):
    """Changes that belong together. They do not overlap, and refer to the text before them all."""

    title: str
    changes: tuple[Change, ...]


class Suggestion(NamedTuple):
    """A fix as a reader makes it: a reader knows offsets into a statement, but no lines.

    It puts `new` in the place of the first `old` at or after `offset`. If `old` is empty, it
    inserts `new` at `offset`.
    """

    title: str
    offset: int
    old: str
    new: str
    written_in: PlacedText | None = None
    """The statement to change, if that is not the one in which the mistake is reported."""

    def as_fix(self, statement: PlacedText) -> Fix | None:
        """Return the fix for a mistake in `statement`, or None if `old` is not written there."""
        file, first_line, text = self.written_in or statement
        pattern = re.escape(self.old)
        if self.old[:1].isalnum():  # a name must not be a part of a longer name
            pattern = rf"(?<!\w)(?<!\w-){pattern}(?!-?\w)"
        found = re.compile(pattern).search(text, self.offset)
        if found is None:
            return None
        span = Span.of(text, found.start(), found.end(), first_line)
        return Fix(self.title, (Change(file, span, self.new),))


def respelling(offset: int, old: str, new: str, written_in: PlacedText | None = None) -> Suggestion:
    """Return the suggestion that goes with "did you mean `new`?"."""
    return Suggestion(f"Change {old} to {new}", offset, old, new, written_in)
