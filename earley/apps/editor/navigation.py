"""Finds where a name is defined, and where it is used, in all files of a grammar."""

from earley.apps.editor.data import FileRange, TextRange
from earley.apps.editor.draft import Draft
from earley.apps.editor.hierarchy import introductions
from earley.apps.editor.mentions import Occurrence
from earley.apps.editor.positions import whole_line
from grammar import Rule
from grammar.rule import Word

NAMED_KINDS = (
    *("category", "feature", "value", "word", "type"),
    *("macro", "paradigm", "parameter", "variable", "tag"),
)


def same_names(draft: Draft, name: Occurrence) -> list[Occurrence]:
    """Return all that means the same as `name`.

    A variable and a tag hold in one rule, a parameter in one paradigm, and all else everywhere.
    """
    own, (kind, text) = name.passage, (name.mention.kind, name.mention.name)
    found = [each for each in draft.occurrences(kind) if each.mention.name == text]
    if kind in ("variable", "tag"):
        return [it for it in found if (it.passage.file, it.passage.rule) == (own.file, own.rule)]
    if kind == "parameter":
        return [each for each in found if each.passage.paradigm == own.paradigm]
    return found if kind in NAMED_KINDS else []


def references(draft: Draft, name: Occurrence, with_definitions: bool = True) -> list[FileRange]:
    """Return the places of `name` in the grammar."""
    if is_word_of_suite(draft, name):
        return definitions(draft, name)
    found = same_names(draft, name)
    return [each.place for each in found if with_definitions or not each.mention.defines]


def definitions(draft: Draft, name: Occurrence) -> list[FileRange]:
    """Return the rules of a category, the entries of a word, or the declaration of another name.

    For a feature or a value that is not declared, and for a variable, it is the first use.
    """
    mention = name.mention
    if mention.kind == "file":
        path = draft.included(name.passage.file, mention.name)
        return [FileRange(path, TextRange(0, 0, 0, 0))] * (path in draft.texts)
    if is_word_of_suite(draft, name):
        places = [place_of(rule, draft) for rule in entries_of(draft, mention.name)]
        return list(dict.fromkeys(places)) or [each.place for each in same_names(draft, name)]
    found = same_names(draft, name)
    if draft.spelling == "TDL" and mention.kind == "feature":
        return [each.place for each in introductions(draft, found) or found[:1]]
    declared = [each for each in found if each.mention.defines or mention.kind == "word"]
    first = found[:1] if mention.kind in ("feature", "value", "variable", "tag") else []
    return [each.place for each in declared or first]


def is_word_of_suite(draft: Draft, name: Occurrence) -> bool:
    return name.mention.kind == "word" and name.passage.file not in draft.texts


def entries_of(draft: Draft, word: str) -> list[Rule]:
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


def place_of(rule: Rule, draft: Draft) -> FileRange:
    file = draft.name_of(rule.file)
    return FileRange(file, whole_line(draft.lines(file), rule.line - 1))
