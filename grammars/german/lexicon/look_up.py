"""All uses of one word, apart from those that the grammar has.

A compound takes after its last part: "Hundehaus" is declined like "Haus".
"""

from collections.abc import Callable

from . import nouns
from .adjectives import ENDINGS, listed_adjectives, number_uses
from .noun_table import noun_category, noun_forms
from .spelling import (
    LONGEST_WORD,
    capitalised,
    lowered,
    one_edit_away,
    proper_spellings,
    typing_slips,
)
from .uses import KnownWords, Offer, Rank, WordUse, ranked, stands_for
from .verbs import Verbs
from .word_list import listed_as

_LONGEST_EDITED = 16  # a longer word is one letter away from too many strings to look them all up
_ATTRIBUTES = ("ADJ", "PARTICIPLE", "PASTPART")
_SHORTEST_PART = 3  # letters in a part that the grammar has
_SHORTEST_LISTED_PART = 4  # the lists have a word for almost any three letters
_MOST_PARTS = 5  # before the last one
_ENDS_OF_NAMES = ("mann", "berg", "burg", "stein", "feld", "bach", "dorf", "stadt", "land", "wald")
_LINKS = ("", "s", "es", "n", "en", "e", "er", "ens")
_PREFIXES = frozenset(
    """un ur ab an um zu ei öl ex vize super mega ultra mini anti bio öko euro haupt lieblings
    riesen""".split()  # noqa: SIM905
)
"""First parts that are too short, or are no words."""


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
        unlikely = [] if known.entries(word, "NAME") else nouns.listed_names(word, "first_name")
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
        found += nouns.listed_names(word, "first_name")
        rarer_names = nouns.listed_names(word, "surname", "place", "name")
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
            if found := nouns.feminines(word, known) or _compound_nouns(word, known):
                return found
            return _compound_adjectives(word, known) if "-" in word else []  # "EU-weit"
        if "-" in word and word.rpartition("-")[2][:1].isupper():  # "100-Meter-Lauf"
            return _compound_nouns(word, known)
        if self.listed(capitalised(word)) and not word.endswith(ENDINGS):
            return []  # a noun that lacks its capital
        return self.verbs.guessed(word) or _compound_adjectives(word, known)


def _respelt(proper: str, uses: list[WordUse]) -> list[WordUse]:
    return [use._replace(note=stands_for(proper), is_guessed=True) for use in uses]


def _compound_nouns(word: str, known: KnownWords) -> list[WordUse]:
    """Return the uses of `word` as a compound. A last part of the grammar is preferred.

    If the cut is in doubt, or if many names end like this, `word` may also be a name.
    """

    def in_table(last: str) -> list[WordUse]:
        is_long = len(last) >= _SHORTEST_LISTED_PART or "-" in word
        return nouns.listed_nouns(capitalised(last), known) if is_long else []

    def in_grammar(last: str) -> list[WordUse]:
        return known.uses(capitalised(last), "N", "ADJN")

    def after_any_first_part(last: str) -> list[WordUse]:
        is_long = min(len(last), len(word) - len(last)) >= _SHORTEST_LISTED_PART
        return in_grammar(last) if is_long else []

    as_name = ranked(nouns.guessed_names(word), Rank.UNLIKELY)
    if found := _like_last_part(word, in_grammar, known):
        return found + as_name if word.removesuffix("s").endswith(_ENDS_OF_NAMES) else found
    if any(other in known for other in one_edit_away(word)):
        return []
    found = _like_last_part(word, in_table, known) or _like_last_part(word, after_any_first_part)
    return found + as_name if found else []


def _compound_adjectives(word: str, known: KnownWords) -> list[WordUse]:
    def uses_of(last: str) -> list[WordUse]:
        listed = listed_adjectives(last, known) if len(last) >= _SHORTEST_LISTED_PART else []
        return known.uses(last, "ADJ") or [u for u in listed if u.name == "ADJ"]

    return _like_last_part(word, uses_of, known)


def _like_last_part(
    word: str, uses_of: Callable[[str], list[WordUse]], known: KnownWords | None = None
) -> list[WordUse]:
    """Return the uses of the longest last part that has any. `known` checks the first part."""
    for cut in range(max(word.rfind("-") + 1, 2), len(word) - 1):
        first, last = word[:cut], word[cut:]
        uses = uses_of(last)
        if uses and (not known or first[-1] == "-" or _is_first_part(first, known, _MOST_PARTS)):
            keeps_capital = last[0].isupper()  # after a hyphen
            return [
                use._replace(
                    note=f'takes after "{use.lemma}"',
                    is_guessed=True,
                    forms=tuple(first + (f if keeps_capital else lowered(f)) for f in use.forms),
                )
                for use in uses
            ]
    return []


def _is_first_part(part: str, known: KnownWords, most_parts: int) -> bool:
    """Return whether `part` is a word or a stem, or a few of them, each perhaps with a link."""
    if _is_one_part(part, known):
        return True
    if most_parts == 1:
        return False
    cuts = range(_SHORTEST_LISTED_PART, len(part) - _SHORTEST_LISTED_PART + 1)
    ends = [cut for cut in cuts if _is_one_part(part[:cut], known)]
    longest = ends[-2:]  # trying all cuts would take exponential time
    return any(_is_first_part(part[cut:], known, most_parts - 1) for cut in longest)


def _is_one_part(part: str, known: KnownWords) -> bool:
    part = lowered(part.rpartition("-")[2])
    if part in _PREFIXES or number_uses(part):
        return True
    stems = [part.removesuffix(link) for link in _LINKS if part.endswith(link)]
    stems = [stem for stem in stems if len(stem) >= _SHORTEST_PART]
    is_word = len(part) >= _SHORTEST_PART and (part in known or bool(listed_as(part)))
    return is_word or any(
        known.has_verb(stem + "en")  # "Schlafzimmer"
        or capitalised(stem) in known
        or capitalised(stem) + "e" in known  # "Schulhof"
        or (len(stem) >= _SHORTEST_LISTED_PART and any(noun_forms(capitalised(stem))))
        for stem in stems
    )
