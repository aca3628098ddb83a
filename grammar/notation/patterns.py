"""Rules with optional and repeated daughters, which are called patterns here.

A pattern is expanded into ordinary rules, so no parser needs to know of it. An optional daughter
gives a rule with it and one without. Repeated daughters get a category of their own, a *list*:

    NP -> (DET) ADJ* N        NP -> DET ADJ_list N | DET N | ADJ_list N | N
                              ADJ_list -> ADJ | ADJ ADJ_list

A tree has no lists. There, a rule and its lists are *flattened* into one: NP -> DET ADJ ADJ N.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import chain, count, product
from math import prod
from typing import TypeAlias

from fstruct.notation.declarations import Declarations
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import NAME, STRUCTURE, Ref, links
from fstruct.values.walks import reachable
from grammar.rule import Group, Origin, Parts, Pattern, Rule, Symbol, Word, places_in

_COST_PER_RULE = 20  # towards the limit of expansions, since a rule is far more work than a macro
_Sides: TypeAlias = dict[Parts, float]
"""Right sides, each with its share of the probability. A group in one stands for its list."""
_MOST_CACHED = 1000  # flat rules for each pattern, whose chains are endless
_LONGEST_CACHED = 50  # a longer chain hardly comes twice


class ListNames:
    """Names the lists of one grammar: ADJ_list, or else ADJ_list2 and so on."""

    def __init__(self, declarations: Declarations, defined: Collection[str]) -> None:
        """No list gets one of the names `defined`."""
        self.declarations = declarations
        self._defined = defined
        self._taken = set(declarations.list_names.values())
        self._unused: dict[str, Iterator[str]] = {}

    def of(self, pattern: Pattern, group: Group) -> str:
        whole = pattern.whole
        names = self.declarations.list_names
        key = whole.graph, whole.body, pattern.parts, group
        if key not in names:
            written = " ".join(str(whole.body[place]) for place in places_in((group,)))
            stem = "_".join([*re.findall(r"\w+", written)[:3], "list"])
            unused = self._unused.setdefault(stem, _numbered(stem))
            names[key] = next(n for n in unused if n not in self._taken and n not in self._defined)
        return names[key]


def _numbered(name: str) -> Iterator[str]:
    return chain([name], (f"{name}{number}" for number in count(2)))


class Expander:
    """Expands one pattern into ordinary rules."""

    def __init__(self, pattern: Pattern, names: ListNames) -> None:
        self._pattern = pattern
        self._whole = pattern.whole
        self._names = names
        self._lists: dict[Group, _Sides] = {}
        categories = [at for at, each in enumerate(self._whole.body) if not isinstance(each, Word)]
        self._positions = {place: position for position, place in enumerate(categories, 1)}
        """For each written daughter but the words, the position of its root in the graph."""

    def rules(self) -> list[Rule]:
        """Raises `LimitError` if there are too many."""
        rules = [self._rule(None, *side) for side in self._sides(self._pattern.parts).items()]
        for group, sides in self._lists.items():
            for side, share in sides.items():
                rules.append(self._rule(group, side, share / 2))  # the list ends
                rules.append(self._rule(group, (*side, group), share / 2))  # or it goes on
        self._pattern.size = len(rules)
        return rules

    def _sides(self, parts: Parts) -> _Sides:
        sides: _Sides = {(): 1.0}
        for part in parts:
            ends = self._choices(part) if isinstance(part, Group) else {(part,): 1.0}
            if len(ends) > 1:
                self._names.declarations.count_expansion(_COST_PER_RULE * len(sides) * len(ends))
            pairs = product(sides.items(), ends.items())
            sides = {start + end: share * other for (start, share), (end, other) in pairs}
        return sides

    def _choices(self, group: Group) -> _Sides:
        """Return what may stand for `group`. Each choice that it leaves is made by equal chance."""
        choices: _Sides = {}
        for option in group.options:
            for side, share in self._sides(option).items():
                choices[side] = choices.get(side, 0) + share / len(group.options)
        if group.repeats and any(choices):
            empty = choices.pop((), 0)  # to repeat nothing would give endless readings
            self._lists[group] = {side: share / (1 - empty) for side, share in choices.items()}
            choices = {(group,): 1.0 - empty}
            if empty:
                choices[()] = empty
        if group.is_optional:
            choices = {side: share / 2 for side, share in choices.items()}
            choices[()] = choices.get((), 0) + 0.5
        return choices

    def _rule(self, mother: Group | None, side: Parts, share: float) -> Rule:
        """Build the rule for the list of `mother`, or else for the pattern's own mother."""
        whole = self._whole
        name_of = partial(self._names.of, self._pattern)
        body = tuple(name_of(p) if isinstance(p, Group) else whole.body[p] for p in side)
        graph = variables = None
        if not whole.is_plain:
            unifier = Unifier()
            roots = unifier.add(whole.graph)
            refs = [self._list(mother, unifier) if mother else roots[0]]
            for part in side:
                if isinstance(part, Group):
                    refs.append(self._list(part, unifier))
                elif part in self._positions:
                    refs.append(roots[self._positions[part]])
            graph = unifier.copy(refs)
            places = unifier.copied
            variables = {places[n]: v for n, v in (whole.variables or {}).items() if n in places}
        name = name_of(mother) if mother else whole.name
        rule = Rule(name, body, graph, source=whole.source, variables=variables)
        if whole.probability is not None:
            rule.probability = share if mother else share * whole.probability
        written = tuple(next(places_in((part,))) for part in side)
        lists = tuple(index for index, part in enumerate(side) if isinstance(part, Group))
        rule.origin = Origin(self._pattern, written, lists, builds_list=mother is not None)
        return rule

    def _list(self, group: Group, unifier: Unifier) -> Ref:
        """Add the category of the list for `group`. `unifier` has the whole rule as its first."""
        arcs: dict[str, Ref] = {NAME: self._names.of(self._pattern, group)}
        for feature, node in self._shared(group):
            name = feature if feature.isidentifier() else "VALUE"
            arcs[next(each for each in _numbered(name) if each not in arcs)] = node
        return unifier.new(STRUCTURE, arcs)

    def _shared(self, group: Group) -> Iterator[tuple[str, int]]:
        """Yield the values that `group` shares with the rest of the rule, each with a feature.

        The list passes these on. All other values are new in each repetition.
        """
        graph = self._whole.graph
        inside = {self._positions.get(place) for place in places_in((group,))}
        outside: set[int] = set()
        pending: list[tuple[str, int]] = []
        for position, root in enumerate(graph.roots):
            if position not in inside:
                outside.update(reachable(graph, root))
            elif isinstance(root, int):
                pending.append(("", root))
        seen: set[int] = set()
        for feature, node in pending:  # breadth first: the list grows in the loop
            if node not in seen:
                seen.add(node)
                if node in outside:
                    yield feature, node
                else:
                    pending += links(graph.nodes[node])


