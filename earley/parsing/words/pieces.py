"""Cuts an unknown token into words of the grammar: "don't", "1+2", or a line of Chinese."""

import unicodedata
from collections.abc import Callable

_WITHOUT_SPACES = (
    "CJK",
    "HIRAGANA",
    "KATAKANA",
    "IDEOGRAPHIC",
    "THAI",
    "LAO",
    "KHMER",
    "MYANMAR",
    "TIBETAN",
)
"""How the Unicode names of letters begin, in the scripts that put no space between words."""
_APOSTROPHES = frozenset("'’")
_LONGEST_TOKEN = 1000
_LONGEST_PIECE = 40
MOST_WAYS = 16
"""These keep the work small: the ways to cut a token grow exponentially with its length."""


def ways_to_cut(token: str, as_word: Callable[[str, bool], str | None]) -> list[tuple[str, ...]]:
    """Return some ways to cut `token` into words, those with the fewest first.

    `as_word(piece, is_first)` returns the piece as the grammar spells it, or None.
    """
    if len(token) > _LONGEST_TOKEN:
        return []
    ways: dict[int, list[tuple[str, ...]]] = {len(token): [()]}
    for start in reversed(range(len(token))):
        found = []
        for stop in range(min(len(token), start + _LONGEST_PIECE), start, -1):
            if ways[stop] and (start == 0 or _may_begin(token, start, stop)):
                word = as_word(token[start:stop], start == 0)
                if word:
                    found += [(word, *rest) for rest in ways[stop]]
        ways[start] = sorted(found, key=len)[:MOST_WAYS]
    return ways[0]


def _may_begin(token: str, start: int, stop: int) -> bool:
    """Never cut between two letters of an alphabet, or a misspelt word might become two words.

    A clitic such as "n't" is the exception.
    """
    neighbours = token[start - 1 : start + 1]
    if unicodedata.category(token[start]).startswith("M"):  # an accent stays with its letter
        return False
    is_clitic = not _APOSTROPHES.isdisjoint(token[start : min(stop, start + 2)])
    return is_clitic or not all(map(_is_in_an_alphabet, neighbours))


def _is_in_an_alphabet(character: str) -> bool:
    is_letter = unicodedata.category(character)[0] in "LM"
    return is_letter and not unicodedata.name(character, "").startswith(_WITHOUT_SPACES)
