"""Parses the bracket notation into `syntax` objects, with lark and the grammar in `values.lark`."""

import ast
import re
import warnings
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken
from lark.lexer import PatternRE, TerminalDef

from fstruct.errors import NotationError
from fstruct.notation import syntax
from fstruct.notation.combining_marks import has_marks, with_marks
from fstruct.notation.hints import SyntaxFailure, diagnose_brackets
from fstruct.notation.lark_parsers import lalr_parser
from fstruct.values.atoms import FALSE, TRUE, SimpleAtom, read_atom
from fstruct.values.graph import NAME, SLASH

VALUES_LARK = Path(__file__).with_name("values.lark")
_ARROW = re.compile(r"\s*(?:[-–—−]>|→)")


def offset_of(token: Token) -> int:
    return token.start_pos or 0


class ValueTransformer(Transformer[Token, Any]):
    """Has one method for each rule of `values.lark`."""

    def variable(self, parts: list[Token]) -> syntax.Variable:
        return syntax.Variable(parts[0].value)

    def macro(self, parts: list[Token]) -> syntax.Macro:
        return syntax.Macro(offset_of(parts[0]), parts[0][1:])

    def term(self, parts: list[Token]) -> syntax.TermText:
        return syntax.TermText(offset_of(parts[0]) + 1, parts[0][1:-1])

    def reference(self, parts: list[Token]) -> syntax.Reference:
        return syntax.Reference(offset_of(parts[0]), _tag(parts[0]))

    def tagged(self, parts: list[Any]) -> syntax.Tagged:
        return syntax.Tagged(offset_of(parts[0]), _tag(parts[0]), parts[1])

    def items(self, parts: list[Any]) -> list[Any]:
        return parts

    def collection(self, parts: list[Any]) -> syntax.Items | syntax.Choice:
        opener, items = parts
        match items:
            case [syntax.Choice() as only] if opener == "(" and len(only.atoms) > 1:
                return only  # (nom|acc) is a disjunction in brackets
        values = tuple(item for item in items if not isinstance(item, Token))
        has_plus = len(values) < len(items)
        return syntax.Items(offset_of(opener), values, is_set=opener == "{", joined=has_plus)

    def choice(self, parts: list[Token]) -> syntax.Choice:
        tokens = [part for part in parts if part.type in ("SYMBOL", "STRING")]
        atoms, written = tuple(map(_atom, tokens)), tuple(map(str, tokens))
        return syntax.Choice(offset_of(parts[0]), atoms, parts[0].type == "TILDE", written)

    def entries(self, parts: list[Any]) -> tuple[syntax.Entry, ...]:
        entries = [syntax.Flat(offset_of(p), p.value) if isinstance(p, Token) else p for p in parts]
        return tuple(entries)

    def structure(self, parts: list[Any]) -> syntax.Structure:
        slash = parts[2] if len(parts) > 2 else None
        return syntax.Structure(offset_of(parts[0]), parts[0][:-1], parts[1], slash)

    def bare_category(self, parts: list[Any]) -> syntax.Structure:
        slash = parts[1] if len(parts) > 1 else None
        return syntax.Structure(offset_of(parts[0]), parts[0].value, (), slash)

    def feature(self, parts: list[Any]) -> syntax.Feature:
        return syntax.Feature(offset_of(parts[0]), feature_name(parts[0][:-1].rstrip()), parts[1])

    def feature_reference(self, parts: list[Token]) -> syntax.Feature:
        name = feature_name(_ARROW.split(parts[0])[0])
        return syntax.Feature(offset_of(parts[0]), name, self.reference(parts))

    def signed(self, parts: list[Token]) -> syntax.Feature:
        offset = offset_of(parts[0])
        value = syntax.Choice(offset, (TRUE if parts[0][0] == "+" else FALSE,))
        return syntax.Feature(offset, feature_name(parts[0][1:]), value)


def feature_name(spelling: str) -> str:
    """Return the feature that `spelling` names: `*CASE*` is another spelling of `CASE`."""
    starred = len(spelling) > 2 and spelling[0] == spelling[-1] == "*"
    return spelling[1:-1] if starred and spelling not in (NAME, SLASH) else str(spelling)


def _tag(token: Token) -> str:
    """Return "1" for a token that ends in `(1)`."""
    return token[token.rindex("(") + 1 : -1]


def _atom(token: Token) -> SimpleAtom:
    if token.type == "SYMBOL":
        return read_atom(token.value)
    literal = re.sub(r"\s*\n\s*", " ", token.value)
    if literal[-1] not in "'\"":
        return literal[1:-1]
    try:
        with warnings.catch_warnings(action="ignore"):  # about escapes such as '\d'
            return str(ast.literal_eval(literal))
    except (ValueError, SyntaxError):
        hint = "a backslash starts an escape, as in Python; write \\\\ for a backslash"
        raise NotationError(offset_of(token), "this quoted value cannot be read", hint) from None


def failure_of(error: UnexpectedInput, text: str) -> SyntaxFailure:
    """Return the place in `text` where lark failed, as a `SyntaxFailure`."""
    if isinstance(error, UnexpectedToken):
        at_end = error.token.type == "$END"
        offset = len(text.rstrip()) if at_end else offset_of(error.token)
        return SyntaxFailure(text, offset)
    return SyntaxFailure(text, error.pos_in_stream or 0)


def admit_marks(terminal: TerminalDef) -> None:
    """Change `terminal` so that it accepts combining marks wherever it accepts any letter."""
    if isinstance(terminal.pattern, PatternRE):
        terminal.pattern = PatternRE(with_marks(terminal.pattern.value), terminal.pattern.flags)


@cache
def _parser(marks: bool) -> Lark:
    return lalr_parser([VALUES_LARK], "whole", ValueTransformer(), admit_marks if marks else None)


def parse_structure(text: str) -> syntax.Value:
    """Parse `text` as a structure, a list or a category. Raises `NotationError`."""
    try:
        return _parser(has_marks(text)).parse(text)  # type: ignore[return-value]
    except UnexpectedInput as error:
        failure = failure_of(error, text)
        expected = "a feature structure, such as [NUM=sg] or NP[AGR=[PER=3]]"
        raise diagnose_brackets(failure) or failure.unexpected(expected) from None
