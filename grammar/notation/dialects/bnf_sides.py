"""Makes the right sides of a rule in BNF from its pieces."""

import re
from collections.abc import Iterator

from lark import Token

from fstruct.errors import LimitError, NotationError
from fstruct.limits import Limits
from grammar.notation.dialects.bnf_signs import Signs, Style, ambiguous, no_ranges
from grammar.notation.dialects.bnf_statements import BnfStatement, Piece, category_of
from grammar.notation.reader.right_sides import MARKS, read_probability
from grammar.notation.reader.rules import EPSILONS
from grammar.notation.reader.statements import TO_THE_END, Alternative
from grammar.rule import Group, Parts, Symbol, Word

_BRACKETS = {"(": (False, False), "[": (True, False), "{": (True, True)}
"""Whether each bracket makes its content optional, and whether it repeats it."""
_EMPTY_NAMES = frozenset(["empty", "epsilon", *EPSILONS])
_BARE_NAME = re.compile(r"\w(?:[\w.-]*\w)?")
_CONTINUATION = re.compile(r"\\[^\S\n]*\n")
"""A backslash at the end of a line, which is no word."""
_DOTS = ("..", "...", "…")


def right_sides(rule: BnfStatement, style: Style, limits: Limits) -> tuple[Alternative, ...]:
    """Return the alternatives of `rule`. Raises `NotationError` or `LimitError`."""
    assert rule.head is not None
    pieces = Signs(rule, style).resolved()
    pieces = [piece for piece in pieces if not _CONTINUATION.match(rule.line.text, piece.start)]
    _refuse_ranges(pieces)
    found = []
    start = rule.head.stop
    for side, stop in _between_bars(pieces):
        reader = _SideReader(style, limits)
        parts = reader.parts(side, 0)
        grouped = parts if any(isinstance(part, Group) for part in parts) else ()
        found.append(Alternative(start, stop, tuple(reader.daughters), reader.probability, grouped))
        start = stop + 1
    _refuse_leading_bar(rule, found)
    return tuple(found)


def _between_bars(pieces: list[Piece]) -> Iterator[tuple[list[Piece], int]]:
    """Yield the pieces up to each bar outside brackets, with the offset of that bar."""
    side: list[Piece] = []
    depth = 0
    for piece in pieces:
        depth += piece.nesting
        if piece.kind == "BAR" and not depth:
            yield side, piece.start
            side = []
        else:
            side.append(piece)
    yield side, TO_THE_END


def _refuse_ranges(pieces: list[Piece]) -> None:
    """Refuse `a | … | z`, `'a'..'z'` and `0..9`."""
    for at, piece in enumerate(pieces):
        neighbours = {each.kind for each in pieces[at - 1 : at] + pieces[at + 1 : at + 2]}
        is_dots = at > 0 and piece.text in _DOTS and neighbours in ({"BAR"}, {"QUOTED"})
        if piece.kind == "BARE" and (is_dots or re.fullmatch(r"\w?\.\.+'?\w'?", piece.text)):
            raise no_ranges(piece.start)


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
    def __init__(self, style: Style, limits: Limits) -> None:
        self._style = style
        self._limits = limits
        self.daughters: list[Symbol] = []
        self.probability: float | None = None

    def parts(self, pieces: list[Piece], depth: int) -> Parts:
        if depth > self._limits.max_nesting:
            raise LimitError("max_nesting", "these brackets are nested too deeply")
        parts: list[int | Group] = []
        last: Parts = ()  # what a mark would apply to
        rest = iter(pieces)
        for piece in rest:
            if piece.kind == "PROBABILITY":
                token = Token(piece.kind, piece.text, piece.start)
                self.probability = read_probability(token, self.probability, depth > 0)
            elif piece.kind == "MARK":
                last = (_marked(last, piece.text),) if last else ()
            else:
                parts += last
                last = (
                    self._group(piece, rest, depth) if piece.kind == "OPENER" else self._one(piece)
                )
        return (*parts, *last)

    def _group(self, opener: Piece, rest: Iterator[Piece], depth: int) -> Parts:
        """Take the pieces up to the partner of `opener` from `rest`, and return what they say."""
        inside = []
        open_brackets = 1
        for piece in rest:
            open_brackets += piece.nesting
            if not open_brackets:
                break
            inside.append(piece)
        options = tuple(self.parts(side, depth + 1) for side, _ in _between_bars(inside))
        if not any(options) or (opener.text == "(" and len(options) == 1):
            return options[0]
        return (Group(options, *_BRACKETS[opener.text]),)

    def _one(self, piece: Piece) -> Parts:
        symbol = self._symbol(piece)
        if symbol is None:
            return ()
        self.daughters.append(symbol)
        return (len(self.daughters) - 1,)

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
