"""Reads `data/nouns.txt`: about 100,000 nouns and names from the German Wiktionary.

Gregor Weichbrodt compiled them for his package german-nouns. The licence is CC BY-SA 4.0; see
`data/LICENSE`. A line has a stem and the number of a pattern, or that number and the pattern:

    Giraffe   7
    7         noun :fem:nom,acc,dat,gen n:pl:nom,acc,dat,gen

A pattern begins with the kind of word. Each form then has its ending, its gender or "pl", and its
cases.
"""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from .sorted_lines import SortedLines

TABLE = Path(__file__).parent / "data" / "nouns.txt"
_LONGEST_WORD = 100  # letters; the longest noun in the table has fewer
_OTHER_STEM = "*"  # the ending of a plural that is listed under another stem: "Äpfel" for "Apfel"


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


def noun_category(cases: str, number: str, gender: str, sort: str, bare: bool) -> str:
    agreement = f"[PER=3, NUM={number}, GEN={gender or '~polite'}]"
    return f"N[CASE={cases}, AGR={agreement}, SORT={sort}, BARE={bare}]"


def merged(forms: Iterable[NounForm]) -> Iterator[tuple[str, list[NounForm]]]:
    """Group `forms` by number and gender. Yield the cases of each group, as "acc|nom", and it."""
    groups: dict[tuple[str, str], list[NounForm]] = {}
    for form in forms:
        if form.cases:
            groups.setdefault((form.number, form.gender), []).append(form)
    for group in groups.values():
        yield "|".join(sorted({case for form in group for case in form.cases})), group


def categories(word: str) -> Iterator[str]:
    """`%lexicon german-nouns`: yield the categories of `word` for the grammar `german`."""
    for cases, forms in merged(noun_forms(word)):
        number, gender = forms[0].number, forms[0].gender
        is_bare = number == "pl" or not all(form.has_plural for form in forms)
        yield noun_category(cases, number, gender, "thing", is_bare)


def related_forms(word: str) -> list[str]:
    """Return all forms of the nouns that have the form `word`."""
    found: list[str] = []
    for stem, pattern in _stems_and_patterns(word):
        forms = [stem + ending for ending, _ in pattern if ending != _OTHER_STEM]
        if word in forms:
            found += forms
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
    lemma, first_gender, _ = forms[0]
    has_plural = any(gender == "pl" for _, gender, _ in forms)
    pattern = []
    for ending, gender, listed in forms:
        cases = frozenset(listed.split(",") if listed else ())
        if gender == "pl":
            lemma_gender = "" if first_gender == "pl" else first_gender
            form = NounForm(kind, lemma, lemma_gender, "pl", "", cases, has_plural)
        else:
            form = NounForm(kind, lemma, gender, "sg", gender, cases, has_plural)
        pattern.append((ending, form))
    return pattern


@cache
def _table() -> SortedLines:
    return SortedLines(TABLE.read_bytes())
