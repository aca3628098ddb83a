"""Finds out which notation a text is in, and reads it if that is a dialect."""

import re
from typing import Literal, TypeAlias

from fstruct.limits import Limits
from grammar.notation.reader.contents import Contents

Dialect: TypeAlias = Literal["BNF", ".gr"]

_ARROW = "[-–—−]>|[→⟶⇒➔➜➝➞⭢🡪\uf0ae\uf0e0]"
_BNF_HEAD = rf"[<⟨〈][^<>\n]+[>⟩〉]\s*(?::?:=|-*(?:{_ARROW}))|\w[\w.-]*\s*::="
_FIRST_RULE = re.compile(
    rf"^[^\S\n]*+(?:(?P<bnf>{_BNF_HEAD})|(?!#|;|//|[/(]?\*)(?=.*(?:{_ARROW}|\\[^\S\n]*$)))",
    re.MULTILINE,
)
_STATEMENT = re.compile(r"^[^\S\n]*+(?!%\s*start\b)([^#\s][^#\n]*)", re.MULTILINE)
_WEIGHT_FIRST = re.compile(r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?\s+\S")


def dialect_of(text: str, file: str) -> Dialect | None:
    """Return the dialect of `text`, which its first rule decides; None for the usual notation."""
    first = _STATEMENT.search(text)
    if first is None:
        return None
    if not re.search(rf"{_ARROW}|::=|^%|\\\s*$", first[1]):
        has_ending = file.lower().endswith(".gr") and not _FIRST_RULE.search(text)
        if has_ending or (_WEIGHT_FIRST.match(first[1]) and _mostly_weighted(text)):
            return ".gr"
    rule = _FIRST_RULE.search(text)
    return "BNF" if rule and rule["bnf"] else None


def _mostly_weighted(text: str) -> bool:
    statements = _STATEMENT.findall(text)
    return len(list(filter(_WEIGHT_FIRST.match, statements))) > len(statements) / 2


def read_dialect(dialect: Dialect, text: str, file: str, limits: Limits) -> Contents:
    """Read the text of a grammar. Raises `GrammarError` or `LimitError`."""
    # imported here to keep start-up short
    from grammar.notation.dialects.bnf import read_bnf
    from grammar.notation.dialects.weighted import read_weighted

    read = read_bnf if dialect == "BNF" else read_weighted
    return read(text, file, limits)


def read_name(dialect: Dialect, written: str) -> str:
    """Return the category that is `written` outside the file, such as `<noun phrase>`."""
    from grammar.notation.dialects.bnf_statements import category_of  # here for a short start-up

    return category_of(written.strip()) if dialect == "BNF" else written.strip()
