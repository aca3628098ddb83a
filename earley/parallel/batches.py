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

_CHUNK_SECONDS = 0.1
"""Long enough to be worth sending, and short enough to share the work evenly."""
_LARGEST_CHUNK = 500
_CHUNKS_A_WORKER = 4


class Pause:
    """Among the items: the next one may be long in coming, so do not hold results back for it."""


def in_processes(
    work: Callable[[T], R], items: Iterable[T | Pause], jobs: int
) -> Generator[R, None, None]:
    """`in_order` on new processes, which end with it. `work` must pickle."""
    # Both come before any thread that `items` may start. A forked worker then has the grammar.
    pickle.dumps(work)
    settings = sys.get_int_max_str_digits(), gc.get_threshold()
    pool = ProcessPoolExecutor(jobs, initializer=_begin_worker, initargs=settings)
    pool.submit(int)

    def results() -> Generator[R, None, None]:
        try:  # a pool that loses its workers to Ctrl-C trips over futures that others cancelled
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
    """Like `map`. It reads ahead only so far that the `workers` stay busy.

    If it ends early, it `cancels` the work that has not begun.
    """
    pending: deque[Future[tuple[list[R], float]]] = deque()
    chunk: list[T] = []
    size = 1

    def flush(leaving: int) -> Generator[R, None, None]:
        nonlocal chunk, size
        if chunk:
            pending.append(executor.submit(_run_chunk, work, chunk))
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
            except Exception:  # what came before a bad line still gets its answer
                yield from flush(leaving=0)
                raise
            if isinstance(item, Pause):
                yield from flush(leaving=0)
                continue
            chunk.append(item)
            if len(chunk) >= size:
                yield from flush(leaving=_CHUNKS_A_WORKER * workers)
        yield from flush(leaving=0)
    finally:
        for future in pending if cancels else ():
            future.cancel()


def _run_chunk(work: Callable[[T], R], chunk: list[T]) -> tuple[list[R], float]:
    start = time.perf_counter()
    return [work(item) for item in chunk], time.perf_counter() - start


def _begin_worker(digits: int, thresholds: tuple[int, int, int]) -> None:
    """A worker has its parent's settings, ends at Ctrl-C without a word, and never outlives it."""
    sys.set_int_max_str_digits(digits)
    gc.set_threshold(*thresholds)
    gc.enable()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
