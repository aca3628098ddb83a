"""Makes grammars/german/lexicon/data/nouns.txt from the wheel of the package german-nouns.

    python -m pip download --no-deps german-nouns==1.2.5
    python scripts/noun_table.py german_nouns-1.2.5-py3-none-any.whl

That package cannot be installed on Python 3.13, so earley has its own copy of the table.
"""

import csv
import io
import sys
import zipfile
from collections import Counter
from os.path import commonprefix

from grammars.german.lexicon.noun_table import TABLE
from grammars.german.lexicon.sorted_lines import sorted_text

CASES = {"nominativ": "nom", "akkusativ": "acc", "dativ": "dat", "genitiv": "gen"}
GENDERS = {"m": "masc", "f": "fem", "n": "neut"}
KINDS = {
    "Vorname": "first_name",
    "Nachname": "surname",
    "Toponym": "place",
    "Eigenname": "name",
    "adjektivische Deklination": "adjectival",
}


def is_word(text: str) -> bool:
    return text[:1].isupper() and text.replace("-", "").isalpha()


def forms_of(row: dict[str, str]) -> dict[tuple[str, str], dict[str, None]]:
    """Return the cases of each (form, gender or "pl") in `row`. The lemma comes first."""
    forms: dict[tuple[str, str], dict[str, None]] = {}
    for name, case in CASES.items():
        for column, form in row.items():
            if column.startswith(name) and is_word(form):
                _, number, *rest = column.rstrip("*").split()  # such as "genitiv singular 2*"
                variant = rest[0] if rest else ""
                gender = GENDERS.get(row.get(f"genus {variant}") or row["genus"], "")
                cases = forms.setdefault((form, "pl" if number == "plural" else gender), {})
                if not variant.isalpha():  # not "stark", "schwach" or "gemischt"
                    cases[case] = None
    if not forms and is_word(row["lemma"]):
        forms[row["lemma"], GENDERS.get(row["genus"], "")] = {}
    return forms


def stems_and_patterns(row: dict[str, str]) -> list[tuple[str, str]]:
    """Return one pair, or several if the forms begin with different letters: Apfel, Äpfel."""
    kind = next((kind for label, kind in KINDS.items() if label in row["pos"]), "noun")
    forms = forms_of(row)
    pairs = []
    for letter in dict.fromkeys(form[0] for form, _ in forms):
        stem = commonprefix([form for form, _ in forms if form[0] == letter])  # noqa: RUF071
        written = [
            f"{form[len(stem) :]}:{gender}:{','.join(cases)}"
            for (form, gender), cases in forms.items()
            if form[0] == letter
        ]
        if any(gender == "pl" for _, gender in forms) and ":pl:" not in "".join(written):
            written.append("*:pl:")  # there is a plural, but under another stem
        pairs.append((stem, " ".join([kind, *written])))
    return pairs


def main(wheel: str) -> None:
    text = zipfile.ZipFile(wheel).read("german_nouns/nouns.csv").decode()
    pairs = [pair for row in csv.DictReader(io.StringIO(text)) for pair in stems_and_patterns(row)]
    commonest = Counter(pattern for _, pattern in pairs).most_common()
    numbers = {pattern: str(number) for number, (pattern, _) in enumerate(commonest)}
    lines = {(stem, numbers[pattern]) for stem, pattern in pairs}
    TABLE.write_bytes(sorted_text(lines | {(n, pattern) for pattern, n in numbers.items()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
