"""Viterbi's algorithm in the order of Earley's: the least cost of each item, column by column."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from earley.parsing.words.tokens import Matches
from fstruct import Limits
from fstruct.limits import Budget
from grammar import Rule
from grammar.analysis.derivable import closure
from grammar.rule import Symbol, Word

Target: TypeAlias = "RuleState | str"
"""Where a daughter leads: to a state if more daughters follow, and otherwise to a mother's name."""
Arc: TypeAlias = tuple[Target, int]
"""A target, and the part of the rule's cost that is paid on the way there."""
Row: TypeAlias = int  # a cost for each start position, packed as `RowLayout` says
_FIELDS_PER_MOVE = 32
_FIELDS_PER_STORE = 4
"""Moving or storing a row counts as one step, and as one more for each so many of its fields."""
_MOTHERS_PER_STEP = 4  # reading the costs of so many mothers counts as one step


@dataclass(slots=True, eq=False, repr=False)
class RuleState:
    """What remains of some dotted rules. `arcs` says where each next daughter leads.

    Invariant: the costs on the arcs from a rule's first daughter to its mother add up to the cost
    of that rule. Each cost is paid as early as possible (Mohri 1997), so the cheapest way on from a
    state costs 0. Dotted rules with different beginnings then often have the same state.
    """

    arcs: Mapping[Symbol, Sequence[Arc]]


class UnaryRule(NamedTuple):
    mother: str
    cost: int


class RuleAutomaton:
    """The rules as a weighted automaton over daughters. It has no entries and no empty rules."""

    def __init__(self, rules: Sequence[Rule], costs: Sequence[int]) -> None:
        self.index_of = distinct_rules(rules, (i for i, r in enumerate(rules) if r.word is None))
        """The index of the rule for each mother and daughters."""
        self.unary: dict[Symbol, list[UnaryRule]] = {}  # by their only daughter
        self._mothers_of: dict[Symbol, set[Symbol]] = {}
        self._corners_of: dict[Symbol, set[Symbol]] = {}
        longer: dict[tuple[Symbol, ...], list[Arc]] = {}
        for (mother, body), index in self.index_of.items():
            self._mothers_of.setdefault(body[0], set()).add(mother)
            self._corners_of.setdefault(mother, set()).add(body[0])
            if len(body) == 1:
                self.unary.setdefault(body[0], []).append(UnaryRule(mother, costs[index]))
            else:
                longer.setdefault(body, []).append((mother, costs[index]))
        self.openings = _merged(longer)
        """For the rules with more daughters, the state after each first daughter, with its cost."""

    def begun_by(self, symbols: Iterable[Symbol]) -> set[Symbol]:
        """Return `symbols`, and each category that can begin with one of them."""
        return set(closure(symbols, lambda symbol: self._mothers_of.get(symbol, ())))

    def left_corners(self, symbols: Iterable[Symbol]) -> set[Symbol]:
        """Return `symbols`, and each symbol with which one of them can begin."""
        return set(closure(symbols, lambda symbol: self._corners_of.get(symbol, ())))


def distinct_rules(
    rules: Sequence[Rule], indices: Iterable[int]
) -> dict[tuple[str, tuple[Symbol, ...]], int]:
    """Return one of `indices` for each mother and daughters.

    Of a rule that is written twice it keeps, as a forest does, the most probable or else the first.
    """
    kept: dict[tuple[str, tuple[Symbol, ...]], int] = {}
    for index in indices:
        rule = rules[index]
        earlier = rules[kept.setdefault((rule.name, rule.body), index)]
        if (rule.probability or 0) > (earlier.probability or 0):
            kept[rule.name, rule.body] = index
    return kept


@dataclass(slots=True)
class _TrieNode:
    """A sequence of daughters. `arcs` has the mothers that it builds, and then its own state."""

    arcs: list[Arc] = field(default_factory=list)
    longer: "dict[Symbol, _TrieNode]" = field(default_factory=dict)


def _merged(mothers: Mapping[tuple[Symbol, ...], list[Arc]]) -> dict[Symbol, Arc]:
    """Build a trie of the bodies in `mothers`, and merge its nodes from the leaves to the root."""
    root = _TrieNode()
    nodes = []
    for body, arcs in mothers.items():
        node = root
        for symbol in body:
            if symbol not in node.longer:
                node.longer[symbol] = _TrieNode()
                nodes.append(node.longer[symbol])
            node = node.longer[symbol]
        node.arcs += arcs
    states: dict[object, RuleState] = {}
    for node in reversed(nodes):
        if node.longer:
            least = min(cost for below in node.longer.values() for _, cost in below.arcs)
            rest = {
                symbol: tuple([(target, cost - least) for target, cost in below.arcs])
                for symbol, below in node.longer.items()
            }
            node.arcs.append((states.setdefault(frozenset(rest.items()), RuleState(rest)), least))
    return {symbol: node.arcs[0] for symbol, node in root.longer.items()}


