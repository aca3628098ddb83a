"""Finds a packed grammar in the user's cache folder, or reads the grammar and stores it.

The key of a file covers the names and texts of the grammar's files, the limits of the reader, and
the code that reads and packs, with its version of Python. So a run that finds the file gives the
same answers as a run that does not.
"""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from fstruct.limits import Limits
from fstruct.support.cache_files import cache_file, read_checked, write_checked
from grammar.files.cache.packing import UnpackableError, pack, unpack
from grammar.index import Contents, RuleIndex, index_of
from grammar.notation.reader.lines import Includer

FEWEST_ENTRIES = 2000  # a grammar whose paradigms make fewer is read quickly enough
_MOST_FILES = 8  # each has some megabytes
_LARGEST_FILE = 1 << 28  # bytes; no more is read of a damaged file
_NAME_LENGTH = 16  # hexadecimal digits
_ENDING = ".grammar"
_NOT_FOR_READING = {"__pycache__", "analysis", "checks", "display", "editing", "transforms"}


def read_cached(
    file: str, text: str, features: bool | None, limits: Limits, encoding: str | None
) -> tuple[Contents, RuleIndex]:
    """Read the grammar whose main `file` has `text`. See `read_grammar`."""
    includer = Includer(limits, {file: text}, encoding)
    includer.read_texts()
    texts = includer.texts
    has_paradigms = any("paradigm" in each for each in texts.values())
    # The name depends only on the path, so a new version of the grammar replaces the old one.
    name = hashlib.sha256(os.fsencode(Path(file).absolute())).hexdigest()[:_NAME_LENGTH] + _ENDING
    place = cache_file(name) if has_paradigms and not includer.problems else None
    key = _key(texts, features, limits) if place else b""
    if place and (data := read_checked(place, key, _LARGEST_FILE)):
        with suppress(Exception):  # whatever is wrong with the file, the texts can be read again
            return unpack(data, texts, limits)
    from grammar.notation.reader.assembly import read_grammar  # it imports lark, which is slow

    contents = read_grammar(texts, features, limits, encoding)
    index = index_of(contents.rules)
    entries = (rule for rule in index.rules if rule.word and rule.source.kind == "paradigm")
    if place and len(list(entries)) >= FEWEST_ENTRIES and os.access(place.parent, os.W_OK):
        with suppress(UnpackableError, RecursionError):
            write_checked(place, key, pack(contents, index))
            _remove_old_files(place.parent)
    return contents, index


def _key(texts: dict[str, str], features: bool | None, limits: Limits) -> bytes:
    of_reader = replace(limits, max_sentence_length=1, max_chart_size=1, max_search_steps=1)
    lengths = [(name, len(text)) for name, text in texts.items()]
    settings = repr((lengths, features, of_reader, sys.version))
    checksum = hashlib.sha256(_code_checksum())
    for text in (settings, *texts.values()):
        checksum.update(text.encode(errors="surrogatepass"))
    return checksum.digest()


def _code_files() -> Iterator[Path]:
    """Yield the files of the packages `fstruct` and `grammar` on which reading may depend."""
    for package in ("fstruct", "grammar"):
        for folder, folders, names in os.walk(sys.modules[package].__path__[0]):
            folders[:] = sorted(set(folders) - _NOT_FOR_READING)
            yield from (Path(folder, name) for name in sorted(names))


@cache
def _code_checksum() -> bytes:
    checksum = hashlib.sha256()
    for file in _code_files():
        with suppress(OSError):
            checksum.update(file.read_bytes())
    return checksum.digest()


def _remove_old_files(folder: Path) -> None:
    """Only names as `read_cached` makes them count: the folder may be the user's own."""
    own = folder.glob("[0-9a-f]" * _NAME_LENGTH + _ENDING)
    with suppress(OSError):
        for file in sorted(own, key=os.path.getmtime)[:-_MOST_FILES]:
            file.unlink()
