"""Turns the hint of a finding into changes of the text, where the hint says exactly what to do."""

import re
from collections.abc import Iterator

from earley.apps.editor.data import Fix, Notice, TextChange, TextRange
from earley.apps.editor.draft import Draft
from earley.apps.editor.mentions import Occurrence, Passage
from earley.apps.editor.positions import applied, composed, for_reader, line_end_of
from fstruct.errors import NotationError
from grammar.files.source import without_comment
from grammar.notation.reader.lines import logical_lines
from grammar.notation.reader.parser import parse_statement

_WRONG_SIGNS = {
    r'"(.+)" is not the arrow': "->",
    r'"(==)" is not part': "=",
    r'"(:)" stands between': "=",
    r'"(;)" stands between': ",",
}
"""The messages about a wrong sign, each with the right sign."""
_END_OF_PART = r"(?<=[^\s,=|])(?=\s(?!\s*[=|,])|$|[-–—−]>(?!\s*\())"
_MISSING = {
    "a comma is missing": ",",
    'a "%" is missing': "%",
}
_MOST_PLACES = 40


def fixes_for(notice: Notice, draft: Draft) -> Iterator[Fix]:
    """Yield the quick fixes for `notice`, best first."""
    if draft.spelling != "BNF":
        yield from _respelt(notice, draft)
    if draft.spelling not in ("plain", "feature"):
        return
    yield from _for_checks(notice, draft)
    if notice.code == "syntax":
        tried = (fix for fix in _for_syntax(notice, draft) if _can_be_read(fix, draft))
        yield from [fix] if (fix := next(tried, None)) else ()


def _change(notice: Notice, title: str, text: str, place: TextRange | None = None) -> Fix:
    return Fix(title, (TextChange(notice.file, place or notice.range, text),))


def _point(line: int, column: int) -> TextRange:
    return TextRange.in_line(line, column, column)


def _respelt(notice: Notice, draft: Draft) -> Iterator[Fix]:
    meant = re.match(r"did you mean (?:%start )?(\S+?)\?(?: |$)", notice.hint)
    name = draft.occurrence_at(notice.file, notice.range.line, notice.range.column)
    if not (meant and name):
        return
    if wrong := re.match(r"(\S+) is not a value of", notice.message):  # it points at F=a|b
        later = name.passage.mentions[name.passage.mentions.index(name.mention) :]
        values = (each for each in later if (each.kind, each.name) == ("value", wrong[1]))
        name = Occurrence(name.passage, next(values, name.mention))
    line, start, _, stop = name.range
    old, new = draft.lines(notice.file)[line][start:stop], meant[1]
    if name.mention.kind == "file":
        new = re.sub(r"""[^/\\"'“”„‘’‚]+(?=\W?$)""", lambda _: meant[1], old)
    elif name.mention.kind == "parameter" and old[0] == "{":
        new = f"{{{new}}}"
    in_message = rf"(?i)(?<!\w){re.escape(name.mention.name)}(?!\w)"
    is_named = re.search(in_message, notice.message) or notice.code == "start"
    is_inner = "in the paradigm" in notice.message or "in the macro" in notice.message
    is_start = "%start " not in notice.hint or name.passage.directive == "start"
    is_meant = (is_named or name.mention.kind == "file") and is_start and not is_inner
    if is_meant and composed(old) != new:
        yield _change(notice, f"Change {old} to {new}", new, name.range)


def _for_checks(notice: Notice, draft: Draft) -> Iterator[Fix]:
    hint, line_end = notice.hint, line_end_of(draft.texts.get(notice.file, ""))
    name = draft.occurrence_at(notice.file, notice.range.line, notice.range.column)
    is_exact = name is not None and name.range == notice.range and name.mention.kind != "directive"
    if added := re.fullmatch(r"add the line: (.*)", hint):
        first = name.passage.line if name and not name.passage.paradigm else 0
        yield _change(notice, f"Add {added[1]}", added[1] + line_end, _point(first, 0))
    elif is_exact and (word := re.fullmatch(r"if it is a word, put it in quotes: (.*)", hint)):
        yield _change(notice, f"Write the word {word[1]}", word[1])
    elif is_exact and (unused := re.fullmatch(r"use it again, or call it (.*)", hint)):
        yield _change(notice, f"Call it {unused[1]}", unused[1])
    elif name and (wish := re.fullmatch(r"add (\S+) to (the mother |the daughter )?(\S+)", hint)):
        yield from _added_feature(notice, draft, name.passage, *wish.groups())
    elif name and notice.code == "duplicate":
        yield from _removed_rule(notice, draft, name.passage)
    elif notice.code == "stray-bar":
        yield _change(notice, 'Remove this "|"', "")


