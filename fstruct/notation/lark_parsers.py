"""Makes lark's parsers. Their tables are cached: building them takes a third of a short run."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from lark import Lark, Transformer
from lark.lexer import TerminalDef


def lalr_parser(
    files: Sequence[Path],
    start: str,
    transformer: Transformer[Any, Any],
    edit_terminals: Callable[[TerminalDef], None] | None = None,
    keeps_tokens: bool = False,
) -> Lark:
    """Return an LALR parser for the lark grammar in `files`.

    lark ignores a cache that is damaged, or made for another grammar or version of lark or Python.
    """
    return Lark(
        "\n".join(path.read_text(encoding="utf-8") for path in files),
        parser="lalr",
        start=start,
        transformer=transformer,
        edit_terminals=edit_terminals,
        keep_all_tokens=keeps_tokens,
        cache=False if edit_terminals else _cache_file(start + "-tokens" * keeps_tokens),
    )


def _cache_file(name: str) -> str | bool:
    """Return the path of the cache file, or False if its folder cannot be made.

    It is in the user's own folder, because all users can write to lark's default folder.
    """
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "earley"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return False
    return str(folder / f"{name}.lark-tables")
