"""Decides what is wrong with a sentence: its words, their order, or their features.

If features are not the cause, it finds the dead end: the position at which parsing cannot continue.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

from earley.diagnosis import search_budget
from earley.diagnosis.clashes.explanations import Ranking, Replay, start_place
from earley.diagnosis.clashes.search import BackboneSpans, ClashSearch, RelaxedTables
from earley.diagnosis.corrections.search import CorrectionSearch
from earley.diagnosis.data import Diagnosis, NamedSpan, StartMismatch, Stuck, UnknownWord
from earley.diagnosis.unchecked import unchecked_values
from earley.diagnosis.vocabulary import Vocabulary
from earley.parsing.chart.engine import LARGEST_TABLES, ChartEngine
from earley.parsing.chart.recognizer import Chart
from earley.parsing.forest.enumeration import without_lists
from earley.parsing.forest.nodes import Constituent
from earley.parsing.trees import Application, Tree
from earley.parsing.words.extended_grammar import ExtendedGrammar
from earley.parsing.words.tokens import Match, Sentence, any_spelling
from fstruct import LimitError
from fstruct.support.garbage_collection import collector_paused
from grammar.analysis.derivable import reachable_names
from grammar.analysis.feature_flow import FeatureFlow, Slot
from grammar.analysis.habits import Habits
from grammar.analysis.spelling import distance, near_spellings
from grammar.rule import Rule, Word, category_text, gap_of, name_with_gap
from grammar.transforms.backbone import backbone

_Words: TypeAlias = Sequence[Sequence[Match]]

_ANALYSES_COMPARED = 40  # each is unified again as a whole
_WORDS_RESPELT = 20  # with more unknown words, the grammar is probably the wrong one
_STEPS_PER_WORD = 4  # respelling compares an unknown word with each word of the grammar
_SPELLINGS_TRIED = 8  # for a single unknown word, those that parse are put first
_SPELLINGS_SHOWN = 3

# Shares of `max_search_steps`, where there is a correction.
_FOR_BOTH = 0.4  # the searches for corrections and for clashes together
_FOR_CLASHES = 0.12  # the search for clashes always gets this, which is enough in a small grammar


class FeatureDiagnoser:
    """Diagnoses the sentences of a grammar without types, and keeps its tables between them."""

    def __init__(self, engine: ChartEngine, base: "FeatureDiagnoser | None" = None) -> None:
        self._engine = engine
        self._base = base
        self._grammar = engine.grammar
        self._steps = engine.limits.max_search_steps
        with engine.lock, collector_paused():
            self._vocabulary = Vocabulary(engine.tables())

    def why_rejected(
        self, tokenizations: Sequence[Sentence], limit: int, in_full: bool = False
    ) -> Diagnosis:
        """Return at most `limit` explanations, and as many corrections.

        Beside a correction, the search for clashes gets all its steps only with `in_full`.
        """
        words = any_spelling(tokenizations)
        diagnosis = self._with_unknown_words(tokenizations[0], words)
        with collector_paused():
            search = CorrectionSearch(self._engine, self._vocabulary, diagnosis.tokens, words)
            near = {word.position: word.suggestions for word in diagnosis.unknown_words}
            with suppress(LimitError):
                diagnosis = replace(diagnosis, corrections=search.corrections(near, limit))
            if diagnosis.unknown_words:
                return diagnosis
            steps: float = self._steps
            if diagnosis.corrections and not in_full:
                steps = max(steps * _FOR_BOTH - search.budget.used, steps * _FOR_CLASHES)
            diagnosis = self._with_clashes(diagnosis, words, limit, steps)
            if diagnosis.gave_up and diagnosis.corrections:
                return self._explained_by_corrections(diagnosis, search, limit)
            return self._with_dead_end(diagnosis, words)

    def why_rejected_in_full(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        return self.why_rejected(tokenizations, limit, in_full=True)

    def why_not_accepted(self, tokenizations: Sequence[Sentence]) -> Diagnosis:
        """Return the best explanation for a rejected sentence that is right, and no correction."""
        words = any_spelling(tokenizations)
        diagnosis = self._with_unknown_words(tokenizations[0], words)
        if diagnosis.unknown_words:
            return diagnosis
        with collector_paused():
            return self._with_dead_end(self._with_clashes(diagnosis, words, 1, self._steps), words)

    def why_not_more(self, sentence: Sentence, count: int | float) -> Diagnosis:
        """Return the nearest further analysis of a sentence with `count` readings."""
        diagnosis = Diagnosis(sentence.text, sentence.tokens, count)
        derivations = self.near_misses([sentence], self._steps)
        with self._engine.lock, collector_paused():
            return self._explained(diagnosis, derivations, 1)

    def why_accepted(
        self, sentence: Sentence, count: int | float, tree: Tree, good_trees: Iterable[Tree]
    ) -> Diagnosis:
        """Return why a wrong sentence has the reading `tree`. What `good_trees` do is harmless."""
        diagnosis = Diagnosis(sentence.text, sentence.tokens, count, unwanted_tree=tree)
        values = unchecked_values(tree, self._habits, self._unread, good_trees, self._steps)
        return replace(diagnosis, unchecked_values=values)

    def near_misses(
        self, tokenizations: Sequence[Sentence], steps: int, further: int = 0
    ) -> list[list[Application]]:
        """Return analyses that fail only through clashes. See `ClashSearch.near_misses`."""
        with suppress(LimitError), self._engine.lock, collector_paused():
            if search := self._clash_search(any_spelling(tokenizations), steps):
                return self._flattened(search.near_misses(further))
        return []

    def _with_unknown_words(self, sentence: Sentence, words: _Words) -> Diagnosis:
        positions = sentence.unknown
        steps_for_one = _STEPS_PER_WORD * len(self._grammar.words) + 1
        respelt = min(_WORDS_RESPELT, 1 + self._steps // steps_for_one)
        found: list[UnknownWord] = []
        for position in positions:
            token = sentence.tokens[position]
            near = near_spellings(token, self._grammar.words) if len(found) < respelt else []
            if len(positions) == 1 and len(near) > 1:
                near = self._fitting_first(near[:_SPELLINGS_TRIED], token, position, words)
            found.append(UnknownWord(token, position, tuple(near[:_SPELLINGS_SHOWN])))
        return Diagnosis(sentence.text, sentence.tokens, 0, unknown_words=found)

    def _fitting_first(self, near: list[str], token: str, at: int, words: _Words) -> list[str]:
        """Sort spellings: first those that differ only in capitals or accents, then what parses."""

        def fails(text: str) -> bool:
            with suppress(LimitError):
                changed = [*words[:at], [(Word(text), at + 1)], *words[at + 1 :]]
                return not self._engine.forest(changed).readings
            return True

        return sorted(near, key=lambda text: (distance(token, text) >= 1, fails(text)))

    def _with_clashes(
        self, diagnosis: Diagnosis, words: _Words, limit: int, steps: float
    ) -> Diagnosis:
        search = None
        try:
            with self._engine.lock, collector_paused():
                search = self._clash_search(words, steps)
                if search is None:
                    return diagnosis
                explained = self._explained(diagnosis, self._flattened(search.derivations()), limit)
            if explained.explanations or explained.more_explanations:
                return explained
            reason = f"each analysis has more than {search.max_clashes} clashes"
        except LimitError as error:
            reason = str(error)
            if search and search.max_clashes > 1:
                reason = f"each analysis has at least {search.max_clashes} clashes, and {error}"
        return replace(diagnosis, gave_up=reason, fits_backbone=search is not None)

    def _clash_search(self, words: _Words, steps: float) -> ClashSearch | None:
        """Return the search for clashes, or None if features are not the cause."""
        if not self._has_features:
            return None
        engine = self._backbone_for(words)
        forest = engine.forest(words)
        if not forest.readings:
            return None
        if self._ranking.tables.size > LARGEST_TABLES:
            del self._ranking
        spans = BackboneSpans(forest, engine.grammar)
        return ClashSearch(self._ranking.tables, spans, words, search_budget(steps))

    def _flattened(self, derivations: list[list[Application]]) -> list[list[Application]]:
        return [without_lists(each, self._grammar) for each in derivations[:_ANALYSES_COMPARED]]

    def _explained(
        self, diagnosis: Diagnosis, derivations: list[list[Application]], limit: int
    ) -> Diagnosis:
        if not derivations:
            return diagnosis
        replays = [Replay(self._ranking.tables, each) for each in derivations]
        best, more = self._ranking.best_explanations(replays, diagnosis.tokens, limit)
        return replace(diagnosis, explanations=best, more_explanations=more)

    def _explained_by_corrections(
        self, diagnosis: Diagnosis, search: CorrectionSearch, limit: int
    ) -> Diagnosis:
        """Explain by the trees of the corrected sentences, with the old words in them."""
        with suppress(LimitError), self._engine.lock, collector_paused():
            replays = []
            for analyses in search.near_misses(limit):
                tried = [Replay(self._ranking.tables, each) for each in analyses]
                replays.append(min(tried, key=lambda replay: len(replay.clashes)))
            best, _ = self._ranking.best_explanations(replays, diagnosis.tokens, limit)
            return replace(diagnosis, explanations=best)
        return diagnosis

    def _with_dead_end(self, diagnosis: Diagnosis, words: _Words) -> Diagnosis:
        is_explained = bool(diagnosis.explanations or diagnosis.more_explanations)
        if is_explained and self._grammar.start_source:
            return diagnosis
        nodes = [node for node in all_constituents(self._engine, words) if node.start < node.end]
        nodes.sort(key=lambda node: gap_of(node.category.graph) is None)  # the gapped ones first
        phrases = [NamedSpan(name_with_gap(n.category.graph), (n.start, n.end)) for n in nodes]
        if not is_explained:
            engine = self._engine if diagnosis.gave_up else self._backbone_for(words)
            try:
                diagnosis = replace(diagnosis, stuck=_find_dead_end(engine, words, phrases))
            except LimitError as error:
                diagnosis = replace(diagnosis, gave_up=diagnosis.gave_up or str(error))
        names = [phrase.category for phrase in phrases if phrase.span == (0, len(words))]
        return replace(diagnosis, start_mismatch=self._start_mismatch(names, is_explained))

    def _start_mismatch(self, names: list[str], is_explained: bool) -> StartMismatch | None:
        """`names` are the categories that the whole sentence has, the highest last."""
        grammar = self._grammar
        if grammar.start_name in names:
            names = [grammar.start_name]
        elif is_explained:
            below_start = reachable_names(grammar, grammar.start_name)
            names = [name for name in names if name not in below_start]
        if not names:
            return None
        start = category_text(grammar.start_graph)
        return StartMismatch(names[-1], start, start_place(grammar), grammar.start_source is None)

    @cached_property
    def _has_features(self) -> bool:
        return not all(rule.is_plain for rule in self._grammar.samples)

    @cached_property
    def _backbone(self) -> ChartEngine:
        """The engine for the backbone of the grammar's samples. It may lack most words."""
        if not self._has_features:
            return self._engine
        if self._base and isinstance(self._grammar, ExtendedGrammar):
            return _with_backbones(self._base._backbone, self._grammar.added)
        return ChartEngine(backbone(self._grammar, self._grammar.samples), self._engine.limits)

    def _backbone_for(self, words: _Words) -> ChartEngine:
        """Return the engine for the backbone, with all the entries of `words`."""
        grammar = self._grammar
        if not self._has_features or len(grammar.samples) == len(grammar.rules):
            return self._backbone
        texts = dict.fromkeys(word.text for matches in words for word, _ in matches)
        entries = [entry for text in texts for entry in self._vocabulary.entries(text)]
        return _with_backbones(self._backbone, entries)

    @cached_property
    def _habits(self) -> Habits:
        return Habits(self._grammar)

    @cached_property
    def _unread(self) -> frozenset[Slot]:
        try:
            return FeatureFlow(self._grammar).unread
        except LimitError:
            return frozenset()

    @cached_property
    def _ranking(self) -> Ranking:
        """Use it only while the engine's lock is held."""
        return Ranking(RelaxedTables(self._engine.tables()), self._vocabulary)


