"""What is wrong with a draft: the findings of the reader and of `check`, and the lines of a suite
that fail, with their repairs. All of it loads the grammar.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from earley.apps.editor.data import SuiteLine
from earley.apps.editor.draft import Draft, saved_text
from earley.apps.editor.positions import (
    for_reader,
    line_end_of,
    shown_span,
    span_in_line,
    split_lines,
    whole_line,
)
from earley.authoring.suites import Outcome, run_case, with_causes
from earley.parser import Parser
from earley.parsing.words.lexicons import is_asked_in_suites, outside_lexicon
from earley.render.documents.blocks import Abridged, Block, Prose, QuotedRule
from earley.render.documents.suites import failure_blocks, places_named
from earley.render.formats import terminal
from earley.render.wording.phrases import complaint
from fstruct import EarleyError, LimitError, Problem, ReadError
from fstruct.changes import Change, Fix, Span
from grammar import Case, Finding, Grammar, check
from grammar.checks.findings import Severity
from grammar.files.locating import short_name
from grammar.files.source import without_comment
from grammar.notation.editing.changes import Edit
from grammar.notation.reader.assembly import syntax_problems
from grammar.notation.reader.lines import logical_lines
from grammar.notation.reader.suites import read_cases

_MOST_EDITED = 500  # so many unsaved statements of a file are parsed for the quick first look
_EXPLANATION_WIDTH = 80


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


def suite_cases(text: str) -> tuple[list[Case], list[Problem]]:
    """Return the cases of a suite, and a problem for each line that cannot be read."""
    lines = for_reader(text).split("\n")
    try:
        return read_cases(lines, "<suite>"), []
    except ReadError as error:
        problems = [problem for problem in error.problems if problem.line]
    for problem in problems:
        lines[problem.line - 1] = ""
    with suppress(ReadError):  # no sentence is left
        return read_cases(lines, "<suite>"), problems
    return [], problems


def suite_parser(draft: Draft) -> Parser | None:
    """Return a parser like that of `earley test`. Where there is none, `findings_in` says why."""
    if grammar := draft.grammar:
        with suppress(EarleyError):
            return Parser(grammar, lexicon=is_asked_in_suites(grammar), limits=draft.limits)
    return None


def suite_progress(
    draft: Draft, text: str, *, exact: bool = False, explain: bool = True
) -> Iterator[SuiteLine]:
    """Yield each line as soon as it is parsed, and then each failing one again, explained.

    Explanations take far longer than parses. So a caller can show all verdicts early, or stop.
    """
    if (parser := suite_parser(draft)) is None:
        return
    lines = split_lines(text)
    cases, unreadable = suite_cases(text)
    for problem in unreadable:
        yield SuiteLine(whole_line(lines, problem.line), False, None, problem.message, problem.hint)
    outcomes = []
    for case in cases:
        outcome = run_case(parser, case.for_words(parser.grammar.words), exact, explain=False)
        outcomes.append(outcome)
        yield _suite_line(outcome, lines)
    if not explain:
        return
    passed = [outcome for outcome in outcomes if outcome.passed]
    for outcome in outcomes:
        if not outcome.passed and outcome.report.count is not None:
            failure = run_case(parser, outcome.case, exact)
            failure = with_causes(parser, [*passed, failure], exact)[-1]
            yield _explained(_suite_line(failure, lines), failure, draft)


def _suite_line(outcome: Outcome, lines: list[str]) -> SuiteLine:
    message = (outcome.warning or "") if outcome.passed else complaint(outcome)
    span, report = whole_line(lines, outcome.case.line), outcome.report
    return SuiteLine(span, outcome.passed, report.count, message, report.error or "")


def _explained(line: SuiteLine, outcome: Outcome, draft: Draft) -> SuiteLine:
    """Add what `earley test` prints for a failure, with names relative to the grammar's folder."""
    places = places_named(outcome)
    folder = os.path.join(os.path.dirname(draft.main), "")

    def shortened(text: str) -> str:
        for file in {each.file for each in places}:
            relative = draft.name_of(file).removeprefix(folder)
            text = text.replace(f"{short_name(file)}:", f"{relative}:")
        return text

    blocks = [_with_texts(block, shortened) for block in failure_blocks(outcome)]
    text = terminal.plain_text(blocks, _EXPLANATION_WIDTH)
    causes = dict.fromkeys(draft.line_at(each.file, each.line) for each in places)
    return line._replace(explanation=text, causes=tuple(causes))


def _with_texts(block: Block, change: Callable[[str], str]) -> Block:
    """Return `block` with `change` applied to the texts that can name a place."""
    match block:
        case Prose():
            return block._replace(text=change(block.text))
        case QuotedRule():
            return block._replace(lead=change(block.lead), place=change(block.place))
        case Abridged():
            versions = [[_with_texts(it, change) for it in each] for each in block.versions]
            return block._replace(versions=versions)
    return block


def repair_fixes(draft: Draft, suite: str, *, limit: int = 3, exact: bool = False) -> list[Fix]:
    """Return the repairs that mend all of the text `suite`, or else the most. This takes long."""
    from earley.authoring.repairs.repairing import repair  # imported here to keep start-up short
    from earley.render.wording.repairs import action_title

    cases, _ = suite_cases(suite)
    if not (draft.grammar and cases):
        return []
    try:
        report = repair(
            draft.grammar, cases, limit=limit, exact=exact, limits=draft.limits, partial=True
        ).whole_if_any()
    except EarleyError:  # a limit, or a notation that `repair` cannot edit
        return []
    return [
        Fix(action_title(each, report), tuple(changes_of(each.edits, draft))) for each in report
    ]


def changes_of(edits: Iterable[Edit], draft: Draft) -> Iterator[Change]:
    """Yield the changes for the edits of a repair: one for each line that they touch."""
    groups: dict[tuple[str, int], list[Edit]] = {}
    for edit in edits:
        groups.setdefault((draft.name_of(edit.file), edit.line), []).append(edit)
    for (file, number), group in groups.items():
        lines, line_end = draft.lines(file), line_end_of(draft.texts[file])
        text = "".join(edit.new + line_end for edit in group if edit.new is not None)
        is_replaced = any(edit.old is not None for edit in group)
        end_line = number + 1 if is_replaced else number
        end = len(lines), len(lines[-1]) + 1  # of a file whose last line has no line end
        if number > len(lines):
            yield Change(file, Span(*end, *end), line_end + text.removesuffix(line_end))
        elif end_line > len(lines):
            yield Change(file, Span(number, 1, *end), text.removesuffix(line_end))
        else:
            yield Change(file, Span(number, 1, end_line, 1), text)
