"""Cuts a grammar file or a suite into passages, in whichever notation it is, and scans each.

TDL is scanned with the terminals of its lark grammar. It ignores capitals, so the name of a type is
kept in lower case, and that of a feature in upper case. An instance has the kind "category".
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Literal, TypeAlias

from lark import Transformer

from earley.apps.editor.data import (
    Kind,
    Mention,
    Occurrence,
    OpenBracket,
    Passage,
    mentions_over,
    occurrence_in,
)
from earley.apps.editor.positions import split_lines
from earley.apps.editor.scanner import scan
from fstruct.notation.combining_marks import without_marks
from fstruct.notation.parser import lalr_parser
from grammar import GrammarError
from grammar.files.locating import Dialect, category_of, dialect_of, is_typed_file, typed_path
from grammar.files.source import without_comment
from grammar.notation.dialects.bnf_statements import BnfStatement, bnf_statements
from grammar.notation.reader.lines import logical_lines, uses_features
from grammar.notation.reader.suites import ARROW, EXPECTATION
from grammar.tdl import statements as tdl
from grammar.tdl.configuration import AceConfiguration, is_configuration
from grammar.tdl.statements import statement_spans, without_comments

AnyNotation: TypeAlias = Literal["plain", "feature", "TDL"] | Dialect

_BNF_KINDS: dict[str, Kind] = {
    "NAME": "category",
    "QUOTED": "word",
    "BARE": "word",
    "COMMENT": "comment",
    "PROBABILITY": "number",
}
_WEIGHTED_PIECE = re.compile(r"#.*|%\s*start\b|[^\s#\ufeff]+")
INSTANCES = "instance"  # the path of an included file has this if the file holds instances
_INCLUDE = re.compile(r':include\s*"([^"\n]*)"', re.IGNORECASE)
_TYPED_KINDS: dict[str, Kind] = {"AFFIX": "term", "LETTER_SET": "term", "SYMBOL": "value"}
_WORD = re.compile(r"\w+(?:['’-]\w+)*|\S")
_MEANING = re.compile(rf"{ARROW}\s*(?=[\w-]*\[)")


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
        passages = _typed_passages(lines, file, has_instances)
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


def typed_includes(text: str, file: str) -> list[str]:
    """Return the paths of the TDL files that a configuration names, or that `text` includes."""
    if not is_configuration(text):
        names = _INCLUDE.findall(without_comments(text)) if _INCLUDE.search(text) else []
        return [typed_path(file, name) for name in names]
    with suppress(GrammarError):
        settings = AceConfiguration(file, text)
        return settings.files("grammar-top") + settings.files("parse-node-labels")
    return []


def _typed_passages(lines: list[str], file: str, has_instances: bool) -> Iterator[Passage]:
    """Yield the passages of a file. `has_instances` says what it holds outside of `:begin`."""
    text = "\n".join(lines).replace("\ufeff", " ")
    code = without_comments(text)
    is_settings = is_configuration(text)
    environments = [has_instances]
    for line, start, stop in statement_spans(code):
        statement = code[start:stop].rstrip()
        if mentions := _scan_typed(statement, environments[-1], is_settings):
            passage = Passage(file, line, mentions, line)
            yield passage
            if passage.directive == "begin":
                environments.append(":instance" in statement.lower())
            elif passage.directive == "end" and len(environments) > 1:
                environments.pop()
    for line, (whole, bare) in enumerate(zip(text.split("\n"), code.split("\n"), strict=True), 1):
        if whole != bare:
            blanked = [at for at, character in enumerate(whole) if character != bare[at]]
            start, stop = blanked[0], blanked[-1] + 1
            if bare[start:stop].isspace():  # a comment on each side of some code gets no colour
                yield Passage(file, line, (Mention(0, start, stop, "comment"),))


@cache
def _typed_tokens() -> re.Pattern[str]:
    lark = lalr_parser([Path(tdl.__file__).with_name("tdl.lark")], "statements", Transformer())
    names = ("AFFIX", "LETTER_SET", "STRING", "TAG", "SYMBOL", "NAME")
    groups = [f"(?P<{name}>{lark.get_terminal(name).pattern.to_regexp()})" for name in names]
    return re.compile("|".join([r"(?P<KEYWORD>:[a-zA-Z]+)|(?P<IS>:\s*[=+<])", *groups, r"\S"]))


@lru_cache(maxsize=1 << 16)
def _scan_typed(text: str, is_instance: bool, is_setting: bool) -> tuple[Mention, ...]:
    """Return the mentions in one statement. A path begins with the name that it defines."""
    mentions: list[Mention] = []
    path: tuple[str, ...] = ()
    outer: list[OpenBracket] = []
    keyword = last = ""
    for token in _typed_tokens().finditer(text):
        terminal, written = token.lastgroup or "", token[0]
        kind = _TYPED_KINDS.get(terminal, "operator")
        name = ""
        own_path = path
        is_in_structure = bool(outer) and outer[-1].sign == "["
        is_defined = terminal == "NAME" and not (mentions or is_setting)
        if terminal == "KEYWORD":
            kind, name = "directive", written[1:].lower()
            keyword = keyword or name
        elif terminal == "STRING" and keyword == "include":
            kind, name = "file", written[1:-1]
            own_path = (INSTANCES,) if is_instance else ()
        elif terminal == "STRING":
            kind, name = "word", "" if is_setting else written[1:-1]
        elif terminal == "TAG":
            kind, name = "tag", written[1:].lower()
        elif terminal == "NAME" and (keyword or is_setting):
            kind = "value" if mentions else "directive"
        elif is_defined:
            kind, name = "category" if is_instance else "type", written.lower()
            path = (name,)
        elif terminal == "NAME" and is_in_structure and last in ("[", ",", "."):
            kind, name = "feature", written.upper()
            path += (name,)
        elif terminal == "NAME":
            kind, name = "type", written.lower()
        elif written in ("[", "<"):
            outer.append(OpenBracket(written, path))
            if written == "<":
                path += ("FIRST",)
        elif written in ("]", ">") and outer:
            path = outer.pop().path
        elif written == "," and is_in_structure:
            path = outer[-1].path
        last = written
        if terminal or written == "&":
            mentions += mentions_over(text, *token.span(), kind, name, own_path, is_defined)
    return tuple(mentions)


def suite_passages(text: str, file: str) -> tuple[Passage, ...]:
    """Return a passage for each line that is not empty."""
    scanned = enumerate(map(_scan_line, split_lines(text)), 1)
    return tuple(Passage(file, line, mentions, line) for line, mentions in scanned if mentions)


def name_in_suite(text: str, file: str, line: int, column: int) -> Occurrence | None:
    """Return the word, or the name in a meaning, at the cursor."""
    return occurrence_in(suite_passages(text, file), line, column)


@lru_cache(maxsize=1 << 14)
def _scan_line(line: str) -> tuple[Mention, ...]:
    start = len(line) - len(line.lstrip("\ufeff").lstrip())
    if line.startswith("#", start):
        return (Mention(0, start, len(line), "comment"),)
    found = []
    if mark := EXPECTATION.match(line, start):
        stop = start + len(mark[0].rstrip())
        found.append(Mention(0, start, stop, "number" if mark["count"] else "operator"))
        start = stop
    arrow = _MEANING.search(line, start)
    for word in _WORD.finditer(without_marks(line), start, arrow.start() if arrow else len(line)):
        found += mentions_over(line, *word.span(), "word", line[word.start() : word.end()])
    if arrow:
        found.append(Mention(0, arrow.start(), arrow.start() + len(ARROW), "operator"))
        for mention in scan(" " * arrow.end() + line[arrow.end() :], True):
            found.append(mention._replace(defines=False))
    return tuple(found)
