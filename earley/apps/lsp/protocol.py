"""Answers the requests that pygls leaves without an answer, so that no editor waits for ever."""

import logging
from typing import Any, NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol


class _Refusal(NamedTuple):
    """Stands in the place of a request that no handler will see."""

    request: int | str
    error: types.ResponseError


class AnsweringProtocol(LanguageServerProtocol):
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


def log_only_faults() -> None:
    """Keep the log free of warnings, and of tracebacks for ordinary answers such as a bad name."""
    logging.getLogger("pygls").setLevel(logging.ERROR)
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_fault)


def _is_fault(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    return getattr(error, "code", None) != types.LSPErrorCodes.RequestFailed
