"""Joins the parts of this folder: from the tokens of a sentence to its corrections."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from earley.chart.engine import Engine
from earley.diagnosis.corrections.causes import described
from earley.diagnosis.corrections.search import CorrectionSearch
from earley.diagnosis.data import Correction
from earley.diagnosis.vocabulary import Vocabulary
from earley.forest.enumeration import derivations
from earley.sentences.tokens import Match
from earley.tree import Application
from grammar import Rule
from grammar.rule import Word

_MOST_TOKENS = 200


class Corrections(NamedTuple):
    best: list[Correction]
    near_misses: list[list[list[Application]]]
    """For each replaced word, the corrected sentence's analysis with each entry of the old word."""
    steps_used: int


NO_CORRECTIONS = Corrections([], [], 0)


def find_corrections(
    engine: Engine,
    vocabulary: Vocabulary,
    tokens: Sequence[str],
    matches: Sequence[Sequence[Match]],
    suggestions: Mapping[int, Sequence[str]],
    limit: int,
    steps: int,
) -> Corrections:
    """Return at most `limit` corrections, best first. Raises `LimitError`.

    `suggestions` has the near spellings of each unknown token. Only those are tried, if any.
    """
    if not 0 < len(tokens) <= _MOST_TOKENS:
        return NO_CORRECTIONS
    starts, words = [0], []
    while (at := starts[-1]) < len(tokens):  # a terminal of several tokens is one word
        starts.append(max((end for _, end in matches[at]), default=at + 1))
        words.append([word for word, end in matches[at] if end == starts[-1]] or [Word(tokens[at])])
    search = CorrectionSearch(engine, vocabulary, words, steps)
    if suggestions:
        search.respell({starts.index(at): near for at, near in suggestions.items() if at in starts})
    else:
        search.run()
    found, near_misses = [], []
    for each in search.best(limit):
        reading = next(derivations(each.forest, engine.grammar, False, engine.limits))
        found.append(described(each, reading, starts, search.phrases))
        if [rated.edit.kind for rated in each.edits] == ["replace"]:
            at = each.edits[0].edit.start
            entries = [entry for word in words[at] for entry in vocabulary.entries(word.text)]
            near_misses.append(list(_with_entries(reading, at, entries, starts)))
    return Corrections(found, near_misses, steps - search.steps_left)


def _with_entries(
    reading: Sequence[Application], at: int, entries: Sequence[Rule], starts: Sequence[int]
) -> Iterator[list[Application]]:
    """Yield `reading` with each of `entries` for the word `at`, and with positions of tokens."""
    nodes = [node._replace(start=starts[node.start], end=starts[node.end]) for node in reading]
    for index, node in enumerate(reading):
        for entry in entries if node.rule.word and node.start == at else ():
            if entry.name == node.rule.name:
                yield [*nodes[:index], nodes[index]._replace(rule=entry), *nodes[index + 1 :]]
