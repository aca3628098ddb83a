"""`earley check`."""

import click

from earley.apps.cli import options
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.output import Status, show, show_json, width
from earley.render import json
from earley.render.text.findings import finding_lines
from grammar import Finding, GrammarError, check


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@click.option("--all", "show_all", is_flag=True, help="Show every finding, however many there are.")
@destination("json")
def command(source: options.GrammarSource, show_all: bool, out: Destination) -> Status:
    """Find mistakes in a grammar.

    An error is certainly wrong, and a warning probably. It prints nothing if it finds nothing.
    """
    try:
        findings = check(source.load(warns=False))
    except GrammarError as error:
        for problem in error.problems if out.form == "json" else ():
            show_json(json.finding_data(Finding(**vars(problem), severity="error", code="syntax")))
        raise
    if out.form == "json":
        for finding in findings:
            show_json(json.finding_data(finding))
    else:
        show(finding_lines(findings, show_all, width()))
    return Status.REJECTED if any(f.severity == "error" for f in findings) else Status.OK
