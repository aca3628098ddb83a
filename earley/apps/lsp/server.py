"""Serves one editor, with a handler for each message: completion, hover, rename and so on."""

import asyncio
import inspect
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from typing import Any, NamedTuple, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from earley.apps.editor import navigation
from earley.apps.editor.completion import completions, suite_completions
from earley.apps.editor.data import FileSpan, Occurrence
from earley.apps.editor.draft import Draft
from earley.apps.editor.findings import repair_fixes
from earley.apps.editor.passages import name_in_suite
from earley.apps.editor.renaming import check_renamable, rename
from earley.apps.lsp.diagnostics import Diagnostics
from earley.apps.lsp.documents import LEGEND, Documents, Positions, file_of, hover_content
from earley.apps.lsp.jobs import DraftTexts, private_output
from earley.apps.lsp.worker import Worker
from fstruct import EarleyError, Limits
from fstruct.changes import Fix
from grammar.files.locating import SUFFIXES

_COMPLETION = types.CompletionOptions(trigger_characters=list("[=?@%+"))
_ACTIONS = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])
_WATCHED = "**/*.{" + ",".join(each[1:] for each in (*SUFFIXES, ".suite")) + "}"
_MOST_SECONDS = 30  # after so long, a request that has to load the grammar is refused
T = TypeVar("T")
# How long an answer may take. Some editors give up after ten seconds.
_SECONDS_FOR_FINDINGS = 3.0
_SECONDS_FOR_REPAIRS = 5.0
_LONGEST_PREVIEW = 300  # characters of new lines in a title; a menu has no room for more
_STILL_SEARCHING = "The search for a repair goes on; ask again in a moment"


def serve(limits: Limits, encoding: str | None, exact: bool) -> bool:
    """Serve on standard input and output. Return whether the editor has asked for the end."""
    # No warnings, and no tracebacks for ordinary answers such as a bad name.
    logging.getLogger("pygls").setLevel(logging.ERROR)
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_fault)
    connection = _Connection(limits, encoding, exact)
    connection.server.start_io(stdout=private_output())
    return connection.is_shut_down


