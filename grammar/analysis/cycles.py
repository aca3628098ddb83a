"""Rules that can apply to themselves without reading a word: cycles, and left recursion."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from fstruct import LimitError
from fstruct.support.components import components
from fstruct.unification.quasi_destructive import Unifier, may_unify, unify_at
from fstruct.unification.subsumption import subsumes_graph
from fstruct.values.graph import Graph
from fstruct.values.walks import subgraph
from grammar.analysis import derivable
from grammar.grammar import Grammar
from grammar.rule import Rule, name_of

_STEPS_PER_RULE = 300  # with features, chains may differ without end; then the search gives up
_MOST_LONG_FAILURES = 20  # until so many have failed, a search may also go round its whole group
_MOST_EMPTY_VARIANTS = 8  # for one daughter, the ways in which its sisters are empty


class Chain(NamedTuple):
    """A sequence of rules, in which each rule builds a daughter of the rule before it.

    `graph` has two roots: the mother of the first rule and the daughter of the last.
    """

    rules: tuple[Rule, ...]
    graph: Graph

    @property
    def bottom(self) -> str:
        return name_of(self.graph, 1) or ""


class Cycle(NamedTuple):
    """Rules that build a category from itself. If `grows`, it becomes larger each time."""

    rules: tuple[Rule, ...]
    grows: bool


def unary_cycles(grammar: Grammar) -> Iterator[Cycle]:
    """Yield the cycles that read no word. No two cycles begin with the same rule."""
    links: dict[str, list[Chain]] = {}
    for chain in _unary_rules(grammar):
        links.setdefault(chain.rules[0].name, []).append(chain)
    for names in components(links, lambda name: (link.bottom for link in links.get(name, ()))):
        group = set(names)
        inside = {name: [c for c in links.get(name, ()) if c.bottom in group] for name in names}
        starts = (chain for chains in inside.values() for chain in chains)
        reported: set[Rule] = set()
        failures = 0
        for start in sorted(starts, key=lambda chain: chain.rules[0].line):
            if start.rules[0] in reported:
                continue
            extra_steps = len(names) if failures < _MOST_LONG_FAILURES else 0
            if cycle := _cycle(start, inside, _STEPS_PER_RULE + extra_steps):
                reported.update(cycle.rules)
                yield cycle
            else:
                failures += 1


def _unary_rules(grammar: Grammar) -> Iterator[Chain]:
    """Yield a one-rule chain for each daughter that is a category whose sisters can be empty."""
    empty, _ = derivable.empty_categories(grammar.rules)
    for rule in grammar.rules:
        never_empty = [at for at, symbol in enumerate(rule.body) if symbol not in empty]
        if len(never_empty) > 1:
            continue
        for kept in never_empty or range(len(rule.body)):
            if not isinstance(rule.body[kept], str):
                continue
            graphs = [rule.graph]
            for at in reversed(range(len(rule.body))):
                if at != kept:
                    fits = derivable.without_daughter(graphs, at + 1, empty[str(rule.body[at])])
                    graphs = fits[:_MOST_EMPTY_VARIANTS]
            yield from (Chain((rule,), graph) for graph in graphs)


def _cycle(start: Chain, links: dict[str, list[Chain]], most_steps: int) -> Cycle | None:
    """Return the shortest cycle that begins with `start`, or None if the bounded search fails."""
    chains = [start]
    seen = {start.graph}
    steps = 0
    with suppress(LimitError):
        for chain in chains:
            if chain.bottom == start.rules[0].name:
                unifier = Unifier()
                mother, daughter = unifier.add(chain.graph)
                if unifier.unify(mother, daughter) and unifier.is_acyclic(mother):
                    return Cycle(chain.rules, grows=False)
                top, bottom = (subgraph(chain.graph, root) for root in chain.graph.roots)
                if subsumes_graph(bottom, top):
                    return Cycle(chain.rules, grows=True)
            for link in links[chain.bottom]:
                steps += 1
                if steps > most_steps:
                    break
                graph = unify_at(chain.graph, 1, link.graph, replaces=True)
                if graph and graph not in seen:
                    seen.add(graph)
                    chains.append(Chain(chain.rules + link.rules, graph))
    return None


def left_recursion(grammar: Grammar) -> list[Rule]:
    """Return one cycle of left-recursive rules that the start category can reach, or [].

    Each rule can begin with the mother of the next, and the last with the mother of the first.
    """
    nullable = derivable.nullable_names(grammar.rules)
    corners: dict[int, list[int]] = {}  # for each rule, the rules that it can begin with

    @cache
    def phrasal_rules(name: str) -> list[int]:
        return [i for i in grammar.by_mother.get(name, ()) if not grammar.rules[i].is_entry]

    def successors(index: int) -> list[int]:
        rule = grammar.rules[index]
        corners[index] = []
        for position, name in enumerate(rule.body, 1):
            if not isinstance(name, str):
                break
            daughter = subgraph(rule.graph, rule.graph.roots[position])
            for other in phrasal_rules(name):
                if rule.is_plain or may_unify(daughter, grammar.rules[other].graph):
                    corners[index].append(other)
            if name not in nullable:
                break
        return corners[index]

    reachable = derivable.reachable_names(grammar, grammar.start_name)
    starts = (index for index, rule in enumerate(grammar.rules) if rule.name in reachable)
    for component in components(starts, successors):
        inside = set(component)
        last = min(component)
        path = {last: 0}  # each rule on the path, with its position
        while following := [index for index in corners[last] if index in inside]:
            if closing := [path[index] for index in following if index in path]:
                return [grammar.rules[index] for index in list(path)[max(closing) :]]
            last = following[0]
            path[last] = len(path)
    return []
