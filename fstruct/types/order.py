"""The order of types: which lies below which, and their greatest lower bounds.

Each type has a set of bits, one for each written type at or below it. The bound of two types is
then the type with the bits that both have (Aït-Kaci, Boyer, Lincoln and Nasr 1989). Where no
written type has them, a new one is made when it is first needed.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from fstruct.errors import Problem
from fstruct.notation.hints import did_you_mean
from fstruct.support.components import components
from fstruct.values.types import (
    FIRST,
    TOP,
    Definition,
    Fact,
    Type,
    TypeSystem,
    quoted_string,
    unquoted,
)

STRING = "string"
_AND = " & "
CLASH = " ≠ "


class Fault(NamedTuple):
    """Why a type, a rule or an entry cannot be used. `code` is its kind, as `check` names it."""

    code: str
    problem: Problem


class TypeOrder:
    """The types of one hierarchy, without their constraints."""

    def __init__(
        self,
        hierarchy: TypeSystem,
        definitions: Mapping[str, Sequence[Definition]],
        aliases: Mapping[str, str],
    ) -> None:
        self._hierarchy, self._aliases = hierarchy, aliases
        self.written = {name: Type(name, hierarchy) for name in (TOP, STRING, *definitions)}
        self.faults: dict[Type, Fault] = {}
        self._strings: dict[str, Type] = {}
        self._clashes: dict[str, Type] = {}
        for name, type_ in self.written.items():
            type_.definitions = tuple(definitions.get(name, ()))
            if name != TOP:
                type_.parents = tuple(dict.fromkeys(self._parents(type_))) or (self.written[TOP],)
        self.from_the_top = self._without_cycles()
        """The written types, each after its parents."""
        self._any_string = 1 << len(self.written)
        self.written[STRING].bits = self._any_string
        for number, type_ in enumerate(reversed(self.from_the_top)):
            type_.bits |= 1 << number
            for parent in type_.parents:
                parent.bits |= type_.bits
        self._by_bits = {type_.bits: type_ for type_ in self.from_the_top}

    def _parents(self, type_: Type) -> Iterator[Type]:
        for definition in type_.definitions:
            for fact in definition.facts:
                if not fact.path and fact.kind == "type":
                    if fact.value.startswith('"'):
                        problem = definition.problem(
                            "a string cannot be a supertype", "", fact.offset
                        )
                        self.faults.setdefault(type_, Fault("undefined-type", problem))
                    elif parent := self.named(fact.value):
                        yield parent
                    else:
                        self.faults.setdefault(type_, self.undefined(definition, fact))

    def undefined(self, definition: Definition, fact: Fact) -> Fault:
        name = self._aliases.get(fact.value, fact.value)
        hint = did_you_mean(name, self.written) or f"define it, as in: {name} := {TOP}."
        if fact.path[-1:] == (FIRST,) and hint.startswith("define"):
            hint = f'define it, or put it in quotes if it is a string: "{name}"'
        if name != fact.value:
            hint = "lists need it; define it, or name another type in the configuration"
        problem = definition.problem(f"the type {name} is not defined", hint, fact.offset)
        return Fault("undefined-type", problem)

    def _without_cycles(self) -> list[Type]:
        """Return the types from the top down. Those that lie below themselves get a fault."""
        ordered: list[Type] = []
        for group in components(self.written.values(), lambda each: each.parents):
            if len(group) > 1 or group[0] in group[0].parents:
                group = sorted(group, key=lambda each: [d[2:4] for d in each.definitions])
                names = ", ".join(each.name for each in group)
                message = f"the type {group[0]} lies below itself, in a cycle of: {names}"
                first = next(each for each in group if each.definitions).definitions[0]
                problem = first.problem(message, "remove one of these supertypes")
                for each in group:
                    self.faults[each] = Fault("type-cycle", problem)
                    outside = tuple(parent for parent in each.parents if parent not in group)
                    each.parents = outside or (self.written[TOP],)
            ordered += group
        return sorted(ordered, key=lambda each: each.name != TOP)

    def named(self, name: str) -> Type | None:
        """Return the type `name`: a written one, a string in quotes, or a bound as "a & b"."""
        if found := self.written.get(self._aliases.get(name, name)):
            return found
        if CLASH in name and name.startswith("("):
            return self._clash(name)
        if name.startswith('"'):
            return self.string(unquoted(name))
        if _AND in name:
            return self._with_bits(reduce(and_, (self.written[n].bits for n in name.split(_AND))))
        return None

    def _clash(self, name: str) -> Type:
        """Return the type that an explanation shows for two that clash: "(nom ≠ acc)"."""
        if name not in self._clashes:
            type_ = Type(name, self._hierarchy)
            type_.parents, type_.bits = (self.written[TOP],), self.written[TOP].bits
            self._clashes.setdefault(name, type_)
        return self._clashes[name]

    def string(self, text: str) -> Type:
        if text not in self._strings:
            type_ = Type(quoted_string(text), self._hierarchy, text)
            type_.parents, type_.bits = (self.written[STRING],), self._any_string
            self._strings.setdefault(text, type_)
        return self._strings[text]

    def bound(self, left: Type, right: Type) -> Type | None:
        """Return the greatest lower bound of two different types, or None."""
        if left.text is not None or right.text is not None:
            return right if left.subsumes(right) else left if right.subsumes(left) else None
        return self._with_bits(left.bits & right.bits)

    def _with_bits(self, bits: int) -> Type | None:
        if bits and bits not in self._by_bits:
            parents = self.lowest_above(bits)
            made = Type(_AND.join(sorted(each.name for each in parents)), self._hierarchy)
            made.parents, made.bits = tuple(parents), bits
            self._by_bits.setdefault(bits, made)
        return self._by_bits.get(bits)

    def lowest_above(self, bits: int) -> list[Type]:
        """Return the most specific written types that have all of `bits`."""
        above = [each for each in self.from_the_top if each.bits & bits == bits]
        higher = {parent for each in above for parent in each.parents}
        return [each for each in above if each not in higher]
