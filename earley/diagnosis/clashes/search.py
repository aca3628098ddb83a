"""Finds the analyses of a whole sentence that have the fewest clashes.

This is Earley's algorithm with a cost, the number of clashes. The first round allows one clash, the
next two, and so on. Within a column the cheapest item comes first (Knuth 1977), so each is built at
its least cost. An item is dropped if it is in no tree of the backbone (the grammar without
features), or if its own clashes plus those that must lie to its left are more than the round
allows.
"""

import heapq
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice, product
from typing import Any, NamedTuple, TypeAlias

from earley.parsing.chart.states import (
    DottedState,
    Edge,
    FoundCategory,
    RulePrefix,
    Step,
    WantedCategory,
    steps_of,
)
from earley.parsing.chart.tables import Tables
from earley.parsing.forest.nodes import Forest, PackedItem
from earley.parsing.trees import Application
from earley.parsing.words.tokens import Match
from fstruct.limits import Budget
from fstruct.support.trampoline import Recursion, run
from fstruct.unification.relaxed import RelaxingUnifier, boxed
from fstruct.values.graph import Graph, Path
from fstruct.values.walks import subgraph
from grammar import Grammar
from grammar.rule import Symbol

_ENTRY_COST = 40  # one new entry of the tables takes about as long as this many steps
_MOST_CLASHES = 12  # an analysis with more explains nothing
_VARIANTS_PER_NODE = 12  # different ways to place the clashes within one phrase
_ALL = -1  # as a set of bits
_Paths: TypeAlias = tuple[Path, ...]


class RelaxedTables(Tables):
    """The parser's tables, with a Complete that counts clashes instead of failing.

    Each atom has a node of its own here; see `fstruct.unification.relaxed`.
    """

    def __init__(self, strict: Tables) -> None:
        self._boxed: dict[Graph, Graph] = {}
        self._matches: dict[tuple[WantedCategory, FoundCategory], tuple[Graph, _Paths]] = {}
        super().__init__(strict.grammar, strict.limits, strict.left_out, like=strict)

    def working_graph(self, graph: Graph) -> Graph:
        if graph not in self._boxed:
            self._boxed[graph] = boxed(graph, self.left_out, self.quick_check.has_gaps)
        return self._boxed[graph]

    def relax(
        self, edge: Edge, category: FoundCategory, most: int
    ) -> tuple[DottedState, _Paths] | None:
        """Move the dot over `category`, and return the new state and the paths that clash.

        Return None if more than `most` paths clash.
        """
        want = edge.want
        if self.quick_check.fewest_clashes(want.mask & category.mask) > most:
            return None
        if (want, category) not in self._matches:
            self._matches[want, category] = self._relaxed_match(want, category)
            self.size += 1
        bindings, clashes = self._matches[want, category]
        return (self._state(edge.target, bindings), clashes) if len(clashes) <= most else None

    def _relaxed_match(self, want: WantedCategory, category: FoundCategory) -> tuple[Graph, _Paths]:
        """Return the bindings, and the paths that clash."""
        unifier = RelaxingUnifier(self.limits)
        daughter, *bindings = unifier.add(want.graph)
        failures = unifier.relax(daughter, unifier.add(category.graph)[0])
        if failures is None:  # a cycle counts as one clash, and the daughter binds no values
            return subgraph(want.graph, *bindings), ((),)
        return unifier.copy(bindings), tuple(failure.path for failure in failures)

    def _step(self, index: int, dot: int) -> Step:
        if index not in self._steps:
            rule = self.grammar.rules[index]
            self._steps[index] = steps_of(rule, self.working_graph(rule.graph))
        return self._steps[index][dot]


class _Spans(NamedTuple):
    """The spans of the items for some daughters, with the dot `before` or `after` the last one."""

    before: set[tuple[int, int]]
    after: set[tuple[int, int]]


class BackboneSpans:
    """The phrases and dotted rules in the backbone's trees. An analysis can use only these."""

    def __init__(self, forest: Forest, backbone: Grammar) -> None:
        self.phrases: set[tuple[Symbol, int, int]] = set()
        self._spans: dict[tuple[Symbol, ...], _Spans] = {}
        pending: list[tuple[PackedItem, tuple[Symbol, ...], int]] = []
        for node in forest.constituents():
            self.phrases.add((node.category.symbol, node.start, node.end))
            pending += [(item, backbone.rules[rule].body, node.end) for rule, item in node.endings]
        seen: set[PackedItem] = set()
        while pending:
            item, daughters, end = pending.pop()
            if item not in seen:
                seen.add(item)
                spans = self.spans(daughters)
                spans.after.add((item.start, end))
                for before, last in item.pairs():
                    spans.before.add((item.start, last.start))
                    if before:
                        pending.append((before, daughters[:-1], last.start))

    def spans(self, daughters: tuple[Symbol, ...]) -> _Spans:
        """Return the spans of the items of all rules that begin with `daughters`."""
        return self._spans.setdefault(daughters, _Spans(set(), set()))


