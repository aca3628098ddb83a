"""Files in the user's cache folder. A file that is missing, damaged or out of date is not read.

The first line of a file is a checksum of its content and of a key. The key is all that the content
was built from.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

_CHECKSUM_LINE = 65  # bytes: 64 hexadecimal digits and a line break


def cache_file(name: str) -> Path | None:
    """Return the path of a file in the user's own cache folder, or None if there is no folder."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "earley"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder / name


def read_checked(file: Path, key: bytes, most_bytes: int) -> bytes | None:
    """Return the content that was written to `file` for `key`, or None if it is not there."""
    with suppress(OSError):
        if not file.is_file():  # opening a named pipe would wait for ever
            return None
        with file.open("rb") as stream:
            checksum = stream.readline(_CHECKSUM_LINE)
            content = stream.read(min(most_bytes, file.stat().st_size))
        if checksum == _checksum_line(key, content):
            return content
    return None


def write_checked(file: Path, key: bytes, content: bytes) -> None:
    """Write `content` to `file`, if that is possible.

    It goes to a new file first, which is then renamed. So no other process sees half a file.
    """
    import tempfile  # imported here to keep start-up short

    with suppress(OSError):
        handle, new_file = tempfile.mkstemp(dir=file.parent, prefix=file.name)
        try:
            with os.fdopen(handle, "wb") as stream:
                stream.write(_checksum_line(key, content))
                stream.write(content)
            Path(new_file).replace(file)
        finally:
            Path(new_file).unlink(missing_ok=True)


def _checksum_line(key: bytes, content: bytes) -> bytes:
    checksum = hashlib.sha256(key)
    checksum.update(content)
    return checksum.hexdigest().encode() + b"\n"
