"""Parses a piece of TDL with lark. A description becomes a flat list of facts about paths."""

import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from lark import Lark, Token, Transformer, UnexpectedInput

from fstruct.changes import Suggestion
from fstruct.errors import NotationError
from fstruct.notation.hints import SyntaxFailure, unclosed
from fstruct.notation.lark_parsers import lalr_parser
from fstruct.notation.parser import failure_of, offset_of
from fstruct.values import types
from fstruct.values.types import FIRST, REST, Fact, quoted_string, unquoted

_Facts: TypeAlias = list[Fact]

_PIECES = re.compile(r'"(?:[^"\\]|\\.)*"|[\[\]<>]', re.DOTALL)
_CLOSERS = {"[": "]", "<": ">"}


class UnsupportedError(NotationError):
    """The text uses a part of TDL that is not read. The grammar cannot be loaded without it."""


class Described(NamedTuple):
    """A definition or an addendum. Its name begins at `start` in the text."""

    name: str
    facts: tuple[Fact, ...]
    affix: str
    is_addendum: bool
    start: int


class Directive(NamedTuple):
    """A statement that defines nothing: "begin", "end", "include" or "letters"."""

    kind: str
    value: str
    start: int


def _below(path: tuple[str, ...], facts: _Facts) -> _Facts:
    return [Fact(path + inner, kind, value, offset) for inner, kind, value, offset in facts]


def _type(name: str, token: Token) -> _Facts:
    return [Fact((), "type", name, offset_of(token))]


def _list(opener: Token, members: list[_Facts], rest: _Facts) -> _Facts:
    facts = []
    for index, member in enumerate(members):
        cell = (REST,) * index
        facts += _below(cell, _type(types.CONS, opener)) + _below((*cell, FIRST), member)
    return facts + _below((REST,) * len(members), rest)


class _TdlTransformer(Transformer[Token, Any]):
    """Has a method for each rule of `tdl.lark`. A bracket's first part is its opening token."""

    def statements(self, parts: list[Any]) -> list[Any]:
        return parts

    def definition(self, parts: list[Any]) -> Described:
        name, affix, facts = parts
        return Described(name.value, tuple(facts), str(affix or ""), False, offset_of(name))

    def addendum(self, parts: list[Any]) -> Described:
        name, facts = parts
        return Described(name.value, tuple(facts or ()), "", True, offset_of(name))

    def begin(self, parts: list[Token]) -> Directive:
        keyword, environment, status = parts
        return Directive("begin", (status or environment).lower(), offset_of(keyword))

    def end(self, parts: list[Token]) -> Directive:
        return Directive("end", parts[1].lower(), offset_of(parts[0]))

    def include(self, parts: list[Token]) -> Directive:
        return Directive("include", unquoted(parts[1]), offset_of(parts[1]))

    def letter_set(self, parts: list[Token]) -> Directive:
        return Directive("letters", parts[0].value, offset_of(parts[0]))

    def conjunction(self, parts: list[_Facts]) -> _Facts:
        return [fact for part in parts for fact in part]

    def type(self, parts: list[Token]) -> _Facts:
        return _type(parts[0].lower(), parts[0])

    def string(self, parts: list[Token]) -> _Facts:
        return _type(quoted_string(unquoted(parts[0])), parts[0])

    def symbol(self, parts: list[Token]) -> _Facts:
        return _type(quoted_string(parts[0][1:]), parts[0])

    def tag(self, parts: list[Token]) -> _Facts:
        return [Fact((), "tag", parts[0].lower(), offset_of(parts[0]))]

    def pair(self, parts: list[Any]) -> _Facts:
        path, facts = parts
        return _below(tuple(feature.strip() for feature in path.upper().split(".")), facts)

    def matrix(self, parts: list[Any]) -> _Facts:
        return self.conjunction(parts[1:]) or _type(types.TOP, parts[0])

    def closed_list(self, parts: list[Any]) -> _Facts:
        return _list(parts[0], parts[1:], _type(types.NULL, parts[0]))

    def open_list(self, parts: list[Any]) -> _Facts:
        return _list(parts[0], parts[1:], _type(types.LIST, parts[0]))

    def dotted_list(self, parts: list[Any]) -> _Facts:
        return _list(parts[0], parts[1:-1], parts[-1])

    def difference_list(self, parts: list[Any]) -> _Facts:
        offset = offset_of(parts[0])
        end = [Fact((), "tag", f"the end of the list at {offset}", offset)]
        members = _below((types.MEMBERS,), _list(parts[0], parts[1:], end))
        return _type(types.DIFF_LIST, parts[0]) + members + _below((types.LAST,), end)


