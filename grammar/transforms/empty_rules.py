"""Removes empty rules, and adds copies of each rule without the daughters that can be empty."""

from collections.abc import Iterator

from fstruct.unification.quasi_destructive import Unifier, unify_graphs
from fstruct.values.graph import Graph
from grammar.analysis.derivable import empty_categories, without_daughter
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, bare_category
from grammar.transforms.rule_maker import RuleMaker, new_structure, refusal


def remove_empty_rules(grammar: Grammar) -> Grammar:
    """Return a grammar for the same language without empty rules.

    If the language has the empty sentence, the start category keeps an empty rule. That category
    then occurs in no right side; a new one is added if necessary.
    """
    empty, endless = empty_categories(grammar.rules)
    if endless:
        raise refusal(
            endless, "this rule builds ever more empty categories, so they cannot be spelt out"
        )
    if not empty:
        return grammar
    maker = RuleMaker(grammar)
    rules = [variant for rule in grammar.rules for variant in _variants(rule, empty, maker)]
    start, origin = grammar.start_name, grammar.rules[0]
    sentences = [
        graph for graph in empty.get(start, ()) if unify_graphs(graph, grammar.start_graph)
    ]
    if not sentences:
        return maker.finish(rules)
    if not any(start in rule.body for rule in rules):
        return maker.finish([*rules, *(maker.rule(origin, (), graph) for graph in sentences)])
    name, unifier = maker.new_name(start, f"{start}_0"), Unifier()
    graph = unifier.copy([new_structure(unifier, {}, name), *unifier.add(grammar.start_graph)])
    above = [maker.rule(origin, [start], graph), maker.rule(origin, (), bare_category(name))]
    return maker.finish([*above, *rules], bare_category(name))


def _variants(rule: Rule, empty: dict[str, list[Graph]], maker: RuleMaker) -> Iterator[Rule]:
    """Yield `rule` with and without each daughter that can be empty.

    A daughter is unified with its empty category before it is dropped, so its features still count.
    """
    variants: dict[tuple[tuple[Symbol, ...], Graph], None] = {(rule.body, rule.graph): None}
    for at, name in reversed(list(enumerate(rule.body))):
        for body, graph in list(variants) if isinstance(name, str) else ():
            for category in empty.get(str(name), ()):
                maker.spend(rule)
                if shorter := without_daughter(graph, rule.root_position(at), category):
                    variants[body[:at] + body[at + 1 :], shorter] = None
    for body, graph in variants:
        variant = maker.rule(rule, body, graph, rule.variables if graph is rule.graph else None)
        # A -> A adds nothing to a plain grammar. In a feature grammar it must stay, because its
        # mother does not inherit the daughter's features.
        if body and (maker.grammar.has_features or body != (rule.name,)):
            yield variant
