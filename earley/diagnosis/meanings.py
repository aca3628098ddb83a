"""Warns of a meaning that is not finished: it has a free variable, or a `?x` without a value."""

import re
from collections.abc import Iterator

from earley.parsing.trees import Tree
from fstruct import Term
from fstruct.logic.expressions import Binder, walk
from fstruct.values.formulas import Formula
from fstruct.values.graph import Graph, Ref, in_degrees, links
from fstruct.values.walks import arcs_of, reachable, values_within

_USUAL_VARIABLE = re.compile(r"[exyzPQRX]\d*")
"""Any other name counts as a variable only if some term of the tree binds it."""


def meaning_warnings(tree: Tree) -> list[str]:
    """Return a sentence for each fault in the meaning at the root. It names the rule or entry."""
    if not tree.has_features or not any(isinstance(v, Formula) for v in _values(tree.graph)):
        return []
    nodes = list(tree.subtrees())
    return list(dict.fromkeys([*_free_variables(nodes), *_open_variables(nodes)]))


def _values(graph: Graph) -> Iterator[object]:
    return (value for root in graph.roots for value in values_within(graph, root))


def _terms(graph: Graph) -> list[Term]:
    return [value for value in _values(graph) if isinstance(value, Term)]


def _origin(node: Tree) -> str:
    rule = node.rule
    if rule.is_entry:
        return f'the entry for "{" ".join(node.leaves)}" ({rule.source.place})'
    return f"the rule for {rule.name} ({rule.source.place})"


def _free_variables(nodes: list[Tree]) -> Iterator[str]:
    free = {name for term in _terms(nodes[0].graph) for name in term.names}
    written = [(node, term) for node in nodes for term in _terms(node.rule.graph)]
    parts = (part for _, term in written for part in walk(term.expression))
    bound = {part.name for part in parts if type(part) is Binder}
    for node, term in written:
        for name in sorted(term.names & free):
            if name in bound or _USUAL_VARIABLE.fullmatch(name):
                origin = _origin(node)
                yield f"the meaning has the free variable {name}: nothing binds it in {origin}"


def _open_variables(nodes: list[Tree]) -> Iterator[str]:
    whole = nodes[0].whole_graph()
    formulas = (whole.nodes[index] for index in sorted(reachable(whole, whole.roots[0])))
    holes = (ref for node in formulas if isinstance(node[0], Formula) for _, ref in links(node))
    open_holes = dict.fromkeys(ref for ref in holes if whole.nodes[ref][0] is None)
    if not open_holes:
        return
    # The lowest node that has a variable is the one that should have given it a value.
    lowest: dict[int, tuple[Tree, Ref]] = {}
    for node, root in zip(nodes, whole.roots, strict=True):
        lowest.update(dict.fromkeys(reachable(whole, root), (node, root)))
    for hole in open_holes:
        node, root = lowest[hole]
        features = [feature for feature, ref in arcs_of(whole, root) if ref == hole]
        degrees = in_degrees(node.rule.graph)
        lone = [name for at, name in (node.rule.variables or {}).items() if degrees[at] == 1]
        if features:
            cause = f"{_origin(node)} gives {features[0]} no value"
        else:
            cause = f"{' and '.join(lone) or 'a variable'} gets no value in {_origin(node)}"
        yield f"the meaning is left open: {cause}"
