"""The search for corrections: one lattice after another, the likeliest kinds of edit first."""

import math
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import islice, product
from typing import NamedTuple

from earley.diagnosis.corrections.costs import EditCosts, RatedEdit, cost_of_pair
from earley.diagnosis.corrections.edits import WordEdit, edited, in_order
from earley.diagnosis.corrections.lattice import Choices, EditLattice, Span
from earley.diagnosis.data import NamedSpan
from earley.diagnosis.vocabulary import Vocabulary
from earley.parsing.chart.engine import ChartEngine
from earley.parsing.chart.recognizer import Chart
from earley.parsing.forest.nodes import Forest
from earley.parsing.words.tokens import Match
from fstruct import LimitError
from grammar.rule import Word, gap_of

_BEFORE_THE_DEAD_END, _AFTER_THE_DEAD_END = 25, 15
_VERY_GOOD, _GOOD, _FAIR = 1.8, 2.4, 3.2
"""With a correction below such a cost, the lattices that take longer are not parsed."""
_FEW_ENTRIES, _SOME_ENTRIES = 260, 350
_SMALL_CATEGORIES, _LARGE_CATEGORIES = range(_SOME_ENTRIES), range(_SOME_ENTRIES, sys.maxsize)
_LIKELIEST, _AT_A_TIME = 160, 40
_FAR_BEHIND = 3.0
_SAME_IDEA_AGAIN = {"move": 1.4, "replace": 1.0, "insert": 2.0, "delete": 2.0}
_MOST_PAIRED, _MOST_FAILED_PAIRS, _MOST_SPELLINGS, _LONGEST_MOVED = 12, 40, 4, 8
_SHARE_OF_ONE_CHART, _SOME_WORK, _MORE_WORK, _MUCH_WORK, _LAST_RESORT = 0.9, 0.13, 0.25, 0.5, 2
"""These are shares of the steps that the search is given."""


class _Candidate(NamedTuple):
    """One or two `edits` that the parser has not confirmed yet."""

    cost: float
    edits: tuple[RatedEdit, ...]

    @property
    def first_edit(self) -> WordEdit:
        return self.edits[0].edit


class Corrected(NamedTuple):
    """The `words` that parse after `edits`, and their forest."""

    cost: float
    edits: tuple[RatedEdit, ...]
    words: list[Word]
    forest: Forest


