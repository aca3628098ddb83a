"""Turns the bytes of a file into text, in the encoding that is given or else found."""

import codecs
import re
import unicodedata
import warnings
from collections.abc import Collection, Iterator
from contextlib import suppress

from fstruct.errors import Problem, ReadError
from grammar.files.guessing import WESTERN, as_western, is_comment, likely_encodings, usual_name

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",  # before that of UTF-16, with which it begins
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DOCUMENTS = {
    b"PK\x03\x04": "a Word or zip",
    b"\x1f\x8b": "a gzip",
    b"%PDF": "a PDF",
    b"{\\rtf": "an RTF",
}
# The look-behind keeps a long run of \r from being searched again at each of its characters.
_LINE_END = re.compile(r"(?<!\r)\r+\n|\r")
_LINE_WITH_END = re.compile(rb"[^\r\n]*(?:(?<!\r)\r+\n|\r|\n)|[^\r\n]+")
_WORD = re.compile(rb"""[^\s'"()]+""")
# What a UTF-8 accented letter or typographic mark turns into when it is taken for Windows-1252.
_UTF8_LETTER = re.compile(r"[ÂÃ][^\x00-\x7fÀ-ÿ]|â€")
_JAPANESE_ESCAPE = b"\x1b$B"  # in ISO-2022-JP, which is all ASCII, before each Japanese word
_NO_FILE_ENCODINGS = ("idna", "unicode-escape", "raw-unicode-escape", "utf-7")
_SAVE_AS_UTF8 = "save the file as UTF-8"
_MOST_SUGGESTED = 3  # encodings in one message
_WIDE_SAMPLE = 400  # bytes in which to look for the zeros of UTF-16


def codec_name(encoding: str) -> str:
    """Return Python's own name for `encoding`. Raises `ValueError` if no file can be in it."""
    with suppress(LookupError, ValueError):
        name = codecs.lookup(re.sub(r"(?i)^windows-?(?=\d)", "cp", encoding)).name
        if name not in _NO_FILE_ENCODINGS and (name.startswith("utf") or "A".encode(name) == b"A"):
            return "utf-8" if name == "utf-8-sig" else name
    examples = "utf-8, latin-1, cp1251, gbk or shift-jis"
    raise ValueError(f'"{encoding}" is no known encoding; write a name such as {examples}')


