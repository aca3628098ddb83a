"""Follows the includes of a typed grammar, and sorts its definitions by what they define."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from fstruct.errors import LimitError, Problem, ReadError
from fstruct.limits import Budget, Limits
from fstruct.values.types import TOP, Definition
from grammar.errors import GrammarError
from grammar.files.text import read_text
from grammar.files.typed import typed_path
from grammar.tdl.parser import Described, Directive
from grammar.tdl.statements import TdlStatement, is_for_translation, statements_in

# The environments: what `:begin` says that the following definitions are.
TYPES = ":type"
INSTANCES = ":instance"
ENTRIES = "lex-entry"
RULES = "rule"
LEXICAL_RULES = "lex-rule"
_TOKEN_MAPPING = ("token-mapping-rule", "lexical-filtering-rule", "post-generation-mapping-rule")


@dataclass
class Defined:
    """All that the files say about one name."""

    definitions: list[Definition] = field(default_factory=list)  # the definition, then its addenda
    affix: str = ""
    is_defined: bool = False  # false as long as there are only addenda
    problem: Problem | None = None  # set if one of its statements cannot be read


class TdlFiles:
    def __init__(self, texts: Mapping[str, str], limits: Limits, encoding: str | None) -> None:
        """`texts` are taken in place of the files with those names."""
        self._given = {os.path.realpath(name): text for name, text in texts.items()}
        self._limits = limits
        self._encoding = encoding
        self._open: list[str] = []
        self._environments: list[str] = []
        self._statements = Budget(limits.max_expansion, self._too_many_statements)
        self.texts: dict[str, str] = {}
        self.defined: dict[str, dict[str, Defined]] = {}
        """For `TYPES` and for each status of instances, the names in lower case."""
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
        for statement in statements_in(text, file, self._limits):
            self._statements.spend()
            if isinstance(statement.said, Directive):
                self._follow(statement.said, statement.definition)
            else:
                self._define(statement)
        self._open.pop()

    def _too_many_statements(self) -> LimitError:
        reason = f"the files have more than {self._limits.max_expansion} statements"
        return LimitError("max_expansion", reason, self._open[-1])

    def read_instances(self, file: str) -> None:
        """Read `file` as instances, if it exists and no other file has included it."""
        if file not in self.texts and os.path.isfile(file):
            self._environments = [INSTANCES]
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

    def _define(self, statement: TdlStatement) -> None:
        definition, said, problem = statement
        environment = self._environments[-1] if self._environments else TYPES
        if environment in _TOKEN_MAPPING:
            hint = "tokens come from the REPP file alone; take these rules out of the grammar"
            raise GrammarError([definition.problem("token mapping is not supported", hint)])
        if problem:
            self.problems.append(problem)
        name = definition.name.lower()
        if not name or (name == TOP and environment == TYPES and not definition.facts):
            return
        known = self.defined.setdefault(environment, {})
        if problem and is_for_translation(definition.file) and name in known:
            return
        is_addendum = said.is_addendum if isinstance(said, Described) else ":+" in definition.text
        if not is_addendum and name in known and known[name].is_defined:
            first = known.pop(name).definitions[0]
            at = f"{first.file_name}:{first.line}"
            message = f"{definition.name} is defined again, which replaces its definition in {at}"
            hint = 'remove one of them, or write ":+" to add to the first'
            self.problems.append(definition.problem(message, hint, code="defined-twice"))
        defined = known.setdefault(name, Defined())
        if is_addendum:
            defined.definitions.append(definition)
        else:
            defined.definitions.insert(0, definition)
            defined.is_defined = True
        if isinstance(said, Described):
            defined.affix = said.affix or defined.affix
        defined.problem = defined.problem or problem
