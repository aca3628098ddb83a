"""`WordUse`: one entry that the lexicon offers for a word."""

from enum import IntEnum
from typing import NamedTuple

from fstruct.values.graph import Graph


class Rank(IntEnum):
    """When a use is added to the grammar."""

    FIRST = 0
    SECOND = 1
    """Only if the sentence has no reading with the first uses."""
    UNLIKELY = 2
    """Like SECOND, but it plays no part in explaining a rejected sentence."""


class WordUse(NamedTuple):
    """A `category` for a word: as text, or the graph of an entry of the grammar.

    `note` is the same for all forms of one word. `forms` are those that a correction may offer.
    """

    category: str | Graph
    note: str
    is_guessed: bool = False
    forms: tuple[str, ...] = ()
    rank: Rank = Rank.FIRST

    def at_least(self, rank: Rank) -> "WordUse":
        return self._replace(rank=max(self.rank, rank))


def form_of(lemma: str) -> str:
    return f'is a form of "{lemma}"'
