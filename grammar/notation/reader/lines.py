"""Finds the statements of a grammar: drops comments, joins continued lines, follows includes."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from fstruct.changes import respelling
from fstruct.errors import LimitError, NotationError, Problem, ReadError
from fstruct.limits import Limits
from grammar.files.locating import closest_file
from grammar.files.source import Line, without_comment
from grammar.files.text import read_text

_INCLUDE = re.compile(r"\s*%\s*include\b\s*")
_FILE_NAME = re.compile(r"""(?:["'“„‘‚]([^"'“”‘’]+)["'“”‘’]|([^\s"'#]+))\s*(?:#.*)?""")
_QUOTED = re.compile(r"""'[^']*'|"[^"]*"|[‘‚][^‘’]*[‘’]|[“„][^“”]*[“”]|#.*""")
_FEATURE_SIGN = re.compile(r"/\?|\[(?!\s*[\d.]+(?:[eE]-?\d+)?\s*\])")
_FEATURE_STATEMENT = re.compile(
    r"\s*(?:<(?!<)|%\s*(?:type|feature|define|paradigm|use|lexicon|show)\b)"
)


def logical_lines(text: str, file: str) -> Iterator[Line]:
    """Yield the statements of `text`. Skip blank and comment lines, and join continued lines."""
    pending: list[str] = []
    first = 0
    for number, line in enumerate(text.split("\n"), 1):
        stripped = line.strip().strip("\u200b\ufeff")
        is_comment = stripped.startswith("#")
        if not pending:
            if is_comment or not stripped:
                continue
            first = number
        if is_comment:
            pending.append("")
        elif "\\" in line and without_comment(line).rstrip().endswith("\\"):
            pending.append(without_comment(line).rstrip().removesuffix("\\"))
        else:
            statement = "\n".join([*pending, line]) if pending else line
            pending = []
            if not statement.isspace():
                yield Line(file, first, statement)
    if "".join(pending).strip():
        yield Line(file, first, "\n".join(pending))


def merge_conflict(line: str) -> NotationError | None:
    """Return an error if `line` is a marker that version control has left in a file."""
    if not re.match(r"<{7}|={7}|>{7}|\|{7}", line):
        return None
    message = "this is a merge conflict marker"
    hint = "keep one of the two versions, and remove the three marker lines"
    return NotationError(0, message, hint, code="merge-conflict", length=7)


def uses_features(line: Line) -> bool:
    text = line.text
    if _FEATURE_STATEMENT.match(text):
        return True
    return ("[" in text or "/?" in text) and bool(_FEATURE_SIGN.search(without_words(text)))


def without_words(text: str) -> str:
    """Return `text` without its quoted words and its comments."""
    return _QUOTED.sub("", text)


def included_path(file: str, written: str) -> str:
    """Return the path of the file that `file` includes under the name `written`."""
    return str(Path(file).parent / written.replace("\\", "/"))


def included_files(text: str, file: str) -> list[str]:
    """Return the paths that the `%include` lines of `text` name. No file is read."""
    paths = []
    for line in _lines_if_including(text, file):
        keyword = _INCLUDE.match(line.text)
        if keyword and (name := _FILE_NAME.fullmatch(line.text, keyword.end())):
            paths.append(included_path(file, name[1] or name[2]))
    return paths


def _lines_if_including(text: str, file: str) -> Iterable[Line]:
    """Like `logical_lines`, but it skips a large lexicon that cannot have an `%include`."""
    return logical_lines(text, file) if "include" in text else ()


class Includer:
    """Collects the statements of a file and of those it includes. Each file is read once."""

    def __init__(self, limits: Limits, given: Mapping[str, str], encoding: str | None = None):
        """The texts in `given` take the place of the files with those names. The main is first."""
        self.texts: dict[str, str] = {}
        self.problems: list[Problem] = []
        self._limits = limits
        self._given = given
        self._encoding = encoding
        self._read: set[str] = set()
        self._statements: Callable[[str, str], Iterable[Line]] = logical_lines

    def lines(self) -> list[Line]:
        file = next(iter(self._given))
        return list(self._lines(self._given[file], file, ()))

    def read_texts(self) -> None:
        """Only fill `texts` and `problems`, which is much quicker than `lines`."""
        self._statements = _lines_if_including
        self.lines()

    def _lines(self, text: str, file: str, including: tuple[str, ...]) -> Iterator[Line]:
        self.texts[file] = text
        self._read.add(os.path.realpath(file))
        for line in self._statements(text, file):
            if keyword := _INCLUDE.match(line.text):
                try:
                    yield from self._include(line, keyword.end(), (*including, file))
                except NotationError as mistake:
                    self.problems.append(line.problem(mistake))
            else:
                yield line

    def _include(self, line: Line, offset: int, including: tuple[str, ...]) -> Iterator[Line]:
        name = _FILE_NAME.fullmatch(line.text, offset)
        if name is None or "\0" in name[0]:
            hint = 'write %include "lexicon.fcfg"'
            raise NotationError(offset, "%include needs one file name", hint, code="directive")
        path = included_path(line.file, name[1] or name[2])
        identity = os.path.realpath(path)
        if identity in map(os.path.realpath, including):
            chain = " includes ".join(Path(file).name for file in (*including, path))
            message, hint = f"this include is circular: {chain}", "remove one of the includes"
            raise NotationError(offset, message, hint, code="circular")
        if len(including) > self._limits.max_nesting:
            reason = f"includes are nested more than {self._limits.max_nesting} levels deep"
            raise LimitError("max_nesting", reason, line.file, line.number)
        if identity in self._read:
            return
        text = self._given.get(path)
        try:
            if text is None:
                text = read_text(path, self._limits, self._encoding)
        except ReadError as error:
            problem = error.problems[0]
            if not problem.line:
                raise _unreadable(path, problem, name) from None
            self.problems.append(problem)
        else:
            yield from self._lines(text, path, including)


def _unreadable(path: str, cause: Problem, name: re.Match[str]) -> NotationError:
    """Return the error for an included file that cannot be opened, at its written `name`."""
    message = f"cannot include {path}: {cause.message}"
    hint = cause.hint or "the name is relative to the including file"
    code = "missing-file" if cause.code == "missing-file" else "include"
    mistake = NotationError(name.start(), message, hint, code=code)
    if code == "missing-file" and (meant := closest_file(Path(path))):
        written = name[1] or name[2]
        folder = written.removesuffix(Path(path).name)
        mistake.suggestions = [respelling(name.start(), written, folder + meant)]
    return mistake
