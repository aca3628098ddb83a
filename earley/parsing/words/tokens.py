"""Sentences as people type them, cut into the words of a grammar."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, dropwhile, islice, product
from typing import TypeAlias

from fstruct import LimitError, Limits
from grammar import Grammar
from grammar.rule import Word

Match: TypeAlias = tuple[Word, int]  # a terminal, and the position at which it ends
Matches: TypeAlias = Sequence[Sequence[Match]]  # for each position, the terminals that begin there

_FINAL_MARK = re.compile(r"FULL STOP|QUESTION MARK|EXCLAMATION MARK|INTERROBANG|DANDA|ELLIPSIS")
"""Matches the Unicode name of a mark that ends a sentence, in any script."""
_TURKISH = str.maketrans("İI", "iı")
_OPENING_MARKS = frozenset("¿¡")
_INVISIBLE = dict.fromkeys([0x200B, 0xFEFF, 0xAD])  # zero-width spaces, and the soft hyphen
_MOST_MARKS = 50  # so many punctuation marks at each end of a token are tried as a part of its word
_WITHOUT_SPACES = re.compile(r"CJK|HIRAGANA|KATAKANA|IDEOGRAPHIC|THAI|LAO|KHMER|MYANMAR|TIBETAN")
"""How the Unicode names of letters begin, in the scripts that put no space between words."""
_APOSTROPHES = frozenset("'’")
_LONGEST_TOKEN = 1000
_LONGEST_PIECE = 40
_MOST_WAYS = 16  # the ways to cut a token grow exponentially with its length


@dataclass(frozen=True)
class Sentence:
    """A sentence, split into tokens and matched with the terminals of a grammar.

    `matches[i]` has the terminals that begin at token i; most cover only that token.
    """

    text: str
    tokens: tuple[str, ...]
    matches: tuple[tuple[Match, ...], ...]

    @property
    def unknown(self) -> list[int]:
        """The positions of the tokens that no terminal covers."""
        positions = []
        covered = 0
        for position, matches in enumerate(self.matches):
            for _, end in matches:
                covered = max(covered, end)
            if covered <= position:
                positions.append(position)
        return positions

    @property
    def unknown_words(self) -> list[str]:
        """The tokens that no terminal covers, each once."""
        return list(dict.fromkeys(self.tokens[position] for position in self.unknown))


def tokenizations(sentence: str | Sequence[str], grammar: Grammar, exact: bool) -> list[Sentence]:
    """Return the tokenisations of `sentence`, in the order in which to try them.

    They differ in where an unknown token is cut, and in the capitals of the first word. There is
    always at least one.
    """
    if exact or not isinstance(sentence, str):
        tokens = sentence.split() if isinstance(sentence, str) else given_tokens(sentence)
        text = sentence if isinstance(sentence, str) else " ".join(tokens)
        return [Sentence(text, tuple(tokens), match_words(tokens, grammar, phrases=False))]
    cut = _with_pieces(_tokenize(sentence, grammar), grammar)
    return [each for tokens in cut for each in _with_capitals(sentence, tokens, grammar)]


def given_tokens(sentence: Sequence[str]) -> list[str]:
    tokens = list(sentence)
    if not all(isinstance(token, str) for token in tokens):
        raise TypeError("a sentence is a string, or a list of strings")
    return tokens


def _with_pieces(tokens: list[str], grammar: Grammar) -> Iterable[list[str]]:
    """Return `tokens` with each unknown one cut into words, in some of the possible ways."""
    words = grammar.words

    def as_word(piece: str, is_first: bool) -> str | None:
        for spelling in _apostrophes(piece):
            forms = [spelling, *_lowered(spelling)] if is_first else [spelling]
            if any(form in words for form in forms):
                return spelling
        return None

    cuts = {}
    for at, token in enumerate(tokens):
        is_known = token in words or token in grammar.phrase_parts
        if not is_known and (ways := _ways_to_cut(token, as_word)):
            cuts[at] = ways[:1] if len(ways[0]) == 1 else ways  # a whole word is not cut
    for chosen in islice(product(*cuts.values()), _MOST_WAYS):
        pieces = dict(zip(cuts, chosen, strict=True))
        yield [piece for at, token in enumerate(tokens) for piece in pieces.get(at, [token])]


def _with_capitals(sentence: str, tokens: list[str], grammar: Grammar) -> list[Sentence]:
    as_typed = matched(sentence, tokens, grammar)
    first = next((i for i, token in enumerate(tokens) if any(map(str.isalnum, token))), None)
    if first is None:
        return [as_typed]
    found = [as_typed] if as_typed.matches[first] else []
    for lowered in _lowered(tokens[first]):
        other = matched(sentence, [*tokens[:first], lowered, *tokens[first + 1 :]], grammar)
        if other.matches[first]:
            found.append(other)
    return found or [as_typed]


def check_length(tokens: int, limits: Limits) -> None:
    if tokens > limits.max_sentence_length:
        reason = f"the sentence has more than {limits.max_sentence_length} tokens"
        raise LimitError("max_sentence_length", reason)


def _lowered(word: str) -> list[str]:
    forms = [word[0].lower() + word[1:], word.lower()]
    if "İ" in word or "I" in word:
        forms += [word[0].translate(_TURKISH).lower() + word[1:], word.translate(_TURKISH).lower()]
    return [form for form in dict.fromkeys(forms) if form != word]


def matched(text: str, tokens: list[str], grammar: Grammar) -> Sentence:
    return Sentence(text, tuple(tokens), match_words(tokens, grammar, phrases=True))


def match_words(
    tokens: list[str], grammar: Grammar, phrases: bool
) -> tuple[tuple[Match, ...], ...]:
    """The terminals that begin at each token; with `phrases`, also those that cover several."""
    words = grammar.words
    matches = []
    for position, token in enumerate(tokens):
        word = token if token in words else unicodedata.normalize("NFC", token)
        here = [(Word(word), position + 1)] if word in words else []
        if phrases and token in grammar.phrases:
            for phrase, *parts in grammar.phrases[token]:
                if tokens[position : position + len(parts)] == parts:
                    here.append((Word(phrase), position + len(parts)))
        matches.append(tuple(here))
    return tuple(matches)


def _tokenize(text: str, grammar: Grammar) -> list[str]:
    words, parts = grammar.words, grammar.phrase_parts
    tokens: list[str] = []

    def is_known(token: str) -> bool:
        is_first = not any(piece.isalnum() for piece in tokens[:3])
        forms = [token, *_lowered(token)] if is_first else [token]
        return any(form in words or form in parts for form in forms)

    for token in unicodedata.normalize("NFC", text).split():
        tokens += [token] if token in words else _split(token, is_known)
    while tokens and _is_final_mark(tokens[-1]) and tokens[-1] not in words:
        if tokens[-1] in parts and _ends_in_phrase(tokens, grammar):
            break
        tokens.pop()
    unknown = {mark for mark in _OPENING_MARKS if mark not in words and mark not in parts}
    return list(dropwhile(unknown.__contains__, tokens))


def _ends_in_phrase(tokens: list[str], grammar: Grammar) -> bool:
    """Return whether the last token is part of a terminal with spaces, such as 'et al .'."""
    last = tokens[-_MOST_MARKS:]
    return any(end == len(last) for here in match_words(last, grammar, True) for _, end in here)


def _is_final_mark(token: str) -> bool:
    name = unicodedata.name(token, "") if len(token) == 1 and _is_mark(token) else ""
    return bool(_FINAL_MARK.search(name)) and "INVERTED" not in name


def _is_mark(character: str) -> bool:
    return unicodedata.category(character).startswith("P")


def _split(token: str, is_known: Callable[[str], bool]) -> list[str]:
    """Split punctuation off `token`, and return the pieces.

    As little as possible is split off to leave a known word. If none results, all of it is.
    """
    if is_known(token):
        return [token]
    token = token.translate(_INVISIBLE)
    inner = [index for index, character in enumerate(token) if not _is_mark(character)]
    if not inner:
        return list(token)
    first, last = inner[0], inner[-1] + 1
    for start, stop in spans_around(first, last, len(token), _MOST_MARKS):
        for word in _apostrophes(token[start:stop]):
            if is_known(word):
                return [*token[:start], word, *token[stop:]]
    # Split "Hund,der", which lacks a space, but keep "Hunde-Kuchen" as one unknown word.
    pieces = [piece for piece in re.split(r"([,;:!?])", token[first:last]) if piece]
    if not all(is_known(piece) or _is_mark(piece[0]) for piece in pieces):
        pieces = [token[first:last]]
    return [*token[:first], *pieces, *token[last:]]


def spans_around(first: int, last: int, length: int, most: int) -> list[tuple[int, int]]:
    """Return the spans from `first` to `last` with up to `most` more at each end, longest first."""
    starts = range(max(0, first - most), first + 1)
    stops = range(last, min(length, last + most) + 1)
    return sorted(product(starts, stops), key=lambda span: span[0] - span[1])


def _apostrophes(word: str) -> list[str]:
    """Return `word` as it is, with straight apostrophes, and with curly ones: editors swap them."""
    return [word, word.replace("’", "'"), word.replace("'", "’")]


def _token_sizes(sentence: Sentence) -> list[int]:
    return [sum(map(str.isalnum, token)) for token in sentence.tokens]


def any_spelling(tokenizations: Sequence[Sentence]) -> list[list[Match]]:
    """Return for each position the terminals that begin there in any of `tokenizations`.

    Those that are cut differently than the first are left out.
    """
    sizes = _token_sizes(tokenizations[0])
    alike = [each.matches for each in tokenizations if _token_sizes(each) == sizes]
    return [list(dict.fromkeys(chain(*column))) for column in zip(*alike, strict=True)]


def _ways_to_cut(token: str, as_word: Callable[[str, bool], str | None]) -> list[tuple[str, ...]]:
    """Return some ways to cut "don't", "1+2" or a line of Chinese into words, the fewest first.

    `as_word(piece, is_first)` returns the piece as the grammar spells it, or None.
    """
    if len(token) > _LONGEST_TOKEN:
        return []
    ways: dict[int, list[tuple[str, ...]]] = {len(token): [()]}
    for start in reversed(range(len(token))):
        found = []
        for stop in range(min(len(token), start + _LONGEST_PIECE), start, -1):
            if ways[stop] and (start == 0 or _may_begin(token, start, stop)):
                word = as_word(token[start:stop], start == 0)
                if word:
                    found += [(word, *rest) for rest in ways[stop]]
        ways[start] = sorted(found, key=len)[:_MOST_WAYS]
    return ways[0]


def _may_begin(token: str, start: int, stop: int) -> bool:
    """Apart from clitics, never cut between letters: a misspelt word might become two words."""
    neighbours = token[start - 1 : start + 1]
    if unicodedata.category(token[start]).startswith("M"):  # an accent stays with its letter
        return False
    is_clitic = not _APOSTROPHES.isdisjoint(token[start : min(stop, start + 2)])
    return is_clitic or not all(map(_is_in_an_alphabet, neighbours))


def _is_in_an_alphabet(character: str) -> bool:
    is_letter = unicodedata.category(character)[0] in "LM"
    return is_letter and not _WITHOUT_SPACES.match(unicodedata.name(character, ""))
