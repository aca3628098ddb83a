"""All uses of one word, apart from those that the grammar has."""

from . import compounds, names, nouns
from .adjectives import ENDINGS, listed_adjectives
from .known_words import KnownWords
from .noun_table import noun_category
from .numbers import number_uses
from .spelling import (
    LONGEST_WORD,
    capitalised,
    lowered,
    one_edit_away,
    proper_spellings,
    typing_slips,
)
from .uses import Offer, Rank, WordUse, ranked, stands_for
from .verbs import Verbs

_LONGEST_EDITED = 16  # a longer word is one letter away from too many strings to look them all up
_ATTRIBUTES = ("ADJ", "PARTICIPLE", "PASTPART")


class LookUp:
    """Looks words up as they are spelt, without regard to their sentence."""

    def __init__(self, known: KnownWords) -> None:
        self._known = known
        self.verbs = Verbs(known)

    def uses(self, word: str) -> list[WordUse]:
        """Return the further uses of `word`. Nothing is guessed for a word that is listed."""
        if not 0 < len(word) <= LONGEST_WORD:
            return []
        if word in self._known:
            return ranked(self._other_uses(word), Rank.SECOND)
        spellings = proper_spellings(word)
        respelt = [use for each in spellings for use in _respelt(each, self._known.uses(each))]
        if respelt:  # "Masse" may stand for "Maße", but is a word too
            return [*respelt, *ranked(self.listed(word), Rank.UNLIKELY)]
        for find in (self.listed, self._guessed):
            if found := find(word):
                return found
            for each in spellings:
                if found := _respelt(each, find(each)):
                    return found
        return []

    def listed(self, word: str) -> list[WordUse]:
        """Return the uses of an unknown `word` that follow from a list or a sure rule."""
        if word[:1].isupper():
            return self._capitalised(word)
        return number_uses(word) or self._in_lower_case(word)

    def near(self, word: str, is_first: bool) -> list[Offer]:
        """Return the listed words that `word` may be a misspelling of.

        There are none if a word of the grammar is as near, since that is more likely.
        """
        if not 0 < len(word) <= LONGEST_WORD:
            return []
        edited = one_edit_away if len(word) <= _LONGEST_EDITED else typing_slips
        near = [capitalised(word), *edited(word)]
        if is_first and word[0].isupper():
            near += edited(lowered(word))
        if any(each in self._known for each in [word.lower(), *near]):
            return []
        uses = (Offer(other, use) for other in near for use in self.listed(other))
        return [each for each in uses if each.use.rank == Rank.FIRST and not each.use.is_guessed]

    def _other_uses(self, word: str) -> list[WordUse]:
        known = self._known
        if known.is_function_word(word):
            return []
        if not word[:1].isupper():
            return self._in_lower_case(word)
        found = nouns.listed_nouns(word, known)
        unlikely = [] if known.entries(word, "NAME") else names.listed_names(word, "first_name")
        if not known.lemma_entries(word) and not known.entries(word, "ADJN", "NAME"):
            unlikely += self._from_adjective(word)
            if known.has_verb(lowered(word)) and not found:
                unlikely += self._from_infinitive(word)
        return [*found, *ranked(unlikely, Rank.UNLIKELY)]

    def _in_lower_case(self, word: str) -> list[WordUse]:
        verbs = self.verbs.listed(word)
        adjectives = listed_adjectives(word, self._known)
        # A participle that is listed as an adjective too would give a second reading.
        is_participle = any(u.name != "V" or "FORM=part" in u.category for u in verbs)
        return [*verbs, *ranked(adjectives, Rank.UNLIKELY if is_participle else Rank.FIRST)]

    def _capitalised(self, word: str) -> list[WordUse]:
        from_infinitive = self._from_infinitive(word)
        found = nouns.listed_nouns(word, self._known, is_infinitive=bool(from_infinitive))
        found += names.listed_names(word, "first_name")
        rarer_names = names.listed_names(word, "surname", "place", "name")
        made = nouns.adjectival_nouns(word) or self._from_adjective(word)
        if not any("NUM=sg, GEN=neut" in str(use.category) for use in found):
            made += from_infinitive
        if found:
            return [*found, *ranked([*made, *rarer_names], Rank.UNLIKELY)]
        return [*made, *ranked(rarer_names, Rank.UNLIKELY if made else Rank.FIRST)]

    def _from_infinitive(self, word: str) -> list[WordUse]:
        """Return the use of "Schwimmen" or "Schwimmens" as a neuter noun."""
        noun = word.removesuffix("s")
        if not (noun.endswith("n") and self.verbs.is_infinitive(lowered(noun))):
            return []
        cases = "nom|acc|dat" if noun == word else "gen"
        category = noun_category(cases, "sg", "neut", "thing", bare=True)
        return [WordUse(category, "is an infinitive, used as a noun", True, (noun, noun + "s"))]

    def _from_adjective(self, word: str) -> list[WordUse]:
        """Return the use of "Deutschen" or "Gutes" as a noun that declines like an adjective."""
        ending = next((ending for ending in ENDINGS if word.endswith(ending)), None)
        if not ending:
            return []
        stem = word.removesuffix(ending)
        probe = lowered(stem) + "em"  # no other kind of word ends like this
        if probe in self._known:
            uses = self._known.uses(probe)
        else:
            uses = self.listed(probe) or self.verbs.guessed(probe)
        if not any(use.name in _ATTRIBUTES for use in uses):
            return []
        note = "is an adjective or a participle, used as a noun"
        return [WordUse(f"ADJN[ENDING={ending}]", note, True, tuple(stem + end for end in ENDINGS))]

    def _guessed(self, word: str) -> list[WordUse]:
        known = self._known
        if any(slip in known for slip in typing_slips(word)):
            return []
        if word[:1].isupper():
            if found := nouns.feminines(word, known) or compounds.compound_nouns(word, known):
                return found
            return compounds.compound_adjectives(word, known) if "-" in word else []  # "EU-weit"
        if "-" in word and word.rpartition("-")[2][:1].isupper():  # "100-Meter-Lauf"
            return compounds.compound_nouns(word, known)
        if self.listed(capitalised(word)) and not word.endswith(ENDINGS):
            return []  # a noun that lacks its capital
        return self.verbs.guessed(word) or compounds.compound_adjectives(word, known)


def _respelt(proper: str, uses: list[WordUse]) -> list[WordUse]:
    return [use._replace(note=stands_for(proper), is_guessed=True) for use in uses]
