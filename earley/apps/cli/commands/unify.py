"""`earley unify`."""

from dataclasses import replace

import click

from earley.apps.cli import options
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, show_json
from earley.authoring.reports import report_unify
from earley.render.documents.reports import unify_blocks
from earley.render.formats import FORMATS, json
from fstruct import FStruct, Limits, ReadError


@click.command(epilog=options.LIMITS_HELP)
@click.argument("a")
@click.argument("b")
@click.option("--grammar", "name", metavar="GRAMMAR", help="Read A and B as TDL, with its types.")
@options.encoding
@destination("json", *FORMATS)
@options.limits
def command(
    a: str, b: str, name: str | None, encoding: str | None, out: Destination, limits: Limits
) -> Status:
    """Unify two feature structures, or show their clash.

    \b
      earley unify "[AGR=?a, SUBJ=[AGR=?a]]" "[SUBJ=[AGR=[NUM=sg]]]"
      earley unify --grammar imperative-hpsg "nominal" "[ CASE nom ]"
    """
    if name is None:
        report = report_unify(_read(a, "A", limits), _read(b, "B", limits))
    else:
        grammar = GrammarSource(name, limits, encoding).load()
        report = report_unify(grammar.structure(a, "A"), grammar.structure(b, "B"))
    if out.form == "json":
        show_json(json.unify_data(report))
    else:
        out.show(unify_blocks(report))
    return Status.REJECTED if report.clashes else Status.OK


def _read(text: str, label: str, limits: Limits) -> FStruct:
    try:
        return FStruct.from_string(text, limits=limits)
    except ReadError as error:
        raise ReadError(replace(problem, file=label) for problem in error.problems) from None
