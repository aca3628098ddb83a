"""Rules that can apply to themselves without reading a word: cycles, and left recursion."""

from collections.abc import Iterator
from typing import NamedTuple

from fstruct import LimitError
from fstruct.support.components import components
from fstruct.unification.quasi_destructive import Unifier, may_unify, unify_at
from fstruct.unification.subsumption import subsumes_graph
from fstruct.values.graph import Graph
from fstruct.values.walks import subgraph
from grammar.analysis.derivable import (
    empty_categories,
    reachable_names,
    shortest_yields,
    without_daughter,
)
from grammar.grammar import Grammar
from grammar.rule import Rule, name_of

_STEPS_PER_RULE = 300
_MOST_EMPTY_VARIANTS = 8


class Chain(NamedTuple):
    """A sequence of rules, in which each rule builds a daughter of the rule before it.

    `graph` has two roots: the mother of the first rule and the daughter of the last.
    """

    rules: tuple[Rule, ...]
    graph: Graph

    @property
    def top(self) -> str:
        return self.rules[0].name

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
        links.setdefault(chain.top, []).append(chain)
    for names in components(links, lambda name: (link.bottom for link in links.get(name, ()))):
        inside = {name: [c for c in links.get(name, ()) if c.bottom in names] for name in names}
        starts = (chain for chains in inside.values() for chain in chains)
        reported: set[Rule] = set()
        for start in sorted(starts, key=lambda chain: chain.rules[0].line):
            if start.rules[0] not in reported and (cycle := _cycle(start, inside)):
                reported.update(cycle.rules)
                yield cycle


def _unary_rules(grammar: Grammar) -> Iterator[Chain]:
    """Yield a one-rule chain for each daughter that is a category whose sisters can be empty."""
    empty, _ = empty_categories(grammar.rules)
    for rule in grammar.rules:
        solid = [at for at, symbol in enumerate(rule.body) if symbol not in empty]
        for kept in () if len(solid) > 1 else solid or range(len(rule.body)):
            graphs = [rule.graph] if isinstance(rule.body[kept], str) else []
            for at in reversed(range(len(rule.body))):
                if at != kept:
                    empties = empty[str(rule.body[at])]
                    fits = (without_daughter(g, at + 1, e) for g in graphs for e in empties)
                    graphs = list(dict.fromkeys(filter(None, fits)))[:_MOST_EMPTY_VARIANTS]
            yield from (Chain((rule,), graph) for graph in graphs)


def _cycle(start: Chain, links: dict[str, list[Chain]]) -> Cycle | None:
    """Return the shortest cycle that begins with `start`, or None if the bounded search fails."""
    chains, seen, steps = [start], {start.graph}, 0
    try:
        for chain in chains:
            if chain.bottom == start.top:
                if _top_unifies_with_bottom(chain.graph):
                    return Cycle(chain.rules, grows=False)
                top, bottom = (subgraph(chain.graph, root) for root in chain.graph.roots)
                if subsumes_graph(bottom, top):
                    return Cycle(chain.rules, grows=True)
            for link in links[chain.bottom]:
                if (steps := steps + 1) > _STEPS_PER_RULE + len(links):
                    break
                if (graph := substitute(chain.graph, link.graph)) and graph not in seen:
                    seen.add(graph)
                    chains.append(Chain(chain.rules + link.rules, graph))
    except LimitError:
        return None
    return None


def _top_unifies_with_bottom(graph: Graph) -> bool:
    unifier = Unifier()
    top, bottom = unifier.add(graph)
    return unifier.unify(top, bottom) and unifier.is_acyclic(top)


def substitute(unary: Graph, rule: Graph) -> Graph | None:
    """Return the graph of `unary` with its daughter replaced by the daughters of `rule`.

    That daughter is unified with the mother of `rule`. Return None if they clash.
    """
    return unify_at(unary, 1, rule, replaces=True)


def left_recursion(grammar: Grammar) -> list[Rule]:
    """Return one cycle of left-recursive rules that the start category can reach, or [].

    Each rule can begin with the mother of the next, and the last with the mother of the first.
    """
    nullable = {name for name, length in shortest_yields(grammar.rules).items() if not length}
    corners: dict[int, list[int]] = {}

    def successors(index: int) -> list[int]:
        rule = grammar.rules[index]
        corners[index] = []
        for position, name in enumerate(rule.body, 1):
            if not isinstance(name, str):
                break
            daughter = subgraph(rule.graph, rule.graph.roots[position])
            others = (i for i in grammar.by_mother.get(name, ()) if not grammar.rules[i].is_entry)
            corners[index] += [
                i for i in others if rule.is_plain or may_unify(daughter, grammar.rules[i].graph)
            ]
            if name not in nullable:
                break
        return corners[index]

    reachable = reachable_names(grammar, grammar.start_name)
    starts = (index for index, rule in enumerate(grammar.rules) if rule.name in reachable)
    for component in components(starts, successors):
        inside, path = set(component), [min(component)]
        while following := [i for i in corners[path[-1]] if i in inside]:
            if closing := [i for i in path if i in following]:
                return [grammar.rules[index] for index in path[path.index(closing[-1]) :]]
            path.append(following[0])
    return []
