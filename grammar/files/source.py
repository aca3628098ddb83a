"""Where in a file a rule was written."""

import re
from typing import NamedTuple

from fstruct.errors import NotationError, Problem
from grammar.files.bundled import short_name

_CODE = re.compile(r"""(?:[^#'"]+|'[^']*'|"[^"]*"|['"])*+""")


def without_comment(line: str) -> str:
    code = _CODE.match(line) if "#" in line else None
    return code.group() if code else line


class Line(NamedTuple):
    """A statement. Its continued lines are joined by line breaks, so that offsets still fit."""

    file: str
    number: int
    text: str

    def problem(self, mistake: NotationError) -> Problem:
        return mistake.located(self.text, self.file, self.number)


class Source(NamedTuple):
    """One alternative: its mother is `statement.text[:head]`, and its daughters `[start:stop]`.

    `stop` is 0 where the statement does not spell the rule out, as with `%use`.
    """

    statement: Line
    head: int = 0
    start: int = 0
    stop: int = 0

    def unspelt(self) -> "Source":
        """The same place, for a rule that the text there does not spell out."""
        return self._replace(stop=0) if self.stop else self

    @property
    def offset(self) -> int:
        """A line's first alternative begins at the mother, any other at its daughters."""
        start = 0 if self.start == self.head else self.start
        rest = self.statement.text[start:]
        return start + len(rest) - len(rest.lstrip())

    @property
    def file(self) -> str:
        return self.statement.file

    @property
    def line(self) -> int:
        return self.statement.number + self.statement.text.count("\n", 0, self.offset)

    @property
    def column(self) -> int:
        return self.offset - self.statement.text.rfind("\n", 0, self.offset)

    @property
    def place(self) -> str:
        """File and line, as messages give them."""
        return f"{short_name(self.file)}:{self.line}" if self.statement.number else self.file

    @property
    def text(self) -> str:
        """The alternative as it was written, on one line; "" if it was not."""
        if not self.stop:
            return ""
        whole = self.statement.text
        written = f"{whole[: self.head]} {whole[self.start : self.stop]}"
        return " ".join(" ".join(map(without_comment, written.split("\n"))).split())


NOWHERE = Source(Line("<python>", 0, ""))
