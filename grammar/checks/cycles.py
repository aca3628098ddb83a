"""Categories that can be built from themselves with no further word."""

from collections.abc import Iterator
from typing import NamedTuple

from fstruct import LimitError
from fstruct.graph import Graph
from fstruct.quasi_destructive import Unifier, subgraph
from fstruct.subsumption import subsumes_graph
from grammar.analysis import empty_categories, without_daughter
from grammar.checks.findings import Finding, finding
from grammar.digraph import components
from grammar.grammar import Grammar
from grammar.rule import Rule, name_of

_STEPS_A_RULE = 300


class _Chain(NamedTuple):
    """Rules, each above the next. `graph` has two roots: the top mother and the bottom daughter."""

    rules: tuple[Rule, ...]
    graph: Graph


def findings(grammar: Grammar) -> Iterator[Finding]:
    links: dict[str, list[_Chain]] = {}
    for chain in _unary_rules(grammar):
        links.setdefault(chain.rules[0].name, []).append(chain)
    for names in components(links, lambda name: map(_bottom, links.get(name, ()))):
        inside = {name: [c for c in links.get(name, ()) if _bottom(c) in names] for name in names}
        starts = sorted(
            (c for chains in inside.values() for c in chains), key=lambda c: c.rules[0].line
        )
        reported: set[Rule] = set()
        for start in starts:
            if start.rules[0] not in reported and (found := _cycle(start, inside)):
                chain, grows = found
                reported.update(chain.rules)
                yield _finding(chain, grows)


def _finding(chain: _Chain, grows: bool) -> Finding:
    first, *others = chain.rules
    route = " -> ".join([*(rule.name for rule in chain.rules), first.name])
    places = f" (with {', '.join(rule.source.place for rule in others)})" if others else ""
    effect = "a category grows without end" if grows else "a sentence has infinitely many readings"
    message = f"{route} needs no word{places}, so {effect}"
    return finding(
        "warning",
        "cycle",
        first.source,
        message,
        "let one of the rules take a word, or change a feature",
    )


def _bottom(chain: _Chain) -> str:
    return name_of(chain.graph, 1) or ""


def _unary_rules(grammar: Grammar) -> Iterator[_Chain]:
    """Each rule with one daughter left, where all the others can be empty."""
    empty, _ = empty_categories(grammar.rules)
    for rule in grammar.rules:
        solid = [at for at, symbol in enumerate(rule.body) if symbol not in empty]
        for kept in range(len(rule.body)) if not solid else solid if len(solid) == 1 else ():
            graphs = [rule.graph] if isinstance(rule.body[kept], str) else []
            for at in reversed(range(len(rule.body))):
                if at != kept:
                    empties = empty[str(rule.body[at])]
                    fits = (without_daughter(g, at + 1, e) for g in graphs for e in empties)
                    graphs = list(dict.fromkeys(filter(None, fits)))[:8]
            yield from (_Chain((rule,), graph) for graph in graphs)


def _cycle(start: _Chain, links: dict[str, list[_Chain]]) -> tuple[_Chain, bool] | None:
    """The shortest chain from `start` that can repeat for ever, and whether its category grows."""
    chains, seen, steps = [start], {start.graph}, 0
    try:
        for chain in chains:
            if _bottom(chain) == start.rules[0].name:
                top, bottom = (subgraph(chain.graph, root) for root in chain.graph.roots)
                if _joined(chain.graph, None) is not None:
                    return chain, False
                if subsumes_graph(bottom, top):
                    return chain, True
            for link in links[_bottom(chain)]:
                if (steps := steps + 1) > _STEPS_A_RULE + len(links):
                    break
                if (graph := _joined(chain.graph, link.graph)) and graph not in seen:
                    seen.add(graph)
                    chains.append(_Chain(chain.rules + link.rules, graph))
    except LimitError:
        return None
    return None


def _joined(upper: Graph, lower: Graph | None) -> Graph | None:
    """`lower` below `upper`; or without it, `upper` closed into a ring."""
    unifier = Unifier()
    top, middle = unifier.add(upper)
    mother, bottom = unifier.add(lower) if lower else (top, top)
    if unifier.unify(middle, mother) and unifier.is_acyclic(middle):
        return unifier.copy([top, bottom])
    return None
