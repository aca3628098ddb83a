"""Finds the words, marks and meanings in the text of a suite."""

import re
from collections.abc import Iterator
from functools import lru_cache

from earley.apps.editor.mentions import Mention, Occurrence, Passage, mentions_over, occurrence_in
from earley.apps.editor.positions import split_lines
from earley.apps.editor.scanner import scan
from fstruct.notation.combining_marks import without_marks
from grammar.notation.reader.suites import ARROW, EXPECTATION

_WORD = re.compile(r"\w+(?:['’-]\w+)*|\S")
_MEANING = re.compile(rf"{ARROW}\s*(?=[\w-]*\[)")


def suite_passages(text: str, file: str) -> tuple[Passage, ...]:
    """Return a passage for each line that is not empty."""
    scanned = enumerate(map(_scan_line, split_lines(text)), 1)
    return tuple(Passage(file, line, mentions, line) for line, mentions in scanned if mentions)


def name_in_suite(text: str, file: str, line: int, column: int) -> Occurrence | None:
    """Return the word, or the name in a meaning, at the cursor."""
    return occurrence_in(suite_passages(text, file), line, column)


@lru_cache(maxsize=1 << 14)
def _scan_line(line: str) -> tuple[Mention, ...]:
    return tuple(_mentions(line))


def _mentions(line: str) -> Iterator[Mention]:
    start = len(line) - len(line.lstrip("\ufeff").lstrip())
    if line.startswith("#", start):
        yield Mention(0, start, len(line), "comment")
        return
    if mark := EXPECTATION.match(line, start):
        stop = start + len(mark[0].rstrip())
        yield Mention(0, start, stop, "number" if mark["count"] else "operator")
        start = stop
    arrow = _MEANING.search(line, start)
    for word in _WORD.finditer(without_marks(line), start, arrow.start() if arrow else len(line)):
        yield from mentions_over(line, *word.span(), "word", line[word.start() : word.end()])
    if arrow:
        yield Mention(0, arrow.start(), arrow.start() + len(ARROW), "operator")
        for mention in scan(" " * arrow.end() + line[arrow.end() :], True):
            yield mention._replace(defines=False)
