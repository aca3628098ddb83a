"""What the categories of a grammar can derive, and whether lists can do so in two ways."""

import heapq
from collections import Counter, OrderedDict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeAlias, TypeVar

from fstruct.unification.quasi_destructive import unify_at
from fstruct.values.graph import Graph, shares_a_root
from fstruct.values.walks import arcs_of, restricted
from grammar.analysis.growth import size_of
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, Word, bare_category, gap_of

_T = TypeVar("_T", bound=Hashable)

# Beyond these bounds, the empty categories are taken to grow without end.
_MOST_EMPTY = 64  # empty categories with one name
_LARGEST_EMPTY = 1000  # values in one empty category
_MOST_PARTIAL = 256  # instances of one rule, after some of its empty daughters are removed

_Rests: TypeAlias = Counter[tuple[Symbol, ...]]
"""After some daughters: each rest of a right side, with the number of ways that lead to it."""
_MOST_STATES = 5000  # the subset construction can make exponentially many, and then gives up


def closure(starts: Iterable[_T], step: Callable[[_T], Iterable[_T]]) -> frozenset[_T]:
    """Return `starts`, and all that any number of steps leads to."""
    found = set(starts)
    pending = list(found)
    while pending:
        new = set(step(pending.pop())) - found
        found |= new
        pending += new
    return frozenset(found)


def shortest_derivations(
    rules: Sequence[tuple[_T, Sequence[_T | Word]]], length_of: Callable[[Word], int] = lambda _: 1
) -> dict[_T, tuple[int, int]]:
    """Return the length of each name's shortest string, and the index of the rule that gives it.

    A rule is a name with a right side. A name that derives no string at all is left out. This is
    Knuth's (1977) form of Dijkstra's algorithm.
    """
    missing = [0] * len(rules)  # for each rule, the daughters whose length is not known yet
    lengths = [0] * len(rules)  # and the sum of the others
    users: dict[_T, list[int]] = {}
    for index, (_, body) in enumerate(rules):
        for symbol in body:
            if isinstance(symbol, Word):
                lengths[index] += length_of(symbol)
            else:
                missing[index] += 1
                users.setdefault(symbol, []).append(index)
    ready = sorted((lengths[index], index) for index in range(len(rules)) if not missing[index])
    shortest: dict[_T, tuple[int, int]] = {}
    while ready:
        length, index = heapq.heappop(ready)
        name, _ = rules[index]
        if name not in shortest:
            shortest[name] = length, index
            for user in users.get(name, ()):
                lengths[user] += length
                missing[user] -= 1
                if not missing[user]:
                    heapq.heappush(ready, (lengths[user], user))
    return shortest


def shortest_yields(rules: Iterable[Rule]) -> dict[str, int]:
    """Return the fewest tokens that each productive name can derive."""
    backbone = [(rule.name, rule.body) for rule in rules]
    shortest = shortest_derivations(backbone, lambda word: len(word.text.split()))
    return {name: length for name, (length, _) in shortest.items()}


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


def reachable_names(grammar: Grammar, start: str) -> frozenset[str]:
    """Return the names that can occur in a derivation from `start`, including `start`."""

    def daughters(name: str) -> Iterable[str]:
        for index in grammar.by_mother.get(name, ()):
            yield from (symbol for symbol in grammar.rules[index].body if isinstance(symbol, str))

    return closure([start], daughters)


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
    agenda = OrderedDict.fromkeys(range(len(candidates)))  # a queue without repetitions
    while agenda:
        index, _ = agenda.popitem(last=False)
        rule = candidates[index]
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
            agenda |= dict.fromkeys(users.get(rule.name, ()))
    return found, None


def _empty_mothers(rule: Rule, empty: dict[str, list[Graph]]) -> list[Graph] | None:
    """Return what `rule` builds from `empty` daughters, or None if there are too many ways."""
    choices = [empty.get(str(name), []) for name in rule.body]
    if rule.is_plain:  # a daughter without features takes any category that has no gap
        all_fit = all(None in map(gap_of, categories) for categories in choices)
        return [bare_category(rule.name)] if all_fit else []
    graphs = [rule.graph]
    for categories in choices:
        if len(categories) > 1 and not any(map(shares_a_root, graphs)):
            categories = _relevant_parts(categories, graphs)
        graphs = without_daughter(graphs, 1, categories)
        if len(graphs) > _MOST_PARTIAL:
            return None
    return graphs


def _relevant_parts(categories: list[Graph], rules: list[Graph]) -> list[Graph]:
    """Keep only the features that the first daughter of `rules` names. Few of the parts differ."""
    named = {feature for graph in rules for feature, _ in arcs_of(graph, graph.roots[1])}
    parts = (restricted(each, lambda _, feature: feature in named) for each in categories)
    return list(dict.fromkeys(parts))


def without_daughter(rules: list[Graph], position: int, categories: list[Graph]) -> list[Graph]:
    """Unify root `position` of each rule with each category, and remove that root.

    Return the distinct graphs of those that do not clash.
    """
    fits = (unify_at(rule, position, each, replaces=True) for rule in rules for each in categories)
    return list(dict.fromkeys(filter(None, fits)))


def may_overlap(rules: Iterable[Rule], grammar: Grammar) -> bool:
    """Return whether `rules` give one sequence of names twice, as `A+ A+` does for `A A A`.

    This is the subset construction, with a count of the ways. In doubt, the answer is yes.
    """
    pending = [Counter({rule.body: 1 for rule in rules})]
    seen = set[frozenset[object]]()
    for rests in pending:
        rests = _opened(rests, grammar)
        if rests[()] > 1 or len(seen) > _MOST_STATES:
            return True
        after: dict[Symbol, _Rests] = {}
        for rest, ways in rests.items():
            if rest:
                after.setdefault(rest[0], Counter())[rest[1:]] += ways
        for state in after.values():
            key = frozenset((rest, min(ways, 2)) for rest, ways in state.items())
            if key not in seen:
                seen.add(key)
                pending.append(state)
    return False


def _opened(rests: _Rests, grammar: Grammar) -> _Rests:
    """Replace each list at the start of a rest by its right sides."""
    opened: _Rests = Counter()
    pending = list(rests.items())
    for rest, ways in pending:
        name = rest[0] if rest else None
        if isinstance(name, str) and name in grammar.list_names:
            pending += [(grammar.rules[i].body + rest[1:], ways) for i in grammar.by_mother[name]]
        else:
            opened[rest] += ways
    return opened
