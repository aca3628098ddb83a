"""Joins the parts of this folder: from the tokens of a sentence to its corrections."""

from collections.abc import Iterator, Mapping, Sequence

from earley.diagnosis.corrections.causes import described
from earley.diagnosis.corrections.search import Corrected, CorrectionSearch
from earley.diagnosis.data import Correction
from earley.diagnosis.vocabulary import Vocabulary
from earley.parsing.chart.engine import ChartEngine
from earley.parsing.forest.enumeration import derivations
from earley.parsing.trees import Application
from earley.parsing.words.tokens import Match
from grammar.rule import Rule, Word

_MOST_TOKENS = 200
_ENTRIES_COMPARED = 5


class Corrector:
    """Corrects one sentence. A terminal of several tokens counts as one word."""

    def __init__(
        self,
        engine: ChartEngine,
        vocabulary: Vocabulary,
        tokens: Sequence[str],
        matches: Sequence[Sequence[Match]],
        steps: int,
    ) -> None:
        self._engine, self._vocabulary = engine, vocabulary
        self._starts = [0]
        """The token at which each word begins."""
        self._words: list[list[Word]] = []
        while len(tokens) <= _MOST_TOKENS and (at := self._starts[-1]) < len(tokens):
            stop = max((end for _, end in matches[at]), default=at + 1)
            self._starts.append(stop)
            spellings = [word for word, end in matches[at] if end == stop]
            self._words.append(spellings or [Word(tokens[at])])
        self._search = CorrectionSearch(engine, vocabulary, self._words, steps)

    @property
    def steps_used(self) -> int:
        return self._search.steps_used

    def corrections(self, suggestions: Mapping[int, Sequence[str]], limit: int) -> list[Correction]:
        """Return at most `limit` corrections, best first. Raises `LimitError`.

        `suggestions` has the near spellings of each unknown token. Only those are tried, if any.
        """
        search, starts = self._search, self._starts
        if not self._words or len(suggestions) > 2 or not all(suggestions.values()):
            return []
        if suggestions:
            search.respell({starts.index(at): s for at, s in suggestions.items() if at in starts})
        else:
            search.run()
        return [
            described(each, self._reading(each), starts, search.phrases)
            for each in search.best(limit)
        ]

    def near_misses(self, limit: int) -> Iterator[list[list[Application]]]:
        """Yield analyses of the rejected sentence, for `limit` words that could be replaced.

        Each is a reading of the corrected sentence, with one entry of the old word put back. Only
        the few entries that are most like that of the new word are tried.
        """
        starts = self._starts
        for corrected in self._search.replacements(limit):
            at, reading = corrected.edits[0].edit.start, self._reading(corrected)
            entries = [e for word in self._words[at] for e in self._vocabulary.entries(word.text)]
            nodes = [n._replace(start=starts[n.start], end=starts[n.end]) for n in reading]
            yield [
                [*nodes[:index], nodes[index]._replace(rule=entry), *nodes[index + 1 :]]
                for index, node in enumerate(reading)
                if node.rule.word and node.start == at
                for entry in _most_like(node.rule, entries)
                if entry.name == node.rule.name
            ]

    def _reading(self, corrected: Corrected) -> list[Application]:
        engine = self._engine
        return next(derivations(corrected.forest, engine.grammar, False, engine.limits))


def _most_like(model: Rule, entries: Sequence[Rule]) -> list[Rule]:
    def atoms(rule: Rule) -> set[object]:
        return {arc for _, arcs in rule.graph.nodes for arc in arcs if type(arc[1]) is not int}

    wanted = atoms(model)
    best = sorted(entries, key=lambda entry: len(atoms(entry) ^ wanted))[:_ENTRIES_COMPARED]
    return [entry for entry in entries if entry in best]
