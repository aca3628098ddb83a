"""The types of one grammar with their features, and the graphs that definitions describe."""

import pickle
import threading
import zlib
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, cast
from weakref import WeakValueDictionary

from fstruct.errors import LimitError, NotationError, Problem, ReadError, refusing_deep_recursion
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.support.components import components
from fstruct.types.order import Definitions, TypeOrder, unknown_name
from fstruct.types.tracing import ClashSide, Statement, TracingUnifier
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph, Path, Ref, in_degrees, links
from fstruct.values.types import TOP, Definition, Fact, Type, endless


class FaultError(ReadError):
    """A definition cannot be used. Its one problem may lie in a type that it uses."""


class TypeHierarchy:
    """A type hierarchy. Each constraint is built when it is first needed."""

    def __init__(
        self,
        definitions: Definitions,
        aliases: Mapping[str, str] | None = None,
        limits: Limits = DEFAULT_LIMITS,
        unreadable: Mapping[str, Problem] | None = None,
        optional: Container[str] = (),
    ) -> None:
        """`aliases` names the types for lists. The `unreadable` types are ruled out.

        Raises `LimitError` if a type expands without end, unless it is `optional`.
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
        self._limits = limits
        self._unfinished: list[Type] = []
        self._lock = threading.RLock()

    def named(self, name: str) -> Type | None:
        return self.order.named(name)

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
            graph = self.structure(type_.definitions, type_)
        except FaultError as error:
            self.order.problems[type_] = error.problems[0]
            raise
        finally:
            self._unfinished.pop()
        if type_ in self._introduced:
            degrees = in_degrees(graph)
            for feature, node in links(graph.nodes[0]):
                kind, arcs = graph.nodes[node]
                if self.introducers[feature] is type_ and degrees[node] == 1 and not arcs:
                    self.defaults[feature] = cast(Type, kind)
        type_.expanded = graph

    def structure(self, definitions: Sequence[Definition], type_: Type | None = None) -> Graph:
        """Return the structure of a rule or an entry, or else of `type_`. Raises `FaultError`."""
        with self._lock:
            try:
                return _GraphBuilder(self, TypedUnifier(self._limits), type_).build(definitions)
            except _ClashError:
                tracing = TracingUnifier(self._limits, 0)  # slower, so it is only used now
            try:
                return _GraphBuilder(self, tracing, type_).build(definitions)
            except _ClashError as error:
                raise FaultError([_clash_problem(tracing, error.args[0], type_)]) from None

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
        yield from filter(None, (fact.type_in(self) for fact in facts))
        inner = {feature for fact in facts for feature in fact.path[1:]}
        yield from filter(None, map(self.introducers.get, inner))

    @cached_property
    def _packed(self) -> bytes:
        return zlib.compress(pickle.dumps((id(self), self._arguments)), 1)

    def __reduce__(self) -> tuple[Any, ...]:
        _hierarchies.setdefault(self._packed, self)
        return _unpacked, (self._packed,)


_hierarchies: WeakValueDictionary[bytes, TypeHierarchy] = WeakValueDictionary()
"""Types are compared by identity, so a process must have only one copy of each hierarchy."""


@lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> TypeHierarchy:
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


class _ClashError(Exception):
    """Raised with the statement at which unification has failed."""


class _GraphBuilder:
    """Builds the constraint of `type_`; without one, the structure of a rule or an entry."""

    def __init__(self, hierarchy: TypeHierarchy, unifier: TypedUnifier, type_: Type | None) -> None:
        self._hierarchy = hierarchy
        self._unifier = unifier
        self._type = type_
        self._root = unifier.new(type_ or hierarchy.order.written[TOP])

    def build(self, definitions: Sequence[Definition]) -> Graph:
        unifier, root, type_ = self._unifier, self._root, self._type
        whole = Statement(definitions[0] if definitions else Definition(str(type_), ()), None)
        # Parents often differ only in their name, as the types for disjunctions of heads do.
        parents = [parent.constraint for parent in type_.parents] if type_ else []
        distinct = {}
        for graph in parents:
            _, top_arcs = graph.nodes[0]
            distinct[top_arcs, graph.nodes[1:]] = graph
        for graph in distinct.values():
            inherited = self._add(graph)
            for feature, value in unifier.arcs(inherited).items():  # type: ignore[arg-type]
                if not unifier.unify(unifier.arcs(root).setdefault(feature, value), value):
                    raise _ClashError(whole)
        for definition in definitions:
            self._describe(definition)
        graph = unifier.compact_copy([root])
        if graph is None:
            raise _ClashError(whole)
        return graph

    def _describe(self, definition: Definition) -> None:
        unifier, type_ = self._unifier, self._type
        nodes: dict[Path, Ref] = {(): self._root}
        tags: dict[str, Ref] = {}
        for fact in definition.facts:
            statement = Statement(definition, fact)
            path = fact.path
            if type_ and not path:
                continue  # a parent
            known = len(path)  # the length of the part of the path that has its nodes
            while path[:known] not in nodes:
                known -= 1
            node = nodes[path[:known]]
            for depth in range(known, len(path)):
                if type_ and not depth:  # the constraint of this node is not known yet
                    node = unifier.arc_or_default(self._root, path[0])
                else:  # a feature gives its node the type that introduces it
                    if introducer := self._introducer(path[depth], definition, fact):
                        self._give_type(node, introducer, statement)
                    node = unifier.value(node, path[depth])
                nodes[path[: depth + 1]] = node
            if fact.kind == "tag":
                if not unifier.unify(tags.setdefault(fact.value, node), node):
                    raise _ClashError(statement)
            elif given := fact.type_in(self._hierarchy):
                self._give_type(node, given, statement)
            else:
                raise FaultError([self._hierarchy.order.undefined(definition, fact)])

    def _introducer(self, feature: str, definition: Definition, fact: Fact) -> Type | None:
        if feature in self._hierarchy.introducers:
            return self._hierarchy.introducers[feature]
        message = f"no type introduces the feature {feature}"
        hint = "write it at the top of the definition of one type"
        offset = definition.feature_offset(feature, fact)
        mistake = NotationError(offset, message, hint, code="undefined-feature")
        raise FaultError([unknown_name(definition, mistake, feature, self._hierarchy.introducers)])

    def _add(self, graph: Graph, statement: Statement | None = None) -> Ref:
        if isinstance(self._unifier, TracingUnifier):
            return self._unifier.contribute(graph, statement=statement)[0]
        return self._unifier.add(graph)[0]

    def _give_type(self, node: Ref, type_: Type, statement: Statement) -> None:
        if not type_.subsumes(self._unifier.type_of(node)):
            assert type_.constraint  # raises if that type has a problem
            if not self._unifier.unify(node, self._add(Graph((0,), (type_.bare,)), statement)):
                raise _ClashError(statement)


def _clash_problem(tracing: TracingUnifier, statement: Statement, type_: Type | None) -> Problem:
    definition, fact = statement
    name = f"the type {type_}" if type_ else definition.name
    offset = fact.offset if fact else None
    if not tracing.clashes:
        message = f"the constraint of {name} cannot hold: a value would have to contain itself"
        return definition.problem(message, "check its tags", offset, code="cyclic-constraint")
    path, (left, right) = tracing.clashes[0]
    where = f"at {'.'.join(path)}, " if path else ""
    message = f"the constraint of {name} cannot hold: {where}{left.type} clashes with {right.type}"
    hint = "; ".join(filter(None, [_origin(left, right.type), _origin(right, left.type)]))
    return definition.problem(message, hint, offset, code="constraint-clash")


def _origin(side: ClashSide, rival: Type) -> str:
    statement = side.statement(rival)
    if statement is None:
        return ""
    written = statement.definition
    return f"{side.type} comes from {written.name} ({written.file_name}:{statement.line})"
