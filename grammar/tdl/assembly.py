"""Builds a typed grammar from its files. A faulty definition is left out, and its fault is kept."""

import re
from collections.abc import Iterator, Mapping, Sequence

from fstruct.errors import LimitError, NotationError, Problem, ReadError
from fstruct.limits import Limits
from fstruct.notation.hints import did_you_mean
from fstruct.types.constraints import FaultError
from fstruct.types.hierarchy import TypeHierarchy
from fstruct.types.order import Fault
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph
from fstruct.values.types import CONS, DIFF_LIST, LIST, NULL, Definition
from grammar.errors import GrammarError
from grammar.rule import Word
from grammar.tdl.configuration import AceConfiguration
from grammar.tdl.contents import Instance, TypedContents, TypedRule
from grammar.tdl.files import ENTRIES, INSTANCES, LEXICAL_RULES, RULES, TYPES, Defined, TdlFiles
from grammar.tdl.property_mapping import PropertyMapping, read_mapping
from grammar.tdl.spelling import (
    Affix,
    IrregularForm,
    folded,
    read_affixes,
    read_irregular_forms,
    read_letter_set,
    undefined_letter_sets,
)
from grammar.tdl.statements import is_for_translation

_LIST_TYPES = {LIST: "list", CONS: "cons", NULL: "null", DIFF_LIST: "diff-list"}
_DAUGHTERS = "ARGS"


