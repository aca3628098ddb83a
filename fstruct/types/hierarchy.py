"""`TypeHierarchy`: the types of one grammar, with their features and constraints."""

import threading
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, cast
from weakref import WeakValueDictionary

from fstruct.errors import LimitError, Problem, refusing_deep_recursion
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.support.components import components
from fstruct.types.constraints import FaultError, GraphBuilder
from fstruct.types.order import TypeOrder
from fstruct.types.tracing import type_of_fact
from fstruct.values.graph import Graph, in_degrees, links
from fstruct.values.types import Definition, Type, endless


class TypeHierarchy:
    """A type hierarchy. Each constraint is built when it is first needed."""

    def __init__(
        self,
        definitions: Mapping[str, Sequence[Definition]],
        aliases: Mapping[str, str] | None = None,
        limits: Limits = DEFAULT_LIMITS,
        unreadable: Mapping[str, Problem] | None = None,
        optional: Container[str] = (),
    ) -> None:
        """`definitions` has each type's definition and addenda. The `unreadable` are ruled out.

        `aliases` names the types for lists. Raises `LimitError` if a type expands without end,
        unless it is `optional`.
        """
        self._arguments = definitions, aliases, limits, unreadable, optional
        self.order = TypeOrder(self, definitions, aliases or {})
        for name, problem in (unreadable or {}).items():
            self.order.problems[self.order.written[name]] = problem
        self.defaults: dict[str, Type] = {}
        """For a feature, its value in the type that introduces it, if that is only a type."""
        self.introducers: dict[str, Type | None] = {}
        """The most general type that has each feature. None if there are several."""
        self.introduced_twice: list[Problem] = []
        self._introduced: dict[Type, list[str]] = {}
        self._find_introducers()
        self._refuse_endless_types(optional)
        self._builder = GraphBuilder(self.order, self.introducers, limits)
        self._unfinished: list[Type] = []
        self._lock = threading.RLock()

    def named(self, name: str) -> Type | None:
        return self.order.named(name)

    def introducer(self, feature: str) -> Type | None:
        return self.introducers.get(feature)

    def features_of(self, type_: Type) -> list[str]:
        """Return the features that are appropriate to `type_`."""
        return [f for above in type_.ancestors() for f in self._introduced.get(above, ())]

    def bound(self, left: Type, right: Type) -> Type | None:
        """Return the greatest lower bound, or None if there is none or its constraint fails."""
        if right.hierarchy is not self:
            raise ValueError("these structures have the types of two different grammars")
        bound = self.order.bound(left, right)
        if bound is None or bound is left or bound is right:
            return bound
        return None if self.problem_of(bound) else bound

    def problem_of(self, type_: Type) -> Problem | None:
        """Return the reason why `type_` cannot be used, or None if it can."""
        try:
            self.expand(type_)
        except FaultError as error:
            return error.problems[0]
        return None

    def expand(self, type_: Type) -> Graph:
        """Return the constraint of `type_`. Raises `FaultError`."""
        with self._lock, refusing_deep_recursion(f"the type {type_} nests too many other types"):
            missing = [each for each in type_.ancestors() if not each.expanded]
            for each in _most_general_first(missing):
                if not each.expanded:
                    self._expand(each)
        return type_.expanded  # type: ignore[no-any-return]

    def _expand(self, type_: Type) -> None:
        if type_ in self.order.problems:
            raise FaultError([self.order.problems[type_]])
        if type_ in self._unfinished:
            raise _endless(self._unfinished[self._unfinished.index(type_) :])
        self._unfinished.append(type_)
        try:
            graph = self._builder.build(type_.definitions, type_)
        except FaultError as error:
            self.order.problems[type_] = error.problems[0]
            raise
        finally:
            self._unfinished.pop()
        if type_ in self._introduced:
            self._note_defaults(type_, graph)
        type_.expanded = graph

    def _note_defaults(self, type_: Type, constraint: Graph) -> None:
        degrees = in_degrees(constraint)
        for feature, node in links(constraint.nodes[0]):
            kind, arcs = constraint.nodes[node]
            if self.introducers[feature] is type_ and degrees[node] == 1 and not arcs:
                self.defaults[feature] = cast(Type, kind)

    def structure(self, definitions: Sequence[Definition]) -> Graph:
        """Return the structure of a rule or an entry. Raises `FaultError`."""
        with self._lock:
            return self._builder.build(definitions)

    def _find_introducers(self) -> None:
        first: dict[str, list[Type]] = {}
        for type_ in self.order.from_the_top:
            written = {f.path[0]: (d, f) for d in type_.definitions for f in d.facts if f.path}
            for feature, (definition, fact) in written.items():
                others = first.setdefault(feature, [])
                if any(other.subsumes(type_) for other in others):
                    continue
                self.introducers[feature] = None if others else type_
                self._introduced.setdefault(type_, []).append(feature)
                if others:
                    earlier = others[0].definitions[0]
                    problem = definition.problem(
                        f"the feature {feature} is introduced twice: by {type_}, "
                        f"and by {others[0]} ({earlier.file_name}:{earlier.line})",
                        "move it to a supertype of both, or rename one of them",
                        definition.feature_offset(feature, fact),
                        code="feature-introduced-twice",
                    )
                    self.introduced_twice.append(problem)
                others.append(type_)

    def _refuse_endless_types(self, optional: Container[str]) -> None:
        needs = {type_: set(self._needed_by(type_)) for type_ in self.order.from_the_top}
        for group in components(needs, lambda each: needs.get(each, ())):
            if len(group) > 1 or group[0] in needs.get(group[0], ()):
                group = _most_general_first(group)
                if not all(each.name in optional for each in group):
                    raise _endless(group)
                message = f"the type {group[0]} expands without end"
                problem = group[0].definitions[0].problem(message, code="cyclic-constraint")
                self.order.problems.update(dict.fromkeys(group, problem))

    def _needed_by(self, type_: Type) -> Iterator[Type]:
        """Yield the types whose constraints are part of the constraint of `type_`."""
        yield from type_.parents
        facts = [fact for each in type_.definitions for fact in each.facts if fact.path]
        yield from filter(None, (type_of_fact(fact, self.named) for fact in facts))
        inner = {feature for fact in facts for feature in fact.path[1:]}
        yield from filter(None, map(self.introducers.get, inner))

    @cached_property
    def _packed(self) -> bytes:
        import pickle  # imported here to keep start-up short
        import zlib

        return zlib.compress(pickle.dumps((id(self), self._arguments)), 1)

    def __reduce__(self) -> tuple[Any, ...]:
        _hierarchies.setdefault(self._packed, self)
        return _unpacked, (self._packed,)


_hierarchies: WeakValueDictionary[bytes, TypeHierarchy] = WeakValueDictionary()
"""Types are compared by identity, so a process must have only one copy of each hierarchy."""


@lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> TypeHierarchy:
    import pickle
    import zlib

    hierarchy = _hierarchies.get(packed)
    if hierarchy is None:
        _identity, arguments = pickle.loads(zlib.decompress(packed))
        hierarchy = _hierarchies[packed] = TypeHierarchy(*arguments)
        hierarchy._packed = packed
    return hierarchy


def _most_general_first(types: list[Type]) -> list[Type]:
    return sorted(types, key=lambda each: -each.bits.bit_count())


def _endless(types: Sequence[Type]) -> LimitError:
    """Return the error for `types` that all need each other's constraints."""
    first = next((each for each in types if each.definitions), types[0])
    others = ", ".join(each.name for each in types if each is not first)
    cause = f"its constraint needs another {first} inside it"
    if others:
        cause += f", by way of {others}"
    return endless(first, "max_structure_depth", cause)
