"""Turns a syntax error inside brackets into a message that names the likely mistake."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cached_property

from fstruct.changes import respelling
from fstruct.errors import NotationError

_PIECES = re.compile(r"""'[^']*'|"[^"]*"|<.*?(?<![-=])>|[\[\](){}]""", re.DOTALL)
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_ARROW = re.compile(r"[-–—−]>(?!\s*\(\d)|→(?!\s*\(\d)")
_VALUE_HINT = "write an atom (nom), a variable (?c) or a structure ([…])"


class SyntaxFailure:
    """A text, cut at the place where the parser gave up."""

    def __init__(self, text: str, offset: int) -> None:
        self.text = text
        self.offset = offset
        self.before = text[:offset].rstrip()
        self.rest = text[offset:]

    @cached_property
    def open_brackets(self) -> list[int]:
        """The offsets of the brackets that are open at this place, outermost first."""
        return unclosed(self.text[: self.offset])

    @property
    def found(self) -> str:
        """A description of the text at this place, for a message."""
        if not self.rest.strip():
            return "end of the line"
        piece = re.findall(r"\w+|.", self.rest, re.DOTALL)[0]
        if piece.isascii() or piece.isalnum():
            return f'"{piece}"'
        return f'"{piece}" ({unicodedata.name(piece[0], "an unnamed character").lower()})'


def unclosed(
    text: str, pieces: re.Pattern[str] = _PIECES, closers: Mapping[str, str] = _CLOSERS
) -> list[int]:
    """Return the offsets of the open brackets. `pieces` finds brackets, and what hides them."""
    stack: list[int] = []
    for piece in pieces.finditer(text):
        if piece.group() in closers:
            stack.append(piece.start())
        elif stack and piece.group() == closers[text[stack[-1]]]:
            stack.pop()
    return stack


def diagnose_brackets(failure: SyntaxFailure) -> NotationError | None:
    """Return an error if the failure is about quotes or brackets, or inside brackets, or None."""
    offset, rest = failure.offset, failure.rest
    if rest[:1] and rest[0] in "'\"‘’‚“”„«»" and not _PIECES.match(rest):
        return NotationError(
            offset, "this quote is never closed", "close it with the same kind of quote"
        )
    if not failure.open_brackets:
        if rest[:1] in ("]", ")", "}"):
            return NotationError(
                offset, f'this "{rest[0]}" closes nothing', "remove it, or open it before"
            )
        return None
    opened = failure.open_brackets[-1]
    opener = failure.text[opened]
    if rest.startswith("<") and not _PIECES.match(rest):
        return NotationError(offset, "this logic term is never closed", 'end it with ">"')
    if mistake := _diagnose_entry(failure):
        return mistake
    never_closed = failure.open_brackets[0] in unclosed(failure.text)
    if never_closed or _ARROW.match(rest) or rest[:1] in ("]", ")", "}"):
        hint = f'add "{_CLOSERS[opener]}"; to go on in the next line, end this one with \\'
        if failure.rest.strip():
            hint = f'add "{_CLOSERS[opener]}"'
        return NotationError(opened, f'this "{opener}" is never closed', hint)
    return _diagnose_separator(failure, _CLOSERS[opener])


def _diagnose_entry(failure: SyntaxFailure) -> NotationError | None:
    offset, before, rest = failure.offset, failure.before, failure.rest
    name = re.search(r"([\w*-]+)\s*(=?)$", before)
    if name and name[2]:
        if rest.startswith("="):
            return NotationError(offset, '"==" is not part of the notation', 'write one "="')
        if re.match(r"[+-]\s*[,\]]", rest):
            hint = f"write {rest[0]}{name[1]}, or quote it: '{rest[0]}'"
            return NotationError(offset, f'"{rest[0]}" is no value', hint)
        return NotationError(offset, f'a value is missing after "{name[1]}="', _VALUE_HINT)
    if rest.startswith("[") and name and failure.text[offset - 1].isspace():
        return NotationError(
            offset - 1, 'a space stands before "["', f"write {name[1]}[…] or {name[1]}=[…]"
        )
    starts_entry = name and before[: name.start()].rstrip()[-1:] in "[,"
    if name and starts_entry and rest.startswith(":"):
        return NotationError(
            offset, f'":" stands between {name[1]} and its value', f"write {name[1]}=…"
        )
    if re.fullmatch(r"\d+", name[1] if name else "") and re.match(r",\d+\]", rest):
        return NotationError(
            offset, "a probability has a decimal comma", "write it with a point: [0.5]"
        )
    if _ARROW.match(rest) and name and starts_entry:
        hint = f"write {name[1]}->(1) for a tag, or {name[1]}=… for a value"
        return NotationError(offset, f'"->" stands between {name[1]} and its value', hint)
    return None


def _diagnose_separator(failure: SyntaxFailure, closer: str) -> NotationError:
    offset, before, rest = failure.offset, failure.before, failure.rest
    spaced = failure.text[offset - 1].isspace()
    if before[-1] in "[,":
        return diagnose_generally(failure, "a feature, such as NUM=sg, +AUX or -AUX")
    if before[-1] in "|~":
        hint = "only atoms can be alternatives or be negated: nom|acc, ~gen, ~(gen|dat)"
        return NotationError(offset, f'an atom is missing after "{before[-1]}"', hint)
    if rest.startswith("|"):
        hint = "only atoms can be alternatives; to negate several, write ~(gen|dat)"
        return NotationError(offset, '"|" cannot follow this value', hint)
    if rest.startswith(";"):
        return NotationError(
            offset, '";" stands between two features', "separate them with a comma"
        )
    if re.search(r"[\[,]\s*[\w*-]+$", before) and spaced and re.match(r"\??\w+\s*[,\]]", rest):
        return NotationError(
            len(before), '"=" is missing between a feature and its value', "write NUM=sg"
        )
    if re.match(r"[\w+*@-]", rest) and (spaced or before[-1] in "]>'\""):
        return NotationError(len(before), "a comma is missing", "separate features with commas")
    if not spaced and re.search(r"=\s*\w+$", before):
        hint = "put a value in quotes if it has other characters than letters, digits, _ and -"
        return NotationError(offset, f"unexpected {failure.found} in a value", hint)
    return diagnose_generally(failure, f'"," or "{closer}"')


def diagnose_generally(failure: SyntaxFailure, expected: str) -> NotationError:
    return NotationError(failure.offset, f"unexpected {failure.found}", f"expected {expected}")


def closest(name: str, known: Iterable[str]) -> str | None:
    """Return the one of the `known` spellings that is closest to `name`, if any is close."""
    by_case = {spelling.casefold(): spelling for spelling in known}
    matches = get_close_matches(name.casefold(), by_case, n=1)
    return by_case[matches[0]] if matches else None


def did_you_mean(name: str, known: Iterable[str], prefix: str = "") -> str:
    """Return a hint that names the closest of the `known` spellings, or "" if none is close."""
    meant = closest(name, known)
    return "" if meant is None else f"did you mean {prefix}{meant}?"


def with_closest(
    mistake: NotationError, name: str, known: Iterable[str], prefix: str = ""
) -> NotationError:
    """Return `mistake`, which is about the unknown `name` at or after its offset.

    If one of the `known` names is close, it becomes the hint and the fix.
    """
    meant = closest(name, known)
    if meant is not None:
        mistake.hint = f"did you mean {prefix}{meant}?"
        mistake.suggestions = [respelling(mistake.offset, name, meant)]
    return mistake