def _with_backbones(engine: ChartEngine, rules: Sequence[Rule]) -> ChartEngine:
    """Return `engine`, which is for a backbone, with the backbones of `rules` added."""
    return engine.extended(ExtendedGrammar(engine.grammar, backbone(engine.grammar, rules).rules))


def _find_dead_end(engine: ChartEngine, words: _Words, phrases: list[NamedSpan]) -> Stuck:
    """Return the first position that no analysis gets past, and what is expected there."""
    grammar = engine.grammar
    with engine.lock, collector_paused():
        tables = engine.tables()
        position = Chart(tables, words).words_taken()
        chart = Chart(tables, words[:position], is_prefix=True)
        predicted, awaited = chart.expectations()
        expected = {str(word): "" for word in awaited}
        for rule in grammar.samples:
            if rule.body and isinstance(first := rule.body[0], Word):
                name = rule.name if rule.word else str(first)
                if name not in expected and tables.predictor.bit(rule) & predicted:
                    expected[name] = rule.word or ""
    # Categories, which have an example, come before quoted words.
    names = sorted(expected, key=lambda name: (not expected[name], name))
    in_order = {name: expected[name] for name in names}
    return Stuck(position, in_order, bool(chart.roots), _largest(phrases))


def all_constituents(engine: ChartEngine, words: _Words) -> list[Constituent]:
    """Return all phrases that can be built bottom-up, predicted or not.

    A mother comes after its daughters. The list is empty if a limit is hit.
    """
    with engine.lock, collector_paused(), suppress(LimitError):
        nodes = Chart(engine.tables(), words, predicts_all=True).constituents()
        return [node for node in nodes if node.category.symbol not in engine.grammar.list_names]
    return []


def _largest(phrases: list[NamedSpan]) -> tuple[NamedSpan, ...]:
    """Choose phrases that do not overlap, longest first, and return them from left to right.

    A single word is named by its lowest category, and a longer span by its highest.
    """
    names: dict[tuple[int, int], NamedSpan] = {}
    for phrase in phrases:
        start, end = phrase.span
        if end - start > 1 or phrase.span not in names or "/" in names[phrase.span].category:
            names[phrase.span] = phrase
    chosen: list[NamedSpan] = []
    covered: set[int] = set()
    for start, end in sorted(sorted(names), key=lambda span: span[1] - span[0], reverse=True):
        if start not in covered and end - 1 not in covered:
            covered.update(range(start, end))
            chosen.append(names[start, end])
    return tuple(sorted(chosen, key=lambda phrase: phrase.span))