def _added_feature(
    notice: Notice, draft: Draft, rule: Passage, feature: str, role: str | None, category: str
) -> Iterator[Fix]:
    found = [
        each
        for each in rule.mentions
        if (each.kind, each.name) == ("category", category)
        and (role is None or each.defines == ("mother" in role))
    ]
    if len(found) == 1 and feature[0] != "/":
        line, _, _, stop = rule.range_of(found[0])
        title = f"Add {feature} to {role or ''}{category}"
        rest = draft.lines(rule.file)[line][stop:]
        if re.match(r"\[(?!\s*[\d.]+\s*\])", rest):
            text = feature if re.match(r"\[\s*\]", rest) else f"{feature}, "
            yield _change(notice, title, text, _point(line, stop + 1))
        else:
            yield _change(notice, title, f"[{feature}]", _point(line, stop))


def _removed_rule(notice: Notice, draft: Draft, rule: Passage) -> Iterator[Fix]:
    """Remove a line that has just this one rule."""
    lines = draft.lines(rule.file)
    code = re.sub(r"""\[.*?\]|'.*?'|".*?\"""", "", without_comment(lines[rule.line]))
    has_equations = any(p.rule == rule.line != p.line for p in draft.passages(rule.file))
    is_simple = not re.search(r"[|%\\(){}*+?]", code)
    if is_simple and not has_equations and rule.last_line == rule.line:
        is_last = rule.line + 1 == len(lines)
        end = (rule.line, len(lines[rule.line])) if is_last else (rule.line + 1, 0)
        yield _change(notice, "Remove this rule", "", TextRange(rule.line, 0, *end))


def _for_syntax(notice: Notice, draft: Draft) -> Iterator[Fix]:
    """Yield changes that may mend a statement. They still have to be tried."""
    number, column = notice.range[:2]
    line = draft.lines(notice.file)[number]
    for message, right in _WRONG_SIGNS.items():
        if wrong := re.match(message, notice.message):
            start = max(0, line.find(wrong[1], max(0, column + 1 - len(wrong[1]))))
            place = TextRange.in_line(number, start, start + len(wrong[1]))
            yield _change(notice, f'Write "{right}"', right, place)
    if missing := _MISSING.get(notice.message):
        yield _change(notice, f'Add "{missing}"', missing, _point(number, column))
    elif notice.message.startswith('"=" is missing'):
        stop = len(line) - len(line[column:].lstrip())
        yield _change(notice, 'Add "="', "=", TextRange.in_line(number, column, stop))
    elif notice.message == 'a space stands before "["' and "[" in line[column:]:
        stop = line.index("[", column)
        place = TextRange.in_line(number, len(line[:stop].rstrip()), stop)
        yield _change(notice, "Remove the space", "", place)
    elif notice.message.endswith("closes nothing") or "stands between daughters" in notice.message:
        yield _change(notice, f'Remove this "{line[column]}"', "")
    elif closer := re.match(r'add "(.)"', notice.hint):
        yield from _closings(notice, without_comment(line), closer[1])
    elif notice.message == "this quote is never closed" and line[column : column + 1] in "'\"":
        yield from _closings(notice, line, line[column])


def _closings(notice: Notice, line: str, closer: str) -> Iterator[Fix]:
    """Yield a change for each place where `closer` could be missing, from left to right."""
    ends = re.compile(_END_OF_PART + r"|(?=[,\]])" if closer in "'\"" else _END_OF_PART)
    for end in list(ends.finditer(line, notice.range.column + 1))[:_MOST_PLACES]:
        yield _change(notice, f"Add {closer}", closer, _point(notice.range.line, end.start()))


def _can_be_read(fix: Fix, draft: Draft) -> bool:
    """Return whether the statement that `fix` changes has no mistake in its syntax afterwards."""
    (change,) = fix.changes
    lines, first = draft.lines(change.file), change.range.line
    while first and without_comment(lines[first - 1]).rstrip().endswith("\\"):
        first -= 1
    row = change.range.line - first
    moved = change._replace(range=change.range._replace(line=row, end_line=row))
    text = applied("\n".join(lines[first : change.range.line + _MOST_PLACES]), [moved])
    statement = next(logical_lines(for_reader(text), change.file), None)
    try:
        parse_statement(statement.text if statement else "", draft.spelling == "feature")
    except (NotationError, RecursionError):
        return False
    return True
