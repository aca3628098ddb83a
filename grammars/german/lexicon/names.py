"""Names that the grammar lacks. They have any gender, and a genitive in -s."""

from grammar.analysis.spelling import near_spellings

from .known_words import KnownWords
from .noun_table import noun_forms
from .nouns import listed_nouns
from .spelling import capitalised, lowered, one_edit_away, typing_slips
from .uses import WordUse

GUESSED_NAME = "is taken as a name"
_NAME = "NAME[CASE={}, AGR=[PER=3, NUM=sg, GEN=~polite], SORT=first|family|place]"
_GENITIVE = _NAME.format("gen")
_NOT_GENITIVE = _NAME.format("~gen")
_SIBILANTS = tuple("sßxz")
# The fewest letters with which a word counts as misspelt. Short words are like too many others.
_SHORTEST_WITH_SLIP = 4  # for a word of the grammar, with a likely slip
_SHORTEST_MISSPELT_NAME = 6  # for a name of the grammar
_SHORTEST_MISSPELT_NOUN = 7  # for a noun of the table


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
