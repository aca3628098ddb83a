"""Finds a packed grammar in the user's cache folder, or reads the grammar and stores it.

The key of a file covers the names and texts of the grammar's files, the limits of the reader, and
the code that reads and packs, with its version of Python. So a run that finds the file gives the
same answers as a run that does not.

The file has lines of JSON, each of which is read only when it is asked for. An empty line
stands between two sections:

| Section | One line for |
|---|---|
| The head | All that is needed at once: the settings, the words, and the indices of the samples |
| The values | Each record |
| The rules | Each rule: the numbers of its model and source, and its word or its body's number |
| The mothers | Each name: the indices of its rules |
| The words | Each word: the indices of the rules that begin with it |

The **model** of a rule is all of it but its body and source. Many entries have the same model.
A **record** is a string, a number, a truth value or null, or else a list: the name of a type, and
the numbers of the records of its parts. Only the types in `_MAKERS` can be named, so a record
cannot run code. Equal values share one record.
"""

import hashlib
import json
import os
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from fstruct.limits import Limits
from fstruct.notation import syntax
from fstruct.notation.declarations import Declarations
from fstruct.support.cache_files import cache_file, read_checked, write_checked
from fstruct.support.garbage_collection import collector_paused
from fstruct.values.atoms import AtomSet, Scalar, TypeNames
from fstruct.values.graph import Graph, ListOf, Node, in_degrees
from grammar.files.source import Line, Source
from grammar.index import Contents, LazyRules, RuleIndex, index_of
from grammar.notation.reader.lines import Includer
from grammar.rule import Group, Origin, Pattern, Rule, Symbol, Word

FEWEST_ENTRIES = 2000  # a grammar whose paradigms make fewer is read quickly enough
_MOST_FILES = 8  # each has some megabytes
_LARGEST_FILE = 1 << 28  # bytes; no more is read of a damaged file
_NAME_LENGTH = 16  # hexadecimal digits
_ENDING = ".grammar"
_NOT_FOR_READING = {"__pycache__", "analysis", "checks", "display", "editing", "transforms"}
_SETTINGS = ("start", "start_source", "has_features", "settings")
_DECLARED = ("types", "features", "macros", "expansions", "list_names")
_NAMED_TUPLES: list[Any] = [
    *(Scalar, ListOf, Line, Source, Group, Origin, Word),
    *(syntax.Variable, syntax.Macro, syntax.Reference, syntax.Tagged, syntax.Choice),
    *(syntax.TermText, syntax.Items, syntax.Feature, syntax.Flat, syntax.Structure),
]
_SIMPLE = {str, int, float, bool, type(None)}
_WITH_MEMBERS = {tuple, frozenset, *_NAMED_TUPLES}
_MAKERS: dict[str, Callable[..., object]] = {
    **{kind.__name__: kind for kind in _NAMED_TUPLES},
    "tuple": lambda *parts: parts,
    "frozenset": lambda *parts: frozenset(parts),
    "dict": lambda *pairs: dict(pairs),
    "Graph": lambda roots, *nodes: Graph(roots, nodes),
    "Node": lambda kind, *arcs: (kind, arcs),
    "Pattern": Pattern,
    "Rule": lambda name, body, graph, details: Rule(name, body, graph, **details),
}


def read_cached(
    file: str, text: str, features: bool | None, limits: Limits, encoding: str | None
) -> tuple[Contents, RuleIndex]:
    """Read the grammar whose main `file` has `text`. See `read_grammar`."""
    includer = Includer(limits, {file: text}, encoding)
    includer.read_texts()
    texts = includer.texts
    has_paradigms = any("paradigm" in each for each in texts.values())
    # The name depends only on the path, so a new version of the grammar replaces the old one.
    name = hashlib.sha256(os.fsencode(Path(file).absolute())).hexdigest()[:_NAME_LENGTH] + _ENDING
    place = cache_file(name) if has_paradigms and not includer.problems else None
    key = _key(texts, features, limits) if place else b""
    if place and (data := read_checked(place, key, _LARGEST_FILE)):
        with suppress(Exception):  # whatever is wrong with the file, the texts can be read again
            return _unpack(data, texts, limits)
    from grammar.notation.reader.assembly import read_grammar  # it imports lark, which is slow

    contents = read_grammar(texts, features, limits, encoding)
    index = index_of(contents.rules)
    entries = (rule for rule in index.rules if rule.word and rule.source.kind == "paradigm")
    if place and len(list(entries)) >= FEWEST_ENTRIES and os.access(place.parent, os.W_OK):
        with suppress(_UnpackableError, RecursionError):
            write_checked(place, key, _pack(contents, index))
            _remove_old_files(place.parent)
    return contents, index


