"""Decides what is wrong with a sentence of a typed grammar: a word, or how the words combine."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from earley.diagnosis import search_budget
from earley.diagnosis.data import Diagnosis, NamedSpan, Replacement, Stuck, UnknownWord
from earley.diagnosis.typed.clashes import TracedDerivation, near_misses, ranked, with_old_word
from earley.diagnosis.typed.corrections import TypedCorrector, respellings, ways_to_strip
from earley.parsing.trees import Application, Tree
from earley.parsing.typed.chart import TypedChart
from earley.parsing.typed.engine import TypedEngine
from earley.parsing.typed.trees import NodeLabels, TreeMaker
from earley.parsing.words.tokens import Match, Sentence
from fstruct import LimitError
from fstruct.support.garbage_collection import collector_paused

_MOST_CLASHES = 4  # each further clash makes the chart many times larger
_ANALYSES_COMPARED = 40  # each is unified again as a whole
_ENTRIES_COMPARED = 8  # entries of the old word that are put into a corrected tree
_USUAL_LIMIT = 3  # who asks for more explanations also gets the unlikely ones
_WORDS_EXPLAINED = 20  # with more unknown words, the grammar is probably the wrong one

# The shares of `max_search_steps` that the search for clashes gets.
_BESIDE_A_CORRECTION = 0.5  # if there is a correction
_BESIDE_A_CLASH = 0.1  # if that correction has already led to a clash


class TypedDiagnoser:
    """The `Diagnoser` of a typed grammar. A sentence has only one tokenization there."""

    def __init__(self, engine: TypedEngine) -> None:
        self._engine = engine
        self._steps = engine.limits.max_search_steps
        self._labels = NodeLabels(engine.typed)

    def why_rejected(
        self, tokenizations: Sequence[Sentence], limit: int, in_full: bool = False
    ) -> Diagnosis:
        """Each explanation gets the corrections that replace one of its words."""
        diagnosis = self._why_rejected(tokenizations[0], limit, in_full)
        changes = [each.changes[0] for each in diagnosis.corrections if each.kind == "replace"]
        replacements = [Replacement(change.span[0], change.words) for change in changes]
        explanations = []
        for explanation in diagnosis.explanations:
            own = tuple(each for each in replacements if each.position in explanation.words)
            explanations.append(replace(explanation, replacements=own))
        return replace(diagnosis, explanations=explanations)

    def why_rejected_in_full(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        return self.why_rejected(tokenizations, limit, in_full=True)

    def why_not_accepted(self, tokenizations: Sequence[Sentence]) -> Diagnosis:
        # The corrections are needed all the same, to rank the explanations.
        return replace(self._why_rejected(tokenizations[0], 1, in_full=False), corrections=[])

    def why_not_more(self, sentence: Sentence, count: int | float) -> Diagnosis:
        found, _ = self._nearest(sentence.matches, self._steps, is_word=False)
        diagnosis = Diagnosis(sentence.text, sentence.tokens, count)
        return self._explained(diagnosis, ranked(found, [], keeps_unlikely=False), 1)

    def why_accepted(
        self, sentence: Sentence, count: int | float, tree: Tree, good_trees: Iterable[Tree]
    ) -> Diagnosis:
        return Diagnosis(sentence.text, sentence.tokens, count, unwanted_tree=tree)

    def _why_rejected(self, sentence: Sentence, limit: int, in_full: bool) -> Diagnosis:
        diagnosis = Diagnosis(sentence.text, sentence.tokens, 0)
        if not sentence.tokens:
            return replace(diagnosis, stuck=Stuck(0, {}, False, ()))
        if sentence.unknown:
            return self._with_unknown_words(diagnosis, sentence.unknown)
        with collector_paused():
            chart = self._engine.chart(sentence.matches)
            corrector = TypedCorrector(self._engine, self._labels, sentence)
            spelt = {at for word in chart.words for at in range(word.start, word.end)}
            if unspelt := [at for at in range(len(sentence.tokens)) if at not in spelt]:
                # These tokens have a stem, but their affixes do not apply to it.
                diagnosis = self._with_stripped_words(diagnosis, unspelt)
                corrections = corrector.of_word(unspelt[0]) if len(unspelt) == 1 else []
                alone: list[Sequence[Match]] = [()] * len(sentence.tokens)
                alone[unspelt[0]] = sentence.matches[unspelt[0]]
                found, gave_up = self._nearest(alone, self._steps, is_word=True)
            else:
                corrections = corrector.of_sentence()
                known = self._by_corrections(corrector, chart)
                steps: float = self._steps
                if corrections and not in_full:
                    steps *= _BESIDE_A_CLASH if known else _BESIDE_A_CORRECTION
                found, gave_up = self._nearest(sentence.matches, steps, is_word=False)
                if known:
                    found += known
                    gave_up = None
                elif not found:
                    diagnosis = replace(diagnosis, stuck=self._dead_end(chart))
            diagnosis = replace(diagnosis, corrections=corrections[:limit], gave_up=gave_up)
            best = ranked(found, corrections, keeps_unlikely=in_full or limit > _USUAL_LIMIT)
            return self._explained(diagnosis, best, limit)

    def _by_corrections(
        self, corrector: TypedCorrector, chart: TypedChart
    ) -> list[TracedDerivation]:
        """Explain by the trees of the corrected sentences, with the old words in them."""
        found = []
        for position, derivation in corrector.derivations.items():
            tried = with_old_word(derivation, position, chart, self._engine.typed.rules)
            if traced := self._traced(islice(tried, _ENTRIES_COMPARED), is_word=False):
                found.append(min(traced, key=lambda each: each.clashes))
        return found

    def _nearest(
        self, words: Sequence[Sequence[Match]], steps: float, is_word: bool
    ) -> tuple[list[TracedDerivation], str | None]:
        """Return the analyses with the fewest clashes, or else the reason why there are none.

        With `is_word`, they are analyses of a single word, which need not be a sentence.
        """
        budget = search_budget(steps)
        for max_clashes in range(1, _MOST_CLASHES + 1):
            try:
                chart = self._engine.chart(words, max_clashes, budget.left)
                budget.spend(chart.steps)
            except LimitError:
                reason = "the search took more steps than --max-search-steps allows"
                if max_clashes > 1:
                    reason = f"each analysis has at least {max_clashes} clashes, and {reason}"
                return [], reason
            roots = sorted(chart.roots, key=chart.roots.__getitem__)
            tops = list(chart.words) if is_word else roots
            derivations = near_misses(chart, tops, self._engine.typed.rules)
            if found := self._traced(islice(derivations, _ANALYSES_COMPARED), is_word):
                return found, None
        return [], f"each analysis has more than {_MOST_CLASHES} clashes"

    def _traced(
        self, derivations: Iterable[list[Application]], is_word: bool
    ) -> list[TracedDerivation]:
        """Unify each derivation with the root that fits it best. Return those that clash."""
        roots = [None] if is_word else self._engine.typed.roots
        found = []
        for derivation in derivations:
            with suppress(LimitError):
                tried = [TracedDerivation(derivation, root, self._engine) for root in roots]
                found.append(min(tried, key=lambda each: each.clashes))
        return [each for each in found if each.failures]

    def _explained(
        self, diagnosis: Diagnosis, best: list[TracedDerivation], limit: int
    ) -> Diagnosis:
        maker = TreeMaker(self._engine.grammar, diagnosis.tokens)
        explanations = list(islice(filter(None, (each.explanation(maker) for each in best)), limit))
        more = len(best) - len(explanations) if len(explanations) == limit else 0
        return replace(diagnosis, explanations=explanations, more_explanations=more)

    def _with_unknown_words(self, diagnosis: Diagnosis, positions: list[int]) -> Diagnosis:
        budget = search_budget(self._steps)
        found: list[UnknownWord] = []
        for at in positions:
            token = diagnosis.tokens[at]
            near = respellings(self._engine, token, budget) if len(found) < _WORDS_EXPLAINED else ()
            found.append(UnknownWord(token, at, near))
        return self._with_stripped_words(replace(diagnosis, unknown_words=found), positions)

    def _with_stripped_words(self, diagnosis: Diagnosis, positions: list[int]) -> Diagnosis:
        found = []
        for at in positions[:_WORDS_EXPLAINED]:
            found += ways_to_strip(self._engine, diagnosis.tokens, at)
        return replace(diagnosis, stripped_words=found)

    def _dead_end(self, chart: TypedChart) -> Stuck:
        """Return the longest phrases from left to right. The dead end comes after the first."""
        longest = {node.start: node for node in chart.phrases}
        phrases = []
        start = 0
        while node := longest.get(start):
            phrases.append(NamedSpan(self._labels.label(node.category.graph, 0), (start, node.end)))
            start = node.end
        return Stuck(phrases[0].span[1] if phrases else 0, {}, False, tuple(phrases))
