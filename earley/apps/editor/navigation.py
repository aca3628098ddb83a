"""What there is to say about a name: where it is defined and used, its features, its description.

The outline and the colours of a file come from the same scan.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from earley.apps.editor.data import (
    Description,
    FileSpan,
    Heading,
    Highlight,
    Mention,
    Occurrence,
    Passage,
)
from earley.apps.editor.draft import Draft
from earley.apps.editor.findings import suite_cases, suite_parser
from earley.apps.editor.passages import suite_passages
from earley.authoring.reports import report_parse
from earley.render.documents.readings import parse_blocks
from earley.render.formats import terminal
from earley.render.wording.phrases import number_of
from fstruct import EarleyError
from fstruct.changes import Span
from fstruct.support.components import components
from fstruct.values.atoms import read_atom, write_atom
from grammar import Rule
from grammar.notation.reader.hints import USAGE
from grammar.rule import Word

_GLOBAL_KINDS = ("category", "feature", "value", "word", "type", "macro", "paradigm")
_NAMED_KINDS = (*_GLOBAL_KINDS, "parameter", "variable", "tag")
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


def same_names(draft: Draft, name: Occurrence) -> list[Occurrence]:
    """Return all that means the same as `name`.

    A variable and a tag hold in one rule, a parameter in one paradigm, and all else everywhere.
    """
    own, kind = name.passage, name.mention.kind
    found = [each for each in draft.occurrences(kind) if each.mention.name == name.mention.name]
    if kind in ("variable", "tag"):
        return [it for it in found if (it.passage.file, it.passage.rule) == (own.file, own.rule)]
    if kind == "parameter":
        return [each for each in found if each.passage.paradigm == own.paradigm]
    return found if kind in _GLOBAL_KINDS else []


def references(draft: Draft, name: Occurrence, with_definitions: bool = True) -> list[FileSpan]:
    if _is_word_of_suite(draft, name):
        return definitions(draft, name)
    found = same_names(draft, name)
    return [each.place for each in found if with_definitions or not each.mention.defines]


def definitions(draft: Draft, name: Occurrence) -> list[FileSpan]:
    """Return the rules of a category, the entries of a word, or the declaration of another name.

    For a feature or a value that is not declared, and for a variable, it is the first use.
    """
    mention = name.mention
    if mention.kind == "file":
        path = draft.included(name.passage.file, mention.name)
        return [FileSpan(path, Span(1, 1, 1, 1))] if path in draft.texts else []
    if _is_word_of_suite(draft, name):
        places = [draft.line_at(rule.file, rule.line) for rule in _entries_of(draft, mention.name)]
        return list(dict.fromkeys(places)) or [each.place for each in same_names(draft, name)]
    found = same_names(draft, name)
    if draft.notation == "TDL" and mention.kind == "feature":
        defining = _introductions(draft, found)
    else:
        defining = [each for each in found if each.mention.defines or mention.kind == "word"]
    if not defining and mention.kind in ("feature", "value", "variable", "tag"):
        defining = found[:1]
    return [each.place for each in defining]


def _is_word_of_suite(draft: Draft, name: Occurrence) -> bool:
    return name.mention.kind == "word" and name.passage.file not in draft.texts


def _entries_of(draft: Draft, word: str) -> list[Rule]:
    """Return the rules that begin with `word`, also those that paradigms make.

    If the grammar does not have the word, other capitals are tried, as in a sentence.
    """
    if (grammar := draft.grammar) is None:
        return []
    spellings = (word, word.lower(), word.capitalize())
    known = next((each for each in spellings if each in grammar.words), word)
    terminals = [known, *(phrase[0] for phrase in grammar.phrases.get(known, ()))]
    indices = (at for each in terminals for at in grammar.by_first_daughter.get(Word(each), ()))
    return [grammar.rules[index] for index in indices]


def _supertypes(draft: Draft) -> dict[str, list[str]]:
    """Return the types that are written directly above each type, also if the grammar is broken."""
    above: dict[str, list[str]] = {}
    for _, mention in filter(_is_outermost_in_type, draft.occurrences("type")):
        above.setdefault(mention.path[0], []).append(mention.name)
    return above


def _introductions(draft: Draft, uses: list[Occurrence]) -> list[Occurrence]:
    """Return those `uses` of a feature that are in the most general types that have it."""
    subtypes: dict[str, set[str]] = {}
    for name, parents in _supertypes(draft).items():
        for parent in parents:
            subtypes.setdefault(parent, set()).add(name)
    outermost = list(filter(_is_outermost_in_type, uses))
    children = [child for each in outermost for child in subtypes.get(each.mention.path[0], ())]
    groups = components(children, lambda name: subtypes.get(name, ()))
    inheriting = {name for group in groups for name in group}
    return [each for each in outermost if each.mention.path[0] not in inheriting]


def _is_outermost_in_type(name: Occurrence) -> bool:
    return len(name.mention.path) == 1 and name.passage.mentions[0].kind == "type"


def features_at(draft: Draft, path: tuple[str, ...], typing: Occurrence | None = None) -> list[str]:
    """Return the features that are written at `path`, the most frequent first.

    Those of macros count too, and below a feature such as AGR, those of all categories. While a
    name is being typed, a category without features gets those of all the others.
    """
    path = path or ("",)
    features = mentions_of(draft, "feature", typing)
    macros = mentions_of(draft, "macro", None)
    owners = {_owner(path)}
    while more := {(f"@{it.name}",) for it in macros if _owner(it.path) in owners} - owners:
        owners |= more
    fitting = [each for each in features if _owner(each.path) in owners]
    if not fitting and typing and (len(path) == 1 or path[0].startswith("%")):
        is_category = path[0][:1] not in ("", "@", "%")  # a macro or an argument can be any value
        fitting = [each for each in features if len(each.path) <= 1 or not is_category]
    return [name for name, _ in Counter(each.name for each in fitting).most_common()]


def values_at(draft: Draft, path: tuple[str, ...], typing: Occurrence | None = None) -> list[str]:
    """Return the atoms that are written for the last feature of `path`, as they are spelt.

    Those of the same category come first. The argument of a `%use` is like a feature.
    """
    length = 2 if path[-1:] == ("",) or _is_argument(path) else 1
    values = mentions_of(draft, "value", typing)
    fitting = [each for each in values if each.path[-length:] == path[-length:]]
    counts = Counter(each.name for each in fitting)
    own = {each.name for each in fitting if each.path == path}
    names = sorted(counts, key=lambda name: (name not in own, -counts[name]))
    return [write_atom(read_atom(name)) for name in names]


def _owner(path: tuple[str, ...]) -> tuple[str, ...]:
    """Return what decides the features at `path`: its last feature, or else its beginning."""
    if len(path) > 1 and not path[-1]:
        path = path[:-1]
    return path if len(path) <= 1 or _is_argument(path) else ("", path[-1])


def _is_argument(path: tuple[str, ...]) -> bool:
    return len(path) == 2 and path[0].startswith("%")


def mentions_of(draft: Draft, kind: str, typing: Occurrence | None) -> list[Mention]:
    """Return the names of this kind in all files, but not the one that the user is `typing`."""
    passages = [passage for file in draft.texts for passage in draft.passages(file)]
    found = [it for passage in passages for it in passage.mentions if it.kind == kind and it.name]
    if typing:
        own = draft.occurrence_at(typing.passage.file, typing.span.line, typing.span.column)
        if own and own.mention.kind == kind and begin_together(own, typing):
            found.remove(own.mention)
    return found


def begin_together(name: Occurrence, other: Occurrence) -> bool:
    """Return whether two names of one file begin at the same place."""
    return (name.span.line, name.span.column) == (other.span.line, other.span.column)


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


def description(
    draft: Draft, name: Occurrence, suite: str = "", exact: bool = False
) -> Description | None:
    """Describe `name`. If it is a word of the text `suite`, its sentence is parsed too."""
    kind, text = name.mention.kind, name.mention.name
    is_typed = draft.notation == "TDL"
    if kind == "directive" and text in USAGE and not is_typed:
        return Description(name.span, f"%{text}", (USAGE[text],), (_DIRECTIVES[text],))
    if _is_word_of_suite(draft, name):
        entries = list(dict.fromkeys(map(str, _entries_of(draft, text))))
        drawing = _readings(draft, suite, name.span.line, exact)
        return Description(name.span, f"word {text}", _first_lines(entries), (), drawing)
    if kind not in _NAMED_KINDS or name.passage.directive == "lexicon":
        return None
    found = same_names(draft, name)
    shown = [each.passage for each in found if each.mention.defines or kind == "word"]
    if kind == "paradigm":
        files = dict.fromkeys(passage.file for passage in shown)
        shown = [it for file in files for it in draft.passages(file) if it.paradigm == text]
    if is_typed and kind == "feature":
        shown = [each.passage for each in _introductions(draft, found)]
    lines = []
    for passage in dict.fromkeys(shown):
        lines += draft.lines(passage.file)[passage.line - 1 : passage.last_line]
    label = "instance" if is_typed and kind == "category" else kind
    notes = _typed_notes(draft, name, shown) if is_typed else _notes(draft, name, found)
    title = f"{label} {_SIGNS.get(kind, '')}{text}"
    return Description(name.span, title, _first_lines(lines), tuple(notes))


def _typed_notes(draft: Draft, name: Occurrence, shown: list[Passage]) -> Iterator[str]:
    if name.mention.kind == "type":
        above = _supertypes(draft)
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
