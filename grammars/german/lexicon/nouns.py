"""Nouns and names that the grammar lacks: those of the table, and feminines in -in.

A name has any gender, and a genitive in -s.
"""

from grammar import Rule
from grammar.analysis.spelling import near_spellings

from .noun_table import NounForm, merged, noun_category, noun_forms, related_forms
from .spelling import (
    capitalised,
    lowered,
    one_edit_away,
    typing_slips,
    with_umlaut,
    without_umlauts,
)
from .uses import KnownWords, WordUse, form_of, values

_ABSTRACT = ("heit", "keit", "ung", "schaft", "ie", "ik", "tät", "ismus", "anz", "enz", "tion")
_TWO_GENDERS = frozenset(
    """Band Bund Erbe Flur Gehalt Golf Heide Kiefer Kunde Laster Mark Mast Moment Schild See
    Steuer Stift Tau Teil Tor Verdienst Weise""".split()  # noqa: SIM905
)
"""Common nouns with a second gender. For any other noun of the grammar, the table's second gender
is rare ("das Mensch"), and would hide a learner's mistake."""
_SHORTEST_PART = 3  # letters in a part of a compound, or in a stem
GUESSED_NAME = "is taken as a name"
_NAME = "NAME[CASE={}, AGR=[PER=3, NUM=sg, GEN=~polite], SORT=first|family|place]"
_GENITIVE = _NAME.format("gen")
_NOT_GENITIVE = _NAME.format("~gen")
_SIBILANTS = tuple("sßxz")
# The fewest letters with which a word counts as misspelt. Short words are like too many others.
_SHORTEST_WITH_SLIP = 4  # for a word of the grammar, with a likely slip
_SHORTEST_MISSPELT_NAME = 6  # for a name of the grammar
_SHORTEST_MISSPELT_NOUN = 7  # for a noun of the table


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
    stem = singular[:-2]
    if not singular.endswith("in") or len(stem) < _SHORTEST_PART:
        return []
    plain = without_umlauts(stem)
    for masculine in (stem, stem + "e", plain, plain + "e"):  # "Lehrer-", "Kolleg-" and "Ärzt-"
        entries = known.lemma_entries(masculine)
        is_known = any(values(entry, "AGR", "GEN") == {"masc"} for entry in entries)
        forms = (form for form in noun_forms(masculine) if form.kind == "noun")
        if is_known or any((f.lemma, f.gender) == (masculine, "masc") for f in forms):
            number = "pl" if is_plural else "sg"
            category = noun_category("nom|acc|dat|gen", number, "fem", "person", is_plural)
            note = f'is the feminine of "{masculine}"'
            return [WordUse(category, note, True, (singular, singular + "nen"))]
    return []


def adjectival_nouns(word: str) -> list[WordUse]:
    """Return the use of `word` as a listed noun that declines like an adjective: "Beamter"."""
    for form in noun_forms(word):
        if form.kind == "adjectival" and "e" in word[-2:]:
            ending = word[word.rindex("e") :]
            return [form_of(form.lemma, f"ADJN[ENDING={ending}]", related_forms(word))]
    return []


def _without_genitive(word: str) -> str | None:
    """Return "Xaver" for "Xavers", and "Moritz" for "Moritz'"."""
    name = word[:-1]
    ending = "'" if name.endswith(_SIBILANTS) else "s"
    return name if name and word.endswith(ending) else None


def listed_names(word: str, *kinds: str) -> list[WordUse]:
    """Return the uses of `word` as a name of one of these `kinds` in the noun table."""

    def is_name(name: str) -> bool:
        forms = (form for form in noun_forms(name) if form.kind in kinds and form.lemma == name)
        # "die Schweiz" and "der Rhein" need their article, and are nouns.
        return any(f.kind != "place" or not f.cases or f.gender == "neut" for f in forms)

    names = [(word, _NOT_GENITIVE), (_without_genitive(word), _GENITIVE)]
    return [
        WordUse(category, f'is a form of the name "{name}"')
        for name, category in names
        if name and is_name(name)
    ]


def guessed_names(word: str) -> list[WordUse]:
    """Return the uses of any capitalised `word` as a name."""
    letters = word.replace("-", "").replace("'", "")
    if not (word[:1].isupper() and letters.isalnum()):
        return []
    categories = [] if word.endswith("'") else [_NOT_GENITIVE]
    if _without_genitive(word):
        categories.append(_GENITIVE)
    return [WordUse(category, GUESSED_NAME, is_guessed=True) for category in categories]


class Misspellings:
    """Finds the known words that a capitalised word may be a misspelling of.

    The first word of a sentence may also be a misspelling of a word in lower case.
    """

    def __init__(self, word: str, is_first: bool, known: KnownWords) -> None:
        self._word = word
        self._known = known
        self._spellings = [word, lowered(word)] if is_first else [word]

    def is_certain(self) -> bool:
        """Return whether a likely slip of the fingers makes it from a known word or a long noun."""
        slips = [slip for spelling in self._spellings for slip in typing_slips(spelling)]
        is_from_known = len(self._word) >= _SHORTEST_WITH_SLIP and any(map(self._counts, slips))
        return is_from_known or any(map(self._listed_uses, slips))

    def uses_of_close_words(self) -> list[WordUse]:
        """Return the uses of the known words and the long nouns that are one letter away."""
        known = [use for other in self._close() for use in self._known.uses(other)]
        if known or len(self._word) < _SHORTEST_MISSPELT_NOUN:
            return known
        return [use for other in one_edit_away(self._word) for use in self._listed_uses(other)]

    def _close(self) -> list[str]:
        others = (other for spelling in self._spellings for other in one_edit_away(spelling))
        return list(filter(self._counts, others))

    def _listed_uses(self, other: str) -> list[WordUse]:
        """The table has a noun like almost any short name."""
        is_long = len(self._word) >= _SHORTEST_MISSPELT_NOUN
        return listed_nouns(other, self._known) if is_long else []

    def is_possible(self) -> bool:
        """Return whether there is anything to suggest for it."""
        if self._close():
            return True
        first = self._word[0]
        alike = (word for word in self._known.grammar.words if capitalised(word[:1]) == first)
        return any(map(self._counts, near_spellings(self._word, alike)))

    def _counts(self, other: str) -> bool:
        """Many short names are like each other: "Tim" is no misspelling of "Tom"."""
        if other not in self._known:
            return False
        is_name = {entry.name for entry in self._known.entries(other)} == {"NAME"}
        return not is_name or len(self._word) >= _SHORTEST_MISSPELT_NAME
