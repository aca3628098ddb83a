"""`earley check`."""

import click

from earley.apps.cli import options
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, show_json
from earley.render.documents.reports import finding_blocks
from earley.render.formats import json
from grammar import Finding, GrammarError, check


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@options.flag("--all", "Show every finding, however many there are.", "show_all")
@destination("json")
def command(source: GrammarSource, show_all: bool, out: Destination) -> Status:
    """Find mistakes in a grammar.

    An error is certainly wrong, and a warning probably. It prints nothing if it finds nothing.
    """
    try:
        findings = check(source.read())
    except GrammarError as error:
        if out.form == "json":
            for problem in error.problems:
                fields = {**vars(problem), "code": "syntax", "severity": "error"}
                show_json(json.finding_data(Finding(**fields)))
        raise
    if out.form == "json":
        for finding in findings:
            show_json(json.finding_data(finding))
    else:
        out.show(finding_blocks(findings, show_all))
    return Status.REJECTED if any(f.severity == "error" for f in findings) else Status.OK
