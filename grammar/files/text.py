"""Reads and writes text files: grammars, suites, sentence lists and treebanks."""

import os
import signal
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from fstruct.errors import LimitError
from fstruct.limits import DEFAULT_LIMITS, Limits
from grammar.files.decoding import Decoder, refusal
from grammar.files.guessing import SAMPLE_SIZE, WESTERN
from grammar.files.locating import FOLDER, similar_file

_LONGEST_PREFIX = 50  # characters of a name that begin the name of its copy, lest that be too long


def read_text(
    path: Path | str,
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
    words: Collection[str] = (),
) -> str:
    """Return the text of a file; see `Decoder`. Raises `ReadError`."""
    if Path(path).is_relative_to(FOLDER):  # --encoding is for the user's own files
        encoding = "utf-8"
    decoder = Decoder(str(path), encoding, words)
    with open_file(path) as stream:
        return decoder.whole(_read_all(stream, b"", str(path), limits))


def read_signs(path: Path | str, limits: Limits = DEFAULT_LIMITS) -> str:
    """Return the text of a file to search for signs such as "->". Its letters may be wrong."""
    return read_text(path, limits, WESTERN)


def as_bytes(text: str) -> bytes:
    """Return `text` as `write_text` saves it."""
    return text.encode("utf-8", errors="backslashreplace")


def write_text(path: PathLike[str] | str, text: str) -> None:
    """Write `text` as UTF-8. If writing fails, an existing file stays unchanged."""
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe
        Path(path).write_bytes(as_bytes(text))
    else:
        write_files({os.fspath(path): as_bytes(text)})


def open_file(path: Path | str) -> BinaryIO:
    """Like `open`, but raises `ReadError`."""
    try:
        return Path(path).open("rb")
    except FileNotFoundError:
        hint = similar_file(Path(path))
        raise refusal(str(path), 0, "there is no such file", hint, "missing-file") from None
    except IsADirectoryError:
        raise refusal(str(path), 0, "this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refusal(str(path), 0, f"the file cannot be read: {cause}") from None


def read_lines(
    stream: BinaryIO,
    name: str,
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
    words: Collection[str] = (),
) -> Iterator[str]:
    """Yield the lines of `stream` as they arrive; see `Decoder`. Raises `ReadError`."""
    decoder = Decoder(name, encoding, words)
    number = 1
    while data := _arrived_lines(stream, limits):
        if number == 1 and decoder.needs_all(data):
            yield from decoder.whole(_read_all(stream, data, name, limits)).split("\n")
            return
        *complete, last = data.splitlines(keepends=True)
        if len(last) > limits.max_file_size:
            data = b"".join(complete)  # the lines before it still get their answers
        for line in decoder.lines(data, number):
            yield line
            number += 1
        _check_size(last, limits, name, number)


def _arrived_lines(stream: BinaryIO, limits: Limits) -> bytes:
    """Return whole lines: as many as have arrived, so that there is enough to guess an encoding."""
    size = min(SAMPLE_SIZE, limits.max_file_size)
    data = stream.read1(size) if isinstance(stream, BufferedIOBase) else b""
    return data if data.endswith(b"\n") else data + stream.readline(limits.max_file_size + 1)


def _read_all(stream: BinaryIO, start: bytes, name: str, limits: Limits) -> bytes:
    data = start + stream.read(limits.max_file_size + 1)
    _check_size(data, limits, name)
    return data


def _check_size(data: bytes, limits: Limits, file: str, line: int = 0) -> None:
    if len(data) > limits.max_file_size:
        raise LimitError("max_file_size", f"more than {limits.max_file_size} bytes", file, line)


def write_files(contents: Mapping[str, bytes]) -> None:
    """Write all these files. Raises `OSError`, and then they are as they were before.

    A file is overwritten in place, so it keeps its owner, its mode and its links. Until all are
    written, a copy of each lies beside it, ending in `.old`: that stays if the process is killed.
    """
    copies: dict[str, Path] = {}
    begun: list[str] = []
    with _signals_delayed():
        try:
            for file in filter(os.path.exists, contents):
                copies[file] = _empty_file_beside(Path(file))
                with open(file, "r+b") as old:  # fails for a read-only file, before any is changed
                    _overwrite(copies[file], old.read())
            for file, data in contents.items():
                begun.append(file)
                _overwrite(Path(file), data)
        except BaseException as error:
            notes = _undo(begun, copies)
            if isinstance(error, OSError):
                cause = "; ".join([error.strerror or str(error), *notes])
                raise OSError(error.errno, cause, file) from None
            raise
        finally:
            for copy in copies.values():
                copy.unlink(missing_ok=True)


def _empty_file_beside(path: Path) -> Path:
    prefix = path.name[:_LONGEST_PREFIX] + "."
    try:
        descriptor, name = tempfile.mkstemp(".old", prefix, path.resolve().parent)
    except PermissionError:  # the file may be changed, but not its folder
        descriptor, name = tempfile.mkstemp(".old", prefix)
    os.close(descriptor)
    return Path(name)


def _overwrite(path: Path, data: bytes) -> None:
    """Cut the file only after writing, so that on a full disk the old contents still have room."""
    with path.open("r+b" if path.exists() else "wb") as stream:
        stream.write(data)
        stream.truncate()
        os.fsync(stream.fileno())


def _undo(files: list[str], copies: dict[str, Path]) -> list[str]:
    """Put `files` back. Where that fails, take the copy out of `copies`, and return a note."""
    notes = []
    for file in files:
        if file in copies:
            copy = copies.pop(file)
            try:
                _overwrite(Path(file), copy.read_bytes())
                copy.unlink()
            except OSError:
                notes.append(f"the old contents of {file} are in {copy}")
        else:
            with suppress(OSError):
                os.remove(os.path.realpath(file))
    return notes


@contextmanager
def _signals_delayed() -> Iterator[None]:
    """Let Ctrl-C, `kill` and a closed terminal take effect only after the block."""
    arrived: list[int] = []
    handlers = {}
    with suppress(ValueError):  # only the main thread can set handlers
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) is not None:
                handlers[number] = signal.signal(number, lambda sent, _: arrived.append(sent))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in arrived:
            signal.raise_signal(number)
