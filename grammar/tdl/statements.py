"""Cuts a file of TDL into statements, so that a mistake in one does not hide the others."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from fstruct.changes import Suggestion
from fstruct.errors import LimitError, NotationError, Problem
from fstruct.limits import Limits
from fstruct.values.types import Definition
from grammar.errors import GrammarError
from grammar.tdl.parser import Described, Directive, UnsupportedError, parse_statements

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


class TdlStatement(NamedTuple):
    """What one statement says. If it cannot be read, `said` is None and there is a `problem`."""

    definition: Definition  # the place and text of any statement; a definition's name and facts
    said: Described | Directive | None
    problem: Problem | None = None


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


def statements_in(text: str, file: str, limits: Limits) -> Iterator[TdlStatement]:
    """Yield the statements of `text`. Raises `GrammarError` for what is not supported."""
    code = without_comments(text)
    for line, start, stop in statement_spans(code):
        if piece := code[start:stop].rstrip():
            end = text.find("\n", start + len(piece), stop)
            place = Definition("", (), file, line, text[start : stop if end < 0 else end])
            yield from _read(piece, place, limits)


def _read(code: str, place: Definition, limits: Limits) -> Iterator[TdlStatement]:
    _check_size(code, place, limits)
    try:
        yield from _parsed(code, place)
        return
    except NotationError as error:
        mistake = error
    mistake.suggestions = [guess for guess in mistake.guesses if _mends(guess, code)]
    problem = mistake.located(place.text, place.file, place.line)
    if isinstance(mistake, UnsupportedError) and not is_for_translation(place.file):
        raise GrammarError([problem])
    whole: list[TdlStatement] = []
    with suppress(NotationError):  # the mistake may lie behind a statement that is whole
        whole = _parsed(code[: code.rfind(".", 0, mistake.offset) + 1], place)
    beginning = None if whole else _BEGINNING.match(code)
    yield from whole
    if beginning and beginning["name"]:
        place = place._replace(name=beginning["name"])
    yield TdlStatement(place, None, problem)


def _mends(guess: Suggestion, code: str) -> bool:
    """Return whether `code` can be read after this change."""
    try:
        parse_statements(code[: guess.offset] + guess.new + code[guess.offset + len(guess.old) :])
    except NotationError:
        return False
    return True


def _parsed(code: str, place: Definition) -> list[TdlStatement]:
    return [
        TdlStatement(place._replace(name=said.name, facts=said.facts), said)
        if isinstance(said, Described)
        else TdlStatement(place, said)
        for said in parse_statements(code)
    ]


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