def flat_rule(chain: Sequence[Rule]) -> Rule:
    """Return the flat rule for `chain`: a rule, and then the rules of its lists in preorder.

    The same chain gives the same object, unless it is very long.
    """
    if len(chain) == 1:
        return chain[0]
    origins = [rule.origin for rule in chain if rule.origin]
    cache = origins[0].pattern.flat_rules
    key = tuple((rule.name, o.places, o.lists) for rule, o in zip(chain, origins, strict=True))
    rule = cache.get(key) or _joined(chain)
    if len(chain) <= _LONGEST_CACHED and len(cache) < _MOST_CACHED:
        cache[key] = rule
    return rule


def _joined(chain: Sequence[Rule]) -> Rule:
    first = chain[0]
    assert first.origin
    rules = iter(chain)
    unifier = Unifier()
    names: dict[str, int] = {}

    def opened(rule: Rule) -> tuple[Ref, list[tuple[Symbol, Ref | None, int | None]]]:
        """Return the mother, and the daughters from right to left. A list has no place."""
        assert rule.origin
        mother, *roots = unifier.add(rule.graph)
        assert isinstance(mother, int)
        for node, name in (rule.variables or {}).items():
            names.setdefault(name, mother + node)
        daughters = []
        for index, symbol in enumerate(rule.body):
            ref = None if isinstance(symbol, Word) else roots.pop(0)
            place = None if index in rule.origin.lists else rule.origin.places[index]
            daughters.append((symbol, ref, place))
        return mother, daughters[::-1]

    mother, pending = opened(next(rules))
    body, refs, places = [], [mother], []
    while pending:
        symbol, ref, place = pending.pop()
        if place is None:
            assert ref is not None
            built, daughters = opened(next(rules))
            unifier.unify(ref, built)
            pending += daughters
        else:
            body.append(symbol)
            places.append(place)
            if ref is not None:
                refs.append(ref)
    graph = unifier.copy(refs)
    copied = unifier.copied
    merged = {name: unifier.find(node) for name, node in names.items()}
    variables = {copied[n]: name for name, n in merged.items() if type(n) is int and n in copied}
    rule = Rule(first.name, tuple(body), graph, source=first.source, variables=variables)
    if chances := [each.probability for each in chain if each.probability is not None]:
        rule.probability = prod(chances)
    rule.origin = Origin(first.origin.pattern, tuple(places), (), first.builds_list)
    return rule