@cache
def _parser() -> Lark:
    return lalr_parser([Path(__file__).with_name("tdl.lark")], "statements", _TdlTransformer())


def parse_statements(text: str) -> list[Described | Directive]:
    """Parse `text`, which has no comments. Raises `NotationError`."""
    try:
        return _parser().parse(text)  # type: ignore[return-value]
    except UnexpectedInput as error:
        expected = getattr(error, "expected", None) or getattr(error, "allowed", None) or ()
        raise _diagnose(failure_of(error, text), set(expected)) from None


def _diagnose(failure: SyntaxFailure, expected: set[str]) -> NotationError:
    """Name the likely mistake. `expected` has the terminals of `tdl.lark` that could have come."""
    offset, before = failure.offset, failure.before
    rest = failure.rest.strip()
    wants_value = "TAG" in expected
    opened = max(unclosed(failure.text[:offset], _PIECES, _CLOSERS), default=None)
    if rest.startswith(("//", "/*")):
        return NotationError(offset, "this is no comment in TDL", 'begin a comment with ";"')
    is_apart = wants_value or failure.text[offset - 1 : offset].isspace()
    if rest.startswith("/") and is_apart and opened is not None:
        hint = "write the value as an ordinary constraint, on the subtypes that have it"
        return UnsupportedError(offset, "default values, written with /, are not supported", hint)
    if rest.startswith("^") and wants_value:
        message = "regular expressions belong to token mapping, which is not supported"
        return NotationError(offset, message)
    if rest.startswith('"') and not _PIECES.match(rest):
        return NotationError(offset, "this quote is never closed", 'end the string with "')
    if rest.startswith("#|"):
        return NotationError(offset, "this comment is never closed", "end it with |#")
    if re.search(r"%\s*(prefix|suffix)$", before, re.IGNORECASE) or before.endswith("%"):
        hint = "write %suffix (* s) (y ies), or %(letter-set (!v aeiou))"
        return NotationError(before.rindex("%"), "this spelling rule cannot be read", hint)
    end = len(failure.text[:offset].rstrip())  # of the last piece that could be read
    if opened is not None and not wants_value and rest[:1] in ("", ".", "]", ">"):
        opener = failure.text[opened]
        closer = _CLOSERS[opener]
        if not rest.startswith(closer):
            guesses = [Suggestion(f'Add "{closer}"', end, "", f" {closer}")]
            message = f'this "{opener}" is never closed'
            return NotationError(opened, message, f'add "{closer}"', guesses=guesses)
    if not rest and "DOT" in expected:
        message = "this statement does not end"
        guesses = [Suggestion('Add "."', end, "", ".")]
        return NotationError(offset, message, 'add "." after it', guesses=guesses)
    if opened is None and rest[:1] in ("]", ">"):
        message = f'this "{rest[0]}" closes nothing'
        guesses = [Suggestion(f'Remove "{rest[0]}"', offset, rest[0], "")]
        return NotationError(offset, message, "remove it, or open it", guesses=guesses)
    found = failure.found if rest else "end of the statement"
    return NotationError(offset, f"unexpected {found}", _advice(expected, opened is not None))


def _advice(expected: set[str], is_in_brackets: bool) -> str:
    if "_IS" in expected:
        return 'a name is followed by ":=", or by ":+" to add to it'
    if "TAG" in expected:
        return "write a type, a string, a #tag, a list or a [ matrix ] here"
    if "PATH" in expected:
        return "write a feature here"
    if "AMPERSAND" in expected and is_in_brackets:
        return 'is a "," or "&" missing?'
    if "AMPERSAND" in expected:
        return 'is a "&" or the final "." missing?'
    return "a definition looks like this: noun := head & [ CASE case ]."
