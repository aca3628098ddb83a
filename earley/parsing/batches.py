"""Spreads a long series of small tasks over workers, and keeps their order."""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_CHUNK_SECONDS = 0.1  # long enough to be worth sending, short enough to share work evenly
_LARGEST_CHUNK = 500
_CHUNKS_PER_WORKER = 4
ASSUMED_WORKERS = 16  # an executor does not say how many workers it has


class Pause:
    """A marker among the items: the next item may be late, so yield all pending results now."""


def in_processes(
    work: Callable[[T], R], items: Iterable[T | Pause], jobs: int
) -> Generator[R, None, None]:
    """Run `in_order` on `jobs` new processes, and stop them at the end. `work` must pickle."""
    # Pickle `work` and start the workers before `items` can start a thread. Pickling registers the
    # engine (see `pickling`), so a forked worker already has the grammar.
    pickle.dumps(work)
    settings = sys.get_int_max_str_digits(), gc.get_threshold()
    pool = ProcessPoolExecutor(jobs, initializer=_begin_worker, initargs=settings)
    pool.submit(int)

    def results() -> Generator[R, None, None]:
        # Only the pool cancels futures: if Ctrl-C kills its workers, it fails on cancelled ones.
        try:
            yield from in_order(work, items, pool, jobs, cancels=False)
        finally:
            pool.shutdown(cancel_futures=True)

    return results()


def in_order(
    work: Callable[[T], R],
    items: Iterable[T | Pause],
    executor: Executor,
    workers: int,
    cancels: bool = True,
) -> Generator[R, None, None]:
    """Yield `work(item)` for each of `items`, in order, computed in chunks by `executor`.

    It reads ahead only far enough to keep the `workers` busy. With `cancels`, work that has not
    begun is cancelled if the generator ends early.
    """
    pending: deque[Future[tuple[list[R], float]]] = deque()
    chunk: list[T] = []
    size = 1

    def flush(leaving: int) -> Generator[R, None, None]:
        nonlocal chunk, size
        if chunk:
            pending.append(executor.submit(_run_chunk, work, chunk, os.urandom(16)))
            chunk = []
        while len(pending) > leaving or (pending and pending[0].done()):
            results, seconds = pending.popleft().result()
            fitting = int(len(results) * _CHUNK_SECONDS / max(seconds, 1e-6))
            size = max(1, min(fitting, 4 * len(results), _LARGEST_CHUNK))
            yield from results

    remaining = iter(items)
    try:
        while True:
            try:
                item = next(remaining)
            except StopIteration:
                break
            except Exception:  # yield the results of the earlier items before raising
                yield from flush(leaving=0)
                raise
            if isinstance(item, Pause):
                yield from flush(leaving=0)
                continue
            chunk.append(item)
            if len(chunk) >= size:
                yield from flush(leaving=_CHUNKS_PER_WORKER * workers)
        yield from flush(leaving=0)
    finally:
        if cancels:
            for future in pending:
                future.cancel()


def _run_chunk(work: Callable[[T], R], chunk: list[T], _unique: bytes) -> tuple[list[R], float]:
    """Dask takes equal calls for one, and would cancel both. So each gets a `_unique` argument."""
    start = time.perf_counter()
    return [work(item) for item in chunk], time.perf_counter() - start


def _begin_worker(digits: int, thresholds: tuple[int, int, int]) -> None:
    """Give a worker its parent's settings. Make it exit silently on Ctrl-C, or with its parent."""
    sys.set_int_max_str_digits(digits)
    gc.set_threshold(*thresholds)
    gc.enable()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
