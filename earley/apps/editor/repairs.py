"""Turns the repairs for a failing suite into changes of the text."""

from collections.abc import Iterable, Iterator

from earley.apps.editor.data import Fix, TextChange, TextRange
from earley.apps.editor.draft import Draft
from earley.apps.editor.positions import line_end_of
from earley.apps.editor.suites import suite_cases
from fstruct import EarleyError
from grammar.notation.editing.changes import Edit


def repair_fixes(draft: Draft, suite: str, *, limit: int = 3, exact: bool = False) -> list[Fix]:
    """Return the repairs after which the text `suite` passes, best first. This can take long."""
    from earley.authoring.repairs.search import repair  # imported here to keep start-up short

    cases = suite_cases(suite)[0]
    if not (draft.grammar and cases):
        return []
    try:
        report = repair(draft.grammar, cases, limit=limit, exact=exact, limits=draft.limits)
    except EarleyError:  # a limit, or a notation that `repair` cannot edit
        return []
    return [Fix(each.reason, tuple(changes_of(each.edits, draft))) for each in report]


def changes_of(edits: Iterable[Edit], draft: Draft) -> Iterator[TextChange]:
    """Yield the changes for the edits of a repair: one for each line that they touch."""
    groups: dict[tuple[str, int], list[Edit]] = {}
    for edit in edits:
        groups.setdefault((draft.name_of(edit.file), edit.line - 1), []).append(edit)
    for (file, number), group in groups.items():
        lines, line_end = draft.lines(file), line_end_of(draft.texts[file])
        text = "".join(edit.new + line_end for edit in group if edit.new is not None)
        stop = number + any(edit.old is not None for edit in group)
        end = len(lines) - 1, len(lines[-1])  # of a file whose last line has no line end
        if number == len(lines):
            yield TextChange(file, TextRange(*end, *end), line_end + text.removesuffix(line_end))
        elif stop == len(lines):
            yield TextChange(file, TextRange(number, 0, *end), text.removesuffix(line_end))
        else:
            yield TextChange(file, TextRange(number, 0, stop, 0), text)
