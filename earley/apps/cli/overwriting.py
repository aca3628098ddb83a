"""Decides whether --output may replace a file, by what the file holds.

Inputs of the command are kept, and so is any grammar, model, treebank or suite. The tests for
these are loose, because a grammar with mistakes is someone's work too. Some of our output looks
the same: generated sentences are a suite without stars. In that doubt, the ending decides.
"""

import os
import re
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal, TypeAlias

import click

from earley.strategies.registry import STRATEGIES
from fstruct import EarleyError
from grammar import Grammar
from grammar.files.decoding import Decoder
from grammar.files.locating import SUFFIXES
from grammar.files.text import as_bytes, write_text

Kind: TypeAlias = Literal["results", "grammar", "model", "treebank", "suite"]

_INPUT_ENDINGS = (*SUFFIXES, ".suite", ".mrg", ".psd", ".ptb", ".trees")
_BYTES_READ = 1 << 22  # of a larger file, the beginning decides
_LINE_START = 1000  # the characters of each line that are looked at
_OUTPUT = "earley.output"  # the key of the output file in click's context

# These patterns fit the start of a line. Our reports quote rules too, but only indented.
_HEADING = rf"[^#]*  \((.*\breadings?|{'|'.join(STRATEGIES)})\b.*\)$"
_REPORT = rf'\{{"|<svg |<!DOCTYPE|\\documentclass|digraph \{{|{_HEADING}'
_RULE = r"[^\s(][^\[:]*(\[.*)?([-–—−]>|=>(?!.*\])|[→⟶⇒➔➜➝➞⭢🡪\uf0ae\uf0e0]|::?=|:[+<])"
_INDENTED_RULE = r"\s+[\w<>/-]+(\[.*\])?\s*(->|::?=)(?!.*:\d+\)?$)"  # with no place after it
_DIRECTIVE = r"%\s*\(?[a-z]|:(begin|include)\b"
_WEIGHTED_RULE = r"\s*[\d.,]*\d([eE][-+]?\d+)?\s+[^\W\d][^\s,]*(\s|$)"
_TREE = r"\(?\s?\([^\s()]+(\s|\(|$)"
_SUITE_MARK = r"[*∗＊#]|\S.*=>\s*[\w-]*\["
_COUNT = r"\d+\s*:(?!\d)"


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


def write(file: str, kind: Kind, text: str) -> None:
    """Write `text` to `file`. Raises `UsageError` if the file must be kept."""
    data = as_bytes(text)
    has_same_size = os.path.isfile(file) and os.path.getsize(file) == len(data)
    if not (has_same_size and Path(file).read_bytes() == data):
        check_replaceable(file, kind)
    write_text(file, text)


def check_replaceable(file: str, kind: Kind) -> None:
    """Raise `UsageError` unless output of this `kind` may replace `file`."""
    if not os.path.isfile(file) or not os.path.getsize(file):  # also a device or a pipe
        return
    text = _beginning_of(file)
    held = _kind_of(text)
    endings = {path.suffix.lower() for path in (Path(file), Path(file).resolve())}
    if held == "results" and ".model" in endings:  # a damaged one
        held = "model"
    is_same_kind = held == kind and (kind != "grammar" or _is_printed_grammar(text, file))
    if held != "results" and not is_same_kind:
        reason = f"which seems to hold a {held}"
    elif not endings.isdisjoint(_INPUT_ENDINGS):
        reason = "which has the ending of a grammar, a suite or a treebank"
    else:
        return
    raise click.UsageError(f"--output does not overwrite {file}, {reason}; remove it first")


def _beginning_of(file: str) -> str:
    with open(file, "rb") as stream:
        data = stream.read(_BYTES_READ)
    with suppress(EarleyError), warnings.catch_warnings(action="ignore"):
        return Decoder(file).whole(data)
    return data.replace(b"\0", b"").decode(errors="replace")  # its signs can still be read


def _kind_of(text: str) -> Kind:
    if re.match(r'(?s)\s*\{.*"format"\s*:\s*"earley-model"', text):
        return "model"
    lines = [line[:_LINE_START] for line in text.splitlines() if line.strip()]
    statements = [line for line in lines if not line.lstrip().startswith(("#", ";"))]
    if statements:
        statements[0] = statements[0].lstrip()
        if re.match(_REPORT, statements[0]):
            return "results"
    is_weighted = _count(_WEIGHTED_RULE, statements) > len(statements) / 2
    if is_weighted or _count(f"{_RULE}|{_INDENTED_RULE}|{_DIRECTIVE}", statements):
        return "grammar"
    if _count(_TREE, statements):
        return "treebank"
    # `parse --count` prints a suite too, but one with a count or an error in each line.
    has_some_counts = _count(_COUNT, lines) and any(":" not in line for line in lines)
    return "suite" if has_some_counts or _count(_SUITE_MARK, lines) else "results"


def _count(pattern: str, lines: list[str]) -> int:
    return len(list(filter(re.compile(pattern).match, lines)))


def _is_printed_grammar(text: str, file: str) -> bool:
    """Return whether `text` is just as earley prints it: with `%start`, and without a comment."""
    if "%start " in text and os.stat(file).st_nlink == 1:  # another name may end in .cfg
        with suppress(EarleyError):
            return str(Grammar.from_string(text)) == text
    return False
