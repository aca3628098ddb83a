"""The blanks of an exercise sheet."""

from collections.abc import Iterable

from rich.cells import cell_len

_NARROWEST, _WIDEST = 3, 40


def blank_like(answers: Iterable[str]) -> str:
    """Return a line to write on, as long as the longest of `answers`, up to a limit."""
    return "_" * min(_WIDEST, max([_NARROWEST, *map(cell_len, answers)]))
