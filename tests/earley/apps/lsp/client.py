"""An editor for the tests: pygls's client, which talks to `earley lsp` through pipes."""

import asyncio
import sys
from unittest.mock import patch

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from tests.support.files import ROOT

PATIENCE = 120
"""Seconds. It only keeps a broken server from hanging the tests."""
CAPABILITIES = types.ClientCapabilities(
    text_document=types.TextDocumentClientCapabilities(
        hover=types.HoverClientCapabilities(content_format=[types.MarkupKind.Markdown]),
        rename=types.RenameClientCapabilities(prepare_support=True),
        document_symbol=types.DocumentSymbolClientCapabilities(
            hierarchical_document_symbol_support=True
        ),
    )
)


class Editor:
    def __init__(self, *options):
        self.loop = asyncio.new_event_loop()
        self.client = LanguageClient("tests", "1")
        self.published, self.versions, self.complaints = {}, {}, []
        self._news = asyncio.Event()

        @self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def take(params):
            self.published[params.uri] = params
            self._news.set()

        @self.client.feature(types.WINDOW_SHOW_MESSAGE)
        def show(params):
            self.complaints.append(params.message)

        command = [sys.executable, "-m", "earley", "lsp", "--stdio", *options]
        self.wait(self.client.start_io(*command, cwd=ROOT))
        self.capabilities = self.ask(
            "initialize", types.InitializeParams(CAPABILITIES)
        ).capabilities
        self.tell("initialized", types.InitializedParams())

    def wait(self, work):
        return self.loop.run_until_complete(asyncio.wait_for(work, PATIENCE))

    def ask(self, method, params):
        async def request():
            return await self.client.protocol.send_request_async(method, params)

        return self.wait(request())

    def ask_unchecked(self, method, params):
        """Send `params` as they are, also if the protocol does not allow them."""
        with patch.object(self.client.protocol, "get_message_type", return_value=None):
            return self.ask(method, params)

    def tell(self, method, params):
        async def notify():
            self.client.protocol.notify(method, params)

        self.wait(notify())

    def open(self, uri, text, language="earley"):
        self.versions[uri] = 1
        self.published.pop(uri, None)
        item = types.TextDocumentItem(uri, language, 1, text)
        self.tell("textDocument/didOpen", types.DidOpenTextDocumentParams(item))
        return uri

    def change(self, uri, text, place=None):
        self.versions[uri] += 1
        change = types.TextDocumentContentChangeWholeDocument(text)
        if place:
            change = types.TextDocumentContentChangePartial(place, text)
        document = types.VersionedTextDocumentIdentifier(self.versions[uri], uri)
        self.tell("textDocument/didChange", types.DidChangeTextDocumentParams(document, [change]))

    def close(self, uri):
        del self.versions[uri]
        document = types.TextDocumentIdentifier(uri)
        self.tell("textDocument/didClose", types.DidCloseTextDocumentParams(document))

    def diagnostics(self, uri, until=lambda found: True):
        """Wait for the diagnostics of the latest version that meet the condition."""

        async def arrival():
            while True:
                params = self.published.get(uri)
                if (
                    params
                    and params.version == self.versions.get(uri)
                    and until(params.diagnostics)
                ):
                    return list(params.diagnostics)
                self._news.clear()
                await self._news.wait()

        return self.wait(arrival())

    def about(self, method, uri, position=None, **more):
        """Send the request `textDocument/method`."""
        method = f"textDocument/{method}"
        more |= {"position": types.Position(*position)} if position else {}
        document = types.TextDocumentIdentifier(uri)
        return self.ask(method, types.METHOD_TO_TYPES[method][2](text_document=document, **more))

    def actions(self, uri, place):
        return self.about("codeAction", uri, range=place, context=types.CodeActionContext([]))

    def quit(self):
        """Tell the server to exit, and return its exit status and its standard error."""
        self.tell("exit", None)
        status = self.wait(self.client._server.wait())
        log = self.wait(self.client._server.stderr.read()).decode()
        self.wait(self.client.stop())
        self.loop.close()
        return status, log
