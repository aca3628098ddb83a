"""The error for a grammar that cannot be loaded."""

from fstruct.errors import ReadError


class GrammarError(ReadError):
    """A grammar cannot be loaded; `problems` holds each mistake, with its file, line and column."""
