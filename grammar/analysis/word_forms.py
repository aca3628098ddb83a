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

_WEIGHT, _SAME_AS_ANOTHER_FORM = 0.5, 1.5
_MOST_NEIGHBOURS, _SHORTEST_STEM = 60, 3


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
        word, line = entry.word or "", entry.source.statement
        if (key := (entry.name, word, line)) not in self._neighbours:
            rules = (self._grammar.rules[at] for at in self._grammar.by_mother.get(entry.name, ()))
            found = [_neighbour(word, r) for r in rules if r.word and r.source.statement != line]
            self._neighbours[key] = sorted(found, key=lambda each: -each.stem - each.ending)
        return self._neighbours[key]

    def oddness(self, rule: Rule, graph: Graph) -> float:
        """Return how badly the word of `rule` suits the category `graph`. It is 0 for a phrase."""
        neighbours = self.neighbours(rule)[:_MOST_NEIGHBOURS] if rule.word else []
        own, total = atom_values(graph, self._skipped), 0.0
        theirs = [atom_values(each.rule.graph, self._skipped) for each in neighbours]
        for path in sorted({path for values in theirs for path in values}):
            votes: Counter[Graph | None] = Counter()
            for values, (_, stem, ending) in zip(theirs, neighbours, strict=True):
                votes[values.get(path)] += 1 + 3 * min(ending, 3) ** 2 + 4 * bool(stem)
            total -= _WEIGHT * math.log((votes[own.get(path)] + 2) / (votes.total() + 4))
        forms = (values for values, each in zip(theirs, neighbours, strict=True) if each.stem)
        return total + _SAME_AS_ANOTHER_FORM * (bool(own) and own in forms)


def _neighbour(word: str, rule: Rule) -> Neighbour:
    other = rule.word or ""
    stem = common_start(word.casefold(), other.casefold())
    is_stem = stem >= min(_SHORTEST_STEM, len(word), len(other)) and 2 * stem >= max(
        len(word), len(other)
    )
    return Neighbour(rule, stem * is_stem, common_start(word[::-1], other[::-1]))


@lru_cache(maxsize=4096)
def atom_values(graph: Graph, skipped: frozenset[str]) -> dict[Path, Graph]:
    """Return the atom, or set of atoms, at each path of the first category of `graph`."""
    uses = (use for use in feature_uses(graph, skipped) if use.place.position == 0)
    return {use.place.path: subgraph(graph, use.ref) for use in uses if atoms_at(graph, use.ref)}
