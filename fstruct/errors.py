"""The errors that bad input causes, and the way they quote the input."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fstruct.changes import Fix, Span

_EXCERPT_WIDTH = 66


class EarleyError(Exception):
    """The base of the errors for bad input. A wrong argument is a TypeError or a ValueError."""


class LimitError(EarleyError):
    """The work would go past one of the `Limits`; `limit` is the name of that field."""

    def __init__(self, limit: str, reason: str) -> None:
        super().__init__(limit, reason)
        self.limit = limit
        self.reason = reason

    def __str__(self) -> str:
        option = "--" + self.limit.replace("_", "-")
        return f"{self.reason}; if that is intended, raise {option} (Limits.{self.limit})"

    def at(self, place: str) -> "LimitError":
        """Return the same error, with `place` in front of its message."""
        return LimitError(self.limit, f"{place}: {self.reason}")


@dataclass(frozen=True)
class Problem:
    """A mistake at one place in a text.

    Lines and columns count from 1. Line 0 means the whole file.
    """

    file: str
    line: int
    column: int
    message: str
    hint: str = ""
    text: str = ""
    code: str = field(default="syntax", kw_only=True)
    """The kind of mistake. Programs read this, and never the message."""
    span: Span | None = field(default=None, kw_only=True, compare=False)
    """The text that is wrong, where more than its beginning is known."""
    fixes: tuple[Fix, ...] = field(default=(), kw_only=True, compare=False)
    """Ways to mend it, best first."""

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
        after = visible(self.text[self.column - 1 : stop]) + ("…" if self.text[stop:] else "")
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


class NotationError(EarleyError):
    """A mistake at an offset into a piece of text, before file and line are attached to it."""

    def __init__(self, offset: int, message: str, hint: str = "") -> None:
        super().__init__(offset, message, hint)
        self.offset = offset
        self.message = message
        self.hint = hint

    def located(self, text: str, file: str, first_line: int = 1) -> Problem:
        """Return this error as a `Problem`, where `text` begins at `first_line` of `file`."""
        offset = min(self.offset, len(text))
        row = text.count("\n", 0, offset)
        column = offset - text.rfind("\n", 0, offset)
        line = text.split("\n")[row]
        return Problem(file, first_line + row, column, self.message, self.hint, line)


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
