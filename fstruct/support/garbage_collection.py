"""Pauses Python's garbage collector during work that makes many objects and no garbage."""

import gc
from contextlib import AbstractContextManager, nullcontext
from functools import partial

_MANY_COLLECTIONS = 10  # after a pause that has left out so many, one larger collection is cheaper


def collector_paused() -> AbstractContextManager[None]:
    """Turn off the cyclic garbage collector inside a `with` block.

    Loading and parsing keep the objects that they make, so a collection would find nothing to free.
    Whoever turns the collector off also turns it on. So pauses may be nested, or overlap in
    threads, and a collector that the user has turned off stays off. Do not `yield` inside
    the block: after Ctrl-C, a traceback can keep a generator suspended there.
    """
    return _Pause(_resume) if gc.isenabled() else nullcontext()


class _Pause(partial[None]):
    """A context manager that turns the collector on again, wherever Ctrl-C interrupts it.

    Ctrl-C can stop any Python function before its first line, so `finally` is not enough. But it
    cannot stop a built-in function, and all three methods here are built in. If `_resume` is
    interrupted, the `with` statement still drops this object, and `__del__` does the work.
    `partial` calls `_resume` without `self`, so no traceback keeps the object alive.
    """

    __enter__ = staticmethod(gc.disable)
    __exit__ = partial.__call__
    __del__ = staticmethod(gc.enable)


def _resume(*_exception: object) -> None:
    new_objects, threshold = gc.get_count()[0], gc.get_threshold()[0]
    if threshold and new_objects > _MANY_COLLECTIONS * threshold:
        # Move the new objects to the oldest generation in one scan, not the usual two.
        gc.collect(1)
    gc.enable()
