"""Reads the right sides of a rule from its parsed pieces: daughters, bars, brackets and marks."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from lark import Token

from fstruct.errors import NotationError
from fstruct.notation.parser import offset_of
from grammar.notation.groups import Group, Parts
from grammar.notation.reader.hints import bracketed_number
from grammar.notation.reader.statements import Alternative, WrittenCategory
from grammar.rule import Word

TO_THE_END = 1 << 30
MARKS = {"?": (True, False), "*": (True, True), "+": (False, True)}
"""Whether each mark makes a daughter optional, and whether it repeats it."""


class Bracketed(NamedTuple):
    opener: Token
    pieces: list[Any]


def alternatives(
    start: int, pieces: list[Any], word_of: Callable[[Token], str]
) -> tuple[Alternative, ...]:
    """Return the right sides in `pieces`, which begin at the offset `start`."""
    found = []
    for side, stop in _between_bars(pieces):
        reader = _SideReader(word_of)
        parts = reader.parts(side, is_inside=False)
        grouped = parts if reader.signs else ()
        daughters, signs = tuple(reader.daughters), tuple(reader.signs)
        found.append(Alternative(start, stop, daughters, reader.probability, grouped, signs))
        start = stop + 1
    return tuple(found)


def _between_bars(pieces: list[Any]) -> Iterator[tuple[list[Any], int]]:
    """Yield the pieces up to each bar, with the offset of that bar."""
    side: list[Any] = []
    for piece in pieces:
        if type(piece) is Token and piece.type == "BAR":
            yield side, offset_of(piece)
            side = []
        else:
            side.append(piece)
    yield side, TO_THE_END


class _SideReader:
    def __init__(self, word_of: Callable[[Token], str]) -> None:
        self._word_of = word_of
        self.daughters: list[WrittenCategory | Word] = []
        self.signs: list[int] = []
        self.probability: float | None = None

    def parts(self, pieces: list[Any], is_inside: bool) -> Parts:
        parts: list[int | Group] = []
        for index, piece in enumerate(pieces):
            before = len(self.daughters)
            if type(piece) is Bracketed:
                parts.append(
                    self._group(piece, is_marked=any(map(_is_mark, pieces[index + 1 :][:1])))
                )
                continue
            if type(piece) is not Token:
                self.daughters.append(piece)
            elif piece.type == "PLAIN_NAMES":
                self.daughters += piece.split()
            elif piece.type == "WORD":
                self.daughters += [Word(self._word_of(piece))] if len(piece) > 2 else []
            elif piece.type == "PROBABILITY":
                self.probability = read_probability(piece, self.probability, is_inside)
            else:
                self.signs.append(offset_of(piece))
                parts[-1:] = [_marked(parts, piece, pieces[index - 1] if index else None)]
            parts += range(before, len(self.daughters))
        return tuple(parts)

    def _group(self, bracketed: Bracketed, is_marked: bool) -> Group:
        opener, pieces = bracketed
        self.signs.append(offset := offset_of(opener))
        options = tuple(self.parts(side, is_inside=True) for side, _ in _between_bars(pieces))
        if not any(options):
            hint = f"if the bracket is a word, put it in quotes: '{opener}'"
            raise NotationError(offset, "no daughter stands in these brackets", hint)
        if opener == "{" and len(options) == 1 and not is_marked:
            hint = (
                "braces hold a choice, {NP | PP}; write ADJ* for any number, (ADJ) for one or none"
            )
            raise NotationError(offset, "there is nothing to choose in these braces", hint)
        return Group(options, is_optional=opener == "(")


def _is_mark(piece: object) -> bool:
    return type(piece) is Token and piece.type in ("MARK", "PLUS")


def _marked(parts: list[int | Group], mark: Token, previous: object) -> Group:
    """Return the last of `parts` with `mark`. `previous` is the piece before the mark."""
    if _is_mark(previous):
        hint = "write one of them: ? for optional, * for any number, + for one or more"
        raise NotationError(offset_of(mark), "this daughter has two marks", hint)
    is_no_daughter = type(previous) is Token and (
        previous.type == "PROBABILITY" or (previous.type == "WORD" and len(previous) == 2)
    )
    if previous is None or is_no_daughter:
        raise _stray_mark(offset_of(mark), mark)
    last = parts[-1]
    return Group(last.options if isinstance(last, Group) else ((last,),), *MARKS[mark])


def _stray_mark(offset: int, mark: str) -> NotationError:
    hint = f"a word stands in quotes, '{mark}'; a mark follows its daughter directly: ADJ{mark} N"
    return NotationError(
        offset, f'this "{mark}" is neither a word nor the mark of a daughter', hint
    )


def check_signs(text: str, alternative: Alternative) -> None:
    """Refuse marks and brackets that were probably meant as words: `E + T`, `( E )`."""
    side = text[alternative.start : alternative.stop].partition("#")[0].strip()
    for offset in alternative.signs:
        sign, rest = text[offset], text[offset:]
        if sign in MARKS and (text[offset - 1].isspace() or rest[1:2].isalnum()):
            raise _stray_mark(offset, sign)
        if number := re.match(r"\(\s*(\d+)\s*\)", rest):
            raise bracketed_number(offset, number[1])
        if re.fullmatch(r"\(\s+\w+\s+\)", side):
            inside = side[1:-1].strip()
            hint = f"write '(' {inside} ')' for words, or ({inside}) for an optional daughter"
            raise NotationError(offset, "these brackets could be words", hint)


def read_probability(token: Token, earlier: float | None, is_inside: bool) -> float:
    hint = "a probability is a number from 0 to 1, once in each alternative: [0.25]"
    if is_inside:
        raise NotationError(offset_of(token), "a probability cannot stand inside brackets", hint)
    try:
        probability = float(token[1:-1])
    except ValueError:
        raise NotationError(offset_of(token), f"{token} is no number", hint) from None
    if earlier is not None:
        raise NotationError(offset_of(token), "this alternative has two probabilities", hint)
    if probability > 1:
        raise NotationError(offset_of(token), f"the probability {token} is greater than 1", hint)
    return probability
