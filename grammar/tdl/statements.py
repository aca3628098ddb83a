"""Reads the statements of a file of TDL. A description becomes a flat list of facts about paths.

The file is cut into statements before lark parses them, so that a mistake in one does not hide the
others.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from lark import Lark, Token, Transformer, UnexpectedInput

from fstruct.changes import Suggestion
from fstruct.errors import LimitError, NotationError, Problem
from fstruct.limits import Limits
from fstruct.notation.hints import SyntaxFailure, unclosed
from fstruct.notation.parser import failure_of, lalr_parser, offset_of
from fstruct.values import types
from fstruct.values.types import FIRST, REST, Definition, Fact, quoted_string, unquoted
from grammar.errors import GrammarError

_PIECES = re.compile(
    r"""
      (?P<blank> ;[^\n]* | \"\"\"(?:[^"\\]++|\\.|"(?!""))*+\"\"\" | \#\|.*?\|\# )
    | (?P<unclosed> \#\| | \"\"\" )
    | "(?:[^"\\\n]|\\.)*+"
    | %\s*(?:prefix|suffix)(?:\s*\((?:[^)\\\n]|\\.)*+\))+
    | %\s*\((?:[^)\\\n]|\\.)*+\)
    """,
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
_BEGINNING = re.compile(
    r"^[ \t]*+(?:(?P<name>[^\s:\[\]<>&,\"]++)\s*+:\s*[=+<]|:(?:begin|end|include)\b|%\s*\()",
    re.MULTILINE | re.IGNORECASE,
)
_BRACKETS = re.compile(r"[\[\]<>]")
_NODES_FOR_A_VALUE = 5  # a written value, such as a member of a list, brings several nodes with it
_BRACKETS_AND_STRINGS = re.compile(r'"(?:[^"\\]|\\.)*"|[\[\]<>]', re.DOTALL)
_CLOSERS = {"[": "]", "<": ">"}

_Facts: TypeAlias = list[Fact]


class _UnsupportedError(NotationError):
    """The text uses a part of TDL that is not read. The grammar cannot be loaded without it."""


class Described(NamedTuple):
    """A definition or an addendum."""

    name: str
    facts: tuple[Fact, ...]
    affix: str
    is_addendum: bool


class Directive(NamedTuple):
    """A statement that defines nothing: "begin", "end", "include" or "letters"."""

    kind: str
    value: str
    start: int


_Statement: TypeAlias = tuple[Definition, Described | Directive | None, Problem | None]
"""Its place and text, with the name and facts of a definition; then its content or its problem."""


def without_comments(text: str) -> str:
    """Return `text` with spaces for its comments and documentation strings. Offsets stay."""
    pieces: list[str] = []
    done = 0
    for piece in _PIECES.finditer(text):
        if piece["unclosed"]:
            break
        if piece["blank"]:
            lines = piece.group().split("\n")
            pieces += text[done : piece.start()], "\n".join([" " * len(line) for line in lines])
            done = piece.end()
    return "".join(pieces) + text[done:]


def statement_spans(code: str) -> Iterator[tuple[int, int, int]]:
    """Yield the first line, start and stop of each statement of a text without comments."""
    cuts = [0, *(each.start() for each in _BEGINNING.finditer(code, 1)), len(code)]
    line = 1
    for start, stop in pairwise(cuts):
        yield line, start, stop
        line += code.count("\n", start, stop)


def statements_in(text: str, file: str, limits: Limits) -> Iterator[_Statement]:
    """Yield the statements of `text`. Raises `GrammarError` for what is not supported."""
    code = without_comments(text)
    for line, start, stop in statement_spans(code):
        if piece := code[start:stop].rstrip():
            end = text.find("\n", start + len(piece), stop)
            place = Definition("", (), file, line, text[start : stop if end < 0 else end])
            yield from _read(piece, place, limits)


def _read(code: str, place: Definition, limits: Limits) -> Iterator[_Statement]:
    _check_size(code, place, limits)
    try:
        yield from _parsed(code, place)
        return
    except NotationError as error:
        mistake = error
    for guess in mistake.guesses:
        after = code[guess.offset + len(guess.old) :]
        with suppress(NotationError):  # a guess is suggested only if it mends the statement
            parse_statements(code[: guess.offset] + guess.new + after)
            mistake.suggestions = [*mistake.suggestions, guess]
    problem = mistake.located(place.text, place.file, place.line)
    if isinstance(mistake, _UnsupportedError) and not is_for_translation(place.file):
        raise GrammarError([problem])
    whole: list[_Statement] = []
    with suppress(NotationError):  # the mistake may lie behind a statement that is whole
        whole = _parsed(code[: code.rfind(".", 0, mistake.offset) + 1], place)
    beginning = None if whole else _BEGINNING.match(code)
    yield from whole
    if beginning and beginning["name"]:
        place = place._replace(name=beginning["name"])
    yield place, None, problem


def _parsed(code: str, place: Definition) -> list[_Statement]:
    statements: list[_Statement] = []
    for said in parse_statements(code):
        if isinstance(said, Described):
            statements.append((place._replace(name=said.name, facts=said.facts), said, None))
        else:
            statements.append((place, said, None))
    return statements


def is_for_translation(file: str) -> bool:
    """The Grammar Matrix keeps the types for translation in this file. Parsing never needs them."""
    return os.path.basename(file) == "mtr.tdl"


def _check_size(code: str, place: Definition, limits: Limits) -> None:
    """Facts have whole paths, so a very deep or very long value would need too much memory."""
    if len(code) < limits.max_nesting:
        return
    depth = 0
    for bracket in _BRACKETS.findall(code):
        depth += 1 if bracket in "[<" else -1
        if depth > limits.max_nesting:
            reason = f"brackets are nested more than {limits.max_nesting} deep"
            raise LimitError("max_nesting", reason, place.file, place.line)
    most_values = limits.max_structure_size // _NODES_FOR_A_VALUE
    if code.count(",") + code.count(".") > most_values:
        reason = f"a definition has more than {most_values} values"
        raise LimitError("max_structure_size", reason, place.file, place.line)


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

    statements = list

    def definition(self, parts: list[Any]) -> Described:
        name, affix, facts = parts
        return Described(name.value, tuple(facts), str(affix or ""), is_addendum=False)

    def addendum(self, parts: list[Any]) -> Described:
        name, facts = parts
        return Described(name.value, tuple(facts or ()), "", is_addendum=True)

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


def _diagnose(failure: SyntaxFailure, expected: set[str]) -> NotationError:
    """Name the likely mistake. `expected` has the terminals of `tdl.lark` that could have come."""
    offset, before = failure.offset, failure.before
    rest = failure.rest.strip()
    wants_value = "TAG" in expected
    opened = max(unclosed(failure.text[:offset], _BRACKETS_AND_STRINGS, _CLOSERS), default=None)
    if rest.startswith(("//", "/*")):
        return NotationError(offset, "this is no comment in TDL", 'begin a comment with ";"')
    is_apart = wants_value or failure.text[offset - 1 : offset].isspace()
    if rest.startswith("/") and is_apart and opened is not None:
        hint = "write the value as an ordinary constraint, on the subtypes that have it"
        return _UnsupportedError(offset, "default values, written with /, are not supported", hint)
    if rest.startswith("^") and wants_value:
        message = "regular expressions belong to token mapping, which is not supported"
        return NotationError(offset, message)
    if rest.startswith('"') and not _BRACKETS_AND_STRINGS.match(rest):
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
        guess = Suggestion('Add "."', end, "", ".")
        return failure.error("this statement does not end", 'add "." after it', guess)
    if opened is None and rest[:1] in ("]", ">"):
        guess = Suggestion(f'Remove "{rest[0]}"', offset, rest[0], "")
        return failure.error(f'this "{rest[0]}" closes nothing', "remove it, or open it", guess)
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
