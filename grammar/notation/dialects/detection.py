"""Finds out which notation a text is in. To import this does not import lark."""

import re
from typing import Literal, TypeAlias

Dialect: TypeAlias = Literal["BNF", ".gr"]

LEFT_ANGLES = ("<", "⟨", "〈")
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
        if file.lower().endswith(".gr") and not _FIRST_RULE.search(text):
            return ".gr"
        if _WEIGHT_FIRST.match(first[1]):
            statements = _STATEMENT.findall(text)
            if len(list(filter(_WEIGHT_FIRST.match, statements))) > len(statements) / 2:
                return ".gr"
    rule = _FIRST_RULE.search(text)
    return "BNF" if rule and rule["bnf"] else None


def category_of(written: str) -> str:
    """Return the category for a name in BNF, such as `<noun phrase>`: noun_phrase."""
    has_brackets = written.startswith(LEFT_ANGLES) and written[-1] in ">⟩〉"
    return "_".join((written[1:-1] if has_brackets else written).split())
