"""`earley parse`."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import click

from earley.apps.cli import options
from earley.apps.cli.answers import Answer, Sentences, answer_each, answer_with_grammar, prompt
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource, is_model
from earley.apps.cli.output import Status, json_line, status_of_count, use_utf8_for_data, width
from earley.authoring.reports import GuessedTag, ParseReport, report_parse
from earley.parser import Parser
from earley.parsing.trees import Tree
from earley.parsing.trees.nodes import building
from earley.render.documents.readings import parse_blocks
from earley.render.formats import FORMATS, json, terminal
from earley.render.wording.phrases import count_line, more_readings
from fstruct import LimitError, Limits, ReadError

if TYPE_CHECKING:
    from earley.treebank import Model


@click.command(epilog=options.strategies_help())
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
    source: GrammarSource,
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
    if count or out.form in ("bracket", "mrs"):
        use_utf8_for_data()
    request = _Request(out.form, width(), exact, source.greedy, count, trees=0 if count else limit)
    given = Sentences(sentences, input_file)
    if is_model(source.name):
        return _answer_with_model(source, given, request, out, jobs)
    return answer_with_grammar(source, given, request.answer, out, jobs)


class _Request(NamedTuple):
    """The options that decide what is computed and printed for each sentence."""

    form: str
    width: int | None
    exact: bool
    greedy: bool
    only_count: bool
    trees: int

    def answer(self, parser: Parser, sentence: str) -> Answer:
        is_json = self.form == "json"
        is_explained = not (self.only_count or is_json or self.greedy)
        report = report_parse(
            parser,
            sentence,
            self.exact,
            trees=self.trees,
            explanations=1 if is_explained else 0,
            total=is_json or (self.form == "text" and not self.only_count),
            may_skip_count=not is_json,
        )
        return self.rendered(report)

    def answer_tagged(self, model: "Model", limits: Limits, sentence: str) -> Answer:
        return self.rendered(_report_tagged(model, sentence, self, limits))

    def rendered(self, report: ParseReport) -> Answer:
        status = Status.BAD_INPUT if report.is_unreadable else status_of_count(report.count)
        if report.is_uncounted and not report.error:
            status = Status.OK
        if self.form in FORMATS:
            return Answer(status, drawing=partial(parse_blocks, report))
        if self.form == "json":
            return Answer(status, [json_line(json.parse_data(report))])
        if self.only_count:
            return Answer(status, [count_line(report)], self._note(report))
        if self.form == "mrs":
            return Answer(status, list(map(_mrs_line, report.trees)), self._note(report))
        if self.form == "bracket":
            return Answer(status, list(map(str, report.trees)), self._note(report))
        with building(sum(tree.size for tree in report.trees)):
            lines = list(terminal.lines(parse_blocks(report), self.width))
        return Answer(status, lines, is_paragraph=True)

    def _note(self, report: ParseReport) -> str:
        """Return the text for standard error, or "" if there is none.

        With --count, or the formats bracket and mrs, only the data goes to standard output, so
        that programs can read it.
        """
        has_no_output = not (self.only_count or report.count or report.is_uncounted)
        if (
            report.error
            or report.unknown_words
            or report.outside_words
            or report.unknown_tags
            or (report.guessed_tags and report.warnings)  # a tag may be misspelt
            or has_no_output
        ):
            return terminal.plain_text(parse_blocks(replace(report, trees=[])))
        if report.not_shown and not self.only_count:
            return f"{report.sentence}: {more_readings(report.not_shown)}"
        return ""


def _mrs_line(tree: Tree) -> str:
    if text := tree.mrs:
        return text
    if tree.rule_name:
        message = "this grammar builds no MRS: its signs have no RELS at semantics-path"
    else:
        message = "only a typed grammar has an MRS; for the feature SEM, try --format json"
    raise click.UsageError(message)


def _answer_with_model(
    source: GrammarSource, sentences: Sentences, request: _Request, out: Destination, jobs: int
) -> Status:
    from earley.treebank import Model  # imported here to keep start-up short

    if source != GrammarSource(source.name, source.limits, source.encoding):
        raise click.UsageError("a model has its own strategy and start, and no features or lexicon")
    model = Model.load(source.name, limits=source.limits)
    answer = partial(request.answer_tagged, model, source.limits)
    if sentences.is_prompt:
        return prompt("Type a sentence.", lambda sentence: answer_each([sentence], answer, out))
    return answer_each(sentences.read(source, model.words), answer, out, jobs)


def _report_tagged(model: "Model", sentence: str, request: _Request, limits: Limits) -> ParseReport:
    """Tag the words of `sentence` that have no tag, parse it with `model`, and return the report.

    A model gives only its best tree, so the count is 1 or 0, or None after an error.
    """
    from earley.treebank.tagged_input import doubtful_tag  # imported here to keep start-up short

    try:
        given = model.read(sentence, exact=request.exact)
    except ReadError as error:
        (problem,) = error.problems
        message = f"{problem.message}; {problem.hint}"
        return ParseReport(sentence, sentence.split(), None, error=message, is_unreadable=True)
    words = [word for word, _ in given]
    try:
        tagged = model.tag(given, limits=limits)
        tree = model.parse(tagged, limits=limits)
    except LimitError as error:
        return ParseReport(sentence, words, None, error=str(error))
    guesses = [GuessedTag(at, *tagged[at]) for at, (_, tag) in enumerate(given) if tag is None]
    warnings = []
    for word in dict.fromkeys(guess.word for guess in guesses):
        tag = doubtful_tag(word, model.tags)
        if tag and word not in model.words:
            warnings.append(f'"{word}" is read as one word, because the model has no tag "{tag}"')
    found = [tree] if tree else []
    return ParseReport(
        sentence,
        words,
        len(found),
        trees=found[: request.trees],
        unknown_tags=list(dict.fromkeys(tag for _, tag in tagged if tag not in model.tags)),
        guessed_tags=guesses,
        warnings=warnings,
    )
