"""Says what each piece of a text is, so that an editor can colour it."""

from collections.abc import Iterable

from earley.apps.editor.data import Highlight
from earley.apps.editor.draft import Draft
from earley.apps.editor.mentions import Passage
from earley.apps.editor.suite_text import suite_passages


def highlights(draft: Draft, file: str) -> list[Highlight]:
    """Return the pieces of one file of a grammar, in order. They do not overlap."""
    return _highlights(draft.passages(file))


def suite_highlights(text: str) -> list[Highlight]:
    """Return the pieces of a suite, in order: comments, marks and meanings, but not its words."""
    passages = suite_passages(text, "")
    return [each for each in _highlights(passages) if each.kind != "word"]


def _highlights(passages: Iterable[Passage]) -> list[Highlight]:
    return sorted(
        Highlight(passage.line + each.row, each.start + 1, each.stop + 1, each.kind, each.defines)
        for passage in passages
        for each in passage.mentions
    )
