"""Finds the features that only build output, as SEM usually does: they can never clash."""

from collections.abc import Iterable, Iterator

from fstruct.values.graph import NAME, SLASH, STRUCTURE, Graph, Ref, in_degrees
from fstruct.values.walks import arcs_of, reachable, restricted
from grammar.grammar import Grammar
from grammar.rule import Rule


def output_features(grammar: Grammar) -> frozenset[str]:
    """Return the top-level features that every daughter only reads, and never tests.

    A daughter reads a feature if its value there is a variable, or a flat structure of variables,
    and these variables occur nowhere else but in output features of the mother.
    """
    graphs = list({id(r.graph): r.graph for r in grammar.samples if not r.is_plain}.values())
    found = {feature for graph in graphs for feature, _ in arcs_of(graph, graph.roots[0])}
    phrasal = [graph for graph in graphs if len(graph.roots) > 1]
    tested = {NAME, SLASH}
    tested.update(f for g in phrasal for f, ref in arcs_of(g, *g.roots[1:]) if type(ref) is not int)
    if found <= tested:
        return frozenset()
    opened: set[str] = set()  # features that some daughter reads with a structure of variables
    feeds: dict[str, set[str]] = {}
    for graph, mothers in [*((g, 1) for g in phrasal), (grammar.start_graph, 0)]:
        degrees = in_degrees(graph)
        if any(type(root) is int and degrees[root] > 1 for root in graph.roots):
            return frozenset()  # a whole category is used as a value
        read = [arc for arc in arcs_of(graph, *graph.roots[mothers:]) if arc[0] not in tested]
        if not read:
            continue
        targets = {f: reachable(graph, ref) for f, ref in arcs_of(graph, *graph.roots[:mothers])}
        uses = _uses(graph, graph.roots[mothers:])
        for feature, ref in read:
            below = reachable(graph, ref)
            if not _is_pattern(graph, ref) or any(uses[node] > 1 for node in below):
                tested.add(feature)
            elif len(below) > 1:
                opened.add(feature)
            feeds.setdefault(feature, set()).update(f for f in targets if targets[f] & below)
    if opened - tested:
        tested.update(f for graph in graphs for f in _unfit_to_open(graph, opened - tested))
    while more := {f for f, targets in feeds.items() if f not in tested and targets & tested}:
        tested |= more
    return frozenset(found - tested)


def _uses(graph: Graph, daughters: Iterable[Ref]) -> list[int]:
    """Return, for each node, the number of arcs inside `daughters` that lead to it."""
    uses = [0] * len(graph.nodes)
    for node in set[int]().union(*(reachable(graph, root) for root in daughters)):
        for _, ref in graph.nodes[node][1]:
            if type(ref) is int:
                uses[ref] += 1
    return uses


def _is_pattern(graph: Graph, ref: Ref) -> bool:
    """Return whether `ref` is a variable, or a structure whose values are all variables."""

    def is_variable(value: Ref) -> bool:
        return type(value) is int and graph.nodes[value][0] is None

    if type(ref) is int and graph.nodes[ref][0] == STRUCTURE:
        return all(is_variable(value) for _, value in graph.nodes[ref][1])
    return is_variable(ref)


def _unfit_to_open(graph: Graph, features: set[str]) -> Iterator[str]:
    """Yield the `features` whose value in the mother might clash with a structure of variables.

    A value is safe if it is an unshared structure or variable, or a daughter's value for the same
    feature.
    """
    read = set(arcs_of(graph, *graph.roots[1:]))
    for feature, ref in arcs_of(graph, graph.roots[0]):
        if feature in features and (feature, ref) not in read:
            is_own = type(ref) is int and in_degrees(graph)[ref] == 1
            if not (type(ref) is int and is_own and graph.nodes[ref][0] in (None, STRUCTURE)):
                yield feature


def without_output_features(grammar: Grammar) -> Grammar:
    """Return `grammar` without its output features.

    The result accepts the same sentences, and has the same rules in the same order.
    """
    features = output_features(grammar)
    if not features:
        return grammar
    graphs: dict[Graph, Graph] = {}
    rules = []
    for rule in grammar.rules:
        if rule.graph not in graphs:
            graphs[rule.graph] = without_features(rule.graph, features)
        graph, probability = graphs[rule.graph], rule.probability
        rules.append(Rule(rule.name, rule.body, graph, probability=probability, source=rule.source))
    return grammar.with_rules(rules, without_features(grammar.start_graph, features))


def without_features(graph: Graph, features: frozenset[str]) -> Graph:
    """Return `graph` with `features` removed from the top level of each category."""
    if not features or features.isdisjoint(
        [feature for feature, _ in arcs_of(graph, *graph.roots)]
    ):
        return graph
    return restricted(graph, lambda _, feature: feature not in features)
