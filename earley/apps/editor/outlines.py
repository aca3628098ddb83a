"""The outline of a grammar file: its declarations, and its rules by their mothers."""

from earley.apps.editor.data import Heading
from earley.apps.editor.draft import Draft
from earley.apps.editor.mentions import Passage
from fstruct.changes import Span


def outline(draft: Draft, file: str) -> list[Heading]:
    """Return the headings of a file. Rules with one mother that follow each other share one."""
    headings: list[Heading] = []
    paradigm = ""
    for passage in draft.passages(file):
        if passage.mentions[0].kind == "comment":
            continue
        end_column = len(draft.lines(file)[passage.last_line - 1]) + 1
        heading = _heading(passage, Span(passage.line, 1, passage.last_line, end_column))
        is_equation = passage.rule != passage.line
        is_inside = is_equation or (paradigm and passage.paradigm == paradigm)
        paradigm = passage.paradigm
        last = headings[-1] if headings else None
        is_same = last and heading and (last.name, last.kind) == (heading.name, heading.kind)
        if last and (is_inside or is_same):
            longer = last.span._replace(end_line=passage.last_line, end_column=end_column)
            headings[-1] = last._replace(span=longer)
        elif heading:
            headings.append(heading)
    return headings


def _heading(passage: Passage, span: Span) -> Heading | None:
    for mention in passage.mentions:
        if mention.kind == "paradigm" and passage.directive == "use":
            return Heading(f"%use {mention.name}", mention.kind, span, passage.span_of(mention))
        if mention.defines and mention.name and mention.kind != "tag":
            return Heading(mention.name, mention.kind, span, passage.span_of(mention))
    return None
