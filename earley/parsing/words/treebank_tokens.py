"""Cuts typed text into tokens in the way of a treebank, where a word may also be unseen.

The treebank's own words say what its habits are. "don't" is cut only if it has the word "n't", and
a bracket becomes "-LRB-" only if it has that word.
"""

import re
import unicodedata
from collections.abc import Container

from earley.parsing.words.tokens import spans_around

_FINAL_MARKS = frozenset(".!?")
_BETWEEN_WORDS = re.compile(r"(\.{3,}|…|-{2,}|—|(?<=[^\W\d])[,;!?](?=[^\W\d]))")
_SIGN = re.compile(r"``|''|.")
_NUMBER_WITH_SIGN = re.compile(r"[-+.]\d")
_BRACKETS = {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}
_SPELLINGS = {**_BRACKETS, "“": "``", "”": "''", "‘": "`", "…": "...", "—": "--"}
_OPENING_QUOTES = {'"': "``", "'": "`"}
_CLOSING_QUOTES = {'"': "''"}
_MOST_SIGNS = 10  # so many signs at each end of a token are tried as a part of its word


def treebank_tokens(text: str, words: Container[str], *, ends_sentence: bool = True) -> list[str]:
    """Return the tokens of `text`, for a treebank that has these `words`.

    The mark at the end of a sentence is dropped if the treebank has no such marks.
    """
    chunks: list[str] = []
    for chunk in unicodedata.normalize("NFC", text).split():
        chunks += [chunk] if chunk in words else filter(None, _BETWEEN_WORDS.split(chunk))
    last_word = max((at for at, chunk in enumerate(chunks) if not is_sign(chunk)), default=0)
    lacks_mark = ends_sentence and _FINAL_MARKS.isdisjoint(chunks[last_word + 1 :])
    tokens: list[str] = []
    is_in_quotes = False
    for at, chunk in enumerate(chunks):
        if chunk == '"':  # it touches no word, so only the count tells whether it opens
            tokens.append(_spelt(chunk, words, opens=not is_in_quotes))
        else:
            tokens += _cut(chunk, words, is_last=lacks_mark and at == last_word)
        if chunk.count('"') % 2:
            is_in_quotes = not is_in_quotes
    if ends_sentence and not any(mark in words for mark in _FINAL_MARKS):
        while len(tokens) > 1 and tokens[-1] in _FINAL_MARKS:
            tokens.pop()
    return tokens


def is_sign(token: str) -> bool:
    """Return whether `token` has only punctuation and symbols."""
    return all(unicodedata.category(character)[0] in "PS" for character in token)


def _cut(chunk: str, words: Container[str], is_last: bool) -> list[str]:
    """Cut the signs off both ends of `chunk`, which has no spaces, and the clitic off its word."""
    if is_sign(chunk):
        is_one = chunk in words or _BETWEEN_WORDS.fullmatch(chunk)
        return [_spelt(sign, words) for sign in ([chunk] if is_one else _SIGN.findall(chunk))]
    start, stop = _place_of_word(chunk, words, is_last)
    return [
        *(_spelt(sign, words, opens=True) for sign in _SIGN.findall(chunk[:start])),
        *_without_clitic(chunk[start:stop], words),
        *(_spelt(sign, words) for sign in _SIGN.findall(chunk[stop:])),
    ]


def _place_of_word(chunk: str, words: Container[str], is_last: bool) -> tuple[int, int]:
    """Return where the word in `chunk` starts and stops. It may have signs, as "U.S." does."""
    inner = [at for at, character in enumerate(chunk) if not is_sign(character)]
    first, last = inner[0], inner[-1] + 1
    if is_last and chunk[first:last] in words and chunk[last : last + 1] == ".":
        return first, last
    for start, stop in spans_around(first, last, len(chunk), _MOST_SIGNS):
        if _spelt(chunk[start:stop], words) in words and (start, stop) != (first, last):
            return start, stop
    word = chunk[first:last]
    if first and _NUMBER_WITH_SIGN.match(chunk, first - 1):
        first -= 1
    is_ordinary = word[-1].isdigit() or (len(word) > 1 and word in words)
    may_be_short = (word[0].isupper() or "." in word) and not (is_last or is_ordinary)
    if may_be_short and chunk[last : last + 1] == ".":  # as in "Prof. Byron"
        last += 1
    return first, last


def _without_clitic(word: str, words: Container[str]) -> list[str]:
    """Cut `word` at its apostrophe, as in "do n't", "Ada 's" or "l' eau", if the treebank does."""
    apostrophe = word.replace("’", "'").rfind("'")
    if apostrophe > 0 and _spelt(word, words) not in words:
        for cut in (apostrophe - 1, apostrophe, apostrophe + 1):
            left, right = word[:cut], word[cut:]
            clitic = left if cut > apostrophe else right
            if left and right and _spelt(clitic.lower(), words) in words:
                return [_spelt(left, words), _spelt(right, words)]
    return [_spelt(word, words)]


def _spelt(token: str, words: Container[str], opens: bool = False) -> str:
    """Return `token` as the treebank spells it, or else as it is."""
    quote = (_OPENING_QUOTES if opens else _CLOSING_QUOTES).get(token)
    for spelling in (quote, token, _SPELLINGS.get(token), token.replace("’", "'")):
        if spelling and spelling in words:
            return spelling
    return token
