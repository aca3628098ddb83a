"""Where in a file a rule was written."""

import re
from bisect import bisect_right
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from fstruct.errors import NotationError, Problem
from grammar.files.locating import short_name

_SPACE = re.compile(r"\s*")
_CODE = re.compile(r"""(?:[^#'"]+|'[^']*'|"[^"]*"|['"])*+""")


def without_comment(line: str) -> str:
    code = _CODE.match(line) if "#" in line else None
    return code.group() if code else line


class Line(NamedTuple):
    """One statement. Continued lines are joined by line breaks, so offsets still map to lines."""

    file: str
    number: int
    text: str

    def problem(self, mistake: NotationError) -> Problem:
        return mistake.located(self.text, self.file, self.number)


SourceKind: TypeAlias = Literal["written", "paradigm", "computed", "looked up", "guessed"]
"""How a rule came to be.

written    The statement has its whole text.
paradigm   The statement is a `%use`, which made this entry and others of the same word.
computed   A program made it: a transform, the bridge to NLTK, or the reader of TDL.
looked up  An outside lexicon has the word.
guessed    An outside lexicon made it from the shape of the word.
"""


class Source(NamedTuple):
    """Where one rule (one alternative of a statement) came from.

    In a written rule, the mother and the arrow are `statement.text[:head]`, and the daughters are
    `statement.text[start:stop]`. `stop` is 0 if equations follow the statement, which then is not
    the whole rule.
    """

    statement: Line
    kind: SourceKind = "computed"
    head: int = 0
    start: int = 0
    stop: int = 0

    def as_computed(self) -> "Source":
        """Return the same place, for a rule that differs from the one that is written there."""
        return self._replace(kind="computed") if self.kind == "written" else self

    @property
    def offset(self) -> int:
        """Where the rule begins: at the mother for a first alternative, else at the daughters."""
        start = 0 if self.start == self.head else self.start
        space = _SPACE.match(self.statement.text, start)
        return space.end() if space else start

    @property
    def file(self) -> str:
        return self.statement.file

    @property
    def line(self) -> int:
        _, number, text = self.statement
        return number + bisect_right(_line_starts(text), self.offset) - 1

    @property
    def column(self) -> int:
        _, number, text = self.statement
        return self.offset - _line_starts(text)[self.line - number] + 1

    @property
    def place(self) -> str:
        """File and line, as messages give them."""
        return f"{short_name(self.file)}:{self.line}" if self.statement.number else self.file

    @property
    def text(self) -> str:
        """The alternative as it was written, on one line; "" if it is not written out."""
        if self.kind != "written" or not self.stop:
            return ""
        whole = self.statement.text
        written = f"{whole[: self.head]} {whole[self.start : self.stop]}"
        return " ".join(" ".join(map(without_comment, written.split("\n"))).split())


@lru_cache(maxsize=64)
def _line_starts(text: str) -> list[int]:
    """Cached, because each of the thousands of alternatives that a statement may have asks."""
    return [0, *(line_end.end() for line_end in re.finditer("\n", text))]


NOWHERE = Source(Line("<python>", 0, ""))
