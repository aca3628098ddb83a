"""`Draft`: a grammar as it stands in an editor at one moment."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from earley.editor.mentions import Occurrence, Passage
from earley.editor.passages import Spelling, passages_of, spelling_of
from earley.editor.positions import for_reader, split_lines
from fstruct import EarleyError, LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar, GrammarError
from grammar.files.text import read_text
from grammar.reader.lines import included_files


class Draft:
    """The texts of a grammar, which need not be saved, and may have mistakes.

    A draft never changes: make a new one after each edit. That is cheap, because the work is done
    on demand, and statements that have not changed are not scanned again.
    """

    def __init__(self, main: str, texts: Mapping[str, str], limits: Limits = DEFAULT_LIMITS):
        """`texts` has the open files, by their paths. Any other file is read from the disk."""
        self.main, self.limits = main, limits
        self._open = {os.path.realpath(file): (file, text) for file, text in texts.items()}
        self.texts: dict[str, str] = {}
        """The text of the main file and of all that it includes. An open file keeps its name."""
        self._names: dict[str, str] = {}
        """The name in `texts` for each name that the reader uses, such as "rules/../words.cfg"."""
        self._lines: dict[str, list[str]] = {}
        pending = [main]
        while pending:
            path = pending.pop()
            name, text = self._open.get(os.path.realpath(path)) or _saved(path, limits)
            if text is not None:
                self._names[path] = name
                if name not in self.texts:
                    self.texts[name] = text
                    pending += reversed(included_files(for_reader(text), path))

    def name_of(self, file: str) -> str:
        """Return the name in `texts` of a file that a rule or a message names."""
        return self._names.get(file, file)

    def lines(self, file: str) -> list[str]:
        if file not in self._lines:
            self._lines[file] = split_lines(self.texts.get(file, ""))
        return self._lines[file]

    @cached_property
    def loaded(self) -> Grammar | GrammarError | LimitError:
        """The grammar, or the error that says why there is none."""
        texts = {path: for_reader(self.texts[name]) for path, name in self._names.items()}
        try:
            if all(_saved(path, self.limits)[1] == text for path, text in texts.items()):
                return Grammar.load(self.main, limits=self.limits)  # this can use the cache
            return Grammar._read(texts, None, self.limits)
        except (GrammarError, LimitError) as error:
            return error

    @property
    def grammar(self) -> Grammar | None:
        """The grammar, or None if the texts have a mistake that stops the reading."""
        return self.loaded if isinstance(self.loaded, Grammar) else None

    @cached_property
    def spelling(self) -> Spelling:
        spellings = [spelling_of(text, file) for file, text in self.texts.items()] or ["plain"]
        return "feature" if spellings[0] == "plain" and "feature" in spellings else spellings[0]

    def passages(self, file: str) -> tuple[Passage, ...]:
        return passages_of(self.texts.get(file, ""), file, self.spelling)

    def occurrences(self, *kinds: str) -> Iterator[Occurrence]:
        """Yield the names of these kinds, in all files."""
        for file in self.texts:
            for passage in self.passages(file):
                for mention in passage.mentions:
                    if mention.kind in kinds and mention.name:
                        yield Occurrence(passage, mention)

    def occurrence_at(self, file: str, line: int, column: int) -> Occurrence | None:
        return occurrence_in(self.passages(file), line, column)


def occurrence_in(passages: tuple[Passage, ...], line: int, column: int) -> Occurrence | None:
    """Return the name that has the cursor in it, or else the one that ends at the cursor."""
    touched = [
        Occurrence(passage, mention)
        for passage in passages
        if passage.line <= line <= passage.last_line
        for mention in passage.mentions
        if passage.line + mention.row == line and mention.start <= column <= mention.stop
        if mention.name
    ]
    return touched[-1] if touched else None


def _saved(path: str, limits: Limits) -> tuple[str, str | None]:
    """Return the name of a file on the disk, and its text. If it has none, the reader says why."""
    with suppress(EarleyError, OSError, ValueError):
        if Path(path).is_file():
            return os.path.normpath(path), read_text(path, limits)
    return path, None
