"""--format and --output: where a command's results go, and in which form."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import wraps
from pathlib import Path
from typing import Any

import click

from earley.apps.cli import overwriting
from earley.apps.cli.options import Command, Decorator
from earley.apps.cli.output import show, use_utf8_for_data, width, write_utf8
from earley.render.documents.blocks import Block
from earley.render.formats import FORMATS, document_in, terminal

_FORM_BY_ENDING = {ending: name for name, ending in FORMATS.items()}
_FORM_BY_ENDING |= {".json": "json", ".jsonl": "json", ".csv": "csv"}
_FOREIGN_ENDINGS = (".png", ".jpg", ".jpeg", ".gif", ".pdf", ".ps", ".eps", ".docx", ".odt")


class Destination:
    """Where results go. Text is printed at once; a drawn format is one document, at the end."""

    def __init__(self, form: str, file: str) -> None:
        self.form = form
        self.file = None if file == "-" else file
        self.is_drawn = form in FORMATS
        self.blocks: list[Block] = []

    def show(self, blocks: Iterable[Block]) -> None:
        if self.is_drawn:
            self.blocks += blocks
        else:
            show(terminal.lines(blocks, width()))


def destination(*forms: str) -> Decorator:
    """Add --format and --output, and pass them on as `out`. `forms` are those besides text."""

    names = ["text", *forms]
    choice = click.Choice(names)
    file_help = "Write to this file. Its ending chooses the format."

    def decorate(command: Command) -> Command:
        @click.option("--format", "form", metavar="NAME", type=choice, help=f"{', '.join(names)}.")
        @click.option("--output", "file", metavar="FILE", default="-", help=file_help)
        @wraps(command)
        def with_destination(form: str | None, file: str, **options: Any) -> Any:
            out = Destination(_chosen_form(form, file, forms), file)
            with _printing_to(file, "treebank" if out.form == "bracket" else "results"):
                status = command(out=out, **options)
                if out.is_drawn:
                    write_utf8(document_in(out.form, out.blocks))
            return status

        return with_destination

    return decorate


def data_output(kind: overwriting.Kind) -> Decorator:
    """Add --output to a command that prints a grammar or sentences, for programs to read."""

    def decorate(command: Command) -> Command:
        @click.option("--output", "file", metavar="FILE", default="-", help="Write to this file.")
        @wraps(command)
        def with_output(file: str, **options: Any) -> Any:
            use_utf8_for_data()
            with _printing_to(file, kind):
                return command(**options)

        return with_output

    return decorate


def _chosen_form(given: str | None, file: str, forms: tuple[str, ...]) -> str:
    """Return the format: the one that is `given`, or else the one of the ending of `file`."""
    ending = Path(file).suffix.lower()
    offered = {each: name for each, name in _FORM_BY_ENDING.items() if name in forms}
    # Any text may go to X.csv, such as the lines of --count.
    is_other_format = ending in _FORM_BY_ENDING and ending not in (*offered, ".csv")
    if ending in _FOREIGN_ENDINGS or (is_other_format and not given):
        endings = " ".join([".txt", *offered])
        raise click.UsageError(f"this command writes no {ending} files; it has {endings}")
    return given or offered.get(ending, "text")


@contextmanager
def _printing_to(file: str, kind: overwriting.Kind) -> Iterator[None]:
    """Collect standard output, and write it to `file` if the command raises no error."""
    if file == "-":
        yield
        return
    overwriting.announce(file)
    with redirect_stdout(io.StringIO()) as buffer:
        yield
    overwriting.write(file, kind, buffer.getvalue())
