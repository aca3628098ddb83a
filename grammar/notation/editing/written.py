"""A statement as it is written: each of its parts, with the characters that it covers.

The reader keeps only what a statement means. This module runs the same lark grammar again, and
keeps the positions. All positions count from the start of the statement.
"""

import re
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple

from lark import Lark, Token, Transformer

from fstruct.notation.parser import feature_name
from grammar.notation.reader.parser import parse_with, statement_parser

_FLAT_FEATURE = re.compile(r"([+-]?)([^\s,=]+)(?:\s*=\s*([^\s,]+))?")
_FEATURE_NAME = re.compile(r"(.*?)\s*(?:=|[-–—−]>.*|→.*)", re.DOTALL)


class WrittenValue(NamedTuple):
    """A value, a category or a word. `name` is that of a structure, a macro or a variable."""

    kind: Literal["structure", "macro", "variable", "sign", "reference", "word", "other"]
    start: int
    stop: int
    name: str = ""
    brackets: tuple[int, int] | None = None
    """The positions of "[" and "]"."""
    features: "tuple[WrittenFeature, ...]" = ()
    macros: "tuple[WrittenValue, ...]" = ()
    """The macros that stand among the features."""
    gap: "WrittenValue | None" = None
    tag: str = ""
    marked: tuple[int, int] | None = None
    """For a daughter with its own brackets or mark, `(DET)` or `ADJ*`: the span with these."""

    @property
    def outer(self) -> tuple[int, int]:
        return self.marked or (self.start, self.stop)

    def feature(self, name: str) -> "WrittenFeature | None":
        return next((feature for feature in self.features if feature.name == name), None)

    @property
    def gap_start(self) -> int:
        """The position after the name and the brackets."""
        return self.brackets[1] + 1 if self.brackets else self.start + len(self.tag + self.name)


class WrittenFeature(NamedTuple):
    name: str
    start: int
    name_span: tuple[int, int]
    value: WrittenValue

    @property
    def stop(self) -> int:
        return self.value.stop


class WrittenStatement(NamedTuple):
    """`head` is the mother of a rule, or the path of an equation.

    A rule has a list of daughters for each alternative. An equation, a macro and a `%use` have one
    list, with their value or their arguments.
    """

    head: WrittenValue | None
    parts: tuple[tuple[WrittenValue, ...], ...]


@lru_cache(maxsize=4096)
def written(text: str, features: bool) -> WrittenStatement:
    """Return the parts of a rule, an equation, a `%define` or a `%use` that is known to load."""
    statement: WrittenStatement = parse_with(_parser, text, features)
    return statement


@cache
def _parser(features: bool, escapes: bool, marks: bool) -> Lark:
    return statement_parser(features, escapes, marks, _Positions(), keeps_tokens=True)


def _span(first: Any, last: Any) -> tuple[int, int]:
    return (
        first.start_pos if isinstance(first, Token) else first.start,
        last.end_pos if isinstance(last, Token) else last.stop,
    )  # type: ignore[return-value]


def _simple(text: str, start: int) -> WrittenValue:
    if text[0] in "?@":
        kind: Any = "variable" if text[0] == "?" else "macro"
        return WrittenValue(kind, start, start + len(text), text.removeprefix("@"))
    return WrittenValue("other", start, start + len(text))


def _flat_features(run: Token) -> list[WrittenFeature]:
    features, offset = [], _span(run, run)[0]
    for match in _FLAT_FEATURE.finditer(run):
        start, name = offset + match.start(), (offset + match.start(2), offset + match.end(2))
        value = WrittenValue("sign", start, name[1])
        if match[3]:
            value = _simple(match[3], offset + match.start(3))
        features.append(WrittenFeature(match[2], start, name, value))
    return features


