"""A compound takes after its last part: "Hundehaus" is declined like "Haus"."""

from collections.abc import Callable, Iterator

from earley.sentences.german.adjectives import listed_adjectives
from earley.sentences.german.known_words import KnownWords
from earley.sentences.german.noun_table import noun_forms
from earley.sentences.german.nouns import listed_nouns
from earley.sentences.german.numbers import number_uses
from earley.sentences.german.spelling import capitalised, lowered
from earley.sentences.german.uses import WordUse

_SHORTEST_PART, _SHORTEST_LISTED_PART, _MOST_PARTS = 3, 4, 5
_LINKS = ("", "s", "es", "n", "en", "e", "er", "ens")
_PREFIXES = frozenset(
    """un ur ab an um zu ei öl ex vize super mega ultra mini anti bio öko euro haupt lieblings
    riesen""".split()  # noqa: SIM905
)
"""First parts that are too short, or are no words."""


def compound_nouns(word: str, known: KnownWords) -> list[WordUse]:
    """Return the uses of `word` as a compound. A last part of the grammar is preferred."""

    def in_table(last: str) -> list[WordUse]:
        is_long = len(last) >= _SHORTEST_LISTED_PART or "-" in word
        return listed_nouns(capitalised(last), known) if is_long else []

    def in_grammar(last: str) -> list[WordUse]:
        return known.uses(capitalised(last), "N", "ADJN")

    return _like_last_part(word, known, in_grammar) or _like_last_part(word, known, in_table)


def compound_adjectives(word: str, known: KnownWords) -> list[WordUse]:
    def uses_of(last: str) -> list[WordUse]:
        listed = listed_adjectives(last, known) if len(last) >= _SHORTEST_LISTED_PART else []
        return known.uses(last, "ADJ") or [u for u in listed if str(u.category).startswith("ADJ")]

    return _like_last_part(word, known, uses_of)


def _like_last_part(
    word: str, known: KnownWords, uses_of: Callable[[str], list[WordUse]]
) -> list[WordUse]:
    """Return the uses of the longest last part that has any."""
    for first, last in _cuts(word):
        uses = uses_of(last)
        if uses and (first.endswith("-") or _is_first_part(lowered(first), known, _MOST_PARTS)):
            joined = str if last[0].isupper() else lowered
            return [
                use._replace(
                    note=use.note.replace("is a form of", "takes after"),
                    is_guessed=True,
                    forms=tuple(first + joined(form) for form in use.forms),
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
    cuts = range(_SHORTEST_LISTED_PART, len(part) - _SHORTEST_LISTED_PART + 1)
    ends = (cut for cut in cuts if most_parts > 1 and _is_one_part(part[:cut], known))
    longest = list(ends)[-2:]  # trying all cuts would take exponential time
    return any(_is_first_part(part[cut:], known, most_parts - 1) for cut in longest)


def _is_one_part(part: str, known: KnownWords) -> bool:
    part = lowered(part.rpartition("-")[2])
    if part in _PREFIXES or number_uses(part):
        return True
    stems = [part.removesuffix(link) for link in _LINKS if part.endswith(link)]
    stems = [stem for stem in stems if len(stem) >= _SHORTEST_PART]
    is_word = part in known and len(part) >= _SHORTEST_PART
    return is_word or any(
        known.has_verb(stem + "en")  # "Schlafzimmer"
        or capitalised(stem) in known
        or capitalised(stem) + "e" in known  # "Schulhof"
        or (len(stem) >= _SHORTEST_LISTED_PART and any(noun_forms(capitalised(stem))))
        for stem in stems
    )
