"""Decides whether --output may replace a file, and writes it.

The name of a file does not show what it holds, and often its text does not show who wrote it:
generated sentences look like a suite, and a transformed grammar like any other. So a file is kept
unless it is known to hold no work of the user. That is known if

- it is empty, or has the same bytes as the new output;
- it begins as only earley's own files of that `Kind` do; or
- earley wrote it as that kind, and it has not changed since. Each write leaves a checksum in the
  cache folder for this.
"""

import hashlib
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal, TypeAlias

import click

from fstruct.support.cache_files import cache_file, read_checked, write_checked
from grammar.files.text import as_bytes, write_text

Kind: TypeAlias = Literal["results", "grammar", "model"]
"""A grammar or a model is the input of later commands, so only another one may replace it."""

_OWN_BEGINNINGS: dict[Kind, list[bytes]] = {
    "results": [
        rb'<svg xmlns="[^"]*" class="earley"',
        rb"(?s)<!DOCTYPE html>.*<style>\s*\.earley ",
        rb"\\documentclass\[multi=sheet,",
        rb'digraph \{\s*graph \[label=<<table border="0" sides="lr"',
        rb"(\xef\xbb\xbf)?grammar,verdict,",
    ],
    "grammar": [],
    "model": [rb'\{"format":"earley-model"'],
}
_BEGINNING_SIZE = 1 << 16  # enough for the title of a page, which is a sentence
_OUTPUT = "earley.output"  # the key of the output file in click's context


def announce(file: str) -> None:
    """Note that the command will write `file`. Raises `UsageError` if that is not possible."""
    path = Path(file)
    if not path.parent.is_dir() or path.is_dir():
        raise click.UsageError(f"--output needs a file in a folder that exists, not {file}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise click.UsageError(f"--output has no permission to write {file}")
    click.get_current_context().meta[_OUTPUT] = file


def protect(inputs: Iterable[str | Path]) -> None:
    """Raise `UsageError` if the announced file is one of `inputs`, whoever wrote it."""
    file = click.get_current_context().meta.get(_OUTPUT)
    if file is None or not os.path.isfile(file):
        return
    for name in inputs:
        with suppress(OSError):
            if os.path.samefile(name, file):
                raise click.UsageError(f"--output would overwrite the input {file}")


def check_replaceable(file: str, kind: Kind, new_checksum: bytes | None = None) -> None:
    """Raise `UsageError` if `file` must be kept."""
    if not os.path.isfile(file):  # a new file, a device or a pipe
        return
    with open(file, "rb") as stream:
        beginning = stream.read(_BEGINNING_SIZE)
        if not beginning or any(re.match(own, beginning) for own in _OWN_BEGINNINGS[kind]):
            return
        stream.seek(0)
        checksum = hashlib.file_digest(stream, "sha256").digest()
    record = _record_for(file)
    is_recorded = record and read_checked(record, kind.encode() + checksum, 0) is not None
    if not is_recorded and checksum != new_checksum:
        raise click.UsageError(
            f"--output does not overwrite {file}, which may be your own work; "
            "remove it first, or choose another name"
        )


def write(file: str, kind: Kind, text: str) -> None:
    """Write `text` to `file`. Raises `UsageError` if the file must be kept."""
    checksum = hashlib.sha256(as_bytes(text)).digest()
    check_replaceable(file, kind, checksum)
    write_text(file, text)
    if os.path.isfile(file) and (record := _record_for(file)):
        write_checked(record, kind.encode() + checksum, b"")


def _record_for(file: str) -> Path | None:
    """Return the cache file that has the checksum of what earley last wrote to `file`."""
    name = hashlib.sha256(os.fsencode(os.path.realpath(file))).hexdigest()[:16]
    return cache_file(name + ".output")
