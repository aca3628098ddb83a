"""Compares one file after another with a first grammar. A bad file gets its row like any other."""

import os
import pickle
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from earley.authoring.comparison.comparer import Comparer, Comparison
from earley.authoring.suites import is_met
from earley.parser import Parser, parse_or_refuse
from fstruct import EarleyError, LimitError, Limits, ReadError
from grammar import Case, Grammar
from grammar.files.locating import SUFFIXES
from grammar.files.text import read_signs

_INCLUDE = re.compile(r"""^\s*%include\s+["']?([^"'\n]+)""", re.MULTILINE)
_NO_GRAMMARS = (".suite", ".csv", ".html", ".json", ".jsonl", ".md")


def grammars_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """Return the grammars below `folder`, and the other files that might have been meant as one.

    A grammar has a grammar's ending, or an arrow in its text, and no other file includes it.
    """
    texts: dict[Path, str] = {}
    for file in sorted(folder.rglob("*"), key=str):
        is_hidden = any(part.startswith(".") for part in file.relative_to(folder).parts)
        is_file = file.is_file() or not file.exists()  # a broken link gets a row
        if is_file and not is_hidden and file.suffix.lower() not in _NO_GRAMMARS:
            texts[file] = ""
            with suppress(EarleyError):
                texts[file] = read_signs(file)
    includes = {
        (os.path.realpath(file), os.path.realpath(file.parent / name.strip()))
        for file, text in texts.items()
        for name in _INCLUDE.findall(text)
    }
    parts = {part for whole, part in includes if (part, whole) not in includes}
    found = [
        file
        for file, text in texts.items()
        if (file.suffix.lower() in SUFFIXES or re.search("->|→|::=", text))
        and os.path.realpath(file) not in parts
    ]
    return found, [file for file in texts if file not in found]


@dataclass
class Marker:
    """Call it with the name of a file. `load` reads that file, and must pickle."""

    grammar: Grammar
    load: Callable[[str], Grammar]
    cases: Sequence[Case]
    max_length: int
    limit: int
    exact: bool
    limits: Limits

    @cached_property
    def _comparer(self) -> Comparer:
        return Comparer(self.grammar, self.exact, self.limits)

    def __call__(self, file: str) -> Comparison:
        try:
            other = self.load(file)
            comparison = self._comparer.compare(other, self.max_length, self.limit)
        except EarleyError as error:
            is_over_limit = isinstance(error, LimitError)
            comparison = Comparison(file, error=_in_brief(error), is_over_limit=is_over_limit)
            other = None
        if not self.cases:
            return replace(comparison, grammar=file)
        passed = 0 if other is None else self._passed(other, is_endless=comparison.is_over_limit)
        return replace(comparison, grammar=file, passed=passed, failed=len(self.cases) - passed)

    def _passed(self, grammar: Grammar, is_endless: bool) -> int:
        """Count the lines of the suite that pass. A grammar that never ends gets less time."""
        limits = self.limits
        if is_endless:
            limits = replace(limits, max_chart_size=limits.max_chart_size // len(self.cases) + 1)
        parser = Parser(grammar, lexicon=False, limits=limits)
        passed = 0
        for case in (case.for_words(grammar.words) for case in self.cases):
            with suppress(LimitError):
                if is_met(case, parse_or_refuse(parser, case.sentence, self.exact), limits):
                    passed += 1
        return passed

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps([getattr(self, field.name) for field in fields(self)])

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._pickled,)


@lru_cache(maxsize=1)
def _unpickled(data: bytes) -> Marker:
    """A worker keeps its marker, and with it the sentences of the first grammar."""
    return Marker(*pickle.loads(data))


def _in_brief(error: EarleyError) -> str:
    if not isinstance(error, ReadError):
        return str(error)
    first, *others = error.problems
    text = f"{first.place}: {first.message}"
    return f"{text} (and {len(others)} more)" if others else text
