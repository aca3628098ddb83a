"""Finds out whether a word is unknown only because a file was read in the wrong encoding."""

from collections.abc import Container, Iterator
from contextlib import suppress

from grammar.files.guessing import (
    CANDIDATES,
    DOUBLE_BYTE,
    LONGEST_CHINESE_WORD,
    WESTERN,
    as_western,
    is_east_asian,
    usual_name,
)

_UTF8 = "utf-8"
_LEAST_BYTES = 4
"""A shorter word turns into another one by chance, unless one encoding is a very common mistake."""


def encoding_hint(word: str, known: Container[str]) -> str:
    """Return a hint if `word` has, in some encoding, the bytes of a `known` word in another."""
    if word.isascii():
        return ""
    spellings = [word, word.lower()]
    if is_east_asian(word[0]):  # without spaces, `word` may be a whole sentence
        spellings += [word[:size] for size in range(LONGEST_CHINESE_WORD, 0, -1)]
    for spelling in dict.fromkeys(spellings):
        if spelling in known:
            continue
        for own, other, text in _reencoded(spelling):
            if text in known:
                return _hint(spelling, own, text, other)
    return ""


def _reencoded(word: str) -> Iterator[tuple[str, str, str]]:
    """Yield two encodings, and what `word` becomes if saved in the first and read in the second."""
    encodings = (_UTF8, *CANDIDATES)
    for own in encodings:
        with suppress(UnicodeEncodeError):
            data = word.encode(own)
            is_long = sum(byte > 0x7F for byte in data) >= _LEAST_BYTES
            for other in encodings:
                is_common = WESTERN in (own, other) or (other == _UTF8 and own in DOUBLE_BYTE)
                if is_common or is_long or {own, other} == {"cp1250", "iso8859-2"}:
                    with suppress(UnicodeDecodeError):
                        text = as_western(data) if other == WESTERN else data.decode(other)
                        yield usual_name(own, data), usual_name(other, data), text


def _hint(word: str, own: str, known: str, other: str) -> str:
    start = f'the grammar has "{known}", which is "{word}" in the wrong encoding'
    if _UTF8 in (own, other) and WESTERN in (own, other):
        garbled = known if own == _UTF8 else word
        return f'{start}: "{garbled}" is UTF-8 that was once read as {WESTERN}; type it again'
    if other in (WESTERN, _UTF8):
        return f"{start}: it seems to be saved in {own}; try --encoding {own}"
    start = f'"{word}" is "{known}" of the grammar, in another encoding'
    if own == WESTERN:
        return f"{start}: the sentence seems to be saved in {other}; try --encoding {other}"
    return f"{start}: try --encoding {own} for the grammar, or --encoding {other} for the sentence"