class RowLayout:
    """Packs `length` costs into one integer, so that one operation adds or compares them all.

    Position i has the field of `width` bits that begins at bit i * `width`. With a width of 6:

        position     2        1        0
        row       0 10000  0 00011  0 00101      costs: absent, 3 and 5

    The value `absent` stands for "not found", and is higher than any real cost. The top bit of a
    field is its guard, and is 0 in a row. Invariant: a field holds at most `absent` plus one real
    cost. That still fits below the guard, so adding never carries into the next field.
    """

    def __init__(self, length: int, highest_cost: int) -> None:
        self.absent = 1 << highest_cost.bit_length()
        self.guard_place = highest_cost.bit_length() + 1
        self.width = self.guard_place + 1
        self.bits = length * self.width
        self.field = (1 << self.width) - 1  # the mask of the first field
        self.all_fields = (1 << self.bits) - 1  # the mask of all fields
        self.ones: Row = self.all_fields // self.field  # the row with the cost 1 everywhere
        self.guards = self.ones << self.guard_place
        self.all_absent: Row = self.ones * self.absent

    def cost_at(self, row: Row, position: int) -> int:
        return (row >> position * self.width) & self.field

    def with_cost(self, row: Row, position: int, cost: int) -> Row:
        """Return `row` with `cost` at `position`, where it must be absent so far."""
        return row - ((self.absent - cost) << position * self.width)

    def lower(self, row: Row, other: Row) -> Row:
        """Return `row` with the cost from `other` at each position where that is lower.

        `row` may be longer than this layout. Its further positions stay as they are.
        """
        # A field of `other` that is higher than that of `row` borrows the guard, and so clears it.
        excess = row + self.guards - other
        kept = excess & self.guards
        if not kept:
            return row
        return row - (excess & (kept - (kept >> self.guard_place)))


class CostCell(NamedTuple):
    """The words and categories over one span, each with its least cost.

    Where a rule with one daughter gives that cost, `only_daughter` has the daughter. An entry there
    changes only for a strictly lower cost, so the entries never form a cycle.
    """

    costs: dict[Symbol, int]
    only_daughter: dict[Symbol, Symbol]


class CostColumn:
    """All that ends at one position. A row here has a field for each earlier position."""

    def __init__(self, layout: RowLayout) -> None:
        self.layout = layout
        self.cells: dict[int, CostCell] = {}  # the constituents, by their start
        self.items: dict[RuleState, Row] = {}  # the least cost before the dot, by state and start
        self.waiting: dict[Symbol, dict[Target, Row]] = {}
        """The items by their next daughter and its target, with the cost of that arc added.

        Items with the same daughter and target share one row, which has the least of their costs.
        """
        self.predicted: set[Symbol] = set()  # the symbols that are of use if they begin here

    def item_waiting(
        self, daughter: Symbol, target: Target, start: int, cost: int
    ) -> tuple[RuleState, int]:
        """Return the state that has given this `cost` to `waiting`, and its own cost."""
        for state, row in self.items.items():
            for reached, paid in state.arcs.get(daughter, ()):
                if reached == target and self.layout.cost_at(row, start) == cost - paid:
                    return state, cost - paid
        raise AssertionError("each cost in the table is the sum of its parts")


class _OpenRows:
    """The rows of the column that is being filled. Each is made when it is first needed.

    A state that cannot go on with the next word gets 0 in place of a row, and is skipped. So is a
    row with only costs of 0, which is right too: nothing could lower it.
    """

    def __init__(self, layout: RowLayout, lookahead: set[Symbol]) -> None:
        self._layout, self._lookahead = layout, lookahead
        self._rows: dict[Target, Row] = {}
        self.mothers: list[str] = []
        self._states: list[RuleState] = []

    def _new_row(self, target: Target) -> Row:
        row = self._layout.all_absent
        if isinstance(target, str):
            self.mothers.append(target)
        elif self._lookahead.isdisjoint(target.arcs):
            row = 0
        else:
            self._states.append(target)
        self._rows[target] = row
        return row

    def begin(self, arc: Arc, first_daughter: Row) -> None:
        """Begin the rules that `arc` leads into. `first_daughter` has its cost for each start."""
        state, cost = arc
        row = self._rows[state] if state in self._rows else self._new_row(state)
        if row:
            self._rows[state] = self._layout.lower(row, first_daughter + cost * self._layout.ones)

    def complete(self, before: CostColumn, daughter: Symbol, cost: int) -> None:
        """Advance the items that wait in `before` over `daughter`, for all their starts at once.

        Most of the time is spent here, so `RowLayout.lower` is written out.
        """
        rows, guards, guard_place = self._rows, before.layout.guards, before.layout.guard_place
        offset = guards - cost * before.layout.ones
        for target, waiting in before.waiting[daughter].items():
            row = rows.get(target)
            if row is None:
                row = self._new_row(target)
            if row:
                excess = offset - waiting + row
                if kept := excess & guards:
                    rows[target] = row - (excess & (kept - (kept >> guard_place)))

    def take_mothers(self, before: CostColumn) -> dict[Symbol, int]:
        """Return the cost of each mother that begins at the column `before` and is predicted there.

        Their rows are cut off at that position, since a shorter row is quicker to work on.
        """
        layout, rows, predicted = before.layout, self._rows, before.predicted
        absent, bits, field, earlier = layout.absent, layout.bits, layout.field, layout.all_fields
        costs: dict[Symbol, int] = {}
        for mother in self.mothers:
            row = rows[mother]
            cost = (row >> bits) & field
            rows[mother] = row & earlier
            if cost < absent and mother in predicted:
                costs[mother] = cost
        return costs

    def items(self) -> dict[RuleState, Row]:
        return {state: self._rows[state] for state in self._states}


