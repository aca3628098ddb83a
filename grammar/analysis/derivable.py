"""What the categories of a grammar can derive."""

import heapq
from collections.abc import Sequence

from fstruct.unification.quasi_destructive import unify_at
from fstruct.values.graph import Graph
from grammar.analysis.growth import size_of
from grammar.grammar import Grammar
from grammar.rule import Rule, Word

_MOST_EMPTY = 64
_LARGEST_EMPTY = 1000


def shortest_yields(rules: Sequence[Rule]) -> dict[str, int]:
    """Return the fewest words that each name can derive (Knuth 1977).

    0 means that the name is nullable. A name that derives no string at all is left out.
    """
    lengths = [sum(len(s.text.split()) for s in r.body if isinstance(s, Word)) for r in rules]
    missing = [0] * len(rules)
    uses: dict[str, list[int]] = {}
    for index, rule in enumerate(rules):
        for symbol in rule.body:
            if isinstance(symbol, str):
                missing[index] += 1
                uses.setdefault(symbol, []).append(index)
    ready = sorted((lengths[i], rule.name) for i, rule in enumerate(rules) if not missing[i])
    shortest: dict[str, int] = {}
    while ready:
        length, name = heapq.heappop(ready)
        if name not in shortest:
            shortest[name] = length
            for index in uses.get(name, ()):
                lengths[index] += length
                missing[index] -= 1
                if not missing[index]:
                    heapq.heappush(ready, (lengths[index], rules[index].name))
    return shortest


def undefined_names(grammar: Grammar) -> dict[str, list[Rule]]:
    """Return the names that no rule builds, in text order, with the rules that use each."""
    undefined: dict[str, list[Rule]] = {}
    for rule in grammar.samples:
        for symbol in dict.fromkeys(rule.body):
            if isinstance(symbol, str) and symbol not in grammar.by_mother:
                undefined.setdefault(symbol, []).append(rule)
    return undefined


def reachable_names(grammar: Grammar, start: str) -> set[str]:
    """Return the names that can occur in a derivation from `start`, including `start`."""
    reached, pending = {start}, [start]
    while pending:
        for index in grammar.by_mother.get(pending.pop(), ()):
            new = {s for s in grammar.rules[index].body if isinstance(s, str)} - reached
            reached |= new
            pending += new
    return reached


def empty_categories(rules: Sequence[Rule]) -> tuple[dict[str, list[Graph]], Rule | None]:
    """Return the categories that derive the empty string, by name, and a rule or None.

    If the categories become too many or too large, the search stops. It then returns the categories
    found so far, and the rule that keeps adding more.
    """
    nullable = {name for name, length in shortest_yields(rules).items() if not length}
    candidates = [rule for rule in rules if nullable.issuperset(rule.body)]
    found: dict[str, list[Graph]] = {}
    changed = True
    while changed:
        changed = False
        for rule in candidates:
            graphs = [rule.graph]
            for name in rule.body:
                fits = (without_daughter(g, 1, e) for g in graphs for e in found.get(str(name), ()))
                graphs = list(dict.fromkeys(filter(None, fits)))[: _MOST_EMPTY + 1]
            for graph in graphs:
                if graph not in found.setdefault(rule.name, []):
                    if len(found[rule.name]) == _MOST_EMPTY or size_of(graph) > _LARGEST_EMPTY:
                        return found, rule
                    found[rule.name].append(graph)
                    changed = True
    return found, None


def without_daughter(graph: Graph, position: int, category: Graph) -> Graph | None:
    """Unify root `position` of a rule's graph with `category`, and remove that root.

    Return the new graph, or None on a clash.
    """
    return unify_at(graph, position, category, replaces=True)
