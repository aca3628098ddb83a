"""Lets data classes print and draw themselves without importing `earley.render`.

`earley/__init__.py` may import both, and registers the two rendering functions with `show_with`.
"""

from collections.abc import Callable
from typing import Any

_renderers: dict[str, Callable[[Any], str]] = {}


def show_with(as_text: Callable[[Any], str], as_html: Callable[[Any], str]) -> None:
    """Set the functions that turn a `Displayable` into text and into HTML."""
    _renderers.update(text=as_text, html=as_html)


class Displayable:
    """A base class for data that `print` shows as terminal text, and a notebook as a drawing."""

    __slots__ = ()

    def __str__(self) -> str:
        return _renderers["text"](self)

    def _repr_html_(self) -> str:
        return _renderers["html"](self)
