"""`Worker`: a process that runs one job at a time, and is ended if a job is no longer wanted."""

import asyncio
import json
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable, Coroutine
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from earley.apps.lsp import jobs
from earley.apps.lsp.jobs import HEADER_SIZE, DraftTexts, JobEnd
from fstruct import EarleyError

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    f"from {jobs.__name__} import work; work()"
)
_GRACE_SECONDS = 0.3
"""The seconds in which a dropped job may still end. A new process takes about as long to start."""
T = TypeVar("T")


@dataclass
class _Job:
    """A function with its arguments, and what to do with each of its results."""

    request: tuple[jobs.Job, DraftTexts, tuple[Any, ...]]
    receive: Callable[[Any], None]
    is_wanted: bool = True


class Worker:
    """Its process starts with the first job, and ends with the event loop."""

    def __init__(self) -> None:
        self._process: Process | None = None
        self._turn = asyncio.Lock()
        self._current: _Job | None = None
        self._tasks: set[asyncio.Task[Any]] = set()

    async def run(
        self, receive: Callable[[Any], None], function: jobs.Job, texts: DraftTexts, *arguments: Any
    ) -> None:
        """Call `receive` with each result of `function`. Raises `EarleyError`; may be cancelled."""
        job = _Job((function, texts, arguments), receive)
        try:
            end = await asyncio.shield(self._start(self._carry_out(job)))
        except asyncio.CancelledError:
            job.is_wanted = False
            asyncio.get_running_loop().call_later(_GRACE_SECONDS, self._interrupt, job)
            raise
        if end.error:
            raise end.error

    async def ask(self, function: Callable[..., T], texts: DraftTexts, *arguments: Any) -> T:
        """Return `function(draft, *arguments)`. Raises `EarleyError`."""
        results: list[T] = []
        await self.run(results.append, jobs.call, texts, function, *arguments)
        return results[0]

    def _start(self, work: Coroutine[Any, Any, T]) -> asyncio.Task[T]:
        task = asyncio.create_task(work)
        self._tasks.add(task)  # the event loop alone would not keep it alive
        task.add_done_callback(self._tasks.discard)
        return task

    def _interrupt(self, job: _Job) -> None:
        if job is self._current and self._process:
            _kill(self._process)
            self._process = None

    async def _carry_out(self, job: _Job) -> JobEnd:
        async with self._turn:
            try:
                process = await self._running_process()
                self._current = job
                return await _exchange(process, job) if job.is_wanted else JobEnd()
            except (asyncio.IncompleteReadError, OSError):
                self._interrupt(job)
                reason = "the process that worked on this has ended, perhaps for lack of memory"
                return JobEnd(EarleyError(reason))
            finally:
                self._current = None

    async def _running_process(self) -> Process:
        if self._process is None or self._process.returncode is not None:
            # With -P, a file such as json.py in the user's folder is not imported.
            command = [sys.executable, "-P", "-c", _START, json.dumps(sys.path)]
            self._process = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
            self._start(_end_with_the_loop(self._process))
        return self._process


async def _exchange(process: Process, job: _Job) -> JobEnd:
    assert process.stdin
    assert process.stdout
    process.stdin.write(jobs.packed(job.request))
    while True:
        size = int.from_bytes(await process.stdout.readexactly(HEADER_SIZE))
        message = pickle.loads(await process.stdout.readexactly(size))
        if isinstance(message, JobEnd):
            return message
        if job.is_wanted:
            job.receive(message)


async def _end_with_the_loop(process: Process) -> None:
    """However the server ends, `asyncio.run` cancels this task and waits for it."""
    try:
        await process.wait()
    except asyncio.CancelledError:
        _kill(process)
        await process.communicate()


def _kill(process: Process) -> None:
    with suppress(ProcessLookupError):
        process.kill()
