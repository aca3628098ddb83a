"""What a typed grammar consists of, and the reading of one more description with its types."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fstruct.errors import NotationError, Problem
from fstruct.types.hierarchy import FaultError, TypeHierarchy
from fstruct.values.graph import Graph
from fstruct.values.types import Definition
from fstruct.values.walks import subgraph
from grammar.errors import GrammarError
from grammar.files.source import Line, Source
from grammar.rule import Rule, Symbol, Word
from grammar.tdl.configuration import AceConfiguration
from grammar.tdl.property_mapping import PropertyMapping
from grammar.tdl.spelling import Affix, IrregularForm
from grammar.tdl.statements import Described, parse_statements, without_comments

_LONGEST_TEXT = 200  # a message quotes no more characters of a definition


def one_line(definition: Definition) -> str:
    """Return the text of `definition` without comments, on one line. A long one is cut."""
    text = " ".join(without_comments(definition.text).split()).replace(" .", ".")
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 2] + " …"


class TypedRule(Rule):
    """A rule, a lexical rule or an entry of a typed grammar.

    Its graph has a root for the mother, which lacks the deleted daughters, and one for each member
    of `ARGS`. The body of an entry is its stem. That of a rule names the types of its daughters.
    """

    __slots__ = ("affixes", "definitions", "identifier", "is_lexical", "written")

    def __init__(
        self,
        definitions: Sequence[Definition],
        body: tuple[Symbol, ...],
        graph: Graph,
        is_lexical: bool,
        affixes: Sequence[Affix] = (),
        written: Graph | None = None,
    ) -> None:
        first = definitions[0]
        source = Source(Line(first.file, first.line, first.text))
        super().__init__(first.name, body, graph, source=source)
        self.is_plain = False
        self.identifier = first.name  # in a tree, `name` is the label of the node instead
        self.definitions = definitions
        self.is_lexical = is_lexical  # true for an entry and for a lexical rule
        self.affixes = affixes
        self.written = written or graph
        """Like `graph`, but with the deleted daughters, by which its definitions name values."""

    def in_tree(self, label: str, tokens: Sequence[str]) -> "TypedRule":
        """Return this rule for a node with this `label`, over these `tokens`."""
        rule = copy.copy(self)
        rule.name = label
        if self.is_entry:
            rule.body = tuple(map(Word, tokens))
        return rule

    def __str__(self) -> str:
        return one_line(self.definitions[0])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TypedRule) and self.definitions == other.definitions

    def __hash__(self) -> int:
        return hash(self.identifier)


class Instance(NamedTuple):
    """A structure with a name that is no rule and no entry: a root, or a label for nodes."""

    definitions: Sequence[Definition]
    graph: Graph


@dataclass(frozen=True)
class TypedContents:
    hierarchy: TypeHierarchy
    configuration: AceConfiguration
    rules: tuple[TypedRule, ...]  # the rules, then the lexical rules, then the entries
    instances: Mapping[str, Instance]
    roots: Sequence[Instance]  # a reading must unify with one of them
    irregular_forms: Sequence[IrregularForm]
    property_mapping: PropertyMapping | None
    preprocessor: str | None  # the text of its REPP file
    problems: Sequence[Problem]  # those that were met while loading; what has one was left out
    faulty_entries: Mapping[str, Definition]  # by the strings that are written in them
    texts: Mapping[str, str]

    def instance_named(self, name: str) -> Graph | None:
        """Return the entry, rule or root `name`, unless a type has that name too."""
        name = name.lower()
        if name in self.hierarchy.order.written:
            return None
        if name in self.instances:
            return subgraph(self.instances[name].graph, 0)
        graphs = [rule.written for rule in self.rules if rule.identifier.lower() == name]
        return subgraph(graphs[-1], 0) if graphs else None


def read_structure(text: str, label: str, hierarchy: TypeHierarchy) -> Graph:
    """Read a description in TDL, such as `[ CASE nom ]`. Raises `GrammarError` at `label`."""
    lead = "_ := "
    try:
        said = parse_statements(f"{lead}{text.rstrip().removesuffix('.')} .")
        if len(said) != 1 or not isinstance(said[0], Described) or said[0].affix:
            raise NotationError(len(lead), "this is not one description")
    except NotationError as mistake:
        moved = NotationError(max(0, mistake.offset - len(lead)), mistake.message, mistake.hint)
        raise GrammarError([moved.located(text, label)]) from None
    facts = tuple(fact._replace(offset=fact.offset - len(lead)) for fact in said[0].facts)
    try:
        return hierarchy.structure([Definition(label, facts, label, 1, text)])
    except FaultError as error:
        raise GrammarError(error.problems) from None
