"""Builds the graph that definitions describe: the constraint of a type, a rule, or an entry."""

from collections.abc import Mapping, Sequence

from fstruct.errors import NotationError, Problem, ReadError
from fstruct.limits import Limits
from fstruct.types.order import TypeOrder, unknown_name
from fstruct.types.tracing import ClashSide, Statement, TracingUnifier, type_of_fact
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph, Path, Ref
from fstruct.values.types import TOP, Definition, Fact, Type


class FaultError(ReadError):
    """A definition cannot be used. Its one problem may lie in a type that it uses."""


class _ClashError(Exception):
    """Raised with the statement at which unification has failed."""


class GraphBuilder:
    def __init__(
        self, order: TypeOrder, introducers: Mapping[str, Type | None], limits: Limits
    ) -> None:
        self._order = order
        self._introducers = introducers
        self._limits = limits

    def build(self, definitions: Sequence[Definition], type_: Type | None = None) -> Graph:
        """Return the constraint of `type_`; without one, the structure that `definitions` describe.

        Raises `FaultError`.
        """
        try:
            return self._build(TypedUnifier(self._limits), definitions, type_)
        except _ClashError:
            tracing = TracingUnifier(self._limits, 0)  # slower, so it is only used now
        try:
            return self._build(tracing, definitions, type_)
        except _ClashError as error:
            raise FaultError([_clash_problem(tracing, error.args[0], type_)]) from None

    def _build(
        self, unifier: TypedUnifier, definitions: Sequence[Definition], type_: Type | None
    ) -> Graph:
        root = unifier.new(type_ or self._order.written[TOP])
        whole = Statement(definitions[0] if definitions else Definition(str(type_), ()), None)
        # Parents often differ only in their name, as the types for disjunctions of heads do.
        parents = [parent.constraint for parent in type_.parents] if type_ else []
        distinct = {_without_top_type(graph): graph for graph in parents}
        for graph in distinct.values():
            inherited = _add(unifier, graph)
            for feature, value in unifier.arcs(inherited).items():  # type: ignore[arg-type]
                if not unifier.unify(unifier.arcs(root).setdefault(feature, value), value):
                    raise _ClashError(whole)
        for definition in definitions:
            self._describe(unifier, root, definition, type_)
        graph = unifier.compact_copy([root])
        if graph is None:
            raise _ClashError(whole)
        return graph

    def _describe(
        self, unifier: TypedUnifier, root: int, definition: Definition, type_: Type | None
    ) -> None:
        nodes: dict[Path, Ref] = {(): root}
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
                if type_ and not depth:
                    node = self._own_value(unifier, root, path[0], type_)
                else:  # a feature gives its node the type that introduces it
                    if introducer := self._introducer(path[depth], definition, fact):
                        _give_type(unifier, node, introducer, statement)
                    node = unifier.value(node, path[depth])
                nodes[path[: depth + 1]] = node
            if fact.kind == "tag":
                if not unifier.unify(tags.setdefault(fact.value, node), node):
                    raise _ClashError(statement)
            elif given := type_of_fact(fact, self._order.named):
                _give_type(unifier, node, given, statement)
            else:
                raise FaultError([self._order.undefined(definition, fact)])

    def _own_value(self, unifier: TypedUnifier, root: int, feature: str, type_: Type) -> Ref:
        """Return the value of `feature` at the top of the constraint that is being built."""
        arcs = unifier.arcs(root)
        if feature not in arcs:
            default = type_.hierarchy.defaults.get(feature)
            arcs[feature] = unifier.new(default or self._order.written[TOP])
        return arcs[feature]

    def _introducer(self, feature: str, definition: Definition, fact: Fact) -> Type | None:
        if feature in self._introducers:
            return self._introducers[feature]
        message = f"no type introduces the feature {feature}"
        hint = "write it at the top of the definition of one type"
        offset = definition.feature_offset(feature, fact)
        mistake = NotationError(offset, message, hint, code="undefined-feature")
        raise FaultError([unknown_name(definition, mistake, feature, self._introducers)])


def _without_top_type(graph: Graph) -> object:
    _, top_arcs = graph.nodes[0]
    return top_arcs, graph.nodes[1:]


def _add(unifier: TypedUnifier, graph: Graph, statement: Statement | None = None) -> Ref:
    if isinstance(unifier, TracingUnifier):
        return unifier.contribute(graph, statement=statement)[0]
    return unifier.add(graph)[0]


def _give_type(unifier: TypedUnifier, node: Ref, type_: Type, statement: Statement) -> None:
    if not type_.subsumes(unifier.type_of(node)):
        assert type_.constraint  # raises if that type has a problem
        if not unifier.unify(node, _add(unifier, Graph((0,), (type_.bare,)), statement)):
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
