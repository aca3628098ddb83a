"""Follows the includes of a typed grammar, and sorts its definitions by what they define."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from fstruct.errors import LimitError, Problem, ReadError
from fstruct.limits import Limits
from fstruct.types.order import Fault
from fstruct.values.types import TOP, Definition
from grammar.errors import GrammarError
from grammar.files.text import read_text
from grammar.files.typed import typed_path
from grammar.tdl.parser import Described, Directive
from grammar.tdl.statements import TdlStatement, is_for_translation, statements_in

TYPES, INSTANCES, ENTRIES, RULES, LEXICAL_RULES = (
    ":type",
    ":instance",
    "lex-entry",
    "rule",
    "lex-rule",
)
_TOKEN_MAPPING = ("token-mapping-rule", "lexical-filtering-rule", "post-generation-mapping-rule")


@dataclass
class Defined:
    """All that the files say about one name."""

    definitions: list[Definition] = field(default_factory=list)
    """The definition, and then its addenda."""
    affix: str = ""
    is_defined: bool = False
    """False as long as there are only addenda."""
    fault: Fault | None = None
    """Set if one of its statements cannot be read."""


class TdlFiles:
    def __init__(self, texts: Mapping[str, str], limits: Limits, encoding: str | None) -> None:
        """`texts` are taken in place of the files with those names."""
        self._given = {os.path.realpath(name): text for name, text in texts.items()}
        self._limits, self._encoding = limits, encoding
        self._open: list[str] = []
        self._environments: list[str] = []
        self._statements = 0
        self.texts: dict[str, str] = {}
        self.defined: dict[str, dict[str, Defined]] = {}
        """For `TYPES` and for each status of instances, the names in lower case."""
        self.letter_sets: list[str] = []
        self.faults: list[Fault] = []

    def text_of(self, file: str) -> str:
        """Return the text of a file of the grammar. Raises `ReadError`."""
        if file not in self.texts:
            given = None if "\0" in file else self._given.get(os.path.realpath(file))
            self.texts[file] = (
                read_text(file, self._limits, self._encoding) if given is None else given
            )
        return self.texts[file]

    def read(self, file: str) -> None:
        """Read the statements of `file`, and of all that it includes. Raises `ReadError`."""
        text = self.text_of(file)
        self._open.append(os.path.realpath(file))
        for statement in statements_in(text, file, self._limits):
            self._statements += 1
            if self._statements > self._limits.max_expansion:
                reason = f"the files have more than {self._limits.max_expansion} statements"
                raise LimitError("max_expansion", reason).at(file)
            if isinstance(statement.said, Directive):
                self._follow(statement.said, statement.definition)
            else:
                self._define(statement)
        self._open.pop()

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
            self.faults.append(Fault("syntax", place.problem("this :end has no :begin", "", start)))
        elif kind == "letters":
            self.letter_sets.append(value)
        else:
            self._include(value, place, start)

    def _include(self, name: str, place: Definition, start: int) -> None:
        file = typed_path(place.file, name)
        try:
            self.text_of(file)
        except ReadError as error:
            (cause, *_) = error.problems
            problem = place.problem(
                f"{file} cannot be included: {cause.message}", cause.hint, start
            )
            if not is_for_translation(file):
                raise GrammarError([cause if cause.line else problem]) from None
            self.faults.append(Fault("missing-file", problem))
            return
        if os.path.realpath(file) in self._open:
            raise GrammarError(
                [place.problem(f"{file} includes itself", "remove this line", start)]
            )
        if len(self._open) > self._limits.max_nesting:
            raise LimitError("max_nesting", "includes are nested too deeply").at(place.file)
        self.read(file)

    def _define(self, statement: TdlStatement) -> None:
        definition, said, problem = statement
        environment = self._environments[-1] if self._environments else TYPES
        if environment in _TOKEN_MAPPING:
            hint = "tokens come from the REPP file alone; take these rules out of the grammar"
            raise GrammarError([definition.problem("token mapping is not supported", hint)])
        fault = Fault("syntax", problem) if problem else None
        self.faults += [fault] if fault else []
        name = definition.name.lower()
        if not name or (name == TOP and environment == TYPES and not definition.facts):
            return
        known = self.defined.setdefault(environment, {})
        if fault and is_for_translation(definition.file) and name in known:
            return
        is_addendum = said.is_addendum if isinstance(said, Described) else ":+" in definition.text
        if not is_addendum and name in known and known[name].is_defined:
            self.faults.append(Fault("defined-twice", _redefinition(definition, known.pop(name))))
        defined = known.setdefault(name, Defined())
        defined.definitions.insert(len(defined.definitions) if is_addendum else 0, definition)
        defined.is_defined |= not is_addendum
        if isinstance(said, Described):
            defined.affix = said.affix or defined.affix
        defined.fault = defined.fault or fault


def _redefinition(definition: Definition, earlier: Defined) -> Problem:
    first = earlier.definitions[0]
    return definition.problem(
        f"{definition.name} is defined again, which replaces its definition in "
        f"{first.file_name}:{first.line}",
        'remove one of them, or write ":+" to add to the first',
    )
