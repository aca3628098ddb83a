"""The files that the editor has open, and the conversion of our data to the protocol's."""

import os
import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from lsprotocol import types
from pygls.uris import from_fs_path, to_fs_path

from earley.apps.editor.data import Completion, Description, Heading, Highlight, Kind, SuiteLine
from earley.apps.editor.draft import Draft, grammar_of_suite, main_file_of, saved_text
from earley.apps.editor.positions import split_lines
from fstruct import Limits
from fstruct.changes import Change, Span
from grammar import Finding
from grammar.files.locating import suite_beside
from grammar.notation.editing.changes import changed_text

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
"""For each way to count columns: a codec, and its bytes for one column."""
_ERROR = types.DiagnosticSeverity.Error
_WARNING = types.DiagnosticSeverity.Warning


class _Look(NamedTuple):
    """The standard names that editors have colours and icons for."""

    token: str
    item: types.CompletionItemKind
    symbol: types.SymbolKind


_Item = types.CompletionItemKind
_Symbol = types.SymbolKind
_LOOKS: dict[Kind, _Look] = {
    "category": _Look("class", _Item.Class, _Symbol.Class),
    "type": _Look("type", _Item.Class, _Symbol.Class),
    "feature": _Look("property", _Item.Property, _Symbol.Property),
    "value": _Look("enumMember", _Item.EnumMember, _Symbol.Enum),
    "variable": _Look("variable", _Item.Variable, _Symbol.Variable),
    "tag": _Look("variable", _Item.Variable, _Symbol.Variable),
    "word": _Look("string", _Item.Text, _Symbol.String),
    "file": _Look("string", _Item.File, _Symbol.File),
    "macro": _Look("macro", _Item.Constant, _Symbol.Constant),
    "paradigm": _Look("function", _Item.Function, _Symbol.Function),
    "parameter": _Look("parameter", _Item.Variable, _Symbol.Variable),
    "term": _Look("regexp", _Item.Value, _Symbol.Object),
    "number": _Look("number", _Item.Value, _Symbol.Number),
    "operator": _Look("operator", _Item.Operator, _Symbol.Operator),
    "directive": _Look("keyword", _Item.Keyword, _Symbol.Key),
    "comment": _Look("comment", _Item.Text, _Symbol.String),
}
_TOKEN_TYPES = list(dict.fromkeys(look.token for look in _LOOKS.values()))
LEGEND = types.SemanticTokensLegend(_TOKEN_TYPES, ["definition"])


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
        self.units = "utf-16"  # what the editor counts in a column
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
    """Converts between our places and data, and those of the protocol.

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

    def finding_diagnostic(self, finding: Finding) -> types.Diagnostic:
        assert finding.span
        return types.Diagnostic(
            self.range(finding.file, finding.span),
            f"{finding.message}\n{finding.hint}".rstrip(),
            _ERROR if finding.severity == "error" else _WARNING,
            finding.code,
            source="earley",
        )

    def suite_diagnostic(self, file: str, line: SuiteLine) -> types.Diagnostic:
        causes = [
            types.DiagnosticRelatedInformation(
                self.location(*cause), self.line(cause.file, cause.span.line)
            )
            for cause in line.causes
        ]
        return types.Diagnostic(
            self.range(file, line.span),
            f"{line.message}\n{line.explanation}".rstrip(),
            _WARNING if line.passed else _ERROR,
            "suite",
            source="earley",
            related_information=causes or None,
        )

    def semantic_tokens(self, file: str, highlights: Iterable[Highlight]) -> types.SemanticTokens:
        """Each token is five numbers, and its place is relative to that of the token before it."""
        data: list[int] = []
        numbers = {kind: _TOKEN_TYPES.index(look.token) for kind, look in _LOOKS.items()}
        lines = self.lines(file)
        last_line = last_column = 1
        for line, column, end_column, kind, defines in highlights:
            if line != last_line:
                last_column = 1
            distance = self.width(lines[line - 1][last_column - 1 : column - 1])
            width = self.width(lines[line - 1][column - 1 : end_column - 1])
            data += (line - last_line, distance, width, numbers[kind], int(defines))
            last_line, last_column = line, column
        return types.SemanticTokens(data)

    def completion_item(self, file: str, rank: int, completion: Completion) -> types.CompletionItem:
        return types.CompletionItem(
            completion.text,
            kind=_LOOKS[completion.kind].item,
            detail=completion.detail or None,
            sort_text=f"{rank:04}",
            text_edit=types.TextEdit(self.range(file, completion.span), completion.text),
        )

    def document_symbol(self, file: str, heading: Heading) -> types.DocumentSymbol:
        whole, name = self.range(file, heading.span), self.range(file, heading.name_span)
        return types.DocumentSymbol(heading.name, _LOOKS[heading.kind].symbol, whole, name)

    def _position(self, file: str, line: int, column: int) -> types.Position:
        return types.Position(line - 1, self.width(self.line(file, line)[: column - 1]))


def hover_content(description: Description, is_markdown: bool) -> types.MarkupContent:
    """In Markdown, all is in code blocks. So nothing of a user's text becomes a link or markup."""
    heading = "\n".join([description.title, *description.notes])
    blocks = list(filter(None, [heading, "\n".join(description.lines), description.drawing]))
    if not is_markdown:
        return types.MarkupContent(types.MarkupKind.PlainText, "\n\n".join(blocks))
    fenced = []
    for text in blocks:
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
        fenced.append(f"{fence}text\n{text}\n{fence}")
    return types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(fenced))
