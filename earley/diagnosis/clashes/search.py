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
from itertools import count, islice, product
from typing import Any, NamedTuple, TypeAlias

from earley.diagnosis.clashes.backbone_spans import BackboneSpans, Spans
from earley.diagnosis.clashes.relaxed_tables import RelaxedTables
from earley.parsing.chart.states import DottedState, Edge, FoundCategory, RulePrefix
from earley.parsing.trees import Application
from earley.parsing.words.tokens import Match
from fstruct.limits import Budget
from fstruct.support.trampoline import Recursion, run
from fstruct.values.graph import Path
from grammar.rule import Symbol

_ENTRY_COST = 40  # one new entry of the tables takes about as long as this many steps
_MOST_CLASHES = 12  # an analysis with more explains nothing
_VARIANTS_PER_NODE = 12  # different ways to place the clashes within one phrase
_ALL = -1  # as a set of bits


class _Node:
    """An item or a constituent, with all the links that build it at its least cost.

    An item's link is the previous item, a daughter, and the paths at which that daughter clashes. A
    constituent's link is an item and the index of a rule.
    """

    __slots__ = ("cost", "end", "label", "links", "start")

    def __init__(self, label: Any, start: int, end: int, cost: int, links: list[Any]) -> None:
        self.label = label  # a `DottedState` or a `FoundCategory`
        self.start = start
        self.end = end
        self.cost = cost
        self.links = links


class _Column:
    def __init__(self, cost: float) -> None:
        self.cost = cost
        """The fewest clashes of any analysis that reaches this position."""
        self.predicted = _ALL
        """The bits of the rules that those analyses predict. Any other rule costs one more."""
        self.nodes: dict[tuple[DottedState | FoundCategory, int, int], _Node] = {}
        self.waiting: dict[Symbol, list[tuple[Edge, _Node]]] = {}
        self.empty: dict[Symbol, list[_Node]] = {}

    def cost_of(self, bits: int) -> float:
        """Return the fewest clashes to the left of a rule with one of `bits` that starts here."""
        return self.cost if bits & self.predicted else self.cost + 1


class ClashSearch:
    """The search in one sentence. It spends from `budget`."""

    def __init__(
        self,
        tables: RelaxedTables,
        backbone: BackboneSpans,
        words: Sequence[Sequence[Match]],
        budget: Budget,
    ) -> None:
        self._tables = tables
        self._backbone = backbone
        self._words = words
        self._budget = budget
        self._steps = -tables.size * _ENTRY_COST
        """The steps so far, less the cost of the entries that the tables had at the start."""
        self._spans: dict[RulePrefix, Spans] = {}
        self._order = count()
        self._keeps_costlier = False
        self.max_clashes = 0
        """The number of clashes that the latest round allowed."""

    def derivations(self) -> list[list[Application]]:
        """Return the cheapest analyses that differ in where they clash. Raises `LimitError`."""
        for max_clashes in range(1, _MOST_CLASHES + 1):
            if goals := self._round(max_clashes):
                least = min(goal.cost for goal in goals)
                return _Variants(self._tables).of([goal for goal in goals if goal.cost == least])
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
                    return _Variants(self._tables, by_category=True).of(goals)
                further -= 1
        return []

    def _round(self, max_clashes: int) -> list[_Node]:
        """Parse with at most `max_clashes`, and return the goal nodes."""
        self.max_clashes = max_clashes
        tables = self._tables
        self._columns: list[_Column] = []
        self._agenda: list[tuple[int, int, DottedState | FoundCategory, int, Any]] = []
        scanned: dict[int, list[_Node]] = {}
        for position, matches in enumerate([*self._words, ()]):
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
            elif (label.symbol, start, position) in self._backbone.phrases:
                self._complete(node)
            work = self._steps + self._tables.size * _ENTRY_COST
            self._budget.spend(work - self._budget.used)

    def _predict(self, position: int) -> None:
        """Set the cost and the predictions of the finished column at `position`."""
        column = self._columns[position]
        wants: list[tuple[float, int]] = [] if position else [(0, self._tables.start.want.reach)]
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
        for edge in self._tables.openings_of(symbol):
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
        if relaxed := self._tables.relax(edge, node.label, int(spare)):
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
                edge = self._tables.edge(state, branch)
                column.waiting.setdefault(edge.want.symbol, []).append((edge, item))
                for node in column.empty.get(edge.want.symbol, ()):
                    self._advance(edge, item, node)

    def _spans_of(self, prefix: RulePrefix) -> Spans:
        if prefix not in self._spans:
            body = self._tables.grammar.rules[prefix.rules[0]].body
            self._spans[prefix] = self._backbone.spans(body[: prefix.dot])
        return self._spans[prefix]

    def _goals(self) -> Iterator[_Node]:
        start = self._tables.start
        for node in self._columns[-1].nodes.values():
            found = node.label
            if node.start or isinstance(found, DottedState) or found.symbol != start.want.symbol:
                continue
            if relaxed := self._tables.relax(start, found, self.max_clashes - node.cost):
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
