"""The search for corrections: one lattice after another, the likeliest kinds of edit first."""

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import accumulate, islice, pairwise, product
from typing import NamedTuple

from earley.diagnosis import search_budget
from earley.diagnosis.corrections import costs
from earley.diagnosis.corrections.costs import FAIR, GOOD, VERY_GOOD, EditCosts, RatedEdit
from earley.diagnosis.corrections.lattice import Choices, EditLattice, WordEdit, edited, in_order
from earley.diagnosis.data import Correction, NamedSpan, Place, WordChange
from earley.diagnosis.vocabulary import Vocabulary
from earley.parsing.chart.engine import ChartEngine
from earley.parsing.chart.recognizer import Chart
from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Forest
from earley.parsing.trees import Application
from earley.parsing.words.tokens import Match
from fstruct import LimitError
from fstruct.support.garbage_collection import collector_paused
from grammar.rule import Rule, Word, gap_of

_MOST_TOKENS = 200  # a longer sentence is not corrected
_BEFORE_THE_DEAD_END = 25  # words before the dead end at which an edit may begin
_AFTER_THE_DEAD_END = 15  # words after it at which a second edit may begin
_LONGEST_MOVED = 8  # words in a phrase that moves
_FEW_ENTRIES = 260  # different entries among the words that a quick lattice inserts
_SMALL_CATEGORIES = range(350)  # by the number of their different entries
_LARGE_CATEGORIES = range(350, sys.maxsize)
_MOST_FUNCTION_WORDS = 160  # rarer ones come with the whole lexicon
_AT_A_TIME = 40  # function words in one lattice
_MOST_PAIRED = 12  # the cheapest first edits are paired with as many second ones
_MOST_FAILURES = 40  # pairs that may turn out not to parse
_MOST_SPELLINGS = 4  # choices of capitals that are tried for one correction
_ENTRIES_COMPARED = 5  # entries of the old word that are put into a corrected tree

# Shares of `max_search_steps`.
_SOME_WORK = 0.13  # after it, a good correction ends the search
_MORE_WORK = 0.25  # after it, a very good one ends even the search among function words
_MUCH_WORK = 0.5  # after it, a fair one ends the search
_LAST_RESORT = 2  # what the search may take until it has a very good correction
_ARCS = 0.3  # arcs in one lattice; an arc takes as long as several steps of a chart
_ONE_CHART = 0.9  # of the steps that are left, so that a chart which fails leaves some
_GROWTH = {"insert": 1, "delete": -1, "replace": 0, "move": 0}


class _Candidate(NamedTuple):
    """One or two `edits` that the parser has not confirmed yet."""

    cost: float
    edits: tuple[RatedEdit, ...]

    @property
    def first_edit(self) -> WordEdit:
        return self.edits[0].edit


class _Confirmed(NamedTuple):
    """The `words` that parse after the edits of `candidate`, and their forest."""

    candidate: _Candidate
    words: tuple[Word, ...]
    forest: Forest


