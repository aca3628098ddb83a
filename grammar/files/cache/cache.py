"""Keeps grammars with a large lexicon of paradigms in the user's cache folder.

The key of a file covers the names and texts of the grammar's files, the limits of the reader, and
the code that reads and packs. Only a grammar without mistakes is stored. So a run that finds the
file gives the same answers as a run that does not.
"""

import hashlib
import os
import sys
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import fstruct
from fstruct.limits import Limits
from fstruct.support.cache_files import cache_file, read_checked, write_checked
from grammar.files.cache.index import RuleIndex, index_of
from grammar.files.cache.packing import pack
from grammar.files.cache.unpacking import unpack
from grammar.files.cache.values import UnpackableError
from grammar.notation.reader.contents import Contents
from grammar.notation.reader.lines import included_texts

FEWEST_ENTRIES = 2000
"""A grammar whose paradigms make fewer entries is read quickly enough."""
_MOST_FILES = 8
_LARGEST_FILE = 1 << 28
_ENDING = ".grammar"
_NOT_FOR_READING = {"__pycache__", "analysis", "checks", "display", "editing", "transforms"}


def read_cached(
    file: str, text: str, features: bool | None, limits: Limits, encoding: str | None
) -> tuple[Contents, RuleIndex]:
    """Read the grammar whose main `file` has `text`. See `read_grammar`."""
    texts, is_complete = included_texts(file, text, limits, encoding)
    has_paradigms = any("paradigm" in each for each in texts.values())
    place = _place_for(file) if is_complete and has_paradigms else None
    key = _key(texts, features, limits) if place else b""
    if place and (data := read_checked(place, key, _LARGEST_FILE)):
        with suppress(Exception):  # whatever is wrong with the file, the texts can be read again
            return unpack(data, texts, limits)
    from grammar.notation.reader.assembly import (
        read_grammar,  # with a cache file, lark is not needed
    )

    contents = read_grammar(texts, features, limits, encoding)
    index = index_of(tuple(contents.rules))
    if place and _is_worth_storing(index) and os.access(place.parent, os.W_OK):
        with suppress(UnpackableError, RecursionError):
            write_checked(place, key, pack(contents, index))
            _remove_old_files(place.parent)
    return contents, index


def _is_worth_storing(index: RuleIndex) -> bool:
    return (
        sum(rule.source.kind == "paradigm" for rule in index.rules if rule.word) >= FEWEST_ENTRIES
    )


def _place_for(file: str) -> Path | None:
    """Return the cache file for a grammar. A new version of the grammar replaces the old one."""
    name = hashlib.sha256(os.fsencode(Path(file).absolute())).hexdigest()[:16]
    return cache_file(name + _ENDING)


def _key(texts: dict[str, str], features: bool | None, limits: Limits) -> bytes:
    of_reader = replace(limits, max_sentence_length=1, max_chart_size=1, max_search_steps=1)
    lengths = [(name, len(text)) for name, text in texts.items()]
    settings = repr((lengths, features, of_reader, sys.version))
    checksum = hashlib.sha256(_code_checksum())
    for text in (settings, *texts.values()):
        checksum.update(text.encode(errors="surrogatepass"))
    return checksum.digest()


@cache
def _code_checksum() -> bytes:
    """Return a checksum of the packages `fstruct` and `grammar`, which have the whole reader."""
    checksum = hashlib.sha256()
    for package in (Path(fstruct.__file__).parent, Path(__file__).parents[2]):
        for folder, folders, names in os.walk(package):
            folders[:] = sorted(set(folders) - _NOT_FOR_READING)
            for name in sorted(names):
                with suppress(OSError):
                    checksum.update(Path(folder, name).read_bytes())
    return checksum.digest()


def _remove_old_files(folder: Path) -> None:
    with suppress(OSError):
        files = sorted(folder.glob("*" + _ENDING), key=lambda file: file.stat().st_mtime)
        for file in files[:-_MOST_FILES]:
            file.unlink()
