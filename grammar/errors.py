"""The errors for a grammar that cannot be loaded, or transformed."""

from fstruct.errors import EarleyError, ReadError


class GrammarError(ReadError):
    """A grammar cannot be loaded; `problems` holds each mistake, with its file, line and column."""


class TransformError(EarleyError, ValueError):
    """There is no such transform, or it could not keep the language because of some rule."""
