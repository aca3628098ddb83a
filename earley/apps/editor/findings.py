"""The findings of the reader and of `check`, each with the text that it is about."""

import re
from collections.abc import Iterator
from itertools import islice

from earley.apps.editor.data import Notice, TextRange
from earley.apps.editor.draft import Draft
from earley.apps.editor.files import saved_text
from earley.apps.editor.fixes import fixes_for
from earley.apps.editor.positions import for_reader, shown_column, split_lines, whole_line
from earley.parsing.words.lexicons import outside_lexicon
from fstruct import EarleyError, LimitError, Problem, ReadError
from fstruct.errors import NotationError
from grammar import Finding, Grammar, check
from grammar.files.source import without_comment
from grammar.notation.reader.lines import included_files, logical_lines
from grammar.notation.reader.parser import parse_statement

_PIECE = re.compile(r"""[%?@]?[\w-]+|'[^']*'|"[^"]*"|.""")
_ABOUT_WHOLE_RULES = ("duplicate", "applied-formula", "cycle", "no-probability")
_MOST_FIXED, _MOST_EDITED = 200, 500


def notices(draft: Draft) -> list[Notice]:
    """Return the mistakes that stop the reading or, if there are none, the findings of `check`."""
    return [*_about_encodings(draft), *_about_grammar(draft)]


def notices_in_edits(draft: Draft) -> list[Notice]:
    """Return the mistakes in the syntax of the statements that are not saved yet.

    `notices` has these too. This is for a large grammar, because it does not load it.
    """
    problems = []
    for file, text in draft.texts.items() if draft.spelling in ("plain", "feature") else ():
        saved = saved_text(file, draft.limits, draft.encoding) or ""
        known = set(split_lines(saved))
        statements = logical_lines(for_reader(text) if text != saved else "", file)
        edited = (each for each in statements if not known.issuperset(each.text.split("\n")))
        for line in islice(edited, _MOST_EDITED):
            try:
                if not included_files(line.text, file):
                    parse_statement(line.text, draft.spelling == "feature")
            except NotationError as mistake:
                problems.append(line.problem(mistake))
            except RecursionError:  # `notices` names the limit
                continue
    return _located(problems, draft)


def _about_encodings(draft: Draft) -> Iterator[Notice]:
    """Report the first letter that the editor could not decode in each file."""
    for file, text in draft.texts.items():
        for number, line in enumerate(draft.lines(file) if "\ufffd" in text else ()):
            if (column := without_comment(line).find("\ufffd")) >= 0:
                place = TextRange.in_line(number, column, column + 1)
                message = (
                    "a letter was lost here, because the file was opened in the wrong encoding"
                )
                hint = "do not save it; open it again in another encoding, such as Latin-1"
                yield Notice(file, place, "warning", "encoding", message, hint)
                break


def _about_grammar(draft: Draft) -> list[Notice]:
    if not isinstance(draft.loaded, Grammar):
        return _notices_of(draft.loaded, draft)
    try:
        return _located(check(draft.loaded), draft) + _about_lexicon(draft.loaded, draft)
    except LimitError as error:
        return _notices_of(error, draft)


def _about_lexicon(grammar: Grammar, draft: Draft) -> list[Notice]:
    """Report a `%lexicon` that is unknown or not installed. No suite can run with that."""
    try:
        outside_lexicon(grammar, True)
    except EarleyError as error:
        problem = (
            error.problems[0] if isinstance(error, ReadError) else Problem("", 0, 0, str(error))
        )
        places = [
            each.place for each in draft.occurrences("directive") if each[1].name == "lexicon"
        ]
        return [Notice(*places[-1], "error", "lexicon", problem.message, problem.hint)]
    return []


def _notices_of(error: ReadError | LimitError, draft: Draft) -> list[Notice]:
    if isinstance(error, ReadError):
        return _located(list(error.problems), draft)
    place = re.match(r"(.*?):(\d+): ", error.reason)
    file, line = draft.name_of(place[1] if place else draft.main), int(place[2]) if place else 1
    message = error.reason.removeprefix(place[0] if place else "")
    return [Notice(file, whole_line(draft.lines(file), line - 1), "error", "limit", message)]


def _located(problems: list[Problem] | list[Finding], draft: Draft) -> list[Notice]:
    found = []
    for number, problem in enumerate(problems):
        file = draft.name_of(problem.file)
        notice = Notice(
            file,
            _range_in_grammar(problem, draft, file),
            problem.severity if isinstance(problem, Finding) else "error",
            problem.code if isinstance(problem, Finding) else "syntax",
            problem.message,
            problem.hint,
        )
        fixes = tuple(fixes_for(notice, draft)) if number < _MOST_FIXED else ()
        found.append(notice._replace(fixes=fixes))
    return found


def _range_in_grammar(problem: Problem, draft: Draft, file: str) -> TextRange:
    lines = draft.lines(file)
    place = range_of_problem(problem, lines)
    if isinstance(problem, Finding) and problem.code in _ABOUT_WHOLE_RULES:
        return place._replace(end_column=whole_line(lines, place.line).end_column)
    name = draft.occurrence_at(file, place.line, place.column) if problem.line else None
    return name.range if name and name.range.column == place.column else place


def range_of_problem(problem: Problem, lines: list[str]) -> TextRange:
    """Return the range of the word or sign at which `problem` points."""
    if not 0 < problem.line <= len(lines) or not problem.column:
        return whole_line(lines, problem.line - 1)
    line = lines[problem.line - 1]
    start = shown_column(line, problem.column - 1)
    piece = _PIECE.match(line, start)
    return TextRange.in_line(problem.line - 1, start, piece.end() if piece else start)
