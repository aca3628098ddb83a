"""Highlights, completions and findings, in the shapes that the page's editors take."""

from collections.abc import Iterable
from functools import cache
from typing import Any, TypeAlias

from earley import editor
from earley.editor import Completion, Draft, Highlight, TextChange
from earley.playground.offsets import TextOffsets

Json: TypeAlias = dict[str, Any]

MOST_RULES_CHECKED = 2000
"""A larger grammar is checked only on request, since that takes many seconds in a browser."""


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


def findings_data(draft: Draft, is_thorough: bool) -> Json:
    """Return the findings. `isChecked` is false if `check` was left out for a large grammar."""
    if draft.grammar and len(draft.grammar.rules) > MOST_RULES_CHECKED and not is_thorough:
        return {"findings": [], "isChecked": False}

    @cache
    def offsets(file: str) -> TextOffsets:
        return TextOffsets(draft.texts.get(file, ""))

    def change_data(change: TextChange) -> Json:
        span = offsets(change.file).span(change.range)
        return {"file": change.file, "insert": change.text, **span}

    findings = [
        {
            "file": notice.file,
            "line": notice.range.line + 1,
            **offsets(notice.file).span(notice.range),
            "severity": notice.severity,
            "message": notice.message,
            "hint": notice.hint,
            "fixes": [
                {"title": fix.title, "changes": list(map(change_data, fix.changes))}
                for fix in notice.fixes
            ],
        }
        for notice in editor.notices(draft)
    ]
    return {"findings": findings, "isChecked": True}
