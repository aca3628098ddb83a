"""Learns one feature after another, until no starred sentence of the suite is left."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from random import Random
from typing import NamedTuple

from earley.authoring.generation import draws, generate
from earley.authoring.repairs.data import Rival
from earley.authoring.repairs.learning import costs
from earley.authoring.repairs.learning.annealing import Annealer, Example, Guess, Outcome
from earley.authoring.repairs.learning.features import Feature, features_of
from earley.authoring.repairs.learning.forests import Alternatives, Forests
from earley.authoring.repairs.version import Version
from fstruct import LimitError
from grammar import Case

_MOST_FEATURES = 6  # that one repair brings
_POOL_PART = 150  # so many shortest sentences, random ones, and variants of the suite's own
_LONGEST_IN_POOL = 12
_MOST_WITNESSES = 20  # sentences, of which one must show that a rule or a word is still of use
_MOST_RIVALS = 150
_MOST_IMPROVEMENTS = 5
_MOVES_PER_PLACE = 16  # in one round of annealing, for each position that can get a mark
_MOST_MOVES = 900
_ROUNDS_IF_READ = 2  # little is missing from a feature that the rules use already
_ROUNDS_IF_UNREAD = 8
_ROUNDS_IF_NEW = 15


class Learnt(NamedTuple):
    """One feature with its marks. It rejects the starred sentences `mended`."""

    feature: Feature
    guess: Guess
    cost: float
    mended: list[Case]
    rivals: list[Rival]
    undecided: list[int]
    """The entries whose value the suite does not show. They are left open."""


class _Ranked(NamedTuple):
    score: float
    outcome: Outcome
    annealer: Annealer


class Learner:
    def __init__(self, version: Version) -> None:
        self._version = version
        self._grammar = version.in_suite_words(version.grammar)
        self.alternatives = Alternatives(version.text, self._grammar.rules)
        self.forests = Forests(version.trial, self.alternatives)
        self.roots = {case: self.forests.add(case.sentence) for case in version.cases}
        self.good = [case for case, roots in self.roots.items() if roots and case.readings != 0]
        self.starred = [
            case
            for case, roots in self.roots.items()
            if roots and case.readings == 0 and not case.meaning
        ]
        meanings = version.habits.meanings
        self._known_features = list(features_of(self.alternatives, version.grammar, meanings))
        self._new_feature = Feature(self.alternatives, version.grammar, (), {})
        self._annealers: dict[tuple[Feature, tuple[Example, ...]], Annealer] = {}
        self._rejections: dict[tuple[Feature, Guess], frozenset[str]] = {}
        self._pool_forests = Forests(version.trial, self.alternatives)

    @cached_property
    def _pool(self) -> dict[str, tuple[int, ...]]:
        """Further sentences of the grammar, in the words of the suite, with their roots."""
        known = {self._version.tokens(case) for case in self.roots}
        sentences = (each for each in self._sentences() if tuple(each.split()) not in known)
        pool = {each: self._pool_forests.add(each) for each in dict.fromkeys(sentences)}
        return {sentence: roots for sentence, roots in pool.items() if roots and sentence}

    def _sentences(self) -> Iterator[str]:
        longest = max(len(self._version.tokens(case)) for case in self.roots)
        length, limits = min(longest + 2, _LONGEST_IN_POOL), self._version.trial_limits
        with suppress(LimitError):
            yield from generate(self._grammar, limit=_POOL_PART, max_length=length, limits=limits)
        with suppress(LimitError):
            yield from islice(draws(self._grammar, length, Random(0), limits), 2 * _POOL_PART)
        words_of: dict[str, list[str]] = {}
        names_of: dict[str, list[str]] = {}
        for rule in self._grammar.rules:
            if rule.word:
                words_of.setdefault(rule.name, []).append(rule.word)
                names_of.setdefault(rule.word, []).append(rule.name)
        variants = []
        for tokens in map(self._version.tokens, [*self.good, *self.starred]):
            for at, token in enumerate(tokens):
                others = {word: None for name in names_of.get(token, ()) for word in words_of[name]}
                variants += [" ".join([*tokens[:at], word, *tokens[at + 1 :]]) for word in others]
        yield from Random(0).sample(variants, min(len(variants), 2 * _POOL_PART))

    @cached_property
    def _witnesses(self) -> list[Example]:
        """A feature must not delete a rule or a word in disguise: a sentence with it must stay."""
        forests = self.forests
        needed = forests.alternatives_below(root for case in self.good for root in self.roots[case])
        in_starred = forests.alternatives_below(
            r for case in self.starred for r in self.roots[case]
        )
        doubtful: dict[int, list[str]] = {at: [] for at in sorted(in_starred - needed)}
        if doubtful:
            for sentence, roots in sorted(
                self._pool.items(), key=lambda each: len(each[0].split())
            ):
                for at in doubtful.keys() & self._pool_forests.alternatives_below(roots):
                    doubtful[at].append(sentence)
        examples = []
        for at, sentences in doubtful.items():
            roots = tuple(
                root
                for each in sentences[:: 1 + len(sentences) // _MOST_WITNESSES]
                for root in forests.add(each)
            )
            is_entry = self.alternatives.all[at].is_entry
            if roots:
                examples.append(
                    Example(roots, True, costs.UNUSED_WORD if is_entry else costs.UNUSED_RULE)
                )
        return examples

    def features(self, may_invent: bool) -> list[Learnt]:
        """Return the features to add, in turn. Some starred sentences may be left."""
        learnt: list[Learnt] = []
        starred = self.starred
        while starred and len(learnt) < _MOST_FEATURES:
            taken = [each.feature.path for each in learnt if not each.feature.is_new]
            found = self._best_feature(starred, taken, may_invent)
            if found is None:
                break
            learnt.append(found)
            starred = [case for case in starred if case not in found.mended]
        return learnt

    def _best_feature(
        self, starred: list[Case], taken: Sequence[tuple[str, ...]], may_invent: bool
    ) -> Learnt | None:
        examples = [Example(self.roots[case], False) for case in starred]
        examples += [Example(self.roots[case], True) for case in self.good]
        examples += self._witnesses
        annealers = []
        for feature in self._known_features:
            depth = len(feature.path)
            if not any(path[:depth] == feature.path[: len(path)] for path in taken):
                annealers.append(self._searched(feature, examples))
        least = min((_score(each) for a in annealers for each in a.outcomes.values()), default=None)
        if may_invent and (least is None or least > costs.CHEAPEST_NEW_FEATURE):
            annealers.append(self._searched(self._new_feature, examples))
        ranked = self._ranked(annealers, len(starred))
        for _ in range(_MOST_IMPROVEMENTS):  # a neighbour may be likelier, although it costs more
            if ranked and ranked[0].annealer.visit_neighbours(ranked[0].outcome):
                ranked = self._ranked(annealers, len(starred))
        if not ranked:
            return None
        least, best, annealer = ranked[0]
        guess, undecided = annealer.without_arbitrary_values(best)
        mended = [case for at, case in enumerate(starred) if at not in best.still_accepted]
        rejected = self._rejected(annealer.feature, guess)
        rivals: dict[frozenset[str], Rival] = {}
        for score, outcome, other in ranked:
            if outcome.still_accepted <= best.still_accepted and score < least + costs.RIVAL_GUESS:
                differences = rejected ^ self._rejected(other.feature, outcome.guess)
                if differences:
                    rivals.setdefault(differences, Rival(score - least, differences))
        return Learnt(annealer.feature, guess, best.cost, mended, list(rivals.values()), undecided)

    def _ranked(self, annealers: list[Annealer], starred: int) -> list[_Ranked]:
        """Rank the cheapest guesses, also by how well each explains the choice of the suite.

        If a guess accepts only few sentences, it is no accident that all good ones are among
        them; the same holds for the starred ones (the size principle: Tenenbaum 1999).
        """
        found = [_Ranked(_score(each), each, a) for a in annealers for each in a.outcomes.values()]
        usual = (len(self.good) + starred) * math.log(1 / 2)
        ranked = []
        for score, outcome, annealer in sorted(found, key=lambda each: each.score)[:_MOST_RIVALS]:
            rejected = len(self._rejected(annealer.feature, outcome.guess))
            share = (rejected + 1) / (len(self._pool) + 2)
            surprise = len(self.good) * math.log(1 - share) + starred * math.log(share)
            if not outcome.still_accepted:
                score += costs.PER_LOG_CHANCE * (surprise - usual)
            ranked.append(_Ranked(score, outcome, annealer))
        return sorted(ranked, key=lambda each: each.score)

    def _searched(self, feature: Feature, examples: list[Example]) -> Annealer:
        key = feature, tuple(examples)
        if key not in self._annealers:
            annealer = Annealer(feature, self.forests, examples, self._version.budget)
            if feature.is_new:
                rounds = _ROUNDS_IF_NEW
            else:
                rounds = _ROUNDS_IF_READ if feature.is_read else _ROUNDS_IF_UNREAD
            moves = min(_MOST_MOVES, _MOVES_PER_PLACE * sum(map(len, feature.free)))
            for number in range(rounds):
                best = min(annealer.outcomes.values(), key=_score, default=None)
                if best is None and number >= rounds / 3 and not feature.is_new:
                    break  # this feature has nothing to do with the starred sentences
                # Every third round goes on from the best guess so far.
                annealer.anneal(moves, best.guess if best and number % 3 == 2 else None)
            if annealer.outcomes:
                annealer.descend(min(annealer.outcomes.values(), key=_score))
            self._annealers[key] = annealer
        return self._annealers[key]

    def _rejected(self, feature: Feature, guess: Guess) -> frozenset[str]:
        """Return the sentences of the pool that fail with `guess`."""
        if (feature, guess) not in self._rejections:
            pool = self._pool.items()
            self._version.budget.spend(len(self._pool_forests.nodes))
            values = feature.values_in(self._pool_forests, guess)
            failing = (each for each, roots in pool if not feature.accepts(values, roots))
            self._rejections[feature, guess] = frozenset(failing)
        return self._rejections[feature, guess]


def _score(outcome: Outcome) -> float:
    """Return the cost of `outcome`, with that of the further features which it will need."""
    if not outcome.still_accepted:
        return outcome.cost
    return (
        outcome.cost + costs.FURTHER_FEATURE + costs.PER_STARRED_LEFT * len(outcome.still_accepted)
    )
