"""Gives a name another spelling in all files, and refuses where that would change the grammar."""

import re
from collections.abc import Iterator, Mapping

from earley.apps.editor.data import Kind, Occurrence
from earley.apps.editor.draft import Draft
from earley.apps.editor.navigation import same_names
from earley.apps.editor.passages import suite_passages
from earley.apps.editor.positions import composed, span_in_line, split_lines, text_at
from fstruct import EarleyError
from fstruct.changes import Change, Span
from fstruct.notation.combining_marks import without_marks
from fstruct.values.atoms import AtomSet, read_atom
from fstruct.values.graph import NAME
from grammar import Grammar
from grammar.notation.editing.changes import changed
from grammar.notation.reader.rules import EPSILONS

_RENAMABLE = ("category", "feature", "value", "macro", "paradigm", "parameter", "variable")
_BUILT_IN = ("*type*", "*slash*", "True", "False", "None", *EPSILONS)
_SIGNS_AROUND = re.compile(r"""([?@{<⟨〈*'"‘‚“„]*\s*)(.*?)\s*[}>⟩〉*'"‘’“”]*""")
_VARIABLE_AS_NAME = re.compile(r"/\?|\?\w+\[|\*type\*")


class RenameError(EarleyError, ValueError):
    """This name cannot be renamed, or not to that spelling. The message says why."""


def check_renamable(draft: Draft, name: Occurrence) -> Span:
    """Return the span of `name` without its sign or quotes. Raises `RenameError`."""
    if draft.notation == "TDL":
        raise RenameError("the names of a typed grammar cannot be renamed")
    if name.mention.kind not in _RENAMABLE or name.passage.file not in draft.texts:
        kinds = "categories, features, values, variables, macros, paradigms and parameters"
        raise RenameError(f"only {kinds} can be renamed, and only in the grammar")
    if name.mention.name in _BUILT_IN:
        raise RenameError(f"{name.mention.name} is part of the notation")
    return _bare_span(name, draft.lines(name.passage.file))


def rename(
    draft: Draft, name: Occurrence, new: str, suites: Mapping[str, str] | None = None
) -> list[Change]:
    """Return the changes that rename `name`, also in the meanings of `suites`.

    Raises `RenameError`.
    """
    check_renamable(draft, name)
    kind, old = name.mention.kind, name.mention.name
    new = _checked(composed(new.strip()), name, draft)
    if new == old:
        return []
    kinds: tuple[Kind, ...] = (kind,)
    if kind in ("category", "value") and any(map(_VARIABLE_AS_NAME.search, draft.texts.values())):
        kinds = "category", "value"  # as in `VP/?x`, a variable can hold the name of a category
    # Macros and parameters are both used with "@", so their names must differ too.
    rivals: tuple[Kind, ...] = ("macro", "parameter") if kind in ("macro", "parameter") else kinds
    for other in rivals:
        if taken := same_names(draft, _as(name, other, new)):
            raise RenameError(f"there is already a {taken[0].mention.kind} {new}")
    changes = [
        Change(each.passage.file, _bare_span(each, draft.lines(each.passage.file)), new)
        for other in kinds
        for each in same_names(draft, _as(name, other, old))
    ]
    if kind in ("value", "variable") and any(draft.occurrences("paradigm")):
        _check_paradigms(draft, name, changes)
    if suites and kind in ("category", "feature", "value"):
        for file, text in suites.items():
            changes += [Change(file, span, new) for span in _spans_in_suite(text, kinds, old)]
    return changes


def _spans_in_suite(text: str, kinds: tuple[Kind, ...], name: str) -> Iterator[Span]:
    lines = split_lines(text)
    for passage in suite_passages(text, ""):
        for mention in passage.mentions:
            if mention.kind in kinds and mention.name == name:
                yield _bare_span(Occurrence(passage, mention), lines)


def _as(name: Occurrence, kind: Kind, text: str) -> Occurrence:
    """Return another name at the same place."""
    return name._replace(mention=name.mention._replace(kind=kind, name=text))


def _checked(new: str, name: Occurrence, draft: Draft) -> str:
    """Return `new` without the sign that the user may have typed. Raises `RenameError`."""
    kind = name.mention.kind
    new = new.removeprefix({"variable": "?", "macro": "@", "parameter": "@"}.get(kind, ""))
    pattern, signs = r"\w+(?:-\w+)*", "letters, digits, _ and -"
    if kind in ("variable", "parameter"):
        pattern, signs = r"\w+", "letters, digits and _"
    elif draft.notation == "plain":
        pattern, signs = r"\w+(?:[-/^]\w+)*", "letters, digits, _, -, / and ^"
    if not re.fullmatch(pattern, without_marks(new)):
        raise RenameError(f'"{new}" cannot be the name of a {kind}; use {signs}')
    if new in _BUILT_IN:
        raise RenameError(f"{new} is part of the notation")
    if kind == "category" and new.isdecimal():
        raise RenameError("the name of a category needs a letter")
    if draft.notation == ".gr" and same_names(draft, _as(name, "word", new)):
        raise RenameError(f"there is already a word {new}")
    return new


def _bare_span(name: Occurrence, lines: list[str]) -> Span:
    """Return the span of `name` without its sign or quotes."""
    written = text_at(lines, name.span)
    text = name.mention.name
    inner = re.fullmatch(rf"(.?)({re.escape(text)}).?", written) or _SIGNS_AROUND.fullmatch(written)
    if inner is None or composed(written) == text:
        return name.span
    start = name.mention.start
    return span_in_line(name.span.line, start + inner.start(2), start + inner.end(2))


def _check_paradigms(draft: Draft, name: Occurrence, changes: list[Change]) -> None:
    """A paradigm can build words from values, and values from parts. So read the new grammar."""
    kind, old = name.mention.kind, name.mention.name
    if kind == "variable" and not (name.passage.paradigm or name.passage.directive == "use"):
        return
    if (before := draft.grammar) is None:
        raise RenameError(
            f"mend the grammar's mistakes first: a paradigm may depend on this {kind}"
        )
    texts = {**draft.texts, **changed(draft.texts, changes)}
    after = Draft(draft.main, texts, draft.limits, draft.encoding).grammar
    if kind == "variable" and after != before:
        raise RenameError(f"a paradigm and one of its arguments would no longer agree on ?{old}")
    is_left = after and kind == "value" and read_atom(old) in _atoms(after)
    if not after or after.words != before.words or is_left:
        raise RenameError(f"{old} cannot be renamed, because a paradigm uses it as text")


def _atoms(grammar: Grammar) -> Iterator[object]:
    for graph in {id(rule.graph): rule.graph for rule in grammar.samples}.values():
        for kind, arcs in graph.nodes:
            if isinstance(kind, AtomSet):
                yield from kind.members
            yield from (ref for feature, ref in arcs if type(ref) is not int and feature != NAME)
