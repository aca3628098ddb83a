"""Cuts a file in BNF into statements and their pieces, with lark and the grammar in `bnf.lark`."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer

from fstruct.notation.lark_parsers import lalr_parser
from fstruct.notation.parser import offset_of
from grammar.files.source import Line

_DEFINES = re.compile(r"\s*(?:::?=|[-–—−]+>|.)$")
_NESTING = {"OPENER": 1, "CLOSER": -1}
_LEFT_ANGLES = ("<", "⟨", "〈")


class Piece(NamedTuple):
    """A token. `kind` is its name in `bnf.lark`, and `start` its offset in the statement."""

    kind: str
    text: str
    start: int

    @property
    def stop(self) -> int:
        return self.start + len(self.text)

    @property
    def nesting(self) -> int:
        """How this piece changes the number of open brackets."""
        return _NESTING.get(self.kind, 0)


class BnfStatement(NamedTuple):
    """A rule, a `%start` line, or the text before the first of these, which has no `head`."""

    line: Line
    head: Piece | None
    pieces: list[Piece]
    comments: list[Piece]

    @property
    def is_rule(self) -> bool:
        return self.head is not None and self.head.kind == "HEAD"

    @property
    def written_mother(self) -> str:
        assert self.head is not None
        return _DEFINES.sub("", self.head.text, count=1).strip()


def _piece(token: Token, begin: int) -> Piece:
    kind = "QUOTED" if token.type == "ESCAPED" else token.type
    return Piece(kind, token.value, offset_of(token) - begin)


def _marks_apart(pieces: list[Piece]) -> Iterator[Piece]:
    """Cut the mark from a name without angle brackets, as in `digit+`."""
    for piece in pieces:
        if piece.kind == "BARE" and (marked := re.fullmatch(r"(.*\w)([*+?.])", piece.text)):
            yield Piece("BARE", marked[1], piece.start)
            yield Piece("BARE" if marked[2] == "." else "MARK", marked[2], piece.stop - 1)
        else:
            yield piece


def category_of(written: str) -> str:
    """Return the category for a name such as `<noun phrase>`: noun_phrase."""
    has_brackets = written.startswith(_LEFT_ANGLES) and written[-1] in ">⟩〉"
    return "_".join((written[1:-1] if has_brackets else written).split())


def bnf_statements(text: str, file: str) -> Iterator[BnfStatement]:
    """Yield the statements of `text`."""
    rows: Any = _parser().parse(text)
    heads = (row[0].lstrip() for row in rows[1:] if row[0].type == "HEAD")
    has_bare_names = not next(heads, "<").startswith(_LEFT_ANGLES)
    for tokens in filter(None, rows):
        begin = text.rfind("\n", 0, offset_of(tokens[0])) + 1
        pieces = [_piece(token, begin) for token in tokens]
        if has_bare_names:
            pieces = list(_marks_apart(pieces))
        head = pieces.pop(0) if pieces[0].kind in ("HEAD", "START") else None
        line = Line(file, tokens[0].line, text[begin : tokens[-1].end_pos])
        comments = [piece for piece in pieces if piece.kind == "COMMENT"]
        yield BnfStatement(line, head, [p for p in pieces if p.kind != "COMMENT"], comments)


def without_comments(statement: BnfStatement) -> Line:
    """Return the text of `statement` with spaces in the place of comments, for quoting a rule."""
    characters = list(statement.line.text)
    for comment in statement.comments:
        characters[comment.start : comment.stop] = re.sub(r"[^\n]", " ", comment.text)
    return statement.line._replace(text="".join(characters).rstrip())


class _Rows(Transformer[Token, Any]):
    def bnf(self, parts: list[Any]) -> list[Any]:
        return parts

    before = statement = bnf


@cache
def _parser() -> Lark:
    return lalr_parser([Path(__file__).with_name("bnf.lark")], "bnf", _Rows())
