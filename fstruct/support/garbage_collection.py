"""Keeps the cycle collector out of work that makes many objects and no garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY_COLLECTIONS = 10


@contextmanager
def collector_paused() -> Iterator[None]:
    """Loading and parsing keep what they allocate, so each collection would scan it in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] > _MANY_COLLECTIONS * gc.get_threshold()[0] > 0:
                gc.collect(1)  # one scan makes it all old; the usual course would take two
            gc.enable()