class _Connection:
    def __init__(self, limits: Limits, encoding: str | None, exact: bool) -> None:
        server = LanguageServer("earley", version("earley"), protocol_cls=_AnsweringProtocol)
        self.server = server
        self.is_shut_down = False
        self._documents = documents = Documents(limits, encoding)
        self._diagnostics = Diagnostics(documents, exact, server)
        self._actions = _CodeActions(documents, self._diagnostics, exact)
        requests = _Requests(documents, exact, self._can)
        self._on(types.INITIALIZE, self._initialize)
        self._on(types.INITIALIZED, self._watch_files)
        self._on(types.SHUTDOWN, self._shut_down)
        self._on(types.TEXT_DOCUMENT_DID_OPEN, self._opened)
        self._on(types.TEXT_DOCUMENT_DID_CHANGE, self._changed)
        self._on(types.TEXT_DOCUMENT_DID_CLOSE, self._closed)
        self._on(types.TEXT_DOCUMENT_DID_SAVE, self._start_again)
        self._on(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._start_again)
        self._on(types.TEXT_DOCUMENT_CODE_ACTION, self._actions.at, _ACTIONS)
        self._on(types.TEXT_DOCUMENT_COMPLETION, requests.completion, _COMPLETION)
        self._on(types.TEXT_DOCUMENT_HOVER, requests.hover)
        self._on(types.TEXT_DOCUMENT_DEFINITION, requests.definition)
        self._on(types.TEXT_DOCUMENT_REFERENCES, requests.references)
        self._on(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, requests.same_in_file)
        self._on(types.TEXT_DOCUMENT_PREPARE_RENAME, requests.prepare_rename)
        self._on(types.TEXT_DOCUMENT_RENAME, requests.rename)
        self._on(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, requests.semantic_tokens, LEGEND)
        self._on(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, requests.symbols)

    def _on(self, method: str, handler: Callable[[Any], Any], options: object = None) -> None:
        """Register `handler`. pygls takes only plain functions, because it sets attributes."""

        def at_once(params: Any) -> Any:
            return handler(params)

        async def as_task(params: Any) -> Any:
            return await handler(params)

        is_async = inspect.iscoroutinefunction(handler)
        self.server.feature(method, options)(as_task if is_async else at_once)

    def _can(self, capability: str) -> Any:
        """Return what the editor has said about `capability`, or None."""
        found: Any = self.server.client_capabilities
        for name in capability.split("."):
            found = getattr(found, name, None)
        return found

    def _initialize(self, params: types.InitializeParams) -> None:
        units = self.server.workspace.position_encoding or "utf-16"
        self._documents.units = types.PositionEncodingKind(units).value

    def _watch_files(self, params: types.InitializedParams) -> None:
        """Ask to be told of changes from outside, such as those of `earley repair --apply`."""
        if self._can("workspace.did_change_watched_files.dynamic_registration"):
            watcher = types.FileSystemWatcher(_WATCHED)
            files = types.DidChangeWatchedFilesRegistrationOptions([watcher])
            wish = types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, files)
            self.server.client_register_capability(types.RegistrationParams([wish]))

    def _shut_down(self, params: None) -> None:
        self.is_shut_down = True
        self._diagnostics.stop()
        self._actions.drop_search()

    def _opened(self, params: types.DidOpenTextDocumentParams) -> None:
        self._documents.add(params.text_document)
        self._diagnostics.forget(file_of(params.text_document.uri))
        self._start_again()

    def _changed(self, params: types.DidChangeTextDocumentParams) -> None:
        self._documents.change(params)
        self._start_again()

    def _closed(self, params: types.DidCloseTextDocumentParams) -> None:
        self._documents.open.pop(file_of(params.text_document.uri), None)
        self._start_again()

    def _start_again(self, params: object = None) -> None:
        """Some text has changed, in the editor or on the disk."""
        self._actions.drop_search()
        self._diagnostics.schedule()


class _Refusal(NamedTuple):
    """Stands in the place of a request that no handler will see."""

    request: int | str
    error: types.ResponseError


class _AnsweringProtocol(LanguageServerProtocol):
    """Answers the requests that pygls leaves without an answer, so that no editor waits."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls calls this for each JSON object in a message, and last for the whole message."""
        if not {"jsonrpc", "id", "method"} <= data.keys():
            return super().structure_message(data)
        code, reason = types.ErrorCodes.InvalidRequest, "the server is shut down"
        if not self._shutdown:
            with suppress(JsonRpcException):
                return super().structure_message(data)
            code, reason = types.ErrorCodes.InvalidParams, "the parameters cannot be read"
        return _Refusal(data["id"], types.ResponseError(code, f"{data['method']}: {reason}"))

    def handle_message(self, message: Any) -> None:
        if isinstance(message, _Refusal):
            self._send_response(message.request, error=message.error)
        else:
            super().handle_message(message)


