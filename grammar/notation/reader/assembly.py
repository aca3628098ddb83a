"""Puts a grammar together from its statements, and collects every mistake on the way."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache

from fstruct.errors import LimitError, NotationError, Problem, ReadError
from fstruct.limits import Limits
from fstruct.notation import syntax
from fstruct.notation.builder import Builder
from fstruct.notation.declarations import Declarations, members_of
from fstruct.values.atoms import AtomSet
from fstruct.values.graph import Graph
from fstruct.values.walks import subgraph
from grammar.errors import GrammarError
from grammar.files.source import Line, Source
from grammar.index import Contents
from grammar.notation.reader import statements
from grammar.notation.reader.hints import EXAMPLE, with_one_about_probabilities
from grammar.notation.reader.lines import Includer, included_files, uses_features
from grammar.notation.reader.parser import StatementReader, parse_statement
from grammar.notation.reader.rules import Paradigms, RuleBuilder, category_name
from grammar.notation.reader.statements import Declaration, Entry, RuleLine, Start, Statement, Use
from grammar.rule import Rule

_FAULTS = (NotationError, ReadError, LimitError, RecursionError)  # what a bad statement can raise
_remembered = lru_cache(maxsize=1 << 16)(parse_statement)


def read_grammar(
    texts: Mapping[str, str], features: bool | None, limits: Limits, encoding: str | None = None
) -> Contents:
    """Read the text of a grammar. Raises `GrammarError` or `LimitError`.

    `texts` has the main file first. An included file that is not in it is read from the disk.
    `features` says whether it is a feature grammar. If None, the text and the file names decide.
    """
    includer = Includer(limits, texts, encoding)
    lines = includer.lines()
    if features is None:
        is_fcfg = any(name.lower().endswith(".fcfg") for name in includer.texts)
        features = is_fcfg or any(map(uses_features, lines))
    assembly = Assembly(limits, includer.problems)
    assembly.sort(lines, StatementReader(features).read)
    return assembly.contents(includer.texts, features)


def sorted_statements(texts: Mapping[str, str], features: bool, limits: Limits) -> "Assembly":
    """Parse the statements of `texts`, but build no rules. Unchanged lines are parsed only once."""
    includer = Includer(limits, texts)
    assembly = Assembly(limits, includer.problems)
    assembly.sort(includer.lines(), lambda text: _remembered(text, features))
    return assembly


def syntax_problems(lines: Iterable[Line], features: bool) -> list[Problem]:
    """Return the mistakes that each of `lines` shows by itself, without the rest of its grammar."""
    reader = StatementReader(features)
    problems = []
    for line in lines:
        try:
            with suppress(RecursionError):  # reading the whole grammar names the limit
                if not included_files(line.text, line.file):
                    reader.read(line.text)
        except NotationError as mistake:
            problems.append(line.problem(mistake))
    return problems


def read_category(text: str, label: str, features: bool, declarations: Declarations) -> Graph:
    """Read one category that is given outside a grammar file. Raises `GrammarError`."""
    keyword = "%start "
    line = Line(label, 1, keyword + text)
    try:
        statement = parse_statement(line.text, features or uses_features(line))
        assert isinstance(statement, Start)
        return RuleBuilder(declarations, ()).category(statement.category, line)
    except NotationError as mistake:
        mistake.move(max(0, mistake.offset - len(keyword)), written_in=None)
        if mistake.code == "directive":
            mistake.hint = "expected something like S"
        raise GrammarError([mistake.located(text, label)]) from None


class Assembly:
    """The statements of one grammar, by their kinds, and the mistakes that were found in them."""

    def __init__(self, limits: Limits, problems: list[Problem]) -> None:
        self.problems = problems
        self.declarations = Declarations(limits)
        self.lexicon: str | None = None
        self.shown: frozenset[str] | None = None
        self.spliced: frozenset[str] = frozenset()
        self.entries: list[Entry] = []
        self.declared: dict[tuple[str, str], tuple[Line, Declaration]] = {}  # by keyword and name
        self.paradigms = Paradigms()
        self.defined: set[str] = set()  # the names on the left sides
        self._starts: list[tuple[Line, Start]] = []
        self._open: statements.ParadigmBlock | None = None
        self._latest: Entry | None = None  # what an equation in the next line would belong to

    def _report(self, error: Exception, line: Line) -> None:
        """Record `error` as a mistake in `line`. If a limit was hit, raise `LimitError`."""
        if isinstance(error, RecursionError):
            error = LimitError("max_nesting", "this is nested too deeply")
        if isinstance(error, LimitError):
            raise LimitError(error.limit, error.reason, line.file, line.number) from None
        if isinstance(error, NotationError):
            self.problems.append(line.problem(error))
        elif isinstance(error, ReadError):
            self.problems += error.problems

    @contextmanager
    def at(self, line: Line) -> Iterator[None]:
        """Record an error in the block as a mistake in `line`, and go on after the block.

        The loops over all lines use `try` instead, which is quicker.
        """
        try:
            yield
        except _FAULTS as error:
            self._report(error, line)

    def sort(self, lines: Iterable[Line], read: Callable[[str], Statement]) -> None:
        """Parse each line, and store it with the rules, a paradigm or the declarations."""
        for line in lines:
            try:
                self.add(line, read(line.text))
            except _FAULTS as error:
                self._report(error, line)
                if not line.text.lstrip().startswith("<"):
                    self._latest = Entry(line, None)  # so its equations are no further mistakes
        if self._open:
            offset, name, _ = self._open.header
            message = f"the paradigm {name} is never closed"
            self._report(_misplaced(offset, message, "end it with %end"), self._open.line)

    def add(self, line: Line, statement: Statement) -> None:
        """Store one parsed statement. Raises `NotationError`."""
        if isinstance(statement, (RuleLine, Use)):
            self._latest = Entry(line, statement)
            entries = self._open.entries if self._open else self.entries
            entries.append(self._latest)
            if isinstance(statement, RuleLine):
                self.defined.add(category_name(statement.mother))
        elif isinstance(statement, statements.PathEquation):
            if self._latest is None or isinstance(self._latest.statement, Use):
                raise _misplaced(statement.offset, "an equation must follow its rule")
            self._latest.equations += ((line, statement),)
        else:
            self._latest = None
            with self.at(line):
                self._add_directive(line, statement)

    def _add_directive(self, line: Line, statement: statements.Directive) -> None:
        was_open = self._open
        self._open = None
        if was_open and statement != statements.Setting("end", ()):
            message = f"the paradigm {was_open.header.name} is still open here"
            self._report(_misplaced(0, message, "put %end before this line"), line)
        match statement:
            case statements.Setting("end") if was_open is None:
                raise _misplaced(line.text.index("%"), "%end closes no %paradigm")
            case Start():
                self._starts.append((line, statement))
            case statements.Setting("show", features):
                self.shown = frozenset(features) | (self.shown or set())
            case statements.Setting("splice", categories):
                self.spliced |= set(categories)
            case statements.Setting("lexicon", [name]):
                self.lexicon = name
            case statements.Paradigm(offset, name):
                self._open = statements.ParadigmBlock(line, statement)
                if name in self.paradigms:
                    raise _declared_twice(offset, f"%paradigm {name}", self.paradigms[name].line)
                self.paradigms[name] = self._open
            case Declaration(keyword, offset, name):
                if (keyword, name) in self.declared:
                    first, _ = self.declared[keyword, name]
                    raise _declared_twice(offset, f"%{keyword} {name}", first)
                self.declared[keyword, name] = line, statement

    def contents(self, texts: dict[str, str], features: bool) -> Contents:
        """Build the grammar, whose files have `texts`. Raises `GrammarError` or `LimitError`."""
        file = next(iter(texts))
        self.declare()
        builder = RuleBuilder(self.declarations, self.defined)
        rules = [rule for entry in self.entries for rule in self.rules_of(entry, builder)]
        start = self.build_start(file)
        if not rules and not self.problems:
            message = "the grammar has no rules"
            self.problems.append(Problem(file, 0, 0, message, EXAMPLE, code="no-rules"))
        if self.problems:
            order = {name: index for index, name in enumerate(texts)}
            problems = with_one_about_probabilities(list(dict.fromkeys(self.problems)))
            problems.sort(key=lambda problem: (order.get(problem.file, len(order)), problem.line))
            raise GrammarError(problems)
        graph, source = start or (subgraph(rules[0].graph, 0), None)
        self.declarations.flat_features.clear()
        self.declarations.built.clear()
        settings = self.lexicon, self.shown, self.spliced
        return Contents(rules, graph, source, self.declarations, texts, features, settings)

    def declare(self) -> None:
        """Register types, features and macros. Each holds in the whole grammar, in any order."""
        for line, declaration in self._declared_by("type") + self._declared_by("feature"):
            with self.at(line):
                self._declare_atoms(line, declaration, ())
        for line, macro in self._declared_by("define"):
            self.declarations.macros[macro.name] = macro.value
            self.declarations.macro_lines[macro.name] = line
        for line, macro in self._declared_by("define"):
            try:
                builder = Builder(self.declarations)
                builder.finish([builder.value(macro.value)])
            except _FAULTS as error:
                # Report the mistake here only: from now on, the macro stands for [].
                self._report(error, line)
                self.declarations.macros[macro.name] = syntax.Structure(0, "", (), None)

    def _declared_by(self, keyword: str) -> list[tuple[Line, Declaration]]:
        return [(line, each) for line, each in self.declared.values() if each.keyword == keyword]

    def _declare_atoms(self, line: Line, declaration: Declaration, within: tuple[str, ...]) -> None:
        """Register a type or a feature, and first the types that it names."""
        keyword, offset, name, choice = declaration
        assert isinstance(choice, syntax.Choice)
        types = self.declarations.types
        for atom in choice.atoms:
            if isinstance(atom, str) and atom not in types and ("type", atom) in self.declared:
                if atom in within or (keyword, name) == ("type", atom):
                    message = f"the type {atom} is defined through itself"
                    raise NotationError(0, message, code="circular")
                self._declare_atoms(*self.declared["type", atom], (*within, name))
        value = self.declarations.resolve(choice, {})
        if keyword == "type":
            types[name] = value
            self.declarations.type_lines[name] = line, choice
            if isinstance(value, AtomSet):
                self.declarations.type_names.setdefault((value.members, value.negated), name)
        elif isinstance(value, AtomSet) and value.negated:
            message = f"the values of {name} must be listed, not negated"
            raise NotationError(offset, message, code="directive")
        else:
            self.declarations.features[name] = members_of(value)

    def rules_of(self, entry: Entry, builder: RuleBuilder) -> list[Rule]:
        """Build the rules of one statement. If it has a mistake, record that and return none."""
        try:
            if isinstance(entry.statement, Use):
                return self.paradigms.rules(entry.statement, entry.line, builder)
            assert entry.statement is not None
            return builder.rules(entry.line, entry.statement, entry.equations, {})
        except _FAULTS as error:
            self._report(error, entry.line)
            return []

    def build_start(self, main_file: str) -> tuple[Graph, Source] | None:
        """Return the category of the `%start` line and its place, or None if there is none.

        The last `%start` wins, as in NLTK, but one in the main file wins over an included one.
        """
        start = None
        for line, statement in sorted(self._starts, key=lambda pair: pair[0].file == main_file):
            with self.at(line):
                graph = RuleBuilder(self.declarations, ()).category(statement.category, line)
                start = graph, Source(line)
        return start


def _misplaced(offset: int, message: str, hint: str = "") -> NotationError:
    return NotationError(offset, message, hint, code="misplaced")


def _declared_twice(offset: int, what: str, first: Line) -> NotationError:
    hint = f"it is also at {Source(first).place}"
    return NotationError(offset, f"{what} is declared twice", hint, code="declared-twice")