def read_typed(texts: Mapping[str, str], limits: Limits, encoding: str | None) -> TypedContents:
    """Read a typed grammar. The first of `texts` is its configuration, or its only file.

    Raises `GrammarError` if nothing can be parsed with it.
    """
    file, text = next(iter(texts.items()))
    files, configuration = TdlFiles(texts, limits, encoding), AceConfiguration(file, text)
    files.text_of(file)
    try:
        files.read(_top_file(configuration))
        for labels in configuration.files("parse-node-labels"):
            files.read_instances(labels)
    except GrammarError:
        raise
    except ReadError as error:
        (cause, *_) = error.problems
        message = f"{cause.file} cannot be read: {cause.message}"
        raise GrammarError([configuration.problem("grammar-top", message, cause.hint)]) from None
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
        self._files, self._configuration = files, configuration
        self._faults = dict.fromkeys(files.faults)
        self._faulty_entries: dict[str, Definition] = {}
        self._fatal: dict[Problem, None] = {}
        self._letter_sets = dict(map(read_letter_set, files.letter_sets))
        types = self._defined(TYPES)
        aliases = {
            alias: configuration.type_name(f"{name}-type", name, types)
            for alias, name in _LIST_TYPES.items()
        }
        definitions = {name: tuple(each.definitions) for name, each in types.items()}
        unreadable = {name: each.fault for name, each in types.items() if each.fault}
        optional = {name for name, own in definitions.items() if is_for_translation(own[0].file)}
        self._hierarchy = TypeHierarchy(definitions, aliases, limits, unreadable, optional)
        self._faults |= dict.fromkeys(self._hierarchy.order.faults.values())
        self._faults |= dict.fromkeys(self._hierarchy.introduced_twice)

    def _defined(self, environment: str) -> dict[str, Defined]:
        """Return what is defined in `environment`. An addendum without a definition is a fault."""
        known = self._files.defined.get(environment, {})
        for each in (each for each in known.values() if not each.is_defined):
            first = each.definitions[0]
            hint = did_you_mean(first.name, (n for n, other in known.items() if other.is_defined))
            message = f"{first.name} is not defined, so nothing can be added to it"
            self._note("undefined-type", first.problem(message, hint or 'define it with ":="'))
        return {name: each for name, each in known.items() if each.is_defined}

    def _note(self, code: str, problem: Problem) -> None:
        self._faults[Fault(code, problem)] = None

    def contents(self) -> TypedContents:
        rules = [*self._rules(RULES), *self._rules(LEXICAL_RULES), *self._entries()]
        names = [name.lower() for name in self._configuration.words("parsing-roots")]
        instances = {
            name: Instance(each.definitions, graph)
            for name, each in self._defined(INSTANCES).items()
            if (graph := self._graph(each, is_needed=name in names))
        }
        for environment in self._files.defined.keys() - {
            TYPES,
            INSTANCES,
            ENTRIES,
            RULES,
            LEXICAL_RULES,
        }:
            first = next(iter(self._files.defined[environment].values())).definitions[0]
            message = f"instances with the status {environment} are not used"
            hint = f"the statuses that are used are {ENTRIES}, {LEXICAL_RULES} and {RULES}"
            self._note("unused-status", first.problem(message, hint))
        roots = [instances[name] for name in names if name in instances]
        if self._fatal or not roots:
            raise GrammarError(self._fatal or self._why_no_root(names, instances))
        for name in (name for name in names if name not in self._files.defined[INSTANCES]):
            self._note("undefined-root", self._undefined_root(name, instances))
        preprocessor = next((text for _, text in self._texts("preprocessor")), None)
        irregular, mapping = list(self._irregular_forms(rules)), self._property_mapping()
        return TypedContents(
            self._hierarchy,
            self._configuration,
            tuple(rules),
            instances,
            roots,
            irregular,
            mapping,
            preprocessor,
            list(self._faults),
            self._faulty_entries,
            self._files.texts,
        )

    def _why_no_root(self, names: list[str], instances: Mapping[str, Instance]) -> list[Problem]:
        """Return the faults of the grammar, which may be the cause, and else what is missing."""
        problems = [fault.problem for fault in self._faults if fault.code != "defined-twice"]
        if not self._configuration.is_given and not self._files.defined.keys() - {TYPES}:
            hint = "give the folder of the grammar, or its ace/config.tdl"
            return [Problem(self._configuration.file, 0, 0, "this is no whole grammar", hint)]
        if any(name in self._files.defined.get(INSTANCES, ()) for name in names):
            return problems
        return [*problems, self._undefined_root(names[0] if names else "root", instances)]

    def _undefined_root(self, name: str, instances: Mapping[str, Instance]) -> Problem:
        hint = did_you_mean(name, instances) or 'define it after ":begin :instance."'
        return self._configuration.problem("parsing-roots", f"the root {name} is not defined", hint)

    def _graph(self, defined: Defined, is_needed: bool) -> Graph | None:
        """A statement that cannot be read stops the loading only if a rule or a root needs it."""
        fault = defined.fault
        try:
            if fault is None:
                return self._hierarchy.structure(defined.definitions)
        except FaultError as error:
            fault = error.fault
        except LimitError as error:
            first = defined.definitions[0]
            raise LimitError(error.limit, f"{error.reason} (in {first.name})") from None
        self._faults[fault] = None
        if is_needed and fault.code == "syntax":
            self._fatal[fault.problem] = None
        return None

    def _rules(self, status: str) -> Iterator[TypedRule]:
        deleted = self._configuration.features("deleted-daughters")
        for defined in self._defined(status).values():
            if (graph := self._graph(defined, is_needed=True)) is None:
                continue
            first, unifier = defined.definitions[0], TypedUnifier()
            (mother,) = unifier.add(graph)
            daughters = unifier.members(mother, (_DAUGHTERS,))
            if not daughters or (status == LEXICAL_RULES and daughters[1:]):
                wanted = "one member" if status == LEXICAL_RULES else "its daughters"
                message = f"the rule {first.name} needs a list {_DAUGHTERS} with {wanted}"
                self._note("no-daughters", first.problem(message, "give it a type that has them"))
                continue
            written = unifier.compact_copy([mother, *daughters])
            unifier.delete(mother, deleted)
            body = tuple(unifier.type_of(daughter).name for daughter in daughters)
            graph = unifier.compact_copy([mother, *daughters])
            assert graph is not None
            if (affixes := self._affixes(defined)) is None:
                continue
            is_lexical = len(body) == 1 and (status == LEXICAL_RULES or bool(affixes))
            yield TypedRule(defined.definitions, body, graph, is_lexical, affixes, written)

    def _affixes(self, defined: Defined) -> list[Affix] | None:
        """Return the pairs of a spelling rule, or None if they cannot be read."""
        first, text, affixes = defined.definitions[0], defined.affix, None
        mistakes = list(undefined_letter_sets(text, self._letter_sets))
        try:
            affixes = list(read_affixes(text, self._letter_sets)) if text else []
        except NotationError as mistake:
            mistakes.append(mistake)
        for each in mistakes:
            offset = max(0, first.text.find(text)) + each.offset
            self._note("spelling-rule", first.problem(each.message, each.hint, offset))
        return affixes

    def _entries(self) -> Iterator[TypedRule]:
        path = self._configuration.features("orth-path")
        for defined in self._defined(ENTRIES).values():
            if (graph := self._graph(defined, is_needed=False)) is None:
                first = defined.definitions[0]
                strings = re.findall(r'"([^"\n]+)"', first.text)
                self._faulty_entries |= dict.fromkeys(map(folded, strings), first)
                continue
            unifier = TypedUnifier()
            (root,) = unifier.add(graph)
            whole = unifier.value_at(root, path)
            nodes = [] if whole is None else unifier.members(whole) or [whole]
            stem = [unifier.type_of(node).text for node in nodes]
            if stem and all(stem):
                words = tuple(Word(folded(word or "")) for word in stem)
                yield TypedRule(defined.definitions, words, graph, is_lexical=True)
                continue
            first = defined.definitions[0]
            hint = f'add: [ {".".join(path)} < "{first.name}" > ]'
            self._note("no-stem", first.problem(f"the entry {first.name} has no stem", hint))

    def _texts(self, setting: str) -> Iterator[tuple[str, str]]:
        """Yield each file that `setting` names, with its text."""
        for file in self._configuration.files(setting):
            try:
                yield file, self._files.text_of(file)
            except ReadError as error:
                message = f"{file} cannot be read: {error.problems[0].message}"
                self._note("missing-file", self._configuration.problem(setting, message))

    def _property_mapping(self) -> PropertyMapping | None:
        for file, text in self._texts("variable-property-mapping"):
            mapping, problems = read_mapping(text, file)
            for problem in problems:
                self._note("syntax", problem)
            return mapping
        return None

    def _irregular_forms(self, rules: Sequence[TypedRule]) -> Iterator[IrregularForm]:
        names = {rule.identifier.lower() for rule in rules if rule.is_lexical and not rule.is_entry}
        (ending, *_) = map(str.lower, self._configuration.words("lex-rule-suffix") or [""])
        for file, text in self._texts("irregular-forms"):
            for form in read_irregular_forms(text, file):
                if isinstance(form, Problem):
                    self._note("syntax", form)
                elif known := names & {form.rule, form.rule + ending}:
                    yield form._replace(rule=min(known))
                else:
                    message, line = (
                        f"there is no lexical rule {form.rule}",
                        text.split("\n")[form.line - 1],
                    )
                    hint = (
                        did_you_mean(form.rule, names) or "write the form, the rule, and the stem"
                    )
                    self._note("undefined-rule", Problem(file, form.line, 1, message, hint, line))
