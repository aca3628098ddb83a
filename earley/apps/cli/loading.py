"""Loads the grammar and the suites that the command line names, and again when they change."""

import os
import re
import shlex
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import click

from earley.apps.cli import overwriting
from earley.apps.cli.output import complain, note, usage_error
from earley.parser import Parser
from fstruct import EarleyError, Limits, ReadError
from fstruct.notation.hints import did_you_mean
from fstruct.values.walks import arcs_of, features_within
from grammar import Case, Grammar, GrammarError
from grammar.analysis.derivable import undefined_names
from grammar.files.decoding import refusal
from grammar.files.locating import SUFFIXES, dialect_of, locate, suite_beside
from grammar.files.text import read_signs
from grammar.grammar import Notation

_MOST_FAULTS = 3  # they come before each run's results, which they should not bury
_NO_GRAMMARS = {
    ".suite": ("this is a suite, not a grammar", "run it with: earley test GRAMMAR SUITE"),
    ".mrg": ("this is a treebank, not a grammar", "`earley train` learns a parser from it"),
}
_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class GrammarSource:
    """The argument GRAMMAR, and the options for loading it and parsing with it."""

    name: str
    limits: Limits
    encoding: str | None = None
    notation: Notation | None = None
    start: str | None = None
    strategy: str = "earley"
    greedy: bool = False
    lookahead: int | None = None
    kind: str | None = None
    lexicon: bool = True
    shown: str | None = None
    all_nodes: bool = False

    def parser(self) -> Parser:
        return Parser(
            self.load(),
            strategy=self.strategy,
            greedy=self.greedy,
            lookahead=self.lookahead,
            kind=self.kind,
            lexicon=self.lexicon,
            limits=self.limits,
        )

    def load(self) -> Grammar:
        """Read the grammar as an input of the command, and print the mistakes of a typed one."""
        grammar = self.read()
        overwriting.protect(grammar.files)
        faults = grammar.typed.problems if grammar.typed else ()
        for problem in faults[:_MOST_FAULTS]:
            note(f"warning: {problem.place}: {problem.message}")
        if faults:
            more = f"all {len(faults)} mistakes" if len(faults) > _MOST_FAULTS else "the details"
            note(f"Parsing goes on. For {more}, try: {shlex.join(['earley', 'check', self.name])}")
        return grammar

    def read(self) -> Grammar:
        if os.path.isfile(self.name) and is_model(self.name):
            hint = "of the commands, only parse and evaluate take one"
            raise refusal(self.name, 0, "this is a model, not a grammar", hint)
        try:
            grammar = Grammar.load(
                self.name, notation=self.notation, limits=self.limits, encoding=self.encoding
            )
        except GrammarError as error:
            ending = Path(self.name).suffix
            if error.problems[0].line and ending in _NO_GRAMMARS:
                raise refusal(self.name, 0, *_NO_GRAMMARS[ending]) from None
            raise
        if self.shown is not None:
            grammar.shown = _shown_features(self.shown, grammar)
        if self.all_nodes:
            grammar.spliced = frozenset()
        return grammar if self.start is None else grammar.with_start(self.start)

    def note_undefined(self, grammar: Grammar) -> None:
        """Name the first category that no rule defines. Such a grammar loads, as in NLTK."""
        if not grammar.is_typed and (undefined := undefined_names(grammar)):
            symbol, rules = next(iter(undefined.items()))
            place = rules[0].source.place
            note(f"{place}: no rule defines the category {symbol}; try: earley check {self.name}")

    def suites(self, given: Sequence[str]) -> Sequence[str]:
        """Return the suites that are `given`, or else the one beside the grammar."""
        for name in given:
            text = read_signs(name, self.limits) if Path(name).suffix.lower() in SUFFIXES else ""
            if "->" in text or dialect_of(text, ""):
                raise click.UsageError(
                    f"{name} is a grammar, not a suite; to run a suite on several grammars, use: "
                    "earley compare GRAMMAR OTHER... --suite SUITE"
                )
        suite = suite_beside(locate(self.name))
        if given or suite.exists():
            return given or [str(suite)]
        self.load()  # a mistake in the grammar comes first
        hint = "write it, with one sentence a line and a * before each bad one, or name another"
        profile = suite.parent.parent / "gold"
        if (profile / "relations").is_file():
            hint = f"name a suite, or a profile such as {profile}"
        raise refusal(str(suite), 0, "there is no such suite", hint)

    def cases(self, suites: Sequence[str], grammar: Grammar) -> list[Case]:
        from earley.authoring.suites import suite_at  # imported here to keep start-up short

        overwriting.protect(suites)
        return [case for it in suites for case in suite_at(it, grammar, self.limits, self.encoding)]


