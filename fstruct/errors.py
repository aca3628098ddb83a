"""The errors that bad input causes, and the way they quote the input."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Protocol

from fstruct.changes import Fix, PlacedText, Span, Suggestion

_EXCERPT_WIDTH = 66  # so much of a faulty line fits into 80 columns, beside its number
_WORD_OR_SIGN = re.compile(r"""[%?@]?[\w-]+|'[^'\n]*'|"[^"\n]*"|.?""")


class EarleyError(Exception):
    """The base of the errors for bad input. A wrong argument is a TypeError or a ValueError."""


class Located(Protocol):
    """Something with a place in a file, such as the `Source` of a rule."""

    @property
    def file(self) -> str: ...
    @property
    def line(self) -> int: ...
    @property
    def column(self) -> int: ...
    @property
    def place(self) -> str: ...


class LimitError(EarleyError):
    """The work would go past one of the `Limits`; `limit` is the name of that field.

    `file`, `line` and `column` say where, as far as that is known; otherwise they are "" and 0.
    `cause` says what is too large. `reason` is the same, with the place in front.
    """

    def __init__(
        self, limit: str, cause: str, file: str = "", line: int = 0, column: int = 0
    ) -> None:
        super().__init__(limit, cause)
        self.limit = limit
        self.cause = cause
        self.file, self.line, self.column = file, line, column
        place = f"{file}:{line}" if line else file
        self.reason = f"{place}: {cause}" if place else cause

    def __str__(self) -> str:
        option = "--" + self.limit.replace("_", "-")
        return f"{self.reason}; if that is intended, raise {option} (Limits.{self.limit})"

    def at(self, where: Located) -> "LimitError":
        """Return the same error at `where`."""
        error = LimitError(self.limit, self.reason, where.file, where.line, where.column)
        error.reason = f"{where.place}: {self.reason}"  # `place` may name the file more briefly
        return error


@dataclass(frozen=True)
class Problem:
    """A mistake in a text. Lines and columns count from 1; line 0 is the whole file."""

    file: str
    line: int
    column: int
    message: str
    hint: str = ""
    text: str = ""
    _: KW_ONLY
    code: str = "syntax"  # the kind of mistake; programs read this, and never the message
    span: Span | None = field(default=None, compare=False)  # the wrong text; None for a whole file
    fixes: tuple[Fix, ...] = field(default=(), compare=False)  # ways to mend it, best first

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file

    def excerpt(self) -> list[str]:
        """Return the lines to show: the faulty line, and below it a caret and the hint."""
        if not self.text:
            return [f"    {visible(self.hint)}"] if self.hint else []
        start = max(0, self.column - 1 - _EXCERPT_WIDTH // 2)
        if len(self.text) <= _EXCERPT_WIDTH or start < 2:
            start = 0
        stop = start + _EXCERPT_WIDTH
        before = ("…" if start else "") + visible(self.text[start : self.column - 1])
        after = visible(self.text[self.column - 1 : stop])
        if len(self.text) > stop:
            after += "…"
        number = f"{self.line:>5}"
        caret = f"{' ' * len(number)} | {' ' * cell_width(before)}^ {visible(self.hint)}"
        return [f"{number} | {before}{after}".rstrip(), caret.rstrip()]

    def __str__(self) -> str:
        return "\n".join([visible(f"{self.place}: {self.message}"), *self.excerpt()])


class ReadError(EarleyError, ValueError):
    """A text cannot be read; `problems` holds each mistake in it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


@dataclass(eq=False)
class NotationError(EarleyError):
    """A mistake at an offset into a piece of text, before file and line are attached to it."""

    offset: int
    message: str
    hint: str = ""
    _: KW_ONLY
    code: str = "syntax"
    length: int | None = None
    """The length of the wrong text. Without it, that text is the word or sign at `offset`."""
    suggestions: Sequence[Suggestion] = ()  # these become the fixes of the `Problem`
    guesses: Sequence[Suggestion] = ()
    """Suggestions that could be wrong, best first. A reader must try one before it suggests it."""
    macros: set[str] = field(default_factory=set)  # those that the message names

    def move(self, offset: int, written_in: PlacedText | None) -> None:
        """Report this mistake at `offset` of another statement, which uses the one `written_in`.

        The suggestions stay where the mistake is written. If that is not known, they are dropped.
        """
        self.offset = offset
        self.length = None
        moved = [s._replace(written_in=s.written_in or written_in) for s in self.suggestions]
        self.suggestions = [each for each in moved if each.written_in]

    def located(self, text: str, file: str, first_line: int = 1) -> Problem:
        """Return this error as a `Problem`, where `text` begins at `first_line` of `file`."""
        start = min(self.offset, len(text))
        length = self.length
        if length is None:
            piece = _WORD_OR_SIGN.match(text, start)
            length = len(piece[0]) if piece else 0
        span = Span.of(text, start, min(start + length, len(text)), first_line)
        line = text.split("\n")[span.line - first_line]
        tried = [each.as_fix((file, first_line, text)) for each in self.suggestions]
        fixes = tuple(filter(None, tried))
        problem = Problem(file, span.line, span.column, self.message, self.hint, line)
        return replace(problem, code=self.code, span=span, fixes=fixes)


def visible(text: str) -> str:
    """Return `text` with control characters escaped, so that it is safe to print in a terminal."""
    return text if text.isprintable() else "".join(map(_visible_character, text))


def _visible_character(character: str) -> str:
    category = unicodedata.category(character)
    if character == "\t" or category == "Zs":
        return " "
    # The two joiners are part of the spelling in Persian and Indic scripts.
    if category in ("Cc", "Cf", "Cs", "Zl", "Zp") and character not in "\u200c\u200d":
        return character.encode("unicode_escape").decode()
    return character


def cell_width(text: str) -> int:
    """Return the number of terminal columns that `text` fills."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # slow to import, and rarely needed

    return cell_len(text)


@contextmanager
def refusing_deep_recursion(reason: str) -> Iterator[None]:
    """Turn a `RecursionError` into a `LimitError`, around code that must use Python's stack."""
    try:
        yield
    except RecursionError:
        raise LimitError("max_nesting", reason) from None
