"""A compound takes after its last part: "Hundehaus" is declined like "Haus"."""

from collections.abc import Callable, Iterator

from .adjectives import listed_adjectives
from .known_words import KnownWords
from .names import guessed_names
from .noun_table import noun_forms
from .nouns import listed_nouns
from .numbers import number_uses
from .spelling import capitalised, lowered, one_edit_away
from .uses import Rank, WordUse, ranked
from .word_list import listed_as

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


def compound_nouns(word: str, known: KnownWords) -> list[WordUse]:
    """Return the uses of `word` as a compound. A last part of the grammar is preferred.

    If the cut is in doubt, or if many names end like this, `word` may also be a name.
    """

    def in_table(last: str) -> list[WordUse]:
        is_long = len(last) >= _SHORTEST_LISTED_PART or "-" in word
        return listed_nouns(capitalised(last), known) if is_long else []

    def in_grammar(last: str) -> list[WordUse]:
        return known.uses(capitalised(last), "N", "ADJN")

    def after_any_first_part(last: str) -> list[WordUse]:
        is_long = min(len(last), len(word) - len(last)) >= _SHORTEST_LISTED_PART
        return in_grammar(last) if is_long else []

    as_name = ranked(guessed_names(word), Rank.UNLIKELY)
    if found := _like_last_part(word, in_grammar, known):
        return found + as_name if word.removesuffix("s").endswith(_ENDS_OF_NAMES) else found
    if any(other in known for other in one_edit_away(word)):
        return []
    found = _like_last_part(word, in_table, known) or _like_last_part(word, after_any_first_part)
    return found + as_name if found else []


def compound_adjectives(word: str, known: KnownWords) -> list[WordUse]:
    def uses_of(last: str) -> list[WordUse]:
        listed = listed_adjectives(last, known) if len(last) >= _SHORTEST_LISTED_PART else []
        return known.uses(last, "ADJ") or [u for u in listed if u.name == "ADJ"]

    return _like_last_part(word, uses_of, known)


def _like_last_part(
    word: str, uses_of: Callable[[str], list[WordUse]], known: KnownWords | None = None
) -> list[WordUse]:
    """Return the uses of the longest last part that has any. `known` checks the first part."""
    for first, last in _cuts(word):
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


def _cuts(word: str) -> Iterator[tuple[str, str]]:
    start = max(word.rfind("-") + 1, 2)
    return ((word[:cut], word[cut:]) for cut in range(start, len(word) - 1))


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
