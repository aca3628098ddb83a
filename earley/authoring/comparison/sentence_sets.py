"""Sets of sentences of one length, as decision diagrams (Bryant 1986).

A set is a node. Each of its edges has the tokens that may come first, as bits, and the set of what
may follow them. Equal sets are one node, so a million sentences may need only a few nodes, and the
size of the lexicon hardly matters.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import TypeAlias

from fstruct.limits import Budget

SentenceSet: TypeAlias = int
NO_SENTENCE = 0  # the empty set
EMPTY_SENTENCE = 1  # the set that has just the sentence without words
_Edges: TypeAlias = tuple[tuple[SentenceSet, int], ...]
"""Invariant: no two edges have a token in common, or lead to the same set."""
_PAIRS_PER_STEP = 8  # most pairs of edges have no token in common, and take little time


class SentenceSets:
    """Holds the nodes. Each operation may raise the `LimitError` of `budget`."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.edges: list[_Edges] = [(), ()]
        self._nodes: dict[_Edges, SentenceSet] = {(): NO_SENTENCE}
        self._unions: dict[tuple[SentenceSet, SentenceSet], SentenceSet] = {}
        self._joined: dict[tuple[SentenceSet, SentenceSet], SentenceSet] = {}

    def node(self, tokens_before: dict[SentenceSet, int]) -> SentenceSet:
        """Return the set whose sentences are one of some tokens, followed by one of their set."""
        edges = tuple(sorted(edge for edge in tokens_before.items() if edge[0] != NO_SENTENCE))
        if edges not in self._nodes:
            self._nodes[edges] = len(self.edges)
            self.edges.append(edges)
        return self._nodes[edges]

    def joined(self, first: SentenceSet, second: SentenceSet) -> SentenceSet:
        """Return each sentence of `first` followed by each of `second`."""
        if first == NO_SENTENCE or second == EMPTY_SENTENCE:
            return first
        if second == NO_SENTENCE or first == EMPTY_SENTENCE:
            return second
        if (first, second) not in self._joined:
            self.budget.spend(len(self.edges[first]))
            edges = {self.joined(rest, second): tokens for rest, tokens in self.edges[first]}
            self._joined[first, second] = self.node(edges)
        return self._joined[first, second]

    def union(self, one: SentenceSet, other: SentenceSet) -> SentenceSet:
        if one in (other, NO_SENTENCE):
            return other
        if other == NO_SENTENCE:
            return one
        key = min(one, other), max(one, other)
        if key not in self._unions:
            self._unions[key] = self._merged(self.edges[one], self.edges[other], self.union)
        return self._unions[key]

    def union_of(self, sets: Iterable[SentenceSet]) -> SentenceSet:
        return reduce(self.union, sets, NO_SENTENCE)

    def without(
        self, one: SentenceSet, ours: "SentenceSets", other: SentenceSet, theirs: "SentenceSets"
    ) -> SentenceSet:
        """Return the sentences that `one` has and `other` lacks. Each has its own nodes."""
        known: dict[tuple[SentenceSet, SentenceSet], SentenceSet] = {}

        def subtract(kept: SentenceSet, taken: SentenceSet) -> SentenceSet:
            if kept in (NO_SENTENCE, EMPTY_SENTENCE):
                return kept if taken == NO_SENTENCE else NO_SENTENCE
            if (kept, taken) not in known:
                known[kept, taken] = self._merged(ours.edges[kept], theirs.edges[taken], subtract)
            return known[kept, taken]

        return subtract(one, other)

    def _merged(
        self,
        left: _Edges,
        right: _Edges,
        combine: Callable[[SentenceSet, SentenceSet], SentenceSet],
    ) -> SentenceSet:
        """Return the set in which each token leads to `combine` of its sets on both sides."""
        self.budget.spend(len(left) + len(right) + len(left) * len(right) // _PAIRS_PER_STEP)
        on_left, on_right = (sum(tokens for _, tokens in edges) for edges in (left, right))
        merged: dict[SentenceSet, int] = {}
        for one, tokens in (*left, (NO_SENTENCE, on_right & ~on_left)):
            for other, others in (*right, (NO_SENTENCE, on_left & ~on_right)):
                if both := tokens & others:
                    rest = combine(one, other)
                    merged[rest] = merged.get(rest, 0) | both
        return self.node(merged)

    def examples(self, sentences: SentenceSet) -> Iterator[tuple[int, ...]]:
        """Yield one sentence for each path, as the numbers of its tokens.

        The tokens of one edge make no difference to the set, so only the first is used.
        """
        stack: list[tuple[SentenceSet, tuple[int, ...]]] = [(sentences, ())]
        while stack:
            node, before = stack.pop()
            if node == EMPTY_SENTENCE:
                yield before
            firsts = [(_lowest_bit(tokens), rest) for rest, tokens in self.edges[node]]
            stack += [(rest, (*before, token)) for token, rest in sorted(firsts, reverse=True)]


def _lowest_bit(bits: int) -> int:
    return (bits & -bits).bit_length() - 1
