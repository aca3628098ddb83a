"""Applies changes to texts, shows them as edits of whole lines, and saves those in the files."""

import codecs
import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple, TypeAlias

from fstruct.changes import Change
from fstruct.errors import Problem, ReadError
from grammar.files.decoding import Decoder
from grammar.files.locating import FOLDER
from grammar.files.text import open_file, write_files

Texts: TypeAlias = Mapping[str, str]  # the text of each file of a grammar, the main file first
_LINE_END = re.compile(r"\r\n|\r|\n")
_LINE = re.compile(r"([^\r\n]*)((?<!\r)\r+\n|\r|\n|\Z)")
_DOS_END_MARK = "\x1a"
_NAME_OR_WORD = re.compile(r"""'[^']*'|"[^"]*"|\w+""")
_ORIGINS_TRIED = 4  # old lines that a new one may come from; more are seldom deleted in a row


class Edit(NamedTuple):
    """A changed line, without its line end. `line` is its number before any edit.

    `old` is None for a new line that goes in before that one, and `new` is None for a deletion.
    """

    file: str
    line: int
    old: str | None
    new: str | None


def changed_text(text: str, changes: Iterable[Change]) -> str:
    """Return the text of one file after `changes`. Only deletions may overlap.

    A change that is given twice is made once. Insertions at one place keep their order. A line
    beyond the last one stands for the end of the text.
    """
    line_starts = [0, *(line_end.end() for line_end in _LINE_END.finditer(text))]

    def offset(line: int, column: int) -> int:
        return line_starts[line - 1] + column - 1 if line <= len(line_starts) else len(text)

    pieces = []
    done = 0
    for _, span, new in sorted(dict.fromkeys(changes), key=lambda change: change.span):
        pieces += [text[done : offset(span.line, span.column)], new]
        done = max(done, offset(span.end_line, span.end_column))
    return "".join(pieces) + text[done:]


def changed(texts: Texts, changes: Iterable[Change]) -> dict[str, str]:
    """Return all `texts`, after each of `changes` was made in its file."""
    by_file: dict[str, list[Change]] = {}
    for change in changes:
        by_file.setdefault(change.file, []).append(change)
    return {**texts, **{file: changed_text(texts[file], own) for file, own in by_file.items()}}


def edits_between(before: Texts, after: Texts) -> list[Edit]:
    """Return the lines in which two versions of a grammar differ.

    A line that is split is replaced by its first part, and the other parts go in after that.
    """
    edits: list[Edit] = []
    for file, text in before.items():
        if text == after[file]:
            continue
        old, new = (each.removesuffix("\n").split("\n") for each in (text, after[file]))
        blocks = SequenceMatcher(None, old, new).get_opcodes()
        for kind, start, stop, new_start, new_stop in blocks:
            if kind == "insert":
                edits += (Edit(file, start + 1, None, line) for line in new[new_start:new_stop])
            elif kind != "equal":
                groups = _by_origin(old[start:stop], new[new_start:new_stop])
                for index, lines in enumerate(groups, start):
                    edits.append(Edit(file, index + 1, old[index], lines[0] if lines else None))
                    edits += (Edit(file, index + 2, None, line) for line in lines[1:])
    # To be quick, the matcher overlooks a very frequent line, such as an empty one between edits.
    return [edit for edit in edits if edit.old != edit.new]


def _by_origin(old: list[str], new: list[str]) -> list[list[str]]:
    """Return for each old line the new lines that came from it. Both keep their order."""
    if len(old) == len(new):
        return [[line] for line in new]
    groups: list[list[str]] = [[] for _ in old]
    last = -1
    for line in new:
        origins = list(range(last + 1, min(last + 1 + _ORIGINS_TRIED, len(old))))
        if last >= 0:
            origins.append(last)  # at the end, so that it loses a tie
        likenesses = [_likeness(old[origin], line) for origin in origins]
        last = origins[likenesses.index(max(likenesses))]
        groups[last].append(line)
    return groups


def _likeness(one: str, other: str) -> tuple[int, int]:
    """Lines are alike if they share many names and words, and then if they have few others."""
    first, second = set(_NAME_OR_WORD.findall(one)), set(_NAME_OR_WORD.findall(other))
    return len(first & second), -len(first ^ second)


