"""Reads what `packing` has written. A rule or an index is read only when it is asked for."""

import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from fstruct.limits import Limits
from fstruct.notation.declarations import Declarations
from fstruct.support.garbage_collection import collector_paused
from grammar.files.cache.values import Values, all_records
from grammar.index import LazyRules, RuleIndex, phrasal_rules_of
from grammar.notation.reader.contents import Contents
from grammar.rule import Rule, Symbol, Word


def unpack(data: bytes, texts: dict[str, str], limits: Limits) -> tuple[Contents, RuleIndex]:
    """Return the grammar in `data`, which was read from `texts` under `limits`."""
    first, *sections = data.split(b"\n\n")
    head = json.loads(first)
    value_lines, rule_lines, mother_lines, word_lines = map(bytes.splitlines, sections)
    values = Values(value_lines)
    values.type_names = type_names = values[head["type_names"]]
    declarations = Declarations(limits, type_names=type_names, **values[head["declarations"]])
    rules = _PackedRules(rule_lines, values)
    samples = tuple(map(rules.__getitem__, head["samples"]))
    words = dict(zip(head["words"], word_lines, strict=True))
    index = RuleIndex(
        rules,
        samples,
        _PackedIndices(dict(zip(head["mothers"], mother_lines, strict=True))),
        _ByFirstDaughter(rules, dict(head["first_names"]), _PackedIndices(words)),
        phrasal_rules_of(samples),
        words,
        {word: list(map(tuple, phrases)) for word, phrases in head["phrases"].items()},
    )
    settings = values[head["settings"]]
    return Contents(rules, declarations=declarations, texts=texts, **settings), index


class _PackedRules(LazyRules):
    def __init__(self, lines: Sequence[bytes], values: Values) -> None:
        self._lines = lines
        self._values = values
        self._built: dict[int, Rule] = {}

    def __len__(self) -> int:
        return len(self._lines)

    def _rule(self, index: int) -> Rule:
        return self._built.get(index) or self._build(index, json.loads(self._lines[index].decode()))

    def _all_rules(self) -> tuple[Rule, ...]:
        with collector_paused():
            self._values.build_all()
            return tuple(map(self._build, range(len(self)), all_records(self._lines)))

    def _build(self, index: int, record: Any) -> Rule:
        values = self._values
        model, source, body = record
        name, graph, probability, variables, origin = values[model]
        body = (Word(body),) if type(body) is str else values[body]
        rule = Rule(
            name, body, graph, probability=probability, source=values[source], variables=variables
        )
        rule.origin = origin
        return self._built.setdefault(index, rule)  # if it was built before, that one stays


class _PackedIndices(Mapping[str, Sequence[int]]):
    """The indices of the rules for each name or word."""

    def __init__(self, lines: dict[str, bytes]) -> None:
        self._lines = lines
        self._read: dict[str, list[int]] = {}

    def __getitem__(self, key: str) -> Sequence[int]:
        if key not in self._read:
            self._read[key] = json.loads(self._lines[key].decode())
        return self._read[key]

    def __contains__(self, key: object) -> bool:
        return key in self._lines

    def __iter__(self) -> Iterator[str]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)


class _ByFirstDaughter(Mapping[Symbol | None, Sequence[int]]):
    """The indices of the rules that begin with each symbol. To list the symbols takes all rules."""

    def __init__(
        self, rules: Sequence[Rule], by_name: dict[str | None, list[int]], by_word: _PackedIndices
    ) -> None:
        self._rules = rules
        self._by_name = by_name
        self._by_word = by_word

    def __getitem__(self, symbol: Symbol | None) -> Sequence[int]:
        if not isinstance(symbol, Word):
            return self._by_name[symbol]
        if indices := self._by_word[symbol.text]:
            return indices
        raise KeyError(symbol)  # the word only stands later in a rule

    @cached_property
    def _symbols(self) -> dict[Symbol | None, None]:
        return {rule.body[0] if rule.body else None: None for rule in self._rules}

    def __iter__(self) -> Iterator[Symbol | None]:
        return iter(self._symbols)

    def __len__(self) -> int:
        return len(self._symbols)
