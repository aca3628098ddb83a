"""Builds a typed grammar from its files. A faulty definition is left out, and its problem kept."""

import re
from collections.abc import Iterator, Mapping, Sequence

from fstruct.errors import LimitError, NotationError, Problem, ReadError
from fstruct.limits import Limits
from fstruct.notation.hints import with_closest
from fstruct.types.hierarchy import FaultError, TypeHierarchy
from fstruct.types.order import unknown_name
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph, Path
from fstruct.values.types import CONS, DIFF_LIST, LIST, NULL, Definition
from grammar.errors import GrammarError
from grammar.rule import Word
from grammar.tdl import spelling
from grammar.tdl.configuration import AceConfiguration
from grammar.tdl.contents import Instance, TypedContents, TypedRule
from grammar.tdl.files import ENTRIES, INSTANCES, LEXICAL_RULES, RULES, TYPES, Defined, TdlFiles
from grammar.tdl.property_mapping import PropertyMapping, read_mapping
from grammar.tdl.spelling import Affix, IrregularForm, folded
from grammar.tdl.statements import is_for_translation

_LIST_TYPES = {LIST: "list", CONS: "cons", NULL: "null", DIFF_LIST: "diff-list"}
_DAUGHTERS = "ARGS"
_USED_ENVIRONMENTS = (TYPES, INSTANCES, ENTRIES, RULES, LEXICAL_RULES)


def read_typed(texts: Mapping[str, str], limits: Limits, encoding: str | None) -> TypedContents:
    """Read a typed grammar. The first of `texts` is its configuration, or its only file.

    Raises `GrammarError` if nothing can be parsed with it.
    """
    file, text = next(iter(texts.items()))
    configuration = AceConfiguration(file, text)
    files = TdlFiles(texts, limits, encoding)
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


class _Assembly:
    def __init__(self, files: TdlFiles, configuration: AceConfiguration, limits: Limits) -> None:
        self._files = files
        self._configuration = configuration
        self._problems = list(files.problems)
        self._faulty_entries: dict[str, Definition] = {}
        self._fatal: list[Problem] = []
        self._letter_sets = dict(map(spelling.read_letter_set, files.letter_sets))
        types = self._defined(TYPES)
        aliases = {
            alias: configuration.type_name(f"{name}-type", name, types)
            for alias, name in _LIST_TYPES.items()
        }
        definitions = {name: tuple(each.definitions) for name, each in types.items()}
        unreadable = {name: each.problem for name, each in types.items() if each.problem}
        optional = {name for name, own in definitions.items() if is_for_translation(own[0].file)}
        self._hierarchy = TypeHierarchy(definitions, aliases, limits, unreadable, optional)
        self._problems += self._hierarchy.order.problems.values()
        self._problems += self._hierarchy.introduced_twice

    def _defined(self, environment: str) -> dict[str, Defined]:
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
        rules = [*self._rules(RULES), *self._rules(LEXICAL_RULES), *self._entries()]
        root_names = [name.lower() for name in self._configuration.words("parsing-roots")]
        instances = {}
        for name, defined in self._defined(INSTANCES).items():
            if graph := self._graph(defined, is_needed=name in root_names):
                instances[name] = Instance(defined.definitions, graph)
        self._note_unused_environments()
        roots = [instances[name] for name in root_names if name in instances]
        if self._fatal or not roots:
            problems = self._fatal or self._why_no_root(root_names, instances)
            raise GrammarError(dict.fromkeys(problems))
        for name in root_names:
            if name not in self._files.defined[INSTANCES]:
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

    def _note_unused_environments(self) -> None:
        for environment, known in self._files.defined.items():
            if environment not in _USED_ENVIRONMENTS:
                first = next(iter(known.values())).definitions[0]
                message = f"instances with the status {environment} are not used"
                hint = f"the statuses that are used are {ENTRIES}, {LEXICAL_RULES} and {RULES}"
                self._note("unused-status", first, message, hint)

    def _why_no_root(self, names: list[str], instances: Mapping[str, Instance]) -> list[Problem]:
        """Return the problems of the grammar, which may be the cause, and else what is missing."""
        if not self._configuration.is_given and self._files.defined.keys() <= {TYPES}:
            hint = "give the folder of the grammar, or its ace/config.tdl"
            return [Problem(self._configuration.file, 0, 0, "this is no whole grammar", hint)]
        problems = [problem for problem in self._problems if problem.code != "defined-twice"]
        if any(name in self._files.defined.get(INSTANCES, ()) for name in names):
            return problems
        name = names[0] if names else "root"
        return [*problems, self._configuration.undefined_root(name, instances)]

    def _graph(self, defined: Defined, is_needed: bool) -> Graph | None:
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
            if not daughters or (status == LEXICAL_RULES and len(daughters) > 1):
                wanted = "one member" if status == LEXICAL_RULES else "its daughters"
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
                is_lexical = len(body) == 1 and (status == LEXICAL_RULES or bool(affixes))
                yield TypedRule(defined.definitions, body, graph, is_lexical, affixes, written)

    def _affixes(self, defined: Defined) -> list[Affix] | None:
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
        for defined in self._defined(ENTRIES).values():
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
                    problem = _undefined_rule(form, file, lines[form.line - 1], names)
                    self._problems.append(problem)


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