class _Positions(Transformer[Token, Any]):
    """Has one method for each rule of the notation that an edit can touch."""

    def variable(self, parts: list[Token]) -> WrittenValue:
        return _simple(parts[0].value, _span(parts[0], parts[0])[0])

    macro = variable

    def choice(self, parts: list[Any]) -> WrittenValue:
        return WrittenValue("other", *_span(parts[0], parts[-1]))

    term = collection = reference = choice

    def tagged(self, parts: list[Any]) -> WrittenValue:
        start, inner = _span(parts[0], parts[0])[0], parts[1]
        value: WrittenValue = inner._replace(start=start, tag=parts[0].ljust(inner.start - start))
        return value

    def entries(self, parts: list[Any]) -> list[Any]:
        flat = (_flat_features(p) if getattr(p, "type", "") == "FLAT" else [p] for p in parts)
        return [entry for entries in flat for entry in entries]

    def structure(self, parts: list[Any]) -> WrittenValue:
        opener, entries, closer = parts[:3]
        return WrittenValue(
            "structure",
            *_span(opener, parts[-1]),
            name=opener[:-1],
            brackets=(opener.end_pos - 1, closer.start_pos),
            features=tuple(e for e in entries if isinstance(e, WrittenFeature)),
            macros=tuple(e for e in entries if isinstance(e, WrittenValue) and e.kind == "macro"),
            gap=parts[4] if parts[3:] else None,
        )

    def bare_category(self, parts: list[Any]) -> WrittenValue:
        gap = parts[2] if parts[1:] else None
        return WrittenValue("structure", *_span(parts[0], parts[-1]), parts[0].value, gap=gap)

    def feature(self, parts: list[Any]) -> WrittenFeature:
        name, start = _FEATURE_NAME.findall(parts[0])[0], parts[0].start_pos
        return WrittenFeature(feature_name(name), start, (start, start + len(name)), parts[1])

    def feature_reference(self, parts: list[Any]) -> WrittenFeature:
        return self.feature([parts[0], WrittenValue("reference", *_span(parts[0], parts[0]))])

    def signed(self, parts: list[Token]) -> WrittenFeature:
        start, stop = _span(parts[0], parts[0])
        sign = WrittenValue("sign", start, stop)
        return WrittenFeature(feature_name(parts[0][1:]), start, (start + 1, stop), sign)

    def body(self, parts: list[Any]) -> tuple[tuple[WrittenValue, ...], ...]:
        alternatives: list[list[WrittenValue]] = [[]]
        is_single = False  # whether a mark would belong to the last daughter alone
        for part in parts:
            daughters = alternatives[-1]
            if isinstance(part, Token) and part.type == "BAR":
                alternatives.append([])
            elif isinstance(part, Token) and part.type in ("MARK", "PLUS") and is_single:
                span = daughters[-1].outer[0], _span(part, part)[1]
                daughters[-1] = daughters[-1]._replace(marked=span)
            daughters += (found := _daughters(part))
            is_single = len(found) == 1 or not isinstance(part, list)
        return tuple(map(tuple, alternatives))

    def group(self, parts: list[Any]) -> list[WrittenValue]:
        inside = [daughter for option in parts[1] for daughter in option]
        return inside if inside[1:] else [inside[0]._replace(marked=_span(parts[0], parts[2]))]

    plain_body = body

    def rule(self, parts: list[Any]) -> WrittenStatement:
        return WrittenStatement(parts[0], parts[2])

    def plain_rule(self, parts: list[Any]) -> WrittenStatement:
        name = re.sub(r"\s*(?:[-–—−]+>|.)$", "", parts[0], count=1)
        return WrittenStatement(_plain_names(name, parts[0].start_pos)[0], parts[1])

    def equation(self, parts: list[Any]) -> WrittenStatement:
        return WrittenStatement(self.choice(parts[:1]), ((parts[2],),))

    def definition(self, parts: list[Any]) -> WrittenStatement:
        return WrittenStatement(None, ((parts[-1],),))

    def use(self, parts: list[Any]) -> WrittenStatement:
        arguments: list[WrittenValue] = []
        for part in parts:
            if isinstance(part, WrittenValue):
                arguments.append(part)
            elif part.type == "ARGUMENTS":
                found = re.finditer(r"[^\s,]+", part)
                arguments += (_simple(m.group(), part.start_pos + m.start()) for m in found)
        return WrittenStatement(None, (tuple(arguments),))


def _daughters(part: WrittenValue | list[WrittenValue] | Token) -> list[WrittenValue]:
    if not isinstance(part, Token):
        return part if isinstance(part, list) else [part]
    if part.type == "WORD" and len(part) > 2:
        return [WrittenValue("word", *_span(part, part))]
    return _plain_names(part.value, _span(part, part)[0]) if part.type == "PLAIN_NAMES" else []


def _plain_names(text: str, offset: int) -> list[WrittenValue]:
    return [
        WrittenValue("structure", offset + match.start(), offset + match.end(), match.group())
        for match in re.finditer(r"\S+", text)
    ]
