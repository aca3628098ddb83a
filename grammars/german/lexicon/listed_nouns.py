"""`%lexicon german-nouns`: the nouns of `noun_table`, as entries for the grammar `german`."""

from collections.abc import Iterator

from .noun_table import noun_forms


def categories(word: str) -> Iterator[str]:
    """Yield the categories of the noun form `word`.

    There is one for the plural, and one for each gender in the singular. Lemmas that have the same
    form are merged.
    """
    cases: dict[tuple[str, str], set[str]] = {}
    needs_no_determiner = set()
    for form in noun_forms(word):
        if form.cases:
            cases.setdefault((form.number, form.gender), set()).update(form.cases)
            if form.number == "pl" or not form.has_plural:
                needs_no_determiner.add((form.number, form.gender))
    for (number, gender), found in cases.items():
        agreement = f"[PER=3, NUM={number}, GEN={gender or '~polite'}]"
        bare = (number, gender) in needs_no_determiner
        yield f"N[CASE={'|'.join(sorted(found))}, AGR={agreement}, SORT=thing, BARE={bare}]"
