"""Adds combining marks to patterns. Python's `\\w` omits them, but Hindi and Thai need them."""

import re
import unicodedata
from functools import cache

_PIECES = re.compile(r"\\w|\[(?:\\.|[^\]\\])+\]|\\.")


def _is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] == "M" or character in "\u200c\u200d"


def has_marks(text: str) -> bool:
    return not text.isascii() and any(map(_is_mark, text))


def without_marks(text: str) -> str:
    """Return `text` with "x" for each combining mark, so that an ordinary pattern can test it."""
    if text.isascii():
        return text
    return "".join("x" if _is_mark(character) else character for character in text)


def with_marks(pattern: str) -> str:
    """Return `pattern` with `\\w` extended to combining marks. The result is slow to compile."""

    def widened(piece: re.Match[str]) -> str:
        text = "[\\w]" if piece.group() == "\\w" else piece.group()
        return text.replace("\\w", "\\w" + _marks())

    return _PIECES.sub(widened, pattern)


@cache
def _marks() -> str:
    return "".join(filter(_is_mark, map(chr, range(0x300, 0x20000))))
