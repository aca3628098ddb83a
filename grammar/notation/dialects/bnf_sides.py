"""Makes the right sides of a rule in BNF from its pieces.

A bracket or a mark may be a word, or a sign of EBNF. In `<f> ::= ( <e> )` the brackets are words,
and in `<n> ::= ( 0 | 1 )+` they are signs. The spaces, the neighbours and the style of the file
decide. What could be both is refused.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lark import Token

from fstruct.errors import LimitError, NotationError
from fstruct.limits import Limits
from grammar.files.locating import category_of
from grammar.notation.dialects.bnf_statements import BnfStatement, Piece
from grammar.notation.reader.parser import MARKS, ambiguous, read_probability
from grammar.notation.reader.rules import EPSILONS
from grammar.notation.reader.statements import TO_THE_END, Alternative
from grammar.rule import Group, Parts, Symbol, Word

_BRACKETS = {"(": (False, False), "[": (True, False), "{": (True, True)}
"""Whether each bracket makes its content optional, and whether it repeats it."""
_EMPTY_NAMES = frozenset(["empty", "epsilon", *EPSILONS])
_BARE_NAME = re.compile(r"\w(?:[\w.-]*\w)?")
_CONTINUATION = re.compile(r"\\[^\S\n]*\n")  # a backslash at the end of a line is no word
_DOTS = ("..", "...", "…")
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
    has_bare_signs: bool  # whether some word without quotes is a sign such as + or :=


def style_of(rules: Sequence[BnfStatement]) -> Style:
    mothers = [rule.written_mother for rule in rules]
    has_angles = bool(mothers) and category_of(mothers[0]) != mothers[0]
    quoted = frozenset(p.text[1:-1] for rule in rules for p in rule.pieces if p.kind == "QUOTED")
    bare = set()
    if has_angles:
        for rule in rules:
            for at, (kind, text, _) in enumerate(rule.pieces):
                if kind == "BARE" or (kind == "MARK" and _is_operator(rule.pieces, at)):
                    bare.add(text)
    bare -= {*EPSILONS, "\\"}
    has_bare_words = has_angles and bool(bare or not quoted)
    has_bare_signs = any(not re.search(r"\w", word) for word in bare)
    names = frozenset(map(category_of, mothers))
    return Style(has_angles, names, quoted, has_bare_words, has_bare_signs)


def right_sides(rule: BnfStatement, style: Style, limits: Limits) -> tuple[Alternative, ...]:
    """Return the alternatives of `rule`. Raises `NotationError` or `LimitError`."""
    assert rule.head is not None
    pieces = _Signs(rule, style).resolved()
    pieces = [piece for piece in pieces if not _CONTINUATION.match(rule.line.text, piece.start)]
    _refuse_ranges(pieces)
    found = []
    start = rule.head.stop
    rest = iter(pieces)
    while start <= TO_THE_END:
        reader = _SideReader(rest, style, limits)
        parts, bar = reader.parts(0)
        stop = bar.start if bar else TO_THE_END
        grouped = parts if any(isinstance(part, Group) for part in parts) else ()
        found.append(Alternative(start, stop, tuple(reader.daughters), reader.probability, grouped))
        start = stop + 1
    _refuse_leading_bar(rule, found)
    return tuple(found)


def _refuse_ranges(pieces: list[Piece]) -> None:
    """Refuse `a | … | z`, `'a'..'z'` and `0..9`."""
    for at, piece in enumerate(pieces):
        neighbours = {each.kind for each in pieces[at - 1 : at] + pieces[at + 1 : at + 2]}
        is_dots = at > 0 and piece.text in _DOTS and neighbours in ({"BAR"}, {"QUOTED"})
        if piece.kind == "BARE" and (is_dots or re.fullmatch(r"\w?\.\.+'?\w'?", piece.text)):
            raise _no_ranges(piece.start)


def _refuse_leading_bar(rule: BnfStatement, sides: list[Alternative]) -> None:
    """Some authors begin each alternative with a bar. In BNF, the first bar makes an empty rule."""
    first, *others = sides
    blank = rule.line.text[first.start : first.stop]
    mother = category_of(rule.written_mother)
    ends_recursion = all(mother in other.daughters for other in others)
    if len(others) > 1 and blank.isspace() and "\n" in blank and not ends_recursion:
        hint = "remove the bar; or write ε before it, if that is intended"
        raise ambiguous(first.stop, "this bar would make an empty rule", hint)


def _marked(parts: Parts, mark: str) -> Group:
    match parts:
        case [Group(options, is_optional=False, repeats=False)]:
            return Group(options, *MARKS[mark])
    return Group((parts,), *MARKS[mark])


class _SideReader:
    def __init__(self, pieces: Iterator[Piece], style: Style, limits: Limits) -> None:
        self._pieces = pieces
        self._style = style
        self._limits = limits
        self.daughters: list[Symbol] = []
        self.probability: float | None = None

    def parts(self, depth: int) -> tuple[Parts, Piece | None]:
        """Read up to the next bar or closing bracket. Also return that, if there is one."""
        if depth > self._limits.max_nesting:
            raise LimitError("max_nesting", "these brackets are nested too deeply")
        parts: list[int | Group] = []
        last: Parts = ()  # what a mark would apply to
        for piece in self._pieces:
            if piece.kind in ("BAR", "CLOSER"):
                return (*parts, *last), piece
            if piece.kind == "PROBABILITY":
                token = Token(piece.kind, piece.text, piece.start)
                self.probability = read_probability(token, self.probability, depth > 0)
            elif piece.kind == "MARK":
                last = (_marked(last, piece.text),) if last else ()
            else:
                parts += last
                last = ()
                if piece.kind == "OPENER":
                    last = self._group(piece, depth)
                elif (symbol := self._symbol(piece)) is not None:
                    last = (len(self.daughters),)
                    self.daughters.append(symbol)
        return (*parts, *last), None

    def _group(self, opener: Piece, depth: int) -> Parts:
        options = []
        end: Piece | None = opener
        while end and end.kind != "CLOSER":
            option, end = self.parts(depth + 1)
            options.append(option)
        if not any(options) or (opener.text == "(" and len(options) == 1):
            return options[0]
        return (Group(tuple(options), *_BRACKETS[opener.text]),)

    def _symbol(self, piece: Piece) -> Symbol | None:
        """Return the category or the word that `piece` is; None if it stands for nothing."""
        text = piece.text
        if piece.kind == "QUOTED":
            quote, inner = text[0], text[1:-1]
            word = re.sub(r"""\\(['"\\])""", r"\1", inner) if f"\\{quote}" in inner else inner
            return Word(word) if word else None
        is_bare_name = not self._style.has_angle_brackets and _BARE_NAME.fullmatch(text)
        if piece.kind == "NAME" or is_bare_name:
            name = category_of(text)
            return None if name in _EMPTY_NAMES and name not in self._style.mothers else name
        if not self._style.has_angle_brackets:
            hint = f"a word stands in quotes: {Word(text)}; daughters need only spaces between them"
            if re.search(r"\w=", text):
                hint = 'features need rules with "->"'
            raise NotationError(piece.start, f'"{text}" is neither a name nor a word', hint)
        if unclosed := re.match(r"<\w", text) or re.search(r"\w>$", text):
            hint = f"write a name as <name>, and a word in quotes: {Word(text)}"
            raise NotationError(piece.start + unclosed.start(), "an angle bracket is missing", hint)
        if re.search(r"\w[*+?]$", text):
            hint = f"write {Word(text)} for one word, or {Word(text[:-1])}{text[-1]} for a mark"
            raise ambiguous(piece.stop - 1, f'this "{text[-1]}" could be part of the word', hint)
        return None if text in EPSILONS else Word(text)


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


class _Signs:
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
            is_bracket_word = piece.nesting and at not in signs
            if is_bracket_word and not self._style.has_bare_words:
                message = f'this "{piece.text}" has no partner, or nothing in it'
                raise NotationError(piece.start, message, f"a word needs quotes: '{piece.text}'")
            if is_bracket_word or (piece.kind == "MARK" and not self._is_mark(at)):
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
            raise _no_ranges(opener.start)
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


def _no_ranges(offset: int) -> NotationError:
    hint = "write each word: 'a' | 'b' | 'c'; or put this in quotes, if it is a word"
    return NotationError(offset, "a range of characters is not supported", hint)
