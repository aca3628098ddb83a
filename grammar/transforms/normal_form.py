"""Chomsky normal form, in which each rule has two categories or one word, and the steps to it.

To remove empty rules, each rule gets copies without the daughters that can be empty. With
probabilities, a copy is multiplied by the probability e that the dropped daughter is empty. The
rules for that daughter have then lost e, so they are rescaled by 1 - e.
"""

import math
import re
from collections.abc import Hashable, Iterator
from decimal import Decimal
from typing import TypeAlias

from fstruct.unification.quasi_destructive import Unifier, unify_at, unify_graphs
from fstruct.values.graph import Graph, Ref
from fstruct.values.walks import subgraph
from grammar.analysis.derivable import closure, empty_categories, shortest_yields, without_daughter
from grammar.analysis.equations import Term, least_solution
from grammar.analysis.growth import size_of
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, Word, bare_category, name_of
from grammar.transforms.binarization import binarize
from grammar.transforms.rule_maker import (
    RuleMaker,
    as_float,
    certain,
    new_structure,
    product,
    refusal,
    rescaled,
    weight_times,
)

_LARGEST_GROWTH = 300  # a chain of unary rules that adds so many values is taken to be endless

_Weights: TypeAlias = dict[str, dict[Graph, Decimal]]  # by name, the empty categories


def chomsky_normal_form(grammar: Grammar) -> Grammar:
    """Return `grammar` in Chomsky normal form.

    Rules are binarized first, so that removing empty daughters makes only a few copies of each.
    """
    return remove_unary_rules(remove_empty_rules(binarize(_lift_words(grammar), "r2")))


def _lift_words(grammar: Grammar) -> Grammar:
    """Return `grammar` with a new category above each word that has sisters."""
    maker = RuleMaker(grammar)
    entries: dict[Word, Rule] = {}
    rules = []
    for rule in grammar.rules:
        unifier = Unifier()
        categories = iter(unifier.add(rule.graph))
        roots: list[Ref] = [next(categories)]
        body = list(rule.body)
        for at, symbol in enumerate(rule.body):
            if isinstance(symbol, str):
                roots.append(next(categories))
            elif len(body) > 1:
                if symbol not in entries:
                    wish = f"T_{symbol.text}" if re.fullmatch(r"\w+", symbol.text) else ""
                    mother = bare_category(maker.new_name("T", wish))
                    entries[symbol] = maker.rule(rule, (symbol,), mother, certain(rule))
                body[at] = entries[symbol].name
                roots.append(new_structure(unifier, {}, entries[symbol].name))
        rules.append(maker.copied_rule(rule, tuple(body), unifier, roots, rule.probability))
    return grammar.with_rules([*rules, *entries.values()])


def remove_unary_rules(grammar: Grammar) -> Grammar:
    """Return `grammar` with each rule A -> B replaced by A -> β, for each non-unary B -> β.

    Chains of unary rules are followed to their end. A new rule has the weight of all the chains
    that lead to it, however often they go round a cycle.
    """
    maker = RuleMaker(grammar)
    maker.check_room(_plain_substitutions(grammar))
    rules: list[Rule] = []
    for rule in grammar.rules:
        rules += _substitutions(rule, maker) if _is_unary(rule) else [rule]
    return maker.finish(rules)


def _is_unary(rule: Rule) -> bool:
    return len(rule.body) == 1 and isinstance(rule.body[0], str)


def _plain_substitutions(grammar: Grammar) -> Iterator[tuple[Rule, int]]:
    """Yield each unary rule with the number of rules below it, as far as no feature can clash."""
    plain = {
        name: [grammar.rules[index] for index in indices if grammar.rules[index].is_plain]
        for name, indices in grammar.by_mother.items()
    }
    below = {name: [str(r.body[0]) for r in rules if _is_unary(r)] for name, rules in plain.items()}
    for rule in grammar.rules:
        if rule.is_plain and _is_unary(rule):
            names = closure([str(rule.body[0])], lambda name: below.get(name, ()))
            yield rule, sum(len(plain.get(name, ())) for name in names)


