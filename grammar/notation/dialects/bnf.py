"""Reads a grammar in Backus-Naur form, with the usual extensions (EBNF).

    <e> ::= <e> + <t> | <t>          with angle brackets, a bare token is a word
    expr ::= term ('+' term)*        without them, it is a category

`bnf_statements` cuts the text into pieces, and `bnf_sides` makes the right sides of them. This
module checks the layout, and puts the grammar together.
"""

import re
from itertools import pairwise

from fstruct.errors import NotationError
from fstruct.limits import Limits
from grammar.files.locating import category_of
from grammar.index import Contents
from grammar.notation.dialects.bnf_sides import Style, right_sides, style_of
from grammar.notation.dialects.bnf_statements import BnfStatement, bnf_statements
from grammar.notation.reader.assembly import Assembly
from grammar.notation.reader.parser import ambiguous
from grammar.notation.reader.statements import RuleLine, Start

_EXAMPLE = "a rule looks like this: <s> ::= <np> <vp>"
_OTHER_ARROW = re.compile(r"\s*(?:<[^<>\n]+>|\w+)\s*(-+>|→|::?=?(?!\S)|=(?!\S))")
_PLAIN_TO_LINE_END = re.compile(r"""[^<|'"\n]*+(?=\n|$)""")
_MISTAKES = {
    "DEFINES": ('this rule has a second "::="', "begin each rule on a new line, with its name"),
    "OPEN_QUOTE": ("this quote is never closed", 'write a word with a quote like this: "\'s"'),
    "OPEN_COMMENT": ("this comment is never closed", "end /* with */, and (* with *)"),
}


def read_bnf(text: str, file: str, limits: Limits) -> Contents:
    """Read the text of a grammar in BNF. Raises `GrammarError` or `LimitError`."""
    statements = _without_end_marks(list(bnf_statements(text, file)))
    style = style_of([each for each in statements if each.is_rule])
    assembly = Assembly(limits, [])
    spellings: dict[str, str] = {}
    for statement in statements:
        with assembly.at(statement.line):
            for kind, written, start in statement.pieces:
                if kind in _MISTAKES:
                    raise NotationError(start, *_MISTAKES[kind], length=len(written))
            if statement.is_rule:
                _check_mother(statement, style, spellings)
                _check_lines(statement)
                _check_comments(statement, style)
                sides = right_sides(statement, style, limits)
                rule = RuleLine(category_of(statement.written_mother), sides)
                assembly.add(statement.without_comments(), rule)
            elif statement.head:
                if [piece.kind for piece in statement.pieces] not in (["NAME"], ["BARE"]):
                    hint = "write %start <sentence>"
                    raise NotationError(0, "%start needs one name", hint, code="directive")
                start_name = category_of(statement.pieces[0].text)
                assembly.add(statement.without_comments(), Start(start_name))
            elif statement.pieces:
                raise NotationError(statement.pieces[0].start, "this is no rule", _EXAMPLE)
    return assembly.contents({file: text}, features=False)


def _without_end_marks(statements: list[BnfStatement]) -> list[BnfStatement]:
    """Drop the ";" or "." that ends each rule. If only some rules have one, it may be a word."""

    def end_of(rule: BnfStatement) -> str:
        if rule.pieces and rule.pieces[-1].text in (";", "."):
            return rule.pieces[-1].text
        return ";" if any(comment.text.strip() == ";" for comment in rule.comments) else ""

    rules = [each for each in statements if each.is_rule]
    ends = set(map(end_of, rules))
    has_quotes = any(piece.kind == "QUOTED" for rule in rules for piece in rule.pieces)
    is_end_mark = len(ends) == 1 and (len(rules) > 1 or has_quotes)
    if style_of(rules).has_angle_brackets and not is_end_mark:
        return statements
    shortened = []
    for each in statements:
        if each.is_rule and each.pieces and each.pieces[-1].text in ends:
            *pieces, end = each.pieces
            line = each.line._replace(text=each.line.text[: end.start])
            comments = [comment for comment in each.comments if comment.start < end.start]
            each = BnfStatement(line, each.head, pieces, comments)
        shortened.append(each)
    return shortened


def _check_mother(rule: BnfStatement, style: Style, spellings: dict[str, str]) -> None:
    """`spellings` has, for each category so far, its name with spaces."""
    written = rule.written_mother
    name = category_of(written)
    has_angle_brackets = name != written
    if has_angle_brackets != style.has_angle_brackets:
        right = f"<{name}>" if style.has_angle_brackets else name
        hint = f"write {right}, as in the first rule"
        raise NotationError(0, "only some of the left sides have angle brackets", hint)
    spelling = " ".join(written.strip("<>⟨⟩〈〉").split())
    if spellings.setdefault(name, spelling) != spelling:
        message = f"<{spelling}> and <{spellings[name]}> would both be called {name}"
        hint = "use one spelling, or rename one of them"
        raise NotationError(0, message, hint, code="declared-twice")


def _check_lines(rule: BnfStatement) -> None:
    """Refuse a line that is not seen to continue `rule`: it may be a rule with a wrong arrow."""
    assert rule.head is not None
    text = rule.line.text
    depth = 0
    indent = len(text) - len(text.lstrip())
    for before, piece in pairwise([rule.head, *rule.pieces]):
        depth += before.nesting
        if "\n" not in text[before.stop : piece.start]:
            continue
        begin = text.rfind("\n", 0, piece.start) + 1
        if piece.start - begin > indent:
            continue
        if wrong := _OTHER_ARROW.match(text, begin):
            message = f'"{wrong[1]}" is not the arrow'
            raise NotationError(wrong.start(1), message, 'write "::="', length=len(wrong[1]))
        continues = before.kind in ("HEAD", "BAR") or before.text == "\\" or piece.kind == "BAR"
        if not continues and depth <= 0:
            hint = "if it continues the rule above, indent it or begin it with |"
            raise NotationError(piece.start, 'this line has no "::="', hint)


def _check_comments(rule: BnfStatement, style: Style) -> None:
    """Refuse what could be a comment as well as words without quotes."""
    text = rule.line.text
    message = "this could be a comment, or words"
    hint = "put a word in quotes, or a comment on a line of its own"
    if style.has_bare_words:
        for _, comment, start in rule.comments:
            before = text[text.rfind("\n", 0, start) + 1 : start]
            if before.strip() and re.search(r"<\w[^<>]*>|\||^(?:#|//)\s*$", comment):
                raise ambiguous(start, message, hint)
    if style.has_angle_brackets:
        fewest_words = 1 if style.quoted_words else 2
        for semicolon in (piece for piece in rule.pieces if piece.text == ";"):
            prose = _PLAIN_TO_LINE_END.match(text, semicolon.stop)
            if prose and len(re.findall(r"[^\W\d]{2,}", prose[0])) >= fewest_words:
                raise ambiguous(semicolon.start, message, hint)
