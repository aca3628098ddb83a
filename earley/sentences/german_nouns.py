"""The nouns of the package german-nouns, as entries for the grammar `german`.

Gregor Weichbrodt compiled them from the German Wiktionary; the licence is CC BY-SA 4.0.
"""

import csv
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

_CASES = {"nominativ": "nom", "akkusativ": "acc", "dativ": "dat", "genitiv": "gen"}
_NUMBERS = {"singular": "sg", "plural": "pl"}
_GENDERS = {"m": "masc", "f": "fem", "n": "neut"}


def categories(word: str) -> Iterator[str]:
    """Yield the categories of the noun form `word`.

    There is one for the plural, and one for each gender in the singular. Lemmas that have the same
    form are merged.
    """
    cases: dict[tuple[str, str], set[str]] = {}
    needs_no_determiner = set()
    for row in _rows_with(word):
        has_plural = any(form for column, form in row.items() if " plural" in column)
        for column, form in row.items():
            case, number, variant, *_ = [*column.rstrip("*").split(), "", ""]
            # Nouns that decline like adjectives would need DECL, which N does not have.
            if form == word and case in _CASES and not variant.isalpha():
                gender = _GENDERS.get(row.get(f"genus {variant}") or row["genus"], "")
                key = _NUMBERS[number], gender if number == "singular" else ""
                cases.setdefault(key, set()).add(_CASES[case])
                if number == "plural" or not has_plural:
                    needs_no_determiner.add(key)
    for (number, gender), found in cases.items():
        agreement = f"[PER=3, NUM={number}, GEN={gender or '~polite'}]"
        bare = (number, gender) in needs_no_determiner
        yield f"N[CASE={'|'.join(sorted(found))}, AGR={agreement}, SORT=thing, BARE={bare}]"


def _rows_with(word: str) -> Iterator[dict[str, str]]:
    """Return the rows of the noun table that contain the form `word`.

    Searching the text is quicker than building an index of its million forms.
    """
    table = _table()
    needle = f",{word}".encode(errors="replace")
    lines = [table[: table.index(b"\n")]]
    at = table.find(needle) if word[:1].isupper() and word.replace("-", "").isalpha() else -1
    while at >= 0:
        if table[at + len(needle) : at + len(needle) + 1] in b",\r\n":
            start, at = table.rfind(b"\n", 0, at) + 1, table.find(b"\n", at) % (len(table) + 1)
            lines.append(table[start:at])
        at = table.find(needle, at + 1)
    return iter(csv.DictReader(line.decode() for line in lines))


@cache
def _table() -> bytes:
    return files("german_nouns").joinpath("nouns.csv").read_bytes()