def _substitutions(unary: Rule, maker: RuleMaker) -> list[Rule]:
    """Return the rules that replace `unary`. A chain is a graph with its top and its bottom."""
    grammar = maker.grammar
    chains = [unary.graph]
    equations: dict[Graph, list[Term[Graph]]] = {unary.graph: [(1.0, ())]}
    ends: list[tuple[Graph, Rule, Rule]] = []
    for chain in chains:
        for index in grammar.by_mother.get(name_of(chain, 1) or "", ()):
            below = grammar.rules[index]
            graph = unify_at(chain, 1, below.graph, replaces=True)
            if graph is None:
                maker.steps.spend(len(below.graph.nodes))
                continue
            if not _is_unary(below):
                ends.append((chain, below, maker.rule(unary, below.body, graph, None)))
                continue
            if graph not in equations:
                if size_of(graph) > size_of(unary.graph) + size_of(below.graph) + _LARGEST_GROWTH:
                    reason = "this unary rule can apply without end, and grows each time"
                    raise refusal(below, reason)
                equations[graph] = []
                chains.append(graph)
            maker.spend(below)
            equations[graph].append((below.probability or 0, (chain,)))
    if unary.probability is None:
        return [rule for _, _, rule in ends]
    weights = least_solution(equations, maker.steps.spend)
    return [
        rule.with_probability(weight_times(unary, as_float(weights[chain]), below.probability or 0))
        for chain, below, rule in ends
    ]


def remove_empty_rules(grammar: Grammar) -> Grammar:
    """Return a grammar for the same language without empty rules.

    If the language has the empty sentence, the start category keeps an empty rule. That category
    then occurs in no right side; a new one is added if necessary.
    """
    empty, endless = empty_categories(grammar.rules)
    if endless:
        reason = "this rule builds ever more empty categories, so they cannot be spelt out"
        raise refusal(endless, reason)
    if not empty:
        return grammar
    maker = RuleMaker(grammar)
    maker.check_room((r, _copies_needed(r, empty, maker.room_for(r))) for r in grammar.rules)
    weights = _weights_of_being_empty(empty, maker)
    rules = [variant for rule in grammar.rules for variant in _variants(rule, weights, maker)]
    if not grammar.has_features:  # with features, A -> A may change them, so it must stay
        rules = _without_loops(rules)
    result = _with_empty_sentence(rules, weights.get(grammar.start_name, {}), maker)
    return rescaled(result, _weights_of_having_words(weights, result))


def _with_empty_sentence(
    rules: list[Rule], empty: dict[Graph, Decimal], maker: RuleMaker
) -> Grammar:
    """Return the grammar of `rules`, with empty rules for those of `empty` that are sentences."""
    grammar = maker.grammar
    start = grammar.start_name
    origin = grammar.rules[0]

    def empty_rule(graph: Graph, weight: Decimal) -> Rule:
        probability = None if origin.probability is None else as_float(weight)
        return maker.rule(origin, (), graph, probability)

    sentences = {g: weight for g, weight in empty.items() if unify_graphs(g, grammar.start_graph)}
    if not sentences or not any(start in rule.body for rule in rules):
        return maker.finish(rules + [empty_rule(g, weight) for g, weight in sentences.items()])
    name = maker.new_name(start, f"{start}_0")
    unifier = Unifier()
    graph = unifier.copy([new_structure(unifier, {}, name), *unifier.add(grammar.start_graph)])
    above = [
        maker.rule(origin, (start,), graph, certain(origin)),
        empty_rule(bare_category(name), sum(sentences.values(), Decimal(0))),
    ]
    return maker.finish([*above, *rules], bare_category(name))


