"""Parses the bracket notation into `syntax` objects, with lark and the grammar in `values.lark`.

The readers of grammars share the parts that deal with lark. `lalr_parser` caches the tables, since
building them takes a third of a short run. lark's own cache is a pickle, and loading a pickle can
run code. So the tables are stored as JSON. Where that is not possible, each run builds them.
"""

import ast
import json
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import lark
from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken
from lark.grammar import Rule
from lark.lexer import PatternRE, TerminalDef

from fstruct.errors import NotationError
from fstruct.notation import syntax
from fstruct.notation.combining_marks import has_marks, with_marks
from fstruct.notation.hints import SyntaxFailure, diagnose_brackets
from fstruct.support.cache_files import cache_file, read_checked, write_checked
from fstruct.values.atoms import FALSE, TRUE, SimpleAtom, read_atom
from fstruct.values.graph import NAME, SLASH

VALUES_LARK = Path(__file__).with_name("values.lark")
_ARROW = re.compile(r"\s*(?:[-–—−]>|→)")
_LARGEST_FILE = 1 << 22  # bytes; the real tables are far smaller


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


class ValueTransformer(Transformer[Token, Any]):
    """Has one method for each rule of `values.lark`."""

    items = list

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


def offset_of(token: Token) -> int:
    return token.start_pos or 0


def failure_of(error: UnexpectedInput, text: str) -> SyntaxFailure:
    """Return the place in `text` where lark failed, as a `SyntaxFailure`."""
    if not isinstance(error, UnexpectedToken):
        return SyntaxFailure(text, error.pos_in_stream or 0)
    is_at_end = error.token.type == "$END"
    return SyntaxFailure(text, len(text.rstrip()) if is_at_end else offset_of(error.token))


def admit_marks(terminal: TerminalDef) -> None:
    """Change `terminal` so that it accepts combining marks wherever it accepts any letter."""
    if isinstance(terminal.pattern, PatternRE):
        terminal.pattern = PatternRE(with_marks(terminal.pattern.value), terminal.pattern.flags)


def lalr_parser(
    files: Sequence[Path],
    start: str,
    transformer: Transformer[Any, Any],
    edit_terminals: Callable[[TerminalDef], None] | None = None,
    keeps_tokens: bool = False,
) -> Lark:
    """Return an LALR parser for the lark grammar in `files`.

    A cache that is damaged, or made for another grammar or version of lark or Python, is replaced.
    """
    text = "\n".join(path.read_text(encoding="utf-8") for path in files)
    options: dict[str, Any] = {"parser": "lalr", "start": start, "keep_all_tokens": keeps_tokens}
    key = json.dumps([text, options, lark.__version__, sys.version]).encode()
    name = f"{start}-tokens.tables" if keeps_tokens else f"{start}.tables"
    file = None if edit_terminals else cache_file(name)
    if file and (cached := _load(file, key, transformer)):
        return cached
    parser = Lark(text, transformer=transformer, edit_terminals=edit_terminals, **options)
    if file:
        data, memo = parser.memo_serialize([TerminalDef, Rule])
        data["options"] = {**data["options"], "transformer": None}
        with suppress(TypeError):  # a later lark may have values that JSON cannot hold
            write_checked(file, key, json.dumps([data, memo], separators=(",", ":")).encode())
    return parser


def _load(file: Path, key: bytes, transformer: Transformer[Any, Any]) -> Lark | None:
    """Return the parser in `file`, or None if the file does not hold the tables for `key`."""
    with suppress(Exception):  # whatever is wrong with the file, the tables can be built again
        if tables := read_checked(file, key, _LARGEST_FILE):
            data, memo = json.loads(tables, object_hook=_with_number_keys)
            # Unlike the public `Lark.load`, this method takes a transformer.
            parser: Lark = Lark._load_from_dict(data, memo, transformer=transformer)  # type: ignore[no-untyped-call]
            return parser
    return None


def _with_number_keys(table: dict[str, Any]) -> dict[str | int, Any]:
    """Turn keys such as "12" back into numbers: JSON has only strings as keys."""
    return {int(key) if key.isdigit() else key: value for key, value in table.items()}
