"""Makes lark's parsers. Building their tables is a third of a short command, so they are cached."""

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
) -> Lark:
    """lark checks its cache against the notation and both versions, and does without a bad one."""
    return Lark(
        "\n".join(path.read_text(encoding="utf-8") for path in files),
        parser="lalr",
        start=start,
        transformer=transformer,
        edit_terminals=edit_terminals,
        cache=False if edit_terminals else _cache_file(start),
    )


def _cache_file(name: str) -> str | bool:
    """In the user's own folder, since lark's default is one that all users can write to."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "earley"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return False
    return str(folder / f"{name}.lark-tables")
