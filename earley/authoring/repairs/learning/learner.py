"""Learns one feature after another, until no starred sentence of the suite is left."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from random import Random
from typing import NamedTuple

from earley.authoring.generation import generate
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
_MOST_RIVALS = 120
_FIRST_LOOK = 150  # moves, to see whether a feature of the grammar can help at all
_KNOWN_FEATURE = 3, 500  # how often it is annealed, and with how many moves
_NEW_FEATURE = 10, 900


class Learnt(NamedTuple):
    """One feature with its marks. It rejects the starred sentences `mended`."""

    feature: Feature
    guess: Guess
    cost: float
    mended: list[Case]
    rivals: list[Rival]
    undecided: list[int]
    """The entries whose value the suite does not show. They are left open."""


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

    @cached_property
    def _pool(self) -> dict[str, tuple[int, ...]]:
        """Further sentences of the grammar, in the words of the suite, with their roots."""
        self._pool_forests = Forests(self._version.trial, self.alternatives)
        known = {self._version.tokens(case) for case in self.roots}
        sentences = (each for each in self._sentences() if tuple(each.split()) not in known)
        pool = {each: self._pool_forests.add(each) for each in dict.fromkeys(sentences)}
        return {sentence: roots for sentence, roots in pool.items() if roots and sentence}

    def _sentences(self) -> Iterator[str]:
        longest = max(len(self._version.tokens(case)) for case in self.roots)
        length, limits = min(longest + 2, _LONGEST_IN_POOL), self._version.trial_limits
        for is_random in (False, True):
            with suppress(LimitError):
                yield from generate(
                    self._grammar,
                    limit=_POOL_PART,
                    max_length=length,
                    random=is_random,
                    seed=0,
                    limits=limits,
                )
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
                root for each in sentences[:_MOST_WITNESSES] for root in forests.add(each)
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
        version = self._version
        annealers = []
        for feature in features_of(self.alternatives, version.grammar, version.habits.meanings):
            depth = len(feature.path)
            if not any(path[:depth] == feature.path[: len(path)] for path in taken):
                annealers.append(Annealer(feature, self.forests, examples, version.budget))
                self._search(annealers[-1], *_KNOWN_FEATURE)
        least = min((_score(each) for a in annealers for each in a.outcomes.values()), default=None)
        if may_invent and (least is None or least > costs.CHEAPEST_NEW_FEATURE):
            feature = Feature(self.alternatives, version.grammar, (), {})
            annealers.append(Annealer(feature, self.forests, examples, version.budget))
            self._search(annealers[-1], *_NEW_FEATURE)
        found = [(each, annealer) for annealer in annealers for each in annealer.outcomes.values()]
        if not found:
            return None
        found.sort(key=lambda pair: _score(pair[0]))
        best, annealer = found[0]
        guess, undecided = annealer.without_arbitrary_values(best)
        mended = [case for at, case in enumerate(starred) if at not in best.still_accepted]
        rivals = [pair for pair in found if pair[0].still_accepted <= best.still_accepted]
        return Learnt(
            annealer.feature,
            guess,
            best.cost,
            mended,
            self._rivals(annealer.feature, guess, rivals),
            undecided,
        )

    def _search(self, annealer: Annealer, rounds: int, moves: int) -> None:
        if not annealer.feature.is_new:
            annealer.anneal(_FIRST_LOOK)
            if not annealer.outcomes:
                return
        for number in range(rounds):
            best = min(annealer.outcomes.values(), key=_score, default=None)
            annealer.anneal(moves, best.guess if best and number % 3 == 2 else None)
        if annealer.outcomes:
            annealer.descend(min(annealer.outcomes.values(), key=_score))

    def _rivals(
        self, feature: Feature, guess: Guess, found: list[tuple[Outcome, Annealer]]
    ) -> list[Rival]:
        """Return the other guesses that are not much less likely, and differ on the pool."""
        rejected = self._rejected(feature, guess)
        least = found[0][0].cost
        rivals: dict[frozenset[str], Rival] = {}
        for outcome, annealer in sorted(found, key=lambda pair: pair[0].cost)[:_MOST_RIVALS]:
            if outcome.cost < least + costs.RIVAL_GUESS:
                differences = rejected ^ self._rejected(annealer.feature, outcome.guess)
                if differences:
                    rivals.setdefault(differences, Rival(outcome.cost - least, differences))
        return list(rivals.values())

    def _rejected(self, feature: Feature, guess: Guess) -> frozenset[str]:
        pool = self._pool
        self._version.budget.spend(len(self._pool_forests.nodes))
        values = feature.values_in(self._pool_forests, guess)
        return frozenset(each for each, roots in pool.items() if not feature.accepts(values, roots))


def _score(outcome: Outcome) -> float:
    """Return the cost of `outcome`, with that of the further features which it will need."""
    if not outcome.still_accepted:
        return outcome.cost
    return (
        outcome.cost + costs.FURTHER_FEATURE + costs.PER_STARRED_LEFT * len(outcome.still_accepted)
    )
