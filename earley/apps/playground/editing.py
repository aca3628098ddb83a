"""Highlights, completions and findings, in the shapes that the page's editors take."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, TypeAlias

from earley.apps import editor
from earley.apps.editor import Completion, Draft, Highlight, TextChange
from earley.apps.playground.offsets import TextOffsets

Json: TypeAlias = dict[str, Any]

MOST_RULES_CHECKED = 2000
"""A larger grammar is checked only on request, since that takes many seconds in a browser."""
_MISSING_FILE = re.compile(r"(cannot include .*|.* cannot be included): there is no such file$")
_OPEN_IT = "add it with the button Open files"
_offsets = lru_cache(maxsize=16)(TextOffsets)


def highlights_data(highlights: Iterable[Highlight], text: str) -> Json:
    at = TextOffsets(text).offset
    return {
        "highlights": [
            [at(each.line, each.start), at(each.line, each.stop), each.kind]
            for each in highlights
            if each.start < each.stop
        ]
    }


def completions_data(completions: Iterable[Completion], text: str) -> Json:
    span = TextOffsets(text).span
    return {
        "completions": [
            {"text": each.text, "kind": each.kind, "detail": each.detail, **span(each.range)}
            for each in completions
        ]
    }


def changes_data(changes: Iterable[TextChange], draft: Draft) -> list[Json]:
    """All offsets are those before any of the changes."""
    return [
        {"file": file, "insert": text, **_offsets(draft.texts.get(file, "")).span(place)}
        for file, place, text in changes
    ]


def findings_data(draft: Draft, is_thorough: bool) -> Json:
    """Return the findings. `isChecked` is false if `check` was left out for a large grammar."""
    if draft.grammar and len(draft.grammar.rules) > MOST_RULES_CHECKED and not is_thorough:
        return {"findings": [], "isChecked": False}
    findings = [
        {
            "file": notice.file,
            "line": notice.range.line + 1,
            **_offsets(draft.texts.get(notice.file, "")).span(notice.range),
            "severity": notice.severity,
            "message": notice.message,
            "hint": _OPEN_IT if _MISSING_FILE.match(notice.message) else notice.hint,
            "fixes": [
                {"title": fix.title, "changes": changes_data(fix.changes, draft)}
                for fix in notice.fixes
            ],
        }
        for notice in editor.notices(draft)
    ]
    return {"findings": findings, "isChecked": True}
