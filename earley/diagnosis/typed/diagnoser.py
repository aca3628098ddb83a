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
    Place,
    Replacement,
    StrippedWord,
    Stuck,
    UnknownWord,
)
from earley.diagnosis.diagnoser import Diagnoser
from earley.diagnosis.typed.clashes import TracedDerivation
from earley.diagnosis.typed.corrections import TypedCorrector
from earley.diagnosis.typed.near_misses import near_misses
from earley.diagnosis.typed.ranking import ranked
from earley.forest.nodes import Constituent
from earley.sentences.tokens import Match, Sentence
from earley.tree import Tree
from earley.typed.chart import TypedChart
from earley.typed.engine import TypedEngine
from earley.typed.labels import NodeLabels
from earley.typed.morphology import JOINT
from earley.typed.trees import TreeMaker
from fstruct import LimitError
from fstruct.support.garbage_collection import collector_paused
from grammar.spelling import near_spellings
from grammar.tdl.contents import one_line
from grammar.tdl.spelling import folded

_MOST_CLASHES = 4
_ANALYSES_COMPARED = 40
_WORDS_EXPLAINED, _WAYS_SHOWN = 20, 3
_FOR_CORRECTIONS = 0.3
"""Their share of the budget. The search for clashes gets the whole of it besides."""


class TypedDiagnoser(Diagnoser):
    _engine: TypedEngine

    def __init__(self, engine: TypedEngine) -> None:
        super().__init__(engine)
        self._labels = NodeLabels(engine.typed)

    def rejected(
        self,
        spellings: Sequence[Sentence],
        limit: int,
        steps: int,
        in_full: bool = False,
        is_right: bool = False,
    ) -> Diagnosis:
        (sentence,) = spellings
        diagnosis = Diagnosis(sentence.text, sentence.tokens, 0)
        if sentence.unknown:
            return self._with_unknown_words(diagnosis, sentence.unknown)
        with collector_paused():
            chart = self._engine.chart(sentence.matches)
            spelt = {at for word in chart.words for at in range(word.start, word.end)}
            unspelt = [at for at in range(len(sentence.tokens)) if at not in spelt]
            if unspelt:
                stripped = [
                    way
                    for at in unspelt[:_WORDS_EXPLAINED]
                    for way in self._ways(sentence.tokens, at)
                ]
                diagnosis = replace(diagnosis, stripped_words=stripped)
            found, gave_up = self._nearest(sentence.matches, steps, unspelt[:1])
            corrections: list[Correction] = []
            if not is_right and not unspelt[1:]:
                named = [at for each in ranked(found, []) for at in each.words]
                positions = unspelt or list(dict.fromkeys([*named, *range(len(sentence.tokens))]))
                corrector = TypedCorrector(
                    self._engine, self._labels, sentence, int(steps * _FOR_CORRECTIONS)
                )
                corrections = corrector.corrections(positions, with_moves=not unspelt)
            diagnosis = replace(diagnosis, corrections=corrections[:limit], gave_up=gave_up)
            if not (found or unspelt):
                return replace(diagnosis, stuck=self._dead_end(chart))
            return self._explained_by(diagnosis, found, corrections, limit)

    def too_few_readings(self, sentence: Sentence, count: int | float, steps: int) -> Diagnosis:
        found, _ = self._nearest(sentence.matches, steps, [])
        return self._explained_by(Diagnosis(sentence.text, sentence.tokens, count), found, [], 1)

    def unwanted(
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
            if found := list(self._traced(chart, tops, bool(alone))):
                return found, None
        return [], f"each analysis has more than {_MOST_CLASHES} clashes"

    def _traced(
        self, chart: TypedChart, tops: list[Constituent], is_word: bool
    ) -> Iterator[TracedDerivation]:
        typed, limits = self._engine.typed, self._engine.limits
        for derivation in islice(near_misses(chart, tops, typed.rules), _ANALYSES_COMPARED):
            with suppress(LimitError):
                roots = [None] if is_word else typed.roots
                tried = [TracedDerivation(derivation, root, typed, limits) for root in roots]
                best = min(tried, key=lambda each: each.clashes)
                yield from [best] if best.failures else ()

    def _explained_by(
        self,
        diagnosis: Diagnosis,
        found: list[TracedDerivation],
        corrections: Sequence[Correction],
        limit: int,
    ) -> Diagnosis:
        maker, best = TreeMaker(self._grammar, diagnosis.tokens), ranked(found, corrections)
        explanations = list(islice(filter(None, (each.explanation(maker) for each in best)), limit))
        explanations = [_with_replacements(each, corrections) for each in explanations]
        more = len(best) - len(explanations) if len(explanations) == limit else 0
        return replace(diagnosis, explanations=explanations, more_explanations=more)

    def _with_unknown_words(self, diagnosis: Diagnosis, positions: list[int]) -> Diagnosis:
        tokens, explained = diagnosis.tokens, positions[:_WORDS_EXPLAINED]
        unknown = [
            UnknownWord(tokens[at], at, self._respellings(tokens[at]) if at in explained else ())
            for at in positions
        ]
        stripped = [way for at in explained for way in self._ways(tokens, at)]
        return replace(diagnosis, unknown_words=unknown, stripped_words=stripped)

    def _ways(self, tokens: Sequence[str], position: int) -> list[StrippedWord]:
        """Return the ways to strip a token: those to a stem, or else those that go furthest."""
        typed, word = self._engine.typed, folded(tokens[position])
        analysis = self._engine.morphology.analysis(word)
        stems = analysis.stems or [form for form in analysis.steps if form in typed.faulty_entries]
        stems = stems or sorted(analysis.steps.keys() - {word}, key=lambda form: (len(form), form))
        stems = stems or [word] * any(rule.affixes for rule in typed.rules)
        ways = []
        for stem in stems[:_WAYS_SHOWN]:
            rules = tuple(typed.rules[index].identifier for index in analysis.rules_from(stem))
            entry = None if analysis.stems else typed.faulty_entries.get(stem)
            place = entry and Place(entry.file, entry.line, one_line(entry))
            at = word.find(stem) if len(word) == len(tokens[position]) else -1
            as_typed = stem if at < 0 else tokens[position][at : at + len(stem)]
            ways.append(StrippedWord(position, as_typed, rules, bool(analysis.stems), place))
        return ways

    def _respellings(self, token: str) -> tuple[str, ...]:
        """Return words that have a similar stem, with the affixes that could be stripped."""
        morphology = self._engine.morphology
        analysis = morphology.analysis(folded(token))
        found = (
            morphology.spelt(stem, analysis.rules_from(form))
            for form in islice(analysis.steps, _WORDS_EXPLAINED)
            for stem in near_spellings(form, morphology.entries)
        )
        return tuple(dict.fromkeys(word.replace(JOINT, " ") for word in found if word))[
            :_WAYS_SHOWN
        ]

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
