"""`earley lsp`."""

import sys
from importlib.util import find_spec

import click

from earley.apps.cli import options
from earley.apps.cli.output import Status, complain, note
from fstruct import Limits


@click.command(epilog=options.LIMITS_HELP)
@options.flag("--stdio", "Change nothing. Some editors add this flag.")
@options.exact
@options.encoding
@options.limits
def command(stdio: bool, exact: bool, encoding: str | None, limits: Limits) -> Status:
    """Serve an editor, as a language server.

    The editor starts this command, and talks to it on standard input and output. It then shows
    the findings of check and the failing lines of suites as you type.
    """
    if find_spec("pygls") is None:
        complain(
            "the language server needs pygls, which the extra earley[lsp] has:\n"
            '    python -m pip install "earley[lsp]"\n'
            'In a clone of the repository, that is: python -m pip install ".[lsp]"'
        )
        return Status.BAD_INPUT
    from earley.apps.lsp.server import serve  # imported here, so that --help works without pygls

    if sys.stdin.isatty():
        note("This command is for an editor to start; see docs/editors.md. Ctrl-D ends it.")
    return Status.OK if serve(limits, encoding, exact) else Status.REJECTED
