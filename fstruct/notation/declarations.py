"""The names that a grammar declares for use in its values: types, features, macros, parameters."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import TypeAlias

from fstruct.changes import PlacedText, Suggestion, respelling
from fstruct.errors import LimitError, NotationError
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.notation import syntax
from fstruct.notation.hints import closest
from fstruct.values.atoms import AtomSet, SimpleAtom, in_order, one_of, write_atom
from fstruct.values.graph import Graph

Parameters: TypeAlias = Mapping[str, "Argument"]  # for each parameter of a paradigm
_WrittenType: TypeAlias = tuple[PlacedText, syntax.Choice]

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_MENTION = re.compile(r"\{(\w+)\}|@(\w+)")
LONGEST_TEXT = 100_000  # nested paradigms can double a word at each level
_MOST_COMPARED = 20_000  # names, for "did you mean"; later mistakes of a grammar get no such hint


class Argument:
    """The value of a parameter, with the statement and the parameters where it was written."""

    def __init__(self, value: syntax.Value, parameters: Parameters, written_in: PlacedText) -> None:
        self.value = value
        self.parameters = parameters
        self.written_in = written_in
        self.text: str | None = None
        """The text of the value, if that is a single atom. For the number `007`, it is "007"."""
        if type(value) is syntax.Choice and len(value.atoms) == 1 and not value.negated:
            (atom,) = value.atoms
            text = atom if isinstance(atom, str) else value.written[0]
            self.text = fill_in(text, parameters, value.offset)

    def _mentioned(self) -> list["Argument"]:
        return [self.parameters[name] for name in mentions(self.value) if name in self.parameters]

    @cached_property
    def fingerprint(self) -> str:
        """A key that is equal for arguments with the same meaning, wherever they are written."""
        key = repr(_without_offsets(self.value))
        if inner := [argument.fingerprint for argument in self._mentioned()]:
            # A checksum keeps the key short, however deeply paradigms are nested.
            key += sha256(repr(inner).encode()).hexdigest()
        return key

    @cached_property
    def is_closed(self) -> bool:
        """Whether the value certainly contains no variable and no tag."""
        inner = [argument.is_closed for argument in self._mentioned()]
        return all(inner) and not _may_share(self.value)


def mentions(part: object) -> list[str]:
    """Return the names written as `@name` or `{name}` in `part`. They may be parameters."""
    if isinstance(part, syntax.Macro):
        return [part.name]
    if isinstance(part, syntax.Choice):
        return mentions(part.atoms)
    if isinstance(part, str):
        return [braced or named for braced, named in _MENTION.findall(part)]
    return [name for inner in part for name in mentions(inner)] if isinstance(part, tuple) else []


def _may_share(part: object) -> bool:
    if isinstance(part, str):
        return "?" in part
    if isinstance(part, syntax.Tagged | syntax.Reference | syntax.TermText):
        return True
    return isinstance(part, tuple) and any(map(_may_share, part))


def _without_offsets(part: object) -> object:
    if not isinstance(part, tuple):
        return part
    fields = part[1:] if hasattr(part, "offset") else part
    return type(part).__name__, *map(_without_offsets, fields)


@dataclass
class Declarations:
    """What a grammar declares for all its rules, and what it has expanded so far."""

    limits: Limits = DEFAULT_LIMITS
    types: dict[str, AtomSet | SimpleAtom] = field(default_factory=dict)
    type_names: dict[tuple[frozenset[SimpleAtom], bool], str] = field(default_factory=dict)
    features: dict[str, frozenset[SimpleAtom]] = field(default_factory=dict)
    macros: dict[str, syntax.Value] = field(default_factory=dict)
    expansions: int = 0
    compared: int = 0
    flat_features: dict[str, tuple[str, SimpleAtom | syntax.Variable]] = field(default_factory=dict)
    """A cache from the text of a simple feature, like `NUM=sg`, to its checked name and value."""
    built: dict[tuple[str, str], Graph] = field(default_factory=dict)
    """A cache of built values, by (macro name or argument fingerprint, feature)."""
    list_names: dict[Hashable, str] = field(default_factory=dict)
    """The names that were given to the categories for repeated daughters."""
    macro_lines: dict[str, PlacedText] = field(default_factory=dict, compare=False)
    """Where each macro is written, so that a fix can go there. Likewise for the types."""
    type_lines: dict[str, _WrittenType] = field(default_factory=dict, compare=False)

    def for_hint(self, known: Collection[str]) -> Collection[str]:
        """Return the `known` names to search for a close one; none, once that has cost too much."""
        if self.compared > _MOST_COMPARED:
            return ()
        self.compared += len(known)
        return known

    def count_expansion(self, amount: int = 1) -> None:
        self.expansions += amount
        if self.expansions > (most := self.limits.max_expansion):
            reason = f"macros, paradigms and includes expand more than {most} times"
            raise LimitError("max_expansion", reason)

    def resolve(self, choice: syntax.Choice, parameters: Parameters) -> AtomSet | SimpleAtom:
        """Return the atoms that `choice` admits, with each type replaced by its members."""
        admitted: set[SimpleAtom] = set()
        barred: frozenset[SimpleAtom] | None = None  # what all the negated types exclude
        for atom in choice.atoms:
            meaning: AtomSet | SimpleAtom = atom
            if isinstance(atom, str):
                name = fill_in(atom, parameters, choice.offset)
                meaning = self.types.get(name, name)
            if not isinstance(meaning, AtomSet):
                admitted.add(meaning)
            elif not meaning.negated:
                admitted |= meaning.members
            else:
                barred = meaning.members if barred is None else barred & meaning.members
        members = frozenset(admitted) if barred is None else barred - admitted
        if choice.negated != (barred is not None):  # two negations cancel each other
            if not members:
                message, hint = "this value admits every atom", "leave the feature out"
                raise NotationError(choice.offset, message, hint, code="empty-value")
            return AtomSet(members, True, self.type_names)
        result = one_of(members, self.type_names)
        if result is None:
            message = "no atom is left that this value admits"
            raise NotationError(choice.offset, message, code="empty-value")
        return result

    def resolve_for(
        self, feature: str, choice: syntax.Choice, parameters: Parameters
    ) -> AtomSet | SimpleAtom:
        """Like `resolve`, but within the values that are declared for `feature`."""
        value = self.resolve(choice, parameters)
        declared = self.features.get(feature)
        if declared is None:
            return value
        if undeclared := in_order(members_of(value) - declared):
            wrong = write_atom(undeclared[0])
            values = sorted(map(write_atom, declared))
            message = f"{wrong} is not a value of {feature}"
            hint = f"{feature} is declared as {' | '.join(values)}"
            mistake = NotationError(choice.offset, message, hint, code="undeclared-value")
            if meant := closest(wrong, self.for_hint(values)):
                mistake.hint = f"did you mean {meant}?"
                mistake.suggestions = self._respelt(undeclared[0], meant, choice, parameters, None)
            raise mistake
        if not isinstance(value, AtomSet):
            return value
        narrowed = one_of(filter(value.admits, declared), self.type_names)
        if narrowed is None:
            message = f"this excludes every value of {feature}"
            hint = f"{feature} is declared as {' | '.join(sorted(map(write_atom, declared)))}"
            raise NotationError(choice.offset, message, hint, code="empty-value")
        return narrowed

    def _respelt(
        self,
        wrong: SimpleAtom,
        meant: str,
        choice: syntax.Choice,
        parameters: Parameters,
        written_in: PlacedText | None,
    ) -> list[Suggestion]:
        """Suggest `meant` where `wrong` is written: in `choice`, in a type or in an argument."""
        for atom, text in zip(choice.atoms, choice.written, strict=False):
            name = atom if isinstance(atom, str) else ""
            placeholder = _PLACEHOLDER.fullmatch(name)
            argument = parameters.get(placeholder[1]) if placeholder else None
            if name in self.type_lines and wrong in members_of(self.types[name]):
                line, members = self.type_lines[name]
                return self._respelt(wrong, meant, members, {}, line)
            if argument and argument.text == wrong and isinstance(argument.value, syntax.Choice):
                line = argument.written_in
                return self._respelt(wrong, meant, argument.value, argument.parameters, line)
            if atom == wrong:
                return [respelling(choice.offset, text, meant, written_in)]
        return []


def members_of(value: AtomSet | SimpleAtom) -> frozenset[SimpleAtom]:
    return value.members if isinstance(value, AtomSet) else frozenset([value])


def fill_in(text: str, parameters: Parameters, offset: int) -> str:
    """Return `text` with each `{name}` replaced by the text that was given for that parameter.

    The result is in Unicode NFC, like all text that is read: a stem and an accent make one letter.
    """
    if not parameters or "{" not in text:
        return text
    pieces = _PLACEHOLDER.split(text)  # the names are at the odd indices
    for at in range(1, len(pieces), 2):
        name = pieces[at]
        if name not in parameters:
            message = f"{{{name}}} is no parameter of the paradigm"
            hint = f"the parameters are {', '.join(parameters)}"
            mistake = NotationError(offset, message, hint, code="undefined-parameter")
            if meant := closest(name, parameters):
                mistake.hint = f"did you mean {meant}?"
                mistake.suggestions = [respelling(offset, f"{{{name}}}", f"{{{meant}}}")]
            raise mistake
        spelling = parameters[name].text
        if spelling is None:
            message = f"{{{name}}} is part of a word, so its argument must be text"
            raise NotationError(offset, message, code="arguments")
        pieces[at] = spelling
    if sum(map(len, pieces)) > LONGEST_TEXT:
        message = f"the arguments make this text longer than {LONGEST_TEXT} characters"
        raise NotationError(offset, message, code="arguments")
    return unicodedata.normalize("NFC", "".join(pieces))
