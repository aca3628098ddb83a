"""Decides whether the result for a sentence is what its line in a suite expects."""

from itertools import islice

from earley.parsing.trees import Tree
from earley.result import Result
from fstruct import FStruct, LimitError, Limits, Term
from fstruct.limits import DEFAULT_LIMITS
from fstruct.logic.expressions import Binder, Expression, Operation
from fstruct.structure import graph_of
from fstruct.support.trampoline import Recursion, run
from fstruct.types.unifier import TypedUnifier
from fstruct.unification.subsumption import subsumes_graph
from fstruct.values.atoms import Scalar
from fstruct.values.graph import STRUCTURE, Graph, Ref
from grammar import Case

_TREE_COST = 1000
"""Building a tree takes about as long as this many steps of the parser."""


def is_met(case: Case, result: Result, limits: Limits = DEFAULT_LIMITS) -> bool:
    """Return whether `result` has the readings and the meaning of `case`. Raises `LimitError`."""
    if case.meaning is None:
        return case.is_met_by(result.count)
    if case.readings == 0:
        return reading_with(case.meaning, result, limits) is None
    return case.is_met_by(result.count) and reading_with(case.meaning, result, limits) is not None


def reading_with(meaning: FStruct, result: Result, limits: Limits) -> Tree | None:
    """Return the first reading whose root has at least `meaning`. Raises `LimitError`."""
    wanted, most = _regrouped(graph_of(meaning)), limits.max_chart_size // _TREE_COST + 1
    for number, tree in enumerate(islice(result.trees(cycles=False), most + 1)):
        if number == most:
            reason = f"none of the first {most} readings has the meaning, and there are more"
            raise LimitError("max_chart_size", reason)
        if (
            _has_types(wanted, tree.graph)
            if tree.rule_name
            else subsumes_graph(wanted, _regrouped(tree.graph))
        ):
            return tree
    return None


def _has_types(wanted: Graph, sign: Graph) -> bool:
    """In a typed grammar, an atom of `wanted` is a string, or a type that subsumes the value."""
    unifier = TypedUnifier()
    image: dict[Ref, Ref] = {}
    pending: list[tuple[Ref, Ref | None]] = [(wanted.roots[0], unifier.add(sign)[0])]
    for ref, node in pending:
        if node is None or (type(ref) is int and image.setdefault(ref, node) != node):
            return False
        if type(ref) is int and wanted.nodes[ref][0] in (None, STRUCTURE):
            arcs = wanted.nodes[ref][1]
            pending += ((value, unifier.value_at(node, (name.upper(),))) for name, value in arcs)
            continue
        found = unifier.type_of(node)
        name = {"True": "+", "False": "-"}.get(ref[0], ref[0]) if isinstance(ref, Scalar) else ref
        if name != found.text and not any(
            each.name == str(name).lower() for each in found.ancestors()
        ):
            return False
    return True


def _regrouped(graph: Graph) -> Graph:
    """Read `a & (b & c)` as `a & b & c`, which is how NLTK and our JSON print it. Likewise `|`."""

    def regrouped(ref: Ref) -> Ref:
        return Term(run(_from_the_left(ref.expression))) if isinstance(ref, Term) else ref

    nodes = ((kind, tuple((f, regrouped(ref)) for f, ref in arcs)) for kind, arcs in graph.nodes)
    return Graph(graph.roots, tuple(nodes))


def _from_the_left(expression: Expression) -> Recursion[Expression]:
    if isinstance(expression, Binder):
        return Binder(expression.operator, expression.name, (yield _from_the_left(expression.body)))
    if not isinstance(expression, Operation):
        return expression
    operator, is_chain = expression.operator, expression.operator in ("&", "|")
    operands, pending = [], list(reversed(expression.operands))
    while pending:
        part = pending.pop()
        if is_chain and isinstance(part, Operation) and part.operator == operator:
            pending += reversed(part.operands)
        else:
            operands.append((yield _from_the_left(part)))
    while is_chain and len(operands) > 2:
        operands[:2] = [Operation(operator, tuple(operands[:2]))]
    return Operation(operator, tuple(operands))
