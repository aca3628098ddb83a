"""A progress bar for long work, on standard error and only in a terminal."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def with_progress(items: Iterable[T], total: int, description: str) -> Iterator[T]:
    """The bar vanishes when it is done. Nothing else should be printed before that."""
    if not sys.stderr.isatty():
        yield from items
        return
    from rich.console import Console  # slow to import
    from rich.progress import track

    yield from track(items, description, total, console=Console(stderr=True), transient=True)
