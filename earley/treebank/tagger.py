"""A part-of-speech tagger: an averaged perceptron (Collins 2002) that goes from left to right.

Its data is plain, and neither learning nor tagging needs a library:

    words    each word of the treebank, with the tags that it had there
    closed   the words that get no other tags than those
    weights  for each feature, a weight for some of the tags

A sentence that is typed for it may be tagged, plain, or a mix of both: see `read_mixed`.
"""

import random
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any, TypeAlias

from earley.parsing.words.treebank_tokens import treebank_tokens
from earley.treebank.skeletons import Tagged
from fstruct import ReadError
from fstruct.errors import NotationError

PartlyTagged: TypeAlias = list[tuple[str, str | None]]  # each word with its tag, or with None
_Weights: TypeAlias = dict[str, dict[str, int]]

_ROUNDS = 5  # passes over the treebank
_FREQUENT = 20  # a word that was seen so often is taken to have shown all its tags
_SMALL_TREEBANK = 1000  # with fewer words, too little is learnt to give any seen word a new tag
_UNITS = 10  # the average weights are multiplied by this, and rounded
NO_TAGGER = (
    "this model is too old to guess tags, so tag each word (the/DT dog/NN barks/VBZ ./.),"
    " or train the model again"
)
_MARKS = ".,;:!?)\"'”’"  # the punctuation that may follow a tag without a space
_MOST_MARKS = 10  # each is one more try, and no sentence has more in a row


class Tagger:
    """Tags words with the data of a model file."""

    def __init__(self, data: Mapping[str, Any], tags: Collection[str]) -> None:
        """Read `data`. Raises `ValueError` or the like if it is malformed."""
        self.words: Mapping[str, list[str]] = data["words"]
        self._weights: _Weights = data["weights"]
        self._tags = sorted(tags)
        self._closed = {word: self.words[word] for word in data["closed"]}
        known = set(tags)
        rows = self._weights.values()
        if not known or not all(type(tag) is str and tag for tag in known):
            raise ValueError("a tag is no text")
        if not all(type(row) is list and row and known >= {*row} for row in self.words.values()):
            raise ValueError("a word has no tag of this model")
        if not all(tag in known and type(n) is int for row in rows for tag, n in row.items()):
            raise ValueError("a weight is no integer, or is for no tag of this model")

    def tag(self, sentence: Sequence[tuple[str, str | None]]) -> list[tuple[str, str]]:
        """Return `sentence` with a guess in the place of each None. Given tags stay."""
        words = []
        for word, _ in sentence:
            escaped = word.replace("/", "\\/")  # the Penn Treebank writes 1\/2
            words.append(escaped if escaped in self.words else word)
        seen = [self.words.get(word, []) for word in words]
        tags: list[str] = []
        for word, (_, given) in zip(words, sentence, strict=True):
            allowed = [given] if given is not None else self._closed.get(word, self._tags)
            if len(allowed) > 1:
                features = _features(words, seen, tags, self.words)
                allowed = [_best(self._weights, features, allowed)]
            tags.append(allowed[0])
        return [(word, tag) for (word, _), tag in zip(sentence, tags, strict=True)]


def _features(
    words: list[str], seen: list[list[str]], tags: list[str], dictionary: Mapping[str, list[str]]
) -> list[str]:
    """Return the features of the first word that `tags` does not cover yet.

    `seen` has for each word the tags that it is known to have. Model files name these features, so
    each must keep its name and its meaning.
    """
    at = len(tags)
    word = words[at]
    lower = word.lower()

    def word_at(distance: int) -> str:
        return words[at + distance].lower() if 0 <= at + distance < len(words) else ""

    def seen_at(distance: int) -> str:
        return (" ".join(seen[at + distance]) or "?") if at + distance < len(words) else ""

    last = tags[-1] if at > 0 else ""
    before = tags[-2] if at > 1 else ""
    shape = _shape(word)
    next_shape = _shape(words[at + 1]) if at + 1 < len(words) else ""
    features = [
        "always",
        f"word {lower}",
        f"shape {shape}",
        f"first,shape {at == 0} {shape[:2]}",
        f"start {lower[:2]}",
        *(f"ending{size} {lower[-size:]}" for size in range(1, 5)),
        f"seen {seen_at(0)}",
        *(f"seen-as {tag}" for tag in seen[at]),
        f"tag-1 {last}",
        f"tag-2,tag-1 {before} {last}",
        f"tag-1,word {last} {lower}",
        f"tag-1,seen {last} {seen_at(0)}",
        f"word-2 {word_at(-2)}",
        f"word-1 {word_at(-1)}",
        f"word+1 {word_at(1)}",
        f"word,word+1 {lower} {word_at(1)}",
        f"shape,shape+1 {shape[:1]} {next_shape[:1]}",
        f"seen+1 {seen_at(1)}",
        f"seen+2 {seen_at(2)}",
    ]
    if word != lower:
        features.append(f"first,seen-in-lower-case {at == 0} {' '.join(dictionary.get(lower, []))}")
    return features


def _shape(word: str) -> str:
    """Return "Xx" for "Ada", "x-x" for "well-known" and "9.9" for "3.14"."""
    shape = ""
    for character in word:
        if character.isdigit():
            character = "9"
        elif character.isupper():
            character = "X"
        elif character.isalpha():
            character = "x"
        if not shape.endswith(character):
            shape += character
    return shape


def _best(weights: _Weights, features: Iterable[str], allowed: Sequence[str]) -> str:
    scores: dict[str, int] = defaultdict(int)
    for row in filter(None, map(weights.get, features)):
        for tag, weight in row.items():
            scores[tag] += weight
    return max(allowed, key=scores.__getitem__)


