"""Cuts a file in BNF into statements and their pieces, with lark and the grammar in `bnf.lark`."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Transformer

from fstruct.notation.parser import lalr_parser
from grammar.files.locating import LEFT_ANGLES
from grammar.files.source import Line

_DEFINES = re.compile(r"\s*(?:::?=|[-–—−]+>|.)$")
_NESTING = {"OPENER": 1, "CLOSER": -1}
_IDLE_STAR = "\uffff"  # no character of a text; see `_with_idle_stars`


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

    def without_comments(self) -> Line:
        """Return the text with spaces in the place of comments, for quoting a rule."""
        characters = list(self.line.text)
        for comment in self.comments:
            characters[comment.start : comment.stop] = re.sub(r"[^\n]", " ", comment.text)
        return self.line._replace(text="".join(characters).rstrip())


def _marks_apart(pieces: list[Piece]) -> Iterator[Piece]:
    """Cut the mark from a name without angle brackets, as in `digit+`."""
    for piece in pieces:
        if piece.kind == "BARE" and (marked := re.fullmatch(r"(.*\w)([*+?.])", piece.text)):
            yield Piece("BARE", marked[1], piece.start)
            yield Piece("BARE" if marked[2] == "." else "MARK", marked[2], piece.stop - 1)
        else:
            yield piece


def bnf_statements(text: str, file: str) -> Iterator[BnfStatement]:
    tree: Any = _parser().parse(_with_idle_stars(text))
    rows = [row.children for row in tree.children]
    heads = (row[0].lstrip() for row in rows[1:] if row[0].type == "HEAD")
    has_bare_names = not next(heads, "<").startswith(LEFT_ANGLES)
    for tokens in filter(None, rows):
        begin = text.rfind("\n", 0, tokens[0].start_pos) + 1
        pieces = []
        for token in tokens:
            kind = "QUOTED" if token.type == "ESCAPED" else token.type
            start = token.start_pos
            pieces.append(Piece(kind, text[start : token.end_pos], start - begin))
        if has_bare_names:
            pieces = list(_marks_apart(pieces))
        head = pieces.pop(0) if pieces[0].kind in ("HEAD", "START") else None
        line = Line(file, tokens[0].line, text[begin : tokens[-1].end_pos])
        comments = [piece for piece in pieces if piece.kind == "COMMENT"]
        yield BnfStatement(line, head, [p for p in pieces if p.kind != "COMMENT"], comments)


def _with_idle_stars(text: str) -> str:
    """Mark the star of each `/*` and `(*` that is never closed.

    Otherwise the lexer would search the rest of the text again for each of them.
    """
    masked = text.replace(_IDLE_STAR, "\ufffd")
    for opener, closer in (("/*", "*/"), ("(*", "*)")):
        last = max(text.rfind(closer) - 1, 0)
        masked = masked[:last] + masked[last:].replace(opener, opener[0] + _IDLE_STAR)
    return masked


@cache
def _parser() -> Lark:
    return lalr_parser([Path(__file__).with_name("bnf.lark")], "bnf", Transformer())
