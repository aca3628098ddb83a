"""`earley transform`."""

import click

from earley.apps.cli import options
from earley.apps.cli.destination import data_output
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, note, show
from grammar.transforms import TRANSFORMS, transform_with_notes


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@click.argument(
    "names", metavar="NAME...", nargs=-1, required=True, type=click.Choice(list(TRANSFORMS))
)
@data_output("grammar")
def command(source: GrammarSource, names: tuple[str, ...]) -> Status:
    """Print a grammar after one or more transforms.

    \b
      remove-epsilon          no empty rules
      remove-left-recursion   direct or indirect
      left-factor             no two rules of a category begin alike
      cnf                     Chomsky normal form
      binarize-l              at most two daughters, grouped from the left
      binarize-r2, -r1, -r0   from the right, down to two, one or no daughter
      backbone                no features

    All but the last accept the same sentences as before, with the same probabilities.
    """
    after, notes = transform_with_notes(source.load(), names)
    for text in notes:
        note(text)
    show([str(after).removesuffix("\n")])
    return Status.OK
