"""`earley trace` and `earley table`, which show how an algorithm works."""

import sys
from collections.abc import Iterable

import click
from rich.text import Text

from earley.apps.cli import options
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, note, show, show_json, usage_error, width
from earley.render.documents.tables import table_blocks
from earley.render.documents.traces import trace_blocks
from earley.render.formats import FORMATS, json, terminal
from earley.strategies.parse_table import parse_table
from earley.strategies.table_refusals import KINDS
from fstruct.notation.hints import did_you_mean

_KIND_HELP = f"{', '.join(KINDS)}. Default: lalr, or ll with --lookahead."


@click.command(epilog=options.strategies_help())
@options.grammar
@click.argument("words", metavar="SENTENCE", nargs=-1, required=True)
@options.strategy("earley-textbook")
@options.flag("--step", "Wait for a key after each step.")
@click.option(
    "--span",
    type=options.Number(0),
    nargs=2,
    metavar="I K",
    help="Only the steps between these positions.",
)
@click.option("--category", metavar="NAME", help="Only the steps that build this category.")
@options.flag("--trees", "With a stack, show the partial trees at each step.")
@options.flag("--proof", "With a chart, show the proof of the goal.")
@options.blank
@options.exact
@options.features
@options.all_nodes
@destination("json", *FORMATS)
def command(
    source: GrammarSource,
    words: tuple[str, ...],
    step: bool,
    span: tuple[int, int] | None,
    category: str | None,
    trees: bool,
    proof: bool,
    blank: bool,
    exact: bool,
    out: Destination,
) -> Status:
    """Show an algorithm step by step. Positions count from 0."""
    if len(words) > 1 and any(len(word.split()) > 1 for word in words):
        raise click.UsageError("trace takes one sentence")
    _check_blank(blank, out)
    parser = source.parser()
    grammar = parser.grammar
    if category is not None and category not in grammar.by_mother:
        hint = did_you_mean(category, grammar.by_mother)
        raise usage_error(f"no rule builds the category {category}", hint)
    trace = parser.trace(" ".join(words), exact=exact)
    has_stack = trace.layout == "stack"
    if blank and (trees or proof):
        note("--blank leaves out the trees and the proof, since they are answers.")
    elif (proof and has_stack) or (trees and not has_stack):
        note("--trees is for strategies with a stack, and --proof for those with a chart.")
    blocks = trace_blocks(trace, span, category, trees=trees, proof=proof, blank=blank)
    if out.form == "json":
        show_json(json.trace_data(trace, span, category))
    elif step and out.form == "text" and sys.stdin.isatty():
        _show_by_steps(terminal.pages(blocks, width()))
    else:
        out.show(blocks)
    return Status.OK if trace.accepted else Status.REJECTED


def _show_by_steps(pages: Iterable[list[Text]]) -> None:
    note("Any key shows the next step, c all the others, and q ends.")
    key = ""
    for number, page in enumerate(pages):
        if number > 1 and key != "c":  # the heading and the first step come at once
            key = click.getchar()
        if key == "q":
            return
        show(page)


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@click.option("--kind", "table_kind", type=click.Choice(KINDS), metavar="KIND", help=_KIND_HELP)
@click.option("--lookahead", "k", type=options.Number(1), metavar="K", help=options.LOOKAHEAD_HELP)
@options.blank
@destination("json", *FORMATS)
def table_command(
    source: GrammarSource, table_kind: str | None, k: int | None, blank: bool, out: Destination
) -> Status:
    """Show FIRST, FOLLOW, an LL or LR table, and its conflicts.

    \b
      earley table expressions --kind slr
    """
    _check_blank(blank, out)
    kind = table_kind or ("ll" if k else "lalr")
    table = parse_table(source.load(), kind, lookahead=k or 1, limits=source.limits)
    if out.form == "json":
        show_json(json.table_data(table))
    else:
        out.show(table_blocks(table, blank))
    return Status.REJECTED if table.conflicts else Status.OK


def _check_blank(blank: bool, out: Destination) -> None:
    if blank and out.form == "json":
        raise click.UsageError("--blank makes a sheet to write on, so it has no JSON")
