"""Leo's (1991) shortcut, which makes right recursion linear.

Suppose that a constituent advances only one item, that this completes only one rule, and that the
same holds for the mother of that rule, and so on. The chart then jumps to the top of this chain.
The nodes in between are built only if a reading turns out to need them.
"""

from collections.abc import Callable, Sequence

from earley.parsing.chart.column import Column, ConstituentKey, Move
from earley.parsing.chart.states import Completion, FoundCategory
from earley.parsing.forest.nodes import Constituent, PackedItem

_LONGEST_UNARY_CHAIN = 100


class Shortcuts:
    """Finds the chains in the `columns` of one chart. `moves` is `Chart._moves`."""

    def __init__(
        self, columns: Sequence[Column], moves: Callable[[FoundCategory, int], list[Move]]
    ) -> None:
        self._columns = columns
        self._moves = moves

    def _only_mother(self, category: FoundCategory, start: int) -> tuple[Move, Completion] | None:
        """Return the move and the completion if `category` at `start` only completes one rule.

        Otherwise return None: it has no move or several, or the resulting item completes no rule or
        several, or can also continue.
        """
        moves = self._moves(category, start)
        if len(moves) != 1:
            return None
        (state, origin), _ = moves[0]
        predicted = self._columns[origin].predicted
        mothers = [(mother, rule, bit) for mother, rule, bit in state.mothers if bit & predicted]
        if len(mothers) != 1 or state.onward & predicted:
            return None
        return moves[0], mothers[0]

    def top(self, category: FoundCategory, start: int) -> ConstituentKey | None:
        """Return the top of the chain above `category` at `start`, or None if there is no chain."""
        bottom = found = (category, start)
        chain: list[ConstituentKey] = []
        unary = 0
        while (top := self._columns[start].tops.get(category)) is None:
            step = self._only_mother(category, start)
            if step is None:
                top = found
                break
            ((_, origin), _), (mother, _, _) = step
            unary = unary + 1 if origin == start else 0
            if unary > _LONGEST_UNARY_CHAIN:  # a cycle, or endless growth
                return None
            chain.append(found)
            category, start = mother, origin
            found = (category, start)
        for category, start in chain:
            self._columns[start].tops[category] = top
        return None if top == bottom else top

    def build_skipped(self, top: Constituent) -> None:
        """Build the chains below `top` that the shortcut skipped, now that a reading needs them."""
        column = self._columns[top.end]
        for bottom in top.skipped or ():
            daughter: Constituent | None = bottom
            while daughter is not None:
                daughter = self._build_mother(daughter, column)
        top.skipped = None

    def _build_mother(self, daughter: Constituent, column: Column) -> Constituent | None:
        """Link `daughter` to its only mother. Return the mother if it is new, and else None."""
        step = self._only_mother(daughter.category, daughter.start)
        assert step is not None
        (dotted, previous), (category, rule, _) = step
        if item := column.items.get(dotted):
            item.links += (previous, daughter)
            return None
        _, start = dotted
        item = column.items[dotted] = PackedItem(start, [previous, daughter])
        if mother := column.found.get((category, start)):
            mother.endings.append((rule, item))
            return None
        column.found[category, start] = Constituent(category, start, daughter.end, [(rule, item)])
        return column.found[category, start]
