"""Reads a grammar in Backus-Naur form, with the usual extensions (EBNF).

    <e> ::= <e> + <t> | <t>          with angle brackets, a bare token is a word
    expr ::= term ('+' term)*        without them, it is a category

`bnf_statements` cuts the text into pieces, `bnf_signs` decides which brackets and marks are words,
and `bnf_sides` makes the right sides. This module checks the layout, and puts the grammar together.
"""

import re
from itertools import pairwise

from fstruct.errors import NotationError
from fstruct.limits import Limits
from grammar.notation.dialects.bnf_sides import right_sides
from grammar.notation.dialects.bnf_signs import Style, style_of
from grammar.notation.dialects.bnf_statements import (
    BnfStatement,
    Piece,
    bnf_statements,
    category_of,
    without_comments,
)
from grammar.notation.reader.assembly import Assembly
from grammar.notation.reader.contents import Contents
from grammar.notation.reader.statements import RuleLine, Start

_EXAMPLE = "a rule looks like this: <s> ::= <np> <vp>"
_OWN_LINE = "put a word in quotes, or a comment on a line of its own"
_MISTAKES = {
    "DEFINES": ('this rule has a second "::="', "begin each rule on a new line, with its name"),
    "OPEN_QUOTE": ("this quote is never closed", """write a word with a quote like this: "'s" """),
    "OPEN_COMMENT": ("this comment is never closed", "end /* with */, and (* with *)"),
}


def read_bnf(text: str, file: str, limits: Limits) -> Contents:
    """Read the text of a grammar in BNF. Raises `GrammarError` or `LimitError`."""
    statements = _without_end_marks(list(bnf_statements(text, file)))
    style = style_of([each for each in statements if each.is_rule])
    assembly, spellings = Assembly(limits, []), dict[str, str]()
    for statement in statements:
        with assembly.at(statement.line):
            _check_pieces(statement)
            if statement.is_rule:
                _check_mother(statement, style, spellings)
                _check_lines(statement)
                _check_comments(statement, style)
                sides = right_sides(statement, style, limits)
                rule = RuleLine(category_of(statement.written_mother), sides)
                assembly.add(without_comments(statement), rule)
            elif statement.head:
                assembly.add(without_comments(statement), _start(statement))
            elif statement.pieces:
                raise NotationError(statement.pieces[0].start, "this is no rule", _EXAMPLE)
    return assembly.contents({file: text}, features=False)


def _start(statement: BnfStatement) -> Start:
    if [piece.kind for piece in statement.pieces] not in (["NAME"], ["BARE"]):
        raise NotationError(0, "%start needs one name", "write %start <sentence>")
    return Start(category_of(statement.pieces[0].text))


def _without_end_marks(statements: list[BnfStatement]) -> list[BnfStatement]:
    """Drop the ";" or "." that ends each rule. If only some rules have one, it may be a word."""

    def end_of(rule: BnfStatement) -> str:
        if rule.pieces and rule.pieces[-1].text in (";", "."):
            return rule.pieces[-1].text
        return ";" if any(comment.text.strip() == ";" for comment in rule.comments) else ""

    rules = [each for each in statements if each.is_rule]
    ends = set(map(end_of, rules))
    has_quotes = any(piece.kind == "QUOTED" for rule in rules for piece in rule.pieces)
    if style_of(rules).has_angle_brackets and not (len(ends) == 1 and (rules[1:] or has_quotes)):
        return statements
    return [
        each._replace(
            line=each.line._replace(text=each.line.text[: each.pieces[-1].start]),
            pieces=each.pieces[:-1],
            comments=[
                comment for comment in each.comments if comment.start < each.pieces[-1].start
            ],
        )
        if each.is_rule and each.pieces and each.pieces[-1].text in ends
        else each
        for each in statements
    ]


def _check_pieces(statement: BnfStatement) -> None:
    for piece in statement.pieces:
        if piece.kind in _MISTAKES:
            message, hint = _MISTAKES[piece.kind]
            raise NotationError(piece.start, message, hint.strip())


def _check_mother(rule: BnfStatement, style: Style, spellings: dict[str, str]) -> None:
    """`spellings` has, for each category so far, its name with spaces."""
    written = rule.written_mother
    name = category_of(written)
    if (name != written) != style.has_angle_brackets:
        hint = f"write {f'<{name}>' if style.has_angle_brackets else name}, as in the first rule"
        raise NotationError(0, "only some of the left sides have angle brackets", hint)
    spelling = " ".join(written.strip("<>⟨⟩〈〉").split())
    if spellings.setdefault(name, spelling) != spelling:
        message = f"<{spelling}> and <{spellings[name]}> would both be called {name}"
        raise NotationError(0, message, "use one spelling, or rename one of them")


def _check_lines(rule: BnfStatement) -> None:
    """Refuse a line that is not seen to continue `rule`: it may be a rule with a wrong arrow."""
    assert rule.head is not None
    text, depth = rule.line.text, 0
    indent = len(text) - len(text.lstrip())
    for before, piece in pairwise([rule.head, *rule.pieces]):
        depth += (before.kind == "OPENER") - (before.kind == "CLOSER")
        if "\n" not in text[before.stop : piece.start]:
            continue
        begin = text.rfind("\n", 0, piece.start) + 1
        is_led = before.kind in ("HEAD", "BAR") or before.text == "\\" or piece.kind == "BAR"
        other_arrow = re.compile(r"\s*(?:<[^<>\n]+>|\w+)\s*(-+>|→|::?=?(?!\S)|=(?!\S))")
        wrong = other_arrow.match(text, begin)
        if piece.start - begin <= indent and wrong:
            raise NotationError(wrong.start(1), f'"{wrong[1]}" is not the arrow', 'write "::="')
        if piece.start - begin <= indent and not is_led and depth <= 0:
            hint = "if it continues the rule above, indent it or begin it with |"
            raise NotationError(piece.start, 'this line has no "::="', hint)


def _check_comments(rule: BnfStatement, style: Style) -> None:
    """Refuse what could be a comment as well as words without quotes."""
    text = rule.line.text
    for comment in rule.comments if style.has_bare_words else ():
        is_after_code = text[text.rfind("\n", 0, comment.start) + 1 : comment.start].strip()
        if is_after_code and re.search(r"<\w[^<>]*>|\||^(?:#|//)\s*$", comment.text):
            raise NotationError(comment.start, "this could be a comment, or words", _OWN_LINE)
    for piece in rule.pieces if style.has_angle_brackets else ():
        if piece.text == ";" and _is_before_prose(piece, text, style):
            raise NotationError(piece.start, "this could be a comment, or words", _OWN_LINE)


def _is_before_prose(semicolon: Piece, text: str, style: Style) -> bool:
    rest = text[semicolon.stop :].partition("\n")[0]
    words = len(re.findall(r"[^\W\d]{2,}", rest))
    return not re.search(r"[<|'\"]", rest) and words >= (1 if style.quoted_words else 2)