def _copies_needed(rule: Rule, empty: dict[str, list[Graph]], most: int) -> int:
    """Estimate how many copies of `rule` `_variants` will try and keep. Stop above `most`.

    Each daughter that can be empty multiplies the variants, except for those that an equal sister
    has already given: A A has only three, which are A A, A and nothing.
    """
    if empty.keys().isdisjoint(rule.body):
        return 0
    tried = 0
    variants = 1
    variants_before: dict[Graph, int] = {}  # for each daughter, the number when it was last seen
    graph = rule.graph
    for at, name in reversed(list(enumerate(rule.body))):
        categories = empty.get(name, []) if isinstance(name, str) else []
        position = rule.root_position(at)
        shorter = without_daughter([graph], position, categories)
        if not shorter:
            variants_before.clear()  # this daughter keeps apart those on its two sides
            continue
        graph = shorter[0]
        daughter = subgraph(rule.graph, rule.graph.roots[0], rule.graph.roots[position])
        repeated = variants_before.get(daughter, 0)
        variants_before[daughter] = variants
        tried += variants * len(categories)
        variants += (variants - repeated) * len(shorter)
        if tried > most:
            break
    return tried + variants - 1


def _variants(rule: Rule, empty: _Weights, maker: RuleMaker) -> Iterator[Rule]:
    """Yield `rule` with and without each daughter that can be empty, but never without all.

    A daughter is unified with its empty category before it is dropped, so its features still count.
    """
    variants: dict[tuple[tuple[Symbol, ...], Graph], float] = {(rule.body, rule.graph): 1.0}
    for at, name in reversed(list(enumerate(rule.body))):
        if not isinstance(name, str) or name not in empty:
            continue
        position = rule.root_position(at)
        for (body, graph), weight in list(variants.items()):
            for category, of_daughter in empty[name].items():
                maker.spend(rule)
                if shorter := unify_at(graph, position, category, replaces=True):
                    key = body[:at] + body[at + 1 :], shorter
                    variants[key] = variants.get(key, 0) + product(weight, as_float(of_daughter))
    for (body, graph), weight in variants.items():
        variables = rule.variables if graph is rule.graph else None
        if body:
            yield maker.rule(rule, body, graph, weight_times(rule, weight), variables)


def _without_loops(rules: list[Rule]) -> list[Rule]:
    """Drop each rule A -> A. If its weight is p, divide the other rules for A by 1 - p."""
    loops: dict[str, float] = {}
    for rule in rules:
        if rule.body == (rule.name,):
            loops[rule.name] = loops.get(rule.name, 0) + (rule.probability or 0)
    kept = []
    for rule in rules:
        if rule.body == (rule.name,):
            continue
        if loop := loops.get(rule.name):
            factor = 1 / (1 - loop) if loop < 1 else math.inf
            rule = rule.with_probability(weight_times(rule, factor))
        kept.append(rule)
    return kept


def _weights_of_being_empty(empty: dict[str, list[Graph]], maker: RuleMaker) -> _Weights:
    """Return the weight of all empty derivations of each category; 0 if there are no weights."""
    # An unknown is an empty category, or a rule from which some daughters are already removed.
    equations: dict[Hashable, list[Term[Hashable]]] = {g: [] for gs in empty.values() for g in gs}
    for index, rule in enumerate(maker.grammar.rules):
        if not rule.probability or not all(symbol in empty for symbol in rule.body):
            continue
        rests: dict[Graph, list[Term[Hashable]]] = {rule.graph: [(rule.probability, ())]}
        for name in rule.body:
            longer_rests = rests
            rests = {}
            for graph, terms in longer_rests.items():
                equations[index, graph] = terms
                for category in empty[str(name)]:
                    maker.steps.spend(len(graph.nodes))
                    if shorter := unify_at(graph, 1, category, replaces=True):
                        rests.setdefault(shorter, []).append((1.0, ((index, graph), category)))
        for graph, terms in rests.items():
            equations[graph] += terms
    solution = least_solution(equations, maker.steps.spend)
    return {name: {graph: solution[graph] for graph in graphs} for name, graphs in empty.items()}


def _weights_of_having_words(empty: _Weights, result: Grammar) -> dict[str, float]:
    """Return what is left of 1 for each name, now that it cannot be empty."""
    with_words = shortest_yields([rule for rule in result.rules if rule.probability])
    totals = {}
    for name, weights in empty.items():
        if (left := 1 - sum(weights.values(), Decimal(0))) > 0:
            totals[name] = float(left)
        elif name not in with_words:
            totals[name] = 0.0
    return totals
