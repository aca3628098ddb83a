"""Compiles the modules that are imported by now. The build runs this inside Pyodide.

Without it, a browser would spend most of Python's start on compiling them.
"""

import io
import marshal
import os
import sys
import zipfile
from collections.abc import Mapping
from importlib.util import MAGIC_NUMBER, cache_from_source, source_hash
from pathlib import Path

_UNCHECKED_HASH = (1).to_bytes(4, "little")
"""With this flag, Python does not compare a compiled file with its source (PEP 552)."""


def warm_start(packages: str) -> bytes:
    """Return a zip archive to unpack into `packages`: compiled modules, and lark's tables."""
    folder = Path(packages)
    files = {path: path.read_bytes() for path in (folder / ".cache").rglob("*") if path.is_file()}
    for path in _imported():
        if path.is_relative_to(folder):
            files[Path(cache_from_source(path))] = _compiled(path.read_bytes(), path)
    return _archive({str(path.relative_to(folder)): data for path, data in files.items()})


def standard_library() -> bytes:
    """Return Pyodide's standard library, with compiled modules in the place of their sources."""
    library, imported, files = Path(os.__file__).parent, _imported(), {}
    with zipfile.ZipFile(library) as archive:
        for name in archive.namelist():
            if library / name in imported:
                files[f"{name}c"] = _compiled(archive.read(name), library / name)
            else:
                files[name] = archive.read(name)
    return _archive(files)


def _imported() -> set[Path]:
    files = (getattr(module, "__file__", None) for module in list(sys.modules.values()))
    return {Path(file) for file in files if file and file.endswith(".py")}


def _compiled(source: bytes, path: Path) -> bytes:
    code = compile(source, path, "exec", dont_inherit=True)
    return MAGIC_NUMBER + _UNCHECKED_HASH + source_hash(source) + marshal.dumps(code)


def _archive(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in sorted(files.items()):
            # A `ZipInfo` has a fixed date, so equal files give an equal archive.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
