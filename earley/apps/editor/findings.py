"""The findings of the reader and of `check`, with their places in the editor's text."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

from earley.apps.editor.draft import Draft, saved_text
from earley.apps.editor.positions import (
    for_reader,
    line_end_of,
    shown_span,
    span_in_line,
    split_lines,
    whole_line,
)
from earley.parsing.words.lexicons import outside_lexicon
from fstruct import EarleyError, LimitError, Problem, ReadError
from fstruct.changes import Change, Fix, Span
from grammar import Finding, Grammar, check
from grammar.checks.findings import Severity
from grammar.files.source import without_comment
from grammar.notation.reader.assembly import syntax_problems
from grammar.notation.reader.lines import logical_lines

_MOST_EDITED = 500  # so many unsaved statements of a file are parsed for the quick first look


def findings_in(draft: Draft, hints: Mapping[str, str] | None = None) -> list[Finding]:
    """Return the mistakes that stop the reading or, if there are none, the findings of `check`.

    Each has a span. Besides those of `check`, the codes are "syntax" for any mistake of reading,
    "limit", "encoding" and "lexicon". `hints` replace those of the reader, by the reader's codes.
    """
    findings = list(_about_encodings(draft))
    loaded = draft.loaded
    if isinstance(loaded, LimitError):
        findings.append(_about_limit(loaded, draft))
    elif isinstance(loaded, ReadError):
        for problem in loaded.problems:
            hint = (hints or {}).get(problem.code, problem.hint)
            findings.append(_syntax_finding(replace(problem, hint=hint), draft))
    else:
        try:
            findings += [_as_shown(each, draft) for each in check(loaded)]
            findings += _about_lexicon(loaded, draft)
        except LimitError as error:
            findings.append(_about_limit(error, draft))
    return findings


def findings_in_edits(draft: Draft) -> list[Finding]:
    """Return the mistakes in the syntax of the statements that are not saved yet.

    `findings_in` has these too. This is for a large grammar, because it does not load it.
    """
    if draft.notation not in ("plain", "feature"):
        return []
    problems = []
    for file, text in draft.texts.items():
        saved = saved_text(file, draft.limits, draft.encoding) or ""
        if text != saved:
            known = set(split_lines(saved))
            statements = logical_lines(for_reader(text), file)
            edited = (each for each in statements if not known.issuperset(each.text.split("\n")))
            problems += syntax_problems(islice(edited, _MOST_EDITED), draft.notation == "feature")
    return [_syntax_finding(problem, draft) for problem in problems]


def finding_at(
    file: str, span: Span, severity: Severity, code: str, message: str, hint: str = ""
) -> Finding:
    return Finding(
        file, span.line, span.column, message, hint, severity=severity, code=code, span=span
    )


def _about_encodings(draft: Draft) -> Iterator[Finding]:
    """Report the first letter that the editor could not decode in each file."""
    message = "a letter was lost here, because the file was opened in the wrong encoding"
    hint = "do not save it; open it again in another encoding, such as Latin-1"
    for file in draft.texts:
        for number, line in enumerate(draft.lines(file), 1):
            if "\ufffd" in without_comment(line):
                start = line.index("\ufffd")
                span = span_in_line(number, start, start + 1)
                yield finding_at(file, span, "warning", "encoding", message, hint)
                break


def _about_lexicon(grammar: Grammar, draft: Draft) -> Iterator[Finding]:
    """Report a `%lexicon` that is unknown or not installed. No suite can run with that."""
    try:
        outside_lexicon(grammar, True)
    except EarleyError as error:
        message, hint = str(error), ""
        if isinstance(error, ReadError):
            message, hint = error.problems[0].message, error.problems[0].hint
        named = [it for it in draft.occurrences("directive") if it.mention.name == "lexicon"]
        yield finding_at(*named[-1].place, "error", "lexicon", message, hint)


def _about_limit(error: LimitError, draft: Draft) -> Finding:
    place = draft.line_at(error.file or draft.main, error.line)
    return finding_at(*place, "error", "limit", error.cause)


def _syntax_finding(problem: Problem, draft: Draft) -> Finding:
    return _as_shown(Finding.of(replace(problem, code="syntax")), draft)


def _as_shown(finding: Finding, draft: Draft) -> Finding:
    """Return `finding` with the file names, columns and line ends that the editor has."""
    file = draft.name_of(finding.file)
    if finding.span is None:
        span = whole_line(draft.lines(file), finding.line)
    else:
        span = shown_span(draft.lines(file), finding.span)
        name = draft.occurrence_at(file, span.line, span.column)
        if name and name.span.column == span.column:  # the reader may know only where it begins
            span = max(span, name.span)
    fixes = tuple(
        Fix(title, tuple(_shown_change(each, draft) for each in changes))
        for title, changes in finding.fixes
    )
    return replace(finding, file=file, line=span.line, column=span.column, span=span, fixes=fixes)


def _shown_change(change: Change, draft: Draft) -> Change:
    file = draft.name_of(change.file)
    text = change.text.replace("\n", line_end_of(draft.texts.get(file, "")))
    return Change(file, shown_span(draft.lines(file), change.span), text)
