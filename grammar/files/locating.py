"""Finds the file of the grammar that a user names."""

from os import PathLike
from pathlib import Path

from fstruct.errors import Problem
from fstruct.notation.hints import did_you_mean
from grammar.errors import GrammarError
from grammar.files.bundled import bundled_grammars
from grammar.files.text import similar_file
from grammar.files.typed import configuration_for


def locate(path: str | PathLike[str]) -> Path:
    """Return the file at `path` or, if there is none, the bundled grammar of that name."""
    file = Path(path)
    bundled = bundled_grammars()
    try:
        if file.exists() and not (file.is_dir() and str(path) in bundled):
            return configuration_for(file)
    except OSError:
        return file
    if str(path) in bundled:
        return bundled[str(path)]
    hint = similar_file(file) or did_you_mean(file.stem, bundled, "the bundled ")
    if " " in str(path) and not hint:
        hint = "the grammar comes first, and the sentences after it"
    hint = hint or f"the bundled grammars are {', '.join(bundled)}"
    raise GrammarError([Problem(str(path), 0, 0, "there is no such grammar file", hint)])
