"""Learns one feature after another, until no starred sentence of the suite is left."""

import math
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from earley.authoring.repairs.data import Rival
from earley.authoring.repairs.learning import costs
from earley.authoring.repairs.learning.annealing import Annealer
from earley.authoring.repairs.learning.features import Guess, LearnableFeature, features_of
from earley.authoring.repairs.learning.forests import Forests, RuleTable
from earley.authoring.repairs.learning.pool import Pool
from earley.authoring.repairs.learning.state import Example, GuessState, PassingGuess
from earley.authoring.repairs.version import Version
from grammar import Case

_MOST_FEATURES = 6  # that one repair brings
_MOST_WITNESSES = 20  # sentences, of which one should show that a rule or a word is still of use
_MOST_OFFERED = 3  # guesses for the last feature, in case the best one harms the grammar
_MOST_RANKED = 100  # of the cheapest guesses
_MOST_IMPROVEMENTS = 5  # steps from the best guess to a likelier neighbour
_MOVES_PER_PLACE = 12  # in one round of annealing, for each position that can get a mark
_FEWEST_MOVES = 250
_MOST_MOVES = 900
_ROUNDS_PER_DESCENT = 6  # the best guesses that mend different sentences are then polished
_ROUNDS_IF_READ = 2  # little is missing from a feature that the rules use already
_ROUNDS_IF_UNREAD = 12
_ROUNDS_IF_NEW = 21


class Learnt(NamedTuple):
    """One feature with its marks. It rejects the starred sentences `mended`."""

    feature: LearnableFeature
    guess: Guess
    cost: float
    """That of the best guess for this step, which this one exceeds by `extra_cost`."""
    extra_cost: float
    mended: list[Case]
    rivals: list[Rival]
    undecided: list[int]
    """The entries whose value the suite does not show. They are left open."""


class _Stage(NamedTuple):
    """What is left to learn after the `earlier` guesses."""

    forests: Forests
    examples: list[Example]
    earlier: tuple[Guess, ...]


class _Ranked(NamedTuple):
    score: float
    outcome: PassingGuess
    annealer: Annealer


