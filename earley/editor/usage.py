"""Which features a category has in a grammar, and which values a feature has."""

from collections import Counter

from earley.editor.draft import Draft
from earley.editor.mentions import Mention
from fstruct.values.atoms import read_atom, write_atom

_Start = tuple[str, int, int]
"""The file, line and column at which a name begins."""


def features_at(draft: Draft, path: tuple[str, ...], skipped: _Start | None = None) -> list[str]:
    """Return the features that are written at `path`, the most frequent first.

    Below a feature, such as AGR, those of all categories count. A category that has no features
    yet gets those of all the others.
    """
    features = _mentions(draft, "feature", skipped)
    if len(path) > 1 and path[0][:1] != "%":
        fitting = [each for each in features if each.path[1:] and each.path[-1] == path[-1]]
    else:
        macros = (each for each in _mentions(draft, "macro", None) if each.path == (*path, ""))
        owners = {path, *((f"@{each.name}",) for each in macros)}
        fitting = [each for each in features if each.path in owners]
        if not fitting and skipped:
            fitting = [each for each in features if len(each.path) <= 1 or path[0][:1] in "@%"]
    return [name for name, _ in Counter(each.name for each in fitting).most_common()]


def values_at(draft: Draft, path: tuple[str, ...], skipped: _Start | None = None) -> list[str]:
    """Return the atoms that are written for the last feature of `path`, as they are spelt.

    Those of the same category come first. The argument of a `%use` is like a feature.
    """
    length = 2 if path[-1:] == ("",) or (len(path) == 2 and path[0][:1] == "%") else 1
    values = _mentions(draft, "value", skipped)
    fitting = [each for each in values if each.path[-length:] == path[-length:]]
    counts = Counter(each.name for each in fitting)
    own = {each.name for each in fitting if each.path == path}
    names = sorted(counts, key=lambda name: (name not in own, -counts[name]))
    return [write_atom(read_atom(name)) for name in names]


def _mentions(draft: Draft, kind: str, skipped: _Start | None) -> list[Mention]:
    return [
        mention
        for passage, mention in draft.occurrences(kind)
        if (passage.file, passage.line + mention.row, mention.start) != skipped
    ]
