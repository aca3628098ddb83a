"""Reads `data/nouns.txt`: about 100,000 nouns and names from the German Wiktionary.

Gregor Weichbrodt compiled them for his package german-nouns. The licence is CC BY-SA 4.0; see
`data/LICENSE`. A line has a stem and the number of a pattern, or that number and the pattern:

    Giraffe   7
    7         noun :fem:nom,acc,dat,gen n:pl:nom,acc,dat,gen

A pattern begins with the kind of word. Each form then has its ending, its gender or "pl", and its
cases.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from earley.sentences.german.sorted_lines import SortedLines

TABLE = Path(__file__).parent / "data" / "nouns.txt"
_LONGEST_WORD = 100


class NounForm(NamedTuple):
    """One use of a word in the table.

    `kind` is "noun", "adjectival" (as "Beamter"), "first_name", "surname", "place" or "name".
    `gender` is empty in the plural, and where it is not known. Most names have no `cases`.
    """

    kind: str
    lemma: str
    number: str
    gender: str
    cases: frozenset[str]
    has_plural: bool


def noun_forms(word: str) -> Iterator[NounForm]:
    """Yield the uses of `word` in the table."""
    if not word[:1].isupper() or not word.replace("-", "").isalpha() or len(word) > _LONGEST_WORD:
        return
    for cut in range(len(word), 0, -1):
        stem = word[:cut]
        for number in _table().values(stem):
            for ending, form in _pattern(number):
                if ending == word[cut:]:
                    yield form._replace(lemma=stem + form.lemma)


@cache
def _pattern(number: str) -> list[tuple[str, NounForm]]:
    """Return each ending of a pattern with its form, whose `lemma` is only an ending too."""
    kind, *written = _table().values(number)[0].split()
    forms = [form.split(":") for form in written]
    has_plural = any(gender == "pl" for _, gender, _ in forms)
    return [
        (
            ending,
            NounForm(
                kind,
                forms[0][0],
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
