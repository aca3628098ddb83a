"""Makes drafts from texts in which ‸ marks the cursor."""

from earley.apps.editor import Draft, applied

MAIN = "main"


def draft_of(text, **others):
    return Draft(MAIN, {MAIN: text.replace("‸", ""), **others})


def cursor_in(text):
    lines = text[: text.index("‸")].split("\n")
    return len(lines) - 1, len(lines[-1])


def name_in(text, **others):
    draft = draft_of(text, **others)
    return draft, draft.occurrence_at(MAIN, *cursor_in(text))


def text_at(draft, file, place):
    return draft.lines(file)[place.line][place.column : place.end_column]


def after(draft, changes, file=MAIN):
    return applied(draft.texts[file], [change for change in changes if change.file == file])
