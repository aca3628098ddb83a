"""`earley parse`."""

from collections.abc import Iterator
from dataclasses import replace

import click

from earley.cli import options
from earley.cli.destination import Destination, destination
from earley.cli.output import Status, note, show, show_json, status_of_count, width
from earley.cli.sentences import answer_all
from earley.parser import Parser
from earley.render import json
from earley.render.formats import FORMATS
from earley.render.text.reports import count_line, parse_lines
from earley.render.wording import more_readings
from earley.report import ParseReport, report_parse


@click.command(epilog=options.STRATEGIES_HELP + "\n\n" + options.LIMITS_HELP)
@options.grammar
@options.sentences
@options.input_file
@click.option("--count", is_flag=True, help="Only count the readings.")
@options.number("--limit", 0, 10, "Show at most N readings of a sentence.")
@options.strategy("earley")
@options.exact
@options.no_lexicon
@options.features
@destination("json", "bracket", *FORMATS)
def command(
    source: options.GrammarSource,
    sentences: tuple[str, ...],
    input_file: str | None,
    count: bool,
    limit: int,
    exact: bool,
    out: Destination,
) -> Status:
    """Show the readings of sentences.

    Without a SENTENCE or --input, it reads a pipe, or gives you a prompt.
    """

    trees, explanations = (
        (0, 0) if count else (limit, int(out.form != "json" and not source.greedy))
    )

    def answer(parser: Parser, batch: Iterator[str]) -> Status:
        status = Status.OK
        for number, sentence in enumerate(batch):
            report = report_parse(parser, sentence, exact, trees=trees, explanations=explanations)
            status = max(status, status_of_count(report.count))
            if out.is_drawn:
                out.draw("parse", report)
            elif out.form == "text" and not count:
                show([*[""] * bool(number), *parse_lines(report, width())])
            elif out.form == "json":
                show_json(json.parse_data(report))
            else:
                _show_briefly(report, count)
        return status

    return answer_all(
        source,
        sentences,
        input_file,
        answer,
    )


def _show_briefly(report: ParseReport, count: bool) -> None:
    """Only counts or trees go to standard output, so that programs can read it."""
    show([count_line(report)] if count else map(str, report.trees))
    if report.error or report.unknown_words or report.outside_words or not (count or report.count):
        note("\n".join(line.plain for line in parse_lines(replace(report, trees=[]), None)))
    elif report.not_shown and not count:
        note(f"{report.sentence}: {more_readings(report.not_shown)}")
