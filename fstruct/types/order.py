"""The order of types: which lies below which, and their greatest lower bounds.

Each type has a set of bits, one for each written type at or below it. The bound of two types is
then the type with the bits that both have (Aït-Kaci, Boyer, Lincoln and Nasr 1989). Where no
written type has them, a new one is made when it is first needed.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import and_
from typing import TypeAlias

from fstruct.errors import NotationError, Problem
from fstruct.notation.hints import closest, with_closest
from fstruct.support.components import components
from fstruct.values.types import FIRST, TOP, Definition, Fact, Type, TypeSystem, unquoted

Definitions: TypeAlias = Mapping[str, Sequence[Definition]]  # each type's definition and addenda

STRING = "string"
_AND = " & "
CLASH = " ≠ "
_MOST_SEARCHES = 100  # for a similar name; each reads all types


def unknown_name(
    definition: Definition, mistake: NotationError, name: str, known: Iterable[str]
) -> Problem:
    """Return the problem for `mistake`. If a `known` name is close to `name`, it is the fix."""
    written = definition.text[mistake.offset :][: len(name)]  # TDL ignores case
    spelling = written if written.lower() == name.lower() else name
    return definition.located(with_closest(mistake, spelling, known))


class TypeOrder:
    """The types of one hierarchy, without their constraints."""

    def __init__(
        self, hierarchy: TypeSystem, definitions: Definitions, aliases: Mapping[str, str]
    ) -> None:
        self._hierarchy = hierarchy
        self._aliases = aliases
        self.written = {name: Type(name, hierarchy) for name in (TOP, STRING, *definitions)}
        self.problems: dict[Type, Problem] = {}  # why a type cannot be used
        self._closest: dict[str, str | None] = {}
        # Types that no one wrote are stored by `setdefault`, in case of a second thread.
        self._made: dict[str, Type] = {}
        for name, type_ in self.written.items():
            type_.definitions = tuple(definitions.get(name, ()))
            if name != TOP:
                type_.parents = tuple(dict.fromkeys(self._parents(type_))) or (self.written[TOP],)
        self.from_the_top = self._without_cycles()  # the written types, each after its parents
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
                if fact.path or fact.kind != "type":
                    continue
                if fact.value.startswith('"'):
                    message = "a string cannot be a supertype"
                    problem = definition.problem(message, "", fact.offset, code="undefined-type")
                    self.problems.setdefault(type_, problem)
                elif parent := self.named(fact.value):
                    yield parent
                else:
                    self.problems.setdefault(type_, self.undefined(definition, fact))

    def undefined(self, definition: Definition, fact: Fact) -> Problem:
        """Return the problem that the type of `fact` is not defined."""
        name = self._aliases.get(fact.value, fact.value)
        message = f"the type {name} is not defined"
        if name != fact.value:
            hint = "lists need it; define it, or name another type in the configuration"
            return definition.problem(message, hint, fact.offset, code="undefined-type")
        hint = f"define it, as in: {name} := {TOP}."
        if fact.path[-1:] == (FIRST,):
            hint = f'define it, or put it in quotes if it is a string: "{name}"'
        mistake = NotationError(fact.offset, message, hint, code="undefined-type")
        if name not in self._closest and len(self._closest) < _MOST_SEARCHES:
            self._closest[name] = closest(name, self.written)
        meant = self._closest.get(name)
        return unknown_name(definition, mistake, name, [meant] if meant else [])

    def _without_cycles(self) -> list[Type]:
        """Return the types from the top down. Those that lie below themselves get a problem."""
        ordered: list[Type] = []
        for group in components(self.written.values(), lambda each: each.parents):
            if len(group) > 1 or group[0] in group[0].parents:
                group = sorted(group, key=lambda each: [(d.file, d.line) for d in each.definitions])
                names = ", ".join(each.name for each in group)
                message = f"the type {group[0]} lies below itself, in a cycle of: {names}"
                hint = "remove one of these supertypes"
                first = next(each for each in group if each.definitions).definitions[0]
                problem = first.problem(message, hint, code="type-cycle")
                for each in group:
                    self.problems[each] = problem
                    outside = tuple(parent for parent in each.parents if parent not in group)
                    each.parents = outside or (self.written[TOP],)
            ordered += group
        return sorted(ordered, key=lambda each: each.name != TOP)

    def named(self, name: str) -> Type | None:
        """Return the type `name`: a written one, a string in quotes, or a bound as "a & b".

        It may also be what an explanation shows for two types that clash: "(nom ≠ acc)".
        """
        if found := self.written.get(self._aliases.get(name, name)) or self._made.get(name):
            return found
        if CLASH in name and name.startswith("("):
            top = self.written[TOP]
            return self._made.setdefault(name, Type(name, self._hierarchy, (top,), top.bits))
        if name.startswith('"'):
            parents = (self.written[STRING],)
            string = Type(name, self._hierarchy, parents, self._any_string, unquoted(name))
            return self._made.setdefault(name, string)
        if _AND in name:
            return self._with_bits(reduce(and_, (self.written[n].bits for n in name.split(_AND))))
        return None

    def bound(self, left: Type, right: Type) -> Type | None:
        """Return the greatest lower bound of two different types, or None."""
        if right.text is not None:
            return right if left.subsumes(right) else None
        if left.text is not None:
            return left if right.subsumes(left) else None
        return self._with_bits(left.bits & right.bits)

    def _with_bits(self, bits: int) -> Type | None:
        if bits and bits not in self._by_bits:
            above = [each for each in self.from_the_top if each.bits & bits == bits]
            higher = {parent for each in above for parent in each.parents}
            lowest = tuple(each for each in above if each not in higher)
            name = _AND.join(sorted(each.name for each in lowest))
            self._by_bits.setdefault(bits, Type(name, self._hierarchy, lowest, bits))
        return self._by_bits.get(bits)
