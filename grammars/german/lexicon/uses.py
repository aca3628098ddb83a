"""The uses of words: those that the lexicon offers, and those that the grammar has."""

from collections.abc import Iterable
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from fstruct.values.atoms import Scalar
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.analysis.feature_uses import atoms_at
from grammar.analysis.habits import atom_values
from grammar.files.source import Source
from grammar.rule import Word, name_of

_OPEN_CLASSES = frozenset(["N", "NAME", "ADJN", "ADJ", "V", "PARTICIPLE", "PASTPART"])


class Rank(IntEnum):
    """When a use is added to the grammar."""

    FIRST = 0
    SECOND = 1  # only if the sentence has no reading with the first uses
    UNLIKELY = 2  # like SECOND, but it plays no part in explaining a rejected sentence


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


def values(entry: Rule, *path: str) -> set[str]:
    """Return the atoms that `entry` allows at `path`; none if it leaves the value open."""
    value = atom_values(entry.graph, frozenset()).get(path)
    atoms = atoms_at(value, value.roots[0]) if value else ()
    return {atom.spelling if isinstance(atom, Scalar) else str(atom) for atom in atoms}


class KnownWords:
    """The entries of one grammar, by word."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar

    def __contains__(self, word: str) -> bool:
        return word in self.grammar.words

    def entries(self, word: str, *names: str) -> list[Rule]:
        """Return the entries of `word`; with `names`, only those of these categories."""
        return [self.grammar.rules[index] for index in self._indices(word, names)]

    def _indices(self, word: str, names: tuple[str, ...]) -> list[int]:
        rules = self.grammar.rules
        indices = self.grammar.by_first_daughter.get(Word(word), ())
        return [at for at in indices if rules[at].word and (not names or rules[at].name in names)]

    def paradigms(self, word: str, *names: str) -> list[list[Rule]]:
        """Return the entries of each `%use` that makes one of `entries(word, *names)`."""
        rules = self.grammar.rules
        found: dict[Source, list[Rule]] = {}
        for index in self._indices(word, names):
            source = rules[index].source
            if source in found:
                continue
            start, stop = index, index + 1
            if source.kind == "paradigm":  # its entries stand together
                while start > 0 and rules[start - 1].source == source:
                    start -= 1
                while stop < len(rules) and rules[stop].source == source:
                    stop += 1
            found[source] = [rule for rule in rules[start:stop] if rule.word]
        return list(found.values())

    def uses(self, word: str, *names: str) -> list[WordUse]:
        """Return `entries(word, *names)` as uses, which another word can take over."""
        found = []
        for paradigm in self.paradigms(word, *names):
            forms = tuple(dict.fromkeys(rule.word or "" for rule in paradigm))
            own = (r for r in paradigm if r.word == word and (not names or r.name in names))
            found += [form_of(forms[0], rule.graph, forms) for rule in own]
        return found

    def is_function_word(self, word: str) -> bool:
        """Return whether `word` is in a closed class. A verb's particle does not count."""
        names = {entry.name for entry in self.entries(word)}
        return word in self and not (names and names <= _OPEN_CLASSES | {"PRT"})

    def has_verb(self, infinitive: str) -> bool:
        return any("inf" in values(entry, "FORM") for entry in self.entries(infinitive, "V", "AUX"))

    def lemma_entries(self, noun: str) -> list[Rule]:
        """Return the entries in which `noun` is a nominative singular."""
        return [
            entry
            for entry in self.entries(noun, "N")
            if "nom" in values(entry, "CASE") and "sg" in values(entry, "AGR", "NUM")
        ]

    @cached_property
    def particles(self) -> list[str]:
        rules = (self.grammar.rules[index] for index in self.grammar.by_mother.get("PRT", ()))
        return list(dict.fromkeys(rule.word for rule in rules if rule.word))
