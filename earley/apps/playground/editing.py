"""Highlights, completions, findings, verdicts and repairs, in the shapes that the page takes."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import accumulate
from time import monotonic
from typing import Any, TypeAlias

from earley.apps.editor.data import Completion, Highlight, SuiteLine
from earley.apps.editor.draft import Draft
from earley.apps.editor.findings import findings_in
from earley.apps.editor.suites import changes_of, suite_cases, suite_progress
from earley.authoring.repairs.search import repair
from earley.render.documents.repairs import repair_blocks
from earley.render.formats import html
from fstruct import EarleyError
from fstruct.changes import Change, Span
from grammar import Case, Finding, Grammar

Json: TypeAlias = dict[str, Any]

MOST_RULES_CHECKED = 2000
"""A larger grammar is checked only on request, since that takes many seconds in a browser."""
_HINTS = {"missing-file": "add it with the button Open files"}


class _Offsets:
    """Converts lines and columns to offsets, as JavaScript counts them. Lines end in "\\n"."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(_length(line) + 1 for line in self._lines)]

    def at(self, line: int, column: int) -> int:
        if line > len(self._lines):
            return self._starts[-1] - 1
        return self._starts[line - 1] + _length(self._lines[line - 1][: column - 1])

    def span_data(self, span: Span) -> Json:
        start = self.at(span.line, span.column)
        return {"from": start, "to": self.at(span.end_line, span.end_column)}


_offsets_in = lru_cache(maxsize=16)(_Offsets)


def _length(text: str) -> int:
    """Return the length in UTF-16, where an emoji counts twice."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def cursor_after(text: str) -> tuple[int, int]:
    """Return the line and the column at which `text` ends."""
    return text.count("\n") + 1, len(text) - text.rfind("\n")


def highlights_data(highlights: Iterable[Highlight], text: str) -> Json:
    at = _offsets_in(text).at
    rows = [[at(it.line, it.column), at(it.line, it.end_column), it.kind] for it in highlights]
    return {"highlights": rows}


def completions_data(completions: Iterable[Completion], text: str) -> Json:
    span_data = _offsets_in(text).span_data
    return {
        "completions": [
            {"text": each.text, "kind": each.kind, "detail": each.detail, **span_data(each.span)}
            for each in completions
        ]
    }


def _changes_data(changes: Iterable[Change], draft: Draft) -> list[Json]:
    """All offsets are those before any of the changes."""
    return [
        {"file": file, "insert": text, **_offsets_in(draft.texts.get(file, "")).span_data(span)}
        for file, span, text in changes
    ]


def findings_data(draft: Draft, is_thorough: bool) -> Json:
    """Return the findings. `isChecked` is false if `check` was left out for a large grammar."""
    if draft.grammar and len(draft.grammar.rules) > MOST_RULES_CHECKED and not is_thorough:
        return {"findings": [], "isChecked": False}
    findings = [_finding_data(each, draft) for each in findings_in(draft, _HINTS)]
    return {"findings": findings, "isChecked": True}


def _finding_data(finding: Finding, draft: Draft) -> Json:
    assert finding.span
    return {
        "file": finding.file,
        "line": finding.line,
        **_offsets_in(draft.texts.get(finding.file, "")).span_data(finding.span),
        "severity": finding.severity,
        "message": finding.message,
        "hint": finding.hint,
        "fixes": [
            {"title": title, "changes": _changes_data(changes, draft)}
            for title, changes in finding.fixes
        ],
    }


class SuiteRun:
    """Runs a suite in portions, so that the worker can answer other requests in between."""

    def __init__(self, draft: Draft, text: str) -> None:
        self.text = text
        cases, unreadable = suite_cases(text)
        words = draft.grammar.words if draft.grammar else ()
        self._cases = {case.line: case.for_words(words) for case in cases}
        self._total = len(cases) + len(unreadable)
        self._pending = suite_progress(draft, text, explain=False)
        self._verdicts: list[Json] = []

    def portion(self, start: int, seconds: float) -> Json:
        """Go on for about `seconds`, and return all verdicts but the first `start`."""
        deadline = monotonic() + seconds
        is_done = True
        for line in self._pending:
            self._verdicts.append(self._verdict(line))
            if monotonic() >= deadline:
                is_done = False
                break
        return {"verdicts": self._verdicts[start:], "total": self._total, "isDone": is_done}

    def _verdict(self, line: SuiteLine) -> Json:
        case = self._cases.get(line.span.line)
        return {
            "line": line.span.line,
            "passed": line.passed,
            "message": "; ".join(filter(None, [line.message, line.explanation])),
            "sentence": _question_for(case) if case else None,
        }


def _question_for(case: Case) -> str:
    """Return what to type into the sentence field to have `case` explained."""
    return f"*{case.sentence}" if case.readings == 0 and not case.meaning else case.sentence


def repairs_data(
    draft: Draft, grammar: Grammar, suite: str, progress: Callable[[float], None] | None
) -> Json:
    """Search for repairs of `grammar`, which is that of `draft`. Raises `EarleyError`.

    The document has one table for each repair, in the order of `repairs`.
    """
    cases, unreadable = suite_cases(suite)
    if unreadable:
        line, message = unreadable[0].line, unreadable[0].message
        raise EarleyError(f"Line {line} of the suite cannot be read: {message}.")
    if not cases:
        raise EarleyError("A repair needs a suite. Write some good and some starred sentences.")
    report = repair(grammar, cases, limits=draft.limits, progress=progress)
    return {
        "html": html.document(repair_blocks(report)),
        "repairs": [_changes_data(changes_of(each.edits, draft), draft) for each in report],
    }
