"""Lets plain data show itself, without depending on the code that draws it."""

from importlib import import_module


class Displayable:
    def __str__(self) -> str:
        text: str = import_module("earley.render.text.printing").as_string(self)
        return text
