"""Finds the file of the grammar that a user names, and finds out which notation it is in."""

import os
import re
from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias

from fstruct.errors import Problem
from fstruct.notation.hints import closest, did_you_mean
from grammar.errors import GrammarError

# Found by path, because `import grammars` might find a user's own folder of that name.
FOLDER = Path(__file__).resolve().parents[2] / "grammars"
SUFFIXES = (".fcfg", ".cfg", ".pcfg", ".bnf", ".ebnf", ".gr", ".tdl")
_TYPED_SUFFIX = ".tdl"
_TDL_START = re.compile(r"""^[ \t]*+([^\s:;#'"]++\s*+:\s*+[=+<]|:begin|:include)""", re.MULTILINE)
_CONFIGURATIONS = ("ace/config.tdl", "config.tdl")
Dialect: TypeAlias = Literal["BNF", ".gr"]
LEFT_ANGLES = ("<", "⟨", "〈")
_ARROW = "[-–—−]>|[→⟶⇒➔➜➝➞⭢🡪\uf0ae\uf0e0]"
_BNF_HEAD = rf"[<⟨〈][^<>\n]+[>⟩〉]\s*(?::?:=|-*(?:{_ARROW}))|\w[\w.-]*\s*::="
_FIRST_RULE = re.compile(
    rf"^[^\S\n]*+(?:(?P<bnf>{_BNF_HEAD})|(?!#|;|//|[/(]?\*)(?=.*(?:{_ARROW}|\\[^\S\n]*$)))",
    re.MULTILINE,
)
_STATEMENT = re.compile(r"^[^\S\n]*+(?!%\s*start\b)([^#\s][^#\n]*)", re.MULTILINE)
_WEIGHT_FIRST = re.compile(r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?\s+\S")


def locate(path: str | PathLike[str]) -> Path:
    """Return the file at `path` or, if there is none, the bundled grammar of that name."""
    file = Path(path)
    bundled = bundled_grammars()
    try:
        if file.exists() and not (file.is_dir() and str(path) in bundled):
            return _configuration_for(file)
    except OSError:
        return file
    if str(path) in bundled:
        return bundled[str(path)]
    hint = similar_file(file) or did_you_mean(file.stem, bundled, "the bundled ")
    if " " in str(path) and not hint:
        hint = "the grammar comes first, and the sentences after it"
    hint = hint or f"the bundled grammars are {', '.join(bundled)}"
    raise GrammarError([Problem(str(path), 0, 0, "there is no such grammar file", hint)])


def closest_file(path: Path) -> str | None:
    """Return the name of a file beside `path` whose name is close, or has an ending added."""
    try:
        names = sorted(os.listdir(path.parent))
    except (OSError, ValueError):
        return None
    with_ending = [name for name in names if Path(name).stem == path.name]
    return with_ending[0] if with_ending else closest(path.name, names)


def similar_file(path: Path) -> str:
    """Return a hint that names the `closest_file`, or "" if there is none."""
    name = closest_file(path)
    return f"did you mean {name}?" if name else ""


def bundled_grammars() -> dict[str, Path]:
    """Return the file of each bundled grammar, by name."""
    paths = sorted(FOLDER.iterdir(), key=lambda path: path.stem)
    return {path.stem: path for path in paths if path.suffix in SUFFIXES}


def suite_beside(grammar_file: Path | str) -> Path:
    return Path(f"{grammar_file}.suite")


def short_name(file: str) -> str:
    """Return `file` as messages show it: a bundled file without the installation folder."""
    path = Path(file)
    return path.relative_to(FOLDER).as_posix() if path.is_relative_to(FOLDER) else file


def _configuration_for(path: Path) -> Path:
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
    return file.lower().endswith(_TYPED_SUFFIX)


def is_tdl(file: str, text: str) -> bool:
    """The ending is not enough, since a grammar in the usual notation may have any name."""
    has_no_rule = text.lstrip()[:1] in ("", ";") and "::=" not in text
    return is_typed_file(file) and (has_no_rule or bool(_TDL_START.search(text)))


def typed_path(file: str, written: str) -> str:
    """Return the path of the file that `file` includes under the name `written`."""
    path = os.path.normpath(Path(file).parent / written)
    return path if path.endswith(_TYPED_SUFFIX) or os.path.isfile(path) else path + _TYPED_SUFFIX


def dialect_of(text: str, file: str) -> Dialect | None:
    """Return the dialect of `text`, which its first rule decides; None for the usual notation."""
    first = _STATEMENT.search(text)
    if first is None:
        return None
    if not re.search(rf"{_ARROW}|::=|^%|\\\s*$", first[1]):
        if file.lower().endswith(".gr") and not _FIRST_RULE.search(text):
            return ".gr"
        if _WEIGHT_FIRST.match(first[1]):
            statements = _STATEMENT.findall(text)
            if len(list(filter(_WEIGHT_FIRST.match, statements))) > len(statements) / 2:
                return ".gr"
    rule = _FIRST_RULE.search(text)
    return "BNF" if rule and rule["bnf"] else None


def category_of(written: str) -> str:
    """Return the category for a name in BNF, such as `<noun phrase>`: noun_phrase."""
    has_brackets = written.startswith(LEFT_ANGLES) and written[-1] in ">⟩〉"
    return "_".join((written[1:-1] if has_brackets else written).split())