class CorrectionSearch:
    """Corrects one sentence. A terminal of several tokens counts as one word."""

    def __init__(
        self,
        engine: ChartEngine,
        vocabulary: Vocabulary,
        tokens: Sequence[str],
        matches: Sequence[Sequence[Match]],
    ) -> None:
        self._engine = engine
        self._vocabulary = vocabulary
        self._starts = [0]  # the token at which each word begins, and the end of the last word
        while self._starts[-1] < len(tokens) <= _MOST_TOKENS:
            start = self._starts[-1]
            self._starts.append(max((end for _, end in matches[start]), default=start + 1))
        self._words = [
            [word for word, end in matches[start] if end == stop] or [Word(tokens[start])]
            for start, stop in pairwise(self._starts)
        ]
        """The spellings of each word."""
        self._texts = [spellings[0].text for spellings in self._words]
        self._costs = EditCosts(vocabulary, self._texts)
        self._steps = engine.limits.max_search_steps
        self.budget = search_budget(self._steps * _LAST_RESORT)
        self._single_edits: dict[WordEdit, None] = {}
        self._found: set[_Candidate] = set()

    def corrections(self, suggestions: Mapping[int, Sequence[str]], limit: int) -> list[Correction]:
        """Return at most `limit` corrections, best first. Raises `LimitError`.

        `suggestions` has the near spellings of each unknown token. Only those are tried, if any.
        """
        if not self._words or len(suggestions) > 2 or not all(suggestions.values()):
            return []
        if suggestions:
            self._try_spellings(suggestions)
        else:
            self._try_all()
        return list(map(self._described, self._best(limit)))

    def _described(self, confirmed: _Confirmed) -> Correction:
        """Say what has changed, and which rule the corrected sentence needs."""
        (cost, edits), words, forest = confirmed
        derivation = self._reading(forest)
        growth = sum(_GROWTH[each.edit.kind] for each in edits)
        start, stop = edits[0].edit.start, max(each.edit.stop for each in edits) + growth
        around = []  # the phrases with all the edits, lowest first, each with its span before them
        for node in reversed(derivation):
            has_edits = node.start <= start and stop <= node.end
            if (has_edits and node.end - node.start > max(1, growth)) or node is derivation[0]:
                around.append((node, (node.start, node.end - growth)))
        new = [(node, span) for node, span in around if (node.rule.name, span) not in self._phrases]
        node, (first, last) = (new or around)[0]
        changes = []
        shift = 0
        for _, edit, choices in edits:
            # Of two edits, only the first words were confirmed together.
            sure = choices if len(edits) == 1 else choices[:1]
            changes.append(_change(edit, sure, shift, derivation, self._starts))
            shift += _GROWTH[edit.kind]
        tokens = tuple(token for word in words for token in word.text.split())
        starts = list(accumulate((len(word.text.split()) for word in words), initial=0))
        phrase = NamedSpan(node.rule.name, (starts[node.start], starts[node.end]))
        old_span = self._starts[first], self._starts[last]
        return Correction(tokens, tuple(changes), cost, Place.of(node.rule), phrase, old_span)

    def near_misses(self, limit: int) -> Iterator[list[list[Application]]]:
        """Yield analyses of the rejected sentence, for `limit` words that could be replaced.

        Each is a reading of the corrected sentence, with one entry of the old word put back.
        """
        best: dict[int, _Candidate] = {}
        for found in sorted(self._found):
            if len(found.edits) == 1 and found.first_edit.kind == "replace":
                best.setdefault(found.first_edit.start, found)
        for at, found in islice(best.items(), limit):
            confirmed = self._confirmed(found)
            if confirmed and (analyses := self._with_old_word(confirmed.forest, at)):
                yield analyses

    def _with_old_word(self, forest: Forest, at: int) -> list[list[Application]]:
        starts = self._starts
        entries = [e for word in self._words[at] for e in self._vocabulary.entries(word.text)]
        nodes = self._reading(forest)
        nodes = [node._replace(start=starts[node.start], end=starts[node.end]) for node in nodes]
        analyses = []
        for index, node in enumerate(nodes):
            if node.rule.word and node.start == starts[at]:
                leaves = [node._replace(rule=entry) for entry in _most_like(node.rule, entries)]
                analyses += [[*nodes[:index], leaf, *nodes[index + 1 :]] for leaf in leaves]
        return analyses

    def _reading(self, forest: Forest) -> list[Application]:
        return next(derivations(forest, self._engine.grammar, False, self._engine.limits))

    def _best(self, limit: int) -> list[_Confirmed]:
        """Choose candidates that differ from each other, and let the parser confirm them."""
        waiting = sorted(self._found)
        chosen: dict[tuple[Word, ...], _Confirmed] = {}
        failures = 0

        def cost_in_list(found: _Candidate) -> float:
            earlier = [rated.edit for each in chosen.values() for rated in each.candidate.edits]
            return found.cost + costs.cost_of_repeating(found.first_edit, earlier)

        while waiting and len(chosen) < limit and failures < _MOST_FAILURES:
            found = min(waiting, key=cost_in_list)
            if cost_in_list(found) == math.inf:
                break
            waiting.remove(found)
            if confirmed := self._confirmed(found):
                chosen.setdefault(confirmed.words, confirmed)
                most = chosen[confirmed.words].candidate.cost + costs.FAR_BEHIND
                waiting = [each for each in waiting if each.cost <= most]
            else:
                failures += 1
        return sorted(chosen.values(), key=lambda each: each.candidate.cost)

    def _confirmed(self, found: _Candidate) -> _Confirmed | None:
        spellings = edited(self._words, [each.edit for each in found.edits])
        for words in islice(product(*map(reversed, spellings)), _MOST_SPELLINGS):
            with suppress(LimitError):
                forest = self._engine.forest(_columns([[word] for word in words]))
                if forest.readings:
                    return _Confirmed(found, words, forest)
        return None

    def _try_spellings(self, suggestions: Mapping[int, Sequence[str]]) -> None:
        replacements = {}
        for at, start in enumerate(self._starts):
            if start in suggestions:
                replacements[at] = list(map(Word, suggestions[start]))
        choices = Choices(range(len(self._words)), replacements)
        if len(replacements) > 1:
            self._try_two(choices)
        else:
            self._try(choices)

    def _try_all(self) -> None:
        """Parse the quick lattices, and the slow ones only while no good correction is known."""
        vocabulary = self._vocabulary
        window = self._window
        wide = range(window.start, window.stop + _AFTER_THE_DEAD_END)
        forms = {}
        for at, spellings in islice(enumerate(self._words), wide.start, wide.stop):
            forms[at] = [Word(form) for word in spellings for form in vocabulary.forms(word.text)]
        usual = Choices(wide, forms, may_delete=True, movable=self._movable)
        self._try(usual._replace(window=window))
        # Without paradigms, the other forms of a word are only found among those of its category.
        knows_forms = any(map(vocabulary.paradigms, self._texts))
        if not knows_forms:
            self._try_same_category(_SMALL_CATEGORIES)
        self._try_two(Choices(wide, forms))
        if knows_forms or not self._has_enough:
            self._try_function_words()
        if self._is_slow and not self._found:
            self._try_two(Choices(wide, forms, movable=self._movable))
        if knows_forms and not self._can_stop(VERY_GOOD):
            self._try_same_category(_SMALL_CATEGORIES)
        if not self._has_enough:
            self._try(Choices(window, insertions=self._simplest_words()))
        if self._least_cost > GOOD and not self._has_enough:
            punctuation = list(map(Word, vocabulary.in_rules))
            self._try_two(usual._replace(insertions=punctuation))
        everything = vocabulary.one_of_each_kind(vocabulary.words_with_same_entries)
        if self._least_cost > FAIR and not self._has_enough:
            self._try(Choices(window, insertions=everything))
        if self._least_cost > FAIR:
            self._try_same_category(_LARGE_CATEGORIES)
        if not self._found:
            self._try_two(usual._replace(insertions=self._simplest_words()))
        if not self._found:
            self._try(Choices(window, dict.fromkeys(forms, everything)))

    def _try_function_words(self) -> None:
        """Put in the likeliest words, a few at a time, so that the budget need not last for all."""
        vocabulary = self._vocabulary
        names = {at: set(vocabulary.categories(text)) for at, text in enumerate(self._texts)}
        for start in range(0, _MOST_FUNCTION_WORDS, _AT_A_TIME):
            words = vocabulary.likeliest_words[start : start + _AT_A_TIME]
            if not words or self._has_reached(VERY_GOOD, _MORE_WORK):
                return
            alike = {
                at: [Word(word) for word in words if own.intersection(vocabulary.categories(word))]
                for at, own in names.items()
            }
            self._try(Choices(self._window, alike, list(map(Word, words))))

    def _has_reached(self, cost: float, work: float) -> bool:
        """Whether a correction of at most `cost` is known, and the share `work` is used up."""
        return self._least_cost <= cost and self.budget.used > self._steps * work

    def _can_stop(self, cost: float) -> bool:
        """Whether `cost` is reached in a slow search, or a fair one after much work."""
        return self._has_reached(cost, _SOME_WORK) or self._has_reached(FAIR, _MUCH_WORK)

    @property
    def _has_enough(self) -> bool:
        """Whether a replacement or a good edit is known, and more would be slow."""
        has_replacement = any(each.first_edit.kind == "replace" for each in self._found)
        return (has_replacement and self._is_slow) or self._can_stop(GOOD)

    @property
    def _is_slow(self) -> bool:
        return self.budget.used > self._steps * _SOME_WORK

    @property
    def _least_cost(self) -> float:
        return min((found.cost for found in self._found), default=math.inf)

    @cached_property
    def _window(self) -> range:
        """An edit helps only if it begins before the word at which the parser is stuck."""
        chart = self._chart(_columns(self._words))
        stuck = chart.words_taken() if chart else len(self._words)
        return range(max(0, stuck - _BEFORE_THE_DEAD_END), stuck + 1)

    @cached_property
    def _phrases(self) -> list[NamedSpan]:
        """All the phrases without a gap that the words make as they stand."""
        chart = self._chart(_columns(self._words), predicts_all=True)
        if chart is None:
            return []
        nodes = (node for node in chart.constituents() if node.start < node.end)
        whole = (node for node in nodes if gap_of(node.category.graph) is None)
        return [NamedSpan(node.category.symbol, (node.start, node.end)) for node in whole]

    @cached_property
    def _movable(self) -> dict[tuple[int, int], None]:
        """The spans of the words and short phrases near the dead end."""
        spans = {(at, at + 1) for at in range(len(self._words))}
        spans.update(phrase.span for phrase in self._phrases)
        near = range(self._window.start, self._window.stop + 2 * _AFTER_THE_DEAD_END)
        short = ((start, end) for start, end in sorted(spans) if end - start <= _LONGEST_MOVED)
        return {(start, end): None for start, end in short if start in near}

    def _simplest_words(self) -> list[Word]:
        return self._vocabulary.one_of_each_kind(self._vocabulary.simplest_words(_FEW_ENTRIES))

    def _try_same_category(self, sizes: range) -> None:
        """Replace each word by the others of its categories that have so many kinds of entry."""
        vocabulary = self._vocabulary
        found = {}
        for at, text in islice(enumerate(self._texts), self._window.start, self._window.stop):
            names = vocabulary.categories(text)
            chosen = (name for name in names if vocabulary.kinds_of_entry[name] in sizes)
            words = (word for name in chosen for word in vocabulary.by_category[name])
            found[at] = vocabulary.one_of_each_kind(words)
        self._try(Choices(self._window, found))

    def _chart(self, columns: list[list[Match]], predicts_all: bool = False) -> Chart | None:
        """Return the chart of `columns`, or None if it would use more than its share of steps."""
        most = self._steps if self._least_cost <= VERY_GOOD else self.budget.total
        steps = int(max(0, most - self.budget.used) * _ONE_CHART)
        try:
            with self._engine.lock, collector_paused():
                tables = self._engine.tables()
                chart = Chart(
                    tables, columns, predicts_all=predicts_all, takes_shortcuts=False, steps=steps
                )
        except LimitError:
            self.budget.spend(steps)
            return None
        # If `max_chart_size` is less than `steps`, the difference counts as used too.
        self.budget.spend(steps - max(0, chart.steps_left))
        return chart

    def _edits(self, choices: Choices, number: int) -> list[list[WordEdit]]:
        """Return those of `choices` that are the first edit of a good sentence, and so on."""
        try:
            lattice = EditLattice(self._words, choices, number, search_budget(self._steps * _ARCS))
        except LimitError:
            return [[] for _ in range(number)]
        chart = self._chart(lattice.columns())
        return lattice.edits_in(Forest(chart.roots if chart else [], 0))

    def _try(self, choices: Choices) -> None:
        """Find single edits. All are rated again, as new words join those of their category."""
        if edits := self._edits(choices, 1)[0]:
            self._single_edits.update(dict.fromkeys(edits))
            self._found = {found for found in self._found if len(found.edits) > 1}
            rated = self._costs.rated(self._single_edits)
            self._found.update(_Candidate(each.cost, (each,)) for each in rated)

    def _try_two(self, choices: Choices) -> None:
        """The lattice does not say which two edits go together; the confirmation does."""
        alone = {_place(found.first_edit) for found in self._found if len(found.edits) == 1}

        def cheapest(edits: list[WordEdit]) -> list[RatedEdit]:
            needs_other = [it for it in self._costs.rated(edits) if _place(it.edit) not in alone]
            return needs_other[:_MOST_PAIRED]

        firsts, seconds = map(cheapest, self._edits(choices, 2))
        for one, other in [*product(firsts, seconds), *product(seconds, firsts)]:
            if in_order(one.edit, other.edit):
                self._found.add(_Candidate(costs.cost_of_pair(one, other), (one, other)))


