"""The outline of a grammar file: its declarations, and its rules by their mothers."""

from earley.apps.editor.data import Heading, TextRange
from earley.apps.editor.draft import Draft


def outline(draft: Draft, file: str) -> list[Heading]:
    """Return the headings of a file. Rules with one mother that follow each other share one."""
    headings: list[Heading] = []
    lines, paradigm = draft.lines(file), ""
    for passage in draft.passages(file):
        if passage.mentions[0].kind == "comment":
            continue
        kinds = ("paradigm",) if passage.directive == "use" else ()
        name = next((it for it in passage.mentions if it.defines or it.kind in kinds), None)
        name = None if name and name.kind == "tag" else name
        end = passage.last_line, len(lines[passage.last_line])
        text = f"%use {name.name}" if name and kinds else name.name if name else ""
        is_inside = passage.rule != passage.line or (paradigm and passage.paradigm == paradigm)
        paradigm = passage.paradigm
        if headings and (is_inside or (name and (text, name.kind) == headings[-1][:2])):
            headings[-1] = headings[-1]._replace(range=TextRange(*headings[-1].range[:2], *end))
        elif name and text:
            whole = TextRange(passage.line, 0, *end)
            headings.append(Heading(text, name.kind, whole, passage.range_of(name)))
    return headings
