"""Answers the requests about a place or a file: completion, hover, rename, fixes and so on."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from earley.apps.editor.completion import completions, suite_completions
from earley.apps.editor.data import FileSpan, Occurrence
from earley.apps.editor.descriptions import description
from earley.apps.editor.draft import Draft
from earley.apps.editor.navigation import (
    definitions,
    highlights,
    outline,
    references,
    suite_highlights,
)
from earley.apps.editor.passages import name_in_suite
from earley.apps.editor.renaming import check_renamable, rename
from earley.apps.editor.suites import repair_fixes
from earley.apps.lsp.diagnostics import Diagnostics
from earley.apps.lsp.documents import (
    Documents,
    Positions,
    completion_item,
    document_symbol,
    file_of,
    finding_diagnostic,
    hover_content,
    semantic_tokens,
)
from earley.apps.lsp.jobs import DraftTexts
from earley.apps.lsp.worker import Worker
from fstruct import EarleyError
from fstruct.changes import Fix

_MOST_SECONDS = 30  # after so long, a request that has to load the grammar is refused
T = TypeVar("T")
# How long an answer may take. Some editors give up after ten seconds.
_SECONDS_FOR_FINDINGS = 3.0
_SECONDS_FOR_REPAIRS = 5.0
_STILL_SEARCHING = "The search for a repair goes on; ask again in a moment"


class _Cursor(NamedTuple):
    draft: Draft
    file: str
    line: int
    column: int
    suite: str | None  # the text of the file, if it is a suite
    name: Occurrence | None


class Requests:
    def __init__(self, documents: Documents, exact: bool, can: Callable[[str], Any]) -> None:
        self._documents, self._exact = documents, exact
        self._can = can  # gives what the editor has said about a capability
        self._worker = Worker()

    async def completion(self, params: types.CompletionParams) -> types.CompletionList | None:
        if (at := self._cursor(params)) is None:
            return None
        if at.suite is None:
            found = completions(at.draft, at.file, at.line, at.column)
        else:
            found = await self._call(at, suite_completions, at.suite, at.line, at.column)
        positions = Positions(self._documents)
        items = [completion_item(at.file, *each, positions) for each in enumerate(found)]
        # The items fit only what is typed so far, so the editor must ask again at each key.
        return types.CompletionList(items=items, is_incomplete=True)

    async def hover(self, params: types.HoverParams) -> types.Hover | None:
        at = self._cursor(params)
        if not (at and at.name):
            return None
        found = await self._call(at, description, at.name, at.suite or "", self._exact)
        if found is None:
            return None
        formats = self._can("text_document.hover.content_format") or ()
        content = hover_content(found, types.MarkupKind.Markdown in formats)
        return types.Hover(content, Positions(self._documents).range(at.file, found.span))

    async def definition(self, params: types.DefinitionParams) -> list[types.Location]:
        return await self._locations(params, definitions)

    async def references(self, params: types.ReferenceParams) -> list[types.Location]:
        return await self._locations(params, references, params.context.include_declaration)

    async def same_in_file(
        self, params: types.DocumentHighlightParams
    ) -> list[types.DocumentHighlight]:
        file = file_of(params.text_document.uri)
        if self._documents.is_suite(file):
            return []
        uri = self._documents.uri(file)
        places = await self._locations(params, references)
        return [types.DocumentHighlight(each.range) for each in places if each.uri == uri]

    async def prepare_rename(self, params: types.PrepareRenameParams) -> types.Range | None:
        at = self._cursor(params)
        if at and at.name:
            place = await self._call(at, check_renamable, at.name)
            return Positions(self._documents).range(at.file, place)
        return None

    async def rename(self, params: types.RenameParams) -> types.WorkspaceEdit | None:
        at = self._cursor(params)
        if not (at and at.name):
            return None
        suites = self._documents.suites(at.draft.main)
        changes = await self._call(at, rename, at.name, params.new_name, suites, loads=True)
        if self._documents.draft(at.draft.main).texts != at.draft.texts:
            raise _refusal("the text has changed in the meantime; rename it again")
        return Positions(self._documents).edit(changes)

    async def semantic_tokens(self, params: types.SemanticTokensParams) -> types.SemanticTokens:
        file = file_of(params.text_document.uri)
        if self._documents.is_suite(file):
            found = suite_highlights(self._documents.text(file))
        else:
            found = highlights(self._draft(file), file)
        return semantic_tokens(file, found, Positions(self._documents))

    async def symbols(
        self, params: types.DocumentSymbolParams
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
        uri, positions = params.text_document.uri, Positions(self._documents)
        file = file_of(uri)
        headings = [] if self._documents.is_suite(file) else outline(self._draft(file), file)
        symbols = [document_symbol(file, each, positions) for each in headings]
        if self._can("text_document.document_symbol.hierarchical_document_symbol_support"):
            return symbols
        return [
            types.SymbolInformation(types.Location(uri, each.range), each.name, each.kind)
            for each in symbols
        ]

    def _draft(self, file: str) -> Draft:
        return self._documents.draft(self._documents.main_file(file) or file)

    def _cursor(self, params: Any) -> _Cursor | None:
        documents, file = self._documents, file_of(params.text_document.uri)
        if (main := documents.main_file(file)) is None:
            return None
        line, column = Positions(documents).cursor(file, params.position)
        draft = documents.draft(main)
        if not documents.is_suite(file):
            return _Cursor(draft, file, line, column, None, draft.occurrence_at(file, line, column))
        suite = documents.text(file)
        name = name_in_suite(suite, file, line, column)
        return _Cursor(draft, file, line, column, suite, name)

    async def _locations(
        self, params: Any, find: Callable[..., list[FileSpan]], *arguments: Any
    ) -> list[types.Location]:
        at = self._cursor(params)
        if not (at and at.name):
            return []
        places = await self._call(at, find, at.name, *arguments)
        positions = Positions(self._documents)
        return [positions.location(*place) for place in places]

    async def _call(
        self, at: _Cursor, function: Callable[..., T], *arguments: Any, loads: bool = False
    ) -> T:
        """Call `function` with the draft: in the worker for a suite, or if it `loads` it."""
        try:
            if at.suite is None and not loads:
                return function(at.draft, *arguments)
            async with asyncio.timeout(_MOST_SECONDS):
                return await self._worker.ask(function, DraftTexts.of(at.draft), *arguments)
        except TimeoutError:
            raise _refusal(f"there was no answer in {_MOST_SECONDS} seconds") from None
        except EarleyError as error:
            raise _refusal(str(error)) from None


def _refusal(message: str) -> JsonRpcException:
    return JsonRpcException(message, types.LSPErrorCodes.RequestFailed)


class CodeActions:
    def __init__(self, documents: Documents, diagnostics: Diagnostics, exact: bool) -> None:
        self._documents = documents
        self._diagnostics = diagnostics
        self._exact = exact
        self._worker = diagnostics.for_suites  # it has loaded the grammar already
        self._search: asyncio.Task[list[Fix]] | None = None
        self._searched: tuple[DraftTexts, str] | None = None

    async def at(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        file, only = file_of(params.text_document.uri), params.context.only
        main = self._documents.main_file(file)
        if main is None or (only and types.CodeActionKind.QuickFix not in only):
            return []
        asked = Positions(self._documents).span(file, params.range)
        lines = range(asked.line, asked.end_line + 1)
        if self._documents.is_suite(file):
            failing = await self._diagnostics.failing_lines(file, _SECONDS_FOR_FINDINGS)
            return await self._repairs(main) if any(each in lines for each in failing) else []
        findings = await self._diagnostics.current_findings(main, _SECONDS_FOR_FINDINGS)
        positions = Positions(self._documents)
        return [
            _action(fix.title, positions.edit(fix.changes), finding_diagnostic(finding, positions))
            for finding in findings
            if finding.file == file and finding.line in lines
            for fix in finding.fixes
        ]

    def drop_search(self) -> None:
        """Stop the search for repairs, because a text has changed."""
        if self._search:
            self._search.cancel()
        self._search = self._searched = None

    async def _repairs(self, main: str) -> list[types.CodeAction]:
        """Start the search, or join it. A repair must make all suites of the grammar pass."""
        suite = "\n".join(self._documents.suites(main).values())
        wanted = DraftTexts.of(self._documents.draft(main)), suite
        if self._search is None or self._searched != wanted:
            self.drop_search()
            self._search = asyncio.create_task(self._find(*wanted))
            self._searched = wanted
        search = self._search
        await asyncio.wait([search], timeout=_SECONDS_FOR_REPAIRS)
        if search is not self._search:
            return []
        if not search.done():
            return [_action(_STILL_SEARCHING, types.WorkspaceEdit(changes={}))]
        positions = Positions(self._documents)
        return [_action(_title(fix), positions.edit(fix.changes)) for fix in search.result()]

    async def _find(self, texts: DraftTexts, suite: str) -> list[Fix]:
        try:
            return await self._worker.ask(partial(repair_fixes, exact=self._exact), texts, suite)
        except EarleyError:
            return []


def _title(repair: Fix) -> str:
    """Show the new lines, because most editors apply an action without a preview."""
    new = "; ".join(" ".join(each.text.split()) for each in repair.changes if each.text.strip())
    return f"Repair: {repair.title} Write: {new}" if new else f"Repair: {repair.title}"


def _action(
    title: str, edit: types.WorkspaceEdit, diagnostic: types.Diagnostic | None = None
) -> types.CodeAction:
    diagnostics = [diagnostic] if diagnostic else None
    return types.CodeAction(title, types.CodeActionKind.QuickFix, diagnostics, edit=edit)
