"""Says what a name is, for the box that an editor shows where the pointer rests."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from earley.apps.editor.data import Description, Occurrence, Passage
from earley.apps.editor.draft import Draft
from earley.apps.editor.navigation import (
    NAMED_KINDS,
    entries_of,
    features_at,
    introductions,
    is_word_of_suite,
    same_names,
    supertypes,
    values_at,
)
from earley.apps.editor.suites import suite_cases, suite_parser
from earley.authoring.reports import report_parse
from earley.render.documents.readings import parse_blocks
from earley.render.formats import terminal
from earley.render.wording.phrases import number_of
from fstruct import EarleyError
from grammar.notation.reader.hints import USAGE

# What fits into an editor's box.
_MOST_LINES = 12
_MOST_NAMES = 20
_LONGEST_LINE = 200
_DRAWING_WIDTH = 100

_SIGNS = {"variable": "?", "macro": "@"}
_DIRECTIVES = {
    "start": "Names the category of a whole sentence.",
    "type": "Gives a name to a set of atoms.",
    "feature": "Lists the values of a feature. Any other value is then an error.",
    "define": "Defines a macro. Write @name to use it.",
    "paradigm": "Begins a pattern for entries. It ends at %end, and %use fills it in.",
    "end": "Ends a %paradigm.",
    "use": "Makes the entries of a paradigm.",
    "lexicon": "Names a source of entries for words that the grammar does not have.",
    "show": "Names the features that drawn trees show.",
    "splice": "Names the categories that drawn trees leave out.",
    "include": "Reads another file. Its name is relative to this one.",
}


def description(
    draft: Draft, name: Occurrence, suite: str = "", exact: bool = False
) -> Description | None:
    """Describe `name`. If it is a word of the text `suite`, its sentence is parsed too."""
    kind, text = name.mention.kind, name.mention.name
    is_typed = draft.notation == "TDL"
    if kind == "directive" and text in USAGE and not is_typed:
        return Description(name.span, f"%{text}", (USAGE[text],), (_DIRECTIVES[text],))
    if is_word_of_suite(draft, name):
        entries = list(dict.fromkeys(map(str, entries_of(draft, text))))
        drawing = _readings(draft, suite, name.span.line, exact)
        return Description(name.span, f"word {text}", _first_lines(entries), (), drawing)
    if kind not in NAMED_KINDS or name.passage.directive == "lexicon":
        return None
    found = same_names(draft, name)
    shown = [each.passage for each in found if each.mention.defines or kind == "word"]
    if kind == "paradigm":
        files = dict.fromkeys(passage.file for passage in shown)
        shown = [it for file in files for it in draft.passages(file) if it.paradigm == text]
    if is_typed and kind == "feature":
        shown = [each.passage for each in introductions(draft, found)]
    lines = [line for passage in dict.fromkeys(shown) for line in _lines_of(passage, draft)]
    label = "instance" if is_typed and kind == "category" else kind
    notes = _typed_notes(draft, name, shown) if is_typed else _notes(draft, name, found)
    title = f"{label} {_SIGNS.get(kind, '')}{text}"
    return Description(name.span, title, _first_lines(lines), tuple(notes))


def _typed_notes(draft: Draft, name: Occurrence, shown: list[Passage]) -> Iterator[str]:
    if name.mention.kind == "type":
        above = supertypes(draft)
        yield from _listed("Subtypes", [it for it in above if name.mention.name in above[it]])
    elif name.mention.kind == "feature":
        yield from _listed("Introduced by", [passage.mentions[0].name for passage in shown])


def _notes(draft: Draft, name: Occurrence, found: list[Occurrence]) -> Iterator[str]:
    kind, text = name.mention.kind, name.mention.name
    defining = [each for each in found if each.mention.defines]
    paths = [each.mention.path for each in found if each.mention.path]
    if kind == "category":
        uses = number_of(len(found) - len(defining), "use")
        if defining:
            yield f"Defined in {number_of(len(defining), 'line')}; {uses}."
        else:
            yield "No rule defines it."
        yield from _listed("Features", features_at(draft, (text,)))
    elif kind == "feature":
        yield from _listed("Values", values_at(draft, ("", text)))
        yield from _listed("Features inside it", features_at(draft, ("", text)))
        yield from _listed("Categories", [path[0] for path in paths if path[0][:1].isalpha()])
    elif kind == "value":
        features = (path[-1] for path in paths if len(path) > 1 and not path[-1].isdecimal())
        yield from _listed("A value of", list(filter(None, features)))
    elif kind == "variable" and len(found) == 1:
        yield "It stands only once in its rule."
    elif kind == "variable":
        places = ["<" + " ".join(filter(None, path)) + ">" for path in paths]
        yield f"One value at {' = '.join(places)}"
    elif kind in ("macro", "paradigm") and defining:
        place = f"{Path(defining[0].passage.file).name}:{defining[0].span.line}"
        yield f"Defined at {place}; {number_of(len(found) - len(defining), 'use')}."


def _listed(label: str, names: Sequence[str]) -> Iterator[str]:
    names = list(dict.fromkeys(names))
    if len(names) > _MOST_NAMES:
        names = [*names[:_MOST_NAMES], "…"]
    if names:
        yield f"{label}: {', '.join(names)}"


def _lines_of(passage: Passage, draft: Draft) -> list[str]:
    return draft.lines(passage.file)[passage.line - 1 : passage.last_line]


def _first_lines(lines: Sequence[str]) -> tuple[str, ...]:
    shown = []
    for line in lines[:_MOST_LINES]:
        shown.append(line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "…")
    if len(lines) > _MOST_LINES:
        shown.append(f"# … and {number_of(len(lines) - _MOST_LINES, 'more line')}")
    return tuple(shown)


def _readings(draft: Draft, suite: str, line: int, exact: bool) -> str:
    """Return the number of readings of the sentence in this line, and the first tree."""
    cases, _ = suite_cases(suite)
    case = next((each for each in cases if each.line == line), None)
    parser = suite_parser(draft)
    if case and parser:
        with suppress(EarleyError):
            sentence = case.for_words(parser.grammar.words).sentence
            report = report_parse(parser, sentence, exact, trees=1)
            return terminal.plain_text(parse_blocks(report), _DRAWING_WIDTH)
    return ""