def _shown_features(option: str, grammar: Grammar) -> frozenset[str] | None:
    """Return the features that --features names, or None for all. Raises `UsageError`."""
    names = frozenset(option.replace(",", " ").split())
    if names == {"all"}:
        return None
    if names == {"none"}:
        return frozenset()
    for name in sorted(names):
        path = name.rpartition(":")[2]  # NP:AGR is the feature AGR of the category NP
        if grammar.typed is None:
            _check_feature(path, grammar)
            continue
        known = grammar.typed.hierarchy.introducers
        for feature in path.upper().split("."):
            if feature not in known:
                hint = did_you_mean(feature, known)
                raise usage_error(f"no type has the feature {feature}", hint)
    return names


def _check_feature(name: str, grammar: Grammar) -> None:
    """Raise `UsageError` unless some category has the feature `name` at its top."""
    graphs = [rule.graph for rule in grammar.samples]
    known = {feature for graph in graphs for feature, _ in arcs_of(graph, *graph.roots)}
    if name in known:
        return
    inner = name.rpartition(".")[2]
    for graph in graphs:
        for outer, value in arcs_of(graph, *graph.roots):
            if inner in features_within(graph, value):
                raise click.UsageError(f"{inner} lies within {outer}; pick {outer} as a whole")
    raise usage_error(f"no category has the feature {name}", did_you_mean(name, known))


def is_model(file: str) -> bool:
    """Return whether `file` is a trained model: it ends in .model, or begins like JSON.

    No grammar begins with a brace, so a grammar is never mistaken for JSON.
    """
    if file.endswith(".model"):  # even if its content is damaged
        return True
    if not os.path.isfile(file):  # reading from a pipe would use it up
        return False
    with suppress(OSError), open(file, "rb") as stream:
        return bool(re.match(rb'\s*\{\s*("|$)', stream.read(100)))
    return False


class Watch:
    """Remembers the modification time and size of some files."""

    def __init__(self, files: Iterable[str]) -> None:
        self._stamps = {file: _stamp(file) for file in files}

    def add(self, files: Iterable[str]) -> None:
        for file in files:
            self._stamps.setdefault(file, _stamp(file))

    def add_named_in(self, error: EarleyError) -> None:
        if isinstance(error, ReadError):
            self.add(problem.file for problem in error.problems)

    def changed(self) -> bool:
        """Whether any file differs from what it was at the last call."""
        before = self._stamps
        self._stamps = {file: _stamp(file) for file in before}
        return before != self._stamps

    def wait(self) -> None:
        while not self.changed():
            time.sleep(_POLL_SECONDS)
        time.sleep(_POLL_SECONDS)  # an editor may save in several steps
        self.changed()


def _stamp(file: str) -> tuple[int, int] | None:
    try:
        status = os.stat(file)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class LiveParser:
    """Holds a parser, and rebuilds it when its grammar's files change."""

    def __init__(self, source: GrammarSource, parser: Parser) -> None:
        self._source = source
        self._parser = parser
        self._watch = Watch(parser.grammar.files)
        self._is_stale = False

    def current(self) -> Parser:
        if self._watch.changed():
            try:
                self._parser = self._source.parser()
                self._watch.add(self._parser.grammar.files)
                self._is_stale = False
                note("The grammar has changed, and was loaded again.")
            except EarleyError as error:
                complain(error)
                self._watch.add_named_in(error)
                self._is_stale = True
        if self._is_stale:
            note("Until the grammar is mended, its last good version is used.")
        return self._parser
