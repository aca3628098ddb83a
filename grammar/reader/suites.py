"""Suites: sentences with the number of readings that a grammar should give them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike

from fstruct.errors import Problem, ReadError
from fstruct.limits import DEFAULT_LIMITS, Limits
from grammar.files.text import read_text

_EXPECTATION = re.compile(r"(?:(?P<count>[0-9]{1,4000})\s*:(?![0-9])|(?P<star>[*∗＊]))\s*")


@dataclass(frozen=True)
class Case:
    """One line of a suite. If `readings` is None, the sentence must have at least one reading."""

    sentence: str
    readings: int | None
    file: str
    line: int

    def is_met_by(self, count: int | float) -> bool:
        return count > 0 if self.readings is None else count == self.readings


def read_suite(path: str | PathLike[str], *, limits: Limits = DEFAULT_LIMITS) -> list[Case]:
    """Return the cases of a suite file. Raises `ReadError`."""
    return read_cases(read_text(str(path), limits).split("\n"), str(path))


def read_cases(lines: Iterable[str], file: str) -> list[Case]:
    cases, problems = [], []
    for number, line in enumerate(lines, 1):
        text = line.replace("\u200b", "").strip()
        if not text or text.startswith("#"):
            continue
        readings = None
        if mark := _EXPECTATION.match(text):
            readings, text = int(mark["count"] or 0), text[mark.end() :]
        if re.match(r"<{7}|={7}|>{7}", line):
            hint = "keep one of the two versions, and remove the three marker lines"
            problems.append(Problem(file, number, 1, "this is a merge conflict marker", hint, line))
        elif mark and mark["count"] and re.match(r"\*\w", text):
            column = line.index("*") + 1
            message, hint = "this sentence has both a count and a star", "keep one of them"
            problems.append(Problem(file, number, column, message, hint, line))
        cases.append(Case(text, readings, file, number))
    if not cases:
        problems.append(Problem(file, 0, 0, "the suite has no sentences", "write one a line"))
    if problems:
        raise ReadError(problems)
    return cases
