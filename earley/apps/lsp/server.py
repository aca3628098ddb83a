"""Connects each message of the protocol with its handler, and serves one editor."""

import inspect
import logging
from collections.abc import Callable
from importlib.metadata import version
from typing import Any, NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from earley.apps.lsp.diagnostics import Diagnostics
from earley.apps.lsp.documents import LEGEND, Documents, file_of
from earley.apps.lsp.jobs import private_output
from earley.apps.lsp.requests import CodeActions, Requests
from fstruct import Limits
from grammar.files.bundled import SUFFIXES

_COMPLETION = types.CompletionOptions(trigger_characters=list("[=?@%+"))
_ACTIONS = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])
_WATCHED = "**/*.{" + ",".join(each[1:] for each in (*SUFFIXES, ".suite")) + "}"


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
        self._diagnostics = Diagnostics(documents, exact, server.text_document_publish_diagnostics)
        self._actions = CodeActions(documents, self._diagnostics, exact)
        requests = Requests(documents, exact, self._can)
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
        if self._shutdown:
            return _refusal(data, types.ErrorCodes.InvalidRequest, "the server is shut down")
        try:
            return super().structure_message(data)
        except JsonRpcException:
            return _refusal(data, types.ErrorCodes.InvalidParams, "the parameters cannot be read")

    def handle_message(self, message: Any) -> None:
        if isinstance(message, _Refusal):
            self._send_response(message.request, error=message.error)
        else:
            super().handle_message(message)


def _refusal(request: dict[str, Any], code: int, reason: str) -> _Refusal:
    return _Refusal(request["id"], types.ResponseError(code, f"{request['method']}: {reason}"))


def _is_fault(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    return getattr(error, "code", None) != types.LSPErrorCodes.RequestFailed
