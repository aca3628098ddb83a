"""Sorts the analyses with the fewest clashes, and suggests words that would remove the clashes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from earley.diagnosis.clashes.relaxed_tables import RelaxedTables
from earley.diagnosis.clashes.replay import Replay
from earley.diagnosis.data import Explanation, Replacement
from earley.diagnosis.vocabulary import Vocabulary
from earley.parsing.chart.quick_check import FOUND, WANTED
from fstruct.structure import graph_of_value
from fstruct.unification.quasi_destructive import unify_graphs
from fstruct.values.graph import Graph
from grammar.rule import name_of

_WORDS_SUGGESTED = 3
_FAR_BEHIND = 0.5  # a word is left out if its `unlikeness` is so much above that of the best


class _Candidate(NamedTuple):
    """An analysis that may become an explanation, with the word replacements that repair it."""

    replay: Replay
    replacements: tuple[Replacement, ...]
    smallest_change: float

    def rank(self, named: set[int]) -> tuple[object, ...]:
        """Return a sort key; the lowest is best. Earlier explanations have `named` some words."""
        clashes = self.replay.clashes
        blamed = {change.position for change in self.replacements} or self.replay.words
        return (
            len(clashes),  # the fewest mistakes
            not (self.replacements or self.replay.is_plausible),  # no hidden further mistake
            named.issuperset(blamed),  # a word that was not named yet
            self.smallest_change,  # a small change to one word repairs it
            sum(not side.words for clash in clashes for side in clash.sides),  # words, not rules
        )


class _Entries(NamedTuple):
    """The `words` that have one category, with its `mask` for the quick check."""

    category: Graph
    mask: int
    words: list[str]


class Ranking:
    """Ranks the analyses of one grammar. It remembers which words fit a category."""

    def __init__(self, tables: RelaxedTables, vocabulary: Vocabulary) -> None:
        self.tables = tables
        self._vocabulary = vocabulary
        self._entries: dict[str, list[_Entries]] = {}
        self._fitting: dict[Graph, list[str]] = {}

    def best_explanations(
        self, replays: Sequence[Replay], tokens: Sequence[str], limit: int
    ) -> tuple[list[Explanation], int]:
        """Return at most `limit` different explanations, best first, and the number left out."""
        alike: dict[frozenset[object], list[_Candidate]] = {}
        for replay in replays:
            if replay.clashes:
                alike.setdefault(_claims(replay), []).append(self._candidate(replay, tokens))
        named: set[int] = set()
        waiting = [min(group, key=lambda each: each.rank(named)) for group in alike.values()]
        best: list[Explanation] = []
        while waiting and len(best) < limit:
            chosen = min(waiting, key=lambda each: each.rank(named))
            waiting.remove(chosen)
            named.update(chosen.replay.words)
            best.append(replace(chosen.replay.explanation(), replacements=chosen.replacements))
        return best, len(waiting)

    def _candidate(self, replay: Replay, tokens: Sequence[str]) -> _Candidate:
        sizes: dict[Replacement, float] = {}
        for position, slot in replay.slots():
            token = tokens[position]
            closest = self._vocabulary.most_like(token, self._words_for(slot))[:_WORDS_SUGGESTED]
            scores = {word: self._vocabulary.unlikeness(token, word) for word in closest}
            if closest:
                least = scores[closest[0]]
                words = tuple(word for word in closest if scores[word] <= least + _FAR_BEHIND)
                sizes[Replacement(position, words)] = least
        replacements = tuple(sorted(sizes, key=sizes.__getitem__))
        return _Candidate(replay, replacements, min(sizes.values(), default=math.inf))

    def _words_for(self, slot: Graph) -> list[str]:
        """Return the words that fit the category `slot`."""
        if slot not in self._fitting:
            wanted = self.tables.quick_check.mask(slot, WANTED)
            found = []
            for category, mask, words in self._entries_of(name_of(slot) or ""):
                if not mask & wanted and unify_graphs(slot, category):
                    found += words
            self._fitting[slot] = list(dict.fromkeys(found))
        return self._fitting[slot]

    def _entries_of(self, name: str) -> list[_Entries]:
        if name not in self._entries:
            grammar = self.tables.grammar
            by_graph: dict[int, _Entries] = {}
            for index in grammar.by_mother[name]:
                rule = grammar.rules[index]
                if not rule.word:
                    continue
                if id(rule.graph) not in by_graph:
                    mask = self.tables.quick_check.mask(rule.graph, FOUND)
                    by_graph[id(rule.graph)] = _Entries(rule.graph, mask, [])
                by_graph[id(rule.graph)].words.append(rule.word)
            self._entries[name] = list(by_graph.values())
        return self._entries[name]


def _claims(replay: Replay) -> frozenset[object]:
    """Return the clashing values and their sources. Analyses with equal claims say the same.

    If a side of a clash comes from words, a side that comes from a rule is ignored.
    """
    claims = set()
    for clash in replay.clashes:
        sides = [side for side in clash.sides if side.words] or clash.sides
        claims.add(frozenset((s.path, graph_of_value(s.value), s.words or s.rule) for s in sides))
    return frozenset(claims)
