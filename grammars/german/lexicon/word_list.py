"""The German verbs, adjectives and adverbs that the extra `earley[german]` knows.

The lemmas are from simplemma (Adrien Barbaresi), and verbs are conjugated by ablaut. The list takes
seconds to make, so it is kept in the cache folder as plain text, behind a checksum.

A line has a lemma and its class: "verb", "adjective", "adjective_with_umlaut", "adverb", or
"unclear" for an adverb or adjective. Or it has an irregular form and its verb: "warf =werfen".
"""

import os
import tempfile
import threading
import zlib
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fstruct.support.garbage_collection import collector_paused

from .lemma_classes import classified
from .sorted_lines import SortedLines, sorted_text

_PACKAGES = ["ablaut", "simplemma"]
_LARGEST_FILE = 1 << 25
"""In bytes. The real list is far smaller."""
_lock = threading.Lock()


def listed_as(word: str) -> list[str]:
    """Return what the list says about `word`; nothing without the extra."""
    if not has_extra() or not (word.isalpha() and word.islower()):
        return []
    with _lock:
        return _lines().values(word)


@cache
def has_extra() -> bool:
    return all(map(find_spec, _PACKAGES))


@cache
def _lines() -> SortedLines:
    file = _cache_file()
    text = _load(file) if file else None
    if text is None:
        with collector_paused():
            text = sorted_text(classified())
        if file:
            _save(file, text)
    return SortedLines(text)


def _cache_file() -> Path | None:
    """Return the file for the installed packages and for this version of `lemma_classes`."""
    with suppress(OSError, RuntimeError):
        specs = filter(None, map(find_spec, _PACKAGES))
        # An upgrade changes the time of a package's files. Asking for its version is slower.
        times = [Path(spec.origin or "").stat().st_mtime_ns for spec in specs]
        code = Path(classified.__code__.co_filename).read_bytes()
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "earley"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return folder / f"german-words-{zlib.crc32(code + repr(times).encode()):08x}.txt"
    return None


def _checksum(text: bytes) -> bytes:
    return b"%d %d" % (len(text), zlib.crc32(text))


def _load(file: Path) -> bytes | None:
    with suppress(OSError):
        if file.is_file():  # opening a named pipe would wait for ever
            with file.open("rb") as stream:
                checksum, _, text = stream.read(_LARGEST_FILE).partition(b"\n")
            return text if checksum == _checksum(text) and text.endswith(b"\n") else None
    return None


def _save(file: Path, text: bytes) -> None:
    """Write a new file and then rename it, so that no other process sees half a file."""
    with suppress(OSError):
        handle, new_file = tempfile.mkstemp(dir=file.parent, prefix=file.name)
        try:
            with os.fdopen(handle, "wb") as stream:
                stream.write(_checksum(text) + b"\n" + text)
            Path(new_file).replace(file)
        finally:
            Path(new_file).unlink(missing_ok=True)
