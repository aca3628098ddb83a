"""Where sentences come from: arguments, a file, a pipe or a prompt."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from earley.cli.options import GrammarSource
from earley.cli.output import Status, note
from earley.cli.watching import LiveParser
from earley.parser import Parser
from fstruct import Limits
from grammar.files import open_file, read_lines


def answer_all(
    source: GrammarSource,
    arguments: Sequence[str],
    input_file: str | None,
    answer: Callable[[Parser, Iterator[str]], Status],
) -> Status:
    """Have `answer` deal with the sentences, as one batch or one at a time at a prompt."""
    parser = source.parser()
    if not arguments and input_file is None and sys.stdin and sys.stdin.isatty():
        _prompt(LiveParser(source, parser), answer)
        return Status.OK
    _warn_of_loose_words(arguments)
    return answer(
        parser, _batch(arguments, input_file or (None if arguments else "-"), source.limits)
    )


def _warn_of_loose_words(arguments: Sequence[str]) -> None:
    if len(arguments) > 1 and all(len(argument.split()) == 1 for argument in arguments):
        together = " ".join(arguments)
        note(f'Each argument is one sentence. For a single one, use quotes: "{together}"')


def _batch(arguments: Sequence[str], file: str | None, limits: Limits) -> Iterator[str]:
    yield from arguments
    if file is None or (file == "-" and not sys.stdin):
        return
    name = "<stdin>" if file == "-" else file
    with sys.stdin.buffer if file == "-" else open_file(file) as stream:
        for line in read_lines(stream, name, limits):
            if sentence := line.strip():
                yield sentence


def _prompt(live: LiveParser, answer: Callable[[Parser, Iterator[str]], Status]) -> None:
    with suppress(ImportError):
        import readline  # noqa: F401  (importing it gives the prompt a history)
    note("Type a sentence. Changes to the grammar are picked up. Ctrl-D ends.")
    while True:
        try:
            if sentence := input("> ").strip():
                answer(live.current(), iter([sentence]))
        except KeyboardInterrupt:
            note("\nInterrupted. Ctrl-D ends.")
        except EOFError:
            note("")
            return
