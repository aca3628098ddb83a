"""Where sentences come from: arguments, a file, a pipe or a prompt."""

import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import BinaryIO

from earley.apps.cli import usage_notes
from earley.apps.cli.answers import Answer, working
from earley.apps.cli.options import GrammarSource
from earley.apps.cli.output import Status, note
from earley.apps.cli.watching import LiveParser
from earley.parser import Parser
from grammar.files.text import open_file, read_lines

_QUIT = frozenset([":q", "quit", "quit()", "exit", "exit()"])
_GRAMMAR_PROMPT = "Type a sentence. Changes to the grammar are picked up."


def answer_all(
    source: GrammarSource,
    arguments: Sequence[str],
    input_file: str | None,
    answer: Callable[[Parser, str], Answer],
    deliver: Callable[[Iterable[Answer]], Status],
    jobs: int = 1,
) -> Status:
    """Load the grammar, answer each sentence with its parser, and return the status.

    This works like `answer_with`. At a prompt, the grammar is reloaded when its files change.
    """
    parser = source.parser()
    usage_notes.on_missing_probabilities(parser.grammar, source.name)

    def advised(status: Status, parser: Parser) -> Status:
        if status == Status.REJECTED:
            usage_notes.on_undefined_categories(parser.grammar, source.name)
        return status

    def respond(live: LiveParser, sentence: str) -> Status:
        current = live.current()
        return advised(deliver([answer(current, sentence)]), current)

    if _is_prompt(arguments, input_file):
        live = LiveParser(source, parser)
        _prompt(partial(respond, live), _GRAMMAR_PROMPT, lambda: live.current().grammar.words)
        return Status.OK
    work = partial(answer, parser)
    status = answer_with(work, arguments, input_file, source, parser.grammar.words, deliver, jobs)
    return advised(status, parser)


def answer_with(
    answer: Callable[[str], Answer],
    arguments: Sequence[str],
    input_file: str | None,
    source: GrammarSource,
    words: Collection[str],
    deliver: Callable[[Iterable[Answer]], Status],
    jobs: int,
) -> Status:
    """Answer and deliver the sentences, in one batch or at a prompt, and return the status.

    The known `words` help to guess the encoding of a file.
    """
    if _is_prompt(arguments, input_file):
        _prompt(lambda sentence: deliver([answer(sentence)]), "Type a sentence.", tuple)
        return Status.OK
    usage_notes.on_arguments(arguments)
    batch = _batch(arguments, input_file or (None if arguments else "-"), source, words)
    with working(answer, batch, jobs) as answers:
        return deliver(answers)


def _is_prompt(arguments: Sequence[str], input_file: str | None) -> bool:
    return not arguments and input_file is None and bool(sys.stdin) and sys.stdin.isatty()


def _batch(
    arguments: Sequence[str], file: str | None, source: GrammarSource, words: Collection[str]
) -> Iterator[str]:
    yield from arguments
    if file is None or (file == "-" and not sys.stdin):
        return
    name = "<stdin>" if file == "-" else file
    with _standard_input() if file == "-" else open_file(file) as stream:
        for line in read_lines(stream, name, source.limits, source.encoding, words):
            if sentence := line.strip():
                yield sentence


def _standard_input() -> BinaryIO:
    """Return a new binary reader for standard input.

    Python cannot exit while a thread is waiting in `sys.stdin` itself.
    """
    try:
        return open(sys.stdin.fileno(), "rb", closefd=False)
    except (OSError, ValueError):
        return sys.stdin.buffer


def _complete_with_tab(words: Callable[[], Collection[str]]) -> None:
    import readline  # importing it also gives the prompt a history

    found: list[str] = []

    def completion(start: str, number: int) -> str | None:
        if not number:
            found[:] = sorted(word + " " for word in words() if word.startswith(start))
        return found[number] if number < len(found) else None

    readline.set_completer(completion)
    readline.set_completer_delims(" \t")
    is_libedit = "libedit" in (readline.__doc__ or "")  # as on macOS
    readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")


def _prompt(
    answer: Callable[[str], Status], greeting: str, words: Callable[[], Collection[str]]
) -> None:
    """`words` returns the words that the grammar has at the moment."""
    with suppress(ImportError):
        _complete_with_tab(words)
    note(f"{greeting} Ctrl-D ends.")
    while True:
        try:
            sentence = input("> ").strip()
            if sentence.lower() in _QUIT and {sentence, sentence.lower()}.isdisjoint(words()):
                return
            if sentence and answer(sentence) != Status.OK:
                usage_notes.on_rejected_line(sentence)
        except KeyboardInterrupt:
            note("\nInterrupted. Ctrl-D ends.")
        except EOFError:
            note("")
            return
