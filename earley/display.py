"""Lets plain data show itself, without depending on the code that draws it."""

from importlib import import_module


class Displayable:
    """`print` gives the text that a terminal gets, and a notebook gets a drawing."""

    __slots__ = ()

    def __str__(self) -> str:
        return str(import_module("earley.render.showing").as_string(self))

    def _repr_html_(self) -> str:
        return str(import_module("earley.render.showing").as_html(self))
