"""`earley trace`."""

import sys
from collections.abc import Iterable

import click
from rich.text import Text

from earley.apps.cli import options
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.output import Status, note, show, show_json, width
from earley.render import json
from earley.render.documents.traces import trace_blocks
from earley.render.formats import FORMATS
from earley.render.text.traces import trace_pages
from fstruct.notation.hints import did_you_mean


@click.command(epilog=options.STRATEGIES_HELP + "\n\n" + options.LIMITS_HELP)
@options.grammar
@click.argument("words", metavar="SENTENCE", nargs=-1, required=True)
@options.strategy("earley-textbook")
@click.option("--step", is_flag=True, help="Wait for a key after each step.")
@click.option(
    "--span",
    type=options.Number(0),
    nargs=2,
    metavar="I K",
    help="Only the steps between these positions.",
)
@click.option("--category", metavar="NAME", help="Only the steps that build this category.")
@click.option("--trees", is_flag=True, help="With a stack, show the partial trees at each step.")
@click.option("--proof", is_flag=True, help="With a chart, show the proof of the goal.")
@click.option("--blank", is_flag=True, help="Leave the answers out, for an exercise sheet.")
@options.exact
@options.features
@options.all_nodes
@destination("json", *FORMATS)
def command(
    source: options.GrammarSource,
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
    if words[1:] and any(len(word.split()) > 1 for word in words):
        raise click.UsageError("trace takes one sentence")
    if blank and out.form == "json":
        raise click.UsageError("--blank makes a sheet to write on, so it has no JSON")
    parser = source.parser()
    grammar = parser.grammar
    if category is not None and category not in grammar.by_mother:
        hint = did_you_mean(category, grammar.by_mother)
        raise click.UsageError(f"no rule builds the category {category}{'; ' * bool(hint)}{hint}")
    trace = parser.trace(" ".join(words), exact=exact)
    if blank and (trees or proof):
        note("--blank leaves out the trees and the proof, since they are answers.")
    elif proof if trace.layout == "stack" else trees:
        note("--trees is for strategies with a stack, and --proof for those with a chart.")
    if out.is_drawn:
        out.add(trace_blocks(trace, span, category, trees=trees, proof=proof, blank=blank))
    elif out.form == "json":
        show_json(json.trace_data(trace, span, category))
    else:
        pages = trace_pages(
            trace, width(), span=span, category=category, trees=trees, proof=proof, blank=blank
        )
        _page(pages, step)
    return Status.OK if trace.accepted else Status.REJECTED


def _page(pages: Iterable[list[Text]], waits: bool) -> None:
    waits = waits and sys.stdin.isatty()
    if waits:
        note("Any key shows the next step, c all the others, and q ends.")
    for number, page in enumerate(pages):
        if waits and number > 1:
            key = click.getchar()
            waits = key != "c"
            if key == "q":
                return
        show(page)
