"""`earley why`."""

from functools import partial

import click

from earley.apps.cli import options
from earley.apps.cli.answers import Answer, deliver
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.output import Status, json_line, status_of_count, width
from earley.apps.cli.sentences import answer_all
from earley.authoring.reports.parsing import report_why
from earley.parser import Parser
from earley.render import json
from earley.render.formats import FORMATS
from earley.render.text.diagnoses import diagnosis_lines
from earley.render.text.reports import note_lines, parse_lines


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@options.sentences
@options.input_file
@options.number("--limit", 1, 3, "Find at most N clashing analyses, and N corrections.")
@click.option("--all", "in_full", is_flag=True, help="Show all details and clashes.")
@options.exact
@options.no_lexicon
@options.features
@options.all_nodes
@destination("json", *FORMATS)
def command(
    source: options.GrammarSource,
    sentences: tuple[str, ...],
    input_file: str | None,
    limit: int,
    in_full: bool,
    exact: bool,
    out: Destination,
) -> Status:
    """Explain why a sentence is rejected, ambiguous, or wrongly accepted.

    A star in front, as in "*der Hund schlafen", asks why a bad sentence parses.
    Without a SENTENCE or --input, it reads a pipe, or gives you a prompt.
    """

    def answer(parser: Parser, sentence: str) -> Answer:
        report = report_why(parser, sentence, exact, limit, in_full)
        status = status_of_count(report.count)
        if report.is_unwanted and report.count is not None:
            status = Status.REJECTED if report.count else Status.OK
        if out.is_drawn:
            return Answer(status, report=report)
        if out.form == "json":
            return Answer(status, [json_line(json.why_data(report))])
        if not report.diagnosis:
            return Answer(status, list(parse_lines(report, width())))
        lines = diagnosis_lines(report.diagnosis, width())
        return Answer(status, [*lines, *note_lines(report, width())])

    shown = partial(deliver, out=out, spaced=out.form == "text")
    return answer_all(source, sentences, input_file, answer, shown)
