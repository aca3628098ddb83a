"""Where each part of a statement is written.

While a grammar loads, the reader keeps only what its statements mean, because that is faster. The
positions are found on demand, for one statement, by the same lark grammar with another transformer.
All positions are offsets from the start of the statement.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple, TypeAlias

from lark import Lark, Token, Transformer

from fstruct.notation.parser import feature_name, offset_of
from grammar.notation.reader.parser import ITEM, PLAIN_ARROW, is_token, parse_with, statement_parser

# For speed, lark reads a run of simple features as one token. This pattern finds its parts.
_FLAT_FEATURE = re.compile(r"[+-]?(?P<name>[^\s,=]+)(?:\s*=\s*(?P<value>[^\s,]+))?")
_AFTER_FEATURE_NAME = re.compile(r"\s*(?:=|[-–—−]>|→)")


class WrittenValue(NamedTuple):
    """A value, a category or a word. `name` is that of a structure, a macro or a variable."""

    kind: Literal["structure", "macro", "variable", "sign", "reference", "word", "other"]
    start: int
    stop: int
    name: str = ""
    brackets: tuple[int, int] | None = None  # the positions of "[" and "]"
    features: "tuple[WrittenFeature, ...]" = ()
    macros: "tuple[WrittenValue, ...]" = ()  # those that stand among the features
    gap: "WrittenValue | None" = None
    tag: str = ""
    marked: tuple[int, int] | None = None
    """For a daughter with its own brackets or mark, `(DET)` or `ADJ*`: the span with these."""

    @property
    def outer(self) -> tuple[int, int]:
        return self.marked or (self.start, self.stop)

    @property
    def items(self) -> "list[WrittenFeature | WrittenValue]":
        """The features and the macros between the brackets, from left to right."""
        return sorted(self.features + self.macros, key=lambda item: item.start)

    def feature(self, name: str) -> "WrittenFeature | None":
        return next((feature for feature in self.features if feature.name == name), None)

    @property
    def name_span(self) -> tuple[int, int]:
        start = self.start + len(self.tag)
        return start, start + len(self.name)

    @property
    def gap_start(self) -> int:
        """The position after the name and the brackets."""
        return self.brackets[1] + 1 if self.brackets else self.name_span[1]


class WrittenFeature(NamedTuple):
    name: str
    start: int
    stop: int
    name_span: tuple[int, int]
    value: WrittenValue


_Sides: TypeAlias = tuple[tuple[WrittenValue, ...], ...]
_Statement: TypeAlias = tuple[WrittenValue | None, _Sides]


@lru_cache(maxsize=4096)
def written(text: str, features: bool) -> _Statement:
    """Return the head and the parts of a statement that is known to load.

    A rule gives its mother, and the daughters of each alternative. An equation gives its path, and
    one part with its value. A `%define` and a `%use` give one part, with the value or arguments.
    """
    statement: _Statement = parse_with(_parser, text, features)
    return statement


@cache
def _parser(features: bool, escapes: bool, marks: bool) -> Lark:
    return statement_parser(features, escapes, marks, _Positions(), keeps_tokens=True)


def _span(first: Token | WrittenValue, last: Token | WrittenValue) -> tuple[int, int]:
    start = offset_of(first) if isinstance(first, Token) else first.start
    stop = offset_of(last) + len(last) if isinstance(last, Token) else last.stop
    return start, stop


def _simple(text: str, start: int) -> WrittenValue:
    stop = start + len(text)
    if text.startswith("@"):
        return WrittenValue("macro", start, stop, text[1:])
    if text.startswith("?"):
        return WrittenValue("variable", start, stop, text)
    return WrittenValue("other", start, stop)


def _flat_features(run: Token) -> Iterator[WrittenFeature]:
    offset = offset_of(run)
    for match in _FLAT_FEATURE.finditer(run):
        start, stop = offset + match.start(), offset + match.end()
        name_span = offset + match.start("name"), offset + match.end("name")
        value = WrittenValue("sign", start, stop)
        if match["value"]:
            value = _simple(match["value"], offset + match.start("value"))
        yield WrittenFeature(match["name"], start, stop, name_span, value)


class _Positions(Transformer[Token, Any]):
    """Has one method for each rule of the notation that an edit can touch."""

    def variable(self, parts: list[Token]) -> WrittenValue:
        return _simple(parts[0].value, offset_of(parts[0]))

    macro = variable

    def choice(self, parts: list[Any]) -> WrittenValue:
        return WrittenValue("other", *_span(parts[0], parts[-1]))

    term = collection = reference = choice

    def tagged(self, parts: list[Any]) -> WrittenValue:
        tag: Token = parts[0]
        inner: WrittenValue = parts[1]
        return inner._replace(start=offset_of(tag), tag=tag.ljust(inner.start - offset_of(tag)))

    def structure(self, parts: list[Any]) -> WrittenValue:
        opener, inside, closer, *slash_and_gap = parts
        entries: list[Any] = []
        for part in inside.children:
            entries += _flat_features(part) if is_token(part, "FLAT") else [part]
        return WrittenValue(
            "structure",
            *_span(opener, parts[-1]),
            name=opener.removesuffix("["),
            brackets=(opener.end_pos - 1, closer.start_pos),
            features=tuple(e for e in entries if isinstance(e, WrittenFeature)),
            macros=tuple(e for e in entries if isinstance(e, WrittenValue) and e.kind == "macro"),
            gap=slash_and_gap[-1] if slash_and_gap else None,
        )

    def bare_category(self, parts: list[Any]) -> WrittenValue:
        name, *slash_and_gap = parts
        gap = slash_and_gap[-1] if slash_and_gap else None
        return WrittenValue("structure", *_span(name, parts[-1]), name.value, gap=gap)

    def feature(self, parts: list[Any]) -> WrittenFeature:
        token, value = parts
        name = _AFTER_FEATURE_NAME.split(token)[0]
        start, stop = _span(token, value)
        return WrittenFeature(feature_name(name), start, stop, (start, start + len(name)), value)

    def feature_reference(self, parts: list[Token]) -> WrittenFeature:
        (token,) = parts
        return self.feature([token, WrittenValue("reference", *_span(token, token))])

    def signed(self, parts: list[Token]) -> WrittenFeature:
        (token,) = parts
        start, stop = _span(token, token)
        sign = WrittenValue("sign", start, stop)
        return WrittenFeature(feature_name(token[1:]), start, stop, (start + 1, stop), sign)

    def body(self, parts: list[Any]) -> _Sides:
        alternatives: list[list[WrittenValue]] = [[]]
        is_after_group = False  # a mark after `(A B)` does not belong to B
        for part in parts:
            daughters = alternatives[-1]
            if is_token(part, "BAR"):
                alternatives.append([])
            elif is_token(part, "MARK", "PLUS") and not is_after_group:
                start, _ = daughters[-1].outer
                daughters[-1] = daughters[-1]._replace(marked=(start, part.end_pos))
            else:
                daughters += _daughters(part)
            is_after_group = isinstance(part, list) and len(part) > 1
        return tuple(map(tuple, alternatives))

    def group(self, parts: list[Any]) -> list[WrittenValue]:
        opener, alternatives, closer = parts
        inside = [daughter for daughters in alternatives for daughter in daughters]
        if len(inside) == 1:
            return [inside[0]._replace(marked=_span(opener, closer))]
        return inside

    def rule(self, parts: list[Any]) -> _Statement:
        mother, _, alternatives = parts
        return mother, alternatives

    def plain_rule(self, parts: list[Any]) -> _Statement:
        head, alternatives = parts
        (mother,) = _plain_names(PLAIN_ARROW.sub("", head, count=1), offset_of(head))
        return mother, alternatives

    def equation(self, parts: list[Any]) -> _Statement:
        path, _, value = parts
        return WrittenValue("other", *_span(path, path)), ((value,),)

    def declaration(self, parts: list[Any]) -> _Statement:
        return None, ((parts[-1],),)

    def use(self, parts: list[Any]) -> _Statement:
        arguments: list[WrittenValue] = []
        for part in parts:
            if isinstance(part, WrittenValue):
                arguments.append(part)
            elif is_token(part, "ARGUMENTS"):
                for item in ITEM.finditer(part):
                    arguments.append(_simple(item.group(), offset_of(part) + item.start()))
        return None, (tuple(arguments),)


def _daughters(part: WrittenValue | list[WrittenValue] | Token) -> list[WrittenValue]:
    if not isinstance(part, Token):
        return part if isinstance(part, list) else [part]
    if part.type == "WORD" and len(part) > len("''"):  # the empty word is no daughter
        return [WrittenValue("word", *_span(part, part))]
    return _plain_names(part.value, offset_of(part)) if part.type == "PLAIN_NAMES" else []


def _plain_names(text: str, offset: int) -> list[WrittenValue]:
    return [
        WrittenValue("structure", offset + name.start(), offset + name.end(), name.group())
        for name in ITEM.finditer(text)
    ]
