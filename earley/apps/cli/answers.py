"""Computes an answer for each sentence, in one or more processes, and prints them in order."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import NamedTuple, TypeVar

from rich.text import Text

from earley.apps.cli.destination import Destination
from earley.apps.cli.output import Status, note, show
from earley.authoring.reports.parsing import ParseReport

T = TypeVar("T")
R = TypeVar("R")

_READ_AHEAD = 1000
_PAUSE_SECONDS = 0.02


class Answer(NamedTuple):
    """The output for one sentence.

    `lines` are already rendered, so that worker processes do that work too. For a drawn format,
    `report` is set instead.
    """

    status: Status
    lines: Sequence[Text | str] = ()
    note: str = ""
    report: ParseReport | None = None


def deliver(answers: Iterable[Answer], out: Destination, spaced: bool) -> Status:
    """Print or draw `answers`, and return the highest of their statuses.

    With `spaced`, an empty line separates two answers.
    """
    status = Status.OK
    for number, answer in enumerate(answers):
        status = max(status, answer.status)
        if answer.report:
            out.draw("parse", answer.report)
        else:
            show([*[""] * (spaced and number > 0), *answer.lines])
        if answer.note:
            note(answer.note)
    return status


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
        raise MemoryError(
            "a worker was stopped, perhaps for lack of memory; try fewer --jobs"
        ) from None


def _with_pauses(items: Iterable[T], pause: R) -> Iterator[T | R]:
    """Yield `items`, and yield `pause` whenever the next item is late, as it may be in a pipe."""
    import queue
    import threading

    ahead: queue.Queue[list[T] | Exception] = queue.Queue(_READ_AHEAD)

    def read() -> None:
        try:
            for item in items:
                ahead.put([item])
            ahead.put([])
        except Exception as error:
            ahead.put(error)

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            arrived = ahead.get(timeout=_PAUSE_SECONDS)
        except queue.Empty:
            yield pause
            arrived = ahead.get()
        if isinstance(arrived, Exception):
            raise arrived
        if not arrived:
            return
        yield from arrived
