"""Answers the requests that are about a place or a file: completion, hover, rename and so on."""

import asyncio
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from earley.apps import editor
from earley.apps.editor import Draft
from earley.apps.editor.mentions import Occurrence
from earley.apps.lsp import messages
from earley.apps.lsp.documents import Documents, Positions, file_of
from earley.apps.lsp.jobs import DraftTexts
from earley.apps.lsp.worker import Worker
from fstruct import EarleyError

_MOST_SECONDS = 30
"""After so long, a request that has to load the grammar is refused."""
T = TypeVar("T")


class _Cursor(NamedTuple):
    draft: Draft
    file: str
    line: int
    column: int
    suite: str | None
    """The text of the file, if it is a suite."""
    name: Occurrence | None


class Requests:
    def __init__(self, documents: Documents, exact: bool) -> None:
        self._documents, self._exact = documents, exact
        self._worker = Worker()
        self.has_markdown = self.has_nested_symbols = False
        """What the editor can show."""

    async def completion(self, params: types.CompletionParams) -> types.CompletionList | None:
        if (at := self._cursor(params)) is None:
            return None
        if at.suite is None:
            found = editor.completions(at.draft, at.file, at.line, at.column)
        else:
            found = await self._call(at, editor.suite_completions, at.suite, at.line, at.column)
        positions = Positions(self._documents)
        items = [messages.completion_item(at.file, *each, positions) for each in enumerate(found)]
        # The items fit only what is typed so far, so the editor must ask again at each key.
        return types.CompletionList(items=items, is_incomplete=True)

    async def hover(self, params: types.HoverParams) -> types.Hover | None:
        at = self._cursor(params)
        if not (at and at.name):
            return None
        found = await self._call(at, editor.description, at.name, at.suite or "", self._exact)
        if found is None:
            return None
        content = messages.hover_content(found, self.has_markdown)
        return types.Hover(content, Positions(self._documents).range(at.file, found.span))

    async def definition(self, params: types.DefinitionParams) -> list[types.Location]:
        return await self._locations(params, editor.definitions)

    async def references(self, params: types.ReferenceParams) -> list[types.Location]:
        return await self._locations(params, editor.references, params.context.include_declaration)

    async def same_in_file(
        self, params: types.DocumentHighlightParams
    ) -> list[types.DocumentHighlight]:
        file = file_of(params.text_document.uri)
        if self._documents.is_suite(file):
            return []
        uri = self._documents.uri(file)
        places = await self._locations(params, editor.references)
        return [types.DocumentHighlight(each.range) for each in places if each.uri == uri]

    async def prepare_rename(self, params: types.PrepareRenameParams) -> types.Range | None:
        at = self._cursor(params)
        if at and at.name:
            place = await self._call(at, editor.check_renamable, at.name)
            return Positions(self._documents).range(at.file, place)
        return None

    async def rename(self, params: types.RenameParams) -> types.WorkspaceEdit | None:
        at = self._cursor(params)
        if not (at and at.name):
            return None
        suites = self._documents.suites(at.draft.main)
        changes = await self._call(at, editor.rename, at.name, params.new_name, suites, loads=True)
        if self._documents.draft(at.draft.main).texts != at.draft.texts:
            raise _refusal("the text has changed in the meantime; rename it again")
        return Positions(self._documents).edit(changes)

    async def semantic_tokens(self, params: types.SemanticTokensParams) -> types.SemanticTokens:
        file = file_of(params.text_document.uri)
        if self._documents.is_suite(file):
            found = editor.suite_highlights(self._documents.text(file))
        else:
            found = editor.highlights(self._draft(file), file)
        return messages.semantic_tokens(file, found, Positions(self._documents))

    async def symbols(
        self, params: types.DocumentSymbolParams
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
        uri, positions = params.text_document.uri, Positions(self._documents)
        file = file_of(uri)
        headings = [] if self._documents.is_suite(file) else editor.outline(self._draft(file), file)
        symbols = [messages.document_symbol(file, each, positions) for each in headings]
        if self.has_nested_symbols:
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
        name = editor.name_in_suite(suite, file, line, column)
        return _Cursor(draft, file, line, column, suite, name)

    async def _locations(
        self, params: Any, find: Callable[..., list[editor.FileSpan]], *arguments: Any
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
                result: T = await self._worker.ask(function, DraftTexts.of(at.draft), *arguments)
                return result
        except TimeoutError:
            raise _refusal(f"there was no answer in {_MOST_SECONDS} seconds") from None
        except EarleyError as error:
            raise _refusal(str(error)) from None


def _refusal(message: str) -> JsonRpcException:
    return JsonRpcException(message, types.LSPErrorCodes.RequestFailed)