class Learner:
    def __init__(self, version: Version) -> None:
        self._version = version
        self._grammar = version.in_suite_words(version.grammar)
        self.alternatives = RuleTable(version.text, self._grammar.rules)
        self._forests = Forests(version, self.alternatives)
        self._roots = {case: self._forests.add(case.sentence) for case in version.cases}
        accepted = [case for case, roots in self._roots.items() if roots]
        self.good = [case for case in accepted if case.readings != 0]
        starred = [case for case in accepted if case.readings == 0 and not case.meaning]
        # No feature can keep out a sentence that is also a good line.
        good = set(map(version.tokens, self.good))
        self._starred = [case for case in starred if version.tokens(case) not in good]
        meanings = version.habits.meanings
        self._known_features = list(features_of(self.alternatives, version.grammar, meanings))
        self._new_feature = LearnableFeature(self.alternatives, version.grammar, (), {})
        self._witnesses = {at: self._sample_of(some) for at, some in self._in_doubt.items()}
        """A feature must not delete a rule or a word in disguise: one of these roots must stay."""
        self._annealers: dict[tuple[LearnableFeature, tuple[Guess, ...]], Annealer] = {}

    def features(self, may_invent: bool) -> list[list[Learnt]]:
        """Return the features to add, in turn; and then the same with other guesses for the last.

        Some starred sentences may be left.
        """
        learnt: list[Learnt] = []
        options: list[list[Learnt]] = []
        starred = self._starred
        while starred and len(learnt) < _MOST_FEATURES:
            found = self._next_feature(starred, learnt, may_invent)
            if not found:
                break
            options = [[*learnt, each] for each in found]
            learnt = options[0]
            starred = [case for case in starred if case not in found[0].mended]
        return [[self._among(each, option) for each in option] for option in options]

    def _among(self, one: Learnt, learnt: list[Learnt]) -> Learnt:
        """A sentence that another feature rejects cannot tell `one` from its rivals."""
        others = [each for each in learnt if each is not one]
        settled = frozenset().union(*(self._pool.rejected(o.feature, o.guess) for o in others))
        rivals = [Rival(extra, differences - settled) for extra, differences in one.rivals]
        return one._replace(rivals=[rival for rival in rivals if rival.differences])

    def _next_feature(
        self, starred: list[Case], earlier: list[Learnt], may_invent: bool
    ) -> list[Learnt]:
        """Return the best guess for one more feature, and the next best ones."""
        taken = [each.feature.path for each in earlier if not each.feature.is_new]
        forests = self._forests
        for each in earlier:
            forests = each.feature.pruned(forests, each.guess)
        examples = [Example(self._roots[case], case.readings != 0) for case in starred + self.good]
        stage = _Stage(forests, examples, tuple(each.guess for each in earlier))
        annealers = []
        for feature in self._known_features:
            depth = len(feature.path)
            if not any(path[:depth] == feature.path[: len(path)] for path in taken):
                annealers.append(self._searched(feature, stage))
        scores = [_score(each) for annealer in annealers for each in annealer.outcomes.values()]
        if may_invent and min(scores, default=math.inf) > costs.CHEAPEST_NEW_FEATURE:
            annealers.append(self._searched(self._new_feature, stage))
        if not any(annealer.outcomes for annealer in annealers):
            return []
        pool = self._pool
        for each in earlier:
            pool = pool.after(each.feature, each.guess)
        ranked = self._ranked(_cheapest(annealers), len(starred), pool)
        for _ in range(_MOST_IMPROVEMENTS):
            _, best, annealer = ranked[0]
            known = {each.outcome for each in ranked}
            near = [(each, annealer) for each in annealer.neighbours_of(best) if each not in known]
            near = [pair for pair in near if _score(pair[0]) < _score(best) + costs.RIVAL_GUESS]
            ranked += self._ranked(near, len(starred), pool)
            ranked.sort(key=lambda each: each.score)
        least, best, first = ranked[0]
        if first.feature.is_read:
            # The author has thought about this feature, so a needless further value is no rival.
            ranked = [
                each
                for each in ranked
                if each.annealer is not first or not _adds_value(best.guess, each.outcome.guess)
            ]
        distinct: dict[frozenset[str], _Ranked] = {}
        for other in ranked:
            if other.outcome.still_accepted <= best.still_accepted:
                distinct.setdefault(
                    pool.rejected(other.annealer.feature, other.outcome.guess), other
                )
        found = []
        for score, outcome, annealer in list(distinct.values())[:_MOST_OFFERED]:
            guess, undecided = annealer.without_arbitrary_values(outcome)
            guess = annealer.feature.in_order(guess)
            own = pool.rejected(annealer.feature, guess)
            rivals = [
                Rival(other.score - score, own ^ rejected)
                for rejected, other in distinct.items()
                if score <= other.score < score + costs.RIVAL_GUESS
            ]
            mended = [case for at, case in enumerate(starred) if at not in outcome.still_accepted]
            found.append(
                Learnt(annealer.feature, guess, best.cost, score - least, mended, rivals, undecided)
            )
        return found

    def _searched(self, feature: LearnableFeature, stage: _Stage) -> Annealer:
        key = feature, stage.earlier
        if key in self._annealers:
            return self._annealers[key]
        examples = list(stage.examples)
        for at, roots in self._witnesses.items():
            price = costs.UNUSED_WORD if self._is_given(feature, at) else costs.UNUSED_RULE
            examples.append(Example(roots, True, price))
        annealer = Annealer(GuessState(feature, stage.forests, examples, self._version.budget))
        if feature.is_new:
            rounds = _ROUNDS_IF_NEW
        else:
            rounds = _ROUNDS_IF_READ if feature.is_read else _ROUNDS_IF_UNREAD
        moves = min(_MOST_MOVES, _FEWEST_MOVES + _MOVES_PER_PLACE * sum(map(len, feature.free)))
        for number in range(rounds):
            best = min(annealer.outcomes.values(), key=_score, default=None)
            if best is None and number >= rounds / 3:
                break  # this feature has nothing to do with the starred sentences
            # Every third round goes on from the best guess so far.
            annealer.anneal(moves, best.guess if best and number % 3 == 2 else None)
        by_remainder: dict[frozenset[int], PassingGuess] = {}
        for outcome in sorted(annealer.outcomes.values(), key=_score):
            by_remainder.setdefault(outcome.still_accepted, outcome)
        for outcome in list(by_remainder.values())[: 1 + rounds // _ROUNDS_PER_DESCENT]:
            annealer.descend(outcome)
        self._annealers[key] = annealer
        return annealer

    def _ranked(
        self, found: list[tuple[PassingGuess, Annealer]], starred: int, pool: Pool
    ) -> list[_Ranked]:
        """Rank guesses by their cost, and by what they do to the sentences beyond the suite.

        If a guess accepts only few sentences, it is no accident that all good ones are among
        them, and the same holds for the starred ones (the size principle: Tenenbaum 1999).
        """
        by_chance = (len(self.good) + starred) * math.log(1 / 2)
        ranked = []
        for outcome, annealer in found:
            rejected = pool.rejected(annealer.feature, outcome.guess)
            score = _score(outcome)
            for at, sentences in self._in_doubt.items():
                if rejected.issuperset(sentences) and not self._is_given(annealer.feature, at):
                    score += costs.IF_UNUSED
            if not outcome.still_accepted:
                share = (len(rejected) + 1) / (len(pool) + 2)
                surprise = len(self.good) * math.log(1 - share) + starred * math.log(share)
                score += costs.PER_LOG_CHANCE * (surprise - by_chance)
            ranked.append(_Ranked(score, outcome, annealer))
        return sorted(ranked, key=lambda each: each.score)

    @cached_property
    def _pool(self) -> Pool:
        return Pool(self._version, self._grammar, self.alternatives)

    @cached_property
    def _in_doubt(self) -> dict[int, list[str]]:
        """The rules and words that only starred sentences use, each with its other sentences."""

        def used_by(cases: list[Case]) -> set[int]:
            return self._forests.alternatives_below(r for case in cases for r in self._roots[case])

        in_doubt = used_by(self._starred) - used_by(self.good)
        return self._pool.sentences_with(in_doubt) if in_doubt else {}

    def _is_given(self, feature: LearnableFeature, at: int) -> bool:
        """If the author's own value leaves a word unused, its partner may be outside the suite."""
        return self.alternatives.all[at].is_entry and not feature.free[at]

    def _sample_of(self, sentences: list[str]) -> tuple[int, ...]:
        some = sentences[:: 1 + len(sentences) // _MOST_WITNESSES]
        return tuple(root for sentence in some for root in self._forests.add(sentence))


def _cheapest(annealers: list[Annealer]) -> list[tuple[PassingGuess, Annealer]]:
    """Return the cheapest outcomes that differ in more than the names of their values."""
    found = [(each, annealer) for annealer in annealers for each in annealer.outcomes.values()]
    distinct: dict[tuple[LearnableFeature, Guess], tuple[PassingGuess, Annealer]] = {}
    for outcome, annealer in sorted(found, key=lambda pair: _score(pair[0])):
        key = annealer.feature, annealer.feature.in_order(outcome.guess)
        distinct.setdefault(key, (outcome, annealer))
        if len(distinct) == _MOST_RANKED:
            break
    return list(distinct.values())


def _adds_value(guess: Guess, other: Guess) -> bool:
    """Return whether `other` has all the marks of `guess`, and names a value in a further place."""
    pairs = zip(chain(*guess), chain(*other), strict=True)
    changed = [(mark, other_mark) for mark, other_mark in pairs if mark != other_mark]
    return not any(mark for mark, _ in changed) and any(mark > 0 for _, mark in changed)


def _score(outcome: PassingGuess) -> float:
    """Return the cost of `outcome`, with that of the further features which it will need."""
    left = len(outcome.still_accepted)
    return outcome.cost + (costs.FURTHER_FEATURE + costs.PER_STARRED_LEFT * left if left else 0)
