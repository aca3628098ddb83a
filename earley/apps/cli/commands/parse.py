"""`earley parse` and `earley why`: read each sentence, and print the answers in order."""

import os
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

import click
from rich.text import Text

from earley.apps.cli import options, overwriting
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource, LiveParser, is_model
from earley.apps.cli.output import (
    Status,
    json_line,
    note,
    show,
    status_of_count,
    use_utf8_for_data,
    width,
)
from earley.apps.cli.workers import working
from earley.authoring.reports import GuessedTag, ParseReport, report_parse, report_why
from earley.parser import Parser
from earley.parsing.trees import Tree
from earley.parsing.trees.nodes import building
from earley.render.documents.blocks import Block
from earley.render.documents.readings import parse_blocks, why_blocks
from earley.render.formats import FORMATS, json, terminal
from earley.render.wording.phrases import count_line, more_readings
from fstruct import LimitError, Limits, ReadError
from grammar.files.text import open_file, read_lines

if TYPE_CHECKING:
    from earley.treebank import Model

_QUIT = (":q", "quit", "quit()", "exit", "exit()")


@click.command(epilog=options.strategies_help())
@options.grammar
@options.sentences
@options.input_file
@options.flag("--count", "Only count the readings.")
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
    given = _Sentences(sentences, input_file)
    if is_model(source.name):
        return _answer_with_model(source, given, request, out, jobs)
    return _answer_with_grammar(source, given, request.answer, out, jobs)


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@options.sentences
@options.input_file
@options.number("--limit", 1, 3, "Find at most N clashing analyses, and N corrections.")
@options.flag("--all", "Show all details and clashes.", "in_full")
@options.exact
@options.no_lexicon
@options.features
@options.all_nodes
@destination("json", *FORMATS)
def why_command(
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

    def answer(parser: Parser, sentence: str) -> _Answer:
        report = report_why(parser, sentence, exact, limit, in_full)
        status = status_of_count(report.count)
        if report.is_unwanted and report.count is not None:
            status = Status.REJECTED if report.count else Status.OK
        if out.is_drawn:
            return _Answer(status, drawing=partial(why_blocks, report))
        if out.form == "json":
            return _Answer(status, [json_line(json.why_data(report))])
        return _Answer(status, list(terminal.lines(why_blocks(report), width())), is_paragraph=True)

    return _answer_with_grammar(source, _Sentences(sentences, input_file), answer, out)


class _Answer(NamedTuple):
    """The output for one sentence.

    `lines` are already rendered, so that worker processes do that work too. For a drawn format,
    `drawing` is set instead.
    """

    status: Status
    lines: Sequence[Text | str] = ()
    note: str = ""
    drawing: Callable[[], Iterable[Block]] | None = None
    is_paragraph: bool = False  # whether an empty line separates it from the answer before


class _Request(NamedTuple):
    """The options that decide what is computed and printed for each sentence."""

    form: str
    width: int | None
    exact: bool
    greedy: bool
    only_count: bool
    trees: int

    def answer(self, parser: Parser, sentence: str) -> _Answer:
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

    def answer_tagged(self, model: "Model", limits: Limits, sentence: str) -> _Answer:
        return self.rendered(_report_tagged(model, sentence, self, limits))

    def rendered(self, report: ParseReport) -> _Answer:
        status = Status.BAD_INPUT if report.is_unreadable else status_of_count(report.count)
        if report.is_uncounted and not report.error:
            status = Status.OK
        if self.form in FORMATS:
            return _Answer(status, drawing=partial(parse_blocks, report))
        if self.form == "json":
            return _Answer(status, [json_line(json.parse_data(report))])
        if self.only_count:
            return _Answer(status, [count_line(report)], self._note(report))
        if self.form == "mrs":
            return _Answer(status, list(map(_mrs_line, report.trees)), self._note(report))
        if self.form == "bracket":
            return _Answer(status, list(map(str, report.trees)), self._note(report))
        with building(sum(tree.size for tree in report.trees)):
            lines = list(terminal.lines(parse_blocks(report), self.width))
        return _Answer(status, lines, is_paragraph=True)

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


def _report_tagged(model: "Model", sentence: str, request: _Request, limits: Limits) -> ParseReport:
    """Tag the words of `sentence` that have no tag, parse it with `model`, and return the report.

    A model gives only its best tree, so the count is 1 or 0, or None after an error.
    """
    from earley.treebank.tagger import doubtful_tag  # imported here to keep start-up short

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


class _Sentences:
    """The arguments SENTENCE and the option --input. Without both, it is standard input."""

    def __init__(self, arguments: Sequence[str], file: str | None) -> None:
        self._arguments = arguments
        self._file = file if file or arguments else "-"
        is_terminal = sys.stdin is not None and sys.stdin.isatty()
        self.is_prompt = not arguments and file is None and is_terminal
        if file:
            overwriting.protect([file])

    def read(self, source: GrammarSource, words: Collection[str]) -> Iterator[str]:
        """Yield the sentences as they arrive. The known `words` help to guess a file's encoding."""
        files = [each for each in self._arguments if Path(each).suffix and os.path.isfile(each)]
        if files:
            note(f"{files[0]} is taken as a sentence. To read that file, write --input {files[0]}")
        elif len(self._arguments) > 1 and all(len(each.split()) == 1 for each in self._arguments):
            together = " ".join(self._arguments)
            note(f'Each argument is one sentence. For a single one, use quotes: "{together}"')
        yield from self._arguments
        if self._file == "-" and sys.stdin:
            name, stream = "<stdin>", _standard_input()
        elif self._file and self._file != "-":
            name, stream = self._file, open_file(self._file)
        else:
            return
        with stream:
            for line in read_lines(stream, name, source.limits, source.encoding, words):
                if sentence := line.strip():
                    yield sentence


def _answer_with_model(
    source: GrammarSource, sentences: _Sentences, request: _Request, out: Destination, jobs: int
) -> Status:
    from earley.treebank import Model  # imported here to keep start-up short

    if source != GrammarSource(source.name, source.limits, source.encoding):
        raise click.UsageError("a model has its own strategy and start, and no features or lexicon")
    model = Model.load(source.name, limits=source.limits)
    answer = partial(request.answer_tagged, model, source.limits)
    if sentences.is_prompt:
        return _prompt("Type a sentence.", lambda sentence: _answer_each([sentence], answer, out))
    return _answer_each(sentences.read(source, model.words), answer, out, jobs)


def _standard_input() -> BinaryIO:
    """Return a new reader, since Python cannot exit while a thread waits in `sys.stdin` itself."""
    try:
        return open(sys.stdin.fileno(), "rb", closefd=False)
    except (OSError, ValueError):
        return sys.stdin.buffer


def _prompt(
    greeting: str, answer: Callable[[str], Status], words: Callable[[], Collection[str]] = tuple
) -> Status:
    """Answer each line that the user types. `words` gives the grammar's words at that moment."""
    with suppress(ImportError):
        _complete_with_tab(words)
    note(f"{greeting} Ctrl-D ends.")
    while True:
        try:
            sentence = input("> ").strip()
            lower = sentence.lower()
            if lower in _QUIT and {sentence, lower}.isdisjoint(words()):
                return Status.OK
            if not sentence or answer(sentence) == Status.OK:
                continue
            if lower in (*_QUIT, "q", "help", "?"):
                note("Each line is taken as a sentence. Ctrl-D ends.")
            elif len(sentence) > 2 and sentence[0] == sentence[-1] and sentence[0] in "'\"":
                note("A sentence needs no quotes here.")
        except KeyboardInterrupt:
            note("\nInterrupted. Ctrl-D ends.")
        except EOFError:
            note("")
            return Status.OK


def _complete_with_tab(words: Callable[[], Collection[str]]) -> None:
    import readline  # importing it also gives the prompt a history

    found: list[str] = []

    def completion(start: str, number: int) -> str | None:
        if number == 0:  # readline asks for 0, 1, 2 and so on, until it gets None
            found[:] = sorted(word + " " for word in words() if word.startswith(start))
        return found[number] if number < len(found) else None

    readline.set_completer(completion)
    readline.set_completer_delims(" \t")
    is_libedit = "libedit" in (readline.__doc__ or "")  # as on macOS
    readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")


def _answer_with_grammar(
    source: GrammarSource,
    sentences: _Sentences,
    answer: Callable[[Parser, str], _Answer],
    out: Destination,
    jobs: int = 1,
) -> Status:
    """Load the grammar, and answer each sentence with its parser."""
    parser = source.parser()
    if source.name.lower().endswith(".pcfg"):
        from grammar.checks import probabilities  # imported here to keep start-up short

        if probabilities.lacks_probabilities(parser.grammar):
            note(f"warning: {source.name} has no probabilities; {probabilities.HOW_TO_WRITE}")

    def answer_batch(parser: Parser, batch: Iterable[str], jobs: int) -> Status:
        status = _answer_each(batch, partial(answer, parser), out, jobs)
        if status == Status.REJECTED:
            source.note_undefined(parser.grammar)
        return status

    if not sentences.is_prompt:
        return answer_batch(parser, sentences.read(source, parser.grammar.words), jobs)
    live = LiveParser(source, parser)
    return _prompt(
        "Type a sentence. Changes to the grammar are picked up.",
        answer=lambda sentence: answer_batch(live.current(), [sentence], jobs=1),
        words=lambda: live.current().grammar.words,
    )


def _answer_each(
    sentences: Iterable[str], answer: Callable[[str], _Answer], out: Destination, jobs: int = 1
) -> Status:
    """Print or draw the answer for each sentence, and return the highest status."""
    status = Status.OK
    with working(answer, sentences, jobs) as answers:
        for number, each in enumerate(answers):
            status = max(status, each.status)
            if each.is_paragraph and number > 0:
                show([""])
            if each.drawing:
                out.show(each.drawing())
            else:
                show(each.lines)
            if each.note:
                note(each.note)
    return status
