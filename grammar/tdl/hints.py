"""Turns a syntax error in TDL into a message that names the likely mistake."""

import re

from fstruct.changes import Suggestion
from fstruct.errors import NotationError
from fstruct.notation.hints import SyntaxFailure, unclosed

_PIECES = re.compile(r'"(?:[^"\\]|\\.)*"|[\[\]<>]', re.DOTALL)
_CLOSERS = {"[": "]", "<": ">"}


class UnsupportedError(NotationError):
    """The text uses a part of TDL that is not read. The grammar cannot be loaded without it."""


def diagnose(failure: SyntaxFailure, expected: set[str]) -> NotationError:
    """`expected` has the names of the terminals of `tdl.lark` that could have come."""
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
