"""Puts a grammar together from its statements, and collects every mistake on the way."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache

from fstruct.errors import LimitError, NotationError, Problem, ReadError
from fstruct.limits import Limits
from fstruct.notation import syntax
from fstruct.notation.builder import Builder
from fstruct.notation.declarations import Argument, Declarations
from fstruct.notation.hints import did_you_mean
from fstruct.values.atoms import AtomSet
from fstruct.values.graph import Graph
from fstruct.values.walks import subgraph
from grammar.errors import GrammarError
from grammar.files.source import Line, Source
from grammar.notation.reader.blocks import Entry, ParadigmBlock
from grammar.notation.reader.contents import Contents
from grammar.notation.reader.hints import with_one_about_probabilities
from grammar.notation.reader.lines import Includer, uses_features
from grammar.notation.reader.parser import parse_statement
from grammar.notation.reader.rules import RuleBuilder, category_name
from grammar.notation.reader.shortcuts import StatementReader
from grammar.notation.reader.statements import (
    Declaration,
    Directive,
    End,
    LexiconName,
    Paradigm,
    PathEquation,
    RuleLine,
    Show,
    Splice,
    Start,
    Statement,
    Use,
)
from grammar.notation.reader.templates import Outlines, Template, blank
from grammar.rule import Rule


def read_grammar(
    texts: Mapping[str, str], features: bool | None, limits: Limits, encoding: str | None = None
) -> Contents:
    """Read the text of a grammar. Raises `GrammarError` or `LimitError`.

    `texts` has the main file first. An included file that is not in it is read from the disk.
    `features` says whether it is a feature grammar. If None, the text and the file names decide.
    """
    includer, file = Includer(limits, texts, encoding), next(iter(texts))
    lines = list(includer.lines(texts[file], file))
    if features is None:
        is_fcfg = any(name.lower().endswith(".fcfg") for name in includer.texts)
        features = is_fcfg or any(map(uses_features, lines))
    assembly = Assembly(limits, includer.problems)
    assembly.sort(lines, StatementReader(features).read)
    return assembly.contents(includer.texts, features)


def sorted_statements(texts: Mapping[str, str], features: bool, limits: Limits) -> "Assembly":
    """Parse the statements of `texts`, but build no rules. Unchanged lines are parsed only once."""
    includer, file = Includer(limits, texts), next(iter(texts))
    assembly = Assembly(limits, includer.problems)
    assembly.sort(includer.lines(texts[file], file), lambda text: _remembered(text, features))
    return assembly


_remembered = lru_cache(maxsize=1 << 16)(parse_statement)


def read_category(text: str, label: str, features: bool, declarations: Declarations) -> Graph:
    """Read one category that is given outside a grammar file. Raises `GrammarError`."""
    keyword = "%start "
    line = Line(label, 1, keyword + text)
    try:
        statement = parse_statement(line.text, features or uses_features(line))
        assert isinstance(statement, Start)
        return RuleBuilder(declarations, ()).category(statement.category, line)
    except NotationError as mistake:
        mistake.offset = max(0, mistake.offset - len(keyword))
        mistake.hint = mistake.hint.replace(keyword, "")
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
        self._starts: list[tuple[Line, Start]] = []
        self.declared: dict[tuple[str, str], tuple[Line, Declaration]] = {}
        self.paradigms: dict[str, ParadigmBlock] = {}
        self._open: ParadigmBlock | None = None
        self.defined: set[str] = set()
        self._latest: Entry | None = None
        self._outlines = Outlines(self.paradigms)
        self._templates: dict[tuple[str | None, ...], Template] = {}

    def _report(self, error: Exception, line: Line) -> None:
        """Record `error` as a mistake in `line`. If a limit was hit, raise `LimitError`."""
        place = f"{line.file}:{line.number}"
        if isinstance(error, RecursionError):
            raise LimitError("max_nesting", f"{place}: this is nested too deeply") from None
        if isinstance(error, LimitError):
            raise error.at(place) from None
        if isinstance(error, NotationError):
            self.problems.append(line.problem(error))
        elif isinstance(error, ReadError):
            self.problems += error.problems

    @contextmanager
    def at(self, line: Line) -> Iterator[None]:
        """Record an error in the block as a mistake in `line`, and go on after the block."""
        try:
            yield
        except _FAULTS as error:
            self._report(error, line)

    def sort(self, lines: Iterable[Line], read: Callable[[str], Statement]) -> None:
        """Parse each line, and store it with the rules, a paradigm or the declarations."""
        for line in lines:
            try:
                self._file(line, read)
            except _FAULTS as error:
                self._report(error, line)
        if self._open:
            message = f"the paradigm {self._open.header.name} is never closed"
            self._report(
                NotationError(self._open.header.offset, message, "end it with %end"),
                self._open.line,
            )

    def add(self, line: Line, statement: Statement) -> None:
        """Store a statement that another reader has parsed."""
        self._file(line, lambda text: statement)

    def _file(self, line: Line, read: Callable[[str], Statement]) -> None:
        previous, entry = self._latest, Entry(line, None)
        if not line.text.lstrip().startswith("<"):
            self._latest = entry
        statement = read(line.text)
        if isinstance(statement, (RuleLine, Use)):
            entry.statement = statement
            (self._open.entries if self._open else self.entries).append(entry)
            if isinstance(statement, RuleLine):
                self.defined.add(category_name(statement.mother))
        elif isinstance(statement, PathEquation):
            if previous is None or isinstance(previous.statement, Use):
                raise NotationError(statement.offset, "an equation must follow its rule")
            previous.equations += ((line, statement),)
        else:
            self._latest = None
            self._file_directive(line, statement)

    def _file_directive(self, line: Line, statement: Directive) -> None:
        inside, self._open = self._open, None
        if isinstance(statement, End):
            if inside is None:
                raise NotationError(statement.offset, "%end closes no %paradigm")
            return
        if inside:
            message = f"the paradigm {inside.header.name} is still open here"
            self._report(NotationError(0, message, "put %end before this line"), line)
        if isinstance(statement, Start):
            self._starts.append((line, statement))
        elif isinstance(statement, Show):
            self.shown = statement.features | (self.shown or set())
        elif isinstance(statement, Splice):
            self.spliced |= statement.categories
        elif isinstance(statement, LexiconName):
            self.lexicon = statement.name
        elif isinstance(statement, Paradigm):
            self._open = ParadigmBlock(line, statement)
            if (first := self.paradigms.setdefault(statement.name, self._open)) is not self._open:
                raise _declared_twice("paradigm", statement, first.line)
        else:
            key = statement.keyword, statement.name
            if key in self.declared:
                raise _declared_twice(statement.keyword, statement, self.declared[key][0])
            self.declared[key] = line, statement

    def contents(self, texts: dict[str, str], features: bool) -> Contents:
        """Build the grammar, whose files have `texts`. Raises `GrammarError` or `LimitError`."""
        file = next(iter(texts))
        self.declare()
        rules = self.build_rules()
        start = self.build_start(file)
        if not rules and not self.problems:
            hint = "a rule looks like this: S -> NP VP"
            self.problems.append(Problem(file, 0, 0, "the grammar has no rules", hint))
        if self.problems:
            order = {name: index for index, name in enumerate(texts)}
            problems = with_one_about_probabilities(list(dict.fromkeys(self.problems)))
            raise GrammarError(
                sorted(problems, key=lambda p: (order.get(p.file, len(order)), p.line))
            )
        graph, source = start or (subgraph(rules[0].graph, 0), None)
        self.declarations.flat_features.clear()
        self.declarations.built.clear()
        return Contents(
            rules,
            graph,
            source,
            self.declarations,
            texts,
            features,
            self.lexicon,
            self.shown,
            self.spliced,
        )

    def declare(self) -> None:
        """Register types, features and macros. Each holds in the whole grammar, in any order."""
        for wanted in ("type", "feature", "define"):
            for (keyword, name), (line, declaration) in self.declared.items():
                if keyword == wanted == "define":
                    self.declarations.macros[name] = declaration.value
                elif keyword == wanted:
                    with self.at(line):
                        self._declare_atoms(declaration, ())
        for (keyword, name), (line, declaration) in self.declared.items():
            if keyword == "define" and not self._check_macro(line, declaration):
                self.declarations.macros[name] = syntax.Structure(0, "", (), None)

    def _declare_atoms(self, declaration: Declaration, within: tuple[str, ...]) -> None:
        keyword, offset, name, choice = declaration
        assert isinstance(choice, syntax.Choice)
        types = self.declarations.types
        for atom in choice.atoms:
            if isinstance(atom, str) and atom not in types and ("type", atom) in self.declared:
                if atom in within or (keyword, name) == ("type", atom):
                    raise NotationError(0, f"the type {atom} is defined through itself")
                self._declare_atoms(self.declared["type", atom][1], (*within, name))
        value = self.declarations.resolve(choice)
        if keyword == "type":
            types[name] = value
            if isinstance(value, AtomSet):
                self.declarations.type_names.setdefault((value.members, value.negated), name)
        elif isinstance(value, AtomSet) and value.negated:
            raise NotationError(offset, f"the values of {name} must be listed, not negated")
        else:
            members = value.members if isinstance(value, AtomSet) else frozenset([value])
            self.declarations.features[name] = members

    def _check_macro(self, line: Line, declaration: Declaration) -> bool:
        """Report a macro's mistakes at its definition, not at each of its uses."""
        with self.at(line):
            builder = Builder(self.declarations)
            builder.finish([builder.value(declaration.value)])
            return True
        return False

    def build_rules(self) -> list[Rule]:
        builder = RuleBuilder(self.declarations, self.defined)
        return [rule for entry in self.entries for rule in self.rules_of(entry, builder)]

    def rules_of(self, entry: Entry, builder: RuleBuilder) -> list[Rule]:
        """Build the rules of one statement. If it has a mistake, record that and return none."""
        try:
            return self._from_template(builder, entry) or self._expand(builder, entry, None, ())
        except _FAULTS as error:
            self._report(error, entry.line)
            return []

    def _from_template(self, builder: RuleBuilder, entry: Entry) -> list[Rule] | None:
        """Return the rules of a `%use`, or None if no template can serve it. See `templates`."""
        use = entry.statement
        if not isinstance(use, Use) or not (outline := self._outlines.of(use.name)):
            return None
        key: list[str | None] = [use.name]
        texts: list[str] = []
        values = list(use.arguments)
        for at, name in enumerate(self._paradigm_of(use, ()).header.parameters):
            argument = Argument(values[at], {})
            if argument.text is None or name in outline.in_categories:
                key.append(argument.fingerprint)
            else:
                key.append(None)
                values[at] = blank(len(texts))
                texts.append(argument.text)
        if template := self._templates.get(tuple(key)):
            self.declarations.count_expansion(outline.lines)
        else:
            with_blanks = Entry(entry.line, use._replace(arguments=tuple(values)))
            rules = self._expand(builder, with_blanks, None, ())
            template = self._templates[tuple(key)] = Template(rules, len(texts))
        return template.filled(texts, Source(entry.line, "paradigm"))

    def _expand(
        self,
        builder: RuleBuilder,
        entry: Entry,
        parameters: Mapping[str, Argument] | None,
        within: tuple[str, ...],
    ) -> list[Rule]:
        statement = entry.statement
        if isinstance(statement, RuleLine):
            if parameters and not entry.equations:
                return builder.entries(entry.line, statement, parameters)
            return list(builder.rules(entry.line, statement, entry.equations, parameters))
        assert statement is not None
        paradigm = self._paradigm_of(statement, within)
        arguments = {
            name: Argument.of(value, parameters or {})
            for name, value in zip(paradigm.header.parameters, statement.arguments, strict=True)
        }
        rules: list[Rule] = []
        for inner in paradigm.entries:
            self.declarations.count_expansion()
            try:
                rules += self._expand(builder, inner, arguments, (*within, statement.name))
            except NotationError as mistake:
                where = f"{Source(inner.line).place}, in the paradigm {statement.name}"
                raise NotationError(
                    statement.offset, f"{mistake.message} ({where})", mistake.hint
                ) from None
        source = Source(entry.line, "paradigm")
        for rule in rules:
            rule.source = rule.as_written.source = source
        return rules

    def _paradigm_of(self, use: Use, within: tuple[str, ...]) -> ParadigmBlock:
        paradigm = self.paradigms.get(use.name)
        if paradigm is None:
            hint = did_you_mean(use.name, self.paradigms)
            raise NotationError(use.offset, f"the paradigm {use.name} is not defined", hint)
        if use.name in within:
            raise NotationError(use.offset, f"the paradigm {use.name} uses itself")
        parameters = paradigm.header.parameters
        if len(use.arguments) != len(parameters):
            message = f"{use.name} takes {len(parameters)} arguments, not {len(use.arguments)}"
            raise NotationError(use.offset, message, f"it is {use.name}({', '.join(parameters)})")
        return paradigm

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


_FAULTS = (NotationError, ReadError, LimitError, RecursionError)


def _declared_twice(keyword: str, statement: Declaration | Paradigm, first: Line) -> NotationError:
    hint = f"it is also at {Source(first).place}"
    return NotationError(statement.offset, f"%{keyword} {statement.name} is declared twice", hint)
