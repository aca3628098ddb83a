"""The files that the editor has open, and the conversion of its URIs and positions."""

import os
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from lsprotocol import types
from pygls.uris import from_fs_path, to_fs_path

from earley.apps.editor import Draft, grammar_of_suite, main_file_of
from earley.apps.editor.files import saved_text
from earley.apps.editor.positions import split_lines
from fstruct import Limits
from fstruct.changes import Change, Span
from grammar.files.bundled import suite_beside
from grammar.notation.editing.changes import changed_text

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
"""For each way to count columns: a codec, and its bytes for one column."""


@dataclass
class OpenDocument:
    uri: str
    text: str
    version: int
    is_suite: bool


def file_of(uri: str) -> str:
    """Return the path of a document. One that is not a file, as a new one is, keeps its URI."""
    path = to_fs_path(uri)
    return os.path.normpath(path) if path and "\0" not in path else uri


class Documents:
    def __init__(self, limits: Limits, encoding: str | None) -> None:
        self.open: dict[str, OpenDocument] = {}
        self.units = "utf-16"
        """What the editor counts in a column."""
        self._limits, self._encoding = limits, encoding

    def add(self, item: types.TextDocumentItem) -> None:
        file = file_of(item.uri)
        is_suite = file.lower().endswith(".suite") or item.language_id.endswith("suite")
        self.open[file] = OpenDocument(item.uri, item.text, item.version, is_suite)

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        file = file_of(params.text_document.uri)
        if document := self.open.get(file):
            document.version = params.text_document.version
            for change in params.content_changes:
                if isinstance(change, types.TextDocumentContentChangePartial):
                    span = Positions(self).span(file, change.range)
                    document.text = changed_text(document.text, [Change(file, span, change.text)])
                else:
                    document.text = change.text

    def text(self, file: str) -> str:
        if file in self.open:
            return self.open[file].text
        return saved_text(file, self._limits, self._encoding) or ""

    def uri(self, file: str) -> str:
        return self.open[file].uri if file in self.open else from_fs_path(os.path.abspath(file))

    def is_suite(self, file: str) -> bool:
        return self.open[file].is_suite if file in self.open else file.lower().endswith(".suite")

    def main_file(self, file: str) -> str | None:
        """Return the main file of the grammar that `file` belongs to. A suite may have none."""
        if self.is_suite(file):
            return grammar_of_suite(file, self.text(file), self._grammar_texts())
        return main_file_of(file, self._grammar_texts())

    def draft(self, main: str) -> Draft:
        return Draft(main, self._grammar_texts(), self._limits, self._encoding)

    def suites(self, main: str) -> dict[str, str]:
        """Return the texts of a grammar's suites: the open ones, and the one beside it."""
        files = [file for file in self.open if self.is_suite(file)]
        if os.path.isfile(suite_beside(main)):
            files.append(str(suite_beside(main)))
        return {file: self.text(file) for file in files if self.main_file(file) == main}

    def _grammar_texts(self) -> dict[str, str]:
        return {file: each.text for file, each in self.open.items() if not each.is_suite}


class Positions:
    """Converts between our places, which count code points from 1, and those of the protocol.

    It remembers the lines of the files, so make a new one for each message.
    """

    def __init__(self, documents: Documents) -> None:
        self._documents = documents
        self._codec, self._unit = _CODECS[documents.units]
        self._lines: dict[str, list[str]] = {}

    def lines(self, file: str) -> list[str]:
        if file not in self._lines:
            self._lines[file] = split_lines(self._documents.text(file))
        return self._lines[file]

    def width(self, text: str) -> int:
        """Return how many columns the editor counts for `text`."""
        if text.isascii():
            return len(text)
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def line(self, file: str, number: int) -> str:
        lines = self.lines(file)
        return lines[number - 1] if number <= len(lines) else ""

    def cursor(self, file: str, position: types.Position) -> tuple[int, int]:
        """Return our line and column for the editor's `position`."""
        lines = self.lines(file)
        if position.line >= len(lines):
            return len(lines), len(lines[-1]) + 1
        widths = list(accumulate(map(self.width, lines[position.line])))
        return position.line + 1, bisect_right(widths, position.character) + 1

    def span(self, file: str, place: types.Range) -> Span:
        return Span(*self.cursor(file, place.start), *self.cursor(file, place.end))

    def range(self, file: str, span: Span) -> types.Range:
        start = self._position(file, span.line, span.column)
        return types.Range(start, self._position(file, span.end_line, span.end_column))

    def location(self, file: str, span: Span) -> types.Location:
        return types.Location(self._documents.uri(file), self.range(file, span))

    def edit(self, changes: Iterable[Change]) -> types.WorkspaceEdit:
        edits: dict[str, list[types.TextEdit]] = {}
        for file, span, text in changes:
            edit = types.TextEdit(self.range(file, span), text)
            edits.setdefault(self._documents.uri(file), []).append(edit)
        return types.WorkspaceEdit(changes=edits)

    def _position(self, file: str, line: int, column: int) -> types.Position:
        return types.Position(line - 1, self.width(self.line(file, line)[: column - 1]))
