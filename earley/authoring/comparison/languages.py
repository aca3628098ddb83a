"""All the sentences of a grammar that have one length, as a decision diagram (Bryant 1986).

As in `generation`, a chart with every word at every position holds them all. Here the words that
share a category are one word, so the work does not grow with the lexicon.
"""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import replace
from functools import reduce
from typing import TypeAlias

from earley.parsing.chart.recognizer import Chart
from earley.parsing.chart.states import FoundCategory
from earley.parsing.chart.tables import Tables
from earley.parsing.forest.nodes import Constituent, PackedItem
from fstruct import LimitError, Limits
from fstruct.limits import Budget
from fstruct.support.components import components
from fstruct.support.garbage_collection import collector_paused
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.rule import Word, name_of

_Node: TypeAlias = Constituent | PackedItem
SentenceSet: TypeAlias = int
NO_SENTENCE = 0  # the empty set
EMPTY_SENTENCE = 1  # the set that has just the sentence without words
_Edges: TypeAlias = tuple[tuple[SentenceSet, int], ...]
"""Invariant: no two edges have a token in common, or lead to the same set."""
_Operation: TypeAlias = Callable[[SentenceSet, SentenceSet], SentenceSet]
_PAIRS_PER_STEP = 8  # most pairs of edges have no token in common, and take little time
TOO_MUCH = "the comparison has used up its budget"
_STEPS_PER_SET_STEP = 3  # one step on the sets takes as long as so many steps of the parser
_CHARTS = 5  # the chart of one length may use the budget divided by this


class SentenceSets:
    """Sets of sentences of one length. Each operation may raise the `LimitError` of `budget`.

    A set is a node. Each of its edges has the tokens that may come first, as bits, and the set of
    what may follow them. Equal sets are one node, so a million sentences may need only a few nodes.
    """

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

    def _merged(self, left: _Edges, right: _Edges, combine: _Operation) -> SentenceSet:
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


class Language:
    """`grammar` has no output features. `numbers` numbers the tokens, and gets new ones."""

    def __init__(self, grammar: Grammar, numbers: dict[str, int], limits: Limits) -> None:
        steps = limits.max_search_steps // _STEPS_PER_SET_STEP
        self.sets = SentenceSets(Budget(steps, lambda: LimitError("max_search_steps", TOO_MUCH)))
        self._words: dict[Word, tuple[SentenceSet, int]] = {}
        """For each word of the chart, what it stands for, and how many tokens that covers."""
        rules = self._with_word_classes(grammar, numbers)
        chart_size = min(limits.max_chart_size, limits.max_search_steps // _CHARTS)
        self._tables = Tables(grammar.with_rules(rules), replace(limits, max_chart_size=chart_size))
        self._phrases: dict[tuple[FoundCategory, int], SentenceSet] = {}
        self._by_length: list[SentenceSet] = []
        self._error: LimitError | None = None
        self._has_ended = False

    def _with_word_classes(self, grammar: Grammar, numbers: dict[str, int]) -> list[Rule]:
        """Return the rules, with one entry for all the words that have the same category."""
        bits = {
            text: [1 << numbers.setdefault(token, len(numbers)) for token in text.split()]
            for text in grammar.words
        }
        rules: list[Rule] = []
        classes: dict[Graph, int] = {}
        for rule in grammar.rules:
            if rule.word and len(bits[rule.word]) == 1:
                classes[rule.graph] = classes.get(rule.graph, 0) | bits[rule.word][0]
                continue
            rules.append(rule)
            for word in rule.body:
                if isinstance(word, Word) and bits[word.text]:
                    tokens = [self.sets.node({EMPTY_SENTENCE: bit}) for bit in bits[word.text]]
                    self._words[word] = reduce(self.sets.joined, tokens), len(tokens)
        for number, (graph, members) in enumerate(classes.items()):
            word = Word(f"\0{number}")  # no grammar can have this word
            self._words[word] = self.sets.node({EMPTY_SENTENCE: members}), 1
            rules.append(Rule(name_of(graph) or "", (word,), graph))
        return rules

    def of_length(self, length: int) -> SentenceSet:
        """Return the sentences with this many tokens. Raises `LimitError`."""
        while len(self._by_length) <= length:
            if self._error:
                raise copy(self._error)
            try:
                with collector_paused():
                    self._by_length.append(self._next_length())
            except LimitError as error:
                self._error = copy(error)  # without the traceback, which holds the chart
        return self._by_length[length]

    def _next_length(self) -> SentenceSet:
        if self._has_ended:
            return NO_SENTENCE
        lattice = [
            [(word, at + width) for word, (_, width) in self._words.items()]
            for at in range(len(self._by_length))
        ]
        chart = Chart(self._tables, lattice, takes_shortcuts=False)
        self._has_ended = chart.is_stuck
        self.sets.budget.spend(sum(1 for _ in chart.constituents()))
        known: dict[_Node | None, SentenceSet] = {None: EMPTY_SENTENCE}
        roots: list[_Node] = [*chart.roots]
        for component in components(roots, self._parts):
            # The nodes of a cycle have the same sentences, and going round it adds none.
            found = self.sets.union_of(self._sentences(node, known) for node in component)
            for node in component:
                known[node] = found
                if isinstance(node, Constituent):
                    self._phrases[node.category, node.end - node.start] = found
        return self.sets.union_of(known[root] for root in roots)

    def _parts(self, node: _Node) -> list[_Node]:
        """A category has the same sentences wherever it stands, so it is unpacked only once."""
        if isinstance(node, PackedItem):
            return [part for part in node.links if part is not None]
        is_known = (node.category, node.end - node.start) in self._phrases
        return [] if is_known else [item for _, item in node.endings]

    def _sentences(self, node: _Node, known: dict[_Node | None, SentenceSet]) -> SentenceSet:
        if isinstance(node, PackedItem):
            self.sets.budget.spend(len(node.links))
            parts = [known.get(part, NO_SENTENCE) for part in node.links]
            joined = map(self.sets.joined, parts[::2], parts[1::2])
            return self.sets.union_of(joined) if parts else EMPTY_SENTENCE
        if isinstance(node.category.symbol, Word):
            sentences, _ = self._words[node.category.symbol]
            return sentences
        earlier = self._phrases.get((node.category, node.end - node.start), NO_SENTENCE)
        endings = [known.get(item, NO_SENTENCE) for _, item in node.endings]
        return self.sets.union_of([earlier, *endings])
