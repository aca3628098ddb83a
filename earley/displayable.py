"""Lets plain data show itself, without importing the code that draws it.

`earley/__init__.py` lies above both, and hands the two functions down with `show_with`.
"""

from collections.abc import Callable
from typing import Any

_renderers: dict[str, Callable[[Any], str]] = {}


def show_with(as_text: Callable[[Any], str], as_html: Callable[[Any], str]) -> None:
    """Set the functions that turn a `Displayable` into text and into HTML."""
    _renderers.update(text=as_text, html=as_html)


class Displayable:
    """`print` gives the text that a terminal gets, and a notebook gets a drawing."""

    __slots__ = ()

    def __str__(self) -> str:
        return _renderers["text"](self)

    def _repr_html_(self) -> str:
        return _renderers["html"](self)
