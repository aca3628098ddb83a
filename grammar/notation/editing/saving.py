"""Writes edits into a grammar's files, and leaves every other byte as it is."""

import codecs
import os
import re
from collections.abc import Sequence
from pathlib import Path

from fstruct.errors import Problem, ReadError
from grammar.files.bundled import FOLDER
from grammar.files.decoding import Decoder
from grammar.files.text import open_file, write_files
from grammar.notation.editing.changes import Edit, Texts

_LINE = re.compile(r"([^\r\n]*)((?<!\r)\r+\n|\r|\n|\Z)")
_DOS_END_MARK = "\x1a"


def refuse_unwritable(files: Sequence[str]) -> None:
    """Raise `ReadError` if one of `files` is bundled, or is not a file that may be changed."""
    for file in files:
        path = Path(os.path.realpath(file))
        if path.is_relative_to(FOLDER):
            name = path.relative_to(FOLDER).parts[0].partition(".")[0]
            hint = f"work on a copy: earley grammars --copy {name}"
            raise _refusal(file, "a bundled grammar cannot be changed", hint)
        if not path.is_file():
            raise _refusal(file, "this grammar is not in a file", "save it, and load it from there")
        if not os.access(path, os.W_OK):
            raise _refusal(file, "there is no permission to change this file")


def save_edits(edits: Sequence[Edit], texts: Texts, encoding: str | None = None) -> None:
    """Write all `edits`, or none. The files must still have `texts`. Raises `ReadError`."""
    files = list(dict.fromkeys(edit.file for edit in edits))
    refuse_unwritable(files)
    contents = {}
    for file, text in texts.items():
        with open_file(file) as stream:
            data = stream.read()
        decoder = Decoder(file, encoding)
        if decoder.whole(data) != text:
            message = "the file has changed since it was read, so nothing was written"
            raise _refusal(file, message, "run the command again")
        if file in files:
            own = [edit for edit in edits if edit.file == file]
            contents[file] = _edited(data, own, decoder.encoding_for_edits(data))
    write_files(contents)


def _edited(data: bytes, edits: Sequence[Edit], encoding: str) -> bytes:
    """Return the file `data` after `edits`, with its line ends and the marks at both its ends."""
    order_mark = "\ufeff".encode(encoding, errors="ignore")
    if not (order_mark and data.startswith(order_mark)):
        order_mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
    # Bytes that are not valid in the encoding, as in an old comment, pass through unchanged.
    text = data.removeprefix(order_mark).decode(encoding, errors="surrogateescape")
    end_mark = _DOS_END_MARK if text.endswith(_DOS_END_MARK) else ""
    text = _with_edited_lines(text.removesuffix(end_mark), edits)
    try:
        return order_mark + (text + end_mark).encode(encoding, errors="surrogateescape")
    except UnicodeEncodeError as error:
        message = f'the encoding of this file ({encoding}) has no "{error.object[error.start]}"'
        raise _refusal(edits[0].file, message, "save the file as UTF-8") from None


def _with_edited_lines(text: str, edits: Sequence[Edit]) -> str:
    lines = [(line, end) for line, end in _LINE.findall(text) if line or end]
    _, first_end = lines[0]
    for _, number, old, new in reversed(edits):
        end = ""
        if old is not None:
            _, end = lines.pop(number - 1)
        if new is not None:
            lines.insert(number - 1, (new, end))
    edited = "".join(line + (end or first_end or "\n") for line, end in lines)
    return edited if text.endswith(("\r", "\n")) else edited.rstrip("\r\n")


def _refusal(file: str, message: str, hint: str = "") -> ReadError:
    return ReadError([Problem(file, 0, 0, message, hint)])
