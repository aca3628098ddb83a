"""Makes drafts from texts in which ‸ marks the cursor."""

from earley.apps.editor import positions
from earley.apps.editor.draft import Draft
from earley.apps.editor.findings import suite_progress
from grammar.notation.editing.changes import changed

MAIN = "main"


def draft_of(text, **others):
    return Draft(MAIN, {MAIN: text.replace("‸", ""), **others})


def cursor_in(text):
    lines = text[: text.index("‸")].split("\n")
    return len(lines), len(lines[-1]) + 1


def name_in(text, **others):
    draft = draft_of(text, **others)
    return draft, draft.occurrence_at(MAIN, *cursor_in(text))


def text_at(draft, file, span):
    return positions.text_at(draft.lines(file), span)


def after(draft, changes, file=MAIN):
    return changed(draft.texts, changes)[file]


def suite_lines(draft, text, **options):
    """Return the last word on each line of a suite."""
    latest = {each.span: each for each in suite_progress(draft, text, **options)}
    return [latest[span] for span in sorted(latest)]
