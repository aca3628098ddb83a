"""Which features a category has in a grammar, and which values a feature has."""

from collections import Counter

from earley.apps.editor.draft import Draft
from earley.apps.editor.mentions import Mention, Occurrence
from fstruct.values.atoms import read_atom, write_atom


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
