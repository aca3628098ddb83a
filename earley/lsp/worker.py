"""`Worker`: a process that runs one job at a time, and is ended if a job is no longer wanted."""

import asyncio
import json
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from earley.lsp import jobs
from earley.lsp.jobs import HEADER_SIZE, DraftTexts, JobEnd
from fstruct import EarleyError

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    f"from {jobs.__name__} import work; work()"
)
_PATIENCE = 0.3
"""The seconds in which a dropped job may still end. A new process takes about as long to start."""


class Worker:
    """Its process starts with the first job."""

    def __init__(self) -> None:
        self._process: Process | None = None
        self._turn = asyncio.Lock()

    async def run(
        self,
        receive: Callable[[Any], None],
        job: Callable[..., Iterator[Any]],
        texts: DraftTexts,
        *arguments: Any,
    ) -> None:
        """Call `receive` with each result of `job`. Raises `EarleyError`. It may be cancelled."""
        is_wanted = True

        def pass_on(result: Any) -> None:
            if is_wanted:
                receive(result)

        async with self._turn:
            task = asyncio.create_task(self._exchange(pass_on, (job, texts, arguments)))
            try:
                end = await asyncio.shield(task)
            except asyncio.CancelledError:
                is_wanted = False
                await self._drop(task)
                raise
        if end.error:
            raise end.error

    async def ask(self, function: Callable[..., Any], texts: DraftTexts, *arguments: Any) -> Any:
        """Return `function(draft, *arguments)`. Raises `EarleyError`."""
        results: list[Any] = []
        await self.run(results.append, jobs.call, texts, function, *arguments)
        return results[0]

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(ProcessLookupError):
                process.kill()

    async def _drop(self, task: asyncio.Task[JobEnd]) -> None:
        try:
            await asyncio.wait([task], timeout=_PATIENCE)
        finally:
            if not task.done():
                task.cancel()
                self.stop()

    async def _exchange(self, receive: Callable[[Any], None], request: object) -> JobEnd:
        try:
            if self._process is None or self._process.returncode is not None:
                # With -P, a file such as json.py in the user's folder is not imported.
                command = [sys.executable, "-P", "-c", _START, json.dumps(sys.path)]
                self._process = await asyncio.create_subprocess_exec(
                    *command, stdin=PIPE, stdout=PIPE
                )
            stdin, stdout = self._process.stdin, self._process.stdout
            assert stdin
            assert stdout
            stdin.write(jobs.packed(request))
            await stdin.drain()
            while True:
                size = int.from_bytes(await stdout.readexactly(HEADER_SIZE))
                message = pickle.loads(await stdout.readexactly(size))
                if isinstance(message, JobEnd):
                    return message
                receive(message)
        except (asyncio.IncompleteReadError, OSError):
            self.stop()
            reason = "the process that worked on this has ended, perhaps for lack of memory"
            return JobEnd(EarleyError(reason))
