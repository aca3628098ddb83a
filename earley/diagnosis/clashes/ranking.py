"""Sorts the analyses with the fewest clashes, so that the most helpful comes first."""

import math
from collections.abc import Sequence
from dataclasses import replace

from earley.diagnosis.clashes.other_words import OtherWords
from earley.diagnosis.clashes.replay import Replay
from earley.diagnosis.data import Explanation, Replacement
from fstruct.structure import graph_of_value


class _Candidate:
    """An analysis that may become an explanation, with the word replacements that repair it."""

    def __init__(self, replay: Replay, other_words: OtherWords, tokens: Sequence[str]) -> None:
        self.replay = replay
        changes = [
            Replacement(at, other_words.words_for(slot, tokens[at])) for at, slot in replay.slots()
        ]
        sizes = {
            c: other_words.vocabulary.unlikeness(tokens[c.position], c.words[0])
            for c in changes
            if c.words
        }
        self.replacements = tuple(sorted(sizes, key=sizes.__getitem__))
        self._smallest_change = min(sizes.values(), default=math.inf)

    @property
    def claims(self) -> frozenset[object]:
        """The clashing values and their sources. Candidates with equal claims say the same.

        If a side of a clash comes from words, a side that comes from a rule is ignored.
        """
        return frozenset(
            frozenset(
                (s.path, graph_of_value(s.value), s.words or s.rule)
                for s in [s for s in sides if s.words] or sides
            )
            for _, _, sides in self.replay.clashes
        )

    def rank(self, named: set[int]) -> tuple[object, ...]:
        """Return a sort key; the lowest is the most helpful.

        An analysis comes early if a small change to one word repairs it, unless that word is in
        `named`, the positions that earlier explanations have already mentioned.
        """
        replay = self.replay
        return (
            len(replay.clashes),
            not (self.replacements or replay.is_plausible),
            named.issuperset({change.position for change in self.replacements} or replay.words),
            self._smallest_change,
            sum(not side.words for _, _, sides in replay.clashes for side in sides),
        )


def best_explanations(
    replays: Sequence[Replay], other_words: OtherWords, tokens: Sequence[str], limit: int
) -> tuple[list[Explanation], int]:
    """Return at most `limit` different explanations, best first, and the number left out."""
    alike: dict[frozenset[object], list[_Candidate]] = {}
    for candidate in (
        _Candidate(replay, other_words, tokens) for replay in replays if replay.clashes
    ):
        alike.setdefault(candidate.claims, []).append(candidate)
    waiting = [min(group, key=lambda candidate: candidate.rank(set())) for group in alike.values()]
    named: set[int] = set()
    best: list[Explanation] = []
    while waiting and len(best) < limit:
        waiting.remove(chosen := min(waiting, key=lambda candidate: candidate.rank(named)))
        named.update(chosen.replay.words)
        best.append(replace(chosen.replay.explanation(), replacements=chosen.replacements))
    return best, len(waiting)
