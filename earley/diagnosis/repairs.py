"""Other words of the same category, with which a sentence would parse."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import takewhile
from operator import eq

from earley.engine import Engine
from earley.sentence import Match
from fstruct import LimitError
from fstruct.graph import Graph
from grammar import Rule
from grammar.rule import Word
from grammar.spelling import bare, distance

_NEAREST = 24
_SUGGESTIONS = 3


def unlikeness(word: str, other: str) -> float:
    """0 for the same word, and about 1 for one that has nothing in common with it. A common
    beginning counts extra, since the forms of a word differ at their ends."""
    stem = sum(1 for _ in takewhile(bool, map(eq, bare(word), bare(other))))
    return (distance(word, other) - stem / 4) / max(len(word), len(other)) + 0.25


class Repairs:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    @cached_property
    def _entries(self) -> dict[str, list[tuple[str, Rule]]]:
        entries: dict[str, list[tuple[str, Rule]]] = {}
        for rule in self._engine.grammar.rules:
            if word := rule.word:
                entries.setdefault(rule.name, []).append((word, rule))
        return entries

    def near(self, words: Sequence[Sequence[Match]], position: int, token: str) -> tuple[str, ...]:
        """The fitting words among those that are spelt most like `token`."""
        others = dict.fromkeys(text for text, _ in self._alternatives(words[position]))
        candidates = _closest(token, others, _NEAREST)
        fitting = self._fitting(words, position, candidates)
        names = self._names(words[position])
        texts = {rule.word for rule in fitting if rule.name in names}
        return tuple(text for text in candidates if text in texts)[:_SUGGESTIONS]

    def any(self, words: Sequence[Sequence[Match]], position: int, token: str) -> tuple[str, ...]:
        """The closest of all fitting words. One word stands in for all that have equal entries."""
        alternatives = self._alternatives(words[position])
        stand_ins: dict[Graph, str] = {rule.graph: text for text, rule in alternatives}
        graphs = {rule.graph for rule in self._fitting(words, position, stand_ins.values())}
        fitting = dict.fromkeys(text for text, rule in alternatives if rule.graph in graphs)
        return tuple(_closest(token, fitting, _SUGGESTIONS))

    def _names(self, matches: Sequence[Match]) -> dict[str, None]:
        grammar = self._engine.grammar
        rules = (
            grammar.rules[i] for word, _ in matches for i in grammar.by_first_daughter.get(word, ())
        )
        return dict.fromkeys(rule.name for rule in rules if len(rule.body) == 1)

    def _alternatives(self, matches: Sequence[Match]) -> list[tuple[str, Rule]]:
        return [entry for name in self._names(matches) for entry in self._entries[name]]

    def _fitting(
        self, words: Sequence[Sequence[Match]], position: int, candidates: Iterable[str]
    ) -> list[Rule]:
        """The entries that some reading uses, when all `candidates` stand at `position` at once."""
        lattice = list(words)
        lattice[position] = [(Word(text), position + 1) for text in dict.fromkeys(candidates)]
        rules = self._engine.grammar.rules
        with suppress(LimitError):
            return [
                rules[index]
                for node in self._engine.lattice_forest(lattice).constituents()
                if (node.start, node.end) == (position, position + 1)
                for index, _ in node.endings
                if rules[index].word
            ]
        return []


def _closest(token: str, others: Iterable[str], most: int) -> list[str]:
    """Of a large lexicon, only the words with the most letters in common are compared in full."""
    plain = bare(token)
    letters = set(plain)

    def roughly(other: str) -> int:
        text = bare(other)
        return len(letters.symmetric_difference(text)) + 2 * (text[:1] != plain[:1])

    likely = sorted((other for other in others if other != token), key=roughly)[:100]
    return sorted(likely, key=lambda other: unlikeness(token, other))[:most]
