"""Places in a text, and changes to it. Quick fixes, renaming and repairs are all made of these."""

from typing import NamedTuple


class Span(NamedTuple):
    """The text from `line` and `column` up to, but not including, `end_line` and `end_column`.

    Lines and columns count from 1.
    """

    line: int
    column: int
    end_line: int
    end_column: int


class Change(NamedTuple):
    """Puts `text` in the place of a `span` of a file. With an empty span, it inserts the text."""

    file: str
    span: Span
    text: str


class Fix(NamedTuple):
    """Changes that belong together. They do not overlap, and refer to the text before them all."""

    title: str
    changes: tuple[Change, ...]
