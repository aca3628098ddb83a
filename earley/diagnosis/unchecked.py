"""Finds out why a bad sentence parses: follows each value up its tree, to where it is lost.

Most values that differ do so rightly, as the cases of subject and object do. So each finding is
ranked by how much more like its sisters the rule would look if it did check the value. After
these come the values that meet no other value at all, as in a grammar that is only half written.
"""

from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from itertools import combinations, product
from typing import NamedTuple

from earley.diagnosis import search_budget
from earley.diagnosis.data import Place, Side, UncheckedKind, UncheckedValue
from earley.diagnosis.value_flow import ValueFlow
from earley.parsing.trees import Tree
from fstruct import LimitError
from fstruct.limits import DEFAULT_LIMITS
from fstruct.structure import graph_of_value, value_of
from fstruct.values.atoms import AtomSet, common_atoms
from fstruct.values.graph import NAME, SLASH, Box, Graph, Path, Ref
from fstruct.values.walks import follow, subgraph
from grammar import Rule
from grammar.analysis.feature_flow import Slot
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses, is_left_out
from grammar.analysis.habits import Habits
from grammar.notation.editing.feature_edit import FeatureEdit, sharing

_MOST_RULES_BETWEEN = 3  # values that are further apart have nothing to do with each other
_MOST_NODES = 400  # a larger tree is not examined
_MOST_VALUES = 300  # values that are compared with each other
_STEPS_PER_EDIT = 50  # rating one edit takes about as long as comparing so many places

# The costs, which are added to the change in `Habits.oddness`.
_PER_RULE = 2.5  # each rule that must change is one more mistake
_CONSTANT = 4.0  # a forgotten value is rarer than a forgotten variable
_COMPLEMENT = 3.0  # a verb and its object seldom agree
_FROM_THE_HEAD = -1.5  # an XP usually has the values of its X
_UNREAD = 2.0  # a feature that no rule reads comes after a clear slip, and before a guess
_FAR_BEHIND = 2.0  # a finding that costs so much more than the best is not shown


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


class _Way(NamedTuple):
    """The rules between a value at the path `first` of one node, and one at `last` of another."""

    links: list[_Link]
    first: Path
    last: Path


def unchecked_values(
    tree: Tree, habits: Habits, unread: Container[Slot], good_trees: Iterable[Tree], steps: int
) -> list[UncheckedValue]:
    """Return what most likely lets `tree` through. What `good_trees` do too is harmless.

    `unread` has the slots that no rule of the grammar reads.
    """
    finder = _finder(tree, habits, steps)
    if finder is None:
        return []
    found = finder.suspicions()
    unused = finder.unused(unread)
    if not found and not unused:
        return []
    harmless: set[object] = set()
    usual: set[object] = set()
    for good in good_trees:
        if other := _finder(good, habits, steps):
            if found:
                harmless.update(_pattern(each.value) for each in other.suspicions())
            if unused:
                for value in other.unused(unread):
                    usual.update(_surroundings(value, good))
    found = [each for each in found if _pattern(each.value) not in harmless]
    found = [each for each in found if each.cost <= found[0].cost + _FAR_BEHIND]
    unusual = [value for value in unused if _surroundings(value, tree) - usual]
    unusual.sort(key=lambda v: (v.kind != "unread", -len(_surroundings(v, tree) - usual)))
    if not found:
        return unusual or [value for value in unused if value.kind == "unread"]
    named = {(side.node, side.path) for each in found for side in each.value.sides}
    for value in unusual:
        (side,) = value.sides
        if value.kind == "unread" and (side.node, side.path) not in named:
            found.append(Suspicion(_UNREAD, value, ()))
    return [each.value for each in sorted(found, key=lambda each: each.cost)]


def _surroundings(value: UncheckedValue, tree: Tree) -> set[object]:
    """Pair a word's value with each place in `tree` where one rule builds a daughter of another.

    A pair also says whether the word is in that daughter. The pairs of good trees are harmless.
    """
    (side,) = value.sides
    claim = side.category, side.path, graph_of_value(side.value)
    found: set[object] = set()
    for mother in tree.subtrees():
        for position, child in enumerate(mother.children):
            if isinstance(child, Tree):
                builder = child.category if child.rule.is_entry else child.rule
                is_inside = side.span[0] in range(*child.span)
                found.add((claim, mother.rule, position, builder, is_inside))
    return found