@dataclass(slots=True, eq=False)
class _Node:
    """An item or a constituent, with all the links that build it at its least cost.

    An item's link is the previous item, a daughter, and the paths at which that daughter clashes. A
    constituent's link is an item and the index of a rule.
    """

    label: Any  # a `DottedState` or a `FoundCategory`
    start: int
    end: int
    cost: int
    links: list[Any]


class _Column:
    def __init__(self, cost: float) -> None:
        self.cost = cost  # the fewest clashes of any analysis that reaches this position
        self.predicted = _ALL
        """The bits of the rules that those analyses predict. Any other rule costs one more."""
        self.nodes: dict[tuple[DottedState | FoundCategory, int, int], _Node] = {}
        self.waiting: dict[Symbol, list[tuple[Edge, _Node]]] = {}
        self.empty: dict[Symbol, list[_Node]] = {}

    def cost_of(self, bits: int) -> float:
        """Return the fewest clashes to the left of a rule with one of `bits` that starts here."""
        return self.cost if bits & self.predicted else self.cost + 1


@dataclass(eq=False)
class ClashSearch:
    """The search in one sentence. It spends from `budget`."""

    tables: RelaxedTables
    backbone: BackboneSpans
    words: Sequence[Sequence[Match]]
    budget: Budget

    def __post_init__(self) -> None:
        self._steps = -self.tables.size * _ENTRY_COST
        """The steps so far, less the cost of the entries that the tables had at the start."""
        self._spans: dict[RulePrefix, _Spans] = {}
        self._order = count()
        self._keeps_costlier = False
        self.max_clashes = 0  # the number of clashes that the latest round allowed

    def derivations(self) -> list[list[Application]]:
        """Return the cheapest analyses that differ in where they clash. Raises `LimitError`."""
        for max_clashes in range(1, _MOST_CLASHES + 1):
            if goals := self._round(max_clashes):
                least = min(goal.cost for goal in goals)
                return _Variants(self.tables).of([goal for goal in goals if goal.cost == least])
        return []

    def near_misses(self, further: int = 0) -> list[list[Application]]:
        """Return the analyses with the fewest clashes, but at least one. Raises `LimitError`.

        With `further`, return those that have so many clashes more. This is slower than
        `derivations`, since a phrase is kept once for each number of clashes in it.
        """
        self._keeps_costlier = True
        for max_clashes in range(1, _MOST_CLASHES + 1):
            if goals := [goal for goal in self._round(max_clashes) if goal.cost == max_clashes]:
                if not further:
                    return _Variants(self.tables, by_category=True).of(goals)
                further -= 1
        return []

    def _round(self, max_clashes: int) -> list[_Node]:
        """Parse with at most `max_clashes`, and return the goal nodes."""
        self.max_clashes = max_clashes
        tables = self.tables
        self._columns: list[_Column] = []
        self._agenda: list[tuple[int, int, DottedState | FoundCategory, int, Any]] = []
        scanned: dict[int, list[_Node]] = {}
        for position, matches in enumerate([*self.words, ()]):
            arriving = scanned.pop(position, [])
            known = (self._columns[word.start].cost for word in arriving)
            self._columns.append(_Column(min(known, default=math.inf if position else 0)))
            self._lookahead = tables.lookahead(tuple(word for word, _ in matches))
            for word in arriving:
                self._complete(word)
            for category, rule, _ in tables.empty_rules:
                self._offer(0, category, position, (None, rule))
            self._close(position)
            self._predict(position)
            for text, end in matches:
                scanned.setdefault(end, []).append(_Node(tables.word(text), position, end, 0, []))
        return list(self._goals())

    def _close(self, position: int) -> None:
        """Empty the agenda at `position`, the cheapest node first."""
        column = self._columns[position]
        while self._agenda:
            cost, _, label, start, link = heapq.heappop(self._agenda)
            key = label, start, cost if self._keeps_costlier else 0
            if node := column.nodes.get(key):
                if cost == node.cost:
                    node.links.append(link)
                continue
            node = column.nodes[key] = _Node(label, start, position, cost, [link])
            if isinstance(label, DottedState):
                self._continue(node)
            elif (label.symbol, start, position) in self.backbone.phrases:
                self._complete(node)
            work = self._steps + self.tables.size * _ENTRY_COST
            self.budget.spend(work - self.budget.used)

    def _predict(self, position: int) -> None:
        """Set the cost and the predictions of the finished column at `position`."""
        column = self._columns[position]
        wants: list[tuple[float, int]] = [] if position else [(0, self.tables.start.want.reach)]
        for waiting in column.waiting.values():
            for edge, item in waiting:
                if item.start < position:
                    total = item.cost + self._columns[item.start].cost_of(edge.bits)
                    wants.append((total, edge.want.reach))
        column.cost, column.predicted = min(wants, default=(math.inf, 0))
        for total, reach in wants:
            if total == column.cost:
                column.predicted |= reach

    def _offer(self, cost: int, label: DottedState | FoundCategory, start: int, link: Any) -> None:
        heapq.heappush(self._agenda, (cost, next(self._order), label, start, link))

    def _complete(self, node: _Node) -> None:
        column, symbol = self._columns[node.start], node.label.symbol
        if node.start == node.end:
            column.empty.setdefault(symbol, []).append(node)
        for edge, item in column.waiting.get(symbol, ()):
            self._advance(edge, item, node)
        for edge in self.tables.openings_of(symbol):
            self._advance(edge, None, node)

    def _advance(self, edge: Edge, item: _Node | None, node: _Node) -> None:
        """Move the dot of `item` over `node`, if the round allows the cost.

        `item` is None if `node` is the first daughter.
        """
        self._steps += 1
        start, cost = (item.start, item.cost + node.cost) if item else (node.start, node.cost)
        spare = self.max_clashes - cost - self._columns[start].cost_of(edge.bits)
        if spare < 0 or (start, node.end) not in self._spans_of(edge.target).after:
            return
        if relaxed := self.tables.relax(edge, node.label, int(spare)):
            state, clashes = relaxed
            self._offer(cost + len(clashes), state, start, (item, node, clashes))

    def _continue(self, item: _Node) -> None:
        """Complete the rules that end at the new `item`, and make it wait for more daughters."""
        state: DottedState = item.label
        origin, column = self._columns[item.start], self._columns[item.end]
        prefix = state.prefix
        spare = self.max_clashes - item.cost
        for category, rule, bit in state.mothers:
            if origin.cost_of(bit) <= spare:
                self._offer(item.cost, category, item.start, (item, rule))
        by_word = prefix.word_branches or {}
        words = [branch for word in self._lookahead.words for branch in by_word.get(word, ())]
        self._steps += len(prefix.branches)
        for branch in (*prefix.branches, *words):
            cost = origin.cost_of(branch.bits)
            if branch not in words and not branch.reach & self._lookahead.bits:
                cost += 1  # the next word can begin this daughter only with a clash
            if cost <= spare and (item.start, item.end) in self._spans_of(branch).before:
                edge = self.tables.edge(state, branch)
                column.waiting.setdefault(edge.want.symbol, []).append((edge, item))
                for node in column.empty.get(edge.want.symbol, ()):
                    self._advance(edge, item, node)

    def _spans_of(self, prefix: RulePrefix) -> _Spans:
        if prefix not in self._spans:
            body = self.tables.grammar.rules[prefix.rules[0]].body
            self._spans[prefix] = self.backbone.spans(body[: prefix.dot])
        return self._spans[prefix]

    def _goals(self) -> Iterator[_Node]:
        start = self.tables.start
        for node in self._columns[-1].nodes.values():
            found = node.label
            if node.start or isinstance(found, DottedState) or found.symbol != start.want.symbol:
                continue
            if relaxed := self.tables.relax(start, found, self.max_clashes - node.cost):
                state, clashes = relaxed
                yield _Node(state, 0, node.end, node.cost + len(clashes), [(None, node, clashes)])


