"""Parses a piece of TDL with lark. A description becomes a flat list of facts about paths."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from lark import Lark, Token, Transformer, UnexpectedInput

from fstruct.notation.lark_parsers import lalr_parser
from fstruct.notation.parser import failure_of, offset_of
from fstruct.values.types import (
    CONS,
    DIFF_LIST,
    FIRST,
    LAST,
    LIST,
    MEMBERS,
    NULL,
    REST,
    TOP,
    Fact,
    quoted_string,
    unquoted,
)
from grammar.tdl.hints import diagnose

_Facts: TypeAlias = list[Fact]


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
        facts += _below(cell, _type(CONS, opener)) + _below((*cell, FIRST), member)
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
        return self.conjunction(parts[1:]) or _type(TOP, parts[0])

    def closed_list(self, parts: list[Any]) -> _Facts:
        return _list(parts[0], parts[1:], _type(NULL, parts[0]))

    def open_list(self, parts: list[Any]) -> _Facts:
        return _list(parts[0], parts[1:], _type(LIST, parts[0]))

    def dotted_list(self, parts: list[Any]) -> _Facts:
        return _list(parts[0], parts[1:-1], parts[-1])

    def difference_list(self, parts: list[Any]) -> _Facts:
        offset = offset_of(parts[0])
        end = [Fact((), "tag", f"the end of the list at {offset}", offset)]
        members = _below((MEMBERS,), _list(parts[0], parts[1:], end))
        return _type(DIFF_LIST, parts[0]) + members + _below((LAST,), end)


@cache
def _parser() -> Lark:
    return lalr_parser([Path(__file__).with_name("tdl.lark")], "statements", _TdlTransformer())


def parse_statements(text: str) -> list[Described | Directive]:
    """Parse `text`, which has no comments. Raises `NotationError`."""
    try:
        return _parser().parse(text)  # type: ignore[return-value]
    except UnexpectedInput as error:
        expected = getattr(error, "expected", None) or getattr(error, "allowed", None) or ()
        raise diagnose(failure_of(error, text), set(expected)) from None
