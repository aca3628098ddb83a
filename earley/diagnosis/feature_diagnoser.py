"""Decides what is wrong with a sentence: its words, their order, or their features."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from earley.diagnosis.clashes.backbone_spans import BackboneSpans
from earley.diagnosis.clashes.ranking import Ranking
from earley.diagnosis.clashes.relaxed_tables import RelaxedTables
from earley.diagnosis.clashes.replay import Replay, start_place
from earley.diagnosis.clashes.search import ClashSearch
from earley.diagnosis.corrections.search import CorrectionSearch
from earley.diagnosis.data import Diagnosis, StartMismatch, UnknownWord
from earley.diagnosis.dead_ends import all_phrases, find_dead_end
from earley.diagnosis.steps import search_budget
from earley.diagnosis.unchecked import unchecked_values
from earley.diagnosis.vocabulary import Vocabulary
from earley.parsing.chart.engine import LARGEST_TABLES, ChartEngine
from earley.parsing.forest.enumeration import without_lists
from earley.parsing.trees import Application, Tree
from earley.parsing.words.extended_grammar import ExtendedGrammar
from earley.parsing.words.tokens import Match, Sentence, any_spelling
from fstruct import LimitError
from fstruct.support.garbage_collection import collector_paused
from grammar.analysis.derivable import reachable_names
from grammar.analysis.habits import Habits
from grammar.analysis.spelling import distance, near_spellings
from grammar.rule import Rule, Word, category_text
from grammar.transforms.backbone import backbone

_ANALYSES_COMPARED = 40  # each is unified again as a whole
_WORDS_RESPELT = 20  # with more unknown words, the grammar is probably the wrong one
_STEPS_PER_WORD = 4  # respelling compares an unknown word with each word of the grammar
_SPELLINGS_TRIED = 8  # for a single unknown word, those that parse are put first
_SPELLINGS_SHOWN = 3

# Shares of `max_search_steps`, where there is a correction.
_FOR_BOTH = 0.4  # the searches for corrections and for clashes together
_FOR_CLASHES = 0.12  # the search for clashes always gets this, which is enough in a small grammar

_Words = Sequence[Sequence[Match]]


class FeatureDiagnoser:
    """The `Diagnoser` of a grammar without types. It keeps its tables between sentences."""

    def __init__(self, engine: ChartEngine, base: "FeatureDiagnoser | None" = None) -> None:
        self._engine = engine
        self._base = base
        self._grammar = engine.grammar
        self._steps = engine.limits.max_search_steps
        self._kept_ranking: Ranking | None = None

    def why_rejected(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        return self._why_rejected(tokenizations, limit, saves_steps=True)

    def why_rejected_in_full(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        return self._why_rejected(tokenizations, limit, saves_steps=False)

    def why_not_accepted(self, tokenizations: Sequence[Sentence]) -> Diagnosis:
        words = any_spelling(tokenizations)
        diagnosis = self._with_unknown_words(tokenizations[0], words)
        if diagnosis.unknown_words:
            return diagnosis
        with collector_paused():
            return self._with_dead_end(self._with_clashes(diagnosis, words, 1, self._steps), words)

    def why_not_more(self, sentence: Sentence, count: int | float) -> Diagnosis:
        diagnosis = Diagnosis(sentence.text, sentence.tokens, count)
        derivations = self.near_misses([sentence], self._steps)
        with self._engine.lock, collector_paused():
            return self._explained(diagnosis, derivations, 1)

    def why_accepted(
        self, sentence: Sentence, count: int | float, tree: Tree, good_trees: Iterable[Tree]
    ) -> Diagnosis:
        diagnosis = Diagnosis(sentence.text, sentence.tokens, count, unwanted_tree=tree)
        values = unchecked_values(tree, self._habits, good_trees, self._steps)
        return replace(diagnosis, unchecked_values=values)

    def near_misses(
        self, tokenizations: Sequence[Sentence], steps: int, further: int = 0
    ) -> list[list[Application]]:
        """Return analyses that fail only through clashes. See `ClashSearch.near_misses`."""
        with suppress(LimitError), self._engine.lock, collector_paused():
            if search := self._clash_search(any_spelling(tokenizations), steps):
                return self._flattened(search.near_misses(further))
        return []

    def _why_rejected(
        self, tokenizations: Sequence[Sentence], limit: int, saves_steps: bool
    ) -> Diagnosis:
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
            if diagnosis.corrections and saves_steps:
                steps = max(steps * _FOR_BOTH - search.budget.used, steps * _FOR_CLASHES)
            diagnosis = self._with_clashes(diagnosis, words, limit, steps)
            if diagnosis.gave_up and diagnosis.corrections:
                return self._explained_by_corrections(diagnosis, search, limit)
            return self._with_dead_end(diagnosis, words)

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
        if not self._has_features:
            return diagnosis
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
        if self._kept_ranking and self._kept_ranking.tables.size > LARGEST_TABLES:
            self._kept_ranking = None
        spans = BackboneSpans(forest, engine.grammar)
        return ClashSearch(self._ranking().tables, spans, words, search_budget(steps))

    def _flattened(self, derivations: list[list[Application]]) -> list[list[Application]]:
        return [without_lists(each, self._grammar) for each in derivations[:_ANALYSES_COMPARED]]

    def _explained(
        self, diagnosis: Diagnosis, derivations: list[list[Application]], limit: int
    ) -> Diagnosis:
        if not derivations:
            return diagnosis
        ranking = self._ranking()
        replays = [Replay(ranking.tables, each) for each in derivations]
        best, more = ranking.best_explanations(replays, diagnosis.tokens, limit)
        return replace(diagnosis, explanations=best, more_explanations=more)

    def _explained_by_corrections(
        self, diagnosis: Diagnosis, search: CorrectionSearch, limit: int
    ) -> Diagnosis:
        """Explain by the trees of the corrected sentences, with the old words in them."""
        with suppress(LimitError), self._engine.lock, collector_paused():
            ranking = self._ranking()
            replays = []
            for analyses in search.near_misses(limit):
                tried = [Replay(ranking.tables, each) for each in analyses]
                replays.append(min(tried, key=lambda replay: len(replay.clashes)))
            best, _ = ranking.best_explanations(replays, diagnosis.tokens, limit)
            return replace(diagnosis, explanations=best)
        return diagnosis

    def _with_dead_end(self, diagnosis: Diagnosis, words: _Words) -> Diagnosis:
        is_explained = bool(diagnosis.explanations or diagnosis.more_explanations)
        if is_explained and self._grammar.start_source:
            return diagnosis
        phrases = all_phrases(self._engine, words)
        if not is_explained:
            engine = self._engine if diagnosis.gave_up else self._backbone_for(words)
            try:
                diagnosis = replace(diagnosis, stuck=find_dead_end(engine, words, phrases))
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
    def _vocabulary(self) -> Vocabulary:
        with self._engine.lock, collector_paused():
            tables = self._engine.tables()
            return Vocabulary(tables)

    @cached_property
    def _habits(self) -> Habits:
        return Habits(self._grammar)

    def _ranking(self) -> Ranking:
        if self._kept_ranking is None:
            with self._engine.lock, collector_paused():
                strict = self._engine.tables()
                self._kept_ranking = Ranking(RelaxedTables(strict), self._vocabulary)
        return self._kept_ranking


def _with_backbones(engine: ChartEngine, rules: Sequence[Rule]) -> ChartEngine:
    """Return `engine`, which is for a backbone, with the backbones of `rules` added."""
    return engine.extended(ExtendedGrammar(engine.grammar, backbone(engine.grammar, rules).rules))
