"""Cuts the text of a grammar file into passages, and scans each."""

from collections.abc import Iterator
from functools import lru_cache
from operator import attrgetter
from typing import Literal, TypeAlias

from earley.apps.editor.dialects import bnf_passages, weighted_passages
from earley.apps.editor.mentions import Mention, Passage
from earley.apps.editor.positions import split_lines
from earley.apps.editor.scanner import scan
from earley.apps.editor.typed_text import typed_passages
from grammar.files.source import without_comment
from grammar.files.typed import is_typed_file
from grammar.notation.dialects.detection import Dialect, dialect_of
from grammar.notation.reader.lines import logical_lines, uses_features

Spelling: TypeAlias = Literal["plain", "feature", "TDL"] | Dialect
"""The notation of a grammar."""


@lru_cache(maxsize=256)
def spelling_of(text: str, file: str) -> Spelling:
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
    text: str, file: str, spelling: Spelling, has_instances: bool = False
) -> tuple[Passage, ...]:
    """Return the statements and comments of a file. Unchanged statements are scanned only once."""
    lines = split_lines(text)
    if spelling == "TDL":
        return tuple(sorted(typed_passages(lines, file, has_instances), key=attrgetter("line")))
    if spelling == "BNF":
        return tuple(bnf_passages(lines, file))
    if spelling == ".gr":
        return tuple(weighted_passages(lines, file))
    return tuple(
        sorted(_usual_passages(lines, file, spelling == "feature"), key=attrgetter("line"))
    )


def _usual_passages(lines: list[str], file: str, features: bool) -> Iterator[Passage]:
    paradigm, parameters, rule = "", tuple[str, ...](), -1
    seen: dict[int, int] = {}  # for each line of a statement, how much of it the scanner has seen
    for statement in logical_lines("\n".join(lines), file):
        line = statement.number - 1
        seen.update(enumerate(map(len, statement.text.split("\n")), line))
        if not (mentions := scan(statement.text, features, parameters)):
            continue
        rule = rule if statement.text.lstrip().startswith("<") else line
        passage = Passage(file, line, mentions, rule, paradigm)
        if passage.directive not in ("", "use"):
            declared = [each.name for each in mentions if each.defines]
            is_header = passage.directive == "paradigm" and declared
            paradigm, parameters = (declared[0], tuple(declared[1:])) if is_header else ("", ())
            passage = passage._replace(paradigm=paradigm or passage.paradigm)
        yield passage
    for number, text in enumerate(lines):
        if "#" in text and seen.get(number, 0) <= (start := len(without_comment(text))) < len(text):
            yield Passage(file, number, (Mention(0, start, len(text), "comment"),))
