"""Reads `data/nouns.txt`: about 100,000 nouns and names from the German Wiktionary.

Gregor Weichbrodt compiled them for his package german-nouns. The licence is CC BY-SA 4.0; see
`data/LICENSE`. A line has a stem and the number of a pattern, or that number and the pattern:

    Giraffe   7
    7         noun :fem:nom,acc,dat,gen n:pl:nom,acc,dat,gen

A pattern begins with the kind of word. Each form then has its ending, its gender or "pl", and its
cases.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from .sorted_lines import SortedLines

TABLE = Path(__file__).parent / "data" / "nouns.txt"
_LONGEST_WORD = 100
_OTHER_STEM = "*"
"""The ending of a plural that is listed under another stem: "Äpfel" for "Apfel"."""


class NounForm(NamedTuple):
    """One use of a word in the table.

    `kind` is "noun", "adjectival" (as "Beamter"), "first_name", "surname", "place" or "name".
    `gender` is empty in the plural, and where it is not known. Most names have no `cases`.
    """

    kind: str
    lemma: str
    lemma_gender: str
    number: str
    gender: str
    cases: frozenset[str]
    has_plural: bool


def noun_forms(word: str) -> Iterator[NounForm]:
    """Yield the uses of `word` in the table."""
    for stem, pattern in _stems_and_patterns(word):
        for ending, form in pattern:
            if stem + ending == word:
                yield form._replace(lemma=stem + form.lemma)


def related_forms(word: str) -> list[str]:
    """Return all forms of the nouns that have the form `word`."""
    found: list[str] = []
    for stem, pattern in _stems_and_patterns(word):
        forms = [stem + ending for ending, _ in pattern if ending != _OTHER_STEM]
        found += forms if word in forms else []
    return list(dict.fromkeys(found))


def _stems_and_patterns(word: str) -> Iterator[tuple[str, list[tuple[str, NounForm]]]]:
    if word[:1].isupper() and word.replace("-", "").isalpha() and len(word) <= _LONGEST_WORD:
        stems = [word[:cut] for cut in range(1, len(word) + 1)]
        for stem in reversed(list(takewhile(_begins_a_stem, stems))):
            yield from ((stem, _pattern(number)) for number in _numbers(stem))


@lru_cache(maxsize=4096)
def _begins_a_stem(letters: str) -> bool:
    return _table().has_prefix(letters)


@lru_cache(maxsize=4096)
def _numbers(stem: str) -> list[str]:
    return _table().values(stem)


@cache
def _pattern(number: str) -> list[tuple[str, NounForm]]:
    """Return each ending of a pattern with its form, whose `lemma` is only an ending too."""
    kind, *written = _table().values(number)[0].split()
    forms = [form.split(":") for form in written]
    first_gender = "" if forms[0][1] == "pl" else forms[0][1]
    has_plural = any(gender == "pl" for _, gender, _ in forms)
    return [
        (
            ending,
            NounForm(
                kind,
                forms[0][0],
                first_gender if gender == "pl" else gender,
                "pl" if gender == "pl" else "sg",
                "" if gender == "pl" else gender,
                frozenset(cases.split(",") if cases else ()),
                has_plural,
            ),
        )
        for ending, gender, cases in forms
    ]


@cache
def _table() -> SortedLines:
    return SortedLines(TABLE.read_bytes())
