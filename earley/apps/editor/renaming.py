"""Gives a name another spelling in all files, and refuses where that would change the grammar."""

import re
from collections.abc import Iterator, Mapping

from earley.apps.editor.data import TextChange, TextRange
from earley.apps.editor.draft import Draft
from earley.apps.editor.mentions import Occurrence
from earley.apps.editor.navigation import same_names
from earley.apps.editor.positions import applied, composed, split_lines
from earley.apps.editor.suite_text import suite_passages
from fstruct import EarleyError
from fstruct.notation.combining_marks import without_marks
from fstruct.values.atoms import AtomSet, read_atom
from fstruct.values.graph import NAME
from grammar import Grammar
from grammar.notation.reader.rules import EPSILONS

_RENAMABLE = ("category", "feature", "value", "macro", "paradigm", "parameter", "variable")
_BUILT_IN = ("*type*", "*slash*", "True", "False", "None", *EPSILONS)
_SIGNS_AROUND = re.compile(r"""([?@{<⟨〈*'"‘‚“„]*\s*)(.*?)\s*[}>⟩〉*'"‘’“”]*""")
_VARIABLE_AS_NAME = re.compile(r"/\?|\?\w+\[|\*type\*")


class RenameError(EarleyError, ValueError):
    """This name cannot be renamed, or not to that spelling. The message says why."""


def check_renamable(draft: Draft, name: Occurrence) -> TextRange:
    """Return the range of `name` without its sign or quotes. Raises `RenameError`."""
    if draft.spelling == "TDL":
        raise RenameError("the names of a typed grammar cannot be renamed")
    if name.mention.kind not in _RENAMABLE or name.passage.file not in draft.texts:
        kinds = "categories, features, values, variables, macros, paradigms and parameters"
        raise RenameError(f"only {kinds} can be renamed, and only in the grammar")
    if name.mention.name in _BUILT_IN:
        raise RenameError(f"{name.mention.name} is part of the notation")
    return _bare_range(name, draft.lines(name.passage.file))


def rename(
    draft: Draft, name: Occurrence, new: str, suites: Mapping[str, str] | None = None
) -> list[TextChange]:
    """Return the changes that rename `name`, also in the meanings of `suites`.

    Raises `RenameError`.
    """
    check_renamable(draft, name)
    kind, old = name.mention.kind, name.mention.name
    new = _checked(composed(new.strip()), name, draft)
    if new == old:
        return []
    kinds = _kinds_that_meet(name, draft)
    for other in ("macro", "parameter") if kind in ("macro", "parameter") else kinds:
        if taken := same_names(draft, _as(name, other, new)):
            raise RenameError(f"there is already a {taken[0].mention.kind} {new}")
    changes = [
        TextChange(each.passage.file, _bare_range(each, draft.lines(each.passage.file)), new)
        for other in kinds
        for each in same_names(draft, _as(name, other, old))
    ]
    if kind in ("value", "variable") and any(draft.occurrences("paradigm")):
        _check_paradigms(draft, name, changes)
    for file, text in (suites or {}).items() if kind in ("category", "feature", "value") else ():
        lines = split_lines(text)
        changes += (
            TextChange(file, _bare_range(Occurrence(passage, each), lines), new)
            for passage in suite_passages(text, file)
            for each in passage.mentions
            if each.kind in kinds and each.name == old
        )
    return changes


def _as(name: Occurrence, kind: str, text: str) -> Occurrence:
    return name._replace(mention=name.mention._replace(kind=kind, name=text))  # type: ignore[arg-type]


def _kinds_that_meet(name: Occurrence, draft: Draft) -> tuple[str, ...]:
    """A variable can hold the name of a category, as in `VP/?x`. That name is then a value too."""
    both = ("category", "value")
    if name.mention.kind in both and any(map(_VARIABLE_AS_NAME.search, draft.texts.values())):
        return both
    return (name.mention.kind,)


def _checked(new: str, name: Occurrence, draft: Draft) -> str:
    """Return `new` without the sign that the user may have typed. Raises `RenameError`."""
    kind = name.mention.kind
    new = new.removeprefix({"variable": "?", "macro": "@", "parameter": "@"}.get(kind, ""))
    pattern, signs = r"\w+(?:-\w+)*", "letters, digits, _ and -"
    if kind in ("variable", "parameter"):
        pattern, signs = r"\w+", "letters, digits and _"
    elif draft.spelling == "plain":
        pattern, signs = r"\w+(?:[-/^]\w+)*", "letters, digits, _, -, / and ^"
    if not re.fullmatch(pattern, without_marks(new)):
        raise RenameError(f'"{new}" cannot be the name of a {kind}; use {signs}')
    if new in _BUILT_IN:
        raise RenameError(f"{new} is part of the notation")
    if kind == "category" and new.isdecimal():
        raise RenameError("the name of a category needs a letter")
    if draft.spelling == ".gr" and same_names(draft, _as(name, "word", new)):
        raise RenameError(f"there is already a word {new}")
    return new


def _bare_range(name: Occurrence, lines: list[str]) -> TextRange:
    line, start, _, stop = name.range
    written = lines[line][start:stop]
    text = name.mention.name
    inner = re.fullmatch(rf"(.?)({re.escape(text)}).?", written) or _SIGNS_AROUND.fullmatch(written)
    if inner is None or composed(written) == text:
        return name.range
    return TextRange.in_line(line, start + inner.start(2), start + inner.end(2))


def _check_paradigms(draft: Draft, name: Occurrence, changes: list[TextChange]) -> None:
    """A paradigm can build words from values, and values from parts. So read the new grammar."""
    kind, old = name.mention.kind, name.mention.name
    if kind == "variable" and not (name.passage.paradigm or name.passage.directive == "use"):
        return
    if (before := draft.grammar) is None:
        raise RenameError(
            f"mend the grammar's mistakes first: a paradigm may depend on this {kind}"
        )
    texts = {
        file: applied(text, [change for change in changes if change.file == file])
        for file, text in draft.texts.items()
    }
    after = draft.with_texts(texts).grammar
    if kind == "variable" and after != before:
        raise RenameError(f"a paradigm and one of its arguments would no longer agree on ?{old}")
    if not after or after.words != before.words or (kind == "value" and _has_atom(after, old)):
        raise RenameError(f"{old} cannot be renamed, because a paradigm uses it as text")


def _has_atom(grammar: Grammar, name: str) -> bool:
    return read_atom(name) in _atoms(grammar)


def _atoms(grammar: Grammar) -> Iterator[object]:
    for graph in {id(rule.graph): rule.graph for rule in grammar.samples}.values():
        for kind, arcs in graph.nodes:
            yield from kind.members if isinstance(kind, AtomSet) else ()
            yield from (ref for feature, ref in arcs if type(ref) is not int and feature != NAME)
