"""The blanks of an exercise sheet."""

from collections.abc import Iterable

from rich.cells import cell_len

_NARROWEST = 3


def blank_like(answers: Iterable[str]) -> str:
    """Return a line to write on, which has room for any of `answers` and gives none away."""
    return "_" * max([_NARROWEST, *map(cell_len, answers)])
