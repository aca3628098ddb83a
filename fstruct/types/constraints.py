"""Builds the graph that definitions describe: the constraint of a type, a rule, or an entry."""

from collections.abc import Mapping, Sequence

from fstruct.errors import EarleyError
from fstruct.limits import Limits
from fstruct.notation.hints import did_you_mean
from fstruct.types.order import Fault, TypeOrder
from fstruct.types.origins import Statement, type_of_fact
from fstruct.types.tracing import ClashSide, TracingUnifier
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph, Path, Ref
from fstruct.values.types import TOP, Definition, Type


class FaultError(EarleyError):
    """A definition cannot be used, because of `fault`. That may lie in a type that it uses."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault

    def __str__(self) -> str:
        return str(self.fault.problem)


class _ClashError(Exception):
    """Raised with the statement at which unification has failed."""


class GraphBuilder:
    def __init__(
        self, order: TypeOrder, introducers: Mapping[str, Type | None], limits: Limits
    ) -> None:
        self._order, self._introducers, self._limits = order, introducers, limits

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
            raise FaultError(_clash_fault(tracing, error.args[0], type_)) from None

    def _build(
        self, unifier: TypedUnifier, definitions: Sequence[Definition], type_: Type | None
    ) -> Graph:
        root = unifier.new(type_ or self._order.written[TOP])
        whole = Statement(definitions[0] if definitions else Definition(str(type_), ()), None)
        # Parents often differ only in their name, as the types for disjunctions of heads do.
        parents = [parent.constraint for parent in type_.parents] if type_ else []
        for graph in {(each.nodes[0][1], each.nodes[1:]): each for each in parents}.values():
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
            statement, path = Statement(definition, fact), fact.path
            if type_ and not path:
                continue  # a parent
            known = next(length for length in range(len(path), -1, -1) if path[:length] in nodes)
            node = nodes[path[:known]]
            for depth in range(known, len(path)):
                if type_ and not depth:
                    node = self._own_value(unifier, root, path[0], type_)
                else:
                    self._give_feature(unifier, node, path[depth], statement)
                    node = unifier.value(node, path[depth])
                nodes[path[: depth + 1]] = node
            if fact.kind == "tag":
                if not unifier.unify(tags.setdefault(fact.value, node), node):
                    raise _ClashError(statement)
            elif given := type_of_fact(fact, self._order.named):
                _give_type(unifier, node, given, statement)
            else:
                raise FaultError(self._order.undefined(definition, fact))

    def _own_value(self, unifier: TypedUnifier, root: int, feature: str, type_: Type) -> Ref:
        """Return the value of `feature` at the top of the constraint that is being built."""
        arcs = unifier.arcs(root)
        if feature not in arcs:
            default = type_.hierarchy.defaults.get(feature)
            arcs[feature] = unifier.new(default or self._order.written[TOP])
        return arcs[feature]

    def _give_feature(
        self, unifier: TypedUnifier, node: Ref, feature: str, statement: Statement
    ) -> None:
        """A feature gives its node the type that introduces it."""
        if feature not in self._introducers:
            definition, fact = statement
            assert fact is not None
            written = definition.text.upper().rfind(feature, 0, fact.offset)
            hint = did_you_mean(feature, self._introducers)
            problem = definition.problem(
                f"no type introduces the feature {feature}",
                hint or "write it at the top of the definition of one type",
                written if written >= 0 else fact.offset,
            )
            raise FaultError(Fault("undefined-feature", problem))
        if introducer := self._introducers[feature]:
            _give_type(unifier, node, introducer, statement)


def _add(unifier: TypedUnifier, graph: Graph, statement: Statement | None = None) -> Ref:
    if isinstance(unifier, TracingUnifier):
        return unifier.contribute(graph, statement=statement)[0]
    return unifier.add(graph)[0]


def _give_type(unifier: TypedUnifier, node: Ref, type_: Type, statement: Statement) -> None:
    if not type_.subsumes(unifier.type_of(node)):
        assert type_.constraint  # raises if that type has a fault
        if not unifier.unify(node, _add(unifier, Graph((0,), (type_.bare,)), statement)):
            raise _ClashError(statement)


def _clash_fault(tracing: TracingUnifier, statement: Statement, type_: Type | None) -> Fault:
    definition, fact = statement
    name = f"the type {type_}" if type_ else definition.name
    offset = fact.offset if fact else None
    if not tracing.clashes:
        message = f"the constraint of {name} cannot hold: a value would have to contain itself"
        return Fault("cyclic-constraint", definition.problem(message, "check its tags", offset))
    path, (left, right) = tracing.clashes[0]
    where = f"at {'.'.join(path)}, " if path else ""
    message = f"the constraint of {name} cannot hold: {where}{left.type} clashes with {right.type}"
    hint = "; ".join(filter(None, [_origin(left, right.type), _origin(right, left.type)]))
    return Fault("constraint-clash", definition.problem(message, hint, offset))


def _origin(side: ClashSide, rival: Type) -> str:
    statement = side.statement(rival)
    if statement is None:
        return ""
    written = statement.definition
    return f"{side.type} comes from {written.name} ({written.file_name}:{statement.line})"
