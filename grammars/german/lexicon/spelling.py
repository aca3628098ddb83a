"""Other spellings of a word: those that are allowed, and those that are mistakes."""

import re
from collections.abc import Iterator
from itertools import islice, product

LONGEST_WORD = 80  # a longer token is not looked up
_STANDS_FOR = {"ae": "ä", "oe": "ö", "ue": "ü", "Ae": "Ä", "Oe": "Ö", "Ue": "Ü"}
_STANDS_FOR |= {"ss": "ß", "ß": "ss"}
_MOST_SPELLINGS = 32  # enough for five such places in one word
_LETTERS = "abcdefghijklmnopqrstuvwxyzäöüß"
_UMLAUTS = {"a": "ä", "o": "ö", "u": "ü", "A": "Ä", "O": "Ö", "U": "Ü", "au": "äu", "Au": "Äu"}
_WITHOUT_UMLAUTS = str.maketrans("äöüÄÖÜ", "aouAOU")


def lowered(word: str) -> str:
    return word[:1].lower() + word[1:]


def capitalised(word: str) -> str:
    return word[:1].upper() + word[1:]


def with_umlaut(stem: str) -> str:
    """Return `stem` with an umlaut on its last a, o, u or au."""
    return re.sub(r"([aA]u|[aouAOU])(?=[^aou]*$)", lambda vowel: _UMLAUTS[vowel[0]], stem, count=1)


def without_umlauts(word: str) -> str:
    return word.translate(_WITHOUT_UMLAUTS)


def proper_spellings(word: str) -> list[str]:
    """Return what `word` may stand for: "ä" for "ae", "ß" for "ss", and "dass" for "daß"."""
    pieces = re.split(f"({'|'.join(_STANDS_FOR)})", word)
    choices = [[each, _STANDS_FOR[each]] if each in _STANDS_FOR else [each] for each in pieces]
    return ["".join(chosen) for chosen in islice(product(*choices), 1, _MOST_SPELLINGS)]


def typing_slips(word: str) -> Iterator[str]:
    """Yield what `word` would be without a likely slip.

    That is a doubled letter, a single one for a double, two swapped ones, or a forgotten umlaut.
    """
    for at in range(1, len(word)):
        before, letter, after = word[:at], word[at], word[at + 1 :]
        yield before + letter + letter + after
        yield before + _UMLAUTS.get(letter, letter) + after
        yield before + after[:1] + letter + after[1:]
        if letter == before[-1].lower():
            yield before + after


def one_edit_away(word: str) -> list[str]:
    """Return the strings that differ from `word` by one letter, or by a slip."""
    found = list(typing_slips(word))
    for at in range(len(word) + 1):
        before, after = word[:at], word[at:]
        for letter in _LETTERS:
            found += [before + letter + after, before + letter + after[1:]]
        found.append(before + after[1:])
    same_capital = map(capitalised if word[:1].isupper() else lowered, found)
    return [other for other in dict.fromkeys(same_capital) if other and other != word]