class Decoder:
    """Decodes one file, as a whole or piece by piece.

    A file in UTF-8, or with a byte order mark, is always read as that. `encoding` is for any other
    file. Without it, the encoding is guessed, with the help of `words` that the text should have.
    """

    def __init__(self, name: str, encoding: str | None = None, words: Collection[str] = ()) -> None:
        self._name = name
        self._words = words
        self._given = None if encoding is None else codec_name(encoding)
        self._encoding = self._given or WESTERN  # of all that is not UTF-8
        self.guessed = ""
        """The usual name of the encoding that was guessed, if any. Windows-1252 does not count."""

    @property
    def _is_settled(self) -> bool:
        return bool(self._given or self.guessed)

    def needs_all(self, start: bytes) -> bool:
        """Return whether a file that begins with `start` cannot be decoded line by line."""
        return bool(self._wide(start)) or start.startswith(tuple(_DOCUMENTS))

    def whole(self, data: bytes) -> str:
        """Return the text of the whole file, passed through `clean`. Raises `ReadError`."""
        for signature, kind in _DOCUMENTS.items():
            if data.startswith(signature):
                message = f"this is {kind} file, not plain text"
                raise refusal(self._name, 0, message, "save it as plain text")
        wide = self._wide(data)
        if not wide:
            return self._cleaned(self._narrow(data), 1)
        try:
            return self._cleaned(data.decode(wide), 1)
        except UnicodeError:
            message = f"this looks like {wide.upper()}, but is damaged or no text"
            raise refusal(self._name, 0, message, _SAVE_AS_UTF8) from None

    def lines(self, data: bytes, first_line: int) -> Iterator[str]:
        """Yield the lines in a piece of the file. Raises `ReadError` at the first bad one.

        Here lines in UTF-8 may stand among others, as when two lists were joined.
        """
        lines = _LINE_WITH_END.findall(data.removeprefix(codecs.BOM_UTF8))
        is_utf8 = self._is_all_utf8(data, first_line)
        for number, raw in enumerate(lines, first_line):
            text = raw.decode() if is_utf8 else next(self._each_line([raw], number))
            yield self._cleaned(text, number).removesuffix("\n")

    def encoding_for_edits(self, data: bytes) -> str:
        """Return the codec in which to add text to the file `data`, which `whole` has decoded."""
        if wide := self._wide(data):
            return wide if wide.endswith(("le", "be")) else f"{wide}-le"
        lines = [line for line in data.splitlines() if not line.isascii()]
        deciding = b"".join([line for line in lines if not is_comment(line)] or lines)
        if self._is_settled and data.isascii() and not self._encoding.startswith("utf"):
            return self._encoding
        if _is_utf8(deciding) and not _only_seems_utf8(deciding, self._encoding):
            return "utf-8"
        return self._encoding

    def _wide(self, data: bytes) -> str | None:
        """Return the encoding of `data` if it is UTF-16 or UTF-32."""
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if data.startswith(mark):
                return encoding
        is_given = self._encoding.startswith(("utf-16", "utf-32"))
        if is_given and (b"\0" in data or not _is_utf8(data)):
            return self._encoding
        # Without a byte order mark, UTF-16 is recognised by the zero byte in each Latin letter.
        sample = data[:_WIDE_SAMPLE]
        even, odd = sample[0::2].count(0), sample[1::2].count(0)
        if max(even, odd) * 10 > len(sample) and min(even, odd) * 4 < max(even, odd):
            return "utf-16-be" if even > odd else "utf-16-le"
        return None

    def _cleaned(self, text: str, first_line: int) -> str:
        if "\0" in text:
            line = first_line + text.count("\n", 0, text.index("\0"))
            raise refusal(self._name, line, "this is no text: it has a NUL byte", _SAVE_AS_UTF8)
        return clean(text)

    def _narrow(self, data: bytes) -> str:
        """Decode `data`, in which an ASCII character is one byte."""
        if self._is_all_utf8(data, 1):
            return data.decode()
        lines = data.removeprefix(codecs.BOM_UTF8).splitlines()
        text = "\n".join(self._each_line(lines, 1))
        return text + "\n" if data.endswith((b"\n", b"\r")) else text

    def _is_all_utf8(self, data: bytes, first_line: int) -> bool:
        """Return whether `data` is UTF-8. If not, find its encoding, or raise `ReadError`."""
        if not self._is_settled and _JAPANESE_ESCAPE in data and data.isascii():
            self._settle("iso2022_jp", "iso2022_jp")
        if _is_utf8(data) and not _only_seems_utf8(data, self._encoding):
            return True
        if self._is_settled:
            return False
        lines = data.removeprefix(codecs.BOM_UTF8).splitlines()
        evidence = [line for line in lines if line.isascii() or not _is_utf8(line)]
        best, *others = likely_encodings(evidence, self._words)
        if others:
            raise self._undecided(lines, first_line, [best, *others])
        if best != WESTERN:
            self._settle(best, usual_name(best, b"\n".join(evidence)))
        return False

    def _settle(self, encoding: str, known_as: str) -> None:
        self._encoding = encoding
        self.guessed = known_as
        message = f"{self._name} is not UTF-8, and was read as {known_as}"
        advice = "if that is wrong, name its encoding with --encoding"
        warnings.warn(f"{message}; {advice}", UnicodeWarning, stacklevel=1)

    def _each_line(self, lines: list[bytes], first_line: int) -> Iterator[str]:
        """Decode `lines`. Raises `ReadError` if some are in UTF-8 and some not, comments aside."""
        first_of: dict[str, int] = {}
        for number, raw in enumerate(lines, first_line):
            is_utf8 = _is_utf8(raw) and not _only_seems_utf8(raw, self._encoding, is_line=True)
            line = raw.decode() if is_utf8 else self._legacy_line(raw, number)
            if not raw.isascii() and not is_comment(raw):
                other = "Latin-1" if self._encoding == WESTERN else self._encoding
                first_of.setdefault("UTF-8" if is_utf8 else other, number)
            if len(first_of) > 1:
                where = " and ".join(f"line {at} is {kind}" for kind, at in first_of.items())
                message = f"the file mixes two encodings: {where}"
                raise refusal(self._name, number, message, _SAVE_AS_UTF8)
            yield line

    def _legacy_line(self, raw: bytes, number: int) -> str:
        if self._encoding == WESTERN:
            line = as_western(raw)
            if not self._given and not is_comment(raw):
                self._refuse_mixed_line(line, number)
            return line
        try:
            return raw.decode(self._encoding, "replace" if is_comment(raw) else "strict")
        except UnicodeDecodeError as error:
            line = raw.decode(self._encoding, errors="replace")
            column = len(raw[: error.start].decode(self._encoding, errors="replace")) + 1
            message = f"this line is not in the encoding {self._encoding}"
            hint = "leave --encoding out, or name another" if self._given else _SAVE_AS_UTF8
            raise ReadError([Problem(self._name, number, column, message, hint, line)]) from None

    def _refuse_mixed_line(self, line: str, number: int) -> None:
        """Raise `ReadError` if `line`, which was read as Windows-1252, has a letter in UTF-8."""
        if found := _UTF8_LETTER.search(line):
            message = "this line mixes UTF-8 with bytes of another encoding"
            column = found.start() + 1
            raise ReadError([Problem(self._name, number, column, message, _SAVE_AS_UTF8, line)])

    def _undecided(self, lines: list[bytes], first_line: int, encodings: list[str]) -> ReadError:
        """Return an error that shows a word in each of the likely `encodings`."""
        encodings = encodings[:_MOST_SUGGESTED]

        def spellings(word: bytes) -> list[str]:
            return [word.decode(encoding, errors="replace") for encoding in encodings]

        words = []
        for number, line in enumerate(lines, first_line):
            if not is_comment(line):
                words += [(number, word) for word in _WORD.findall(line) if not _is_utf8(word)]
        number, word = max(words, key=lambda pair: len(set(spellings(pair[1]))))
        self._refuse_mixed_line(as_western(lines[number - first_line]), number)
        choices = ", ".join(
            f'--encoding {usual_name(encoding, word)} gives "{text[:20]}"'
            for encoding, text in zip(encodings, spellings(word), strict=True)
        )
        message = "the encoding is not UTF-8, and the text does not show which one it is"
        hint = f"{_SAVE_AS_UTF8}, or name it: {choices}"
        return refusal(self._name, number, message, hint, "undecided-encoding")


