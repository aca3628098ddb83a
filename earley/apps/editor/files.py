"""Reads the files that are not open, and finds the grammar to which a file belongs."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from earley.apps.editor.positions import for_reader
from earley.apps.editor.typed_text import typed_includes
from fstruct import EarleyError, Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar.files.bundled import SUFFIXES, bundled_grammars, suite_beside
from grammar.files.decoding import Decoder
from grammar.files.typed import is_typed_file
from grammar.notation.reader.lines import included_files

_GRAMMAR_COMMENT = re.compile(r"^[ \t]*#\s*grammar:[ \t]*(\S.*?)\s*$", re.MULTILINE | re.IGNORECASE)
_FOLDERS_ABOVE = 2
"""A file that includes another one is looked for so many folders above it."""
_CONFIGURATION = os.path.join("ace", "config.tdl")


def saved_text(
    path: str, limits: Limits = DEFAULT_LIMITS, encoding: str | None = None
) -> str | None:
    """Return the text of a file as an editor would show it, or None if it cannot be read."""
    with suppress(EarleyError, OSError, ValueError):
        if Path(path).is_file() and Path(path).stat().st_size <= limits.max_file_size:
            return _decoded(Path(path).read_bytes(), path, encoding)
    return None


@lru_cache(maxsize=128)
def _decoded(data: bytes, path: str, encoding: str | None) -> str:
    """Keep the line ends and the decomposed letters, so that edits fit the file."""
    decoder = Decoder(path, encoding)
    text = decoder.whole(data)
    with suppress(UnicodeError):
        written = data.decode(decoder.encoding_for_edits(data)).removeprefix("\ufeff")
        return written if for_reader(written) == text else text
    return text


def grammar_of_suite(suite: str, text: str, texts: Mapping[str, str]) -> str | None:
    """Return the grammar of a suite, or None. `texts` has the open files.

    A comment `# grammar: NAME` names a file or a bundled grammar. Otherwise the grammar of
    `X.suite` is the file `X`, or else `X.fcfg` or the like.
    """
    if named := _GRAMMAR_COMMENT.search(for_reader(text)):
        beside = os.path.normpath(Path(suite).parent / named[1])
        candidates = [
            beside,
            os.path.join(beside, _CONFIGURATION),
            str(bundled_grammars().get(named[1], beside)),
        ]
    else:
        stem = suite.removesuffix(".suite")
        candidates = [stem + ending for ending in ("", *SUFFIXES) if stem + ending != suite]
    return next((path for path in candidates if path in texts or os.path.isfile(path)), None)


def main_file_of(file: str, texts: Mapping[str, str]) -> str:
    """Return the main file of the grammar that `file` is part of. `texts` has the open files.

    That is a file which includes it, directly or not: an open one, or else one in its folder or
    in the two above. A file that has a suite of its own is always a main file.
    """
    chain = [file]  # each file is included by the next one
    while not os.path.isfile(suite_beside(chain[-1])):
        including = (each for each in _neighbours(chain[-1], texts) if each not in chain)
        identity = os.path.realpath(chain[-1])
        found = next((each for each in including if identity in _includes(each, texts)), None)
        if found is None:
            break
        chain.append(found)
    return chain[-1]


def _neighbours(file: str, texts: Mapping[str, str]) -> Iterator[str]:
    yield from texts
    if not os.path.isabs(file):
        return
    for folder in Path(file).parents[: _FOLDERS_ABOVE + 1]:
        with suppress(OSError, ValueError):
            names = sorted(name for name in os.listdir(folder) if name.endswith(SUFFIXES))
            yield from (str(folder / name) for name in [*names, _CONFIGURATION])


def _includes(file: str, texts: Mapping[str, str]) -> list[str]:
    paths: tuple[str, ...] = ()
    with suppress(OSError, ValueError):
        if file in texts:
            paths = includes_of(texts[file], file)
        else:
            status = os.stat(file)
            paths = _saved_includes(file, status.st_mtime_ns, status.st_size)
    return [os.path.realpath(path) for path in paths]


@lru_cache(maxsize=4096)
def _saved_includes(file: str, time: int, size: int) -> tuple[str, ...]:
    """`time` and `size` only tell the cache that the file has changed."""
    return includes_of(saved_text(file) or "", file)


@lru_cache(maxsize=128)
def includes_of(text: str, file: str) -> tuple[str, ...]:
    """Return the paths of the files that `text` includes."""
    find = typed_includes if is_typed_file(file) else included_files
    if "include" not in text and not is_typed_file(file):
        return ()
    return tuple(path for path in find(for_reader(text), file) if "\0" not in path)
