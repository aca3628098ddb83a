"""Suites: sentences with the number of readings that a grammar should give them."""

import re
from collections.abc import Collection, Container, Iterable
from dataclasses import dataclass, field
from itertools import islice
from os import PathLike

from fstruct import FStruct, LimitError
from fstruct.errors import NotationError, Problem, ReadError
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.values.graph import NAME
from grammar.files.text import read_text
from grammar.notation.reader.lines import merge_conflict

ARROW = "=>"
STARS = "*∗＊"
_ARROW_BEFORE_STRUCTURE = re.compile(r"=>\s*(?=[\w-]*\[.*\]$)")
_MOST_ARROWS = 20  # are tried in one line, since each costs a parse of the rest
EXPECTATION = re.compile(rf"(?:(?P<count>[0-9]{{1,4000}})\s*:(?![0-9])|(?P<star>[{STARS}]))\s*")


@dataclass(frozen=True)
class Case:
    """One line of a suite. If `readings` is None, the sentence must have at least one reading."""

    sentence: str
    readings: int | None
    file: str
    line: int
    meaning: FStruct | None = None
    """What the root of some reading must have; with a star, what none may have."""
    whole_text: str = field(default="", compare=False, repr=False)
    """The sentence with its arrow and meaning, where it has them."""
    written: str = field(default="", compare=False, repr=False)
    """The whole line, with its star or count."""

    def for_words(self, words: Container[str]) -> "Case":
        """Return the case for a grammar with these `words`. If one is `=>`, that is no arrow."""
        if self.meaning is None or ARROW not in words:
            return self
        return Case(self.whole_text, self.readings, self.file, self.line, written=self.written)

    def is_met_by(self, count: int | float) -> bool:
        return count > 0 if self.readings is None else count == self.readings


def read_suite(
    path: str | PathLike[str],
    *,
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
    words: Collection[str] = (),
) -> list[Case]:
    """Return the cases of a suite file. Raises `ReadError`.

    `encoding` is for a file that is not UTF-8. Without it, the grammar's `words` help to guess it.
    """
    return read_cases(read_text(str(path), limits, encoding, words).split("\n"), str(path))


def read_cases(lines: Iterable[str], file: str) -> list[Case]:
    cases, problems = [], []
    for number, line in enumerate(lines, 1):
        text = written = line.replace("\u200b", "").strip()
        if not text or text.startswith("#"):
            continue
        readings = None
        if mark := EXPECTATION.match(text):
            readings = int(mark["count"] or 0)
            text = text[mark.end() :]
        mistake = None if line.startswith("|") else merge_conflict(line)  # "|" may be a word
        if mark and mark["count"] and re.match(r"\*\w", text):
            message, hint = "this sentence has both a count and a star", "keep one of them"
            mistake = NotationError(line.index("*"), message, hint, code="expectation")
        if mistake:
            problems.append(mistake.located(line, file, number))
        sentence, meaning = _split_at_arrow(text)
        whole_text = text if meaning else ""
        cases.append(Case(sentence, readings, file, number, meaning, whole_text, written))
    if not cases:
        message = "the suite has no sentences"
        problems.append(Problem(file, 0, 0, message, "write one a line", code="no-sentences"))
    if problems:
        raise ReadError(problems)
    return cases


def _split_at_arrow(text: str) -> tuple[str, FStruct | None]:
    """The arrow counts only where a structure with a feature follows it to the end of the line."""
    for arrow in islice(_ARROW_BEFORE_STRUCTURE.finditer(text), _MOST_ARROWS):
        try:
            meaning = FStruct.from_string(text[arrow.end() :])
        except (ReadError, LimitError):
            continue
        if not meaning.is_list and meaning.keys() - {NAME}:
            return text[: arrow.start()].rstrip(), meaning
    return text, None


def unreadable_meaning(sentence: str) -> str:
    """Return why the text after an arrow in `sentence` is no structure, or "" if there is none."""
    _, arrow, rest = sentence.partition(ARROW)
    if not arrow:
        return ""
    try:
        FStruct.from_string(rest)
    except ReadError as error:
        return error.problems[0].message
    except LimitError as error:
        return error.reason
    return "it has no feature"
