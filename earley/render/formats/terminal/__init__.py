"""The terminal format."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

from rich.text import Text


def lines(blocks: Iterable[Any], width: int | None) -> Iterator[Text]:
    for page in pages(blocks, width):
        yield from page


def plain_text(blocks: Iterable[Any], width: int | None = None) -> str:
    return "\n".join(row.plain for row in lines(blocks, width))


def pages(blocks: Iterable[Any], width: int | None) -> Iterator[list[Text]]:
    blocks = list(blocks)
    first = getattr(blocks[0], "pages", None)
    if first is None:
        yield list(import_module("earley.render.text.tables").block_lines(blocks, width))
    elif first.text[0] == "traces":
        yield from first.lines(width)
    else:
        yield list(first.lines(width))