class CorrectionSearch:
    """The search in one sentence, whose `words[i]` has the spellings of word i.

    `steps` limits the work.
    """

    def __init__(
        self,
        engine: ChartEngine,
        vocabulary: Vocabulary,
        words: Sequence[Sequence[Word]],
        steps: int,
    ) -> None:
        self._engine, self._vocabulary, self._words = engine, vocabulary, words
        self._texts = [spellings[0].text for spellings in words]
        self._costs = EditCosts(vocabulary, self._texts)
        self._steps, self.steps_used = steps, 0
        self._single_edits: dict[WordEdit, None] = {}
        self._found: set[_Candidate] = set()

    def best(self, limit: int) -> list[Corrected]:
        """Return at most `limit` corrections, best first. Each is confirmed by the parser."""
        waiting, failures = sorted(self._found), 0
        chosen: dict[tuple[Word, ...], Corrected] = {}
        while waiting and len(chosen) < limit and failures < _MOST_FAILED_PAIRS:
            earlier = [rated.edit for each in chosen.values() for rated in each.edits]
            found = min(waiting, key=partial(_cost_after, earlier))
            waiting.remove(found)
            if _cost_after(earlier, found) == math.inf:
                break
            if any(found.cost > each.cost + _FAR_BEHIND for each in chosen.values()):
                continue
            if corrected := self._confirmed(found):
                chosen.setdefault(tuple(corrected.words), corrected)
            failures += not corrected
        return sorted(chosen.values(), key=lambda each: each.cost)

    def replacements(self, limit: int) -> list[Corrected]:
        """Return the best replacement for each of `limit` different words."""
        best: dict[int, _Candidate] = {}
        for found in sorted(self._found):
            if len(found.edits) == 1 and found.first_edit.kind == "replace":
                best.setdefault(found.first_edit.start, found)
        return list(filter(None, map(self._confirmed, islice(best.values(), limit))))

    def respell(self, suggestions: Mapping[int, Sequence[str]]) -> None:
        """Try the `suggestions` for one or two unknown words."""
        words = {at: list(map(Word, near)) for at, near in suggestions.items()}
        (self._try_two if len(words) > 1 else self._try)(Choices(range(len(self._words)), words))

    def run(self) -> None:
        """Parse the quick lattices, and the slow ones only while no good correction is known."""
        vocabulary, window = self._vocabulary, self._window
        wide = range(window.start, window.stop + _AFTER_THE_DEAD_END)
        forms = {at: self._forms(at) for at in wide if at < len(self._words)}
        self._try(Choices(window, forms, may_delete=True, movable=self._movable))
        # Without paradigms, the other forms of a word are only found among those of its category.
        knows_forms = any(map(vocabulary.has_paradigm, self._texts))
        if not knows_forms:
            self._try_same_category(_SMALL_CATEGORIES)
        self._try_two(Choices(wide, forms))
        if knows_forms or not self._has_enough:
            self._try_function_words()
        if self._is_slow and not self._found:
            self._try_two(Choices(wide, forms, movable=self._movable))
        if knows_forms and not self._can_stop(_VERY_GOOD):
            self._try_same_category(_SMALL_CATEGORIES)
        if not self._has_enough:
            self._try(Choices(window, insertions=self._simplest(_FEW_ENTRIES)))
        if self._least_cost > _GOOD and not self._has_enough:
            marks = list(map(Word, vocabulary.in_rules))
            self._try_two(Choices(wide, forms, marks, True, self._movable))
        everything = vocabulary.one_of_each_kind(vocabulary.twins)
        if self._least_cost > _FAIR and not self._has_enough:
            self._try(Choices(window, insertions=everything))
        if self._least_cost > _FAIR:
            self._try_same_category(_LARGE_CATEGORIES)
        if not self._found:
            self._try_two(Choices(wide, forms, self._simplest(_FEW_ENTRIES), True, self._movable))
        if not self._found:
            self._try(Choices(window, dict.fromkeys(forms, everything)))

    def _try_function_words(self) -> None:
        """Put in the likeliest words, a few at a time, so that the budget need not last for all."""
        vocabulary, window = self._vocabulary, self._window
        names = {at: set(vocabulary.categories(text)) for at, text in enumerate(self._texts)}
        for start in range(0, _LIKELIEST, _AT_A_TIME):
            words = vocabulary.likeliest_words[start : start + _AT_A_TIME]
            if not words or self._has_reached(_VERY_GOOD, _MORE_WORK):
                return
            alike = {
                at: [Word(word) for word in words if own.intersection(vocabulary.categories(word))]
                for at, own in names.items()
            }
            self._try(Choices(window, alike, list(map(Word, words))))

    def _has_reached(self, cost: float, work: float) -> bool:
        """Whether a correction of at most `cost` is known, and the share `work` is used up."""
        return self._least_cost <= cost and self.steps_used > self._steps * work

    def _can_stop(self, cost: float) -> bool:
        """Whether `cost` is reached in a slow search, or a fair one after much work."""
        return self._has_reached(cost, _SOME_WORK) or self._has_reached(_FAIR, _MUCH_WORK)

    @property
    def _has_enough(self) -> bool:
        """Whether a replacement or a good edit is known, and more would be slow."""
        has_replacement = any(each.first_edit.kind == "replace" for each in self._found)
        return (has_replacement and self._is_slow) or self._can_stop(_GOOD)

    @property
    def _is_slow(self) -> bool:
        return self.steps_used > self._steps * _SOME_WORK

    @property
    def _steps_left(self) -> int:
        """While no very good correction is known, the search may go on for longer."""
        share = 1 if self._least_cost <= _VERY_GOOD else _LAST_RESORT
        return max(0, self._steps * share - self.steps_used)

    @property
    def _least_cost(self) -> float:
        return min((found.cost for found in self._found), default=math.inf)

    @cached_property
    def _window(self) -> range:
        """An edit helps only if it begins before the word at which the parser is stuck."""
        columns = [[(word, at + 1) for word in each] for at, each in enumerate(self._words)]
        chart = self._chart(columns)
        stuck = chart.words_taken() if chart else len(self._words)
        return range(max(0, stuck - _BEFORE_THE_DEAD_END), stuck + 1)

    @cached_property
    def phrases(self) -> list[NamedSpan]:
        """All the phrases without a gap that the words make as they stand."""
        columns = [[(word, at + 1) for word in each] for at, each in enumerate(self._words)]
        chart = self._chart(columns, predicts_all=True)
        nodes = (node for node in (chart.constituents() if chart else ()) if node.start < node.end)
        return [
            NamedSpan(node.category.symbol, (node.start, node.end))
            for node in nodes
            if gap_of(node.category.graph) is None
        ]

    @cached_property
    def _movable(self) -> dict[Span, None]:
        window, length = self._window, len(self._words)
        spans = {(at, at + 1) for at in range(length)} | {each.span for each in self.phrases}
        near = range(window.start, window.stop + 2 * _AFTER_THE_DEAD_END)
        return dict.fromkeys(
            sorted(s for s in spans if s[0] in near and s[1] - s[0] <= _LONGEST_MOVED)
        )

    def _simplest(self, most_entries: int) -> list[Word]:
        return self._vocabulary.one_of_each_kind(self._vocabulary.simplest_words(most_entries))

    def _forms(self, at: int) -> list[Word]:
        return [
            Word(form) for word in self._words[at] for form in self._vocabulary.forms(word.text)
        ]

    def _try_same_category(self, sizes: range) -> None:
        """Replace each word by the others of its categories that have so many kinds of entry."""
        vocabulary, found = self._vocabulary, {}
        for at in (at for at in self._window if at < len(self._words)):
            names = vocabulary.categories(self._texts[at])
            chosen = (name for name in names if vocabulary.kinds_of_entry[name] in sizes)
            words = (word for name in chosen for word in vocabulary.by_category[name])
            found[at] = vocabulary.one_of_each_kind(words)
        self._try(Choices(self._window, found))

    def _chart(
        self, columns: Sequence[Sequence[Match]], predicts_all: bool = False
    ) -> Chart | None:
        """Return the chart of `columns`, or None if it would use more than its share of steps."""
        steps = int(self._steps_left * _SHARE_OF_ONE_CHART)
        try:
            with self._engine.tables() as tables:
                chart = Chart(
                    tables, columns, predicts_all=predicts_all, takes_shortcuts=False, steps=steps
                )
        except LimitError:
            self.steps_used += steps
            return None
        self.steps_used += steps - chart.steps_left
        return chart

    def _edits(self, choices: Choices, number: int) -> list[list[WordEdit]]:
        """Return those of `choices` that are the first edit of a good sentence, and so on."""
        lattice = EditLattice(self._words, choices, number)
        chart = self._chart(lattice.columns())
        forest = Forest(chart.roots if chart else [], 0)
        return lattice.edits_in(forest)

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
        firsts, seconds = (
            [it for it in self._costs.rated(edits) if _place(it.edit) not in alone][:_MOST_PAIRED]
            for edits in self._edits(choices, 2)
        )
        both = (
            pair for one, other in product(firsts, seconds) for pair in ((one, other), (other, one))
        )
        pairs = (pair for pair in both if in_order(pair[0].edit, pair[1].edit))
        self._found.update(_Candidate(cost_of_pair(*pair), pair) for pair in pairs)

    def _confirmed(self, found: _Candidate) -> Corrected | None:
        parts = edited(self._words, [each.edit for each in found.edits])
        spellings = [[Word(part)] if isinstance(part, str) else part[::-1] for part in parts]
        for words in islice(product(*spellings), _MOST_SPELLINGS):
            with suppress(LimitError):
                forest = self._engine.forest([[(word, at + 1)] for at, word in enumerate(words)])
                if forest.readings:
                    return Corrected(found.cost, found.edits, list(words), forest)
        return None


def _place(edit: WordEdit) -> tuple[str, int, int]:
    """Return what `edit` does and where, whichever word it puts in."""
    return edit.kind, edit.start, edit.stop


def _cost_after(earlier: Sequence[WordEdit], found: _Candidate) -> float:
    """A list of corrections should offer different ideas."""
    edit = found.first_edit
    alike = [other for other in earlier if other.kind == edit.kind]
    if edit.kind == "replace":
        alike = [other for other in alike if other.start == edit.start]
    elif edit.kind == "delete":
        alike += [it for it in earlier if it.kind == "replace" and it.start == edit.start]
    is_repeated = edit.kind == "insert" and any(other.word == edit.word for other in alike)
    return math.inf if is_repeated else found.cost + _SAME_IDEA_AGAIN[edit.kind] * len(alike)
