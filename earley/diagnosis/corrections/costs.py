"""How unlikely each edit is. The cheapest keeps the user's content words, and changes least.

The German part of `benchmarks/diagnosis.py` shows the effect of changing a number.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from earley.diagnosis.corrections.lattice import WordEdit
from earley.diagnosis.vocabulary import Vocabulary
from grammar.analysis.spelling import distance

# The costs. "Content" runs from 0 for "the" to 1 for a long noun; see `Vocabulary.content`.
_OTHER_FORM = 1.0  # "sleeps" for "sleep" is the commonest correction
_PER_LETTER = 0.1  # a closer form is likelier; at most `_MOST_LETTERS` count
_FORM_OF_CONTENT = 1 / 3  # times the content: rather change the article than the noun
_SECOND_FORM = 0.2  # the next best form is offered too
_OTHER_WORD = 1.5  # a word that is no form of the old one
_SLIP_OF_THE_PEN = -1.0  # unless it is only one letter away
_OTHER_CATEGORY = 1.5  # the new word plays another part in the sentence
_MOVE = 1.5  # all words stay
_MOVE_OF_SEVERAL = 0.25  # a single word is misplaced more often than a phrase
_PER_WORD_PASSED = 0.1  # a short way is likelier
_INSERTION = 1.7  # a little more than a deletion, since the word must be guessed
_DELETION = 1.5
_REPEATED_WORD = -0.7  # "the the" is a slip
_PUNCTUATION = 0.4  # a comma that the user has typed usually stands where it should
_CONTENT_LOST = 2.4  # times the content: the user meant to say that word
_FUNCTION_LOST = 1.5  # the same for a function word that is deleted
_FUNCTION_REPLACED = 0.8  # and for one that is replaced
_CONTENT_ADDED = 1.2  # times the content: people forget "to", but not a noun
_PER_DOUBLING_OF_CHOICES = 0.12  # where only few words fit, the grammar itself asks for them
_AT_THE_START = 0.4  # another first word often makes another kind of sentence
_ONE_MISTAKE = -0.7  # the same edit on two neighbours is often one mistake, such as a wrong case
# A list should offer different ideas, so a correction costs more for each like it in the list.
_SAME_IDEA_AGAIN = {"move": 1.4, "replace": 1.0, "insert": 2.0, "delete": 2.0}
FAR_BEHIND = 3.0  # a correction that costs so much more than another is not shown
VERY_GOOD = 1.8  # another form or a short move: the search may stop early
GOOD = 2.4  # a function word more or less: pairs of edits would hardly be better
FAIR = 3.2  # above this, it is worth trying every word of the lexicon

_MOST_LETTERS = 4  # forms that differ in more are all equally far
_SHORT_WORD = 4  # a word with fewer letters is one letter away from many others
_MOST_FORMS = 3  # forms that one correction names
_MOST_COMPARED = 12  # other words whose features are compared with those of the old word


class RatedEdit(NamedTuple):
    """`words` could each stand in the place of the word of `edit`, which is the first of them."""

    cost: float
    edit: WordEdit
    words: tuple[str, ...] = ()


class EditCosts:
    """Rates the edits to one sentence."""

    def __init__(self, vocabulary: Vocabulary, words: Sequence[str]) -> None:
        self._vocabulary = vocabulary
        self._words = words

    def rated(self, edits: Iterable[WordEdit]) -> list[RatedEdit]:
        """Rate `edits`, cheapest first. New words of one category at one place become one edit."""
        found = []
        groups: dict[WordEdit, dict[str, None]] = {}
        for edit in edits:
            if edit.kind == "move":
                found.append(RatedEdit(self._move(edit), edit))
            elif edit.kind == "delete":
                found.append(RatedEdit(self._deletion(edit.start), edit))
            else:
                group = groups.setdefault(edit._replace(word=""), {})
                alike = self._vocabulary.words_with_same_entries
                if edit.kind == "replace" and self._words[edit.start] not in alike:
                    group[edit.word] = None  # for an unknown word, only near spellings are offered
                elif edit.word not in group:
                    group.update(dict.fromkeys(alike[edit.word]))
        for edit, words in groups.items():
            if edit.kind == "insert":
                found.append(self._insertion(edit, words))
            else:
                found += self._replacements(edit, list(words))
        for index, rated in enumerate(found):
            if rated.edit.start == 0 and rated.edit.kind != "replace":
                found[index] = rated._replace(cost=rated.cost + _AT_THE_START)
        return sorted(found)

    def _move(self, edit: WordEdit) -> float:
        moved, passed = sorted((edit.middle - edit.start, edit.stop - edit.middle))
        cost = _MOVE + _MOVE_OF_SEVERAL if moved > 1 else _MOVE
        cost += _PER_WORD_PASSED * passed
        if any(map(_is_punctuation, self._words[edit.start : edit.stop])):
            cost += _PUNCTUATION
        return cost

    def _deletion(self, at: int) -> float:
        word = self._words[at]
        with_neighbours = self._words[max(0, at - 1) : at + 2]
        if with_neighbours.count(word) > 1:
            return _DELETION + _REPEATED_WORD
        loss = _PUNCTUATION if _is_punctuation(word) else self._loss(word, _FUNCTION_LOST)
        return _DELETION + loss / self._words.count(word)

    def _loss(self, word: str, function_weight: float) -> float:
        weight = function_weight if self._vocabulary.is_function_word(word) else _CONTENT_LOST
        return weight * self._vocabulary.content(word)

    def _insertion(self, edit: WordEdit, fitting: Iterable[str]) -> RatedEdit:
        words = self._vocabulary.in_order(fitting, edit.category)
        words.sort(key=lambda word: max(len(word), _SHORT_WORD))
        content = self._vocabulary.content(words[0], edit.category)
        cost = _INSERTION + _CONTENT_ADDED * content + _vagueness(words)
        return _with_words(cost, edit, words)

    def _replacements(self, edit: WordEdit, words: list[str]) -> Iterator[RatedEdit]:
        """Offer the forms of the old word among `words`. If there are none, offer the others."""
        vocabulary = self._vocabulary
        old = self._words[edit.start]
        related = set(vocabulary.forms(old))
        forms = vocabulary.most_like(old, [word for word in words if word in related])
        for_category = 0 if edit.category in vocabulary.categories(old) else _OTHER_CATEGORY
        if forms:
            forms = vocabulary.by_features(old, forms)[:_MOST_FORMS]
            cost = _OTHER_FORM + _PER_LETTER * min(distance(old, forms[0]), _MOST_LETTERS)
            cost = cost + _FORM_OF_CONTENT * vocabulary.content(old) + for_category
            yield _with_words(cost, edit, forms)
            if len(forms) > 1:
                yield _with_words(cost + _SECOND_FORM, edit, [forms[1]])
        elif others := [word for word in words if word != old]:
            close = [word for word in vocabulary.most_like(old, others) if distance(old, word) <= 1]
            cost = _OTHER_WORD + self._loss(old, _FUNCTION_REPLACED) + _vagueness(words)
            cost += for_category
            if close and len(old) >= _SHORT_WORD:
                cost += _SLIP_OF_THE_PEN
            usual = vocabulary.in_order(others, edit.category)
            usual[:_MOST_COMPARED] = vocabulary.by_features(old, usual[:_MOST_COMPARED])
            yield _with_words(cost, edit, list(dict.fromkeys(close + usual)))


def cost_of_pair(first: RatedEdit, second: RatedEdit) -> float:
    cost = first.cost + second.cost
    are_neighbours = first.edit.stop == second.edit.start
    if are_neighbours and first.edit.kind == second.edit.kind != "move":
        cost += _ONE_MISTAKE
    return cost


def cost_of_repeating(edit: WordEdit, earlier: Sequence[WordEdit]) -> float:
    """Return how much more `edit` costs in a list that has the `earlier` edits already."""
    alike = [other for other in earlier if other.kind == edit.kind]
    replaced = [other for other in earlier if other.kind == "replace" and other.start == edit.start]
    if edit.kind == "replace":
        alike = replaced
    elif edit.kind == "delete":
        alike += replaced
    elif edit.kind == "insert" and any(other.word == edit.word for other in alike):
        return math.inf
    return _SAME_IDEA_AGAIN[edit.kind] * len(alike)


def _with_words(cost: float, edit: WordEdit, words: Sequence[str]) -> RatedEdit:
    return RatedEdit(cost, edit._replace(word=words[0]), tuple(words))


def _is_punctuation(word: str) -> bool:
    return not any(map(str.isalnum, word))


def _vagueness(words: Sequence[str]) -> float:
    return _PER_DOUBLING_OF_CHOICES * math.log2(len(words))
