"""Suggests other words of the same category that would remove the clashes of an analysis."""

from collections.abc import Iterable

from earley.chart.quick_check import FOUND, WANTED
from earley.diagnosis.clashes.relaxed_tables import RelaxedTables
from fstruct.unification.quasi_destructive import unify_graphs
from fstruct.values.graph import Graph
from grammar.files.source import Source
from grammar.rule import Word, name_of
from grammar.spelling import bare, common_start, distance

_COMPARED_IN_FULL = 30
_SUGGESTIONS = 3
_SCORE_MARGIN = 0.5


class OtherWords:
    """Finds replacement words in the lexicon of one grammar, and caches them."""

    def __init__(self, tables: RelaxedTables) -> None:
        self._tables = tables
        self._entries: dict[str, list[tuple[int, Graph, list[str]]]] = {}
        self._fitting: dict[Graph, list[str]] = {}

    def words_for(self, slot: Graph, token: str) -> tuple[str, ...]:
        """Return up to three words that fit the category `slot` and are most like `token`.

        A word is left out if it is much less like `token` than the best word is.
        """
        if slot not in self._fitting:
            mask = self._tables.quick_check.mask(slot, WANTED)
            entries = (
                entry for entry in self._entries_of(name_of(slot) or "") if not entry[0] & mask
            )
            fitting = (words for _, graph, words in entries if unify_graphs(slot, graph))
            self._fitting[slot] = list(dict.fromkeys(word for words in fitting for word in words))
        scores = {
            word: self.unlikeness(token, word) for word in _roughly_like(token, self._fitting[slot])
        }
        closest = sorted(scores, key=scores.__getitem__)[:_SUGGESTIONS]
        return tuple(word for word in closest if scores[word] <= scores[closest[0]] + _SCORE_MARGIN)

    def unlikeness(self, word: str, other: str) -> float:
        """Return a score for how much `other` differs from `word`.

        It is below 0 for another form of the same word, and about 1 for a quite different word. The
        forms of a word begin alike, and often come from the same `%use` of a paradigm.
        """
        stem = common_start(bare(word)[:4], bare(other))
        is_related = not self._paradigms(word).isdisjoint(self._paradigms(other))
        return (distance(word, other) - stem / 4 + len(other) / 100) / len(word) - is_related / 2

    def _paradigms(self, word: str) -> set[Source]:
        grammar = self._tables.grammar
        rules = (grammar.rules[index] for index in grammar.by_first_daughter.get(Word(word), ()))
        return {rule.source for rule in rules if not rule.source.stop}

    def _entries_of(self, name: str) -> list[tuple[int, Graph, list[str]]]:
        """Return the mask, the graph and the words of each lexical category called `name`."""
        if name not in self._entries:
            grammar, check = self._tables.grammar, self._tables.quick_check
            entries: dict[int, tuple[int, Graph, list[str]]] = {}
            for rule in (grammar.rules[index] for index in grammar.by_mother[name]):
                if word := rule.word:
                    if id(rule.graph) not in entries:
                        entries[id(rule.graph)] = check.mask(rule.graph, FOUND), rule.graph, []
                    entries[id(rule.graph)][2].append(word)
            self._entries[name] = list(entries.values())
        return self._entries[name]


def _roughly_like(token: str, others: Iterable[str]) -> list[str]:
    """Return the words of `others` whose letters are most like those of `token`.

    This cheap filter leaves only a few words for the slower edit distance.
    """
    plain = bare(token)
    letters = set(plain)

    def difference(other: str) -> int:
        text = bare(other)
        return len(letters.symmetric_difference(text)) + 2 * (text[:1] != plain[:1])

    return sorted((other for other in others if other != token), key=difference)[:_COMPARED_IN_FULL]
