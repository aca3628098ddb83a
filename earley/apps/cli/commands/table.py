"""`earley table`."""

import click

from earley.apps.cli import options
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, show_json
from earley.render.documents.tables import table_blocks
from earley.render.formats import FORMATS
from earley.render.formats.json import table_data
from earley.strategies.parse_table import parse_table
from earley.strategies.table_refusals import KINDS


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@click.option(
    "--kind",
    "table_kind",
    type=click.Choice(KINDS),
    metavar="KIND",
    help=f"{', '.join(KINDS)}. Default: lalr, or ll with --lookahead.",
)
@click.option("--lookahead", "k", type=options.Number(1), metavar="K", help=options.LOOKAHEAD_HELP)
@options.blank
@destination("json", *FORMATS)
def command(
    source: GrammarSource, table_kind: str | None, k: int | None, blank: bool, out: Destination
) -> Status:
    """Show FIRST, FOLLOW, an LL or LR table, and its conflicts.

    \b
      earley table expressions --kind slr
    """
    if blank and out.form == "json":
        raise click.UsageError("--blank makes a sheet to write on, so it has no JSON")
    kind = table_kind or ("ll" if k else "lalr")
    table = parse_table(source.load(), kind, lookahead=k or 1, limits=source.limits)
    if out.form == "json":
        show_json(table_data(table))
    else:
        out.show(table_blocks(table, blank))
    return Status.REJECTED if table.conflicts else Status.OK