def _key(texts: dict[str, str], features: bool | None, limits: Limits) -> bytes:
    of_reader = replace(limits, max_sentence_length=1, max_chart_size=1, max_search_steps=1)
    lengths = [(name, len(text)) for name, text in texts.items()]
    settings = repr((lengths, features, of_reader, sys.version))
    checksum = hashlib.sha256(_code_checksum())
    for text in (settings, *texts.values()):
        checksum.update(text.encode(errors="surrogatepass"))
    return checksum.digest()


def _code_files() -> Iterator[Path]:
    """Yield the files of the packages `fstruct` and `grammar` on which reading may depend."""
    for package in ("fstruct", "grammar"):
        for folder, folders, names in os.walk(sys.modules[package].__path__[0]):
            folders[:] = sorted(set(folders) - _NOT_FOR_READING)
            yield from (Path(folder, name) for name in sorted(names))


@cache
def _code_checksum() -> bytes:
    checksum = hashlib.sha256()
    for file in _code_files():
        with suppress(OSError):
            checksum.update(file.read_bytes())
    return checksum.digest()


def _remove_old_files(folder: Path) -> None:
    """Only names as `read_cached` makes them count: the folder may be the user's own."""
    own = folder.glob("[0-9a-f]" * _NAME_LENGTH + _ENDING)
    with suppress(OSError):
        for file in sorted(own, key=os.path.getmtime)[:-_MOST_FILES]:
            file.unlink()


class _UnpackableError(Exception):
    """A value has a type for which there is no record, such as a logic term."""


def _pack(contents: Contents, index: RuleIndex) -> bytes:
    """Return `contents` without its texts, and its `index`. Raises `UnpackableError`."""
    values = _ValuePacker()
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
    for table in (index.by_mother.values(), by_word):
        # A list of numbers is written as in JSON, and `str` is far quicker than `json.dumps`.
        sections.append(_section(str(list(indices)) for indices in table))
    return b"\n".join(sections)


def _section(lines: Iterable[str]) -> bytearray:
    section = bytearray()
    for line in lines:
        section += f"{line}\n".encode()
    return section


class _ValuePacker:
    """Collects the records of values. `lines` has the JSON of each, with a line break.

    Two graphs or patterns share a record only if they are one object. So the unpacked rules share
    them exactly as the original rules do.
    """

    def __init__(self) -> None:
        self.lines = bytearray()
        self._count = 0
        self._numbers: dict[Hashable, int] = {}
        self._objects: dict[int, int] = {}  # by `id`, so the caller must keep them alive
        self._nodes: dict[Node, int] = {}

    def number(self, value: Any) -> int:
        """Return the number of the record for `value`. Raises `UnpackableError`."""
        kind = type(value)
        if kind in _SIMPLE:
            key = value, kind.__name__  # without its type, 1 would equal True
            if key not in self._numbers:
                self._numbers[key] = self._added(json.dumps(value))
            return self._numbers[key]
        if kind in _WITH_MEMBERS:
            return self._compound(kind.__name__, *map(self.number, value))
        if kind is dict:
            return self._compound("dict", *map(self.number, value.items()))
        if kind is AtomSet:
            return self._compound("AtomSet", self.number(value.members), self.number(value.negated))
        if id(value) not in self._objects:
            self._objects[id(value)] = self._added(_line(kind.__name__, self._parts(value)))
        return self._objects[id(value)]

    def _parts(self, value: object) -> list[int]:
        if type(value) is Graph:
            return [self.number(value.roots), *map(self._node, value.nodes)]
        if type(value) is Pattern:
            return list(map(self.number, (value.whole, value.parts, value.size)))
        if type(value) is Rule and not value.origin:
            details = {key: getattr(value, key) for key in ("probability", "source", "variables")}
            return list(map(self.number, (value.name, value.body, value.graph, details)))
        raise _UnpackableError(type(value).__name__)

    def _node(self, node: Node) -> int:
        number = self._nodes.get(node)
        if number is None:
            kind, arcs = node
            number = self._nodes[node] = self._compound("Node", *map(self.number, (kind, *arcs)))
        return number

    def _compound(self, name: str, *parts: int) -> int:
        line = _line(name, parts)
        if line not in self._numbers:
            self._numbers[line] = self._added(line)
        return self._numbers[line]

    def _added(self, line: str) -> int:
        self.lines += f"{line}\n".encode()
        self._count += 1
        return self._count - 1


