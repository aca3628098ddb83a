"""The work that loads a grammar. It runs in a worker's process, and yields its results."""

import gc
import os
import pickle
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from queue import SimpleQueue
from threading import Thread
from typing import Any, BinaryIO, NamedTuple, TypeAlias

from earley.apps.editor.data import SuiteLine
from earley.apps.editor.draft import Draft
from earley.apps.editor.findings import findings_in, findings_in_edits, suite_progress
from fstruct import EarleyError, Limits
from grammar import Finding

Job: TypeAlias = Callable[..., Iterator[Any]]  # takes a draft and more, and yields its results

HEADER_SIZE = 8  # the bytes before each message that give its length
_LARGE = 100_000
"""With more characters than this, a grammar takes long enough to load to be noticed."""
_SECONDS_PER_BATCH = 1.0


class DraftTexts(NamedTuple):
    """All that a `Draft` is made from. It can be compared, and sent to a worker."""

    main: str
    texts: dict[str, str]
    limits: Limits
    encoding: str | None

    @classmethod
    def of(cls, draft: Draft) -> "DraftTexts":
        return cls(draft.main, draft.texts, draft.limits, draft.encoding)


class JobEnd(NamedTuple):
    """The last message of a job."""

    error: Exception | None = None


def check_grammar(draft: Draft) -> Iterator[list[Finding]]:
    """Yield the findings. For a large grammar, first yield the few that are found quickly."""
    if sum(map(len, draft.texts.values())) > _LARGE:
        yield findings_in_edits(draft)
    yield findings_in(draft)


def run_suite(draft: Draft, text: str, exact: bool) -> Iterator[list[SuiteLine] | None]:
    """Yield the lines of a suite in batches, or None if the grammar does not load."""
    if draft.grammar is None:
        yield None
        return
    batch, sent = [], time.monotonic()
    for line in suite_progress(draft, text, exact=exact):
        batch.append(line)
        if time.monotonic() - sent > _SECONDS_PER_BATCH:
            yield batch
            batch, sent = [], time.monotonic()
    yield batch


def call(draft: Draft, function: Callable[..., Any], *arguments: Any) -> Iterator[Any]:
    yield function(draft, *arguments)


def packed(message: object) -> bytes:
    data = pickle.dumps(message)
    return len(data).to_bytes(HEADER_SIZE) + data


def private_output() -> BinaryIO:
    """Return standard output, and send all that is printed from now on to standard error."""
    sys.stdout.flush()
    output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return output


def work() -> None:
    """Run the jobs that arrive on standard input, until the server has gone."""
    output = private_output()
    last = None  # the last draft is kept, with the grammar that it has loaded
    sys.set_int_max_str_digits(0)
    gc.set_threshold(300_000)  # as on the command line
    requests: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=[requests], daemon=True).start()
    try:
        while True:
            job, texts, arguments = pickle.loads(requests.get())
            if last is None or DraftTexts.of(last) != texts or last.grammar is None:
                last = Draft(*texts)
            for message in _messages(job, last, arguments):
                output.write(packed(message))
                output.flush()
    except (BrokenPipeError, KeyboardInterrupt):
        os._exit(0)


def _listen(requests: SimpleQueue[bytes]) -> None:
    """Pass the requests on. If the server has gone, end the process, even during a job."""
    while header := sys.stdin.buffer.read(HEADER_SIZE):
        requests.put(sys.stdin.buffer.read(int.from_bytes(header)))
    os._exit(0)


def _messages(job: Job, draft: Draft, arguments: Any) -> Iterator[Any]:
    try:
        yield from job(draft, *arguments)
        yield JobEnd()
    except EarleyError as error:
        yield JobEnd(error)
    except Exception as error:
        traceback.print_exc()
        yield JobEnd(EarleyError(f"this is a bug in earley: {error!r}"))
