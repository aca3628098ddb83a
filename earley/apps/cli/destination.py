"""--format and --output: where a command's results go, and in which form."""

import io
import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import wraps
from pathlib import Path
from typing import Any

import click

from earley.apps.cli.models import is_model
from earley.apps.cli.output import FILES_READ, use_utf8_for_data, write_utf8
from earley.render.formats import FORMATS, document_in
from grammar.files.text import write_text

_BY_ENDING = {
    **{ending: name for name, ending in FORMATS.items()},
    ".json": "json",
    ".jsonl": "json",
    ".csv": "csv",
}
_INPUT_ENDINGS = (".cfg", ".fcfg", ".pcfg", ".suite", ".mrg", ".psd", ".tdl")
_FOREIGN_ENDINGS = (".png", ".jpg", ".jpeg", ".gif", ".pdf", ".ps", ".eps", ".docx", ".odt")


class Destination:
    """The output format of a command.

    A drawn format (one of `FORMATS`) collects blocks, and `finish` writes them as one document. In
    the other formats, the command prints each result at once.
    """

    def __init__(self, form: str, is_file: bool) -> None:
        self.form = form
        self.is_file = is_file
        self.is_drawn = form in FORMATS
        self._blocks: list[Any] = []

    def draw(self, kind: str, *arguments: Any) -> None:
        """Add the blocks that the function `<kind>_blocks` of `composing` makes of `arguments`."""
        from earley.render.documents import composing  # imported here to keep start-up short

        self.add(getattr(composing, f"{kind}_blocks")(*arguments))

    def add(self, blocks: Iterable[Any]) -> None:
        self._blocks += blocks

    def finish(self) -> None:
        if self.is_drawn:
            write_utf8(document_in(self.form, self._blocks))


def destination(*forms: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Return a decorator that adds --format and --output, and passes them on as `out`.

    `forms` are the formats that the command offers besides text.
    """

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @click.option(
            "--format",
            "form",
            metavar="NAME",
            type=click.Choice(["text", *forms]),
            help=f"text, {', '.join(forms)}.",
        )
        @click.option(
            "--output",
            "file",
            metavar="FILE",
            help="Write to this file. Its ending chooses the format.",
        )
        @wraps(command)
        def with_destination(form: str | None, file: str | None, **options: Any) -> Any:
            out = Destination(
                _chosen_form(form, Path(file or "").suffix.lower(), forms), file not in (None, "-")
            )
            with _writing(file, _inputs(click.get_current_context().params)):
                if out.form in ("bracket", "mrs") or options.get("count"):
                    use_utf8_for_data()
                status = command(out=out, **options)
                out.finish()
            return status

        return with_destination

    return decorate


def data_output(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add --output to a command that prints a grammar or sentences, for programs to read."""

    @click.option("--output", "file", metavar="FILE", help="Write to this file.")
    @wraps(command)
    def with_output(file: str | None, **options: Any) -> Any:
        use_utf8_for_data()
        with _writing(file, _inputs(click.get_current_context().params)):
            return command(**options)

    return with_output


def _chosen_form(form: str | None, ending: str, forms: tuple[str, ...]) -> str:
    implied = _BY_ENDING.get(ending)
    implied = None if implied == "csv" and implied not in forms else implied
    if ending in _FOREIGN_ENDINGS or (implied and implied not in forms and not form):
        endings = [".txt", *(each for each, name in _BY_ENDING.items() if name in forms)]
        raise click.UsageError(f"this command writes no {ending} files; it has {' '.join(endings)}")
    return form or implied or "text"


def _inputs(parameters: dict[str, Any]) -> list[str]:
    named = [
        parameters.get("name"),
        parameters.get("input_file"),
        *parameters.get("suites", ()),
        *parameters.get("treebanks", ()),
        *parameters.get("others", ()),
    ]
    return [name for name in named if name]


@contextmanager
def _writing(file: str | None, inputs: Collection[str]) -> Iterator[None]:
    """Collect standard output, and write it to `file` if the command raises no error.

    Refuses to overwrite a model, or any file that `check_target` protects.
    """
    if file is None or file == "-":
        yield
        return
    check_target(file, inputs)
    if os.path.exists(file) and is_model(file):
        raise click.UsageError(f"--output does not overwrite a model; remove {file} first")
    with redirect_stdout(io.StringIO()) as buffer:
        yield
    check_target(file, click.get_current_context().meta.get(FILES_READ, ()))
    write_text(file, buffer.getvalue())


def check_target(file: str, inputs: Collection[str]) -> None:
    """Raise `UsageError` if `file` cannot be written, or must not be overwritten.

    The `inputs` and existing grammars, suites and treebanks are protected. Call this before any
    long work.
    """
    path = Path(file)
    if any(os.path.realpath(name) == os.path.realpath(path) for name in inputs):
        raise click.UsageError(f"--output would overwrite the input {file}")
    is_among_inputs = any(path.resolve().is_relative_to(os.path.realpath(n)) for n in inputs)
    may_be_input = is_among_inputs and path.suffix not in _BY_ENDING
    if path.exists() and (may_be_input or path.suffix in _INPUT_ENDINGS):
        raise click.UsageError(
            f"--output does not overwrite grammars, suites or treebanks; remove {file} first"
        )
    if not path.parent.is_dir() or path.is_dir():
        raise click.UsageError(f"--output needs a file in a folder that exists, not {file}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise click.UsageError(f"--output has no permission to write {file}")
