"""Where sentences come from: arguments, a file, a pipe or a prompt."""

import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from typing import BinaryIO

from earley.apps.cli import overwriting, usage_notes
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, note
from grammar.files.text import open_file, read_lines


class Sentences:
    """The arguments SENTENCE and the option --input. Without both, it is standard input."""

    def __init__(self, arguments: Sequence[str], file: str | None) -> None:
        self._arguments = arguments
        self._file = file
        is_terminal = sys.stdin is not None and sys.stdin.isatty()
        self.is_prompt = not arguments and file is None and is_terminal
        if file:
            overwriting.protect([file])
        elif not arguments:
            self._file = "-"

    def read(self, source: GrammarSource, words: Collection[str]) -> Iterator[str]:
        """Yield the sentences as they arrive. The known `words` help to guess a file's encoding."""
        usage_notes.on_arguments(self._arguments)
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
            if lower in usage_notes.QUIT and {sentence, lower}.isdisjoint(words()):
                return Status.OK
            if sentence and answer(sentence) != Status.OK:
                usage_notes.on_rejected_line(sentence)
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
