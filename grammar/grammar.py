"""`Grammar`: rules and a start category, loaded from a file or a text."""

import copy
from collections.abc import Iterable, KeysView, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from os import PathLike
from typing import TYPE_CHECKING, Literal, TypeAlias

from fstruct import FStruct
from fstruct.errors import Problem, ReadError
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.notation.declarations import Declarations
from fstruct.notation.hints import did_you_mean
from fstruct.structure import graph_of, view
from fstruct.support.garbage_collection import collector_paused
from fstruct.types.unifier import filled
from fstruct.values.graph import Graph
from fstruct.values.types import Definition
from fstruct.values.walks import subgraph
from grammar.errors import GrammarError
from grammar.files.decoding import clean
from grammar.files.locating import Dialect, category_of, dialect_of, is_tdl, locate, short_name
from grammar.files.source import Line, Source
from grammar.files.text import read_text
from grammar.index import RuleIndex, index_of
from grammar.notation.reader.lines import uses_features
from grammar.notation.writer import rules_html, write_grammar
from grammar.probabilities import cost_of, probabilities_of
from grammar.rule import Rule, Symbol, Word, bare_category, category_text, name_of

if TYPE_CHECKING:
    from grammar.tdl.contents import Instance, TypedContents

Notation: TypeAlias = Literal["plain", "feature"]
_Texts: TypeAlias = Mapping[str, str]
_GIVEN_START = "<start>"

_UNTYPED_JOBS = ("generate", "repair", "compare", "table", "transform", "with_rules")
_REFUSAL = "{} does not work with a typed grammar; parse, why, test, check and unify do"
NOT_FOR_TYPED = {job: _REFUSAL.format(job) for job in _UNTYPED_JOBS} | {
    "an outside lexicon": _REFUSAL.format("an outside lexicon"),
    "strategy": "a typed grammar has its own parser: no other strategy, and no trace",
    "trace": "a typed grammar has no traces; why explains a rejected sentence",
}
"""All the jobs that a typed grammar cannot do, each with the message that says so."""


