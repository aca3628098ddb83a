"""`Finding`, the result of a check, and the place in the text of a rule at which it points.

A check looks at rules after macros, paradigms and equations have been applied. So the name that it
complains of need not stand in the rule's own line, and the same letters may stand there for
something else. A fix is made only for a place that is certain.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from fstruct.changes import Suggestion
from fstruct.errors import NotationError, Problem
from fstruct.values.graph import NAME, SLASH, Path
from grammar.files.source import Source, without_comment
from grammar.grammar import Grammar

if TYPE_CHECKING:
    from grammar.notation.reader.spans import WrittenValue

Severity: TypeAlias = Literal["error", "warning"]
_Offsets: TypeAlias = tuple[int, int]  # where a part of a statement starts and stops
_NOWHERE = (0, 0)
_NAME = re.compile(r"\??\w+(?:-\w+)*")
_DECLARATION = re.compile(
    r"""^[ \t]*%\s* paradigm\b .*? ^[ \t]*%\s*end\b        # a whole paradigm
      | ^[ \t]*%\s* (?:define|type)\b (?:\\[^\n]*\n|[^\n])*  # a macro or a type, in several lines
    """,
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)


@dataclass(frozen=True, kw_only=True)
class Finding(Problem):
    """What `check` has found. `code` names its kind, and `hint` says what to try."""

    severity: Severity
    code: str

    @classmethod
    def of(cls, problem: Problem, severity: Severity = "error") -> "Finding":
        return cls(**vars(problem), severity=severity)


class Excerpt(NamedTuple):
    """The `text` at an `offset` of a statement. It is certain if it is what a finding is about."""

    offset: int
    text: str
    is_certain: bool = False

    def replaced(self, new: str, title: str = "") -> Suggestion | None:
        """Return the suggestion to write `new` here, or None if the place is not certain."""
        if not self.is_certain or new == self.text:
            return None
        return Suggestion(title or f"Change {self.text} to {new}", self.offset, self.text, new)


def finding(
    severity: Severity,
    code: str,
    source: Source,
    message: str,
    hint: str,
    at: Excerpt | None = None,
    fix: Suggestion | None = None,
) -> Finding:
    """Return a finding that points `at` a piece of a rule, or else at the whole rule."""
    offset, text, _ = at or _whole_rule(source)
    # A statement without a line is in no file, as a start category from the command line.
    fixes = [fix] if fix and source.statement.number else []
    error = NotationError(offset, message, hint, code=code, length=len(text), suggestions=fixes)
    return Finding.of(source.statement.problem(error), severity)


def _whole_rule(source: Source) -> Excerpt:
    """Return the text from the beginning of the rule to the end of its alternative."""
    text = source.statement.text[source.offset : source.stop or None]
    return Excerpt(source.offset, without_comment(text).rstrip())


def first_mention(source: Source, name: str) -> Excerpt:
    """Return the first place that looks like `name`, or else the whole rule."""
    found = _matches(source, name, [(0, source.head), _right_side(source)])
    return found[0] if found else _whole_rule(source)


class RuleText:
    """The text of the rule, or of the `%start`, that `source` points at."""

    def __init__(self, grammar: Grammar, source: Source) -> None:
        self._grammar = grammar
        self._source = source
        self.is_written = source.kind == "written" and grammar.dialect is None
        """Whether the statement is a rule in the usual notation."""

    def start_name(self, name: str) -> Excerpt:
        """Return the name in a `%start` line."""
        statement = self._source.statement
        keyword = re.match(r"\s*%\s*start\s+", statement.text)
        if keyword and statement.text.startswith(name, keyword.end()):
            return Excerpt(keyword.end(), name, self._grammar.dialect != "BNF")
        return first_mention(self._source, name)

    def daughter(self, name: str) -> Excerpt:
        return self.daughter_value(name, (NAME,), name)

    def daughter_value(self, name: str, path: Path, atom: str) -> Excerpt:
        """Return the `atom` that a daughter `name` has at `path`."""
        daughters = [each for each in self._categories()[1:] if each.name == name]
        spans = [part.value for part in _parts(daughters) if part.path == path]
        return self._find(atom, spans, [_right_side(self._source)])

    def feature(self, name: str) -> Excerpt:
        spans = [part.name for part in _parts(self._categories()) if part.path[-1] == name]
        return self._find(name, spans)

    def nested_feature(self, category: str, path: Path) -> Excerpt:
        """Return the last feature of `path`, in a category of this name."""
        categories = [each for each in self._categories() if each.name == category]
        return self._find(path[-1], [part.name for part in _parts(categories) if part.path == path])

    def value(self, feature: str, atom: str) -> Excerpt:
        spans = [part.value for part in _parts(self._categories()) if part.path[-1] == feature]
        return self._find(atom, spans)

    def lone_variable(self, name: str) -> Excerpt:
        spans = [(each.start, each.stop) for each in self._categories()]
        is_lone = len(_matches(self._source, name, spans)) == 1
        return self._find(name, spans if is_lone else [])

    def with_feature(
        self, name: str, is_mother: bool, feature: str, title: str
    ) -> Suggestion | None:
        """Return the suggestion to add `feature` to the mother, or to the one daughter `name`."""
        side = self._categories()[:1] if is_mother else self._categories()[1:]
        found = [each for each in side if each.name == name]
        if len(found) != 1:
            return None
        (category,) = found
        if category.brackets is None:
            return Suggestion(title, category.gap_start, "", f"[{feature}]")
        opening, closing = category.brackets
        is_empty = not self._source.statement.text[opening + 1 : closing].strip()
        return Suggestion(title, opening + 1, "", feature if is_empty else f"{feature}, ")

    def _categories(self) -> list["WrittenValue"]:
        """Return the mother and the daughters. The list is empty unless the rule `is_written`."""
        if not self.is_written:
            return []
        mother, daughters = _parsed(self._source.statement.text, self._grammar.has_features)
        start, stop = _right_side(self._source)
        first = bisect_left(daughters, start, key=attrgetter("start"))
        last = bisect_left(daughters, stop, key=attrgetter("start"))
        return [mother, *daughters[first:last]]

    def _find(
        self, name: str, certain: Sequence[_Offsets], others: Sequence[_Offsets] = ()
    ) -> Excerpt:
        """Return `name` in one of the `certain` spans, or else in the `others` or anywhere."""
        source = self._source
        if found := _matches(source, name, certain):
            return found[0]._replace(is_certain=True)
        if found := _matches(source, name, others or [(0, source.head), _right_side(source)]):
            return found[0]._replace(is_certain=self._comes_from_argument(name))
        return _whole_rule(source)

    def _comes_from_argument(self, name: str) -> bool:
        """Return whether a `%use` has `name` once, and no declaration has it too."""
        if self._source.kind != "paradigm":
            return False
        if any(name in _declared_names(text) for text in self._grammar.texts.values()):
            return False
        return _NAME.findall(self._source.statement.text).count(name) == 1


@lru_cache(maxsize=64)
def _parsed(statement: str, has_features: bool) -> tuple["WrittenValue", list["WrittenValue"]]:
    """Return the mother, and the daughters of all alternatives."""
    from grammar.notation.reader.spans import written  # imported here to keep start-up short

    mother, alternatives = written(statement, has_features)
    assert mother
    return mother, [daughter for daughters in alternatives for daughter in daughters]


class _Part(NamedTuple):
    """A feature of a category, with the spans of its name and of its value."""

    path: Path
    name: _Offsets
    value: _Offsets


def _parts(structures: Sequence["WrittenValue"], above: Path = ()) -> Iterator[_Part]:
    """Yield all features of `structures`. The name of a category is the value of `NAME`."""
    for structure in structures:
        if structure.kind == "structure":
            yield _Part((*above, NAME), _NOWHERE, structure.name_span)
        for feature in structure.features:
            path, value = (*above, feature.name), feature.value
            atoms = (value.start, value.stop) if value.kind == "other" else _NOWHERE
            yield _Part(path, feature.name_span, atoms)
            yield from _parts([value], path)
        if structure.gap:
            yield from _parts([structure.gap], (*above, SLASH))


def _right_side(source: Source) -> _Offsets:
    return source.start, source.stop or len(source.statement.text)


def _matches(source: Source, name: str, spans: Sequence[_Offsets]) -> list[Excerpt]:
    """Return the places in `spans` that have `name` as a whole name, or in quotes as a value."""
    spelt = re.escape(name).replace("_", "[_ ]")  # in BNF, noun_phrase is written <noun phrase>
    whole_name = rf"""(?<![\w?@'"])(?<!\w-){spelt}(?![\w'"]|-\w)"""
    quoted_value = rf"""(?<=[=|~])(['"]){spelt}\1"""
    pattern = re.compile(f"{whole_name}|{quoted_value}")
    text = source.statement.text
    matches = [match for start, stop in spans for match in pattern.finditer(text, start, stop)]
    return [Excerpt(match.start(), match[0]) for match in matches]


@lru_cache(maxsize=64)
def _declared_names(text: str) -> frozenset[str]:
    """Return the names in the paradigms, macros and types of a file."""
    return frozenset(_NAME.findall(" ".join(_DECLARATION.findall(text))))
