"""`WordUse`: one entry that the lexicon offers for a word."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from fstruct.values.graph import Graph
from grammar.rule import name_of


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
    lemma: str = ""

    @property
    def name(self) -> str:
        """The name of the category."""
        category = self.category
        return category.partition("[")[0] if isinstance(category, str) else name_of(category) or ""

    def at_least(self, rank: Rank) -> "WordUse":
        return self._replace(rank=max(self.rank, rank))


class Offer(NamedTuple):
    word: str
    use: WordUse


def ranked(uses: Iterable[WordUse], rank: Rank) -> list[WordUse]:
    return [use.at_least(rank) for use in uses]


def stands_for(word: str) -> str:
    return f'stands for "{word}"'


def form_of(lemma: str, category: str | Graph, forms: Iterable[str] = ()) -> WordUse:
    """Return the use of a word as one of the `forms` of `lemma`."""
    return WordUse(category, f'is a form of "{lemma}"', forms=tuple(forms), lemma=lemma)


def uses_among(entries: Iterable[tuple[str, str]], word: str, lemma: str) -> list[WordUse]:
    """Return the uses of `word`. `entries` has each form of `lemma` with its category."""
    entries = list(entries)
    forms = dict.fromkeys(form for form, _ in entries)
    return [form_of(lemma, category, forms) for form, category in entries if form == word]