def _is_fault(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    return getattr(error, "code", None) != types.LSPErrorCodes.RequestFailed


class _Cursor(NamedTuple):
    draft: Draft
    file: str
    line: int
    column: int
    suite: str | None  # the text of the file, if it is a suite
    name: Occurrence | None


class _Requests:
    def __init__(self, documents: Documents, exact: bool, can: Callable[[str], Any]) -> None:
        self._documents = documents
        self._exact = exact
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
        items = [positions.completion_item(at.file, *each) for each in enumerate(found)]
        # The items fit only what is typed so far, so the editor must ask again at each key.
        return types.CompletionList(items=items, is_incomplete=True)

    async def hover(self, params: types.HoverParams) -> types.Hover | None:
        at = self._cursor(params)
        if not (at and at.name):
            return None
        found = await self._call(at, navigation.description, at.name, at.suite or "", self._exact)
        if found is None:
            return None
        formats = self._can("text_document.hover.content_format") or ()
        content = hover_content(found, types.MarkupKind.Markdown in formats)
        return types.Hover(content, Positions(self._documents).range(at.file, found.span))

    async def definition(self, params: types.DefinitionParams) -> list[types.Location]:
        return await self._locations(params, navigation.definitions)

    async def references(self, params: types.ReferenceParams) -> list[types.Location]:
        with_definitions = params.context.include_declaration
        return await self._locations(params, navigation.references, with_definitions)

    async def same_in_file(
        self, params: types.DocumentHighlightParams
    ) -> list[types.DocumentHighlight]:
        file = file_of(params.text_document.uri)
        if self._documents.is_suite(file):
            return []
        uri = self._documents.uri(file)
        places = await self._locations(params, navigation.references)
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
            found = navigation.suite_highlights(self._documents.text(file))
        else:
            found = navigation.highlights(self._draft(file), file)
        return Positions(self._documents).semantic_tokens(file, found)

    async def symbols(
        self, params: types.DocumentSymbolParams
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
        uri, positions = params.text_document.uri, Positions(self._documents)
        file = file_of(uri)
        if self._documents.is_suite(file):
            return []
        headings = navigation.outline(self._draft(file), file)
        symbols = [positions.document_symbol(file, each) for each in headings]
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


class _CodeActions:
    def __init__(self, documents: Documents, diagnostics: Diagnostics, exact: bool) -> None:
        self._documents = documents
        self._diagnostics = diagnostics
        self._exact = exact
        self._search: asyncio.Task[list[Fix]] | None = None
        self._searched: tuple[DraftTexts, str] | None = None

    async def at(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        file, only = file_of(params.text_document.uri), params.context.only
        main = self._documents.main_file(file)
        if main is None or (only and types.CodeActionKind.QuickFix not in only):
            return []
        asked = Positions(self._documents).span(file, params.range)
        lines = range(asked.line, asked.end_line + 1)
        is_suite = self._documents.is_suite(file)
        run = await self._diagnostics.current(file if is_suite else main, _SECONDS_FOR_FINDINGS)
        if run is None:
            return []
        if is_suite:
            has_failure = any(at in lines and not line.passed for at, line in run.lines.items())
            return await self._repairs(main) if has_failure else []
        positions = Positions(self._documents)
        return [
            _action(fix.title, positions.edit(fix.changes), positions.finding_diagnostic(finding))
            for finding in run.findings
            if finding.file == file and finding.line in lines
            for fix in finding.fixes
        ]

    def drop_search(self) -> None:
        """Stop the search for repairs, because a text has changed."""
        if self._search:
            self._search.cancel()
        self._search = self._searched = None

    async def _repairs(self, main: str) -> list[types.CodeAction]:
        """Start the search, or join it. A repair is for all suites of the grammar together."""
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
        actions = []
        for title, changes in search.result():
            # Show the new lines, because most editors apply an action without a preview.
            new = "; ".join(" ".join(each.text.split()) for each in changes if each.text.strip())
            text = f"{title} Write: {new}" if 0 < len(new) <= _LONGEST_PREVIEW else title
            actions.append(_action(text, positions.edit(changes)))
        return actions

    async def _find(self, texts: DraftTexts, suite: str) -> list[Fix]:
        worker = self._diagnostics.for_suites  # it has loaded the grammar already
        try:
            return await worker.ask(partial(repair_fixes, exact=self._exact), texts, suite)
        except EarleyError:
            return []


def _action(
    title: str, edit: types.WorkspaceEdit, diagnostic: types.Diagnostic | None = None
) -> types.CodeAction:
    diagnostics = [diagnostic] if diagnostic else None
    return types.CodeAction(title, types.CodeActionKind.QuickFix, diagnostics, edit=edit)
