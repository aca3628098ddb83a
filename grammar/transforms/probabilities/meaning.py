"""What the probabilities of a grammar mean to the parser, which counts each local tree once."""

from collections.abc import Callable
from itertools import combinations

from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.formulas import Formula
from fstruct.values.graph import VARIABLE, Graph
from grammar.analysis.output_features import without_output_features
from grammar.grammar import Grammar
from grammar.probabilities import probabilities_of
from grammar.rule import Rule


def with_all_probabilities(grammar: Grammar) -> Grammar:
    """Return `grammar` with a probability on each rule, and with each rule only once.

    Of a repeated rule, the one with the highest written probability counts, as in the parser.
    """
    best: dict[Rule, tuple[Rule, float]] = {}
    for rule, probability in zip(grammar.rules, probabilities_of(grammar.rules), strict=True):
        key = rule.with_probability(None)
        if key not in best or (rule.probability or 0) > (best[key][0].probability or 0):
            best[key] = rule, probability
    return grammar.with_rules(rule.with_probability(p) for rule, p in best.values())


def overlapping_rules(grammar: Grammar, spend: Callable[[int], None]) -> tuple[Rule, Rule] | None:
    """Return two rules that may build the same local tree, or None if there certainly are none.

    The parser counts only the more probable of two such rules, but a transform adds them up.
    """
    look_alikes: dict[object, list[tuple[Rule, Graph]]] = {}
    for rule, stripped in zip(grammar.rules, without_output_features(grammar).rules, strict=True):
        if rule.probability:
            # Without a category among the daughters, nothing can add to the values of the mother.
            values = _values(rule.graph) if len(rule.graph.roots) == 1 else None
            look_alikes.setdefault((rule.name, rule.body, values), []).append(
                (rule, stripped.graph)
            )
    for group in look_alikes.values():
        for (first, left), (second, right) in combinations(group, 2):
            spend(len(left.nodes))
            if _may_unify(left, right):
                return first, second
    return None


def _values(graph: Graph) -> frozenset[object]:
    """Return the kinds and atoms in `graph`. It makes no difference which values are shared."""
    return frozenset(
        (node[0], tuple((name, None if isinstance(ref, int) else ref) for name, ref in node[1]))
        for node in graph.nodes
    )


def _may_unify(left: Graph, right: Graph) -> bool:
    """Return whether two whole rules unify, if each formula with variables matches any value."""
    unifier = Unifier()
    roots = [
        unifier.add(
            Graph(g.roots, tuple(VARIABLE if isinstance(n[0], Formula) else n for n in g.nodes))
        )
        for g in (left, right)
    ]
    return all(unifier.unify(one, other) for one, other in zip(*roots, strict=True))
