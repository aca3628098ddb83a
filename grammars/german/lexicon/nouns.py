"""Nouns that the grammar lacks: those of the table, and feminines in -in."""

from grammar import Rule

from .known_words import KnownWords, values
from .noun_table import NounForm, merged, noun_category, noun_forms, related_forms
from .spelling import capitalised, with_umlaut, without_umlauts
from .uses import WordUse, form_of

_ABSTRACT = ("heit", "keit", "ung", "schaft", "ie", "ik", "tät", "ismus", "anz", "enz", "tion")
_TWO_GENDERS = frozenset(
    """Band Bund Erbe Flur Gehalt Golf Heide Kiefer Kunde Laster Mark Mast Moment Schild See
    Steuer Stift Tau Teil Tor Verdienst Weise""".split()  # noqa: SIM905
)
"""Common nouns with a second gender. For any other noun of the grammar, the table's second gender
is rare ("das Mensch"), and would hide a learner's mistake."""
_SHORTEST_PART = 3  # letters in a part of a compound, or in a stem


def listed_nouns(word: str, known: KnownWords, is_infinitive: bool = False) -> list[WordUse]:
    """Return the uses of `word` in the table, apart from those that the grammar has."""
    nouns = (form for form in noun_forms(word) if form.kind in ("noun", "place", "name"))
    found = []
    for cases, forms in merged(form for form in nouns if _is_new(word, form, known)):
        number, gender = forms[0].number, forms[0].gender
        sort, is_mass = _sort_and_mass(forms[0], known)
        is_bare = number == "pl" or is_mass or (is_infinitive and gender == "neut")
        category = noun_category(cases, number, gender, sort, is_bare)
        found.append(form_of(forms[0].lemma, category, related_forms(word)))
    return found


def _is_new(word: str, form: NounForm, known: KnownWords) -> bool:
    entries = known.lemma_entries(form.lemma)
    genders = {gender for entry in entries for gender in values(entry, "AGR", "GEN")}
    if form.lemma in _TWO_GENDERS and form.lemma_gender not in genders:
        return True
    if known.entries(word, "NAME") and form.lemma != word:
        return False  # "Maria" is also the plural of the rare "Mare"
    if not entries:
        # The table has "der Namen", but the grammar has "Namen" as a form of "der Name".
        own = known.entries(word, "N")
        return not any(_overlaps(form, entry) for entry in own)
    return word not in known and form.lemma_gender in genders  # as in "dem Manne"


def _overlaps(form: NounForm, entry: Rule) -> bool:
    if form.number not in values(entry, "AGR", "NUM"):
        return False
    is_same_gender = form.gender in values(entry, "AGR", "GEN")
    return form.number == "pl" or (is_same_gender and bool(form.cases & values(entry, "CASE")))


def _sort_and_mass(form: NounForm, known: KnownWords) -> tuple[str, bool]:
    """Guess what a noun denotes, and whether its singular can do without a determiner."""
    lemma = form.lemma
    if form.kind != "noun":
        return "thing", False
    is_abstract = lemma.endswith(_ABSTRACT)
    is_mass = is_abstract or not form.has_plural
    for cut in (0, *range(_SHORTEST_PART, len(lemma) - _SHORTEST_PART)):
        for entry in known.lemma_entries(capitalised(lemma[cut:])):  # "Apfelsaft" is like "Saft"
            if form.lemma_gender in values(entry, "AGR", "GEN"):
                sort = "|".join(sorted(values(entry, "SORT"))) or "thing"
                return sort, is_mass or "True" in values(entry, "BARE")
    if _is_person(form):
        return "person", False
    return "thing|idea" if is_abstract else "thing", is_mass


def _is_person(form: NounForm) -> bool:
    """A person has a feminine in -in."""
    stem = form.lemma.removesuffix("e")
    if form.lemma_gender == "fem":
        return stem.endswith("in") and any(noun_forms(stem + "nen"))
    plurals = (stem + "innen", with_umlaut(stem) + "innen")
    return form.lemma_gender == "masc" and any(any(noun_forms(each)) for each in plurals)


def feminines(word: str, known: KnownWords) -> list[WordUse]:
    """Return the use of `word` as a masculine noun with -in or -innen."""
    is_plural = word.endswith("innen")
    singular = word.removesuffix("nen")
    if not singular.endswith("in"):
        return []
    for masculine in _masculines(singular[:-2]):
        entries = known.lemma_entries(masculine)
        is_known = any(values(entry, "AGR", "GEN") == {"masc"} for entry in entries)
        forms = (form for form in noun_forms(masculine) if form.kind == "noun")
        if is_known or any((f.lemma, f.gender) == (masculine, "masc") for f in forms):
            number = "pl" if is_plural else "sg"
            category = noun_category("nom|acc|dat|gen", number, "fem", "person", is_plural)
            note = f'is the feminine of "{masculine}"'
            return [WordUse(category, note, True, (singular, singular + "nen"))]
    return []


def _masculines(stem: str) -> list[str]:
    """Return what may be behind "Lehrer-", "Kolleg-" and "Ärzt-"."""
    plain = without_umlauts(stem)
    return [stem, stem + "e", plain, plain + "e"] if len(stem) >= _SHORTEST_PART else []


def adjectival_nouns(word: str) -> list[WordUse]:
    """Return the use of `word` as a listed noun that declines like an adjective: "Beamter"."""
    for form in noun_forms(word):
        if form.kind == "adjectival" and "e" in word[-2:]:
            ending = word[word.rindex("e") :]
            return [form_of(form.lemma, f"ADJN[ENDING={ending}]", related_forms(word))]
    return []
