"""Viterbi's algorithm in the order of Earley's: the least cost of each item, column by column."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from earley.best_parse.automaton import RuleAutomaton, RuleState, Target, UnaryRule
from earley.best_parse.cost_rows import Row, RowLayout
from earley.sentences.tokens import Match
from fstruct import LimitError, Limits
from grammar.rule import Symbol, Word

_FIELDS_PER_MOVE, _FIELDS_PER_STORE = 32, 4
"""Moving or storing a row counts as one step, and as one more for each so many of its fields."""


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
        self.cells: dict[int, CostCell] = {}
        """The constituents, by their start."""
        self.items: dict[RuleState, Row] = {}
        """The least cost of the daughters before the dot, for each state and start."""
        self.waiting: dict[Symbol, dict[Target, Row]] = {}
        """The items by their next daughter and its target, with the cost of that arc added.

        Items with the same daughter and target share one row, which has the least of their costs.
        """
        self.predicted: set[Symbol] = set()
        """The symbols that are of use if they begin here."""


class _OpenRows(dict[Target, Row]):
    """The rows of the column that is being filled. Each is made when it is first asked for.

    A state that cannot go on with the next word gets 0 in place of a row, and is skipped. So does a
    row with only costs of 0, which is right too: nothing could lower it.
    """

    def __init__(self, layout: RowLayout, lookahead: set[Symbol]) -> None:
        self._all_absent, self._lookahead = layout.all_absent, lookahead
        self.mothers: list[str] = []
        self.states: list[RuleState] = []

    def __missing__(self, target: Target) -> Row:
        row = self._all_absent
        if isinstance(target, str):
            self.mothers.append(target)
        elif self._lookahead.isdisjoint(target.arcs):
            row = 0
        else:
            self.states.append(target)
        self[target] = row
        return row


class CostTable:
    """The least costs in one sentence, which the constructor fills in. May raise `LimitError`.

    `words[i]` has the terminals that begin at position i, and `entries` has the rules for each.
    No derivation that is the cheapest for its item may cost more than `highest_cost`.
    """

    def __init__(
        self,
        automaton: RuleAutomaton,
        start: str,
        words: Sequence[Sequence[Match]],
        entries: Mapping[Symbol, Sequence[UnaryRule]],
        highest_cost: int,
        limits: Limits,
    ) -> None:
        self.automaton = automaton
        self._unary = {**automaton.unary, **entries}
        self._limits, self.steps = limits, 0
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
        openings, cost_at = self.automaton.openings, layout.cost_at
        for start in reversed(range(len(self.columns))):
            before = self.columns[start]
            costs: dict[Symbol, int] = dict.fromkeys(words.get(start, ()), 0)
            for mother in rows.mothers:
                cost = cost_at(rows[mother], start)
                if cost < layout.absent and mother in before.predicted:
                    costs[mother] = cost
            self._spend(len(rows.mothers) // 4)
            if not costs:
                continue
            column.cells[start] = self._with_unary_rules(costs, before.predicted)
            for symbol, cost in costs.items():
                if symbol in before.waiting:
                    self._complete(before, symbol, cost, rows)
                if symbol in openings:
                    row = first_daughters.get(symbol, layout.all_absent)
                    first_daughters[symbol] = layout.with_cost(row, start, cost)
            moves = sum(len(before.waiting.get(symbol, ())) + 1 for symbol in costs)
            self._spend(moves + moves * start // _FIELDS_PER_MOVE)
        for symbol, row in first_daughters.items():
            state, cost = openings[symbol]
            if old := rows[state]:
                rows[state] = layout.lower(old, row + cost * layout.ones)
        column.items = {state: rows[state] for state in rows.states}

    def _with_unary_rules(self, costs: dict[Symbol, int], predicted: set[Symbol]) -> CostCell:
        """Add to `costs` what rules with one daughter build, until nothing gets cheaper."""
        only_daughter: dict[Symbol, Symbol] = {}
        agenda = list(costs)
        for daughter in agenda:
            below = costs[daughter]
            for mother, cost in self._unary.get(daughter, ()):
                if below + cost < costs[mother] if mother in costs else mother in predicted:
                    costs[mother], only_daughter[mother] = below + cost, daughter
                    agenda.append(mother)
        self._spend(len(agenda))
        return CostCell(costs, only_daughter)

    @staticmethod
    def _complete(before: CostColumn, daughter: Symbol, cost: int, rows: _OpenRows) -> None:
        """Advance the items that wait in `before` over `daughter`, for all their starts at once.

        Most of the time is spent here, so `RowLayout.lower` is written out.
        """
        layout = before.layout
        guards, guard_place = layout.guards, layout.guard_place
        offset = guards - cost * layout.ones
        for target, waiting in before.waiting[daughter].items():
            if row := rows[target]:
                excess = offset - waiting + row
                if kept := excess & guards:
                    rows[target] = row - (excess & (kept - (kept >> guard_place)))

    def _predict(self, column: CostColumn, lookahead: set[Symbol]) -> None:
        """Make the items of `column` wait for those next daughters that are in `lookahead`."""
        layout, moves = column.layout, 0
        lower, ones = layout.lower, layout.ones
        for state, row in column.items.items():
            for daughter, arcs in state.arcs.items():
                if daughter in lookahead:
                    waiting = column.waiting.setdefault(daughter, {})
                    moves += len(arcs)
                    for target, cost in arcs:
                        paid = row + cost * ones if cost else row
                        waiting[target] = (
                            lower(waiting[target], paid) if target in waiting else paid
                        )
        column.predicted = self.automaton.left_corners(column.waiting)
        stored, fields = (
            len(column.items) + sum(map(len, column.waiting.values())),
            len(self.columns),
        )
        self._spend(moves + moves * fields // _FIELDS_PER_MOVE)
        self._spend(stored + stored * fields // _FIELDS_PER_STORE)

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > (most := self._limits.max_chart_size):
            raise LimitError("max_chart_size", f"the chart has grown past {most} steps")