def _columns(words: Sequence[Sequence[Word]]) -> list[list[Match]]:
    return [[(word, at + 1) for word in spellings] for at, spellings in enumerate(words)]


def _place(edit: WordEdit) -> tuple[str, int, int]:
    """Return what `edit` does and where, whichever word it puts in."""
    return edit.kind, edit.start, edit.stop


def _most_like(model: Rule, entries: Sequence[Rule]) -> list[Rule]:
    """Return the few `entries` that share most values with `model`, if they have its name."""

    def atoms(rule: Rule) -> set[object]:
        arcs = (arc for _, arcs in rule.graph.nodes for arc in arcs)
        return {(feature, value) for feature, value in arcs if type(value) is not int}

    wanted = atoms(model)
    best = sorted(entries, key=lambda entry: len(atoms(entry) ^ wanted))[:_ENTRIES_COMPARED]
    return [entry for entry in entries if entry in best and entry.name == model.name]


def _change(
    edit: WordEdit,
    words: tuple[str, ...],
    shift: int,
    derivation: list[Application],
    starts: list[int],
) -> WordChange:
    """`shift` is the number of words that earlier edits have added."""
    kind, start, stop, _, middle, _ = edit
    if kind != "move":
        entries = (n.rule.name for n in derivation if n.rule.word and n.start == start + shift)
        category = next(entries, "") if words else ""
        return WordChange(kind, (starts[start], starts[stop]), words, category)

    def depth(new_start: int) -> int:
        return sum(node.start <= new_start + shift < node.end for node in derivation)

    # Of two parts that change places, the shorter one is said to move, or else the head.
    left, right = middle - start, stop - middle
    if (right, depth(start)) <= (left, depth(start + right)):
        return WordChange(kind, (starts[middle], starts[stop]), target=starts[start])
    return WordChange(kind, (starts[start], starts[middle]), target=starts[stop])
