"""Parses the text of one statement, with lark and the grammar in `rules.lark`."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput
from lark.lexer import PatternRE, TerminalDef

from fstruct.errors import NotationError
from fstruct.notation import syntax
from fstruct.notation.combining_marks import has_marks
from fstruct.notation.lark_parsers import lalr_parser
from fstruct.notation.parser import (
    VALUES_LARK,
    ValueTransformer,
    admit_marks,
    failure_of,
    feature_name,
    offset_of,
)
from fstruct.values.atoms import read_atom
from grammar.notation.reader import statements
from grammar.notation.reader.hints import diagnose
from grammar.notation.reader.lines import without_words
from grammar.notation.reader.right_sides import Bracketed, alternatives, check_signs
from grammar.notation.reader.statements import Statement

_RULES_LARK = Path(__file__).with_name("rules.lark")
ESCAPED_WORD = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_PLAIN_ARROW = re.compile(r"\s*(?:[-–—−]+>|.)$")
_ARGUMENT = re.compile(r"[^\s,]+")


class _StatementTransformer(ValueTransformer):
    """Has one method for each rule of `rules.lark`."""

    def __init__(self, escapes: bool) -> None:
        super().__init__()
        self._escapes = escapes

    def body(self, parts: list[Any]) -> list[Any]:
        return parts

    plain_body = body

    def rule(self, parts: list[Any]) -> statements.RuleLine:
        return statements.RuleLine(parts[0], alternatives(parts[1].end_pos, parts[2], self._word))

    def plain_rule(self, parts: list[Any]) -> statements.RuleLine:
        mother = _PLAIN_ARROW.sub("", parts[0], count=1)
        return statements.RuleLine(mother, alternatives(parts[0].end_pos, parts[1], self._word))

    def group(self, parts: list[Any]) -> Bracketed:
        return Bracketed(parts[0], parts[1])

    def _word(self, token: Token) -> str:
        text = token[1:-1]
        if "\n" in text:
            text = re.sub(r"\s*\n\s*", " ", text)
        return re.sub(r"""\\(['"\\])""", r"\1", text) if self._escapes else text

    def equation(self, parts: list[Any]) -> statements.PathEquation:
        return statements.PathEquation(offset_of(parts[0]), parts[0][1:-1], parts[1])

    def start(self, parts: list[Any]) -> statements.Start:
        return statements.Start(parts[1])

    def plain_start(self, parts: list[Token]) -> statements.Start:
        return statements.Start(parts[1].value)

    def type_declaration(self, parts: list[Any]) -> statements.Declaration:
        return statements.Declaration("type", offset_of(parts[1]), parts[1].value, parts[2])

    def feature_declaration(self, parts: list[Any]) -> statements.Declaration:
        name = feature_name(parts[1])
        return statements.Declaration("feature", offset_of(parts[1]), name, parts[2])

    def definition(self, parts: list[Any]) -> statements.Declaration:
        return statements.Declaration("define", offset_of(parts[1]), parts[1].value, parts[2])

    def paradigm(self, parts: list[Token]) -> statements.Paradigm:
        name, *parameters = (part.value for part in parts[1:])
        if len(set(parameters)) < len(parameters):
            message = "two parameters have the same name"
            raise NotationError(offset_of(parts[2]), message, code="declared-twice")
        return statements.Paradigm(offset_of(parts[1]), name, tuple(parameters))

    def lexicon(self, parts: list[Token]) -> statements.Setting:
        return statements.Setting("lexicon", (parts[1].value,))

    def show(self, parts: list[Token]) -> statements.Setting:
        """The one token is the whole line: the keyword, and names with or without commas."""
        keyword = parts[0].type.lower()
        _, _, names = parts[0].partition(keyword)
        return statements.Setting(keyword, tuple(names.replace(",", " ").split()))

    splice = show

    def end(self, parts: list[Token]) -> statements.End:
        return statements.End(offset_of(parts[0]))

    def use(self, parts: list[Any]) -> statements.Use:
        arguments: list[syntax.Value] = []
        for part in parts[2:]:
            if type(part) is Token:
                arguments += flat_arguments(part, offset_of(part))
            else:
                arguments.append(part)
        return statements.Use(offset_of(parts[1]), parts[1].value, tuple(arguments))


def flat_arguments(run: str, start: int) -> Iterator[syntax.Value]:
    """Yield the atoms and macros in `run`, which begins at the offset `start`."""
    for match in _ARGUMENT.finditer(run):
        offset, text = start + match.start(), match[0]
        if text[0] == "@":
            yield syntax.Macro(offset, text[1:])
        else:
            yield syntax.Choice(offset, (read_atom(text),), False, (text,))


@cache
def _parser(features: bool, escapes: bool, marks: bool) -> Lark:
    return statement_parser(features, escapes, marks, _StatementTransformer(escapes))


def statement_parser(
    features: bool,
    escapes: bool,
    marks: bool,
    transformer: Transformer[Token, Any],
    keeps_tokens: bool = False,
) -> Lark:
    """Return a parser for one statement, with or without escaped quotes and combining marks."""

    def edit(terminal: TerminalDef) -> None:
        if escapes and terminal.name == "WORD":
            terminal.pattern = PatternRE(ESCAPED_WORD)
        if marks:
            admit_marks(terminal)

    start = "statement" if features else "plain_statement"
    edits = edit if escapes or marks else None
    return lalr_parser([VALUES_LARK, _RULES_LARK], start, transformer, edits, keeps_tokens)


def parse_statement(text: str, features: bool) -> Statement:
    """Parse `text` as one statement. Raises `NotationError`."""
    statement: Statement = parse_with(_parser, text, features)
    if isinstance(statement, statements.RuleLine):
        for alternative in statement.alternatives:
            if alternative.signs:
                check_signs(text, alternative)
    return statement


def parse_with(parser: Callable[[bool, bool, bool], Lark], text: str, features: bool) -> Any:
    """Parse `text` with the variant of `parser` that it needs. Raises `NotationError`.

    A backslash is first read as an ordinary character, as in NLTK. Only if that fails is it read as
    the escape of a quote.
    """
    failures = []
    marks = not text.isascii() and has_marks(without_words(text))
    for escapes in (False, True):
        try:
            return parser(features, escapes, marks).parse(text)
        except UnexpectedInput as error:
            failures.append(failure_of(error, text))
        if "\\'" not in text and '\\"' not in text:
            break
    raise diagnose(max(failures, key=lambda failure: failure.offset), features)