def clean(text: str) -> str:
    """Return `text` in Unicode NFC, with LF line ends, and no byte order mark or DOS end mark."""
    text = _LINE_END.sub("\n", text) if "\r" in text else text
    text = text.removesuffix("\x1a").replace("\n\ufeff", "\n")
    return unicodedata.normalize("NFC", text.lstrip("\ufeff"))


def refusal(name: str, line: int, message: str, hint: str = "", code: str = "syntax") -> ReadError:
    return ReadError([Problem(name, line, 1, message, hint, code=code)])


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _only_seems_utf8(data: bytes, encoding: str, is_line: bool = False) -> bool:
    """Return whether `data`, which is valid UTF-8, is really in `encoding`.

    That happens to a few short words: 猫 in GBK is è in UTF-8. `is_line` says that other lines of
    the same file are surely not UTF-8.
    """
    if data.isascii() or data.startswith(codecs.BOM_UTF8):
        return encoding.startswith("iso2022") and b"\x1b" in data
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    text = data.decode()
    is_double_byte = len("一".encode(encoding, errors="ignore")) == 2
    if is_double_byte and not encoding.startswith("utf"):
        return max(text) < "\u0800"  # real Chinese, Korean or Japanese lies far above
    is_latin = max(text) < "\u0180" or encoding == WESTERN
    is_same_language = text.encode(encoding, "ignore") == text.encode(encoding, "replace")
    return is_line and not is_latin and not is_same_language
