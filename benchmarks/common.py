"""What the benchmarks share: the corpora, a clock, a fresh process, and a table."""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

ROOT = Path(__file__).resolve().parent.parent


def corpus(name: str) -> Path:
    """A file or folder of other people's data. Ends the benchmark where it is missing."""
    path = ROOT / os.environ.get("EARLEY_CORPORA", "../shared/corpora") / name
    if not path.exists():
        print(f"skipped: {path} is missing; EARLEY_CORPORA names the folder of the corpora")
        sys.exit(0)
    return path


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """The result of `work`, and the CPU seconds that it took."""
    start = time.process_time()
    return work(), time.process_time() - start


def command_seconds(command: Sequence[str], runs: int = 10) -> list[float]:
    """The wall time of each run, after one that fills the caches of the disk."""
    times = []
    for _ in range(runs + 1):
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return times[1:]


def in_new_process(function: Callable[..., T], *arguments: Any) -> T:
    """Nothing is warm there, and its peak memory is its own."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_megabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, each row as soon as it is measured."""
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