class _Perceptron:
    """Weights that are corrected after each mistake, and their average over all steps."""

    def __init__(self) -> None:
        self._weights: _Weights = {}
        self._steps = 0
        self._missed: Counter[tuple[str, str]] = Counter()
        """For each weight, the sum of its changes, each times the steps that came before it."""

    def learn(self, features: Sequence[str], allowed: Sequence[str], right: str) -> str:
        """Guess a tag, correct the weights if it is not the `right` one, and return the guess."""
        guess = _best(self._weights, features, allowed)
        if guess != right:
            for feature in features:
                row = self._weights.setdefault(feature, {})
                for tag, change in ((right, 1), (guess, -1)):
                    row[tag] = row.get(tag, 0) + change
                    self._missed[feature, tag] += change * self._steps
        self._steps += 1
        return guess

    def averaged(self) -> _Weights:
        averages: _Weights = {}
        for feature, row in self._weights.items():
            for tag, weight in row.items():
                mean = round(_UNITS * (weight - self._missed[feature, tag] / self._steps))
                if mean:
                    averages.setdefault(feature, {})[tag] = mean
        return averages


def tagger_data(
    sentences: Sequence[Tagged], track: Callable[[Sequence[Tagged]], Iterable[Tagged]]
) -> dict[str, Any]:
    """Learn from `sentences`, and return the data for `Tagger`. `track` shows the progress."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        for word, tag in sentence:
            counts[word][tag] += 1
    dictionary = {word: sorted(uses) for word, uses in counts.items()}
    all_tags = sorted({tag for uses in counts.values() for tag in uses})
    frequent = {word: dictionary[word] for word in counts if counts[word].total() >= _FREQUENT}
    perceptron = _Perceptron()
    chance = random.Random(0)
    shuffled = [one for _ in range(_ROUNDS) for one in chance.sample(sentences, len(sentences))]
    for sentence in track(shuffled):
        words = [word for word, _ in sentence]
        # Only a word's other uses count as seen, so a word with one use stands for unseen words.
        seen = [
            [tag for tag in dictionary[word] if tag != right or counts[word][tag] > 1]
            for word, right in sentence
        ]
        tags: list[str] = []
        for word, right in sentence:
            allowed = frequent.get(word, all_tags)
            if len(allowed) > 1:
                features = _features(words, seen, tags, dictionary)
                allowed = [perceptron.learn(features, allowed, right)]
            tags.append(allowed[0])
    closed = dictionary if sum(map(len, sentences)) < _SMALL_TREEBANK else frequent
    return {"words": dictionary, "closed": list(closed), "weights": perceptron.averaged()}


def read_tagged(sentence: str) -> list[tuple[str, str]]:
    """Return the (word, tag) pairs of `sentence`. The tag follows each token's last slash."""
    text = unicodedata.normalize("NFC", sentence)
    tagged = []
    for token in re.finditer(r"\S+", text):
        word, _, tag = token.group().rpartition("/")
        if not (word and tag):
            message = f'"{token.group()}" is not of the form word/TAG'
            mistake = NotationError(token.start(), message, NO_TAGGER)
            raise ReadError([mistake.located(text, "<sentence>")])
        tagged.append((word, tag))
    return tagged


def read_mixed(
    sentence: str, words: Container[str], tags: Collection[str], exact: bool
) -> PartlyTagged:
    """Return the words of `sentence`, for a treebank with these `words` and `tags`.

    A slash begins a tag only if that is one of `tags`, so "1/2" and "and/or" are words. But in a
    sentence that is tagged throughout, any tag is taken. With `exact`, no punctuation is cut off.
    """
    tokens = unicodedata.normalize("NFC", sentence).split()
    tagged = [_with_known_tag(token, tags, exact) for token in tokens]
    has_some_tag = any(tagged) or any(doubtful_tag(token, tags) for token in tokens)
    is_all_tagged = has_some_tag and all(map(_has_tag_form, tokens))
    pieces: PartlyTagged = []
    for token, with_tag in zip(tokens, tagged, strict=True):
        if with_tag:
            pieces += with_tag
        else:
            pieces += read_tagged(token) if is_all_tagged else [(token, None)]
    if exact:
        return pieces
    runs = [(plain, list(run)) for plain, run in groupby(pieces, lambda piece: piece[1] is None)]
    found: PartlyTagged = []
    for number, (is_plain, run) in enumerate(runs, 1):
        if is_plain:
            text = " ".join(word for word, _ in run)
            cut = treebank_tokens(text, words, ends_sentence=number == len(runs))
            run = [(word, None) for word in cut]
        found += run
    return found


def _has_tag_form(token: str) -> bool:
    word, _, tag = token.rpartition("/")
    return bool(word and tag)


def _with_known_tag(token: str, tags: Collection[str], exact: bool) -> PartlyTagged:
    """Return the word and its tag, and any punctuation after it, as in "barks/VBZ."; or else []."""
    word, _, rest = token.rpartition("/")
    most_marks = 0 if exact else min(_MOST_MARKS, len(rest) - len(rest.rstrip(_MARKS)))
    for size in range(most_marks + 1):
        stop = len(rest) - size
        tag, marks = rest[:stop], rest[stop:]
        if word and tag in tags:
            return [(word, tag), (marks, None)] if marks else [(word, tag)]
    return []


def doubtful_tag(word: str, tags: Collection[str]) -> str | None:
    """Return the end of `word` if it looks like a misspelt tag, as in "dog/NNN" or "dog/nn"."""
    start, _, end = word.rpartition("/")
    is_like_a_tag = (end.isupper() and not start.isupper()) or end.upper() in tags
    return end if start and is_like_a_tag else None
