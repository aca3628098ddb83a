"""Finds similar sentences that a typed grammar accepts. Each is confirmed by parsing.

For a token that is no word, it finds the affixes, the stem, and similar words.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from itertools import islice, product

from earley.diagnosis import search_budget
from earley.diagnosis.data import Correction, NamedSpan, Place, StrippedWord, WordChange
from earley.parsing.forest.nodes import Forest
from earley.parsing.trees import Application
from earley.parsing.typed.chart import TypedChart
from earley.parsing.typed.engine import TypedEngine
from earley.parsing.typed.morphology import JOINT
from earley.parsing.typed.trees import NodeLabels, typed_trees
from earley.parsing.words.tokens import Match, Sentence
from fstruct import LimitError
from fstruct.limits import Budget
from fstruct.types.unifier import TypedUnifier
from grammar.analysis.spelling import common_start, edits, near_spellings
from grammar.rule import Word
from grammar.tdl.contents import one_line
from grammar.tdl.spelling import folded

_SHARE_OF_STEPS = 0.4  # of `max_search_steps`, for all its parses together
_MOST_STEMS = 3  # stems of one token whose other forms are tried
_MOST_OTHER_STEMS = 40  # similar stems that are tried in the place of one
_MOST_FORMS = 400  # words that are tried at one position
_MOST_WORDS = 3  # words that one correction names
_FARTHEST_MOVE = 5  # words that a move may pass
_MOST_TRIED = 50  # derivations of a corrected sentence that may fail with all their features
_SHOWN = 3  # stems or spellings for one token
_FORMS_TRIED = 20  # what is left of a token after stripping some affixes
_STEMS_TRIED = 5  # similar stems for each of those
_LEAST_LIKENESS = 0.6  # the share of their letters that a form and such a stem have in common
_STEPS_PER_STEM = 5  # comparing two spellings takes about as long as so many steps of a chart


# The costs of corrections, on the scale of `earley.diagnosis.causes`.
_OTHER_FORM = 1.5  # the same stem with another affix is the commonest correction
_SAME_MEANING = 1.6  # another stem with the same predicate is a form too: "den" for "der"
_MOVE = 2.6  # all words stay, but a wrong form is likelier
_PER_WORD_PASSED = 0.05  # a short way is likelier
_DELETION = 3.0  # a word is lost
_OTHER_WORD = 3.4  # the meaning changes


class TypedCorrector:
    """Corrects one sentence. When its budget is used up, it returns what it has found."""

    def __init__(self, engine: TypedEngine, labels: NodeLabels, sentence: Sentence) -> None:
        self._engine = engine
        self._sentence = sentence
        self._budget = search_budget(engine.limits.max_search_steps * _SHARE_OF_STEPS)
        self._for_spellings = search_budget(engine.limits.max_search_steps)
        self._rules = engine.typed.rules
        self._label = cache(lambda entry: labels.label(self._rules[entry].graph, 0))
        self._predicate = cache(self._predicate_of)
        self._found: list[Correction] = []
        self.derivations: dict[int, list[Application]] = {}
        """For each position with a replacement, a derivation of the corrected sentence."""

    def of_word(self, position: int) -> list[Correction]:
        with suppress(LimitError):
            self._try_other_words(position)
        return self._found

    def of_sentence(self) -> list[Correction]:
        """Return the corrections, best first. Earlier words are tried first."""
        with suppress(LimitError):
            for position in range(len(self._sentence.tokens)):
                self._try_other_words(position)
            if all(each.cost >= _MOVE for each in self._found):
                for tokens, change, cost in self._moves_and_deletions():
                    if correction := self._confirmed(tokens, change, cost):
                        self._found.append(correction)
        by_tokens: dict[tuple[str, ...], Correction] = {}
        for each in sorted(self._found, key=lambda each: each.cost):
            by_tokens.setdefault(each.tokens, each)
        return list(by_tokens.values())

    def _chart(self, words: Sequence[Sequence[Match]]) -> TypedChart:
        chart = self._engine.chart(words, 0, self._budget.left)
        self._budget.spend(chart.steps)
        return chart

    def _try_other_words(self, position: int) -> None:
        """All the other words are put at `position` at once, so one parse tries them all."""
        tokens = self._sentence.tokens
        old = folded(tokens[position])
        cost_of = self._other_words(old)
        words = list(self._sentence.matches)
        words[position] = tuple((Word(form), position + 1) for form in cost_of)
        chart = self._chart(words)
        nodes = Forest(list(chart.roots), 0).constituents()
        used = {chart.words.get(node) for node in nodes if node.start == position}

        def rank(form: str) -> tuple[float, int, int, str]:
            return cost_of[form], -common_start(form, old), abs(len(form) - len(old)), form

        fitting = sorted((form for form in cost_of if form in used), key=rank)
        confirmed = []
        for form in fitting[:_MOST_WORDS]:
            if cost_of[form] > cost_of[fitting[0]]:
                break
            word = _as_typed(form, tokens[position])
            change = WordChange("replace", (position, position + 1), (word,))
            changed = [*tokens[:position], word, *tokens[position + 1 :]]
            if correction := self._confirmed(changed, change, cost_of[form]):
                confirmed.append(correction)
        if confirmed:
            changes = [each.changes[0] for each in confirmed]
            joined = replace(changes[0], words=tuple(change.words[0] for change in changes))
            self._found.append(replace(confirmed[0], changes=(joined,)))

    def _other_words(self, word: str) -> dict[str, float]:
        """Return the same stem with one affix changed, and other stems with the same affixes."""
        morphology = self._engine.morphology
        analysis = morphology.analysis(word)
        affixes = {stem: analysis.rules_from(stem) for stem in analysis.stems[:_MOST_STEMS]}
        options = []
        for stem, rules in affixes.items():
            options += [(stem, changed, _OTHER_FORM) for changed in self._changed(rules)]
        del options[_MOST_FORMS - _MOST_OTHER_STEMS :]
        for stem, rules in affixes.items():
            options += [(other, rules, cost) for other, cost in self._other_stems(stem)]
        found: dict[str, float] = {}
        for stem, rules, cost in options:
            form = morphology.spelt(stem, rules)
            if form and JOINT not in form and len(found) < _MOST_FORMS:
                found.setdefault(form, cost)
        found.pop(word, None)
        return found

    def _changed(self, rules: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        """Yield `rules` with one dropped, two swapped, one replaced, or one added."""
        places = range(len(rules))
        yield from (rules[:at] + rules[at + 1 :] for at in places)
        yield from ((*rules[:at], rules[at + 1], rules[at], *rules[at + 2 :]) for at in places[:-1])
        for rule in self._engine.morphology.spelling_rules:
            yield from ((*rules[:at], rule, *rules[at + 1 :]) for at in places)
        for rule in self._engine.morphology.spelling_rules:
            yield from ((*rules[:at], rule, *rules[at:]) for at in range(len(rules) + 1))

    def _other_stems(self, stem: str) -> Iterator[tuple[str, float]]:
        """Yield the stems with the most similar spelling whose entries have the same label."""
        entries = self._engine.morphology.entries
        for other in _similar_stems(self._engine, stem, _MOST_OTHER_STEMS, 0, self._for_spellings):
            both = product(entries[stem], entries[other])
            pairs = [(a, b) for a, b in both if self._label(a) == self._label(b)]
            if pairs and other != stem:
                is_same = any(self._predicate(a) == self._predicate(b) for a, b in pairs)
                yield other, _SAME_MEANING if is_same else _OTHER_WORD

    def _predicate_of(self, entry: int) -> list[object]:
        unifier = TypedUnifier()
        path = (*self._engine.typed.configuration.features("semantics-path"), "RELS", "LIST")
        relations = unifier.members(unifier.add(self._rules[entry].graph)[0], path)
        found = (unifier.value_at(relation, ("PRED",)) for relation in relations)
        return [unifier.type_of(node) for node in found if node is not None]

    def _moves_and_deletions(self) -> Iterator[tuple[list[str], WordChange, float]]:
        """Yield the deletions, and then the moves of one word, the shortest first."""
        tokens = self._sentence.tokens
        if len(tokens) < 2:
            return
        for at in range(len(tokens)):
            rest = [*tokens[:at], *tokens[at + 1 :]]
            yield rest, WordChange("delete", (at, at + 1)), _DELETION
        for distance, at in product(range(1, _FARTHEST_MOVE + 1), range(len(tokens))):
            for new in (at - distance, at + distance):
                if 0 <= new < len(tokens):
                    moved = list(tokens)
                    moved.insert(new, moved.pop(at))
                    change = WordChange("move", (at, at + 1), target=new + 1 if new > at else new)
                    yield moved, change, _MOVE + _PER_WORD_PASSED * distance

    def _confirmed(self, tokens: list[str], change: WordChange, cost: float) -> Correction | None:
        engine = self._engine
        (sentence,) = engine.tokenizations(tokens, True)
        forest = self._chart(sentence.matches).forest()
        trees = typed_trees(forest, engine.grammar, tokens, False, engine.limits, _MOST_TRIED)
        tree = next(trees, None)
        if tree is None:
            return None
        start, end = change.span
        if change.kind == "replace":
            derivation = [Application(node.rule, *node.span) for node in tree.subtrees()]
            self.derivations.setdefault(start, derivation)
        elif change.kind == "move":
            start, end = min(start, change.target), max(end, change.target)
        growth = len(tokens) - len(self._sentence.tokens)
        lowest = tree  # the lowest phrase of several words around the change
        for node in tree.subtrees():
            first, last = node.span
            if first <= start and end + growth <= last and last - first > 1:
                lowest = node
        phrase = NamedSpan(lowest.category, lowest.span)
        old_span = lowest.span[0], lowest.span[1] - growth
        return Correction(tuple(tokens), (change,), cost, Place.of(lowest.rule), phrase, old_span)


def ways_to_strip(engine: TypedEngine, tokens: Sequence[str], position: int) -> list[StrippedWord]:
    """Return the ways to strip a token: those to a stem, or else those that go furthest."""
    typed = engine.typed
    token = tokens[position]
    word = folded(token)
    analysis = engine.morphology.analysis(word)
    stems = (
        analysis.stems
        or [form for form in analysis.steps if form in typed.faulty_entries]
        or sorted(analysis.steps.keys() - {word}, key=lambda form: (len(form), form))
    )
    if not stems and engine.morphology.spelling_rules:
        stems = [word]
    has_entry = bool(analysis.stems)
    ways = []
    for stem in stems[:_SHOWN]:
        rules = tuple(typed.rules[index].identifier for index in analysis.rules_from(stem))
        entry = None if has_entry else typed.faulty_entries.get(stem)
        place = Place(entry.file, entry.line, one_line(entry)) if entry else None
        ways.append(StrippedWord(position, _as_typed(stem, token), rules, has_entry, place))
    return ways


def _as_typed(form: str, token: str) -> str:
    """Return `form` with the capitals that `token` has in what they share."""
    word = folded(token)
    spelt = re.sub(r"σ$", "ς", form)  # Greek has its own sigma for the end of a word
    if len(word) != len(token):
        return spelt
    if (start := word.find(form)) >= 0:
        return token[start : start + len(form)]
    same = common_start(form, word)
    return token[:same] + spelt[same:]


def _similar_stems(
    engine: TypedEngine, form: str, most: int, least_likeness: float, budget: Budget
) -> list[str]:
    """Return the stems that are most like `form`; none if `budget` is too small to compare all."""
    stems = engine.morphology.entries
    if budget.left < len(stems) * _STEPS_PER_STEM:
        return []
    budget.spend(len(stems) * _STEPS_PER_STEM)
    return get_close_matches(form, stems, most, least_likeness)


def respellings(engine: TypedEngine, token: str, budget: Budget) -> tuple[str, ...]:
    """Return similar words: a similar stem with the affixes that were stripped, or with another."""
    morphology = engine.morphology
    word = folded(token)
    analysis = morphology.analysis(word)
    single = [(index,) for index in morphology.spelling_rules]
    forms: set[str | None] = set()
    for form in islice(analysis.steps, _FORMS_TRIED):
        for stem in _similar_stems(engine, form, _STEMS_TRIED, _LEAST_LIKENESS, budget):
            choices = (analysis.rules_from(form), (), *single)
            forms.update(morphology.spelt(stem, rules) for rules in choices)
    near = near_spellings(word, sorted(filter(None, forms)))[:_FORMS_TRIED]
    near.sort(key=lambda form: edits(word, form))
    words = (form for form in near if engine.chart([[(Word(form), 1)]]).words)
    return tuple(_as_typed(form, token).replace(JOINT, " ") for form in islice(words, _SHOWN))
