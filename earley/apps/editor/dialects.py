"""Finds the names and signs in BNF and in .gr files."""

import re
from collections.abc import Iterator

from earley.apps.editor.data import Kind
from earley.apps.editor.mentions import Mention, Passage, mentions_over
from grammar.notation.dialects.bnf_statements import BnfStatement, bnf_statements, category_of

_BNF_KINDS: dict[str, Kind] = {
    "NAME": "category",
    "QUOTED": "word",
    "BARE": "word",
    "COMMENT": "comment",
    "PROBABILITY": "number",
}


def bnf_passages(lines: list[str], file: str) -> Iterator[Passage]:
    text = "\n".join(lines).replace("\ufeff", " ")
    statements = list(bnf_statements(text, file))
    mothers = [each.written_mother for each in statements if each.is_rule]
    has_bare_names = any(name[0] not in "<⟨〈" for name in mothers[:1])
    for statement in statements:
        if mentions := tuple(sorted(_bnf_mentions(statement, has_bare_names))):
            line = statement.line.number - 1
            yield Passage(file, line, mentions, line)


def _bnf_mentions(statement: BnfStatement, has_bare_names: bool) -> Iterator[Mention]:
    text = statement.line.text
    if head := statement.head:
        start = head.stop - len(head.text.lstrip())
        if statement.is_rule:
            name = statement.written_mother
            stop = start + len(name)
            yield from mentions_over(text, start, stop, "category", category_of(name), (), True)
            sign = text[stop : head.stop].lstrip()
            yield from mentions_over(text, head.stop - len(sign), head.stop, "operator")
        else:
            yield from mentions_over(text, start, head.stop, "directive", "start")
    for piece in statement.pieces + statement.comments:
        kind = _BNF_KINDS.get(piece.kind, "operator")
        if piece.kind == "BARE" and has_bare_names and piece.text[0].isalnum():
            kind = "category"
        name = piece.text[1:-1] if piece.kind == "QUOTED" else category_of(piece.text)
        is_named = kind in ("category", "word")
        yield from mentions_over(text, piece.start, piece.stop, kind, name * is_named)


def weighted_passages(lines: list[str], file: str) -> Iterator[Passage]:
    rows = [list(re.finditer(r"#.*|%\s*start\b|[^\s#\ufeff]+", line)) for line in lines]
    mothers = {row[1][0] for row in rows if row[1:]}
    for number, row in enumerate(rows):
        mentions: list[Mention] = []
        for index, piece in enumerate(row):
            kind: Kind = "category" if piece[0] in mothers else "word"
            name, is_start = piece[0], row[0][0][0] == "%"
            if name[0] == "#":
                kind, name = "comment", ""
            elif index == 0:
                kind, name = ("directive", "start") if is_start else ("number", "")
            defines = index == 1 and kind == "category" and not is_start
            mentions += mentions_over(lines[number], *piece.span(), kind, name, (), defines)
        if mentions:
            yield Passage(file, number, tuple(mentions), number)
