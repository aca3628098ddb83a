"""`earley parse`."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import click

from earley.apps.cli import options
from earley.apps.cli.answers import Answer, deliver
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.models import is_model, report_tagged
from earley.apps.cli.output import Status, json_line, status_of_count, width
from earley.apps.cli.sentences import answer_all, answer_with
from earley.authoring.reports.parsing import ParseReport, report_parse
from earley.parser import Parser
from earley.parsing.trees import Tree
from earley.parsing.trees.nodes import building
from earley.render import json
from earley.render.formats import FORMATS
from earley.render.text.reports import count_line, parse_lines
from earley.render.wording.phrases import more_readings
from fstruct import Limits

if TYPE_CHECKING:
    from earley.treebank import Model


@click.command(epilog=options.STRATEGIES_HELP + "\n\n" + options.LIMITS_HELP)
@options.grammar
@options.sentences
@options.input_file
@click.option("--count", is_flag=True, help="Only count the readings.")
@options.number("--limit", 0, 10, "Show at most N readings of a sentence.")
@options.strategy("earley")
@options.exact
@options.jobs
@options.no_lexicon
@options.features
@options.all_nodes
@destination("json", "bracket", "mrs", *FORMATS)
def command(
    source: options.GrammarSource,
    sentences: tuple[str, ...],
    input_file: str | None,
    count: bool,
    limit: int,
    exact: bool,
    jobs: int,
    out: Destination,
) -> Status:
    """Show the readings of sentences.

    Without a SENTENCE or --input, it reads a pipe, or gives you a prompt.
    GRAMMAR may also be a model from `earley train`, which takes plain words and word/TAG tokens.
    """
    is_explained = not (count or out.form == "json" or source.greedy)
    request = _Request(out.form, width(), exact, count, 0 if count else limit, int(is_explained))
    shown = partial(deliver, out=out, spaced=out.form == "text" and not count)
    if not is_model(source.name):
        return answer_all(source, sentences, input_file, request.answer, shown, jobs)
    if source != options.GrammarSource(source.name, None, None, source.limits, source.encoding):
        raise click.UsageError("a model has its own strategy and start, and no features or lexicon")
    from earley.treebank import Model  # imported here to keep start-up short

    model = Model.load(source.name, limits=source.limits)
    answer = partial(request.answer_tagged, model, source.limits)
    return answer_with(answer, sentences, input_file, source, model.words, shown, jobs)


def _mrs_line(tree: Tree) -> str:
    if text := tree.mrs:
        return text
    if tree.rule_name:
        raise click.UsageError(
            "this grammar builds no MRS: its signs have no RELS at semantics-path"
        )
    raise click.UsageError(
        "only a typed grammar has an MRS; for the feature SEM, try --format json"
    )


class _Request(NamedTuple):
    """The options that decide what is computed and printed for each sentence."""

    form: str
    width: int | None
    exact: bool
    only_count: bool
    trees: int
    explanations: int

    def answer(self, parser: Parser, sentence: str) -> Answer:
        report = report_parse(
            parser,
            sentence,
            self.exact,
            trees=self.trees,
            explanations=self.explanations,
            total=self.form == "json" or (self.form == "text" and not self.only_count),
            may_skip_count=self.form != "json",
        )
        return self._rendered(report)

    def answer_tagged(self, model: "Model", limits: Limits, sentence: str) -> Answer:
        return self._rendered(report_tagged(model, sentence, self.exact, self.trees, limits))

    def _rendered(self, report: ParseReport) -> Answer:
        status = Status.BAD_INPUT if report.is_unreadable else status_of_count(report.count)
        if report.is_uncounted and not report.error:
            status = Status.OK
        if self.form in FORMATS:
            return Answer(status, report=report)
        if self.form == "json":
            return Answer(status, [json_line(json.parse_data(report))])
        if self.only_count:
            return Answer(status, [count_line(report)], self._note(report))
        if self.form == "mrs":
            return Answer(status, list(map(_mrs_line, report.trees)), self._note(report))
        if self.form == "bracket":
            return Answer(status, list(map(str, report.trees)), self._note(report))
        with building(sum(tree.size for tree in report.trees)):
            return Answer(status, list(parse_lines(report, self.width)))

    def _note(self, report: ParseReport) -> str:
        """Return the text for standard error, or "" if there is none.

        With --count, or the formats bracket and mrs, only the data goes to standard output, so
        that programs can read it.
        """
        is_bare = not (self.only_count or report.count or report.is_uncounted)
        if (
            report.error
            or report.unknown_words
            or report.outside_words
            or report.unknown_tags
            or (report.guessed_tags and report.warnings)  # a tag may be misspelt
            or is_bare
        ):
            return "\n".join(line.plain for line in parse_lines(replace(report, trees=[]), None))
        if report.not_shown and not self.only_count:
            return f"{report.sentence}: {more_readings(report.not_shown)}"
        return ""
