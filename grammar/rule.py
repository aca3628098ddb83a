"""Rules: their words and categories, and their optional and repeated daughters, as in `ADJ*`."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import NamedTuple, TypeAlias

from fstruct import FStruct
from fstruct.notation.writer import Writer
from fstruct.structure import view
from fstruct.values.graph import NAME, SLASH, STRUCTURE, Graph, Node
from fstruct.values.walks import follow
from grammar.files.source import NOWHERE, Source


class Group(NamedTuple):
    """A part of a right side: one of `options`, which may be left out or repeated."""

    options: "tuple[Parts, ...]"
    is_optional: bool = False
    repeats: bool = False


Parts: TypeAlias = tuple[int | Group, ...]  # a right side; a number is a written daughter, from 0


def places_in(parts: Parts) -> Iterator[int]:
    """Yield the numbers of the daughters in `parts`, from left to right."""
    for part in parts:
        if isinstance(part, Group):
            for option in part.options:
                yield from places_in(option)
        else:
            yield part


def renumbered(parts: Parts, kept: Sequence[int]) -> Parts:
    """Return `parts` with only the daughters `kept`, which are then counted from 0 again."""
    numbers = {old: new for new, old in enumerate(kept)}

    def changed(parts: Parts) -> Iterator[int | Group]:
        for part in parts:
            if isinstance(part, Group):
                yield part._replace(options=tuple(tuple(changed(each)) for each in part.options))
            elif part in numbers:
                yield numbers[part]

    return tuple(changed(parts))


def parts_text(parts: Parts, daughters: Sequence[str]) -> str:
    """Return `parts` in the notation. `daughters` has the text of each daughter."""
    return " ".join(
        _group_text(part, daughters) if isinstance(part, Group) else daughters[part]
        for part in parts
    )


def _group_text(group: Group, daughters: Sequence[str]) -> str:
    inside = " | ".join(parts_text(option, daughters) or "''" for option in group.options)
    first, *others = group.options
    is_one_daughter = not others and len(first) == 1 and isinstance(first[0], int)
    if group.repeats:
        mark = "*" if group.is_optional else "+"
        return inside + mark if is_one_daughter else f"({inside}){mark}"
    if group.is_optional:
        return f"{inside}?" if is_one_daughter else f"({inside})"
    return f"{{{inside}}}" if others else inside


class Word(NamedTuple):
    """A terminal. The wrapper keeps the word `'a'` apart from the category `a`."""

    text: str

    def __str__(self) -> str:
        if "'" not in self.text:
            return f"'{self.text}'"
        return f'"{self.text}"' if '"' not in self.text else _escaped(self.text)


Symbol: TypeAlias = str | Word  # a daughter without its features: a category's name, or a word


def bare_node(name: str) -> Node:
    return STRUCTURE, ((NAME, name),)


@lru_cache(maxsize=1 << 16)
def bare_category(name: str) -> Graph:
    """Return the category with this name and no features: a context-free symbol."""
    return Graph((0,), (bare_node(name),))


def name_of(graph: Graph, position: int = 0) -> str | None:
    """Return the name of the category at root `position` of `graph`, or None if it has none."""
    root = graph.roots[position]
    name = dict(graph.nodes[root][1]).get(NAME) if isinstance(root, int) else None
    return name if isinstance(name, str) else None


def gap_of(graph: Graph) -> str | None:
    """Return the name of the gap of `graph`: "?" if it has no name, None for no gap."""
    if follow(graph, graph.roots[0], (SLASH,)) is None:
        return None
    name = follow(graph, graph.roots[0], (SLASH, NAME))
    return name if isinstance(name, str) else "?"


def name_with_gap(graph: Graph) -> str:
    """Return the category `graph` without its features: "S", or "S/NP"."""
    gap = gap_of(graph)
    return (name_of(graph) or "") + ("" if gap is None else f"/{gap}")


def category_text(graph: Graph, writer: Writer | None = None, position: int = 0) -> str:
    """Return the category at root `position` of `graph` in the bracket notation.

    A category without features is written as its bare name, even if that contains `/^<>`.
    """
    root = graph.roots[position]
    name = name_of(graph, position)
    text = (writer or Writer(graph)).category(root)
    return name if name is not None and text == f"[{NAME}={name!r}]" else text


@dataclass(eq=False)
class Pattern:
    """A right side with optional or repeated daughters. It stands for several rules."""

    whole: "Rule"  # the rule that has each written daughter once
    parts: Parts
    size: int = 0  # the number of rules that the grammar has for it
    flat_rules: "dict[object, Rule]" = field(default_factory=dict)  # the cache of `flat_rule`

    def __str__(self) -> str:
        return rule_text(self.whole.spelling(), self.whole.probability, self.parts)


class Origin(NamedTuple):
    """How a rule comes from a pattern."""

    pattern: Pattern
    places: tuple[int, ...]
    """For each daughter, the written daughter that it stands for; for a list, the first one."""
    lists: tuple[int, ...] = ()  # the indices of the daughters that stand for repeated ones
    builds_list: bool = False


class Rule:
    """One alternative of one line of a grammar.

    `name` and `body` are its context-free backbone. `graph` has a root for the mother and one for
    each daughter that is a category, so that they can share values.
    """

    __slots__ = (
        "_graph",
        "body",
        "is_plain",
        "name",
        "origin",
        "probability",
        "source",
        "variables",
        "word",
    )

    def __init__(
        self,
        name: str,
        body: tuple[Symbol, ...],
        graph: Graph | None = None,
        *,
        probability: float | None = None,
        source: Source = NOWHERE,
        variables: Mapping[int, str] | None = None,
    ) -> None:
        self.name = name
        self.body = body
        self.word = body[0].text if len(body) == 1 and type(body[0]) is Word else None
        """The word, if the right side is exactly one word; otherwise None."""
        self.probability = probability
        self.source = source
        self.variables = variables
        self.origin: Origin | None = None  # set if it comes from a pattern
        self._graph = graph
        self.is_plain: bool = graph is None or (
            len(graph.nodes) == len(graph.roots) and all(len(arcs) == 1 for _, arcs in graph.nodes)
        )
        """Whether the categories have only their names: then the rule is context-free."""

    @property
    def graph(self) -> Graph:
        if self._graph is None:
            names = [self.name, *(symbol for symbol in self.body if isinstance(symbol, str))]
            self._graph = Graph(tuple(range(len(names))), tuple(map(bare_node, names)))
        return self._graph

    @property
    def is_entry(self) -> bool:
        """Whether this is an entry of the lexicon: its right side is one or more words."""
        return bool(self.body) and all(type(symbol) is Word for symbol in self.body)

    @property
    def builds_list(self) -> bool:
        """Whether the mother is a list of repeated daughters, which trees do not show."""
        return self.origin is not None and self.origin.builds_list

    @property
    def as_written(self) -> "Rule":
        """This rule, or for a pattern the rule that has each written daughter once."""
        return self.origin.pattern.whole if self.origin else self

    def with_body(self, words: tuple[Word, ...], source: Source) -> "Rule":
        """Return an entry like this one, for other `words`. The two share their graph."""
        rule = Rule(self.name, words, self._graph, source=source, variables=self.variables)
        rule.probability = self.probability
        return rule

    def with_probability(self, probability: float | None) -> "Rule":
        rule = copy.copy(self)
        rule.probability = probability
        return rule

    def root_position(self, daughter: int) -> int:
        """Return the position in `graph.roots` of the daughter with this index.

        A word has no root, so for a word this is the position of the next category.
        """
        return 1 + sum(isinstance(symbol, str) for symbol in self.body[:daughter])

    @property
    def mother(self) -> FStruct:
        return view(self.graph)

    @property
    def daughters(self) -> tuple[FStruct | str, ...]:
        """The categories and words of the right side."""
        roots = count(1)
        return tuple(
            symbol.text if isinstance(symbol, Word) else view(self.graph, next(roots))
            for symbol in self.body
        )

    @property
    def file(self) -> str:
        return self.source.file

    @property
    def line(self) -> int:
        return self.source.line

    @property
    def column(self) -> int:
        return self.source.column

    @property
    def text(self) -> str:
        """The rule as it was written; expanded, if it has equations or comes from a paradigm."""
        return self.source.text or str(self.origin.pattern if self.origin else self)

    def spelling(self, graph: Graph | None = None) -> list[str]:
        """Return the mother and each daughter in the bracket notation.

        If `graph` is given, it is an instance of this rule, and the features are taken from it.
        """
        # If one word needs escapes, all get them: the reader takes them in a whole line, or not.
        terminals = [symbol for symbol in self.body if isinstance(symbol, Word)]
        escapes = any("'" in word.text and '"' in word.text for word in terminals)
        words = {word: _escaped(word.text) if escapes else str(word) for word in terminals}
        symbols = (self.name, *self.body)
        if graph is None and self.is_plain:
            return [each if isinstance(each, str) else words[each] for each in symbols]
        writer = Writer(graph) if graph else Writer(self.graph, self.variables)
        graph = graph or self.graph
        categories = (category_text(graph, writer, at) for at in range(len(graph.roots)))
        return [next(categories) if isinstance(each, str) else words[each] for each in symbols]

    def __str__(self) -> str:
        return rule_text(self.spelling(), self.probability)

    def __repr__(self) -> str:
        return f"<Rule {self}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rule) or self.probability != other.probability:
            return False
        if self.name != other.name or self.body != other.body:
            return False
        return (self.is_plain and other.is_plain) or self.graph == other.graph

    def __hash__(self) -> int:
        return hash((self.name, self.body))


def rule_text(spelling: Sequence[str], probability: float | None, parts: Parts = ()) -> str:
    """Return a rule in the notation. `spelling` has the text of its mother and of each daughter."""
    mother, *daughters = spelling
    if parts:
        daughters = [parts_text(parts, daughters)]
    if probability is not None:
        daughters.append(f"[{probability!r}]")
    return " ".join([mother, "->", *daughters])


def _escaped(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"
