"""Cuts a rule into one step for each daughter, and a last one for the mother.

A dotted rule does not keep the daughters that it has found, only its *bindings*: the values that
those daughters share with the rest of the rule. So more dotted rules coincide, and less is copied.
"""

from typing import NamedTuple

from fstruct.unification.context import Context
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Graph, Ref
from fstruct.values.walks import reachable, subgraph
from grammar.rule import Rule, Symbol, Word, bare_category

NO_BINDINGS = Graph((), ())


class Step(NamedTuple):
    """The roots of `graph` are a category or word, the bindings that outlive the step, and last
    the `inputs` bindings that it receives. Rules with equal steps behave alike up to there."""

    symbol: Symbol
    graph: Graph
    inputs: int

    def instantiate(self, bindings: Graph, context: Context) -> Graph:
        """The category and the outliving bindings, given the values of the inputs."""
        if not self.inputs:
            return self.graph
        unifier = Unifier(context)
        roots = unifier.add(self.graph)
        # The inputs include every node below them, so their bindings can simply take their place.
        for node, value in zip(roots[-self.inputs :], unifier.add(bindings), strict=True):
            unifier.bind(node, value)  # type: ignore[arg-type]
        return unifier.copy(roots[: -self.inputs])


def bare_step(symbol: Symbol) -> Step:
    graph = Graph((symbol.text,), ()) if isinstance(symbol, Word) else bare_category(symbol)
    return Step(symbol, graph, 0)


def steps_of(rule: Rule, graph: Graph) -> list[Step]:
    """`graph` is that of `rule`, in the form that the tables work with."""
    mother, *categories = graph.roots
    if not categories:
        return [*map(bare_step, rule.body), Step(rule.name, graph, 0)]
    below = [reachable(graph, root) for root in categories]
    in_mother = reachable(graph, mother)
    steps, found = [], 0
    seen: set[int] = set()
    inputs: list[int] = []
    for symbol in rule.body:
        root: Ref
        if isinstance(symbol, Word):
            root = symbol.text
        else:
            root = categories[found]
            seen |= below[found]
            found += 1
        outputs = sorted(seen & in_mother.union(*below[found:]))
        steps.append(Step(symbol, subgraph(graph, root, *outputs, *inputs), len(inputs)))
        inputs = outputs
    return [*steps, Step(rule.name, subgraph(graph, mother, *inputs), len(inputs))]
