"""Reads a cheapest derivation off a table.

The table has no back pointers. Costs are whole numbers and add up exactly, so the parts of an item
are simply those whose costs add up to its own. Of several such parts the first is taken, in an
order that depends on the input alone.
"""

from collections.abc import Iterator
from typing import NamedTuple

from earley.parsing.viterbi.automaton import RuleState, Target
from earley.parsing.viterbi.table import CostTable
from grammar.rule import Symbol


class Found(NamedTuple):
    """A word or a category over a span."""

    symbol: Symbol
    start: int
    end: int


def local_trees(table: CostTable, root: Found) -> Iterator[tuple[Found, list[Found]]]:
    """Yield each mother in the cheapest derivation of `root` with its daughters, in preorder."""
    pending = [root]
    while pending:
        mother = pending.pop()
        if isinstance(mother.symbol, str):
            daughters = _daughters(table, mother.symbol, mother.start, mother.end)
            yield mother, daughters
            pending += reversed(daughters)


def _daughters(table: CostTable, mother: str, start: int, end: int) -> list[Found]:
    """Find the daughters from the last to the first, by going back through the automaton."""
    cell = table.columns[end].cells[start]
    if mother in cell.only_daughter:
        return [Found(cell.only_daughter[mother], start, end)]
    target: Target = mother
    cost = cell.costs[mother]
    found = []
    while not (first := _first_daughter(table, target, start, end, cost)):
        last, cost = _last_daughter(table, target, start, end, cost)
        found.append(last)
        end = last.start
        target, cost = _item_before(table, last, target, start, cost)
    return [first, *reversed(found)]


def _first_daughter(
    table: CostTable, target: Target, start: int, end: int, cost: int
) -> Found | None:
    """Return a constituent over the whole span that leads to `target` at this `cost`, or None."""
    cell = table.columns[end].cells.get(start)
    if cell:
        for symbol, own in cell.costs.items():
            if table.automaton.openings.get(symbol) == (target, cost - own):
                return Found(symbol, start, end)
    return None


def _last_daughter(
    table: CostTable, target: Target, start: int, end: int, cost: int
) -> tuple[Found, int]:
    """Return the daughter that has led to `target` at this `cost`, and the cost without it."""
    for middle, cell in reversed(table.columns[end].cells.items()):
        if middle > start:
            before = table.columns[middle]
            for symbol, own in cell.costs.items():
                row = before.waiting.get(symbol, {}).get(target)
                if row is not None and before.layout.cost_at(row, start) == cost - own:
                    return Found(symbol, middle, end), cost - own
    raise AssertionError("each cost in the table is the sum of its parts")


def _item_before(
    table: CostTable, daughter: Found, target: Target, start: int, cost: int
) -> tuple[RuleState, int]:
    """Return the state that has waited for `daughter` at this `cost`, and its cost before that."""
    column = table.columns[daughter.start]
    for state, row in column.items.items():
        for reached, paid in state.arcs.get(daughter.symbol, ()):
            if reached == target and column.layout.cost_at(row, start) == cost - paid:
                return state, cost - paid
    raise AssertionError("each cost in the table is the sum of its parts")
