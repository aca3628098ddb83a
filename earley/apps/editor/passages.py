"""Cuts the text of a grammar file into passages, in whichever notation it is, and scans each."""

import re
from collections.abc import Iterator
from functools import lru_cache
from operator import attrgetter
from typing import Literal, TypeAlias

from earley.apps.editor.data import Kind
from earley.apps.editor.mentions import Mention, Passage, mentions_over
from earley.apps.editor.positions import split_lines
from earley.apps.editor.scanner import scan
from earley.apps.editor.typed_text import typed_passages
from grammar.files.source import without_comment
from grammar.files.typed import is_typed_file
from grammar.notation.dialects.bnf_statements import BnfStatement, bnf_statements, category_of
from grammar.notation.dialects.detection import Dialect, dialect_of
from grammar.notation.reader.lines import logical_lines, uses_features

AnyNotation: TypeAlias = Literal["plain", "feature", "TDL"] | Dialect

_BNF_KINDS: dict[str, Kind] = {
    "NAME": "category",
    "QUOTED": "word",
    "BARE": "word",
    "COMMENT": "comment",
    "PROBABILITY": "number",
}
_WEIGHTED_PIECE = re.compile(r"#.*|%\s*start\b|[^\s#\ufeff]+")


@lru_cache(maxsize=256)
def notation_of(text: str, file: str) -> AnyNotation:
    """Return the notation that this file has on its own."""
    if is_typed_file(file):
        return "TDL"
    text = "\n".join(split_lines(text)).lstrip("\ufeff")
    if dialect := dialect_of(text, file):
        return dialect
    is_fcfg = file.lower().endswith(".fcfg")
    return "feature" if is_fcfg or any(map(uses_features, logical_lines(text, file))) else "plain"


@lru_cache(maxsize=128)
def passages_of(
    text: str, file: str, notation: AnyNotation, has_instances: bool = False
) -> tuple[Passage, ...]:
    """Return the statements and comments of a file. Unchanged statements are scanned only once."""
    lines = split_lines(text)
    if notation == "TDL":
        passages = typed_passages(lines, file, has_instances)
    elif notation == "BNF":
        passages = _bnf_passages(lines, file)
    elif notation == ".gr":
        passages = _weighted_passages(lines, file)
    else:
        passages = _usual_passages(lines, file, notation == "feature")
    return tuple(sorted(passages, key=attrgetter("line")))


def _usual_passages(lines: list[str], file: str, features: bool) -> Iterator[Passage]:
    paradigm = ""
    parameters: tuple[str, ...] = ()
    rule = 0
    seen: dict[int, int] = {}  # for each line of a statement, how much of it the scanner has seen
    for _, line, text in logical_lines("\n".join(lines), file):
        seen.update(enumerate(map(len, text.split("\n")), line))
        if not (mentions := scan(text, features, parameters)):
            continue
        if not text.lstrip().startswith("<"):  # an equation belongs to the rule before it
            rule = line
        passage = Passage(file, line, mentions, rule, paradigm)
        if passage.directive not in ("", "use"):  # any other directive ends a paradigm
            paradigm, parameters = "", ()
            declared = [each.name for each in mentions if each.defines]
            if passage.directive == "paradigm" and declared:
                paradigm, parameters = declared[0], tuple(declared[1:])
                passage = passage._replace(paradigm=paradigm)
        yield passage
    for line, text in enumerate(lines, 1):
        start = len(without_comment(text))
        if seen.get(line, 0) <= start < len(text):
            yield Passage(file, line, (Mention(0, start, len(text), "comment"),))


def _bnf_passages(lines: list[str], file: str) -> Iterator[Passage]:
    statements = list(bnf_statements("\n".join(lines).replace("\ufeff", " "), file))
    first_mother = next((each.written_mother for each in statements if each.is_rule), "<")
    has_bare_names = first_mother[0] not in "<⟨〈"
    for statement in statements:
        if mentions := tuple(sorted(_bnf_mentions(statement, has_bare_names))):
            yield Passage(file, statement.line.number, mentions, statement.line.number)


def _bnf_mentions(statement: BnfStatement, has_bare_names: bool) -> Iterator[Mention]:
    text = statement.line.text
    if head := statement.head:
        start = head.stop - len(head.text.lstrip())
        if statement.is_rule:
            name = statement.written_mother
            stop = start + len(name)
            yield from mentions_over(text, start, stop, "category", category_of(name), defines=True)
            sign = text[stop : head.stop].lstrip()
            yield from mentions_over(text, head.stop - len(sign), head.stop, "operator")
        else:
            yield from mentions_over(text, start, head.stop, "directive", "start")
    for piece in statement.pieces + statement.comments:
        kind = _BNF_KINDS.get(piece.kind, "operator")
        if piece.kind == "BARE" and has_bare_names and piece.text[0].isalnum():
            kind = "category"
        name = ""
        if kind in ("category", "word"):
            name = piece.text[1:-1] if piece.kind == "QUOTED" else category_of(piece.text)
        yield from mentions_over(text, piece.start, piece.stop, kind, name)


def _weighted_passages(lines: list[str], file: str) -> Iterator[Passage]:
    """A line of a .gr file has a weight, a mother and the daughters. Words have no quotes."""
    rows = [list(_WEIGHTED_PIECE.finditer(line)) for line in lines]
    mothers = {row[1].group() for row in rows if len(row) > 1}
    for line, row in enumerate(rows, 1):
        text = lines[line - 1]
        mentions: list[Mention] = []
        for index, piece in enumerate(row):
            name = piece.group()
            is_start = row[0].group().startswith("%")
            if name.startswith("#"):
                mentions += mentions_over(text, *piece.span(), "comment")
            elif index == 0 and is_start:
                mentions += mentions_over(text, *piece.span(), "directive", "start")
            elif index == 0:
                mentions += mentions_over(text, *piece.span(), "number")
            elif name in mothers:
                is_mother = index == 1 and not is_start
                mentions += mentions_over(text, *piece.span(), "category", name, defines=is_mother)
            else:
                mentions += mentions_over(text, *piece.span(), "word", name)
        if mentions:
            yield Passage(file, line, tuple(mentions), line)
