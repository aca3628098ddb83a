"""Decides what is wrong with a sentence of a typed grammar: a word, or how the words combine."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from earley.diagnosis.data import (
    Correction,
    Diagnosis,
    Explanation,
    NamedSpan,
    Replacement,
    Stuck,
    UnknownWord,
)
from earley.diagnosis.old_names import OldNames
from earley.diagnosis.typed.clashes import TracedDerivation
from earley.diagnosis.typed.corrections import TypedCorrector
from earley.diagnosis.typed.near_misses import near_misses, with_old_word
from earley.diagnosis.typed.ranking import ranked
from earley.diagnosis.typed.words import respellings, ways_to_strip
from earley.parsing.trees import Application, Tree
from earley.parsing.typed.chart import TypedChart
from earley.parsing.typed.engine import TypedEngine
from earley.parsing.typed.labels import NodeLabels
from earley.parsing.typed.trees import TreeMaker
from earley.parsing.words.tokens import Match, Sentence
from fstruct import LimitError
from fstruct.support.garbage_collection import collector_paused

_MOST_CLASHES = 4
_ANALYSES_COMPARED, _ENTRIES_COMPARED, _USUAL_LIMIT = 40, 8, 3
_WORDS_EXPLAINED = 20
_FOR_CORRECTIONS, _BESIDE_A_CORRECTION, _BESIDE_A_CLASH = 0.4, 0.5, 0.1
"""Shares of the budget. The search for clashes gets all of it, unless there is a correction
already, or even a clash that the correction has led to."""


class TypedDiagnoser(OldNames):
    def __init__(self, engine: TypedEngine) -> None:
        self._engine = engine
        self._steps = engine.limits.max_search_steps
        self._labels = NodeLabels(engine.typed)

    def why_rejected(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        return self._rejected(tokenizations, limit, self._steps)

    def why_rejected_in_full(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        return self._rejected(tokenizations, limit, self._steps, in_full=True)

    def why_not_accepted(self, tokenizations: Sequence[Sentence]) -> Diagnosis:
        return self._rejected(tokenizations, 1, self._steps, is_right=True)

    def _rejected(
        self,
        spellings: Sequence[Sentence],
        limit: int,
        steps: int,
        in_full: bool = False,
        is_right: bool = False,
    ) -> Diagnosis:
        (sentence,) = spellings
        diagnosis = Diagnosis(sentence.text, sentence.tokens, 0)
        if not sentence.tokens:
            return replace(diagnosis, stuck=Stuck(0, {}, False, ()))
        if sentence.unknown:
            return self._with_unknown_words(diagnosis, sentence.unknown)
        with collector_paused():
            chart = self._engine.chart(sentence.matches)
            positions = list(range(len(sentence.tokens)))
            spelt = {at for word in chart.words for at in range(word.start, word.end)}
            unspelt = [at for at in positions if at not in spelt]
            stripped = (
                ways_to_strip(self._engine, sentence.tokens, at)
                for at in unspelt[:_WORDS_EXPLAINED]
            )
            corrector = TypedCorrector(
                self._engine, self._labels, sentence, int(steps * _FOR_CORRECTIONS)
            )
            corrections = (
                [] if unspelt[1:] else corrector.corrections(unspelt or positions, not unspelt)
            )
            found = [] if unspelt else list(self._by_corrections(corrector, chart))
            if corrections and not in_full and not unspelt:
                steps = int(steps * (_BESIDE_A_CLASH if found else _BESIDE_A_CORRECTION))
            nearest, gave_up = self._nearest(sentence.matches, steps, unspelt[:1])
            diagnosis = replace(
                diagnosis,
                corrections=[] if is_right else corrections[:limit],
                gave_up=None if found else gave_up,
                stripped_words=[way for ways in stripped for way in ways],
            )
            if not (found or nearest or unspelt):
                return replace(diagnosis, stuck=self._dead_end(chart))
            best = ranked(
                [*nearest, *found], corrections, keeps_unlikely=in_full or limit > _USUAL_LIMIT
            )
            return self._explained_by(diagnosis, best, limit)

    def _by_corrections(
        self, corrector: TypedCorrector, chart: TypedChart
    ) -> Iterator[TracedDerivation]:
        """Explain by the trees of the corrected sentences, with the old words in them."""
        for position, derivation in corrector.derivations.items():
            ways = with_old_word(derivation, position, chart, self._engine.typed.rules)
            traced = self._traced(islice(ways, _ENTRIES_COMPARED), is_word=False)
            yield from sorted(traced, key=lambda each: each.clashes)[:1]

    def why_not_more(self, sentence: Sentence, count: int | float) -> Diagnosis:
        found, _ = self._nearest(sentence.matches, self._steps, [])
        return self._explained_by(
            Diagnosis(sentence.text, sentence.tokens, count), ranked(found, []), 1
        )

    def why_accepted(
        self, sentence: Sentence, count: int | float, tree: Tree, good_trees: Iterable[Tree]
    ) -> Diagnosis:
        return Diagnosis(sentence.text, sentence.tokens, count, unwanted_tree=tree)

    def _nearest(
        self, words: Sequence[Sequence[Match]], steps: int, alone: Sequence[int]
    ) -> tuple[list[TracedDerivation], str | None]:
        """Return the analyses with the fewest clashes, or else the reason why there are none.

        If a position is given as `alone`, they are those of just the word there.
        """
        if alone:
            words = [matches if at in alone else () for at, matches in enumerate(words)]
        for room in range(1, _MOST_CLASHES + 1):
            try:
                chart = self._engine.chart(words, room, steps)
            except LimitError:
                known = f"each analysis has at least {room} clashes, and " * (room > 1)
                return [], f"{known}the search took more steps than --max-search-steps allows"
            steps -= chart.steps
            tops = list(chart.words) if alone else sorted(chart.roots, key=chart.roots.__getitem__)
            derivations = near_misses(chart, tops, self._engine.typed.rules)
            if found := list(self._traced(islice(derivations, _ANALYSES_COMPARED), bool(alone))):
                return found, None
        return [], f"each analysis has more than {_MOST_CLASHES} clashes"

    def _traced(
        self, derivations: Iterable[list[Application]], is_word: bool
    ) -> Iterator[TracedDerivation]:
        for derivation in derivations:
            with suppress(LimitError):
                roots = [None] if is_word else self._engine.typed.roots
                tried = [TracedDerivation(derivation, root, self._engine) for root in roots]
                best = min(tried, key=lambda each: each.clashes)
                yield from [best] if best.failures else ()

    def _explained_by(
        self, diagnosis: Diagnosis, best: list[TracedDerivation], limit: int
    ) -> Diagnosis:
        maker = TreeMaker(self._engine.grammar, diagnosis.tokens)
        explanations = list(islice(filter(None, (each.explanation(maker) for each in best)), limit))
        explanations = [_with_replacements(each, diagnosis.corrections) for each in explanations]
        more = len(best) - len(explanations) if len(explanations) == limit else 0
        return replace(diagnosis, explanations=explanations, more_explanations=more)

    def _with_unknown_words(self, diagnosis: Diagnosis, positions: list[int]) -> Diagnosis:
        tokens, explained = diagnosis.tokens, positions[:_WORDS_EXPLAINED]
        unknown = [
            UnknownWord(
                tokens[at], at, respellings(self._engine, tokens[at]) if at in explained else ()
            )
            for at in positions
        ]
        stripped = [way for at in explained for way in ways_to_strip(self._engine, tokens, at)]
        return replace(diagnosis, unknown_words=unknown, stripped_words=stripped)

    def _dead_end(self, chart: TypedChart) -> Stuck:
        """Return the longest phrases from left to right. The dead end comes after the first."""
        longest = {node.start: node for node in chart.phrases}
        phrases, start = [], 0
        while node := longest.get(start):
            phrases.append(NamedSpan(self._labels.label(node.category.graph, 0), (start, node.end)))
            start = node.end
        return Stuck(phrases[0].span[1] if phrases else 0, {}, False, tuple(phrases))


def _with_replacements(explanation: Explanation, corrections: Sequence[Correction]) -> Explanation:
    changes = (each.changes[0] for each in corrections if each.kind == "replace")
    named = (change for change in changes if change.span[0] in explanation.words)
    return replace(explanation, replacements=tuple(Replacement(c.span[0], c.words) for c in named))
