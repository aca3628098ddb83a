"""Removes empty rules: each rule comes again without the daughters that could be empty."""

from collections.abc import Iterator

from fstruct.graph import Graph
from fstruct.quasi_destructive import Unifier, unify_graphs
from grammar.analysis import empty_categories, without_daughter
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, bare_category
from grammar.transforms.workshop import Workshop, new_structure, refusal


def remove_empty_rules(grammar: Grammar) -> Grammar:
    """For the empty sentence, one empty rule stays: that of a start which no rule uses."""
    empty, endless = empty_categories(grammar.rules)
    if endless:
        raise refusal(
            endless, "this rule builds ever more empty categories, so they cannot be spelt out"
        )
    if not empty:
        return grammar
    shop = Workshop(grammar)
    rules = [variant for rule in grammar.rules for variant in _variants(rule, empty, shop)]
    start, origin = grammar.start_name, grammar.rules[0]
    sentences = [
        graph for graph in empty.get(start, ()) if unify_graphs(graph, grammar.start_graph)
    ]
    if not sentences:
        return shop.finish(rules)
    if not any(start in rule.body for rule in rules):
        return shop.finish([*rules, *(shop.rule(origin, (), graph) for graph in sentences)])
    name, unifier = shop.new_name(start, f"{start}_0"), Unifier()
    graph = unifier.copy([new_structure(unifier, {}, name), *unifier.add(grammar.start_graph)])
    above = [shop.rule(origin, [start], graph), shop.rule(origin, (), bare_category(name))]
    return shop.finish([*above, *rules], bare_category(name))


def _variants(rule: Rule, empty: dict[str, list[Graph]], shop: Workshop) -> Iterator[Rule]:
    """`rule` with and without each such daughter. The features of a missing one still count."""
    variants: dict[tuple[tuple[Symbol, ...], Graph], None] = {(rule.body, rule.graph): None}
    for at, name in reversed(list(enumerate(rule.body))):
        for body, graph in list(variants) if isinstance(name, str) else ():
            for category in empty.get(str(name), ()):
                shop.spend(rule)
                if shorter := without_daughter(graph, rule.root_position(at), category):
                    variants[body[:at] + body[at + 1 :], shorter] = None
    for body, graph in variants:
        variant = shop.rule(rule, body, graph, rule.variables if graph is rule.graph else None)
        # A -> A adds nothing to a plain grammar. With features, it would forget them.
        if body and (shop.grammar.has_features or body != (rule.name,)):
            yield variant
