"""A block that stands for a document and for its lines in a terminal."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from earley.render.documents.blocks import Block, Pages


class Both(list[Any]):
    text: tuple[Any, ...]

    def lines(self, width: int | None) -> Any:
        module, name, *arguments = self.text
        function = getattr(import_module(f"earley.render.text.{module}"), name)
        return function(*(width if each is ... else each for each in arguments))


def both(drawn: tuple[Any, ...], text: tuple[Any, ...]) -> Iterator[Block]:
    pages = Both()
    pages.text = text
    if drawn:
        composing = import_module("earley.render.documents.composing")
        pages.append(list(getattr(composing, drawn[0])(*drawn[1:])))
    yield Pages(pages)
