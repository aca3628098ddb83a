"""Decides whether a bracket or a mark in BNF is a word, or a sign of EBNF.

In `<f> ::= ( <e> )` the brackets are words, and in `<n> ::= ( 0 | 1 )+` they are signs. The
spaces, the neighbours and the style of the file decide. What could be both is refused.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fstruct.errors import NotationError
from grammar.notation.dialects.bnf_statements import BnfStatement, Piece, category_of
from grammar.notation.reader.rules import EPSILONS

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_DAUGHTER_ENDS = ("NAME", "QUOTED", "BARE", "CLOSER")
_DAUGHTER_STARTS = ("NAME", "QUOTED", "BARE", "OPENER")
_RANGE = re.compile(r"\[\^?(?:\w-\w|\\?\W|_|#x\w+)*\w-\w(?:\w-\w|\\?[^\w\s]|_)*\]|\[\^\S*\]")


class Style(NamedTuple):
    """How a file writes its names and words."""

    has_angle_brackets: bool
    mothers: frozenset[str]
    quoted_words: frozenset[str]
    has_bare_words: bool
    has_bare_signs: bool
    """Whether some word without quotes is a sign such as + or :=."""


def style_of(rules: Sequence[BnfStatement]) -> Style:
    mothers = [rule.written_mother for rule in rules]
    has_angles = bool(mothers) and category_of(mothers[0]) != mothers[0]
    quoted = frozenset(p.text[1:-1] for rule in rules for p in rule.pieces if p.kind == "QUOTED")
    bare = {word for rule in rules for word in _bare_words(rule.pieces)} if has_angles else set()
    has_bare_words = has_angles and bool(bare or not quoted)
    has_bare_signs = any(not re.search(r"\w", word) for word in bare)
    names = frozenset(map(category_of, mothers))
    return Style(has_angles, names, quoted, has_bare_words, has_bare_signs)


def _bare_words(pieces: Sequence[Piece]) -> Iterator[str]:
    for at, piece in enumerate(pieces):
        is_bare = piece.kind == "BARE" or (piece.kind == "MARK" and _is_operator(pieces, at))
        if is_bare and piece.text not in EPSILONS and piece.text != "\\":
            yield piece.text


def _is_joined(pieces: Sequence[Piece], left: int) -> bool:
    """Return whether no space follows the piece at `left`, and both sides are daughters."""
    if not 0 <= left < len(pieces) - 1 or pieces[left].stop != pieces[left + 1].start:
        return False
    ends, starts = (*_DAUGHTER_ENDS, "MARK"), (*_DAUGHTER_STARTS, "MARK")
    return pieces[left].kind in ends and pieces[left + 1].kind in starts


def _kind(pieces: Sequence[Piece], at: int) -> str:
    """Beyond the ends of a right side, it is as if a bar stood there."""
    is_inside = 0 <= at < len(pieces) and pieces[at].kind != "PROBABILITY"
    return pieces[at].kind if is_inside else "BAR"


def _is_operator(pieces: Sequence[Piece], at: int) -> bool:
    """Return whether the mark at `at` has no daughter before it, or stands apart between two."""
    if _kind(pieces, at - 1) not in _DAUGHTER_ENDS:
        return not (_kind(pieces, at - 1) == "MARK" and _is_joined(pieces, at - 1))
    return not _is_joined(pieces, at - 1) and _kind(pieces, at + 1) in _DAUGHTER_STARTS


class Signs:
    """The brackets and marks of one rule."""

    def __init__(self, rule: BnfStatement, style: Style) -> None:
        self._pieces = rule.pieces
        self._text = rule.line.text
        self._style = style
        self._next_bars = _next_bars(rule.pieces)
        self._mother = category_of(rule.written_mother)

    def resolved(self) -> list[Piece]:
        """Return the pieces, with the kind WORD for each sign that is one. Raises `NotationError`.

        The brackets that remain are paired.
        """
        signs = {at for pair in self._pairs() if self._is_group(*pair) for at in pair}
        pieces = list(self._pieces)
        for at, piece in enumerate(pieces):
            if piece.kind in ("OPENER", "CLOSER") and at not in signs:
                if not self._style.has_bare_words:
                    message = f'this "{piece.text}" has no partner, or nothing in it'
                    hint = f"a word needs quotes: '{piece.text}'"
                    raise NotationError(piece.start, message, hint)
                pieces[at] = piece._replace(kind="WORD")
            elif piece.kind == "MARK" and not self._is_mark(at):
                pieces[at] = piece._replace(kind="WORD")
        return pieces

    def _pairs(self) -> list[tuple[int, int]]:
        """Return the indices of each opening bracket and of its partner."""
        pairs = []
        openers: list[int] = []
        for at, piece in enumerate(self._pieces):
            if piece.kind == "OPENER":
                openers.append(at)
            elif openers and piece.text == _CLOSERS[self._pieces[openers[-1]].text]:
                pairs.append((openers.pop(), at))
        return pairs

    def _is_mark(self, at: int) -> bool:
        pieces, style, mark = self._pieces, self._style, self._pieces[at]
        is_attached = _is_joined(pieces, at - 1)
        if _is_operator(pieces, at) and style.has_angle_brackets:
            return False
        if not is_attached and style.has_bare_words:
            return False
        if is_attached and pieces[at - 1].kind == "MARK":
            raise NotationError(mark.start, "this daughter has two marks", "write ?, * or +")
        is_between = _is_joined(pieces, at) and pieces[at + 1].text not in ";,"
        is_on_mother = (  # as in <e> ::= <e>+ <t>
            _kind(pieces, at - 2) == "BAR"
            and (mark.text != "?" or _kind(pieces, at + 1) == "BAR")
            and pieces[at - 1].kind != "QUOTED"
            and category_of(pieces[at - 1].text) == self._mother
        )
        if is_attached and not is_between and not is_on_mother:
            return True
        message = f'this "{mark.text}" could be a word, or the mark of a daughter'
        hint = f"write '{mark.text}' for a word; a mark has no space before it, and one after it"
        raise ambiguous(mark.start, message, hint)

    def _is_group(self, first: int, last: int) -> bool:
        """Return whether the brackets at `first` and `last` are signs. Refuse doubtful ones."""
        pieces, style = self._pieces, self._style
        opener = pieces[first]
        inside = pieces[first + 1 : last]
        written = self._text[opener.start : pieces[last].stop]
        if not inside or inside[0].kind == inside[-1].kind == "BAR":  # as in: ( | )
            return False
        if _RANGE.fullmatch(written):
            raise no_ranges(opener.start)
        if re.fullmatch(r"\[\s*\d+\s*\]|\{\s*\d+\s*(?:,\s*\d*\s*)?\}|\(\s*\d*\.\d+\s*\)", written):
            hint = "write a word in quotes, a probability as [0.5] or [1.0], and any number as *"
            raise ambiguous(opener.start, "a number stands alone in these brackets", hint)
        is_marked = _kind(pieces, last + 1) == "MARK" and _is_joined(pieces, last)
        is_choice = self._next_bars[first] < last
        if is_choice or (is_marked and not _is_joined(pieces, last + 1)):
            return True
        is_whole = _kind(pieces, first - 1) == _kind(pieces, last + 1) == "BAR"
        is_spaced = opener.stop < inside[0].start
        is_joined = _is_joined(pieces, first - 1) or _is_joined(pieces, last)
        is_quoted_elsewhere = opener.text in style.quoted_words
        could_be_words = style.has_bare_words and not is_quoted_elsewhere
        if opener.text == "(":  # as a sign, it would change nothing
            if could_be_words and (is_spaced or is_whole or is_joined):
                return False
            if len(inside) > 1 and (is_quoted_elsewhere or not style.has_angle_brackets):
                return True
        elif not could_be_words:
            return True
        elif not is_whole:
            begins_with_word = inside[0].kind != "NAME" and len(inside) > 1
            is_index = opener.text == "[" and _is_joined(pieces, first - 1)  # as in <id>[<e>]
            looks_like_code = is_index or (is_spaced and style.has_bare_signs)
            if begins_with_word or not looks_like_code:
                return True
        raise _doubtful_brackets(opener, " ".join(written[1:-1].split()))


def _next_bars(pieces: Sequence[Piece]) -> list[int]:
    """For each piece, return the index of the next bar at the depth of brackets after the piece."""
    found = []
    bar_at_depth: dict[int, int] = {}
    depth = 0
    for at in reversed(range(len(pieces))):
        found.append(bar_at_depth.get(depth, len(pieces)))
        if pieces[at].kind == "BAR":
            bar_at_depth[depth] = at
        depth -= pieces[at].nesting
    return found[::-1]


def _doubtful_brackets(opener: Piece, inside: str) -> NotationError:
    inside = inside if len(inside) < 25 else "…"
    sign = f"({inside})* to repeat it" if opener.text == "{" else f"({inside})? if it is optional"
    hint = f"write '{opener.text}' {inside} '{_CLOSERS[opener.text]}' for words, or {sign}"
    return ambiguous(opener.start, "these brackets could be words", hint)


def ambiguous(offset: int, message: str, hint: str) -> NotationError:
    """Return the error for a sign that has two readings. Only the author can choose the fix."""
    return NotationError(offset, message, hint, code="ambiguous-sign")


def no_ranges(offset: int) -> NotationError:
    hint = "write each word: 'a' | 'b' | 'c'; or put this in quotes, if it is a word"
    return NotationError(offset, "a range of characters is not supported", hint)