class Grammar:
    """An immutable feature grammar. A context-free grammar is one whose rules have no features."""

    typed: "TypedContents | None" = None
    """The hierarchy and all else that a grammar in TDL has besides its rules."""

    def __init__(self, rules: Iterable[Rule], start: FStruct | None = None) -> None:
        """Index `rules`. Without `start`, the start category is the first rule's mother."""
        self._set_up(index_of(rules), start)

    def _set_up(self, index: RuleIndex, start: FStruct | None) -> None:
        self.rules: Sequence[Rule] = index.rules
        """A tuple, or a sequence like one that builds each rule when it is first asked for."""
        self.samples: Sequence[Rule] = index.samples
        """The rules in their order, perhaps without the one-word entries that show nothing new.

        They have every name, feature and atom of the grammar.
        """
        if start is None and not self.rules:
            raise ValueError("a grammar needs a rule or a start category")
        self.start_graph: Graph = graph_of(start) if start else subgraph(self.rules[0].graph, 0)
        if name_of(self.start_graph) is None:
            raise ValueError(f"the start category {start} has no name")
        self.start_source: Source | None = None
        """Where the start category was set; None if it is simply the first rule's mother."""
        self.declarations = Declarations()
        self.files: tuple[str, ...] = ()
        self.texts: _Texts = {}
        """The text of each file as it was read. Empty for a grammar that was made from rules."""
        self.encoding: str | None = None
        """The encoding that was given for its files, if any."""
        self.dialect: Dialect | None = None
        """The notation of its text, if that is not the usual one."""
        self.lexicon: str | None = None
        """The name of the outside lexicon that `%lexicon` asks for."""
        self.shown: frozenset[str] | None = None
        """The features that `%show` picks for drawn trees; None for all."""
        self.spliced: frozenset[str] = frozenset()
        """The categories that `%splice` leaves out of drawn trees."""
        self.has_features = not all(rule.is_plain for rule in self.samples)
        self.by_mother: Mapping[str, Sequence[int]] = index.by_mother
        """The indices of the rules for each name."""
        self.by_first_daughter: Mapping[Symbol | None, Sequence[int]] = index.by_first_daughter
        """The indices of the rules that begin with each symbol; under None, the empty rules."""
        self.phrasal_rules: dict[str, list[Rule]] = {}
        """For each name, the rules that do not begin with a word."""
        for rule in self.samples:
            if not rule.body or type(rule.body[0]) is not Word:
                self.phrasal_rules.setdefault(rule.name, []).append(rule)
        self._words = index.words
        self.phrases: dict[str, list[tuple[str, ...]]] = index.phrases
        """The terminals that contain spaces, by first word. Each is `(terminal, *its words)`."""
        self.phrase_parts: set[str] = set()
        for _, *parts in chain.from_iterable(self.phrases.values()):
            self.phrase_parts.update(parts)

    @classmethod
    def from_string(
        cls, text: str, *, notation: Notation | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> "Grammar":
        """Read a grammar. `notation` overrides the choice between "plain" and "feature".
        Raises `GrammarError`, with every mistake in the text."""
        return cls._read({"<string>": clean(text)}, notation, limits)

    @classmethod
    def from_texts(
        cls, texts: _Texts, *, limits: Limits = DEFAULT_LIMITS, encoding: str | None = None
    ) -> "Grammar":
        """Read a grammar whose files need not be saved. Raises `GrammarError`.

        `texts` has them by their paths, the main file first. Other files are read as by `load`.
        """
        if not texts:
            raise ValueError("a grammar needs at least the text of its main file")
        cleaned = {file: clean(text) for file, text in texts.items()}
        return cls._read(cleaned, None, limits, encoding)

    @classmethod
    def load(
        cls,
        path: str | PathLike[str],
        *,
        notation: Notation | None = None,
        limits: Limits = DEFAULT_LIMITS,
        encoding: str | None = None,
    ) -> "Grammar":
        """Read a grammar file, or the bundled grammar of that name. See `from_string`.

        A typed grammar is given as its `ace/config.tdl`, its folder, or one whole `.tdl` file.
        `encoding` is that of the files that are not UTF-8. Without it, their encoding is guessed.
        """
        file = str(locate(path))
        try:
            text = read_text(file, limits, encoding)
        except ReadError as error:
            raise GrammarError(error.problems) from None
        return cls._read({file: text}, notation, limits, encoding, is_cached=True)

    @classmethod
    def _read(
        cls,
        texts: _Texts,
        notation: Notation | None,
        limits: Limits,
        encoding: str | None = None,
        is_cached: bool = False,
    ) -> "Grammar":
        if notation not in (None, "plain", "feature"):
            raise ValueError(f'the notation is "plain" or "feature", not {notation!r}')
        features = None if notation is None else notation == "feature"
        file, text = next(iter(texts.items()))
        if is_tdl(file, text):
            return cls._read_typed(texts, limits, encoding)
        dialect = None if features else dialect_of(text, file)
        index = None
        with collector_paused():  # each reader is imported only here, to keep start-up short
            if dialect == "BNF":
                from grammar.notation.dialects.bnf import read_bnf

                contents = read_bnf(text, file, limits)
            elif dialect == ".gr":
                from grammar.notation.dialects.weighted import read_weighted

                contents = read_weighted(text, file, limits)
            elif is_cached and ("paradigm" in text or "include" in text):
                from grammar.files.cache.cache import read_cached

                contents, index = read_cached(file, text, features, limits, encoding)
            else:
                from grammar.notation.reader.assembly import read_grammar

                contents = read_grammar(texts, features, limits, encoding)
            grammar = cls.__new__(cls)
            grammar._set_up(index or index_of(contents.rules), view(contents.start))
        grammar.dialect = dialect
        grammar.encoding = encoding
        grammar.start_source = contents.start_source
        grammar.declarations = contents.declarations
        grammar.files = tuple(name for name in contents.texts if name != "<string>")
        grammar.texts = contents.texts
        grammar.has_features = contents.has_features
        grammar.lexicon, grammar.shown, grammar.spliced = contents.settings
        return grammar

    @classmethod
    def _read_typed(cls, texts: _Texts, limits: Limits, encoding: str | None) -> "Grammar":
        from grammar.tdl.assembly import read_typed  # imported here to keep start-up short

        with collector_paused():
            typed = read_typed(texts, limits, encoding)
        grammar = cls(typed.rules, view(bare_category(typed.roots[0].definitions[0].name)))
        grammar.typed = typed
        grammar.has_features = True
        grammar.encoding = encoding
        grammar.files = tuple(typed.texts)
        grammar.texts = typed.texts
        grammar.declarations = Declarations(limits)
        grammar.shown = frozenset()
        return grammar

    @property
    def is_typed(self) -> bool:
        """Whether this is a typed grammar, read from TDL."""
        return self.typed is not None

    def structure(self, text: str, label: str = "<string>") -> FStruct:
        """Read a description in TDL with this grammar's types: `"noun & [ CASE nom ]"`.

        It may also be the name of an entry, a rule or a root. Raises `GrammarError` at `label`.
        """
        from grammar.tdl.contents import read_structure  # imported here for a short start-up

        if self.typed is None:
            file = self.files[0] if self.files else "<string>"
            raise GrammarError([Problem(file, 0, 0, "this grammar has no type hierarchy")])
        named = self.typed.instance_named(clean(text).strip())
        return view(filled(named or read_structure(clean(text), label, self.typed.hierarchy)))

    @property
    def start(self) -> FStruct:
        return view(self.start_graph)

    @property
    def start_name(self) -> str:
        return name_of(self.start_graph) or ""

    @property
    def words(self) -> KeysView[str]:
        """The terminals, in the order in which they first occur in the rules."""
        return self._words.keys()

    @cached_property
    def list_names(self) -> frozenset[str]:
        """The categories that were made for repeated daughters, and that trees do not show."""
        return frozenset(rule.name for rule in self.samples if rule.origin and rule.builds_list)

    @cached_property
    def costs(self) -> Sequence[int] | None:
        """The cost (-log p, scaled) of each rule, or None if no rule has a probability."""
        if all(rule.probability is None for rule in self.samples):
            return None
        return list(map(cost_of, probabilities_of(self.rules)))

    def read_category(self, text: str, label: str) -> Graph:
        """Read a category with this grammar's declarations. Raises `GrammarError` at `label`."""
        from grammar.notation.reader.assembly import read_category  # here for a short start-up

        return read_category(text, label, self.has_features, self.declarations)

    def with_start(self, category: str | FStruct) -> "Grammar":
        """Return this grammar with another start category, such as `"NP[CASE=nom]"`."""
        grammar = copy.copy(self)
        grammar.start_source = Source(Line(_GIVEN_START, 0, str(category)))
        if self.typed:
            grammar.typed = replace(self.typed, roots=[self._root(self.typed, category)])
            grammar.start_graph = bare_category(str(category))
            return grammar
        if isinstance(category, str) and self.dialect:
            written = clean(category).strip()
            graph = bare_category(category_of(written) if self.dialect == "BNF" else written)
        elif isinstance(category, str):
            graph = self.read_category(clean(category), _GIVEN_START)
        else:
            graph = graph_of(category)
        name = name_of(graph) or ""
        if name not in self.by_mother:
            message = f"no rule builds the start category {category_text(graph)}"
            hint = did_you_mean(name, self.by_mother)
            raise GrammarError([Problem(_GIVEN_START, 0, 0, message, hint, code="start")])
        grammar.start_graph = graph
        return grammar

    def _root(self, typed: "TypedContents", root: str | FStruct) -> "Instance":
        """`root` is the name of an instance, a description in TDL, or a typed structure."""
        from grammar.tdl.contents import Instance

        text = str(root)
        if isinstance(root, str) and text.lower() in typed.instances:
            return typed.instances[text.lower()]
        given = self.structure(root, _GIVEN_START) if isinstance(root, str) else root
        if not given.type:
            raise ValueError("a typed grammar needs a root with types; see Grammar.structure")
        return Instance([Definition(text, (), _GIVEN_START, 0, text)], graph_of(given))

    @property
    def has_given_start(self) -> bool:
        """Whether the start category was set by `with_start`, and not by the text."""
        return self.start_source is not None and self.start_source.file == _GIVEN_START

    def has_features_in(self, texts: Mapping[str, str]) -> bool:
        """Return whether a changed version has features: a plain grammar may get its first."""

        def shows_features(some: Mapping[str, str]) -> bool:
            rows = (row for text in some.values() for row in text.split("\n") if "[" in row)
            return any(uses_features(Line("", 0, row)) for row in rows)

        return self.has_features or (shows_features(texts) and not shows_features(self.texts))

    def with_texts(self, texts: _Texts) -> "Grammar":
        """Read other `texts` in the same way as this grammar's own. Raises `GrammarError`."""
        notation: Notation = "feature" if self.has_features_in(texts) else "plain"
        grammar = self._read(texts, notation, self.declarations.limits, self.encoding)
        if self.has_given_start and self.typed:
            return grammar.with_start(self.start_name)
        if self.has_given_start:
            grammar.start_graph, grammar.start_source = self.start_graph, self.start_source
        return grammar

    def with_rules(
        self, rules: Iterable[Rule], start: Graph | None = None, *, plain: bool = False
    ) -> "Grammar":
        """Return a grammar with `rules`. Unless `plain`, it keeps the declarations of this one."""
        require_untyped(self, "with_rules")
        grammar = Grammar(rules, view(start or self.start_graph))
        grammar.start_source = self.start_source or (self.rules[0].source if self.rules else None)
        grammar.spliced = self.spliced
        if not plain:
            grammar.declarations = self.declarations
            grammar.has_features = self.has_features
            grammar.lexicon = self.lexicon
            grammar.shown = self.shown
        return grammar

    def __str__(self) -> str:
        """Return text that loads to an equal grammar; macros, paradigms, includes are expanded.

        A typed grammar is not written back, and gives its `repr`.
        """
        if self.typed:
            return repr(self)
        settings = self.lexicon, self.shown, self.spliced
        return write_grammar(self.rules, self.start_graph, self.declarations, settings)

    def __repr__(self) -> str:
        return f"<Grammar with {len(self.rules)} rules, start {category_text(self.start_graph)}>"

    def _repr_html_(self) -> str:
        return rules_html(repr(self)[1:-1], self.rules)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Grammar):
            return NotImplemented
        return (self.start_graph, self.rules) == (other.start_graph, other.rules)

    def __hash__(self) -> int:
        return hash((self.start_graph, self.rules))


def require_grammar(given: object) -> None:
    if not isinstance(given, Grammar):
        kind = type(given).__name__
        raise TypeError(f"expected a Grammar, not {kind}; use Grammar.load or from_string")


def require_untyped(given: object, job: str) -> None:
    """Raise `GrammarError` if `given` is a typed grammar, for a `job` of `NOT_FOR_TYPED`."""
    require_grammar(given)
    if isinstance(given, Grammar) and given.is_typed:
        file = short_name(given.files[0]) if given.files else "<string>"
        raise GrammarError([Problem(file, 0, 0, NOT_FOR_TYPED[job], code="typed")])
