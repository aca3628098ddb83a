"""`earley why`."""

from functools import partial

import click

from earley.apps.cli import options
from earley.apps.cli.answers import Answer, Sentences, answer_with_grammar
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, json_line, status_of_count, width
from earley.authoring.reports import report_why
from earley.parser import Parser
from earley.render.documents.readings import why_blocks
from earley.render.formats import FORMATS, json, terminal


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
    source: GrammarSource,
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
            return Answer(status, drawing=partial(why_blocks, report))
        if out.form == "json":
            return Answer(status, [json_line(json.why_data(report))])
        return Answer(status, list(terminal.lines(why_blocks(report), width())), is_paragraph=True)

    return answer_with_grammar(source, Sentences(sentences, input_file), answer, out)
