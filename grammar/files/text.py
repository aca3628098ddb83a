"""Reads and writes text files: grammars, suites, sentence lists and treebanks."""

import os
from collections.abc import Collection, Iterator, Mapping
from io import BufferedIOBase
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from fstruct.errors import LimitError
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.notation.hints import did_you_mean
from grammar.files.bundled import FOLDER
from grammar.files.decoding import Decoder, refusal
from grammar.files.guessing import SAMPLE_SIZE, WESTERN


def read_text(
    path: Path | str,
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
    words: Collection[str] = (),
) -> str:
    """Return the text of a file; see `Decoder`. Raises `ReadError`."""
    decoder = Decoder(str(path), encoding, words)
    if Path(path).is_relative_to(FOLDER):
        decoder = Decoder(str(path), "utf-8")
    with open_file(path) as stream:
        return decoder.whole(_read_all(stream, b"", str(path), limits))


def read_signs(path: Path | str, limits: Limits = DEFAULT_LIMITS) -> str:
    """Return the text of a file to search for signs such as "->". Its letters may be wrong."""
    return read_text(path, limits, WESTERN)


def write_text(path: PathLike[str] | str, text: str) -> None:
    """Write `text` as UTF-8. If writing fails, an existing file stays unchanged."""
    data = text.encode("utf-8", errors="backslashreplace")
    if Path(path).exists() and not Path(os.path.realpath(path)).is_file():  # a device or a pipe
        Path(path).write_bytes(data)
    else:
        write_files({str(path): data})


def write_files(contents: Mapping[str, bytes]) -> None:
    """Write all these files. None is replaced until the new contents of all are on the disk."""
    targets = {file: Path(os.path.realpath(file)) for file in contents}
    parts = {file: it.with_name(f".{it.name}.{os.getpid()}.part") for file, it in targets.items()}
    try:
        for file, data in contents.items():
            with parts[file].open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if targets[file].exists():
                parts[file].chmod(targets[file].stat().st_mode)
        for file, target in targets.items():
            parts[file].replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), file) from None
    finally:
        for part in parts.values():
            part.unlink(missing_ok=True)


def open_file(path: Path | str) -> BinaryIO:
    """Like `open`, but raises `ReadError`."""
    try:
        return Path(path).open("rb")
    except FileNotFoundError:
        raise refusal(str(path), 0, "there is no such file", similar_file(Path(path))) from None
    except IsADirectoryError:
        raise refusal(str(path), 0, "this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refusal(str(path), 0, f"the file cannot be read: {cause}") from None


def similar_file(path: Path) -> str:
    """Return a hint that names a file whose name is close to that of `path`, or ""."""
    try:
        entries = sorted(path.parent.iterdir())
        with_ending = [entry.name for entry in entries if entry.stem == path.name]
        if with_ending:
            return f"did you mean {with_ending[0]}?"
        return did_you_mean(path.name, [entry.name for entry in entries])
    except (OSError, ValueError):
        return ""


def read_lines(
    stream: BinaryIO,
    name: str,
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
    words: Collection[str] = (),
) -> Iterator[str]:
    """Yield the lines of `stream` as they arrive; see `Decoder`. Raises `ReadError`."""
    decoder, number = Decoder(name, encoding, words), 1
    while data := _arrived_lines(stream, limits):
        if number == 1 and decoder.needs_all(data):
            yield from decoder.whole(_read_all(stream, data, name, limits)).split("\n")
            return
        *complete, last = data.splitlines(keepends=True)
        if len(last) > limits.max_file_size:
            data = b"".join(complete)
        for line in decoder.lines(data, number):
            yield line
            number += 1
        _check_size(last, f"{name}:{number}", limits)


def _arrived_lines(stream: BinaryIO, limits: Limits) -> bytes:
    """Return whole lines: as many as have arrived, so that there is enough to guess an encoding."""
    size = min(SAMPLE_SIZE, limits.max_file_size)
    data = stream.read1(size) if isinstance(stream, BufferedIOBase) else b""
    return data if data.endswith(b"\n") else data + stream.readline(limits.max_file_size + 1)


def _read_all(stream: BinaryIO, start: bytes, name: str, limits: Limits) -> bytes:
    data = start + stream.read(limits.max_file_size + 1)
    _check_size(data, name, limits)
    return data


def _check_size(data: bytes, place: str, limits: Limits) -> None:
    if len(data) > limits.max_file_size:
        raise LimitError("max_file_size", f"{place}: more than {limits.max_file_size} bytes")
