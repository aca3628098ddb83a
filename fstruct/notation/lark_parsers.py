"""Makes lark's parsers. Their tables are cached: building them takes a third of a short run.

lark's own cache is a pickle, and loading a pickle can run code. So the tables are stored as JSON.
Where the cache cannot be written, each run builds them.
"""

import json
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import lark
from lark import Lark, Transformer
from lark.grammar import Rule
from lark.lexer import TerminalDef

from fstruct.support.cache_files import cache_file, read_checked, write_checked

_LARGEST_FILE = 1 << 22  # bytes; the real tables are far smaller


def lalr_parser(
    files: Sequence[Path],
    start: str,
    transformer: Transformer[Any, Any],
    edit_terminals: Callable[[TerminalDef], None] | None = None,
    keeps_tokens: bool = False,
) -> Lark:
    """Return an LALR parser for the lark grammar in `files`.

    A cache that is damaged, or made for another grammar or version of lark or Python, is replaced.
    """
    text = "\n".join(path.read_text(encoding="utf-8") for path in files)
    options: dict[str, Any] = {"parser": "lalr", "start": start, "keep_all_tokens": keeps_tokens}
    key = json.dumps([text, options, lark.__version__, sys.version]).encode()
    name = f"{start}-tokens.tables" if keeps_tokens else f"{start}.tables"
    file = None if edit_terminals else cache_file(name)
    if file and (cached := _load(file, key, transformer)):
        return cached
    parser = Lark(text, transformer=transformer, edit_terminals=edit_terminals, **options)
    if file:
        data, memo = parser.memo_serialize([TerminalDef, Rule])
        data["options"] = {**data["options"], "transformer": None}
        with suppress(TypeError):  # a later lark may have values that JSON cannot hold
            write_checked(file, key, json.dumps([data, memo], separators=(",", ":")).encode())
    return parser


def _load(file: Path, key: bytes, transformer: Transformer[Any, Any]) -> Lark | None:
    """Return the parser in `file`, or None if the file does not hold the tables for `key`."""
    with suppress(Exception):  # whatever is wrong with the file, the tables can be built again
        if tables := read_checked(file, key, _LARGEST_FILE):
            data, memo = json.loads(tables, object_hook=_with_number_keys)
            # Unlike the public `Lark.load`, this method takes a transformer.
            parser: Lark = Lark._load_from_dict(data, memo, transformer=transformer)  # type: ignore[no-untyped-call]
            return parser
    return None


def _with_number_keys(table: dict[str, Any]) -> dict[str | int, Any]:
    """Turn keys such as "12" back into numbers: JSON has only strings as keys."""
    return {int(key) if key.isdigit() else key: value for key, value in table.items()}
