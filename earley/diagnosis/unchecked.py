"""Finds out why a bad sentence parses: follows each value up its tree, to where it is lost.

Most values that differ do so rightly, as the cases of subject and object do. So each finding is
ranked by how much more like its sisters the rule would look if it did check the value.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from earley.diagnosis.data import Place, Side, UncheckedValue
from earley.diagnosis.value_flow import ValueFlow
from earley.parsing.trees import Tree
from fstruct.structure import graph_of_value, value_of
from fstruct.values.atoms import AtomSet, common_atoms
from fstruct.values.graph import NAME, SLASH, Box, Graph, Path
from fstruct.values.walks import follow
from grammar import Rule
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses
from grammar.analysis.habits import Habits
from grammar.notation.editing.feature_edit import FeatureEdit, sharing

_MOST_RULES_BETWEEN = 3
_MOST_NODES, _MOST_VALUES = 400, 300
_COST_PER_RULE, _COST_OF_A_CONSTANT, _COST_OF_A_COMPLEMENT = 2.5, 4.0, 3.0
_FROM_THE_HEAD, _FAR_BEHIND = -1.5, 2.0


class Suspicion(NamedTuple):
    """An unchecked value, with the edits that would check it. A lower `cost` is more likely."""

    cost: float
    value: UncheckedValue
    edits: tuple[tuple[Rule, FeatureEdit], ...]


class _Link(NamedTuple):
    """The rule of the node `owner` could share a value between two of its categories."""

    owner: int
    one: int
    other: int


def unchecked_values(
    tree: Tree, habits: Habits, good_trees: Iterable[Tree]
) -> list[UncheckedValue]:
    """Return what most likely lets `tree` through. What `good_trees` do too is harmless."""
    found = suspicions(tree, habits)
    harmless = {
        _pattern(each.value)
        for good in (good_trees if found else ())
        for each in suspicions(good, habits)
    }
    found = [each for each in found if _pattern(each.value) not in harmless]
    return [each.value for each in found if each.cost <= found[0].cost + _FAR_BEHIND]


def _pattern(value: UncheckedValue) -> object:
    only_value = graph_of_value(value.sides[0].value) if len(value.sides) == 1 else None
    categories = frozenset(side.category for side in value.sides)
    return value.kind, frozenset(value.rules), value.path, only_value, categories


def suspicions(tree: Tree, habits: Habits) -> list[Suspicion]:
    """Return all that may let `tree` through, most likely first."""
    nodes = list(tree.subtrees())
    flow = ValueFlow(nodes) if len(nodes) <= _MOST_NODES else None
    if flow is None or flow.graph is None:
        return []
    finder = _Finder(nodes, flow, flow.graph, habits)
    distinct: dict[object, Suspicion] = {}
    for found in sorted([*finder.unshared(), *finder.untested()], key=lambda each: each.cost):
        distinct.setdefault((_pattern(found.value), found.value.nodes), found)
    return list(distinct.values())


class _Finder:
    def __init__(self, nodes: list[Tree], flow: ValueFlow, graph: Graph, habits: Habits) -> None:
        self._nodes, self._flow, self._graph, self._habits = nodes, flow, graph, habits
        index_of = {id(node): index for index, node in enumerate(nodes)}
        self._daughters = [
            [index_of[id(c)] for c in n.children if isinstance(c, Tree)] for n in nodes
        ]
        self._mother = {d: m for m, daughters in enumerate(self._daughters) for d in daughters}
        self._places: dict[int, list[FeaturePlace]] = {}
        """For each atom or set of atoms, the nodes and paths that have it."""
        for place, _, ref in feature_uses(graph, {*habits.meanings, SLASH}):
            is_atomic = isinstance(ref, int) and isinstance(graph.nodes[ref][0], Box | AtomSet)
            if isinstance(ref, int) and is_atomic and NAME not in place.path and flow.sources(ref):
                self._places.setdefault(ref, []).append(place)

    def unshared(self) -> Iterator[Suspicion]:
        """Yield the pairs of values that differ, and that only a few rules keep apart."""
        for one, other in combinations(list(self._places)[:_MOST_VALUES], 2):
            pairs = [
                (a, b)
                for a in self._places[one]
                for b in self._places[other]
                if a.position != b.position and self._habits.are_comparable(a.path[-1], b.path[-1])
            ]
            if pairs and self._clash(one, other):
                ways = ((self._links(a.position, b.position), a, b) for a, b in pairs)
                links, a, b = min(ways, key=lambda way: (len(way[0]), len(_stops(way[0]))))
                if len(links) <= _MOST_RULES_BETWEEN:
                    yield from self._kept_apart(one, other, links, a.path, b.path)

    def _kept_apart(
        self, one: int, other: int, links: list[_Link], first: Path, last: Path
    ) -> Iterator[Suspicion]:
        cost, edits = 0.0, []
        for link in links:
            rule, own = self._nodes[link.owner].rule, [link.owner, *self._daughters[link.owner]]
            is_last = link == links[-1]
            if not is_last and self._value_at(link.other, first):
                return  # a value that is nearer has a finding of its own
            left = FeaturePlace(own.index(link.one), first)
            right = FeaturePlace(own.index(link.other), last if is_last else first)
            options = [(self._gain(rule, edit), edit) for edit in sharing(rule.graph, left, right)]
            if not options:
                return
            gain, edit = min(options, key=lambda option: option[0])
            cost += gain + _COST_PER_RULE + _COST_OF_A_COMPLEMENT * self._is_complement(link, first)
            names = [self._nodes[node].category for node in sorted(link[1:])]
            cost += _FROM_THE_HEAD * (link.owner in link[1:] and names[0] == names[1] + "P")
            edits.append((rule, edit))
        stops = _stops(links)
        marked = stops or [links[0].one, links[0].other]
        value = UncheckedValue(
            "stops" if stops else "unshared",
            first,
            tuple(sorted(map(self._side, (one, other)), key=lambda side: side.span)),
            tuple(Place.of(self._nodes[link.owner].rule) for link in links),
            tuple(marked),
            tuple(self._nodes[node].category for node in marked),
        )
        yield Suspicion(cost, value, tuple(edits))

    def _is_complement(self, link: _Link, path: Path) -> bool:
        """Return whether `link` joins a word whose value goes up with a later phrase.

        That is how a verb and its object look, and they seldom agree.
        """
        word, phrase = sorted(link[1:])
        roots = self._graph.roots
        goes_up = follow(self._graph, roots[word], path) == follow(
            self._graph, roots[link.owner], path
        )
        return goes_up and self._nodes[word].rule.is_entry and not self._nodes[phrase].rule.is_entry

    def untested(self) -> Iterator[Suspicion]:
        """Yield the values that a rule or an entry lets through, where its sisters name one."""
        for value, places in self._places.items():
            side = self._side(value)
            for node, path in places:
                name, is_entry = self._nodes[node].category, self._nodes[node].rule.is_entry
                roles = [(node, 0)] if is_entry else []
                if node in self._mother and not side.is_demand:
                    mother = self._mother[node]
                    roles.append((mother, self._daughters[mother].index(node) + 1))
                for owner, position in roles:
                    rule, place = self._nodes[owner].rule, FeaturePlace(position, path)
                    times = self._habits.times
                    asks_for_values = position and times("constant", "daughter", "", name, path)
                    edits = [
                        FeatureEdit("set", (place,), Graph((atom,), ()))
                        for atom in self._habits.values(path[-1])
                        if atom != self._atoms(value)
                        and (asks_for_values or times("value of", not position, name, path, atom))
                    ]
                    if edits and _is_left_out(rule, place):
                        gain, edit = min(
                            ((self._gain(rule, e), e) for e in edits), key=lambda o: o[0]
                        )
                        found = UncheckedValue(
                            "untested" if position else "left-open",
                            path,
                            (side,),
                            (Place.of(rule),),
                            (node,),
                            (name,),
                        )
                        yield Suspicion(gain + _COST_OF_A_CONSTANT, found, ((rule, edit),))

    def _links(self, start: int, end: int) -> list[_Link]:
        """Return the rules on the way between two nodes."""
        up, down = self._ancestors(start), self._ancestors(end)
        while up[1:] and down[1:] and up[-2] == down[-2]:
            up, down = up[:-1], down[:-1]
        between = [*up[:-1], *reversed(down[:-1])] if up[1:] and down[1:] else [*up, *down[-2::-1]]
        return [
            _Link(a if self._mother.get(b) == a else self._mother[a], a, b)
            for a, b in pairwise(between)
        ]

    def _ancestors(self, node: int) -> list[int]:
        chain = [node]
        while chain[-1] in self._mother:
            chain.append(self._mother[chain[-1]])
        return chain

    def _value_at(self, node: int, path: Path) -> bool:
        return follow(self._graph, self._graph.roots[node], path) in self._places

    def _atoms(self, value: int) -> object:
        kind = self._graph.nodes[value][0]
        return kind.atom if isinstance(kind, Box) else kind

    def _clash(self, one: int, other: int) -> bool:
        left, right = self._atoms(one), self._atoms(other)
        return left != right and common_atoms(left, right) is None

    def _gain(self, rule: Rule, edit: FeatureEdit) -> float:
        """Return by how much `edit` makes `rule` odder. It is negative for a good edit."""
        edited = edit.applied_to(rule.graph) or rule.graph
        return self._habits.oddness(rule, edited) - self._habits.oddness(rule, rule.graph)

    def _side(self, value: int) -> Side:
        """Describe where `value` comes from: the last word that has it, or else a rule."""
        sources = self._flow.sources(value)
        entries = [source for source in sources if self._nodes[source.node].rule.is_entry]
        node, position, path = (entries or sources)[-1]
        tree, kind = self._nodes[node], self._graph.nodes[value][0]
        held = Graph((kind.atom,), ()) if isinstance(kind, Box) else Graph((0,), ((kind, ()),))
        words = tuple(range(*tree.span)) if entries else ()
        name = category_names(tree.rule)[position]
        return Side(
            value_of(held), words, node, tree.span, Place.of(tree.rule), name, path, position > 0
        )


def _stops(links: list[_Link]) -> list[int]:
    """Return the mothers that do not get the value from a daughter."""
    return [link.owner for link in links if link.owner in link[1:]]


def _is_left_out(rule: Rule, place: FeaturePlace) -> bool:
    """Return whether the rule says nothing about `place`, not even through a variable above it."""
    uses = (use for use in feature_uses(rule.graph) if use.place.position == place.position)
    return not any(
        use.kind != "structure" and use.place.path == place.path[: len(use.place.path)]
        for use in uses
    )
