"""Which features a category has in a grammar, and which values a feature has."""

from collections import Counter

from earley.apps.editor.draft import Draft
from earley.apps.editor.mentions import Mention
from fstruct.values.atoms import read_atom, write_atom

_Start = tuple[str, int, int]
"""The file, line and column at which a name begins."""


def features_at(draft: Draft, path: tuple[str, ...], skipped: _Start | None = None) -> list[str]:
    """Return the features that are written at `path`, the most frequent first.

    Those of macros count too, and below a feature such as AGR, those of all categories. While a
    name is being typed (`skipped`), a category without features gets those of all the others.
    """
    path = path or ("",)
    features, macros = mentions_of(draft, "feature", skipped), mentions_of(draft, "macro", None)
    owners = {_owner(path)}
    while more := {(f"@{it.name}",) for it in macros if _owner(it.path) in owners} - owners:
        owners |= more
    fitting = [each for each in features if _owner(each.path) in owners]
    if not fitting and skipped and (len(path) == 1 or path[0][:1] == "%"):
        fitting = [each for each in features if len(each.path) <= 1 or path[0][:1] in "@%"]
    return [name for name, _ in Counter(each.name for each in fitting).most_common()]


def values_at(draft: Draft, path: tuple[str, ...], skipped: _Start | None = None) -> list[str]:
    """Return the atoms that are written for the last feature of `path`, as they are spelt.

    Those of the same category come first. The argument of a `%use` is like a feature.
    """
    length = 2 if path[-1:] == ("",) or (len(path) == 2 and path[0][:1] == "%") else 1
    values = mentions_of(draft, "value", skipped)
    fitting = [each for each in values if each.path[-length:] == path[-length:]]
    counts = Counter(each.name for each in fitting)
    own = {each.name for each in fitting if each.path == path}
    names = sorted(counts, key=lambda name: (name not in own, -counts[name]))
    return [write_atom(read_atom(name)) for name in names]


def _owner(path: tuple[str, ...]) -> tuple[str, ...]:
    """Return what decides the features at `path`: its last feature, or else its beginning."""
    path = path[:-1] if path[1:] and not path[-1] else path
    is_argument = len(path) == 2 and path[0][:1] == "%"
    return ("", path[-1]) if path[1:] and not is_argument else path


def mentions_of(draft: Draft, kind: str, skipped: _Start | None) -> list[Mention]:
    """Return the names of this kind in all files, but not the one that begins at `skipped`."""
    file, line, start = skipped or ("", 0, -1)
    return [
        each
        for name in draft.texts
        for passage in draft.passages(name)
        for each in passage.mentions
        if each.kind == kind and each.name
        if each.start != start or passage.line + each.row != line or name != file
    ]
