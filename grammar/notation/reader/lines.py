"""Finds the statements of a grammar: drops comments, joins continued lines, follows includes."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from fstruct.errors import LimitError, NotationError, Problem, ReadError
from fstruct.limits import Limits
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
        elif "\\" in line and (code := without_comment(line).rstrip()).endswith("\\"):
            pending.append(code[:-1])
        else:
            statement = "\n".join([*pending, line]) if pending else line
            pending = []
            if not statement.isspace():
                yield Line(file, first, statement)
    if "".join(pending).strip():
        yield Line(file, first, "\n".join(pending))


def uses_features(line: Line) -> bool:
    if _FEATURE_STATEMENT.match(line.text):
        return True
    text = line.text
    return ("[" in text or "/?" in text) and bool(_FEATURE_SIGN.search(without_words(text)))


def without_words(text: str) -> str:
    """Return `text` without its quoted words and its comments."""
    return _QUOTED.sub("", text)


def included_path(file: str, written: str) -> str:
    """Return the path of the file that `file` includes under the name `written`."""
    return str(Path(file).parent / written.replace("\\", "/"))


def included_files(text: str, file: str) -> list[str]:
    """Return the paths that the `%include` lines of `text` name. No file is read."""
    lines = logical_lines(text if "include" in text else "", file)
    keywords = ((line, _INCLUDE.match(line.text)) for line in lines)
    names = (_FILE_NAME.fullmatch(line.text, found.end()) for line, found in keywords if found)
    return [included_path(file, name[1] or name[2]) for name in names if name]


class Includer:
    """Collects the statements of a file and of those it includes. Each file is read once."""

    def __init__(
        self, limits: Limits, given: Mapping[str, str], encoding: str | None = None
    ) -> None:
        """The texts in `given` take the place of the files with those names."""
        self.texts: dict[str, str] = {}
        self._given = given
        self.problems: list[Problem] = []
        self._limits, self._encoding = limits, encoding
        self._read: set[str] = set()

    def lines(self, text: str, file: str, including: tuple[str, ...] = ()) -> Iterator[Line]:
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

    def _statements(self, text: str, file: str) -> Iterator[Line]:
        return logical_lines(text, file)

    def _include(self, line: Line, offset: int, including: tuple[str, ...]) -> Iterator[Line]:
        name = _FILE_NAME.fullmatch(line.text, offset)
        if name is None or "\0" in name[0]:
            raise NotationError(
                offset, "%include needs one file name", 'write %include "lexicon.fcfg"'
            )
        path = included_path(line.file, name[1] or name[2])
        identity = os.path.realpath(path)
        if identity in map(os.path.realpath, including):
            chain = " includes ".join(Path(file).name for file in (*including, path))
            raise NotationError(
                offset, f"this include is circular: {chain}", "remove one of the includes"
            )
        if len(including) > self._limits.max_nesting:
            reason = f"includes are nested more than {self._limits.max_nesting} levels deep"
            raise LimitError("max_nesting", f"{line.file}:{line.number}: {reason}")
        if identity in self._read:
            return
        try:
            text = (
                self._given[path]
                if path in self._given
                else read_text(path, self._limits, self._encoding)
            )
        except ReadError as error:
            problem = error.problems[0]
            if problem.line:
                self.problems.append(problem)
                return
            hint = problem.hint or "the name is relative to the including file"
            raise NotationError(offset, f"cannot include {path}: {problem.message}", hint) from None
        yield from self.lines(text, path, including)


class _TextCollector(Includer):
    """Only follows the includes. It skips the statements of a file that has none."""

    def _statements(self, text: str, file: str) -> Iterator[Line]:
        return logical_lines(text if "include" in text else "", file)


def included_texts(
    file: str, text: str, limits: Limits, encoding: str | None
) -> tuple[dict[str, str], bool]:
    """Return `text` and the texts that it includes, by file, and whether all could be read."""
    collector = _TextCollector(limits, {}, encoding)
    for _ in collector.lines(text, file):
        pass
    return collector.texts, not collector.problems
