"""Cuts a rule into one step for each daughter, and a last one for the mother.

A dotted rule does not keep the daughters that it has found, only its *bindings*: the values that
those daughters share with the rest of the rule. So more dotted rules coincide, and less is copied.
"""

from typing import NamedTuple

from fstruct.limits import Limits
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Graph, Ref
from fstruct.values.walks import reachable, subgraph
from grammar.rule import Rule, Symbol, Word, bare_category

NO_BINDINGS = Graph((), ())


class Step(NamedTuple):
    """One daughter of a rule, or its mother, with the bindings that go in and come out.

    The roots of `graph` are, in order: the category or word, the bindings that later steps need,
    and the bindings from earlier steps. `inputs` is the number of the last kind. Rules that begin
    with equal steps can be parsed together up to there.
    """

    symbol: Symbol
    graph: Graph
    inputs: int

    def instantiate(self, bindings: Graph, limits: Limits) -> Graph:
        """Fill in the inputs with `bindings`. Return the category and the outgoing bindings."""
        if not self.inputs:
            return self.graph
        unifier = Unifier(limits)
        roots = unifier.add(self.graph)
        # Every node below an input is an input too, so binding is enough, without unification.
        for node, value in zip(roots[-self.inputs :], unifier.add(bindings), strict=True):
            unifier.bind(node, value)  # type: ignore[arg-type]
        return unifier.copy(roots[: -self.inputs])


def bare_step(symbol: Symbol) -> Step:
    graph = Graph((symbol.text,), ()) if isinstance(symbol, Word) else bare_category(symbol)
    return Step(symbol, graph, 0)


def steps_of(rule: Rule, graph: Graph) -> list[Step]:
    """Return the steps of `rule`: one for each daughter, and then one for the mother.

    `graph` is the rule's graph as `Tables.working_graph` gives it.
    """
    mother, *categories = graph.roots
    if not categories:
        return [*map(bare_step, rule.body), Step(rule.name, graph, 0)]
    below = [reachable(graph, root) for root in categories]
    in_mother = reachable(graph, mother)
    steps = []
    found = 0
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
