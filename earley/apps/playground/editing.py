"""Highlights, completions, findings and changes, in the shapes that the page's editors take."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate
from typing import Any, TypeAlias

from earley.apps.editor import Completion, Draft, Highlight, findings_in
from fstruct.changes import Change, Span
from grammar import Finding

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


def changes_data(changes: Iterable[Change], draft: Draft) -> list[Json]:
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
            {"title": title, "changes": changes_data(changes, draft)}
            for title, changes in finding.fixes
        ],
    }
