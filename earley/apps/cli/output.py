"""The streams: results go to standard output, and notes to standard error."""

import codecs
import io
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TextIO, TypeVar

import click
from rich.text import Text

from earley.render.documents.blocks import HINT_MARGIN
from earley.render.formats.json import dumps
from earley.render.formats.terminal.text import hanging
from fstruct import ReadError
from fstruct.errors import visible

T = TypeVar("T")

_MOST_PROBLEMS = 200  # a file of another kind has a mistake in each line
_STAND_INS = dict(zip("─│├└┌┐┘┤┬┴┼•·×✓✗▲⎡⎢⎣⎤⎥⎦", "-||`+++++++**x+x^[[[]]]", strict=True))
_STAND_INS |= {"←": "<-", "…": "...", "ε": "(empty)", "→": "->", "⊔": "+", "′": "'"}
"""ASCII for the signs of our drawings, where a terminal cannot show them."""


class Status(IntEnum):
    """An exit status. A batch of sentences exits with the highest status of any of them."""

    OK = 0
    REJECTED = 1
    BAD_INPUT = 2
    LIMIT = 3
    BUG = 70
    INTERRUPTED = 130  # as a shell reports SIGINT
    BROKEN_PIPE = 141  # as a shell reports SIGPIPE


def status_of_count(count: int | float | None) -> Status:
    if count is None:
        return Status.LIMIT
    return Status.OK if count else Status.REJECTED


def usage_error(message: str, hint: str) -> click.UsageError:
    return click.UsageError(f"{message}; {hint}" if hint else message)


def prepare_streams() -> None:
    """Make the streams replace a character that they cannot encode by ASCII or by an escape."""
    codecs.register_error("earley", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="earley")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_STAND_INS.get(c) or ascii(c)[1:-1] for c in missing), error.end


def width() -> int | None:
    """The width to wrap at. Lines in a pipe are not wrapped, unless COLUMNS asks for it."""
    if sys.stdout.isatty() or os.environ.get("COLUMNS"):
        return shutil.get_terminal_size().columns
    return None


def show(lines: Iterable[Text | str], stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    if (stream.isatty() or os.environ.get("FORCE_COLOR")) and not os.environ.get("NO_COLOR"):
        from rich.console import Console  # slow to import

        console = Console(file=stream, markup=False, highlight=False, emoji=False, soft_wrap=True)
        with console.capture() as capture:
            for line in lines:
                console.print(line)
        stream.write(capture.get())
    else:
        stream.writelines(f"{line if isinstance(line, str) else line.plain}\n" for line in lines)
    stream.flush()


def use_utf8_for_data() -> None:
    """Write UTF-8 to a pipe or a file from now on. An escape there would change a word."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)


def write_utf8(document: str) -> None:
    """Write a whole document to standard output, in UTF-8 whatever the terminal has."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
    sys.stdout.write(document)


def json_line(data: object) -> str:
    is_utf8 = codecs.lookup(sys.stdout.encoding or "utf-8").name == "utf-8"
    return dumps(data, ascii_only=not is_utf8)


def show_json(data: object) -> None:
    show([json_line(data)])


def note(message: str) -> None:
    """Print `message` to standard error.

    On a terminal it is wrapped between words, and a wrapped hint keeps the margin of its excerpt.
    """
    rows = list(map(visible, message.split("\n")))
    if sys.stderr.isatty():
        rows = [piece for row in rows for piece in _wrapped(row)]
    print("\n".join(rows), file=sys.stderr, flush=True)


def _wrapped(row: str) -> list[str]:
    if re.match(r" *\d+ \| ", row):  # a source line: wrapping would misplace the caret below it
        return [row]
    rest = HINT_MARGIN if row.lstrip().startswith("| ") else "    "
    columns = shutil.get_terminal_size().columns
    return [piece.plain for piece in hanging(Text(row), "", rest, columns)]


def complain(error: Exception | str) -> None:
    if not isinstance(error, ReadError) or len(error.problems) < 2:
        note(str(error))
        return
    note("\n".join(map(str, error.problems[:_MOST_PROBLEMS])))
    total = f"{len(error.problems)} mistakes"
    if len(error.problems) > _MOST_PROBLEMS:
        total += f"; the first {_MOST_PROBLEMS} are shown"
    note(total)


def with_progress(items: Iterable[T], total: int, description: str) -> Iterator[T]:
    """Yield `items`, with a progress bar if standard error is a terminal.

    The bar vanishes at the end. Nothing else should be printed before that.
    """
    if not sys.stderr.isatty():
        yield from items
        return
    from rich.console import Console  # slow to import
    from rich.progress import track

    yield from track(items, description, total, console=Console(stderr=True), transient=True)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None] | None]:
    """Give a function that shows which share of some work is done; None outside a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console  # slow to import
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = description, BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task(description, total=100)
        shown = 0

        def update(share: float) -> None:
            nonlocal shown
            if int(100 * share) != shown:  # it is called at each step, and rich is slow
                shown = int(100 * share)
                progress.update(task, completed=shown)

        yield update
