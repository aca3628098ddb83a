"""`earley compare`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from earley.apps.cli import options, overwriting
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, note, show, show_json, with_progress, write_utf8
from earley.apps.cli.workers import working
from earley.authoring.comparison.comparer import DEFAULT_LENGTH, Comparison
from earley.authoring.comparison.submissions import Marker, grammars_in
from earley.render.documents.repairs import comparison_blocks, overview_blocks
from earley.render.formats import json
from earley.render.formats.csv import csv_text
from earley.render.wording.repairs import comparison_table
from grammar import Grammar
from grammar.files.locating import bundled_grammars
from grammar.grammar import require_untyped


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@click.argument("others", metavar="OTHER...", nargs=-1, required=True)
@options.number("--max-length", 0, DEFAULT_LENGTH, "Compare sentences of at most N words.")
@options.number("--limit", 1, 3, "Show at most N missing and N extra sentences.")
@click.option("--suite", metavar="FILE", multiple=True, help="Also run this suite on each.")
@options.exact
@options.jobs
@destination("json", "csv", "html")
def command(
    source: GrammarSource,
    others: Sequence[str],
    max_length: int,
    limit: int,
    suite: Sequence[str],
    exact: bool,
    jobs: int,
    out: Destination,
) -> Status:
    """Show the shortest sentences on which grammars differ.

    Each OTHER is a grammar, or a folder of them. A sentence is missing if only GRAMMAR accepts it,
    and extra if only the other does.
    """
    grammar = source.load()
    require_untyped(grammar, "compare")
    cases = source.cases(suite, grammar)
    files = [file for other in others for file in _grammar_files(other)]
    overwriting.protect(files)
    marker = Marker(grammar, partial(_load, source), cases, max_length, limit, exact, source.limits)
    rows: list[Comparison] = []
    with working(marker, files, jobs) as results:
        if out.form not in ("text", "json"):
            results = with_progress(results, len(files), "Comparing")
        for comparison in results:
            if out.form == "json":
                show_json(json.comparison_data(comparison))
            elif out.form == "text":
                if rows:
                    show([""])
                out.show(comparison_blocks(comparison))
            rows.append(comparison)
    if out.is_drawn:
        out.show(overview_blocks(rows, source.name))
    elif out.form == "csv":
        text = csv_text(comparison_table(rows), ["passed", "failed", "checked_up_to"])
        if out.file and not text.isascii():
            text = "\ufeff" + text  # Excel needs this mark to read UTF-8
        write_utf8(text)
    return max(map(_status, rows))


def _load(source: GrammarSource, file: str) -> Grammar:
    grammar = replace(source, name=file).read()
    require_untyped(grammar, "compare")
    return grammar


def _grammar_files(name: str) -> list[str]:
    if not Path(name).is_dir() or name in bundled_grammars() or Path(name, "ace").is_dir():
        return [name]
    found, skipped = grammars_in(Path(name))
    if not found:
        raise click.UsageError(f"the folder {name} has no grammar")
    if skipped:
        note(f"Left out, as no grammars of their own: {', '.join(map(str, skipped))}")
    return list(map(str, found))


def _status(comparison: Comparison) -> Status:
    if comparison.error:
        return Status.LIMIT if comparison.is_over_limit else Status.BAD_INPUT
    return Status.OK if comparison else Status.REJECTED
