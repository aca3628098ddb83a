"""Decides whether the result for a sentence is what its line in a suite expects."""

from functools import reduce

from earley.parsing.trees import Tree
from earley.result import Result
from fstruct import FStruct, LimitError, Limits, Term
from fstruct.limits import DEFAULT_LIMITS, Budget
from fstruct.logic.expressions import Binder, Expression, Operation
from fstruct.structure import graph_of
from fstruct.support.trampoline import Recursion, run
from fstruct.types.unifier import TypedUnifier
from fstruct.unification.subsumption import subsumes_graph
from fstruct.values.atoms import Scalar
from fstruct.values.graph import STRUCTURE, Graph, Ref
from grammar import Case

_STEPS_PER_TREE = 1000  # building a tree takes about as long as so many steps of the parser
_TYPE_NAMES = {"True": "+", "False": "-"}  # typed grammars spell the truth values so


def is_met(case: Case, result: Result, limits: Limits = DEFAULT_LIMITS) -> bool:
    """Return whether `result` has the readings and the meaning of `case`. Raises `LimitError`."""
    if case.meaning is None:
        return case.is_met_by(result.count)
    if case.readings == 0:
        return reading_with(case.meaning, result, limits) is None
    return case.is_met_by(result.count) and reading_with(case.meaning, result, limits) is not None


def reading_with(meaning: FStruct, result: Result, limits: Limits) -> Tree | None:
    """Return the first reading whose root has at least `meaning`. Raises `LimitError`."""
    wanted = _regrouped(graph_of(meaning))
    most = limits.max_chart_size // _STEPS_PER_TREE + 1
    reason = f"none of the first {most} readings has the meaning, and there are more"
    budget = Budget(most, lambda: LimitError("max_chart_size", reason))
    for tree in result.trees(cycles=False):
        budget.spend()
        if tree.rule_name:  # only the trees of a typed grammar have names of rules
            if _has_types(wanted, tree.graph):
                return tree
        elif subsumes_graph(wanted, _regrouped(tree.graph)):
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
        name = _TYPE_NAMES.get(ref[0], ref[0]) if isinstance(ref, Scalar) else ref
        supertypes = (each.name for each in found.ancestors())
        if name != found.text and str(name).lower() not in supertypes:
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
    operator = expression.operator
    is_chain = operator in ("&", "|")
    operands: list[Expression] = []
    pending = list(reversed(expression.operands))
    while pending:
        part = pending.pop()
        if is_chain and isinstance(part, Operation) and part.operator == operator:
            pending += reversed(part.operands)
        else:
            operands.append((yield _from_the_left(part)))
    if is_chain:
        return reduce(lambda left, right: Operation(operator, (left, right)), operands)
    return Operation(operator, tuple(operands))