class CostTable:
    """The least costs in one sentence, which the constructor fills in. May raise `LimitError`.

    `words[i]` has the terminals that begin at position i, and `entries` has the rules for each.
    No derivation that is the cheapest for its item may cost more than `highest_cost`.
    """

    def __init__(
        self,
        automaton: RuleAutomaton,
        start: str,
        words: Matches,
        entries: Mapping[Symbol, Sequence[UnaryRule]],
        highest_cost: int,
        limits: Limits,
    ) -> None:
        self.automaton = automaton
        self._unary = {**automaton.unary, **entries}
        reason = f"the chart has grown past {limits.max_chart_size} steps"
        self.budget = Budget.of(limits, "max_chart_size", reason)
        self.columns = [CostColumn(RowLayout(0, highest_cost))]
        self.columns[0].predicted = automaton.left_corners([start])
        ending_at: dict[int, dict[int, list[Word]]] = {}
        for position, matches in enumerate(words):
            for word, end in matches:
                ending_at.setdefault(end, {}).setdefault(position, []).append(word)
        for end, matches in enumerate([*words[1:], ()], 1):
            next_words: list[Symbol] = [word for word, _ in matches]
            tags = [entry.mother for word in next_words for entry in entries[word]]
            lookahead = automaton.begun_by([*next_words, *tags])
            column = CostColumn(RowLayout(end, highest_cost))
            self._fill(column, ending_at.get(end, {}), lookahead)
            self._predict(column, lookahead)
            self.columns.append(column)

    def _fill(
        self, column: CostColumn, words: Mapping[int, list[Word]], lookahead: set[Symbol]
    ) -> None:
        """Find the cells and items of `column`. `words` has those that end there, by their start.

        Short spans come first. A longer span cannot be a daughter of a shorter one, so the costs
        of a span are final when its turn comes.
        """
        layout = column.layout
        rows = _OpenRows(layout, lookahead)
        first_daughters: dict[Symbol, Row] = {}
        openings = self.automaton.openings
        for start in reversed(range(len(self.columns))):
            before = self.columns[start]
            costs = rows.take_mothers(before)
            for word in words.get(start, ()):
                costs[word] = 0
            self.budget.spend(len(rows.mothers) // _MOTHERS_PER_STEP)
            if not costs:
                continue
            column.cells[start] = self._with_unary_rules(costs, before.predicted)
            moves = len(costs)
            for symbol, cost in costs.items():
                if symbol in before.waiting:
                    moves += len(before.waiting[symbol])
                    rows.complete(before, symbol, cost)
                if symbol in openings:
                    row = first_daughters.get(symbol, layout.all_absent)
                    first_daughters[symbol] = layout.with_cost(row, start, cost)
            self.budget.spend(moves + moves * start // _FIELDS_PER_MOVE)
        for symbol, row in first_daughters.items():
            rows.begin(openings[symbol], row)
        column.items = rows.items()

    def _with_unary_rules(self, costs: dict[Symbol, int], predicted: set[Symbol]) -> CostCell:
        """Add to `costs` what rules with one daughter build, until nothing gets cheaper."""
        only_daughter: dict[Symbol, Symbol] = {}
        agenda, unary = list(costs), self._unary
        for daughter in agenda:
            below = costs[daughter]
            for mother, cost in unary.get(daughter, ()):
                is_better = below + cost < costs[mother] if mother in costs else mother in predicted
                if is_better:
                    costs[mother] = below + cost
                    only_daughter[mother] = daughter
                    agenda.append(mother)
        self.budget.spend(len(agenda))
        return CostCell(costs, only_daughter)

    def _predict(self, column: CostColumn, lookahead: set[Symbol]) -> None:
        """Make the items of `column` wait for those next daughters that are in `lookahead`."""
        lower, ones = column.layout.lower, column.layout.ones
        moves = 0
        for state, row in column.items.items():
            for daughter, arcs in state.arcs.items():
                if daughter in lookahead:
                    waiting = column.waiting.setdefault(daughter, {})
                    moves += len(arcs)
                    for target, cost in arcs:
                        paid = row + cost * ones if cost else row
                        if target in waiting:
                            paid = lower(waiting[target], paid)
                        waiting[target] = paid
        column.predicted = self.automaton.left_corners(column.waiting)
        stored = len(column.items) + sum(map(len, column.waiting.values()))
        fields = len(self.columns)
        self.budget.spend(moves + moves * fields // _FIELDS_PER_MOVE)
        self.budget.spend(stored + stored * fields // _FIELDS_PER_STORE)
