"""The loop of `parse` and `why`: answer each sentence, and print the answers in order."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from rich.text import Text

from earley.apps.cli import usage_notes
from earley.apps.cli.destination import Destination
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, note, show
from earley.apps.cli.sentences import Sentences, prompt
from earley.apps.cli.watching import LiveParser
from earley.apps.cli.workers import working
from earley.parser import Parser
from earley.render.documents.blocks import Block


class Answer(NamedTuple):
    """The output for one sentence.

    `lines` are already rendered, so that worker processes do that work too. For a drawn format,
    `drawing` is set instead.
    """

    status: Status
    lines: Sequence[Text | str] = ()
    note: str = ""
    drawing: Callable[[], Iterable[Block]] | None = None
    is_paragraph: bool = False
    """Whether an empty line separates it from the answer before."""


def answer_with_grammar(
    source: GrammarSource,
    sentences: Sentences,
    answer: Callable[[Parser, str], Answer],
    out: Destination,
    jobs: int = 1,
) -> Status:
    """Load the grammar, and answer each sentence with its parser."""
    parser = source.parser()
    usage_notes.on_missing_probabilities(parser.grammar, source.name)

    def answer_batch(parser: Parser, batch: Iterable[str], jobs: int) -> Status:
        status = answer_each(batch, partial(answer, parser), out, jobs)
        if status == Status.REJECTED:
            usage_notes.on_undefined_categories(parser.grammar, source.name)
        return status

    if not sentences.is_prompt:
        return answer_batch(parser, sentences.read(source, parser.grammar.words), jobs)
    live = LiveParser(source, parser)
    return prompt(
        "Type a sentence. Changes to the grammar are picked up.",
        answer=lambda sentence: answer_batch(live.current(), [sentence], jobs=1),
        words=lambda: live.current().grammar.words,
    )


def answer_each(
    sentences: Iterable[str], answer: Callable[[str], Answer], out: Destination, jobs: int = 1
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
