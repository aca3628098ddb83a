"""Reads the right sides of a rule from its parsed pieces: daughters, bars, brackets and marks."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from lark import Token

from fstruct.errors import NotationError
from fstruct.notation.parser import offset_of
from grammar.notation.reader.statements import TO_THE_END, Alternative, WrittenCategory
from grammar.rule import Group, Parts, Word

MARKS = {"?": (True, False), "*": (True, True), "+": (False, True)}
"""Whether each mark makes a daughter optional, and whether it repeats it."""
_NUMBER_IN_BRACKETS = re.compile(r"\(\s*(\d+)\s*\)")
_BRACES = "braces hold a choice, {NP | PP}; write ADJ* for any number, (ADJ) for one or none"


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
        """Collect the daughters in `pieces`, and return how they are grouped."""
        parts: list[int | Group] = []
        for index, piece in enumerate(pieces):
            before = len(self.daughters)
            if type(piece) is Bracketed:
                is_marked = index + 1 < len(pieces) and _is_mark(pieces[index + 1])
                parts.append(self._group(piece, is_marked))
                continue
            if type(piece) is not Token:
                self.daughters.append(piece)
            elif piece.type == "PLAIN_NAMES":
                self.daughters += piece.split()
            elif piece.type == "WORD":
                if not _is_empty_word(piece):
                    self.daughters.append(Word(self._word_of(piece)))
            elif piece.type == "PROBABILITY":
                self.probability = read_probability(piece, self.probability, is_inside)
            else:
                self.signs.append(offset_of(piece))
                _check_mark(piece, previous=pieces[index - 1] if index else None)
                last = parts.pop()
                options = last.options if isinstance(last, Group) else ((last,),)
                parts.append(Group(options, *MARKS[piece]))
            parts += range(before, len(self.daughters))
        return tuple(parts)

    def _group(self, bracketed: Bracketed, is_marked: bool) -> Group:
        opener, pieces = bracketed
        offset = offset_of(opener)
        self.signs.append(offset)
        options = tuple(self.parts(side, is_inside=True) for side, _ in _between_bars(pieces))
        if not any(options):
            hint = f"if the bracket is a word, put it in quotes: '{opener}'"
            raise NotationError(offset, "no daughter stands in these brackets", hint)
        if opener == "{" and len(options) == 1 and not is_marked:
            raise NotationError(offset, "there is nothing to choose in these braces", _BRACES)
        return Group(options, is_optional=opener == "(")


def _is_mark(piece: object) -> bool:
    return type(piece) is Token and piece.type in ("MARK", "PLUS")


def _is_empty_word(piece: Token) -> bool:
    return piece.type == "WORD" and len(piece) == len("''")


def _check_mark(mark: Token, previous: object) -> None:
    """Refuse `mark` unless `previous`, the piece before it, is a daughter or a group."""
    if _is_mark(previous):
        hint = "write one of them: ? for optional, * for any number, + for one or more"
        raise NotationError(offset_of(mark), "this daughter has two marks", hint)
    if previous is None:
        raise _stray_mark(offset_of(mark), mark)
    if type(previous) is Token and (previous.type == "PROBABILITY" or _is_empty_word(previous)):
        raise _stray_mark(offset_of(mark), mark)


def _stray_mark(offset: int, mark: str) -> NotationError:
    message = f'this "{mark}" is neither a word nor the mark of a daughter'
    hint = f"a word stands in quotes, '{mark}'; a mark follows its daughter directly: ADJ{mark} N"
    return NotationError(offset, message, hint, code="ambiguous-sign")


def check_signs(text: str, alternative: Alternative) -> None:
    """Refuse marks and brackets that were probably meant as words: `E + T`, `( E )`."""
    side = text[alternative.start : alternative.stop].partition("#")[0].strip()
    spaced = re.fullmatch(r"\(\s+(\w+)\s+\)", side)
    for offset in alternative.signs:
        sign, following = text[offset], text[offset + 1 : offset + 2]
        if sign in MARKS and (text[offset - 1].isspace() or following.isalnum()):
            raise _stray_mark(offset, sign)
        if number := _NUMBER_IN_BRACKETS.match(text, offset):
            message = "a number cannot be an optional daughter"
            hint = f"a probability stands in square brackets: [{number[1]}]"
            raise NotationError(
                offset, message, hint, code="loose-probability", length=len(number[0])
            )
        if spaced:
            hint = f"write '(' {spaced[1]} ')' for words, or ({spaced[1]}) for an optional daughter"
            raise NotationError(
                offset, "these brackets could be words", hint, code="ambiguous-sign"
            )


def read_probability(token: Token, earlier: float | None, is_inside: bool) -> float:
    """Read `[0.25]`. `earlier` is the probability that its alternative has already."""

    def refusal(message: str) -> NotationError:
        hint = "a probability is a number from 0 to 1, once in each alternative: [0.25]"
        return NotationError(offset_of(token), message, hint, code="probability", length=len(token))

    if is_inside:
        raise refusal("a probability cannot stand inside brackets")
    try:
        probability = float(token[1:-1])
    except ValueError:
        raise refusal(f"{token} is no number") from None
    if earlier is not None:
        raise refusal("this alternative has two probabilities")
    if probability > 1:
        raise refusal(f"the probability {token} is greater than 1")
    return probability
