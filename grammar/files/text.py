"""Reads and writes text files (grammars, suites, sentence lists), and detects their encoding."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from fstruct.errors import LimitError, Problem, ReadError
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.notation.hints import did_you_mean

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_DOCUMENTS = {
    b"PK\x03\x04": "a Word or zip",
    b"\x1f\x8b": "a gzip",
    b"%PDF": "a PDF",
    b"{\\rtf": "an RTF",
}
_LINE_END = re.compile(r"\r+\n|\r")
_WINDOWS_1252 = {
    byte: bytes([byte]).decode("cp1252", errors="ignore") or chr(byte) for byte in range(0x80, 0xA0)
}
# What the letters of other code pages turn into when they are taken for Windows-1252: control
# codes, symbols or capitals inside a word, or whole words of accented letters.
_FOREIGN_LETTERS = re.compile(
    r"[\x80-\x9f]|[a-z][‚ƒ„†‡ˆ‰‹”•˜™›ŠŸŒŽ¡¢£¤¥¦§¨©¬®¯±³¶¸¹¼½¾¿À-Þ][a-z]|[À-ÿ]{5}"
)
# What a UTF-8 accented letter or typographic mark turns into when it is taken for Windows-1252.
_UTF8_LETTER = re.compile(r"[ÂÃ][^\x00-\x7fÀ-ÿ]|â€")
_SAVE_AS_UTF8 = "save the file as UTF-8"


def read_text(path: Path | str, limits: Limits = DEFAULT_LIMITS) -> str:
    """Return the text of a file, decoded and passed through `clean`. Raises `ReadError`."""
    with open_file(path) as stream:
        return decode(_read_all(stream, b"", str(path), limits), str(path))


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
        raise _refusal(str(path), 0, "there is no such file", similar_file(Path(path))) from None
    except IsADirectoryError:
        raise _refusal(str(path), 0, "this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise _refusal(str(path), 0, f"the file cannot be read: {cause}") from None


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


def read_lines(stream: BinaryIO, name: str, limits: Limits = DEFAULT_LIMITS) -> Iterator[str]:
    """Yield the lines of `stream`, decoded and cleaned, as they arrive. Raises `ReadError`."""
    first = stream.readline(limits.max_file_size + 1)
    if _wide_encoding(first) or first.startswith(tuple(_DOCUMENTS)):
        yield from decode(_read_all(stream, first, name, limits), name).split("\n")
        return
    number = 1
    for data in chain([first], iter(lambda: stream.readline(limits.max_file_size + 1), b"")):
        _check_size(data, f"{name}:{number}", limits)
        for line in decode(data, name, number).removesuffix("\n").split("\n"):
            yield line
            number += 1


def clean(text: str) -> str:
    """Return `text` in Unicode NFC, with LF line ends, and no byte order mark or DOS end mark."""
    text = _LINE_END.sub("\n", text) if "\r" in text else text
    text = text.removesuffix("\x1a").replace("\n\ufeff", "\n")
    return unicodedata.normalize("NFC", text.lstrip("\ufeff"))


def _read_all(stream: BinaryIO, start: bytes, name: str, limits: Limits) -> bytes:
    data = start + stream.read(limits.max_file_size + 1)
    _check_size(data, name, limits)
    return data


def _check_size(data: bytes, place: str, limits: Limits) -> None:
    if len(data) > limits.max_file_size:
        raise LimitError("max_file_size", f"{place}: more than {limits.max_file_size} bytes")


def decode(data: bytes, name: str, first_line: int = 1) -> str:
    for signature, kind in _DOCUMENTS.items():
        if data.startswith(signature):
            raise _refusal(name, 0, f"this is {kind} file, not plain text", "save it as plain text")
    encoding = _wide_encoding(data) if first_line == 1 else None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            message = f"this looks like {encoding.upper()}, but is damaged or no text"
            raise _refusal(name, 0, message, _SAVE_AS_UTF8) from None
        text = _decode_legacy(data, name, first_line)
    if "\0" in text:
        line = first_line + text.count("\n", 0, text.index("\0"))
        raise _refusal(name, line, "this is no text: it has a NUL byte", _SAVE_AS_UTF8)
    return clean(text)


def encoding_of(data: bytes) -> str:
    """Return the codec in which to add text to a file that `decode` has accepted."""
    marks = {
        mark: f"{name}-{'le' if mark[0] == 0xFF else 'be'}" for mark, name in _BYTE_ORDER_MARKS
    }
    if wide := _wide_encoding(data):
        return next((name for mark, name in marks.items() if data.startswith(mark)), wide)
    lines = [line for line in data.removeprefix(codecs.BOM_UTF8).splitlines() if not line.isascii()]
    deciding = [line for line in lines if not line.lstrip().startswith(b"#")] or lines
    try:
        b"".join(deciding).decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a byte order mark, UTF-16 is recognised by the zero byte in each Latin letter.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) * 10 > len(data[:400]) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_legacy(data: bytes, name: str, first_line: int) -> str:
    """Decode `data`, which is not valid UTF-8, as Windows-1252 (which includes Latin-1).

    Raises `ReadError` if the bytes look like another encoding, or like a mix of two.
    """
    lines, first_of = [], dict[str, int]()
    for number, raw in enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(), first_line):
        try:
            line, encoding = raw.decode("utf-8"), "UTF-8"
        except UnicodeDecodeError:
            line, encoding = raw.decode("latin-1").translate(_WINDOWS_1252), "Latin-1"
        lines.append(line)
        if line.isascii() or line.lstrip().startswith("#"):
            continue
        first_of.setdefault(encoding, number)
        if len(first_of) > 1:
            where = " and ".join(f"line {at} is {kind}" for kind, at in first_of.items())
            raise _refusal(name, number, f"the file mixes two encodings: {where}", _SAVE_AS_UTF8)
        if encoding == "Latin-1" and (odd := _UTF8_LETTER.search(line)):
            message = "this line mixes UTF-8 with bytes of another encoding"
            raise ReadError([Problem(name, number, odd.start() + 1, message, _SAVE_AS_UTF8, line)])
        if encoding == "Latin-1" and "\0" not in line and (odd := _FOREIGN_LETTERS.search(line)):
            message = "the encoding is not UTF-8, and does not look like Latin-1 or Windows-1252"
            raise ReadError([Problem(name, number, odd.start() + 1, message, _SAVE_AS_UTF8, line)])
    return "\n".join(lines)


def _refusal(name: str, line: int, message: str, hint: str = "") -> ReadError:
    return ReadError([Problem(name, line, 1, message, hint)])
