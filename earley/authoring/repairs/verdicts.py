"""The last step of the search: confirms the repairs, and says how far the first can be trusted.

A small suite seldom decides between repairs, but its author can. Each *rival* of the first repair
is known by the sentences on which the two differ. The best question is the sentence whose verdict
divides the likely rivals most evenly (query by committee: Seung, Opper and Sompolinsky 1992).
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from earley.authoring.comparison.comparer import Comparer
from earley.authoring.repairs.data import Reason, Repair, Rival, Witness
from earley.authoring.repairs.trial import Trial
from earley.authoring.repairs.version import LARGE_GRAMMAR, Version
from fstruct import EarleyError
from grammar import Case, Grammar
from grammar.notation.editing.changes import Texts, edits_between

MOST_QUESTIONS = 5
_COMPARED_LENGTH = 8  # two grammars are compared on sentences of up to this length
_COMPARISONS = 15  # so many comparisons share the budget of one `compare`
_DIFFERENCES = 4  # that are taken from each side of a comparison
_EASY_LENGTH = 4  # words of a question
_MOST_COMPARED = 7  # repairs
_MOST_SHOWN = 2  # sentences beyond the suite, of each kind

# How far the first repair can be trusted.
_NEAR_RIVAL = 3.0  # all rivals together must be less likely than one that costs so much more
_UNKNOWN_RIVAL = 5.0  # with edits this unlikely, the right repair may not be among ours
_PER_MENDED_SENTENCE = 1.5  # but each sentence that it mends speaks for it


class Attempt(NamedTuple):
    """The texts after some proposals, and the lines of the suite that are known to fail."""

    cost: float
    texts: Texts
    reasons: tuple[Reason, ...]
    failing: tuple[Case, ...]
    rivals: tuple[Rival, ...] = ()

    @property
    def cost_per_edit(self) -> float:
        return self.cost / len(self.reasons)


class _Confirmed(NamedTuple):
    attempt: Attempt
    trial: Trial
    remaining: list[Case]


class Judge:
    """Judges the attempts to repair the grammar of `original`, which is its first version."""

    def __init__(self, original: Version) -> None:
        self._original = original
        limits = original.trial.limits
        self._limits = replace(limits, max_search_steps=limits.max_search_steps // _COMPARISONS)
        self._in_suite = {original.tokens(case) for case in original.cases}
        self._comparers: dict[tuple[int, bool], Comparer] = {}

    def repairs(self, attempts: Iterable[Attempt], limit: int) -> tuple[list[Repair], list[str]]:
        """Return the best repairs that differ in what they accept, and the questions to ask."""
        found: list[_Confirmed] = []
        differences: list[frozenset[str]] = []
        for each in self._confirmed(attempts):
            is_rival = not found or each.attempt.cost < found[0].attempt.cost + _NEAR_RIVAL
            if len(found) >= max(limit, _MOST_COMPARED if is_rival else 0):
                break
            own = self._differences(found[0].trial, each.trial) if found else frozenset()
            if own not in differences or not self._may_merge(each, found[differences.index(own)]):
                found.append(each)
                differences.append(own)
        if not found:
            return [], []
        first = found[0]
        beyond = [self._differences(self._original.trial, each.trial) for each in found[:limit]]
        rivals = self._rivals(found, differences)
        is_sure = self._is_sure(first, rivals, beyond[0])
        questions = [] if is_sure else self._questions(rivals, beyond[0])
        repairs = [self._repair(*parts) for parts in zip(found, differences, beyond, strict=False)]
        return [replace(repairs[0], sure=is_sure), *repairs[1:]], questions

    def _confirmed(self, attempts: Iterable[Attempt]) -> Iterator[_Confirmed]:
        """Read each attempt as a whole grammar, and parse the whole suite with it."""
        original = self._original.trial
        for attempt in attempts:
            with suppress(EarleyError):
                grammar = original.grammar.with_texts(attempt.texts)
                trial = Trial(grammar, original.exact, original.limits)
                remaining = [case for case in self._original.cases if not trial.passes(case)]
                if len(remaining) <= len(attempt.failing):
                    yield _Confirmed(attempt, trial, remaining)

    def _may_merge(self, one: _Confirmed, other: _Confirmed) -> bool:
        """Return whether it makes no difference that only their sentences were compared."""
        is_large = len(self._original.grammar.rules) > LARGE_GRAMMAR
        has_meanings = any(case.meaning for case in self._original.cases)
        return not is_large and not has_meanings and one.remaining == other.remaining

    def _differences(self, one: Trial, other: Trial) -> frozenset[str]:
        """Return some sentences beyond the suite that only one of two versions accepts.

        Those in the words of the suite come first. A large grammar is compared only on those.
        """
        for in_suite_words in (True, False):
            if in_suite_words or len(one.grammar.rules) <= LARGE_GRAMMAR:
                key = id(one), in_suite_words
                if key not in self._comparers:
                    grammar = self._compared(one, in_suite_words)
                    self._comparers[key] = Comparer(grammar, one.exact, self._limits)
                limit = _DIFFERENCES + min(len(self._original.failing), _DIFFERENCES)
                found = self._comparers[key].compare(
                    self._compared(other, in_suite_words), _COMPARED_LENGTH, limit
                )
                sentences = [*found.missing, *found.extra]
                if new := {s for s in sentences if s and tuple(s.split()) not in self._in_suite}:
                    return frozenset(new)
        return frozenset()

    def _compared(self, trial: Trial, in_suite_words: bool) -> Grammar:
        return self._original.in_suite_words(trial.grammar) if in_suite_words else trial.grammar

    def _rivals(self, found: list[_Confirmed], differences: list[frozenset[str]]) -> list[Rival]:
        """Return the rivals of the first repair: other repairs, and the learner's other guesses."""
        first = found[0]
        sentences = sorted(frozenset().union(*differences))
        accepted = {sentence: _accepts(first.trial, sentence) for sentence in sentences}
        rivals = list(first.attempt.rivals)
        for other in found[1:]:
            own = frozenset(s for s in sentences if _accepts(other.trial, s) != accepted[s])
            if len(other.remaining) <= len(first.remaining):
                rivals.append(Rival(other.attempt.cost - first.attempt.cost, own))
        return rivals

    def _is_sure(self, first: _Confirmed, rivals: list[Rival], beyond: frozenset[str]) -> bool:
        """A repair that we did not think of is a rival too, until the suite has enough evidence."""
        if first.remaining or _weight(rivals) > _weight([Rival(_NEAR_RIVAL, frozenset())]):
            return False
        evidence = _PER_MENDED_SENTENCE * len(self._original.failing) / len(first.attempt.reasons)
        return not beyond or first.attempt.cost_per_edit - evidence < _UNKNOWN_RIVAL

    def _questions(self, rivals: list[Rival], beyond: frozenset[str]) -> list[str]:
        """Choose one sentence after another, each to tell apart what the earlier ones do not."""
        doubts = [Rival(_NEAR_RIVAL, frozenset([each])) for each in beyond]
        groups = [[Rival(0, frozenset()), *rivals, *doubts]]
        candidates = sorted({s for rival in groups[0] for s in rival.differences}, key=self._effort)
        questions: list[str] = []
        while candidates and len(questions) < MOST_QUESTIONS:
            in_suite_words = [each for each in candidates if not self._effort(each)[0]]
            best = max(in_suite_words or candidates, key=lambda each: _worth(groups, each))
            if _gain(groups, best) > 0:
                questions.append(best)
                groups = [part for group in groups for part in _divided(group, best) if part]
                candidates.remove(best)
            else:
                candidates = [
                    each for each in candidates if each not in (in_suite_words or candidates)
                ]
        return questions

    def _effort(self, sentence: str) -> tuple[bool, int, str]:
        """Short sentences in the words of the suite are the easiest to judge."""
        tokens = sentence.split()
        return not self._original.suite_words.issuperset(tokens), len(tokens), sentence

    def _repair(
        self, found: _Confirmed, from_first: frozenset[str], beyond: frozenset[str]
    ) -> Repair:
        before, trial = self._original.grammar.texts, found.trial
        witness = None
        if from_first:
            sentence = min(from_first, key=self._effort)
            witness = Witness(sentence, _accepts(trial, sentence))
        changed = sorted(beyond, key=self._effort)
        accepted = [sentence for sentence in changed if _accepts(trial, sentence)]
        return Repair(
            edits_between(before, found.attempt.texts),
            list(found.attempt.reasons),
            trial.grammar,
            before,
            witness,
            remaining=found.remaining,
            newly_accepted=accepted[:_MOST_SHOWN],
            newly_rejected=[each for each in changed if each not in accepted][:_MOST_SHOWN],
        )


def _accepts(trial: Trial, sentence: str) -> bool:
    return bool(trial.parse_sentence(sentence))


def _weight(rivals: Iterable[Rival]) -> float:
    """Return how likely it is that one of `rivals` is right, as a multiple of the first repair."""
    return sum(math.exp(-rival.extra_cost / 2) for rival in rivals)


def _divided(group: Sequence[Rival], sentence: str) -> tuple[list[Rival], list[Rival]]:
    differing = [rival for rival in group if sentence in rival.differences]
    return differing, [rival for rival in group if sentence not in rival.differences]


def _worth(groups: list[list[Rival]], sentence: str) -> float:
    """A long sentence may tell more, but its author can hardly judge it."""
    return round(_gain(groups, sentence) / max(len(sentence.split()), _EASY_LENGTH), 4)


def _gain(groups: list[list[Rival]], sentence: str) -> float:
    """Return how much the verdict on `sentence` tells, beyond what divides `groups`."""
    gain = 0.0
    for group in groups:
        weights = list(map(_weight, _divided(group, sentence)))
        gain -= sum(weight * math.log(weight / sum(weights)) for weight in weights if weight)
    return gain
