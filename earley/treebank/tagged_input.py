"""Reads a sentence that is typed for a model: tagged, plain, or a mix of both."""

import re
import unicodedata
from collections.abc import Collection, Container
from itertools import groupby
from typing import TypeAlias

from earley.parsing.words.treebank_tokens import treebank_tokens
from fstruct import ReadError
from fstruct.errors import NotationError

PartlyTagged: TypeAlias = list[tuple[str, str | None]]
"""A sentence: each word with its tag, or with None."""

NO_TAGGER = (
    "this model is too old to guess tags, so tag each word (the/DT dog/NN barks/VBZ ./.),"
    " or train the model again"
)
_MARKS = ".,;:!?)\"'”’"  # the punctuation that may follow a tag without a space
_MOST_MARKS = 10  # each is one more try, and no sentence has more in a row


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
