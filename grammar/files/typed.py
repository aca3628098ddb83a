"""Recognises the files and folders of a typed grammar."""

from pathlib import Path

from fstruct.errors import Problem
from grammar.errors import GrammarError

TYPED_SUFFIX = ".tdl"
_CONFIGURATIONS = ("ace/config.tdl", "config.tdl")


def configuration_for(path: Path) -> Path:
    """Return the configuration in the folder `path`, or else `path` itself.

    Raises `GrammarError` for a grammar that has only a script for the LKB.
    """
    is_script = path.name == "script" and path.parent.name == "lkb"
    folder = path.parent.parent if is_script else path
    found = next((folder / name for name in _CONFIGURATIONS if (folder / name).is_file()), None)
    if found and not is_script:
        return found
    if is_script or any((folder / name).is_file() for name in ("lkb/script", "script")):
        hint = f"give {found}" if found else "the grammar needs an ace/config.tdl, as ACE does"
        raise GrammarError([Problem(str(path), 0, 0, "a script for the LKB is not read", hint)])
    return path


def is_typed_file(file: str) -> bool:
    return file.lower().endswith(TYPED_SUFFIX)
