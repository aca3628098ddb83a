"""The command `earley`: finds the subcommand, and turns every error into a message and a status."""

import gc
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NoReturn

import click

from earley.apps.cli.output import Status, complain, note, prepare_streams
from fstruct import EarleyError, LimitError

_COMMANDS = [
    "parse",
    "why",
    "test",
    "check",
    "repair",
    "compare",
    "unify",
    "trace",
    "table",
    "generate",
    "transform",
    "train",
    "evaluate",
    "grammars",
    "lsp",
]
# These commands are in the module of another one, as NAME_command.
_BESIDE = {"why": "parse", "table": "trace", "transform": "generate", "evaluate": "train"}
_WITHOUT_VERDICT = ("generate", "transform", "grammars")
"""These commands only list things, so their reader may stop at any line, as `head` does."""


class _Commands(click.Group):
    """Imports a command only when it is called, which keeps the start quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = import_module(f"earley.apps.cli.commands.{_BESIDE.get(cmd_name, cmd_name)}")
        name = f"{cmd_name}_command" if cmd_name in _BESIDE else "command"
        command: click.Command = getattr(module, name)
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="earley", prog_name="earley")
def earley() -> None:
    """Write, test and debug feature grammars.

    GRAMMAR is a file, or the name of a bundled grammar. Try:

    \b
      earley parse german "Hans isst ein Käsebrot."

    \b
    Exit status: 0 all is well, 1 something was rejected or failed,
    2 wrong usage or an unreadable file, 3 a limit was hit.
    """


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    """Print the warning about a guessed encoding as a plain note, once for each file."""
    usual = warnings.showwarning
    seen: set[str] = set()

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if category is not UnicodeWarning:
            usual(message, category, *place, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            note(str(message))

    with warnings.catch_warnings(action="always", category=UnicodeWarning):
        warnings.showwarning = show
        yield


def run(arguments: list[str]) -> int:
    """Run a command line, and return its exit status."""
    try:
        with _warnings_as_notes(), earley.make_context("earley", arguments) as context:
            status = earley.invoke(context)
        sys.stdout.flush()
        return int(status or 0)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except EarleyError as error:
        complain(error)
        return Status.LIMIT if isinstance(error, LimitError) else Status.BAD_INPUT


def main() -> NoReturn:
    prepare_streams()
    sys.set_int_max_str_digits(0)  # print counts in full, however many digits they have
    gc.set_threshold(300_000)  # collect rarely: most objects are needed until the process ends
    arguments = [_as_text(argument) for argument in sys.argv[1:]]
    try:
        status = run(arguments)
    except BrokenPipeError:
        # Python flushes standard output again at exit, which would raise the same error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        has_verdict = not arguments or arguments[0] not in _WITHOUT_VERDICT
        status = Status.BROKEN_PIPE if has_verdict else Status.OK
    except (KeyboardInterrupt, click.Abort):
        status = Status.INTERRUPTED
    except MemoryError as error:
        complain(str(error) or "earley has run out of memory")
        status = Status.LIMIT
    except OSError as error:
        complain(f"{error.filename or 'earley'}: {error.strerror or error}")
        status = Status.BAD_INPUT
    except Exception as error:
        if os.environ.get("EARLEY_DEBUG"):
            raise
        complain(f"This is a bug in earley: {error!r}\nSet EARLEY_DEBUG=1 to see where.")
        status = Status.BUG
    gc.freeze()  # so that Python does not search all objects for reference cycles at exit
    sys.exit(status)


def _as_text(argument: str) -> str:
    """Return `argument`. If the locale could not decode it, decode it as UTF-8 or Latin-1."""
    if argument.isprintable() or os.path.exists(argument):
        return argument
    data = os.fsencode(argument)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")
