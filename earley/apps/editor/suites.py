"""Runs a suite that is being edited: how each line fares, why it fails, and what repairs it."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from earley.apps.editor.data import SuiteLine
from earley.apps.editor.draft import Draft
from earley.apps.editor.positions import for_reader, line_end_of, split_lines, whole_line
from earley.authoring.suites import Outcome, run_case, with_causes
from earley.parser import Parser
from earley.parsing.words.lexicons import is_asked_in_suites
from earley.render.documents.blocks import Abridged, Block, Prose, QuotedRule
from earley.render.documents.suites import failure_blocks, places_named
from earley.render.formats import terminal
from earley.render.wording.phrases import complaint
from fstruct import EarleyError, Problem, ReadError
from fstruct.changes import Change, Fix, Span
from grammar import Case
from grammar.files.bundled import short_name
from grammar.notation.editing.changes import Edit
from grammar.notation.reader.suites import read_cases

_EXPLANATION_WIDTH = 80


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


def suite_lines(
    draft: Draft, text: str, *, exact: bool = False, explain: bool = True
) -> list[SuiteLine]:
    """Return how each sentence of the suite `text` fares. Empty if the grammar does not load."""
    latest = {each.span: each for each in suite_progress(draft, text, exact=exact, explain=explain)}
    return [latest[span] for span in sorted(latest)]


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
    """Return the repairs after which the text `suite` passes, best first. This can take long."""
    from earley.authoring.repairs.search import repair  # imported here to keep start-up short

    cases, _ = suite_cases(suite)
    if not (draft.grammar and cases):
        return []
    try:
        report = repair(draft.grammar, cases, limit=limit, exact=exact, limits=draft.limits)
    except EarleyError:  # a limit, or a notation that `repair` cannot edit
        return []
    return [Fix(each.reason, tuple(changes_of(each.edits, draft))) for each in report]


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
