"""`Draft`: a grammar as it stands in an editor at one moment."""

import os
from collections.abc import Iterator, Mapping
from functools import cached_property

from earley.apps.editor.data import FileSpan
from earley.apps.editor.files import includes_of, saved_text
from earley.apps.editor.mentions import Occurrence, Passage, occurrence_in
from earley.apps.editor.passages import AnyNotation, notation_of, passages_of
from earley.apps.editor.positions import for_reader, split_lines, whole_line
from earley.apps.editor.typed_text import INSTANCES
from fstruct import LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar, GrammarError
from grammar.files.typed import typed_path
from grammar.notation.reader.lines import included_path


class Draft:
    """The texts of a grammar, which need not be saved, and may have mistakes.

    A draft never changes: make a new one after each edit. That is cheap, because the work is done
    on demand, and statements that have not changed are not scanned again.
    """

    def __init__(
        self,
        main: str,
        texts: Mapping[str, str],
        limits: Limits = DEFAULT_LIMITS,
        encoding: str | None = None,
    ) -> None:
        """`texts` has the open files, by their paths. Any other file is read from the disk."""
        self.main = main
        self.limits = limits
        self.encoding = encoding
        self.texts: dict[str, str] = {}
        """The text of the main file and of all that it includes. An open file keeps its name."""
        self._names: dict[str, str] = {}
        """The name in `texts` for each name that the reader uses, such as "rules/../words.cfg"."""
        self._lines: dict[str, list[str]] = {}
        known = {os.path.realpath(file): file for file in texts}
        pending = [main]
        while pending:
            path = pending.pop()
            name = known.setdefault(os.path.realpath(path), os.path.normpath(path))
            text = texts[name] if name in texts else saved_text(path, limits, encoding)
            if text is not None:  # otherwise the reader will say what is wrong
                self._names[path] = name
                if name not in self.texts:
                    self.texts[name] = text
                    pending += reversed(includes_of(text, path))

    def with_texts(self, texts: Mapping[str, str]) -> "Draft":
        """Return a draft in which some files have other `texts`."""
        return Draft(self.main, {**self.texts, **texts}, self.limits, self.encoding)

    def name_of(self, file: str) -> str:
        """Return the name in `texts` of a file that a rule or a problem names."""
        return self._names.get(file) or self._names.get(os.path.normpath(file), file)

    def lines(self, file: str) -> list[str]:
        if file not in self._lines:
            # A typed grammar also has files that are not in TDL, and so not in `texts`.
            text = self.texts[file] if file in self.texts else saved_text(file)
            self._lines[file] = split_lines(text or "")
        return self._lines[file]

    def line_at(self, file: str, line: int) -> FileSpan:
        """Return the place of a whole line that a rule or an error names."""
        name = self.name_of(file)
        return FileSpan(name, whole_line(self.lines(name), line))

    @cached_property
    def loaded(self) -> Grammar | GrammarError | LimitError:
        """The grammar, or the error that says why there is none."""
        limits, encoding = self.limits, self.encoding
        texts = {path: for_reader(self.texts[name]) for path, name in self._names.items()}
        saved = ((saved_text(path, limits, encoding), text) for path, text in texts.items())
        try:
            if all(old is not None and for_reader(old) == text for old, text in saved):
                return Grammar.load(self.main, limits=limits, encoding=encoding)  # it has a cache
            return Grammar.from_texts(texts, limits=limits, encoding=encoding)
        except (GrammarError, LimitError) as error:
            return error

    @property
    def grammar(self) -> Grammar | None:
        """The grammar, or None if the texts have a mistake that stops the reading."""
        return self.loaded if isinstance(self.loaded, Grammar) else None

    @cached_property
    def notation(self) -> AnyNotation:
        """That of the main file. One included file with features makes it a feature grammar."""
        notations = [notation_of(text, file) for file, text in self.texts.items()]
        if notations and notations[0] != "plain":
            return notations[0]
        return "feature" if "feature" in notations else "plain"

    def passages(self, file: str) -> tuple[Passage, ...]:
        has_instances = self.notation == "TDL" and file in self._instance_files
        return passages_of(self.texts.get(file, ""), file, self.notation, has_instances)

    @cached_property
    def _instance_files(self) -> set[str]:
        """The files of a typed grammar that are included as instances, and not as types."""
        files: set[str] = set()
        for file, text in self.texts.items():
            for passage in passages_of(text, file, "TDL", file in files):
                for mention in passage.mentions:
                    if mention.kind == "file" and mention.path == (INSTANCES,):
                        files.add(self.included(file, mention.name))
        return files

    def included(self, file: str, written: str) -> str:
        """Return the name in `texts` of the file that `file` includes under the name `written`."""
        find = typed_path if self.notation == "TDL" else included_path
        return self.name_of(find(file, written))

    def occurrences(self, *kinds: str) -> Iterator[Occurrence]:
        """Yield the names of these kinds, in all files."""
        for file in self.texts:
            for passage in self.passages(file):
                for mention in passage.mentions:
                    if mention.kind in kinds and mention.name:
                        yield Occurrence(passage, mention)

    def occurrence_at(self, file: str, line: int, column: int) -> Occurrence | None:
        return occurrence_in(self.passages(file), line, column)