_Sites: TypeAlias = frozenset[tuple[int, int, Hashable, Path]]
"""Where an analysis clashes: for each clash, the daughter's span, its rule prefix and the path."""


class _Subtree(NamedTuple):
    application: Application
    daughters: "tuple[_Subtree, ...]"


_Analyses: TypeAlias = dict[_Sites, tuple[_Subtree, ...]]


class _Variants:
    """Unpacks a few analyses of each node: one for each way to place its clashes."""

    def __init__(self, tables: RelaxedTables, by_category: bool = False) -> None:
        """With `by_category`, two clashes also differ if the clashing categories do."""
        self._by_category = by_category
        self._rules = tables.grammar.rules
        self._done: dict[_Node | None, _Analyses] = {None: {frozenset(): ()}}

    def of(self, goals: list[_Node]) -> list[list[Application]]:
        """Return the derivations of `goals`, each in preorder."""
        found: dict[_Sites, list[Application]] = {}
        for goal in goals:
            for sites, trees in run(self._unpack(goal)).items():
                found[sites] = []
                stack = list(trees)
                while stack:
                    application, daughters = stack.pop()
                    found[sites].append(application)
                    stack += reversed(daughters)
        return list(found.values())

    def _unpack(self, node: _Node | None) -> Recursion[_Analyses]:
        if node is None or node in self._done:
            return self._done[node]
        if not node.links:  # a word
            return self._done[None]
        # In a cycle, a link back to this node gets only the analyses of the earlier links.
        found = self._done[node] = {}
        for link in node.links:
            if len(found) >= (_VARIANTS_PER_NODE if node.cost else 1):
                break
            if isinstance(node.label, FoundCategory):
                item, rule = link
                application = Application(self._rules[rule], node.start, node.end)
                for sites, daughters in dict((yield self._unpack(item))).items():
                    found.setdefault(sites, (_Subtree(application, daughters),))
                continue
            item, daughter, paths = link
            before = dict((yield self._unpack(item)))
            site = node.label.prefix
            if self._by_category:
                site = site, item.label if item else None, daughter.label
            here = frozenset((daughter.start, daughter.end, site, path) for path in paths)
            last = dict((yield self._unpack(daughter)))
            for left, right in islice(product(before, last), _VARIANTS_PER_NODE):
                found.setdefault(left | right | here, before[left] + last[right])
        return found
