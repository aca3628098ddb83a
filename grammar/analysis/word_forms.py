"""What the spelling of a word says about its features.

Words that end alike tend to have the same number or person. Words that begin alike are often forms
of one word: they have the same gender or frame, but seldom the same value in all features.
"""

import math
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from fstruct.values.graph import Graph, Path
from fstruct.values.walks import subgraph
from grammar.analysis.feature_uses import atoms_at, feature_uses
from grammar.analysis.spelling import common_start
from grammar.files.source import Line
from grammar.grammar import Grammar
from grammar.rule import Rule

_WEIGHT = 0.5  # spelling counts half as much as the grammar's habits
_SAME_AS_ANOTHER_FORM = 1.5  # two forms of one word should differ in some value
_VOTES_FOR_ENDING = 3  # times the square of the letters that two words share at their end
_VOTES_FOR_STEM = 4  # a form of the same word says much about its gender or frame
_LONGEST_ENDING = 3  # letters
_SHORTEST_STEM = 3  # letters
_MOST_NEIGHBOURS = 60  # only the most similar words vote


class Neighbour(NamedTuple):
    """An entry, with the number of letters that its word shares with another word at each end."""

    rule: Rule
    stem: int
    ending: int


class WordForms:
    """The features `skipped` are not compared."""

    def __init__(self, grammar: Grammar, skipped: frozenset[str]) -> None:
        self._grammar = grammar
        self._skipped = skipped
        self._neighbours: dict[tuple[str, str, Line], list[Neighbour]] = {}

    def neighbours(self, entry: Rule) -> list[Neighbour]:
        """Return the entries of the same name on other lines, the most similar words first."""
        word = entry.word or ""
        line = entry.source.statement
        key = entry.name, word, line
        if key not in self._neighbours:
            rules = (self._grammar.rules[at] for at in self._grammar.by_mother.get(entry.name, ()))
            found = [_neighbour(word, r) for r in rules if r.word and r.source.statement != line]
            self._neighbours[key] = sorted(found, key=lambda each: -each.stem - each.ending)
        return self._neighbours[key]

    def oddness(self, rule: Rule, graph: Graph) -> float:
        """Return how badly the word of `rule` suits the category `graph`. It is 0 for a phrase."""
        neighbours = self.neighbours(rule)[:_MOST_NEIGHBOURS] if rule.word else []
        own = atom_values(graph, self._skipped)
        total = 0.0
        theirs = [atom_values(each.rule.graph, self._skipped) for each in neighbours]
        for path in sorted({path for values in theirs for path in values}):
            votes: Counter[Graph | None] = Counter()
            for values, neighbour in zip(theirs, neighbours, strict=True):
                votes[values.get(path)] += _votes(neighbour)
            # Two votes are added for and against, so that a few neighbours decide little.
            total -= _WEIGHT * math.log((votes[own.get(path)] + 2) / (votes.total() + 4))
        forms = (values for values, each in zip(theirs, neighbours, strict=True) if each.stem)
        return total + _SAME_AS_ANOTHER_FORM if own and own in forms else total


def _votes(neighbour: Neighbour) -> int:
    votes = 1 + _VOTES_FOR_ENDING * min(neighbour.ending, _LONGEST_ENDING) ** 2
    return votes + _VOTES_FOR_STEM if neighbour.stem else votes


def _neighbour(word: str, rule: Rule) -> Neighbour:
    other = rule.word or ""
    stem = common_start(word.casefold(), other.casefold())
    shorter, longer = sorted((len(word), len(other)))
    if stem < min(_SHORTEST_STEM, shorter) or 2 * stem < longer:
        stem = 0
    return Neighbour(rule, stem, common_start(word[::-1], other[::-1]))


@lru_cache(maxsize=4096)
def atom_values(graph: Graph, skipped: frozenset[str]) -> dict[Path, Graph]:
    """Return the atom, or set of atoms, at each path of the first category of `graph`."""
    uses = (use for use in feature_uses(graph, skipped) if use.place.position == 0)
    return {use.place.path: subgraph(graph, use.ref) for use in uses if atoms_at(graph, use.ref)}
