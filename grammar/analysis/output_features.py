"""Finds the features that only build output, as SEM usually does: they can never clash."""

from collections import Counter
from collections.abc import Iterator
from typing import cast

from fstruct.values.graph import NAME, SLASH, STRUCTURE, Graph, Ref, in_degrees, shares_a_root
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
    feeds: dict[str, set[str]] = {}  # for each feature, those of mothers that get its value
    local_trees = [(graph, graph.roots[:1], graph.roots[1:]) for graph in phrasal]
    local_trees.append((grammar.start_graph, (), grammar.start_graph.roots))
    for graph, mother, daughters in local_trees:  # the start category is like a daughter
        if shares_a_root(graph):
            return frozenset()
        read = [(name, ref) for name, ref in arcs_of(graph, *daughters) if name not in tested]
        if not read:
            continue
        targets = {feature: reachable(graph, ref) for feature, ref in arcs_of(graph, *mother)}
        inner_arcs = arcs_of(graph, *reachable(graph, *daughters))
        uses = Counter(ref for _, ref in inner_arcs if type(ref) is int)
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


def _is_pattern(graph: Graph, ref: Ref) -> bool:
    """Return whether `ref` is a variable, or a structure whose values are all variables."""

    def is_variable(value: Ref) -> bool:
        return type(value) is int and graph.nodes[value][0] is None

    if type(ref) is int and graph.nodes[ref][0] == STRUCTURE:
        return all(is_variable(value) for _, value in arcs_of(graph, ref))
    return is_variable(ref)


def _unfit_to_open(graph: Graph, features: set[str]) -> Iterator[str]:
    """Yield the `features` whose value in the mother might clash with a structure of variables.

    A value is safe if it is an unshared structure or variable, or a daughter's value for the same
    feature.
    """
    read = set(arcs_of(graph, *graph.roots[1:]))
    for feature, ref in arcs_of(graph, graph.roots[0]):
        if feature in features and (feature, ref) not in read:
            is_open = type(ref) is int and graph.nodes[ref][0] in (None, STRUCTURE)
            if not is_open or in_degrees(graph)[cast(int, ref)] > 1:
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
        graph = graphs[rule.graph]
        new = Rule(rule.name, rule.body, graph, probability=rule.probability, source=rule.source)
        rules.append(new)
    return grammar.with_rules(rules, without_features(grammar.start_graph, features))


def without_features(graph: Graph, features: frozenset[str]) -> Graph:
    """Return `graph` with `features` removed from the top level of each category."""
    if not features or features.isdisjoint([name for name, _ in arcs_of(graph, *graph.roots)]):
        return graph
    return restricted(graph, lambda _, feature: feature not in features)
