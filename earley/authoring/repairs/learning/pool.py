"""Sentences beyond the suite, on which the guesses for a feature are compared."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from itertools import islice
from random import Random

from earley.authoring.generation import draws, generate
from earley.authoring.repairs.learning.features import Guess, LearnableFeature
from earley.authoring.repairs.learning.forests import Forests, RuleTable
from earley.authoring.repairs.version import Version
from fstruct import LimitError
from grammar import Grammar

_SHORTEST = 150  # sentences of the grammar
_DRAWN = 300  # at random; some come twice
_VARIANTS = 300  # of the suite's own sentences, with one other word
_LONGEST = 12  # words


class Pool:
    """Sentences that `grammar` accepts and the suite lacks. It has only the words of the suite."""

    def __init__(self, version: Version, grammar: Grammar, alternatives: RuleTable) -> None:
        self._budget = version.budget
        self._forests = Forests(version, alternatives)
        self._rejections: dict[tuple[LearnableFeature, Guess], frozenset[str]] = {}
        known = [version.tokens(case) for case in version.cases]
        length = min(max(map(len, known)) + 2, _LONGEST)
        found = {*_generated(version, grammar, length), *_variants(known, grammar)}
        found -= {"", *map(" ".join, known)}
        self._roots: dict[str, tuple[int, ...]] = {}
        for sentence in sorted(found, key=lambda each: (len(each.split()), each)):
            if roots := self._forests.add(sentence):
                self._roots[sentence] = roots

    def __len__(self) -> int:
        return len(self._roots)

    def sentences_with(self, alternatives: set[int]) -> dict[int, list[str]]:
        """Return the sentences that can use each of `alternatives`, shortest first."""
        found: dict[int, list[str]] = {}
        for sentence, roots in self._roots.items():
            for at in sorted(alternatives & self._forests.alternatives_below(roots)):
                found.setdefault(at, []).append(sentence)
        return found

    def after(self, feature: LearnableFeature, guess: Guess) -> "Pool":
        """Return the pool for the grammar with `guess`, which has fewer sentences and readings."""
        rejected = self.rejected(feature, guess)
        pool = copy(self)
        pool._forests = feature.pruned(self._forests, guess)
        pool._roots = {s: roots for s, roots in self._roots.items() if s not in rejected}
        pool._rejections = {}
        return pool

    def rejected(self, feature: LearnableFeature, guess: Guess) -> frozenset[str]:
        if (feature, guess) not in self._rejections:
            self._budget.spend(len(self._forests.nodes))
            values = feature.values_in(self._forests, guess)
            failing = (s for s, roots in self._roots.items() if not feature.accepts(values, roots))
            self._rejections[feature, guess] = frozenset(failing)
        return self._rejections[feature, guess]


def _generated(version: Version, grammar: Grammar, length: int) -> Iterator[str]:
    with suppress(LimitError):
        yield from generate(
            grammar, limit=_SHORTEST, max_length=length, limits=version.trial_limits
        )
    with suppress(LimitError):
        yield from islice(draws(grammar, length, Random(0), version.trial_limits), _DRAWN)


def _variants(sentences: list[tuple[str, ...]], grammar: Grammar) -> list[str]:
    words_of: dict[str, list[str]] = {}
    names_of: dict[str, list[str]] = {}
    for rule in grammar.rules:
        if rule.word:
            words_of.setdefault(rule.name, []).append(rule.word)
            names_of.setdefault(rule.word, []).append(rule.name)
    chance = Random(0)
    variants = []
    for tokens in chance.choices([each for each in sentences if each] or [("",)], k=_VARIANTS):
        at = chance.randrange(len(tokens))
        if tokens[at] in names_of:
            word = chance.choice(words_of[chance.choice(names_of[tokens[at]])])
            variants.append(" ".join([*tokens[:at], word, *tokens[at + 1 :]]))
    return variants
