"""Finds where a name is defined, and where it is used, in all files of a grammar."""

from earley.apps.editor.data import FileSpan
from earley.apps.editor.draft import Draft
from earley.apps.editor.mentions import Occurrence
from fstruct.changes import Span
from fstruct.support.components import components
from grammar import Rule
from grammar.rule import Word

_GLOBAL_KINDS = ("category", "feature", "value", "word", "type", "macro", "paradigm")
NAMED_KINDS = (*_GLOBAL_KINDS, "parameter", "variable", "tag")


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
    """Return the places of `name` in the grammar."""
    if is_word_of_suite(draft, name):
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
    if is_word_of_suite(draft, name):
        places = [draft.line_at(rule.file, rule.line) for rule in entries_of(draft, mention.name)]
        return list(dict.fromkeys(places)) or [each.place for each in same_names(draft, name)]
    found = same_names(draft, name)
    if draft.notation == "TDL" and mention.kind == "feature":
        defining = introductions(draft, found)
    else:
        defining = [each for each in found if each.mention.defines or mention.kind == "word"]
    if not defining and mention.kind in ("feature", "value", "variable", "tag"):
        defining = found[:1]
    return [each.place for each in defining]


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


def supertypes(draft: Draft) -> dict[str, list[str]]:
    """Return the types that are written directly above each type, also if the grammar is broken."""
    above: dict[str, list[str]] = {}
    for _, mention in filter(_is_outermost_in_type, draft.occurrences("type")):
        above.setdefault(mention.path[0], []).append(mention.name)
    return above


def introductions(draft: Draft, uses: list[Occurrence]) -> list[Occurrence]:
    """Return those `uses` of a feature that are in the most general types that have it."""
    subtypes: dict[str, set[str]] = {}
    for name, parents in supertypes(draft).items():
        for parent in parents:
            subtypes.setdefault(parent, set()).add(name)
    outermost = list(filter(_is_outermost_in_type, uses))
    children = [child for each in outermost for child in subtypes.get(each.mention.path[0], ())]
    groups = components(children, lambda name: subtypes.get(name, ()))
    inheriting = {name for group in groups for name in group}
    return [each for each in outermost if each.mention.path[0] not in inheriting]


def _is_outermost_in_type(name: Occurrence) -> bool:
    return len(name.mention.path) == 1 and name.passage.mentions[0].kind == "type"
