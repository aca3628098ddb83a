"""Turns a syntax error inside brackets into a message that names the likely mistake.

Where the hint says what to write, the error also has that as a guess, for the reader to try.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cached_property
from itertools import islice

from fstruct.changes import Suggestion
from fstruct.errors import NotationError

_PIECES = re.compile(r"""'[^']*'|"[^"]*"|<.*?(?<![-=])>|[\[\](){}]""", re.DOTALL)
"""Brackets, and the quotes and logic terms in which brackets do not count."""
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_CLOSING_QUOTES = dict(zip("'\"‘’‚“”„«»", "'\"’’‘””“»«", strict=True))
_ARROW = re.compile(r"[-–—−]>(?!\s*\(\d)|→(?!\s*\(\d)")
_LAST_NAME = re.compile(r"(?<![\w*-])([\w*-]++)\s*+(=?)$")
_END_OF_PART = r"(?<=[^\s,=|])(?=\s(?!\s*[=|,])|$|#| *\n|[-–—−]>(?!\s*\())"
"""A place where a category or a word could end."""
_MOST_GUESSES = 40  # so many places are tried for a missing closing bracket or quote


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

    def error(self, message: str, hint: str, *guesses: Suggestion) -> NotationError:
        return NotationError(self.offset, message, hint, guesses=guesses)

    def unexpected(self, expected: str) -> NotationError:
        """Return the error for a mistake that has no message of its own."""
        return self.error(f"unexpected {self.found}", f"expected {expected}")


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
    text, offset, rest = failure.text, failure.offset, failure.rest
    is_at_closer = rest.startswith(("]", ")", "}"))
    if rest[:1] in _CLOSING_QUOTES and not _PIECES.match(rest):
        closer = _CLOSING_QUOTES[rest[0]]
        guesses = _closings(text, offset, closer, rf"(?!#){_END_OF_PART}|(?=[,\]])")
        hint = "close it with the same kind of quote"
        return failure.error("this quote is never closed", hint, *guesses)
    if not failure.open_brackets:
        if not is_at_closer:
            return None
        guess = Suggestion(f'Remove this "{rest[0]}"', offset, rest[0], "")
        hint = "remove it, or open it before"
        return failure.error(f'this "{rest[0]}" closes nothing', hint, guess)
    if rest.startswith("<") and not _PIECES.match(rest):
        return failure.error("this logic term is never closed", 'end it with ">"')
    if mistake := _diagnose_entry(failure):
        return mistake
    opened = failure.open_brackets[-1]
    closer = _CLOSERS[text[opened]]
    if is_at_closer or _ARROW.match(rest) or failure.open_brackets[0] in unclosed(text):
        hint = f'add "{closer}"'
        if not rest.strip():
            hint += "; to go on in the next line, end this one with \\"
        guesses = _closings(text, opened, closer, _END_OF_PART)
        message = f'this "{text[opened]}" is never closed'
        return NotationError(opened, message, hint, guesses=guesses)
    return _diagnose_separator(failure, closer)


def _closings(text: str, opened: int, closer: str, places: str) -> list[Suggestion]:
    """Guess, from left to right, the `places` where the partner of `text[opened]` is missing."""
    found = islice(re.compile(places).finditer(text, opened + 1), _MOST_GUESSES)
    return [Suggestion(f"Add {closer}", place.start(), "", closer) for place in found]


def _diagnose_entry(failure: SyntaxFailure) -> NotationError | None:
    """Return an error if the failure follows the name of a feature, or its "="."""
    offset, before, rest = failure.offset, failure.before, failure.rest
    last = _LAST_NAME.search(before)
    if last is None:
        return None
    name, equals = last.groups()
    if equals:
        if rest.startswith("="):
            guess = Suggestion('Write "="', offset, "=", "")
            return failure.error('"==" is not part of the notation', 'write one "="', guess)
        if re.match(r"[+-]\s*[,\]]", rest):
            hint = f"write {rest[0]}{name}, or quote it: '{rest[0]}'"
            return failure.error(f'"{rest[0]}" is no value', hint)
        hint = "write an atom (nom), a variable (?c) or a structure ([…])"
        return failure.error(f'a value is missing after "{name}="', hint)
    starts_entry = before[: last.start()].rstrip().endswith(("[", ","))
    if rest.startswith("[") and len(before) < offset:
        guess = removing_space(failure.text, offset)
        if starts_entry:  # the name is a feature, and no category
            guess = guess._replace(title='Add "="', new="=")
        hint = f"write {name}[…] or {name}=[…]"
        return NotationError(offset - 1, 'a space stands before "["', hint, guesses=[guess])
    if starts_entry and rest.startswith(":"):
        guess = Suggestion('Write "="', offset, ":", "=")
        return failure.error(f'":" stands between {name} and its value', f"write {name}=…", guess)
    if name.isdecimal() and re.match(r",\d+\]", rest):
        guess = Suggestion('Write "."', offset, ",", ".")
        hint = "write it with a point: [0.5]"
        return failure.error("a probability has a decimal comma", hint, guess)
    if starts_entry and _ARROW.match(rest):
        hint = f"write {name}->(1) for a tag, or {name}=… for a value"
        return failure.error(f'"->" stands between {name} and its value', hint)
    return None


def removing_space(text: str, bracket: int) -> Suggestion:
    """Suggest to remove the space before the offset `bracket`."""
    start = len(text[:bracket].rstrip())
    return Suggestion("Remove the space", start, text[start:bracket], "")


def _diagnose_separator(failure: SyntaxFailure, closer: str) -> NotationError:
    offset, before, rest = failure.offset, failure.before, failure.rest
    end = len(before)
    space = failure.text[end:offset]
    if before[-1] in "[,":
        return failure.unexpected("a feature, such as NUM=sg, +AUX or -AUX")
    if before[-1] in "|~":
        hint = "only atoms can be alternatives or be negated: nom|acc, ~gen, ~(gen|dat)"
        return failure.error(f'an atom is missing after "{before[-1]}"', hint)
    if rest.startswith("|"):
        hint = "only atoms can be alternatives; to negate several, write ~(gen|dat)"
        return failure.error('"|" cannot follow this value', hint)
    if rest.startswith(";"):
        guess = Suggestion('Write ","', offset, ";", ",")
        return failure.error('";" stands between two features', "separate them with a comma", guess)
    if space and re.search(r"[\[,]\s*[\w*-]+$", before) and re.match(r"\??\w+\s*[,\]]", rest):
        guess = Suggestion('Add "="', end, space, "=")
        message = '"=" is missing between a feature and its value'
        return NotationError(end, message, "write NUM=sg", guesses=[guess])
    if re.match(r"[\w+*@-]", rest) and (space or before[-1] in "]>'\""):
        guess = Suggestion('Add ","', end, "", ",")
        hint = "separate features with commas"
        return NotationError(end, "a comma is missing", hint, guesses=[guess])
    if not space and re.search(r"=\s*\w+$", before):
        hint = "put a value in quotes if it has other characters than letters, digits, _ and -"
        return failure.error(f"unexpected {failure.found} in a value", hint)
    return failure.unexpected(f'"," or "{closer}"')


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
    if meant := closest(name, known):
        mistake.hint = f"did you mean {prefix}{meant}?"
        title = f"Change {prefix}{name} to {prefix}{meant}"
        mistake.suggestions = [Suggestion(title, mistake.offset, name, meant)]
    return mistake
