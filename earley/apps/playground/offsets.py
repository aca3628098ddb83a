"""Places in a text, as JavaScript counts them."""

from itertools import accumulate

from earley.apps.editor import TextRange


def _length(text: str) -> int:
    """Return the length in UTF-16, where an emoji counts twice."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


class TextOffsets:
    """Converts between lines with columns, and UTF-16 offsets. The page ends its lines in "\\n"."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(_length(line) + 1 for line in self._lines)]

    def offset(self, line: int, column: int) -> int:
        if line >= len(self._lines):
            return self._starts[-1] - 1
        return self._starts[line] + _length(self._lines[line][:column])

    def span(self, place: TextRange) -> dict[str, int]:
        return {
            "from": self.offset(place.line, place.column),
            "to": self.offset(place.end_line, place.end_column),
        }


def end_of(text: str) -> tuple[int, int]:
    """Return the line and the column at which `text` ends."""
    return text.count("\n"), len(text) - text.rfind("\n") - 1
