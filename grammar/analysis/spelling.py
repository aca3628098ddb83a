"""How close two spellings are."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import takewhile
from operator import eq

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_LATIN_TWINS = str.maketrans(
    "АВЕКМНОРСТХЅІЈаеорсухѕіјΑΒΕΖΗΙΚΜΝΟΡΤΥΧον", "ABEKMHOPCTXSIJaeopcyxsijABEZHIKMNOPTYXov"
)
"""Cyrillic and Greek letters, each with the Latin letter that looks the same."""
_SAME_SOUND = str.maketrans("kzyv", "ccif")


@lru_cache(maxsize=1 << 16)
def bare(word: str) -> str:
    """Return `word` in lower case, without accents, and with ss for ß."""
    letters = unicodedata.normalize("NFD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def edits(left: str, right: str) -> int:
    """Return the edit distance between two strings (Damerau 1964).

    One edit adds, drops or changes a letter, or swaps two neighbouring letters.
    """
    older = previous = list(range(len(right) + 1))
    for i, a in enumerate(left, 1):
        row = [i]
        for j, b in enumerate(right, 1):
            cost = min(previous[j] + 1, row[-1] + 1, previous[j - 1] + (a != b))
            if i > 1 and j > 1 and a == right[j - 2] and b == left[i - 2]:
                cost = min(cost, older[j - 2] + 1)
            row.append(cost)
        older, previous = previous, row
    return previous[-1]


def distance(left: str, right: str) -> float:
    """Like `edits`, but differences in case, accents, ae/ä and ss/ß cost much less than 1."""
    if left == right:
        return 0
    if look_alike(left, right) or left.casefold().translate(_UMLAUTS) == right.casefold().translate(
        _UMLAUTS
    ):
        return 0.1
    return edits(bare(left), bare(right)) + 0.2


def near_spellings(word: str, known: Iterable[str]) -> list[str]:
    """Return the words in `known` of which `word` may be a misspelling, closest first."""
    most = 0 if len(word) < 2 else 1 if len(word) < 6 else 2
    plain = bare(word)
    letters = set(plain)
    scored = [
        (distance(word, other), other)
        for other in known
        if look_alike(word, other)
        or (
            abs(len(bare(other)) - len(plain)) <= 3
            and len(letters.symmetric_difference(bare(other))) <= 2 * most + 1
            and len(plain) < 100
        )
    ]
    return [other for score, other in sorted(scored, key=lambda s: s[0]) if 0 < score < most + 1]


def in_one_series(left: str, right: str) -> bool:
    """Return whether two names differ only in numbers, like ARG1 and ARG2: no misspelling."""
    return re.sub(r"\d+", "0", left) == re.sub(r"\d+", "0", right)


def common_start(left: str, right: str) -> int:
    """Return the number of letters with which both words begin."""
    return sum(1 for _ in takewhile(bool, map(eq, left, right)))


def look_alike(left: str, right: str) -> bool:
    """Return whether two spellings look the same, although they may mix different scripts."""
    return len(left) == len(right) and left.translate(_LATIN_TWINS) == right.translate(_LATIN_TWINS)


def look_alike_note(written: str, meant: str) -> str:
    """Return which letter of `written` only looks like that of `meant`, or "" if none does."""
    for ours, theirs in zip(written, meant, strict=True) if look_alike(written, meant) else ():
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
    is_picked = short[:1] == long[:1] and all(letter in letters for letter in short)
    return len(short) > 1 and long.isalpha() and is_picked
