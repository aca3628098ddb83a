"""Recognises the files and folders of a typed grammar."""

import os
import re
from pathlib import Path

from fstruct.errors import Problem
from grammar.errors import GrammarError

TYPED_SUFFIX = ".tdl"
_STATEMENT = re.compile(r"""^[ \t]*+([^\s:;#'"]++\s*+:\s*+[=+<]|:begin|:include)""", re.MULTILINE)
_CONFIGURATIONS = ("ace/config.tdl", "config.tdl")


def configuration_for(path: Path) -> Path:
    """Return the configuration in the folder `path`, or else `path` itself.

    Raises `GrammarError` for a grammar that has only a script for the LKB.
    """
    is_script = path.name == "script" and path.parent.name == "lkb"
    folder = path.parent.parent if is_script else path
    found = [folder / name for name in _CONFIGURATIONS if (folder / name).is_file()]
    if found and not is_script:
        return found[0]
    if is_script or any((folder / name).is_file() for name in ("lkb/script", "script")):
        hint = f"give {found[0]}" if found else "the grammar needs an ace/config.tdl, as ACE does"
        raise GrammarError([Problem(str(path), 0, 0, "a script for the LKB is not read", hint)])
    return path


def is_typed_file(file: str) -> bool:
    return file.lower().endswith(TYPED_SUFFIX)


def is_tdl(file: str, text: str) -> bool:
    """The ending is not enough, since a grammar in the usual notation may have any name."""
    has_no_rule = text.lstrip()[:1] in ("", ";") and "::=" not in text
    return is_typed_file(file) and (has_no_rule or bool(_STATEMENT.search(text)))


def typed_path(file: str, written: str) -> str:
    """Return the path of the file that `file` includes under the name `written`."""
    path = os.path.normpath(Path(file).parent / written)
    return path if path.endswith(TYPED_SUFFIX) or os.path.isfile(path) else path + TYPED_SUFFIX
