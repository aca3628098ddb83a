"""Lines and columns in the text that an editor shows.

The reader sees a cleaned text, with composed letters and without a byte order mark. So its columns
can differ from the editor's, while its lines are the same.
"""

import re
import unicodedata
from collections.abc import Iterable

from earley.apps.editor.data import TextChange, TextRange
from grammar.files.decoding import clean

_LINE_END = re.compile(r"\r\n|\r|\n")


def split_lines(text: str) -> list[str]:
    """Split `text` as editors do. `str.splitlines` would also split at form feeds and the like."""
    return _LINE_END.split(text) if "\r" in text else text.split("\n")


def for_reader(text: str) -> str:
    return clean("\n".join(split_lines(text)) if "\r" in text else text)


def composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def shown_column(line: str, column: int) -> int:
    """Return the column in the editor's `line` for a `column` in the reader's."""
    if clean(line) == line:
        return min(column, len(line))
    low, high = 0, len(line)
    while low < high:  # find the longest beginning that the reader sees as `column` characters
        middle = (low + high + 1) // 2
        low, high = (middle, high) if len(clean(line[:middle])) <= column else (low, middle - 1)
    return low


def whole_line(lines: list[str], number: int) -> TextRange:
    """Return the range of a line, without the spaces at its ends."""
    number = max(0, min(number, len(lines) - 1))
    line = lines[number].rstrip()
    return TextRange.in_line(number, len(line) - len(line.lstrip()), len(line))


def line_end_of(text: str) -> str:
    """Return the line end that `text` uses."""
    found = _LINE_END.search(text)
    return found[0] if found else "\n"


def applied(text: str, changes: Iterable[TextChange]) -> str:
    """Return the text of one file after `changes`."""
    starts = [0, *(end.end() for end in _LINE_END.finditer(text)), len(text)]
    for _, (line, column, end_line, end_column), new in sorted(changes, reverse=True):
        text = text[: starts[line] + column] + new + text[starts[end_line] + end_column :]
    return text
