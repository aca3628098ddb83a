"""Chomsky normal form: each rule has two categories or one word."""

import re
from collections.abc import Iterator

from fstruct.unification.quasi_destructive import Unifier, unify_at
from fstruct.values.graph import Graph, Ref
from grammar.analysis.derivable import closure
from grammar.analysis.growth import size_of
from grammar.grammar import Grammar
from grammar.rule import Rule, Word, bare_category, name_of
from grammar.transforms.binarization import binarize
from grammar.transforms.empty_rules import remove_empty_rules
from grammar.transforms.probabilities.equations import Term, least_solution
from grammar.transforms.rule_maker import (
    RuleMaker,
    as_float,
    certain,
    new_structure,
    refusal,
    weight_times,
)

_LARGEST_GROWTH = 300  # a chain of unary rules that adds so many values is taken to be endless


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
