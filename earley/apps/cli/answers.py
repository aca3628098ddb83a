"""The loop of `parse` and `why`: read each sentence, and print the answers in order."""

import os
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from rich.text import Text

from earley.apps.cli import overwriting
from earley.apps.cli.destination import Destination
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, note, show
from earley.apps.cli.watching import LiveParser
from earley.apps.cli.workers import working
from earley.parser import Parser
from earley.render.documents.blocks import Block
from grammar.files.text import open_file, read_lines

_QUIT = (":q", "quit", "quit()", "exit", "exit()")


class Sentences:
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


def _standard_input() -> BinaryIO:
    """Return a new reader, since Python cannot exit while a thread waits in `sys.stdin` itself."""
    try:
        return open(sys.stdin.fileno(), "rb", closefd=False)
    except (OSError, ValueError):
        return sys.stdin.buffer


def prompt(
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


class Answer(NamedTuple):
    """The output for one sentence.

    `lines` are already rendered, so that worker processes do that work too. For a drawn format,
    `drawing` is set instead.
    """

    status: Status
    lines: Sequence[Text | str] = ()
    note: str = ""
    drawing: Callable[[], Iterable[Block]] | None = None
    is_paragraph: bool = False  # whether an empty line separates it from the answer before


def answer_with_grammar(
    source: GrammarSource,
    sentences: Sentences,
    answer: Callable[[Parser, str], Answer],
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
        status = answer_each(batch, partial(answer, parser), out, jobs)
        if status == Status.REJECTED:
            source.note_undefined(parser.grammar)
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
