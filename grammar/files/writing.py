"""Writes several files: all of them, or none.

A file is overwritten in place, and not replaced by a new one. So it keeps its owner, its mode and
its links. Until all are written, a copy of each old file lies beside it, with the ending `.old`.
If the power fails or the process is killed, that copy is still there.
"""

import os
import signal
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

_LONGEST_PREFIX = 50
"""So many characters of a file's name begin the name of its copy, which must not be too long."""


def write_files(contents: Mapping[str, bytes]) -> None:
    """Write all these files. Raises `OSError`, and then they are as they were before."""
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
