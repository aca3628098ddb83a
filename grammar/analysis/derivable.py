"""What the categories of a grammar can derive."""

import heapq
from collections import deque
from collections.abc import Sequence

from fstruct.unification.quasi_destructive import unify_at
from fstruct.values.graph import Graph, shares_a_root
from fstruct.values.walks import arcs_of, restricted
from grammar.analysis.growth import size_of
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, bare_category, gap_of

# Beyond these bounds, the empty categories are taken to grow without end.
_MOST_EMPTY = 64
"""Empty categories with one name."""
_LARGEST_EMPTY = 1000
"""Values in one empty category."""
_MOST_PARTIAL = 256
"""Instances of one rule, after some of its empty daughters are removed."""


def shortest_yields(rules: Sequence[Rule]) -> dict[str, int]:
    """Return the fewest words that each name can derive (Knuth 1977).

    0 means that the name is nullable. A name that derives no string at all is left out.
    """
    lengths = [0] * len(rules)
    missing = [0] * len(rules)  # for each rule, the daughters whose length is not known yet
    uses: dict[str, list[int]] = {}
    for index, rule in enumerate(rules):
        for symbol in rule.body:
            if isinstance(symbol, str):
                missing[index] += 1
                uses.setdefault(symbol, []).append(index)
            else:
                lengths[index] += len(symbol.text.split())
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


def nullable_names(rules: Sequence[Rule]) -> set[str]:
    """Return the names that can derive the empty string, if features are ignored."""
    return {name for name, length in shortest_yields(rules).items() if not length}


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
    nullable = nullable_names(rules)
    candidates = [rule for rule in rules if nullable.issuperset(rule.body)]
    users: dict[Symbol, list[int]] = {}
    for index, rule in enumerate(candidates):
        for symbol in set(rule.body):
            users.setdefault(symbol, []).append(index)
    found: dict[str, list[Graph]] = {}
    agenda = deque(range(len(candidates)))
    on_agenda = set(agenda)
    while agenda:
        on_agenda.remove(agenda[0])
        rule = candidates[agenda.popleft()]
        graphs = _empty_mothers(rule, found)
        if graphs is None:
            return found, rule
        for graph in graphs:
            known = found.setdefault(rule.name, [])
            if graph in known:
                continue
            if len(known) == _MOST_EMPTY or size_of(graph) > _LARGEST_EMPTY:
                return found, rule
            known.append(graph)
            agenda += [index for index in users.get(rule.name, ()) if index not in on_agenda]
            on_agenda.update(users.get(rule.name, ()))
    return found, None


def _empty_mothers(rule: Rule, empty: dict[str, list[Graph]]) -> list[Graph] | None:
    """Return what `rule` builds from `empty` daughters, or None if there are too many ways."""
    choices = [empty.get(str(name), []) for name in rule.body]
    if rule.is_plain:  # a daughter without features takes any category that has no gap
        all_fit = all(None in map(gap_of, categories) for categories in choices)
        return [bare_category(rule.name)] if all_fit else []
    graphs = [rule.graph]
    for categories in choices:
        graphs = _without_first_daughter(graphs, categories)
        if len(graphs) > _MOST_PARTIAL:
            return None
    return graphs


def _without_first_daughter(graphs: list[Graph], categories: list[Graph]) -> list[Graph]:
    """Return the distinct results of `without_daughter`, for instances of one rule."""
    if len(categories) > 1 and not any(map(shares_a_root, graphs)):
        # Only the features that the daughter names can matter. Without the others, few differ.
        named = {feature for graph in graphs for feature, _ in arcs_of(graph, graph.roots[1])}
        parts = (restricted(each, lambda _, feature: feature in named) for each in categories)
        categories = list(dict.fromkeys(parts))
    fits = (without_daughter(graph, 1, category) for graph in graphs for category in categories)
    return list(dict.fromkeys(filter(None, fits)))


def without_daughter(graph: Graph, position: int, category: Graph) -> Graph | None:
    """Unify root `position` of a rule's graph with `category`, and remove that root.

    Return the new graph, or None on a clash.
    """
    return unify_at(graph, position, category, replaces=True)
