"""Notices when files change."""

import os
import time
from collections.abc import Iterable

from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import complain, note
from earley.parser import Parser
from fstruct import EarleyError, ReadError

_POLL_SECONDS = 0.2


class Watch:
    """Remembers the modification time and size of some files."""

    def __init__(self, files: Iterable[str]) -> None:
        self._stamps = {file: _stamp(file) for file in files}

    def add(self, files: Iterable[str]) -> None:
        for file in files:
            self._stamps.setdefault(file, _stamp(file))

    def changed(self) -> bool:
        """Whether any file differs from what it was at the last call."""
        before = self._stamps
        self._stamps = {file: _stamp(file) for file in before}
        return before != self._stamps

    def wait(self) -> None:
        while not self.changed():
            time.sleep(_POLL_SECONDS)
        time.sleep(_POLL_SECONDS)  # an editor may save in several steps
        self.changed()


def _stamp(file: str) -> tuple[int, int] | None:
    try:
        status = os.stat(file)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def files_in(error: Exception) -> list[str]:
    return [problem.file for problem in error.problems] if isinstance(error, ReadError) else []


class LiveParser:
    """Holds a parser, and rebuilds it when its grammar's files change."""

    def __init__(self, source: GrammarSource, parser: Parser) -> None:
        self._source = source
        self._parser = parser
        self._watch = Watch(parser.grammar.files)
        self._is_stale = False

    def current(self) -> Parser:
        if self._watch.changed():
            try:
                self._parser = self._source.parser()
                self._watch.add(self._parser.grammar.files)
                self._is_stale = False
                note("The grammar has changed, and was loaded again.")
            except EarleyError as error:
                complain(error)
                self._watch.add(files_in(error))
                self._is_stale = True
        if self._is_stale:
            note("Until the grammar is mended, its last good version is used.")
        return self._parser
