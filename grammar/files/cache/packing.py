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
from collections.abc import Hashable, Iterable, Iterator, Sequence

from fstruct.values.graph import Graph, in_degrees
from grammar.files.cache.values import ValuePacker
from grammar.index import RuleIndex
from grammar.notation.reader.contents import Contents
from grammar.rule import Rule, Word

_SETTINGS = ("start", "start_source", "has_features", "lexicon", "shown", "spliced")
_DECLARED = ("types", "features", "macros", "expansions", "list_names")


def pack(contents: Contents, index: RuleIndex) -> bytes:
    """Return `contents` without its texts, and its `index`. Raises `UnpackableError`."""
    values = ValuePacker()
    by_first = index.by_first_daughter
    rules = _section(_rule_lines(index.rules, values))
    settings = {name: getattr(contents, name) for name in _SETTINGS}
    declared = {name: getattr(contents.declarations, name) for name in _DECLARED}
    head = {
        "type_names": values.number(contents.declarations.type_names),
        "declarations": values.number(declared),
        "settings": values.number(settings),
        "samples": _sample_indices(index.rules),
        "mothers": list(index.by_mother),
        "words": list(index.words),
        "phrases": index.phrases,
        "first_names": [(first, at) for first, at in by_first.items() if type(first) is not Word],
    }
    sections = [_section([json.dumps(head)]), values.lines, rules]
    del values, head  # this lowers the peak of memory
    by_word = (by_first.get(Word(word), ()) for word in index.words)
    sections.append(_section(map(_numbers_line, index.by_mother.values())))
    sections.append(_section(map(_numbers_line, by_word)))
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


def _sample_indices(rules: Sequence[Rule]) -> list[int]:
    """Return the indices of all `rules`, except for the one-word entries that show nothing new.

    An entry shows something new if no earlier one has its name together with a probability, or
    without one, or if no earlier one has one of its `_kinds_of_arc`.
    """
    indices = []
    seen: set[Hashable] = set()
    seen_graphs: set[int] = set()
    for index, rule in enumerate(rules):
        if not rule.word or rule.origin or rule.word.split() != [rule.word]:
            indices.append(index)
            continue
        known = len(seen)
        seen.add((rule.name, rule.probability is None, rule.is_plain))
        if not rule.is_plain and id(rule.graph) not in seen_graphs:
            seen_graphs.add(id(rule.graph))
            seen.update(_kinds_of_arc(rule.graph))
        if len(seen) > known:
            indices.append(index)
    return indices


def _kinds_of_arc(graph: Graph) -> Iterator[Hashable]:
    """Yield for each arc whether it begins at the root, its feature, and what it leads to.

    That is an atom, or else the kind of a node and whether the node is shared.
    """
    degrees = in_degrees(graph)
    for at, (_, arcs) in enumerate(graph.nodes):
        is_root = at == graph.roots[0]
        for feature, ref in arcs:
            if type(ref) is int:
                kind, _ = graph.nodes[ref]
                yield is_root, feature, kind, degrees[ref] > 1
            else:
                yield is_root, feature, ref
