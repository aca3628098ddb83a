"""How unlikely each edit is. The cheapest keeps the user's content words, and changes least.

The German part of `benchmarks/diagnosis.py` shows the effect of changing a number.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from earley.diagnosis.corrections.edits import WordEdit
from earley.diagnosis.vocabulary import Vocabulary
from grammar.analysis.spelling import distance

_OTHER_FORM, _OTHER_WORD, _OTHER_CATEGORY = 1.0, 1.5, 1.5
_MOVE, _PER_WORD_PASSED, _PER_WORD_MOVED = 1.5, 0.1, 0.25
_INSERTION, _DELETION, _REPEATED_WORD = 1.7, 1.5, -0.7
_CONTENT_LOST, _CONTENT_ADDED, _PER_DOUBLING_OF_CHOICES, _AT_THE_START = 2.4, 1.2, 0.12, 0.4
_SLIP_OF_THE_PEN, _ONE_MISTAKE, _SECOND_FORM = -1.0, -0.7, 0.2
_FUNCTION_LOST, _FUNCTION_REPLACED = 1.5, 0.8
_PUNCTUATION = 0.4
_MOST_FORMS, _MOST_COMPARED = 3, 12


class RatedEdit(NamedTuple):
    """`words` could each stand in the place of the word of `edit`, which is the first of them."""

    cost: float
    edit: WordEdit
    words: tuple[str, ...] = ()


class EditCosts:
    def __init__(self, vocabulary: Vocabulary, words: Sequence[str]) -> None:
        self._vocabulary, self._words = vocabulary, words

    def rated(self, edits: Iterable[WordEdit]) -> list[RatedEdit]:
        """Rate `edits`, cheapest first. New words of one category at one place become one edit."""
        vocabulary, found = self._vocabulary, []
        groups: dict[WordEdit, dict[str, None]] = {}
        for edit in edits:
            if not edit.word:
                cost = self._move(edit) if edit.kind == "move" else self._deletion(edit.start)
                found.append(RatedEdit(cost, edit))
                continue
            group = groups.setdefault(edit._replace(word=""), {})
            # An unknown word was misspelt, so only its near spellings are offered.
            is_unknown = edit.kind == "replace" and self._words[edit.start] not in vocabulary.twins
            group.update(dict.fromkeys([edit.word] if is_unknown else vocabulary.twins[edit.word]))
        for edit, words in groups.items():
            if edit.kind == "insert":
                found.append(self._insertion(edit, words))
            else:
                found += self._replacement(edit, list(words))
        return sorted(e._replace(cost=e.cost + self._at_the_start(e.edit)) for e in found)

    def _at_the_start(self, edit: WordEdit) -> float:
        """Another first word often makes another kind of sentence, such as a question."""
        return _AT_THE_START * (edit.start == 0 and edit.kind != "replace")

    def _move(self, edit: WordEdit) -> float:
        moved, passed = sorted((edit.middle - edit.start, edit.stop - edit.middle))
        moves_mark = any(map(_is_mark, self._words[edit.start : edit.stop]))
        cost = _MOVE + _PER_WORD_MOVED * (moved > 1) + _PER_WORD_PASSED * passed
        return cost + _PUNCTUATION * moves_mark

    def _deletion(self, at: int) -> float:
        word = self._words[at]
        if word in [*self._words[max(0, at - 1) : at], *self._words[at + 1 : at + 2]]:
            return _DELETION + _REPEATED_WORD
        loss = _PUNCTUATION if _is_mark(word) else self._loss(word, _FUNCTION_LOST)
        return _DELETION + loss / self._words.count(word)

    def _loss(self, word: str, function_weight: float) -> float:
        weight = function_weight if self._vocabulary.is_function_word(word) else _CONTENT_LOST
        return weight * self._vocabulary.content(word)

    def _insertion(self, edit: WordEdit, fitting: Iterable[str]) -> RatedEdit:
        words = sorted(
            self._vocabulary.in_order(fitting, edit.category), key=lambda word: max(len(word), 4)
        )
        content = self._vocabulary.content(words[0], edit.category)
        cost = _INSERTION + _CONTENT_ADDED * content + _vagueness(words)
        return RatedEdit(cost, edit._replace(word=words[0]), tuple(words))

    def _replacement(self, edit: WordEdit, words: list[str]) -> Iterator[RatedEdit]:
        vocabulary, old = self._vocabulary, self._words[edit.start]
        related = set(vocabulary.forms(old))
        forms = vocabulary.most_like(old, [word for word in words if word in related])
        other_category = _OTHER_CATEGORY * (edit.category not in vocabulary.categories(old))
        if forms:
            forms = vocabulary.by_features(old, forms)[:_MOST_FORMS]
            cost = _OTHER_FORM + 0.1 * min(distance(old, forms[0]), 4) + vocabulary.content(old) / 3
            cost += other_category
            yield RatedEdit(cost, edit._replace(word=forms[0]), tuple(forms))
            for second in forms[1:2]:
                yield RatedEdit(cost + _SECOND_FORM, edit._replace(word=second), (second,))
        elif others := [word for word in words if word != old]:
            close = [w for w in vocabulary.most_like(old, others) if distance(old, w) <= 1]
            cost = _OTHER_WORD + self._loss(old, _FUNCTION_REPLACED) + _vagueness(words)
            cost += other_category + _SLIP_OF_THE_PEN * bool(close and len(old) > 3)
            usual = vocabulary.in_order(others, edit.category)
            usual[:_MOST_COMPARED] = vocabulary.by_features(old, usual[:_MOST_COMPARED])
            others = list(dict.fromkeys([*close, *usual]))
            yield RatedEdit(cost, edit._replace(word=others[0]), tuple(others))


def cost_of_pair(first: RatedEdit, second: RatedEdit) -> float:
    """Two neighbours that both get another form are often one mistake, such as a wrong case."""
    are_neighbours = first.edit.stop == second.edit.start
    is_one_mistake = are_neighbours and first.edit.kind == second.edit.kind != "move"
    return first.cost + second.cost + _ONE_MISTAKE * is_one_mistake


def _is_mark(word: str) -> bool:
    """A comma that the user has typed usually stands where it should."""
    return not any(map(str.isalnum, word))


def _vagueness(words: Sequence[str]) -> float:
    """Where only few words fit, the grammar itself asks for them."""
    return _PER_DOUBLING_OF_CHOICES * math.log2(len(words))
