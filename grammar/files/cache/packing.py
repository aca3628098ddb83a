"""Packs a grammar into lines of JSON, so that `unpacking` can read each line alone.

An empty line stands between two sections:

| Section | One line for |
|---|---|
| The head | All that is needed at once: the settings, the words, and the indices of the samples |
| The values | Each record of `values` |
| The rules | Each rule: the numbers of its model and source, and its word or its body's number |
| The mothers | Each name: the indices of its rules |
| The words | Each word: the indices of the rules that begin with it |

The **model** of a rule is all of it but its body and source. Many entries have the same model.
"""

import json
from collections.abc import Hashable, Iterable, Iterator

from grammar.files.cache.index import RuleIndex
from grammar.files.cache.samples import sample_indices
from grammar.files.cache.values import ValuePacker
from grammar.notation.reader.contents import Contents
from grammar.rule import Rule, Word


def pack(contents: Contents, index: RuleIndex) -> bytes:
    """Return `contents` without its texts, and its `index`. Raises `UnpackableError`."""
    values, declarations, by_first = ValuePacker(), contents.declarations, index.by_first_daughter
    rules = _section(_rule_lines(index.rules, values))
    settings = {
        "start": contents.start,
        "start_source": contents.start_source,
        "has_features": contents.has_features,
        "lexicon": contents.lexicon,
        "shown": contents.shown,
        "spliced": contents.spliced,
    }
    declared = {
        "types": declarations.types,
        "features": declarations.features,
        "macros": declarations.macros,
        "expansions": declarations.expansions,
        "list_names": declarations.list_names,
    }
    head = {
        "type_names": values.number(declarations.type_names),
        "declarations": values.number(declared),
        "settings": values.number(settings),
        "samples": sample_indices(index.rules),
        "mothers": list(index.by_mother),
        "words": list(index.words),
        "phrases": index.phrases,
        "first_names": [pair for pair in by_first.items() if type(pair[0]) is not Word],
    }
    sections = [_section([json.dumps(head)]), values.lines, rules]
    del values, head  # this lowers the peak of memory
    by_word = (by_first.get(Word(word), ()) for word in index.words)
    sections += [_section(map(_numbers_line, each)) for each in (index.by_mother.values(), by_word)]
    return b"\n".join(sections)


def _section(lines: Iterable[str]) -> bytearray:
    section = bytearray()
    for line in lines:
        section += f"{line}\n".encode()
    return section


def _numbers_line(numbers: Iterable[int]) -> str:
    return str(list(numbers))  # this is JSON too, and far quicker than `json.dumps`


def _rule_lines(rules: Iterable[Rule], values: ValuePacker) -> Iterator[str]:
    models: dict[Hashable, int] = {}
    sources: dict[int, int] = {}
    for rule in rules:
        key = rule.name, id(rule.graph), rule.probability, id(rule.variables), rule.origin
        if key not in models:
            model = rule.name, rule.graph, rule.probability, rule.variables, rule.origin
            models[key] = values.number(model)
        if id(rule.source) not in sources:
            sources[id(rule.source)] = values.number(rule.source)
        body = json.dumps(rule.word) if rule.word else values.number(rule.body)
        yield f"[{models[key]},{sources[id(rule.source)]},{body}]"
