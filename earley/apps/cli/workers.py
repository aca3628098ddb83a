"""--jobs: does the work in several processes, and keeps the order of the results."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_READ_AHEAD = 1000  # items; more would only take memory
_PAUSE_SECONDS = 0.02  # too short for a user to notice


@contextmanager
def working(work: Callable[[T], R], items: Iterable[T], jobs: int) -> Iterator[Iterator[R]]:
    """Provide an iterator over the results of `work` on `items`, computed in `jobs` processes."""
    if jobs == 1:
        yield map(work, items)
        return
    from concurrent.futures import BrokenExecutor  # both imports are slow

    from earley.parsing.batches import Pause, in_processes

    try:
        with closing(in_processes(work, _with_pauses(items, Pause()), jobs)) as results:
            yield results
    except BrokenExecutor:
        message = "a worker was stopped, perhaps for lack of memory; try fewer --jobs"
        raise MemoryError(message) from None


def _with_pauses(items: Iterable[T], pause: R) -> Iterator[T | R]:
    """Yield `items`, and yield `pause` whenever the next item is late, as it may be in a pipe."""
    import queue
    import threading

    ahead: queue.Queue[T | Exception] = queue.Queue(_READ_AHEAD)

    def read() -> None:
        try:
            for item in items:
                ahead.put(item)
            ahead.put(StopIteration())
        except Exception as error:
            ahead.put(error)

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            arrived = ahead.get(timeout=_PAUSE_SECONDS)
        except queue.Empty:
            yield pause
            arrived = ahead.get()
        if isinstance(arrived, StopIteration):
            return
        if isinstance(arrived, Exception):
            raise arrived
        yield arrived
