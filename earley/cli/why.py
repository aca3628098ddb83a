"""`earley why`."""

from collections.abc import Iterator

import click

from earley.cli import options
from earley.cli.destination import Destination, destination
from earley.cli.output import Status, show, show_json, status_of_count, width
from earley.cli.sentences import answer_all
from earley.parser import Parser
from earley.render import json
from earley.render.formats import FORMATS
from earley.render.text.diagnoses import diagnosis_lines
from earley.render.text.reports import note_lines, parse_lines
from earley.report import report_parse


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@options.sentences
@options.input_file
@options.number("--limit", 1, 3, "Show at most N explanations.")
@options.exact
@options.no_lexicon
@options.features
@destination("json", *FORMATS)
def command(
    source: options.GrammarSource,
    sentences: tuple[str, ...],
    input_file: str | None,
    limit: int,
    exact: bool,
    out: Destination,
) -> Status:
    """Explain why a sentence is rejected, or ambiguous.

    Without a SENTENCE or --input, it reads a pipe, or gives you a prompt.
    """

    def answer(parser: Parser, batch: Iterator[str]) -> Status:
        status = Status.OK
        for number, sentence in enumerate(batch):
            report = report_parse(parser, sentence, exact, trees=0, explanations=limit, forks=True)
            status = max(status, status_of_count(report.count))
            if out.is_drawn:
                out.draw("parse", report)
            elif out.form == "json":
                show_json(json.why_data(report))
            else:
                diagnosis = report.diagnosis
                lines = (
                    diagnosis_lines(diagnosis, width())
                    if diagnosis
                    else parse_lines(report, width())
                )
                show(
                    [
                        *[""] * bool(number),
                        *lines,
                        *(note_lines(report, width()) if diagnosis else ()),
                    ]
                )
        return status

    return answer_all(source, sentences, input_file, answer)