def _line(name: str, parts: Iterable[int]) -> str:
    return ",".join([f'["{name}"', *map(str, parts)]) + "]"


def _rule_lines(rules: Iterable[Rule], values: _ValuePacker) -> Iterator[str]:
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


def _unpack(data: bytes, texts: dict[str, str], limits: Limits) -> tuple[Contents, RuleIndex]:
    """Return the grammar in `data`, which was read from `texts` under `limits`."""
    first, *sections = data.split(b"\n\n")
    head = json.loads(first)
    value_lines, rule_lines, mother_lines, word_lines = map(bytes.splitlines, sections)
    values = _Values(value_lines)
    values.type_names = type_names = values[head["type_names"]]
    declarations = Declarations(limits, type_names=type_names, **values[head["declarations"]])
    rules = _PackedRules(rule_lines, values)
    words = dict(zip(head["words"], word_lines, strict=True))
    samples = tuple(map(rules.__getitem__, head["samples"]))
    by_mother = _PackedIndices(dict(zip(head["mothers"], mother_lines, strict=True)))
    by_first = _ByFirstDaughter(rules, dict(head["first_names"]), _PackedIndices(words))
    phrases = {word: list(map(tuple, each)) for word, each in head["phrases"].items()}
    index = RuleIndex(rules, samples, by_mother, by_first, words, phrases)
    settings = values[head["settings"]]
    return Contents(rules, declarations=declarations, texts=texts, **settings), index


class _Values(dict[int, Any]):
    """The values of records, by number. Each is built when it is first looked up."""

    def __init__(self, lines: Sequence[bytes]) -> None:
        self._lines = lines
        self.type_names: TypeNames = {}  # must be set before any set of atoms is looked up

    def __missing__(self, number: int) -> Any:
        return self.setdefault(number, self._value(json.loads(self._lines[number].decode())))

    def build_all(self) -> None:
        """Build all values, which is quicker than looking each one up."""
        for number, record in enumerate(_all_records(self._lines)):
            if number not in self:
                self.setdefault(number, self._value(record))

    def _value(self, record: Any) -> object:
        if type(record) is not list:
            return sys.intern(record) if type(record) is str else record
        name, *numbers = record
        parts = map(self.__getitem__, numbers)
        if name == "AtomSet":
            members, negated = parts
            return AtomSet(members, negated, self.type_names)
        return _MAKERS[name](*parts)


def _all_records(lines: Sequence[bytes]) -> list[Any]:
    """Return the record on each of `lines`. One call of the JSON reader is quicker than many."""
    records: list[Any] = json.loads(b"[%b]" % b",".join(lines))
    return records


class _PackedRules(LazyRules):
    def __init__(self, lines: Sequence[bytes], values: _Values) -> None:
        self._lines = lines
        self._values = values
        self._built: dict[int, Rule] = {}

    def __len__(self) -> int:
        return len(self._lines)

    def _rule(self, index: int) -> Rule:
        return self._built.get(index) or self._build(index, json.loads(self._lines[index].decode()))

    @cached_property
    def _all_rules(self) -> tuple[Rule, ...]:
        with collector_paused():
            self._values.build_all()
            return tuple(map(self._build, range(len(self)), _all_records(self._lines)))

    def _build(self, index: int, record: Any) -> Rule:
        values = self._values
        model, source, body = record
        name, graph, probability, variables, origin = values[model]
        body = (Word(body),) if type(body) is str else values[body]
        rule = Rule(name, body, graph, source=values[source], variables=variables)
        rule.probability = probability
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


@dataclass(eq=False)
class _ByFirstDaughter(Mapping[Symbol | None, Sequence[int]]):
    """The indices of the rules that begin with each symbol. To list the symbols takes all rules."""

    _rules: Sequence[Rule]
    _by_name: dict[str | None, list[int]]
    _by_word: _PackedIndices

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
