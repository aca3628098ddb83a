"""Repairs: a document with their diffs, and for each the changes that the page can apply."""

from collections.abc import Callable, Iterator

from earley.editor import Draft
from earley.editor.suites import suite_cases
from earley.playground.editing import Json
from earley.playground.offsets import TextOffsets
from earley.render.documents.composing import repair_blocks
from earley.render.formats import html
from earley.repairs.data import Repair
from earley.repairs.search import repair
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
        "repairs": [list(_changes(each, draft)) for each in report],
    }


def _changes(found: Repair, draft: Draft) -> Iterator[Json]:
    """Yield the edits as changes of the page's texts. All offsets are those before any change."""
    for edit in found.edits:
        file, line = draft.name_of(edit.file), edit.line - 1
        lines, at = draft.lines(file), TextOffsets(draft.texts[file]).offset
        start = at(line, 0)
        if edit.new is None:
            stop, text = at(line + 1, 0), ""
        elif edit.old is not None:
            stop, text = at(line, len(lines[line])), edit.new
        elif line < len(lines):
            stop, text = start, f"{edit.new}\n"
        else:  # after a last line that has no line end
            stop, text = start, f"\n{edit.new}"
        yield {"file": file, "from": start, "to": stop, "insert": text}
