"""Repairs: a document with their diffs, and for each the changes that the page can apply."""

from collections.abc import Callable

from earley.apps.editor import Draft
from earley.apps.editor.repairs import changes_of
from earley.apps.editor.suites import suite_cases
from earley.apps.playground.editing import Json, changes_data
from earley.authoring.repairs.search import repair
from earley.render.documents.composing import repair_blocks
from earley.render.formats import html
from fstruct import EarleyError
from grammar import Grammar


def repairs_data(
    draft: Draft, grammar: Grammar, suite: str, progress: Callable[[float], None] | None
) -> Json:
    """Search for repairs of `grammar`, which is that of `draft`. Raises `EarleyError`.

    The document has one table for each repair, in the order of `repairs`.
    """
    cases, unreadable = suite_cases(suite)
    if unreadable:
        line, message = unreadable[0].range.line + 1, unreadable[0].message
        raise EarleyError(f"Line {line} of the suite cannot be read: {message}.")
    if not cases:
        raise EarleyError("A repair needs a suite. Write some good and some starred sentences.")
    report = repair(grammar, cases, limits=draft.limits, progress=progress)
    return {
        "html": html.document(repair_blocks(report)),
        "repairs": [changes_data(changes_of(each.edits, draft), draft) for each in report],
    }
