"""How close two spellings are."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_LATIN_LOOK_ALIKES = str.maketrans(
    "АВЕКМНОРСТХЅІЈаеорсухѕіјΑΒΕΖΗΙΚΜΝΟΡΤΥΧον", "ABEKMHOPCTXSIJaeopcyxsijABEZHIKMNOPTYXov"
)
"""Cyrillic and Greek letters, each with the Latin letter that looks the same."""
_SAME_SOUND = str.maketrans("kzyv", "ccif")
_LONGEST_COMPARED = 100  # no real word is so long


@lru_cache(maxsize=1 << 16)
def bare(word: str) -> str:
    """Return `word` in lower case, without accents, and with ss for ß."""
    letters = unicodedata.normalize("NFD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def edits(left: str, right: str, most: int | None = None) -> int:
    """Return the edit distance between two strings (Damerau 1964), but not above `most` + 1.

    One edit adds, drops or changes a letter, or swaps two neighbouring letters. Only the cells of
    the table that are within `most` of its diagonal are computed (Ukkonen 1985).
    """
    same = common_start(left, right)
    left, right = left[same:], right[same:]
    if most is None:
        most = len(left) + len(right)
    older = previous = list(range(len(right) + 1))
    for i, a in enumerate(left, 1):
        row = [i] + [most + 1] * len(right)
        for j in range(max(1, i - most), min(len(right), i + most) + 1):
            b = right[j - 1]
            changed = previous[j - 1] if a == b else previous[j - 1] + 1
            row[j] = min(previous[j] + 1, row[j - 1] + 1, changed)
            if i > 1 and j > 1 and a == right[j - 2] and b == left[i - 2]:
                row[j] = min(row[j], older[j - 2] + 1)
        if min(row) > most:
            return most + 1
        older, previous = previous, row
    return min(previous[-1], most + 1)


def distance(left: str, right: str, most: int | None = None) -> float:
    """Like `edits`, but differences in case, accents, ae/ä and ss/ß cost much less than 1."""
    if left == right:
        return 0
    if _look_alike(left, right) or _without_umlauts(left) == _without_umlauts(right):
        return 0.1
    return edits(bare(left), bare(right), most) + 0.2


@lru_cache(maxsize=1 << 16)
def _without_umlauts(word: str) -> str:
    return word.casefold().translate(_UMLAUTS)


def is_variant(left: str, right: str) -> bool:
    """Return whether only case, accents or the script differ: the `distance` is below 1."""
    if bare(left) == bare(right) or _without_umlauts(left) == _without_umlauts(right):
        return True
    return _look_alike(left, right)


def near_spellings(word: str, known: Iterable[str]) -> list[str]:
    """Return the words in `known` of which `word` may be a misspelling, closest first."""
    if len(word) < 2:
        most_edits = 0
    elif len(word) < 6:
        most_edits = 1
    else:
        most_edits = 2
    plain = bare(word)
    letters = set(plain)

    def may_be_near(other: str) -> bool:
        """A quick test, which spares most words the edit distance."""
        if abs(len(other) - len(plain)) > 3 or len(plain) >= _LONGEST_COMPARED:
            return False
        return len(letters.symmetric_difference(other)) <= 2 * most_edits + 1

    candidates = (other for other in known if may_be_near(bare(other)) or _look_alike(word, other))
    distances = {other: distance(word, other, most_edits) for other in candidates}
    near = [other for other in distances if 0 < distances[other] < most_edits + 1]
    return sorted(near, key=distances.__getitem__)


def in_one_series(left: str, right: str) -> bool:
    """Return whether two names differ only in numbers, like ARG1 and ARG2: no misspelling."""
    return re.sub(r"\d+", "0", left) == re.sub(r"\d+", "0", right)


def common_start(left: str, right: str) -> int:
    """Return the number of letters with which both words begin."""
    for index, (ours, theirs) in enumerate(zip(left, right, strict=False)):
        if ours != theirs:
            return index
    return min(len(left), len(right))


def _look_alike(left: str, right: str) -> bool:
    """Return whether two spellings look the same, although they may mix different scripts."""
    if left.isascii() and right.isascii():
        return left == right
    return left.translate(_LATIN_LOOK_ALIKES) == right.translate(_LATIN_LOOK_ALIKES)


def look_alike_note(written: str, meant: str) -> str:
    """Return which letter of `written` only looks like that of `meant`, or "" if none does."""
    if not _look_alike(written, meant):
        return ""
    for ours, theirs in zip(written, meant, strict=True):
        if ours != theirs:
            here, there = (unicodedata.name(letter).split()[0].title() for letter in (ours, theirs))
            return f"{ours} is a {here} letter here, but a {there} one there"
    return ""


def did_you_mean_exactly(written: str, meant: str) -> str:
    """Return the hint that `written` should be `meant`."""
    return f"did you mean {meant}? {look_alike_note(written, meant)}".rstrip()


def is_other_form(left: str, right: str) -> bool:
    """Return whether two names sound the same (akk, acc), or one shortens the other (sg, sing)."""
    short, long = sorted((bare(left), bare(right)), key=len)
    if short.translate(_SAME_SOUND) == long.translate(_SAME_SOUND):
        return True
    letters = iter(long)
    is_in_order = all(letter in letters for letter in short)  # `in` uses up the letters before
    return len(short) > 1 and short[0] == long[0] and long.isalpha() and is_in_order
