"""Builds a typed grammar from its files. A faulty definition is left out, and its problem kept."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fstruct.errors import LimitError, NotationError, Problem, ReadError
from fstruct.limits import Budget, Limits
from fstruct.notation.hints import with_closest
from fstruct.types.hierarchy import FaultError, TypeHierarchy
from fstruct.types.order import unknown_name
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph, Path
from fstruct.values.types import CONS, DIFF_LIST, LIST, NULL, TOP, Definition
from grammar.errors import GrammarError
from grammar.files.locating import typed_path
from grammar.files.text import read_text
from grammar.rule import Word
from grammar.tdl import spelling
from grammar.tdl.configuration import AceConfiguration
from grammar.tdl.contents import Instance, TypedContents, TypedRule
from grammar.tdl.property_mapping import PropertyMapping, read_mapping
from grammar.tdl.spelling import Affix, IrregularForm, folded
from grammar.tdl.statements import Described, Directive, is_for_translation, statements_in

_LISTS = {LIST: "list", CONS: "cons", NULL: "null", DIFF_LIST: "diff-list"}
_DAUGHTERS = "ARGS"

# The environments: what `:begin` says that the following definitions are.
_TYPES = ":type"
_INSTANCES = ":instance"
_ENTRIES = "lex-entry"
_RULES = "rule"
_LEXICAL_RULES = "lex-rule"
_TOKEN_MAPPING = ("token-mapping-rule", "lexical-filtering-rule", "post-generation-mapping-rule")
_USED_ENVIRONMENTS = (_TYPES, _INSTANCES, _ENTRIES, _RULES, _LEXICAL_RULES)


def read_typed(texts: Mapping[str, str], limits: Limits, encoding: str | None) -> TypedContents:
    """Read a typed grammar. The first of `texts` is its configuration, or its only file.

    Raises `GrammarError` if nothing can be parsed with it.
    """
    file, text = next(iter(texts.items()))
    configuration = AceConfiguration(file, text)
    files = _TdlFiles(texts, limits, encoding)
    files.text_of(file)  # so that it is the first of the texts that the grammar keeps
    try:
        files.read(_top_file(configuration))
        for labels in configuration.files("parse-node-labels"):
            files.read_instances(labels)
    except GrammarError:
        raise
    except ReadError as error:
        cause = error.problems[0]
        message = f"{cause.file} cannot be read: {cause.message}"
        problem = configuration.problem("grammar-top", message, cause.hint, code="missing-file")
        raise GrammarError([problem]) from None
    return _Assembly(files, configuration, limits).contents()


def _top_file(configuration: AceConfiguration) -> str:
    if not configuration.is_given:
        return configuration.file
    if configuration.is_on("token-mapping") or configuration.is_on("chart-mapping"):
        hint = "tokens come from the REPP file alone; remove this setting"
        message = "token mapping is not supported"
        raise GrammarError([configuration.problem("token-mapping", message, hint)])
    if not configuration.files("grammar-top"):
        hint = 'add a line such as: grammar-top := "../english-pet.tdl".'
        raise GrammarError([configuration.problem("grammar-top", "no grammar-top is set", hint)])
    return configuration.files("grammar-top")[0]


@dataclass
class _Defined:
    """All that the files say about one name."""

    definitions: list[Definition] = field(default_factory=list)  # the definition, then its addenda
    affix: str = ""
    is_defined: bool = False  # false as long as there are only addenda
    problem: Problem | None = None  # set if one of its statements cannot be read


class _TdlFiles:
    """Follows the includes, and sorts the definitions by what they define."""

    def __init__(self, texts: Mapping[str, str], limits: Limits, encoding: str | None) -> None:
        """`texts` are taken in place of the files with those names."""
        self._given = {os.path.realpath(name): text for name, text in texts.items()}
        self._limits = limits
        self._encoding = encoding
        self._open: list[str] = []
        self._environments: list[str] = []
        self._statements = Budget(limits.max_expansion, self._too_many_statements)
        self.texts: dict[str, str] = {}
        self.defined: dict[str, dict[str, _Defined]] = {}  # by environment, then lower-case name
        self.letter_sets: list[str] = []
        self.problems: list[Problem] = []

    def text_of(self, file: str) -> str:
        """Return the text of a file of the grammar. Raises `ReadError`."""
        if file not in self.texts:
            given = None if "\0" in file else self._given.get(os.path.realpath(file))
            if given is None:
                given = read_text(file, self._limits, self._encoding)
            self.texts[file] = given
        return self.texts[file]

    def read(self, file: str) -> None:
        """Read the statements of `file`, and of all that it includes. Raises `ReadError`."""
        text = self.text_of(file)
        self._open.append(file)
        for definition, said, problem in statements_in(text, file, self._limits):
            self._statements.spend()
            if isinstance(said, Directive):
                self._follow(said, definition)
            else:
                self._define(definition, said, problem)
        self._open.pop()

    def _too_many_statements(self) -> LimitError:
        reason = f"the files have more than {self._limits.max_expansion} statements"
        return LimitError("max_expansion", reason, self._open[-1])

    def read_instances(self, file: str) -> None:
        """Read `file` as instances, if it exists and no other file has included it."""
        if file not in self.texts and os.path.isfile(file):
            self._environments = [_INSTANCES]
            self.read(file)

    def _follow(self, directive: Directive, place: Definition) -> None:
        kind, value, start = directive
        if kind == "begin":
            self._environments.append(value)
        elif kind == "end" and self._environments:
            self._environments.pop()
        elif kind == "end":
            self.problems.append(place.problem("this :end has no :begin", "", start))
        elif kind == "letters":
            self.letter_sets.append(value)
        else:
            self._include(value, place, start)

    def _include(self, name: str, place: Definition, start: int) -> None:
        file = typed_path(place.file, name)
        try:
            self.text_of(file)
        except ReadError as error:
            cause = error.problems[0]
            message = f"{file} cannot be included: {cause.message}"
            problem = place.problem(message, cause.hint, start, code="missing-file")
            if not is_for_translation(file):
                raise GrammarError([cause if cause.line else problem]) from None
            self.problems.append(problem)
            return
        if os.path.realpath(file) in map(os.path.realpath, self._open):
            message = f"{file} includes itself"
            raise GrammarError([place.problem(message, "remove this line", start)])
        if len(self._open) > self._limits.max_nesting:
            raise LimitError("max_nesting", "includes are nested too deeply", place.file)
        self.read(file)

    def _define(
        self, definition: Definition, said: Described | None, problem: Problem | None
    ) -> None:
        environment = self._environments[-1] if self._environments else _TYPES
        if environment in _TOKEN_MAPPING:
            hint = "tokens come from the REPP file alone; take these rules out of the grammar"
            raise GrammarError([definition.problem("token mapping is not supported", hint)])
        if problem:
            self.problems.append(problem)
        name = definition.name.lower()
        if not name or (name == TOP and environment == _TYPES and not definition.facts):
            return
        known = self.defined.setdefault(environment, {})
        if problem and is_for_translation(definition.file) and name in known:
            return
        is_addendum = said.is_addendum if said else ":+" in definition.text
        if not is_addendum and name in known and known[name].is_defined:
            first = known.pop(name).definitions[0]
            at = f"{first.file_name}:{first.line}"
            message = f"{definition.name} is defined again, which replaces its definition in {at}"
            hint = 'remove one of them, or write ":+" to add to the first'
            self.problems.append(definition.problem(message, hint, code="defined-twice"))
        defined = known.setdefault(name, _Defined())
        if is_addendum:
            defined.definitions.append(definition)
        else:
            defined.definitions.insert(0, definition)
            defined.is_defined = True
        if said and said.affix:
            defined.affix = said.affix
        defined.problem = defined.problem or problem


class _Assembly:
    def __init__(self, files: _TdlFiles, configuration: AceConfiguration, limits: Limits) -> None:
        self._files = files
        self._configuration = configuration
        self._problems = list(files.problems)
        self._faulty_entries: dict[str, Definition] = {}
        self._fatal: list[Problem] = []
        self._letter_sets = dict(map(spelling.read_letter_set, files.letter_sets))
        types = self._defined(_TYPES)
        aliases = {alias: configuration.list_type(name, types) for alias, name in _LISTS.items()}
        definitions = {name: tuple(each.definitions) for name, each in types.items()}
        unreadable = {name: each.problem for name, each in types.items() if each.problem}
        optional = {name for name, own in definitions.items() if is_for_translation(own[0].file)}
        self._hierarchy = TypeHierarchy(definitions, aliases, limits, unreadable, optional)
        self._problems += self._hierarchy.order.problems.values()
        self._problems += self._hierarchy.introduced_twice

    def _defined(self, environment: str) -> dict[str, _Defined]:
        """Return what is defined in `environment`. An addendum needs a definition."""
        known = self._files.defined.get(environment, {})
        defined = {name: each for name, each in known.items() if each.is_defined}
        for each in known.values():
            if not each.is_defined:
                first = each.definitions[0]
                message = f"{first.name} is not defined, so nothing can be added to it"
                hint = 'define it with ":="'
                mistake = NotationError(first.name_offset, message, hint, code="undefined-type")
                self._problems.append(unknown_name(first, mistake, first.name, defined))
        return defined

    def _note(self, code: str, definition: Definition, message: str, hint: str) -> None:
        self._problems.append(definition.problem(message, hint, code=code))

    def contents(self) -> TypedContents:
        rules = [*self._rules(_RULES), *self._rules(_LEXICAL_RULES), *self._entries()]
        root_names = [name.lower() for name in self._configuration.words("parsing-roots")]
        instances = {}
        for name, defined in self._defined(_INSTANCES).items():
            if graph := self._graph(defined, is_needed=name in root_names):
                instances[name] = Instance(defined.definitions, graph)
        for environment, known in self._files.defined.items():
            if environment not in _USED_ENVIRONMENTS:
                first = next(iter(known.values())).definitions[0]
                message = f"instances with the status {environment} are not used"
                hint = f"the statuses that are used are {_ENTRIES}, {_LEXICAL_RULES} and {_RULES}"
                self._note("unused-status", first, message, hint)
        roots = [instances[name] for name in root_names if name in instances]
        if self._fatal or not roots:
            problems = self._fatal or self._why_no_root(root_names, instances)
            raise GrammarError(dict.fromkeys(problems))
        for name in root_names:
            if name not in self._files.defined[_INSTANCES]:
                self._problems.append(self._configuration.undefined_root(name, instances))
        return TypedContents(
            self._hierarchy,
            self._configuration,
            tuple(rules),
            instances,
            roots,
            preprocessor=next((text for _, text in self._texts("preprocessor")), None),
            irregular_forms=list(self._irregular_forms(rules)),
            property_mapping=self._property_mapping(),
            problems=list(dict.fromkeys(self._problems)),  # the three above may add some
            faulty_entries=self._faulty_entries,
            texts=self._files.texts,
        )

    def _why_no_root(self, names: list[str], instances: Mapping[str, Instance]) -> list[Problem]:
        """Return the problems of the grammar, which may be the cause, and else what is missing."""
        if not self._configuration.is_given and self._files.defined.keys() <= {_TYPES}:
            hint = "give the folder of the grammar, or its ace/config.tdl"
            return [Problem(self._configuration.file, 0, 0, "this is no whole grammar", hint)]
        problems = [problem for problem in self._problems if problem.code != "defined-twice"]
        if any(name in self._files.defined.get(_INSTANCES, ()) for name in names):
            return problems
        name = names[0] if names else "root"
        return [*problems, self._configuration.undefined_root(name, instances)]

    def _graph(self, defined: _Defined, is_needed: bool) -> Graph | None:
        """A statement that cannot be read stops the loading only if a rule or a root needs it."""
        problem = defined.problem
        if problem is None:
            try:
                return self._hierarchy.structure(defined.definitions)
            except FaultError as error:
                (problem,) = error.problems
            except LimitError as error:
                cause = f"{error.cause} (in {defined.definitions[0].name})"
                raise LimitError(error.limit, cause, error.file, error.line) from None
        self._problems.append(problem)
        if is_needed and problem.code == "syntax":
            self._fatal.append(problem)
        return None

    def _rules(self, status: str) -> Iterator[TypedRule]:
        deleted = self._configuration.features("deleted-daughters")
        for defined in self._defined(status).values():
            graph = self._graph(defined, is_needed=True)
            if graph is None:
                continue
            first = defined.definitions[0]
            unifier = TypedUnifier()
            (mother,) = unifier.add(graph)
            daughters = unifier.members(mother, (_DAUGHTERS,))
            if not daughters or (status == _LEXICAL_RULES and len(daughters) > 1):
                wanted = "one member" if status == _LEXICAL_RULES else "its daughters"
                message = f"the rule {first.name} needs a list {_DAUGHTERS} with {wanted}"
                self._note("no-daughters", first, message, "give it a type that has them")
                continue
            written = unifier.compact_copy([mother, *daughters])
            unifier.delete(mother, deleted)
            body = tuple(unifier.type_of(daughter).name for daughter in daughters)
            graph = unifier.compact_copy([mother, *daughters])
            assert graph is not None
            affixes = self._affixes(defined)
            if affixes is not None:
                is_lexical = len(body) == 1 and (status == _LEXICAL_RULES or bool(affixes))
                yield TypedRule(defined.definitions, body, graph, is_lexical, affixes, written)

    def _affixes(self, defined: _Defined) -> list[Affix] | None:
        """Return the pairs of a spelling rule, or None if they cannot be read."""
        first, text = defined.definitions[0], defined.affix
        if not text:
            return []
        affixes = None
        mistakes = list(spelling.undefined_letter_sets(text, self._letter_sets))
        try:
            affixes = list(spelling.read_affixes(text, self._letter_sets))
        except NotationError as mistake:
            mistakes.append(mistake)
        for each in mistakes:
            offset = max(0, first.text.find(text)) + each.offset
            problem = first.problem(each.message, each.hint, offset, code="spelling-rule")
            self._problems.append(problem)
        return affixes

    def _entries(self) -> Iterator[TypedRule]:
        path = self._configuration.features("orth-path")
        for defined in self._defined(_ENTRIES).values():
            first = defined.definitions[0]
            graph = self._graph(defined, is_needed=False)
            if graph is None:
                strings = re.findall(r'"([^"\n]+)"', first.text)
                self._faulty_entries |= dict.fromkeys(map(folded, strings), first)
                continue
            if stem := _stem(graph, path):
                yield TypedRule(defined.definitions, stem, graph, is_lexical=True)
            else:
                hint = f'add: [ {".".join(path)} < "{first.name}" > ]'
                self._note("no-stem", first, f"the entry {first.name} has no stem", hint)

    def _texts(self, setting: str) -> Iterator[tuple[str, str]]:
        """Yield each file that `setting` names, with its text."""
        for file in self._configuration.files(setting):
            try:
                yield file, self._files.text_of(file)
            except ReadError as error:
                message = f"{file} cannot be read: {error.problems[0].message}"
                problem = self._configuration.problem(setting, message, code="missing-file")
                self._problems.append(problem)

    def _property_mapping(self) -> PropertyMapping | None:
        for file, text in self._texts("variable-property-mapping"):
            mapping, problems = read_mapping(text, file)
            self._problems += problems
            return mapping
        return None

    def _irregular_forms(self, rules: Sequence[TypedRule]) -> Iterator[IrregularForm]:
        names = {rule.identifier.lower() for rule in rules if rule.is_lexical and not rule.is_entry}
        ending = next(iter(self._configuration.words("lex-rule-suffix")), "").lower()
        for file, text in self._texts("irregular-forms"):
            lines = text.split("\n")
            for form in spelling.read_irregular_forms(text, file):
                if isinstance(form, Problem):
                    self._problems.append(form)
                elif known := names & {form.rule, form.rule + ending}:
                    yield form._replace(rule=min(known))
                else:
                    self._problems.append(_undefined_rule(form, file, lines[form.line - 1], names))


def _stem(entry: Graph, path: Path) -> tuple[Word, ...]:
    """Return the string or the list of strings at `path`. It is empty if there is anything else."""
    unifier = TypedUnifier()
    value = unifier.value_at(unifier.add(entry)[0], path)
    if value is None:
        return ()
    texts = [unifier.type_of(node).text or "" for node in unifier.members(value) or [value]]
    return tuple(Word(folded(text)) for text in texts) if all(texts) else ()


def _undefined_rule(form: IrregularForm, file: str, line: str, known: set[str]) -> Problem:
    message = f"there is no lexical rule {form.rule}"
    hint = "write the form, the rule, and the stem"
    mistake = NotationError(0, message, hint, code="undefined-rule", length=len(line))
    written = next((word for word in line.split() if folded(word) == form.rule), form.rule)
    return with_closest(mistake, written, known).located(line, file, form.line)