def line_before(before: Texts, after: Texts, file: str, line: int) -> int:
    """Return the number that a `line` of the version `after` had in the version `before`.

    All parts of a split line have the number of that line.
    """
    edits = edits_between({file: before[file]}, after)
    replaced = {edit.line for edit in edits if edit.old is not None}
    for edit in edits:
        is_part = edit.line == line and line - 1 in replaced
        if edit.new is None and edit.line <= line:
            line += 1
        elif edit.old is None and (edit.line < line or is_part):
            line -= 1
    return line


def refuse_unwritable(files: Sequence[str]) -> None:
    """Raise `ReadError` if one of `files` is bundled, or is not a file that may be changed."""
    for file in files:
        path = Path(os.path.realpath(file))
        if path.is_relative_to(FOLDER):
            name = path.relative_to(FOLDER).parts[0].partition(".")[0]
            hint = f"work on a copy: earley grammars --copy {name}"
            raise _refusal(file, "a bundled grammar cannot be changed", hint)
        if not path.is_file():
            raise _refusal(file, "this grammar is not in a file", "save it, and load it from there")
        if not os.access(path, os.W_OK):
            raise _refusal(file, "there is no permission to change this file")


def save_edits(edits: Sequence[Edit], texts: Texts, encoding: str | None = None) -> None:
    """Write all `edits`, or none. The files must still have `texts`. Raises `ReadError`."""
    files = list(dict.fromkeys(edit.file for edit in edits))
    refuse_unwritable(files)
    contents = {}
    for file, text in texts.items():
        with open_file(file) as stream:
            data = stream.read()
        decoder = Decoder(file, encoding)
        if decoder.whole(data) != text:
            message = "the file has changed since it was read, so nothing was written"
            raise _refusal(file, message, "run the command again")
        if file in files:
            own = [edit for edit in edits if edit.file == file]
            contents[file] = _edited(data, own, decoder.encoding_for_edits(data))
    write_files(contents)


def append_lines(
    file: str, lines: Sequence[str], encoding: str | None = None, words: Collection[str] = ()
) -> None:
    """Add `lines` to `file` in its encoding and with its line ends, or make the file in UTF-8.

    `encoding` and `words` are those for `Decoder`. Raises `ReadError` and `OSError`.
    """
    data = Path(file).read_bytes() if os.path.exists(file) else b""
    decoder = Decoder(file, encoding, words)
    if text := decoder.whole(data):
        after_last = text.removesuffix("\n").count("\n") + 2
        edits = [Edit(file, after_last, None, line) for line in lines]
        write_files({file: _edited(data, edits, decoder.encoding_for_edits(data))})
    else:
        write_files({file: "".join(f"{line}\n" for line in lines).encode()})


def _edited(data: bytes, edits: Sequence[Edit], encoding: str) -> bytes:
    """Return the file `data` after `edits`, with every other byte as it was."""
    order_mark = "\ufeff".encode(encoding, errors="ignore")
    if not (order_mark and data.startswith(order_mark)):
        order_mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
    # Bytes that are not valid in the encoding, as in an old comment, pass through unchanged.
    text = data.removeprefix(order_mark).decode(encoding, errors="surrogateescape")
    end_mark = _DOS_END_MARK if text.endswith(_DOS_END_MARK) else ""
    text = _with_edited_lines(text.removesuffix(end_mark), edits)
    try:
        return order_mark + (text + end_mark).encode(encoding, errors="surrogateescape")
    except UnicodeEncodeError as error:
        message = f'the encoding of this file ({encoding}) has no "{error.object[error.start]}"'
        raise _refusal(edits[0].file, message, "save the file as UTF-8") from None


def _with_edited_lines(text: str, edits: Sequence[Edit]) -> str:
    lines = [(line, end) for line, end in _LINE.findall(text) if line or end]
    _, first_end = lines[0]
    for _, number, old, new in reversed(edits):
        end = ""
        if old is not None:
            _, end = lines.pop(number - 1)
        if new is not None:
            lines.insert(number - 1, (new, end))
    edited = "".join(line + (end or first_end or "\n") for line, end in lines)
    return edited if text.endswith(("\r", "\n")) else edited.rstrip("\r\n")


def _refusal(file: str, message: str, hint: str = "") -> ReadError:
    return ReadError([Problem(file, 0, 0, message, hint)])