def _pattern(value: UncheckedValue) -> object:
    only_value = graph_of_value(value.sides[0].value) if len(value.sides) == 1 else None
    categories = frozenset(side.category for side in value.sides)
    return value.kind, frozenset(value.rules), value.path, only_value, categories


def suspicions(
    tree: Tree, habits: Habits, steps: int = DEFAULT_LIMITS.max_search_steps
) -> list[Suspicion]:
    """Return all that may let `tree` through and is found within `steps`, most likely first."""
    finder = _finder(tree, habits, steps)
    return finder.suspicions() if finder else []


def _finder(tree: Tree, habits: Habits, steps: int) -> "_Finder | None":
    nodes = list(tree.subtrees())
    flow = ValueFlow(nodes) if len(nodes) <= _MOST_NODES else None
    if flow is None or flow.graph is None:
        return None
    return _Finder(nodes, flow, habits, steps)


class _Finder:
    def __init__(self, nodes: list[Tree], flow: ValueFlow, habits: Habits, steps: int) -> None:
        assert flow.graph is not None
        self._nodes = nodes
        self._flow = flow
        self._graph = graph = flow.graph
        self._habits = habits
        self._budget = search_budget(steps)
        self._ways: dict[int, dict[int, list[_Link]]] = {}
        index_of = {id(node): index for index, node in enumerate(nodes)}
        self._daughters: list[list[int]] = []
        self._mother: dict[int, int] = {}
        for index, node in enumerate(nodes):
            daughters = [index_of[id(each)] for each in node.children if isinstance(each, Tree)]
            self._daughters.append(daughters)
            self._mother.update(dict.fromkeys(daughters, index))
        self._places: dict[int, dict[int, list[Path]]] = {}
        """For each atom or set of atoms, the nodes that have it, and at which paths."""
        for place, _, ref in feature_uses(graph, {*habits.meanings, SLASH}):
            is_atomic = isinstance(ref, int) and isinstance(graph.nodes[ref][0], Box | AtomSet)
            if isinstance(ref, int) and is_atomic and NAME not in place.path and flow.sources(ref):
                self._places.setdefault(ref, {}).setdefault(place.position, []).append(place.path)

    def suspicions(self) -> list[Suspicion]:
        found: list[Suspicion] = []
        with suppress(LimitError):  # the list keeps what was yielded before the limit
            found.extend(self._unshared())
            found.extend(self._untested())
        distinct: dict[object, Suspicion] = {}
        for each in sorted(found, key=lambda each: each.cost):
            distinct.setdefault((_pattern(each.value), each.value.nodes), each)
        return list(distinct.values())

    def unused(self, unread: Container[Slot]) -> list[UncheckedValue]:
        """Return the values that tell a word from others of its category, and meet no other."""
        found: list[UncheckedValue] = []
        with suppress(LimitError):
            for value in self._places:
                if len(self._flow.sources(value)) == 1:
                    found += self._unused(value, unread)
        return found

    def _unused(self, value: int, unread: Container[Slot]) -> Iterator[UncheckedValue]:
        side, places = self._side(value), self._places[value]
        self._budget.spend(len(places))
        if not side.words or not self._tells_words_apart(value, side):
            return
        is_unread = Slot(side.category, side.path) in unread
        for node, paths in places.items():  # it may go down a sister, to a rule that ignores it
            if node != side.node and places.keys().isdisjoint(self._daughters[node]):
                # A bundle may bring a gender to a verb, which has no use for it.
                if is_unread or self._habits.times("feature", self._nodes[node].category, paths[0]):
                    yield self._at_one_node("left-open", side, paths[0], node, node)
                return
        below_root = [node for node in places if node in self._mother]
        if not below_root:
            return
        top = min(below_root)  # the nodes are in preorder
        owner, path = self._mother[top], places[top][0]
        if is_unread:
            yield self._at_one_node("unread", side, path, top, owner)
        elif owner in places or self._should_matter(self._nodes[owner].rule, top, path):
            yield self._at_one_node("untested", side, path, top, owner)

    def _should_matter(self, rule: Rule, daughter: int, path: Path) -> bool:
        """Return whether the mother has a constant instead, or its other rules use this value.

        Otherwise the value probably stops rightly, as the number of an object does.
        """
        if isinstance(follow(rule.graph, rule.graph.roots[0], path), str | bool):
            return True
        name = self._nodes[daughter].category
        return bool(self._habits.times("shared", ("daughter", rule.name), name, path))

    def _tells_words_apart(self, value: int, side: Side) -> bool:
        """Return whether other entries of the category have another value, or leave it open."""
        name, path, times = side.category, side.path, self._habits.times
        if times("constant", ("entry", ""), name, path) < times("has", ("entry", ""), name, ()):
            return True
        others = [atom for atom in self._habits.values(path[-1]) if atom != self._atoms(value)]
        self._budget.spend(len(others))
        return any(times("value of", True, name, path, atom) for atom in others)

    def _at_one_node(
        self, kind: UncheckedKind, side: Side, path: Path, node: int, owner: int
    ) -> UncheckedValue:
        """Return the finding that the rule of `owner` lets a value through at `node`."""
        rules = (Place.of(self._nodes[owner].rule),)
        return UncheckedValue(kind, path, (side,), rules, (node,), (self._nodes[node].category,))

    def _unshared(self) -> Iterator[Suspicion]:
        """Yield the pairs of values that differ, and that only a few rules keep apart."""
        for one, other in combinations(list(self._places)[:_MOST_VALUES], 2):
            left, right = self._atoms(one), self._atoms(other)
            if left == right or common_atoms(left, right) is not None:
                continue
            if ways := list(self._ways_between(one, other)):
                shortest = min(ways, key=lambda way: (len(way.links), len(_stops(way.links))))
                yield from self._kept_apart(one, other, shortest)

    def _ways_between(self, one: int, other: int) -> Iterator[_Way]:
        """Yield the short ways from a place that has the value `one` to a place with `other`."""
        for start, paths in self._places[one].items():
            nearby = self._nearby(start)
            self._budget.spend(len(nearby))
            for end in sorted(nearby.keys() & self._places[other].keys()):
                for first, last in product(paths, self._places[other][end]):
                    self._budget.spend()
                    if self._habits.are_comparable(first[-1], last[-1]):
                        yield _Way(nearby[end], first, last)

    def _kept_apart(self, one: int, other: int, way: _Way) -> Iterator[Suspicion]:
        links, first, last = way
        cost = 0.0
        edits = []
        for link in links:
            rule = self._nodes[link.owner].rule
            own = [link.owner, *self._daughters[link.owner]]
            is_last = link == links[-1]
            if not is_last and self._value_at(link.other, first) in self._places:
                return  # a value that is nearer has a finding of its own
            left = FeaturePlace(own.index(link.one), first)
            right = FeaturePlace(own.index(link.other), last if is_last else first)
            options = list(sharing(rule.graph, left, right)) or self._copying(rule, left, right)
            if not options:
                return
            oddness, edit = self._least_odd(rule, options)
            cost += oddness + _PER_RULE + self._cost_of_link(link, first)
            edits.append((rule, edit))
        stops = _stops(links)
        marked = tuple(stops) or (links[0].one, links[0].other)
        sides = tuple(sorted(map(self._side, (one, other)), key=lambda side: side.span))
        rules = tuple(Place.of(rule) for rule, _ in edits)
        names = tuple(self._nodes[node].category for node in marked)
        value = UncheckedValue("stops" if stops else "unshared", first, sides, rules, marked, names)
        yield Suspicion(cost, value, tuple(edits))

    def _copying(self, rule: Rule, one: FeaturePlace, other: FeaturePlace) -> list[FeatureEdit]:
        """Return the edit that gives the mother the constant which the rule asks of a daughter."""
        mother, daughter = sorted((one, other))
        if mother.position or not self._habits.times("feature", rule.name, mother.path):
            return []
        uses = {use.place: use for use in feature_uses(rule.graph)}
        is_lone = mother in uses and uses[mother].kind == "lone"
        is_constant = daughter in uses and uses[daughter].kind == "atom"
        if is_constant and (is_lone or is_left_out(rule.graph, mother)):
            return [FeatureEdit("set", (mother,), subgraph(rule.graph, uses[daughter].ref))]
        return []

    def _cost_of_link(self, link: _Link, path: Path) -> float:
        earlier, later = sorted((link.one, link.other))
        first, second = self._nodes[earlier], self._nodes[later]
        cost = 0.0
        # A word whose value goes up, and then a phrase: that is how a verb and its object look.
        goes_up = self._value_at(earlier, path) == self._value_at(link.owner, path)
        if goes_up and first.rule.is_entry and not second.rule.is_entry:
            cost += _COMPLEMENT
        if earlier == link.owner and first.category == second.category + "P":
            cost += _FROM_THE_HEAD
        return cost

    def _untested(self) -> Iterator[Suspicion]:
        """Yield the values that a rule or an entry lets through, where its sisters name one."""
        for value, places in self._places.items():
            side = self._side(value)
            for node, paths in places.items():
                for path in paths:
                    if self._nodes[node].rule.is_entry:
                        yield from self._let_through(value, side, node, node, path)
                    if node in self._mother and not side.is_demand:
                        yield from self._let_through(value, side, node, self._mother[node], path)

    def _let_through(
        self, value: int, side: Side, node: int, owner: int, path: Path
    ) -> Iterator[Suspicion]:
        """The rule of `owner` has `node`, and might ask for another value at its `path`."""
        rule = self._nodes[owner].rule
        name = self._nodes[node].category
        is_mother = owner == node
        place = FeaturePlace([owner, *self._daughters[owner]].index(node), path)
        times = self._habits.times
        asks_for_values = not is_mother and times("constant", ("daughter", ""), name, path)
        atoms = self._habits.values(path[-1])
        self._budget.spend(len(atoms))
        edits = []
        for atom in atoms:
            is_usual = asks_for_values or times("value of", is_mother, name, path, atom)
            if is_usual and atom != self._atoms(value):
                edits.append(FeatureEdit("set", (place,), Graph((atom,), ())))
        if edits and is_left_out(rule.graph, place):
            oddness, edit = self._least_odd(rule, edits)
            kind: UncheckedKind = "left-open" if is_mother else "untested"
            found = self._at_one_node(kind, side, path, node, owner)
            yield Suspicion(oddness + _CONSTANT, found, ((rule, edit),))

    def _nearby(self, start: int) -> dict[int, list[_Link]]:
        """Return the nodes that are only a few rules away from `start`, each with those rules."""
        if start not in self._ways:
            ways: dict[int, list[_Link]] = {start: []}
            queue = [start]
            for node in queue:  # the list grows
                if len(ways[node]) == _MOST_RULES_BETWEEN:
                    break
                # A rule links its mother and all its daughters with each other.
                for owner in (node, self._mother.get(node, node)):
                    self._budget.spend(len(self._daughters[owner]))
                    for other in (owner, *self._daughters[owner]):
                        if other not in ways:
                            ways[other] = [*ways[node], _Link(owner, node, other)]
                            queue.append(other)
            del ways[start]
            self._ways[start] = ways
        return self._ways[start]

    def _value_at(self, node: int, path: Path) -> Ref | None:
        return follow(self._graph, self._graph.roots[node], path)

    def _atoms(self, value: int) -> object:
        kind = self._graph.nodes[value][0]
        return kind.atom if isinstance(kind, Box) else kind

    def _least_odd(self, rule: Rule, edits: list[FeatureEdit]) -> tuple[float, FeatureEdit]:
        """Return the best of `edits`, and how much odder it makes `rule`: below 0 if it is good."""
        self._budget.spend(len(edits) * _STEPS_PER_EDIT)
        scores = [self._habits.oddness(rule, e.applied_to(rule.graph) or rule.graph) for e in edits]
        least = min(scores)
        return least - self._habits.oddness(rule, rule.graph), edits[scores.index(least)]

    def _side(self, value: int) -> Side:
        """Describe where `value` comes from: the last word that has it, or else a rule."""
        sources = self._flow.sources(value)
        entries = [source for source in sources if self._nodes[source.node].rule.is_entry]
        node, position, path = (entries or sources)[-1]
        tree = self._nodes[node]
        kind, _ = self._graph.nodes[value]
        held = Graph((kind.atom,), ()) if isinstance(kind, Box) else Graph((0,), ((kind, ()),))
        words = tuple(range(*tree.span)) if entries else ()
        name = category_names(tree.rule)[position]
        rule = Place.of(tree.rule)
        return Side(value_of(held), words, node, tree.span, rule, name, path, position > 0)


def _stops(links: list[_Link]) -> list[int]:
    """Return the mothers that do not get the value from a daughter."""
    return [link.owner for link in links if link.owner in (link.one, link.other)]
