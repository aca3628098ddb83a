"""Turns a syntax error in TDL into a message that names the likely mistake."""

import re

from fstruct.errors import NotationError
from fstruct.notation.hints import SyntaxFailure, unclosed

_PIECES = re.compile(r'"(?:[^"\\]|\\.)*"|[\[\]<>]', re.DOTALL)
_CLOSERS = {"[": "]", "<": ">"}


class UnsupportedError(NotationError):
    """The text uses a part of TDL that is not read. The grammar cannot be loaded without it."""


def diagnose(failure: SyntaxFailure, expected: set[str]) -> NotationError:
    """`expected` has the names of the terminals of `tdl.lark` that could have come."""
    offset, rest, before = failure.offset, failure.rest.strip(), failure.before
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
    if (
        opened is not None
        and (not rest or rest[0] in ".]>")
        and not wants_value
        and (not rest.startswith(_CLOSERS[failure.text[opened]]))
    ):
        opener = failure.text[opened]
        return NotationError(
            opened, f'this "{opener}" is never closed', f'add "{_CLOSERS[opener]}"'
        )
    if not rest and "DOT" in expected:
        return NotationError(offset, "this statement does not end", 'add "." after it')
    if opened is None and rest[:1] in ("]", ">"):
        return NotationError(offset, f'this "{rest[0]}" closes nothing', "remove it, or open it")
    found = failure.found if rest else "end of the statement"
    return NotationError(offset, f"unexpected {found}", _advice(expected, opened is not None))


def _advice(expected: set[str], is_in_brackets: bool) -> str:
    if "_IS" in expected:
        return 'a name is followed by ":=", or by ":+" to add to it'
    if "TAG" in expected:
        return "write a type, a string, a #tag, a list or a [ matrix ] here"
    if "PATH" in expected:
        return "write a feature here"
    if "AMPERSAND" in expected:
        return (
            'is a "," or "&" missing?' if is_in_brackets else 'is a "&" or the final "." missing?'
        )
    return "a definition looks like this: noun := head & [ CASE case ]."
