"""Pauses Python's garbage collector during work that makes many objects and no garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY_COLLECTIONS = 10


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turn off the cyclic garbage collector inside the block.

    Loading and parsing keep the objects that they make, so a collection would find nothing to free.
    """
    was_enabled = gc.isenabled()
    if was_enabled:  # otherwise another thread may turn it on before this one turns it off for good
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] > _MANY_COLLECTIONS * gc.get_threshold()[0] > 0:
                # Move the new objects to the oldest generation in one scan, not the usual two.
                gc.collect(1)
            gc.enable()
