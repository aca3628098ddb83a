"""Suggests other words of the same category that would remove the clashes of an analysis."""

from earley.diagnosis.clashes.relaxed_tables import RelaxedTables
from earley.diagnosis.vocabulary import Vocabulary
from earley.parsing.chart.quick_check import FOUND, WANTED
from fstruct.unification.quasi_destructive import unify_graphs
from fstruct.values.graph import Graph
from grammar.rule import name_of

_SUGGESTIONS = 3
_SCORE_MARGIN = 0.5


class OtherWords:
    """Finds replacement words in the lexicon of one grammar, and caches them."""

    def __init__(self, tables: RelaxedTables, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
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
        closest = self.vocabulary.most_like(token, self._fitting[slot])[:_SUGGESTIONS]
        scores = {word: self.vocabulary.unlikeness(token, word) for word in closest}
        return tuple(word for word in closest if scores[word] <= scores[closest[0]] + _SCORE_MARGIN)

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
