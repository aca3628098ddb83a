"""What an editor is told, as plain data."""

from typing import Literal, NamedTuple, TypeAlias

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
    readings: int | float | None
    """None if a limit was hit."""
    message: str
    """Why it fails, in one line. Where it passes, a warning or ""."""
    explanation: str = ""
    """What `earley test` prints below the message: plain lines for a font of fixed width."""
    causes: tuple[FileSpan, ...] = ()
    """The lines of the grammar that the explanation names."""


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
