"""`Draft`: a grammar as it stands in an editor at one moment, and which files belong to it."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path

from earley.apps.editor.data import FileSpan, Occurrence, Passage, occurrence_in
from earley.apps.editor.passages import (
    INSTANCES,
    AnyNotation,
    notation_of,
    passages_of,
    typed_includes,
)
from earley.apps.editor.positions import for_reader, split_lines, whole_line
from fstruct import EarleyError, LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar, GrammarError
from grammar.files.decoding import Decoder
from grammar.files.locating import (
    SUFFIXES,
    bundled_grammars,
    is_typed_file,
    suite_beside,
    typed_path,
)
from grammar.notation.reader.lines import included_files, included_path

_GRAMMAR_COMMENT = re.compile(r"^[ \t]*#\s*grammar:[ \t]*(\S.*?)\s*$", re.MULTILINE | re.IGNORECASE)
_FOLDERS_ABOVE = 2  # a file that includes another one is looked for so many folders above it
_CONFIGURATION = os.path.join("ace", "config.tdl")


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


def saved_text(
    path: str, limits: Limits = DEFAULT_LIMITS, encoding: str | None = None
) -> str | None:
    """Return the text of a file as an editor would show it, or None if it cannot be read."""
    with suppress(EarleyError, OSError, ValueError):
        if Path(path).is_file() and Path(path).stat().st_size <= limits.max_file_size:
            return _decoded(Path(path).read_bytes(), path, encoding)
    return None


@lru_cache(maxsize=128)
def _decoded(data: bytes, path: str, encoding: str | None) -> str:
    """Keep the line ends and the decomposed letters, so that edits fit the file."""
    decoder = Decoder(path, encoding)
    text = decoder.whole(data)
    with suppress(UnicodeError):
        written = data.decode(decoder.encoding_for_edits(data)).removeprefix("\ufeff")
        return written if for_reader(written) == text else text
    return text


def grammar_of_suite(suite: str, text: str, texts: Mapping[str, str]) -> str | None:
    """Return the grammar of a suite, or None. `texts` has the open files.

    A comment `# grammar: NAME` names a file or a bundled grammar. Otherwise the grammar of
    `X.suite` is the file `X`, or else `X.fcfg` or the like.
    """
    if named := _GRAMMAR_COMMENT.search(for_reader(text)):
        beside = os.path.normpath(Path(suite).parent / named[1])
        candidates = [
            beside,
            os.path.join(beside, _CONFIGURATION),
            str(bundled_grammars().get(named[1], beside)),
        ]
    else:
        stem = suite.removesuffix(".suite")
        candidates = [stem + ending for ending in ("", *SUFFIXES) if stem + ending != suite]
    return next((path for path in candidates if path in texts or os.path.isfile(path)), None)


def main_file_of(file: str, texts: Mapping[str, str]) -> str:
    """Return the main file of the grammar that `file` is part of. `texts` has the open files.

    That is a file which includes it, directly or not: an open one, or else one in its folder or
    in the two above. A file that has a suite of its own is always a main file.
    """
    chain = [file]  # each file is included by the next one
    while not os.path.isfile(suite_beside(chain[-1])):
        including = (each for each in _neighbours(chain[-1], texts) if each not in chain)
        identity = os.path.realpath(chain[-1])
        found = next((each for each in including if identity in _includes(each, texts)), None)
        if found is None:
            break
        chain.append(found)
    return chain[-1]


def _neighbours(file: str, texts: Mapping[str, str]) -> Iterator[str]:
    yield from texts
    if not os.path.isabs(file):
        return
    for folder in Path(file).parents[: _FOLDERS_ABOVE + 1]:
        with suppress(OSError, ValueError):
            names = sorted(name for name in os.listdir(folder) if name.endswith(SUFFIXES))
            yield from (str(folder / name) for name in [*names, _CONFIGURATION])


def _includes(file: str, texts: Mapping[str, str]) -> list[str]:
    paths: tuple[str, ...] = ()
    with suppress(OSError, ValueError):
        if file in texts:
            paths = includes_of(texts[file], file)
        else:
            status = os.stat(file)
            paths = _saved_includes(file, status.st_mtime_ns, status.st_size)
    return [os.path.realpath(path) for path in paths]


@lru_cache(maxsize=4096)
def _saved_includes(file: str, time: int, size: int) -> tuple[str, ...]:
    """`time` and `size` only tell the cache that the file has changed."""
    return includes_of(saved_text(file) or "", file)


@lru_cache(maxsize=128)
def includes_of(text: str, file: str) -> tuple[str, ...]:
    find = typed_includes if is_typed_file(file) else included_files
    if "include" not in text and not is_typed_file(file):
        return ()
    return tuple(path for path in find(for_reader(text), file) if "\0" not in path)
