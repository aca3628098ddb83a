"""What an editor is told, as plain data.

Lines and columns count from 0, and a column counts the code points of the text as it was given.
"""

from typing import Literal, NamedTuple, TypeAlias

from grammar.checks.findings import Severity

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


class TextRange(NamedTuple):
    """The text from `line` and `column` up to, but not including, `end_line` and `end_column`."""

    line: int
    column: int
    end_line: int
    end_column: int

    @classmethod
    def in_line(cls, line: int, start: int, stop: int) -> "TextRange":
        return cls(line, start, line, stop)


class FileRange(NamedTuple):
    file: str
    range: TextRange


class TextChange(NamedTuple):
    """Puts `text` in the place of `range`."""

    file: str
    range: TextRange
    text: str


class Fix(NamedTuple):
    """Changes that belong together. They do not overlap, and refer to the text before them all."""

    title: str
    changes: tuple[TextChange, ...]


class Notice(NamedTuple):
    """A mistake that the reader or `check` has found.

    `code` is that of `check`, or "syntax" for a mistake that stops the reading, or "limit".
    """

    file: str
    range: TextRange
    severity: Severity
    code: str
    message: str
    hint: str = ""
    fixes: tuple[Fix, ...] = ()


class Highlight(NamedTuple):
    """A piece of one line. `defines` is true for a mother, and for the name in a declaration."""

    line: int
    start: int
    stop: int
    kind: Kind
    defines: bool = False


class Completion(NamedTuple):
    """`text` may take the place of `range`, which is the name that was begun at the cursor."""

    text: str
    kind: Kind
    range: TextRange
    detail: str = ""


class SuiteLine(NamedTuple):
    """How one line of a suite fares."""

    range: TextRange
    passed: bool
    readings: int | float | None
    """None if a limit was hit."""
    message: str
    """Why it fails, in one line. Where it passes, a warning or ""."""
    explanation: str = ""
    """What `earley test` prints below the message: plain lines for a font of fixed width."""
    causes: tuple[FileRange, ...] = ()
    """The lines of the grammar that the explanation names."""


class Description(NamedTuple):
    """What to show for the name at `range`. All is plain text, and `lines` are grammar text."""

    range: TextRange
    title: str
    lines: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    drawing: str = ""
    """For a word of a suite, the readings of its sentence, for a font of fixed width."""


class Heading(NamedTuple):
    """An item in the outline of a file: a declaration, or a run of rules for one category."""

    name: str
    kind: Kind
    range: TextRange
    name_range: TextRange
