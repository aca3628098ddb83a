"""Decides what is wrong with a sentence: its words, their order, or their features."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from earley.diagnosis.clashes.backbone_spans import BackboneSpans
from earley.diagnosis.clashes.other_words import OtherWords
from earley.diagnosis.clashes.ranking import best_explanations
from earley.diagnosis.clashes.relaxed_tables import RelaxedTables
from earley.diagnosis.clashes.replay import Replay, start_place
from earley.diagnosis.clashes.search import Search
from earley.diagnosis.corrections.corrector import Corrector
from earley.diagnosis.data import Diagnosis, NamedSpan, StartMismatch, UnknownWord
from earley.diagnosis.dead_ends import all_phrases, find_dead_end
from earley.diagnosis.old_names import OldNames
from earley.diagnosis.unchecked import unchecked_values
from earley.diagnosis.vocabulary import Vocabulary
from earley.parsing.chart.engine import LARGEST_TABLES, ChartEngine
from earley.parsing.chart.tables import Tables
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

_ANALYSES_COMPARED = 40
_WORDS_RESPELT = 20
_FOR_BOTH, _FOR_CLASHES = 0.4, 0.12
_Words = Sequence[Sequence[Match]]


class FeatureDiagnoser(OldNames):
    """The `Diagnoser` of a grammar without types. It keeps its tables between sentences."""

    def __init__(self, engine: ChartEngine, base: "FeatureDiagnoser | None" = None) -> None:
        self._engine, self._base = engine, base
        self._grammar = engine.grammar
        self._steps = engine.limits.max_search_steps
        self._relaxed: RelaxedTables | None = None

    def why_rejected(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        return self._rejected(tokenizations, limit, self._steps)

    def why_rejected_in_full(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        return self._rejected(tokenizations, limit, self._steps, in_full=True)

    def why_not_accepted(self, tokenizations: Sequence[Sentence]) -> Diagnosis:
        return self._rejected(tokenizations, 1, self._steps, is_right=True)

    @cached_property
    def _backbone(self) -> ChartEngine:
        """The engine for the backbone of the grammar's samples. It may lack most words."""
        if all(rule.is_plain for rule in self._grammar.samples):
            return self._engine
        if self._base and isinstance(self._grammar, ExtendedGrammar):
            return _with_backbones(self._base._backbone, self._grammar.added)
        return ChartEngine(backbone(self._grammar, self._grammar.samples), self._engine.limits)

    def _backbone_for(self, words: _Words) -> ChartEngine:
        """Return the engine for the backbone, with all the entries of `words`."""
        grammar = self._grammar
        if self._backbone is self._engine or len(grammar.samples) == len(grammar.rules):
            return self._backbone
        terminals = dict.fromkeys(word for matches in words for word, _ in matches)
        indices = (at for word in terminals for at in grammar.by_first_daughter.get(word, ()))
        rules = map(grammar.rules.__getitem__, indices)
        return _with_backbones(self._backbone, [rule for rule in rules if rule.word])

    def _rejected(
        self,
        spellings: Sequence[Sentence],
        limit: int,
        steps: int,
        in_full: bool = False,
        is_right: bool = False,
    ) -> Diagnosis:
        """Return the diagnosis of a sentence without readings.

        It has at most `limit` explanations, and as many corrections. `spellings` differ in the
        capitals of their first word, and any of them may be the one that was meant. `steps` limits
        each search. Unless `in_full`, that for clashes gets less where there is a correction.
        A sentence that `is_right` gets none.
        """
        sentence = spellings[0]
        diagnosis = Diagnosis(sentence.text, sentence.tokens, 0)
        words = any_spelling(spellings)
        if sentence.unknown:
            diagnosis = replace(diagnosis, unknown_words=self._unknown_words(sentence, words))
        with collector_paused():
            corrector = Corrector(self._engine, self._vocabulary, sentence.tokens, words, steps)
            near = {word.position: word.suggestions for word in diagnosis.unknown_words}
            with suppress(LimitError):
                found = [] if is_right else corrector.corrections(near, limit)
                diagnosis = replace(diagnosis, corrections=found)
            if sentence.unknown:
                return diagnosis
            if diagnosis.corrections and not in_full:
                steps = int(max(steps * _FOR_BOTH - corrector.steps_used, steps * _FOR_CLASHES))
            if any(not rule.is_plain for rule in self._grammar.samples):
                diagnosis = self._with_clashes(diagnosis, words, limit, steps)
                if diagnosis.gave_up and diagnosis.corrections:
                    return self._with_clashes_of(corrector, diagnosis, limit)
            return self._with_dead_end(diagnosis, words)

    def _with_dead_end(self, diagnosis: Diagnosis, words: _Words) -> Diagnosis:
        engine = self._engine if diagnosis.gave_up else self._backbone_for(words)
        explained = bool(diagnosis.explanations or diagnosis.more_explanations)
        if explained and self._grammar.start_source:
            return diagnosis
        phrases = all_phrases(self._engine, words)
        try:
            stuck = None if explained else find_dead_end(engine, words, phrases)
        except LimitError as error:
            stuck, diagnosis = None, replace(diagnosis, gave_up=diagnosis.gave_up or str(error))
        mismatch = self._start_mismatch(phrases, len(words), explained)
        return replace(diagnosis, stuck=stuck, start_mismatch=mismatch)

    def _with_clashes_of(self, corrector: Corrector, diagnosis: Diagnosis, limit: int) -> Diagnosis:
        """Explain by the trees of the corrected sentences, with the old words in them."""
        with suppress(LimitError), self._engine.tables() as strict:
            relaxed = self._relaxed_tables(strict)
            replays = [
                min((Replay(relaxed, each) for each in some), key=_clashes)
                for some in corrector.near_misses(limit)
                if some
            ]
            best, _ = best_explanations(replays, self._other_words, diagnosis.tokens, limit)
            return replace(diagnosis, explanations=best)
        return diagnosis

    def _unknown_words(self, sentence: Sentence, words: _Words) -> list[UnknownWord]:
        unknown, found = sentence.unknown, []
        for number, position in enumerate(unknown):
            token = sentence.tokens[position]
            near = near_spellings(token, self._grammar.words)[:8] if number < _WORDS_RESPELT else []
            if len(unknown) == 1 and len(near) > 1:
                fits = {text: self._parses_with(words, position, text) for text in near}
                ranks = {text: (distance(token, text) >= 1, not fits[text]) for text in near}
                near.sort(key=ranks.__getitem__)
            found.append(UnknownWord(token, position, tuple(near[:3])))
        return found

    def _parses_with(self, words: _Words, position: int, text: str) -> bool:
        changed = [*words[:position], [(Word(text), position + 1)], *words[position + 1 :]]
        try:
            return self._engine.forest(changed).readings > 0
        except LimitError:
            return False

    def near_misses(
        self, spellings: Sequence[Sentence], steps: int, further: int = 0
    ) -> list[list[Application]]:
        """Return analyses that fail only through clashes. See `Search.near_misses`."""
        with suppress(LimitError), self._engine.tables() as strict:
            if search := self._search(strict, any_spelling(spellings), steps):
                found = search.near_misses(further)[:_ANALYSES_COMPARED]
                return [without_lists(each, self._grammar) for each in found]
        return []

    def why_not_more(self, sentence: Sentence, count: int | float) -> Diagnosis:
        """Return the nearest further analysis of an accepted sentence, and its clash."""
        diagnosis = Diagnosis(sentence.text, sentence.tokens, count)
        derivations = self.near_misses([sentence], self._steps)
        with self._engine.tables():
            return self._explained(diagnosis, derivations, 1)

    def why_accepted(
        self, sentence: Sentence, count: int | float, tree: Tree, good_trees: Iterable[Tree]
    ) -> Diagnosis:
        """Return why a sentence that should be rejected has the reading `tree`."""
        values = unchecked_values(tree, self._habits, good_trees)
        return Diagnosis(
            sentence.text, sentence.tokens, count, unwanted_tree=tree, unchecked_values=values
        )

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        with self._engine.tables() as tables:
            return Vocabulary(tables)

    @cached_property
    def _habits(self) -> Habits:
        return Habits(self._grammar)

    def _search(self, strict: Tables, words: _Words, steps: int) -> Search | None:
        """Return the search for clashes, or None if features are not the cause."""
        engine = self._backbone_for(words)
        if engine is self._engine or not (forest := engine.forest(words)).readings:
            return None
        spans = BackboneSpans(forest, engine.grammar)
        return Search(self._relaxed_tables(strict), spans, words, steps)

    def _relaxed_tables(self, strict: Tables) -> RelaxedTables:
        if self._relaxed is None or self._relaxed.size > LARGEST_TABLES:
            self._relaxed = RelaxedTables(strict)
            self._other_words = OtherWords(self._relaxed, self._vocabulary)
        return self._relaxed

    def _explained(
        self, diagnosis: Diagnosis, derivations: list[list[Application]], limit: int
    ) -> Diagnosis:
        if not (derivations and self._relaxed):
            return diagnosis
        flat = (without_lists(each, self._grammar) for each in derivations[:_ANALYSES_COMPARED])
        replays = [Replay(self._relaxed, each) for each in flat]
        best, more = best_explanations(replays, self._other_words, diagnosis.tokens, limit)
        return replace(diagnosis, explanations=best, more_explanations=more)

    def _with_clashes(
        self, diagnosis: Diagnosis, words: _Words, limit: int, steps: int
    ) -> Diagnosis:
        search = None
        try:
            with self._engine.tables() as strict:
                search = self._search(strict, words, steps)
                if search is None:
                    return diagnosis
                explained = self._explained(diagnosis, search.derivations(), limit)
            if explained.explanations or explained.more_explanations:
                return explained
            reason = f"each analysis has more than {search.room} clashes"
        except LimitError as error:
            is_known = search and search.room > 1
            known = (
                f"each analysis has at least {search.room} clashes, and "
                if search and is_known
                else ""
            )
            reason = f"{known}{error}"
        return replace(diagnosis, gave_up=reason, fits_backbone=search is not None)

    def _start_mismatch(
        self, phrases: list[NamedSpan], length: int, explained: bool
    ) -> StartMismatch | None:
        grammar = self._grammar
        names = [phrase.category for phrase in phrases if phrase.span == (0, length)]
        if grammar.start_name in names:
            names = [grammar.start_name]
        elif explained:
            below_start = reachable_names(grammar, grammar.start_name)
            names = [name for name in names if name not in below_start]
        if not names:
            return None
        start = category_text(grammar.start_graph)
        return StartMismatch(names[-1], start, start_place(grammar), grammar.start_source is None)


def _with_backbones(engine: ChartEngine, rules: Sequence[Rule]) -> ChartEngine:
    """Return `engine`, which is for a backbone, with the backbones of `rules` added."""
    return engine.extended(ExtendedGrammar(engine.grammar, backbone(engine.grammar, rules).rules))


def _clashes(replay: Replay) -> int:
    return len(replay.clashes)
