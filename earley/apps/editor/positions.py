"""Lines and columns in the text that an editor shows.

The reader sees a cleaned text, with composed letters and without a byte order mark. So its columns
can differ from the editor's, while its lines are the same.
"""

import re
import unicodedata
from bisect import bisect_right

from fstruct.changes import Span
from grammar.files.decoding import clean

_LINE_END = re.compile(r"\r\n|\r|\n")


def split_lines(text: str) -> list[str]:
    """Split `text` as editors do. `str.splitlines` would also split at form feeds and the like."""
    return _LINE_END.split(text) if "\r" in text else text.split("\n")


def for_reader(text: str) -> str:
    return clean("\n".join(split_lines(text)) if "\r" in text else text)


def composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def line_end_of(text: str) -> str:
    found = _LINE_END.search(text)
    return found[0] if found else "\n"


def span_in_line(line: int, start: int, stop: int) -> Span:
    """Return the span of the slice `[start:stop]` of a line."""
    return Span(line, start + 1, line, stop + 1)


def text_at(lines: list[str], span: Span) -> str:
    """Return the text of a span that lies in one line."""
    return lines[span.line - 1][span.column - 1 : span.end_column - 1]


def whole_line(lines: list[str], number: int) -> Span:
    """Return the span of a line without the spaces at its ends, or that of the nearest line."""
    number = max(1, min(number, len(lines)))
    line = lines[number - 1].rstrip()
    return span_in_line(number, len(line) - len(line.lstrip()), len(line))


def shown_span(lines: list[str], span: Span) -> Span:
    """Return the span in the editor's `lines` for a `span` in the reader's text."""
    start = _shown_position(lines, span.line, span.column)
    return Span(*start, *_shown_position(lines, span.end_line, span.end_column))


def _shown_position(lines: list[str], number: int, column: int) -> tuple[int, int]:
    if number > len(lines):
        return len(lines), len(lines[-1]) + 1
    line = lines[number - 1]
    if clean(line) == line:
        return number, min(column, len(line) + 1)
    # Find the longest beginning of the line that the reader sees as `column - 1` characters.
    stops = range(len(line) + 1)
    return number, bisect_right(stops, column - 1, key=lambda stop: len(clean(line[:stop])))
