"""Finds similar sentences that a typed grammar accepts. Each is confirmed by parsing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from itertools import islice

from earley.diagnosis.data import Correction, NamedSpan, Place, WordChange
from earley.diagnosis.typed.words import as_typed
from earley.parsing.forest.nodes import Forest
from earley.parsing.trees import Application
from earley.parsing.typed.engine import TypedEngine
from earley.parsing.typed.labels import NodeLabels
from earley.parsing.typed.morphology import JOINT
from earley.parsing.typed.trees import typed_trees
from earley.parsing.words.tokens import Sentence
from fstruct import LimitError
from fstruct.types.unifier import TypedUnifier
from grammar.analysis.spelling import common_start
from grammar.rule import Word
from grammar.tdl.spelling import folded

_OTHER_FORM, _SAME_MEANING, _MOVE, _DELETE, _OTHER_WORD = 1.5, 1.6, 2.6, 3.0, 3.4
"""The costs of the changes, on the scale of `earley.diagnosis.accounts`."""
_MOST_STEMS, _MOST_FORMS, _MOST_ENTRIES, _MOST_WORDS, _FARTHEST = 3, 400, 40, 3, 6
_MOST_TRIED = 50


class TypedCorrector:
    def __init__(
        self, engine: TypedEngine, labels: NodeLabels, sentence: Sentence, steps: int
    ) -> None:
        """All its parses together take at most `steps`."""
        self._engine, self._sentence, self._steps = engine, sentence, steps
        self._rules = engine.typed.rules
        self._label = cache(lambda entry: labels.label(self._rules[entry].graph, 0))
        self.derivations: dict[int, list[Application]] = {}
        """For each position with a replacement, a derivation of the corrected sentence."""
        self._predicate = cache(self._predicate_of)
        self._spelling_rules = engine.morphology.spelling_rules

    def corrections(self, positions: Sequence[int], with_moves: bool) -> list[Correction]:
        """Return those that change one of `positions`, best first. Earlier ones are tried first."""
        found: list[Correction | None] = []
        try:
            found += map(self._replacement, positions)
            if with_moves and not any(each and each.cost < _MOVE for each in found):
                found += (self._confirmed(*each) for each in self._moves_and_deletions(positions))
        except LimitError:
            pass  # what was found so far is confirmed all the same
        by_tokens: dict[tuple[str, ...], Correction] = {}
        for each in sorted(filter(None, found), key=lambda each: each.cost):
            by_tokens.setdefault(each.tokens, each)
        return list(by_tokens.values())

    def _replacement(self, position: int) -> Correction | None:
        """All the other words are put at `position` at once, so one parse tries them all."""
        tokens, words = self._sentence.tokens, list(self._sentence.matches)
        costs = dict(islice(self._other_words(folded(tokens[position])), _MOST_FORMS))
        costs.pop(folded(tokens[position]), None)
        words[position] = tuple((Word(form), position + 1) for form in costs)
        chart = self._engine.chart(words, 0, self._steps)
        self._steps -= chart.steps
        used = (
            node for node in Forest(list(chart.roots), 0).constituents() if node.start == position
        )
        forms = {chart.words[node] for node in used if node in chart.words} & costs.keys()
        old = folded(tokens[position])
        ranked = sorted(
            forms, key=lambda f: (costs[f], -common_start(f, old), abs(len(f) - len(old)), f)
        )
        confirmed = []
        for form in ranked[:_MOST_WORDS]:
            word = as_typed(form, tokens[position])
            change = WordChange("replace", (position, position + 1), (word,))
            changed = [*tokens[:position], word, *tokens[position + 1 :]]
            if costs[form] == costs[ranked[0]] and (
                each := self._confirmed(changed, change, costs[form])
            ):
                confirmed.append(each)
        if not confirmed:
            return None
        every = tuple(each.changes[0].words[0] for each in confirmed)
        return replace(confirmed[0], changes=(replace(confirmed[0].changes[0], words=every),))

    def _other_words(self, word: str) -> Iterator[tuple[str, float]]:
        """Yield other stems with the same affixes, and the same stem with one affix changed."""
        morphology = self._engine.morphology
        analysis, seen = morphology.analysis(word), set()
        ways = [(stem, analysis.rules_from(stem)) for stem in analysis.stems[:_MOST_STEMS]]
        options = [(s, rules, cost) for stem, rules in ways for s, cost in self._other_stems(stem)]
        options[:0] = [
            (s, each, _OTHER_FORM) for s, rules in ways for each in self._changed(rules)
        ][: _MOST_FORMS - _MOST_ENTRIES]
        for stem, rules, cost in options:
            form = morphology.spelt(stem, rules)
            if form and form not in seen and JOINT not in form:
                seen.add(form)
                yield form, cost

    def _changed(self, rules: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        places = range(len(rules))
        yield from (rules[:at] + rules[at + 1 :] for at in places)
        yield from ((*rules[:at], rules[at + 1], rules[at], *rules[at + 2 :]) for at in places[:-1])
        for rule in self._spelling_rules:
            yield from ((*rules[:at], rule, *rules[at + 1 :]) for at in places)
        for rule in self._spelling_rules:
            yield from ((*rules[:at], rule, *rules[at:]) for at in range(len(rules) + 1))

    def _other_stems(self, stem: str) -> Iterator[tuple[str, float]]:
        """Yield the stems with the most similar spelling whose entries have the same label."""
        entries = self._engine.morphology.entries
        for other in get_close_matches(stem, entries, _MOST_ENTRIES, 0):
            pairs = [(ours, theirs) for ours in entries[stem] for theirs in entries[other]]
            pairs = [pair for pair in pairs if self._label(pair[0]) == self._label(pair[1])]
            if pairs and other != stem:
                is_same = any(self._predicate(a) == self._predicate(b) for a, b in pairs)
                yield other, _SAME_MEANING if is_same else _OTHER_WORD

    def _predicate_of(self, entry: int) -> list[object]:
        unifier = TypedUnifier()
        path = (*self._engine.typed.configuration.features("semantics-path"), "RELS", "LIST")
        relations = unifier.members(unifier.add(self._rules[entry].graph)[0], path)
        found = (unifier.value_at(relation, ("PRED",)) for relation in relations)
        return [unifier.type_of(node) for node in found if node is not None]

    def _moves_and_deletions(
        self, positions: Sequence[int]
    ) -> Iterator[tuple[list[str], WordChange, float]]:
        tokens = self._sentence.tokens
        for distance in range(min(_FARTHEST, len(tokens)) if tokens[1:] else 0):
            for at in positions:
                span, rest = (at, at + 1), [*tokens[:at], *tokens[at + 1 :]]
                if not distance:
                    yield rest, WordChange("delete", span), _DELETE
                for new in (at - distance, at + distance) if distance else ():
                    if 0 <= new < len(tokens):
                        change = WordChange("move", span, target=new + (new > at))
                        yield [*rest[:new], tokens[at], *rest[new:]], change, _MOVE + distance / 20

    def _confirmed(self, tokens: list[str], change: WordChange, cost: float) -> Correction | None:
        engine = self._engine
        (sentence,) = engine.tokenizations(tokens, True)
        chart = engine.chart(sentence.matches, 0, self._steps)
        self._steps -= chart.steps
        forest = chart.forest()
        tree = next(
            typed_trees(forest, engine.grammar, tokens, False, engine.limits, _MOST_TRIED), None
        )
        if tree is None:
            return None
        if change.kind == "replace":
            steps = [Application(node.rule, *node.span) for node in tree.subtrees()]
            self.derivations.setdefault(change.span[0], steps)
        growth = len(tokens) - len(self._sentence.tokens)
        ends = [*change.span, *([change.target] if change.kind == "move" else [])]
        start, end = min(ends), max(ends) + growth
        around = (n for n in tree.subtrees() if n.span[0] <= start and end <= n.span[1])
        *_, node = tree, *(n for n in around if n.span[1] - n.span[0] > 1)
        phrase, old_span = (
            NamedSpan(node.category, node.span),
            (node.span[0], node.span[1] - growth),
        )
        return Correction(tuple(tokens), (change,), cost, Place.of(node.rule), phrase, old_span)
