"""Earley's (1970) algorithm with unification, which builds a packed forest.

The three operations keep their textbook meaning, in a form that does less work:

Predict   sets bits (see `prediction`). A predicted rule becomes an item only when its first
          daughter arrives.
Scan      makes each word a constituent, which Complete then treats like any other.
Complete  moves the dot of each waiting or predicted rule over a constituent, by unification.
          A chain of completions without alternatives is skipped in one jump (Leo 1991).
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from earley.parsing.chart.states import Completion, DottedState, Edge, FoundCategory
from earley.parsing.chart.tables import Tables
from earley.parsing.forest.nodes import Constituent, PackedItem
from earley.parsing.words.tokens import Match, Matches
from fstruct import LimitError
from grammar.analysis.growth import too_many_steps
from grammar.rule import Symbol, Word

_ITEM_COST = 5
_ENTRY_COST = 25
"""The rough cost in time and memory of an item and of an entry of the tables. A link costs 1."""
SHORTCUTS_FROM = 40  # in a sentence with fewer words, Leo's shortcut costs more than it saves
_LONGEST_UNARY_CHAIN = 100
_ALL = -1  # a prediction with every bit set

ItemKey: TypeAlias = tuple[DottedState, int]  # an item in a column: its state and its start
Move: TypeAlias = tuple[ItemKey, PackedItem | None]
"""One way to move a dot over a constituent: the key of the resulting item, and the old item.

The old item is None if the constituent is the first daughter.
"""
ConstituentKey: TypeAlias = tuple[FoundCategory, int]  # its category and its start


class Column:
    """The state set of one position."""

    __slots__ = ("found", "items", "moves", "predicted", "tops", "waiting")

    def __init__(self) -> None:
        self.predicted = 0  # a bit for each group of rules that may begin here
        self.items: dict[ItemKey, PackedItem] = {}  # the items that end here
        self.found: dict[ConstituentKey, Constituent] = {}  # the constituents that end here
        self.waiting: dict[Symbol, list[tuple[Edge, PackedItem]]] = {}  # by their next daughter
        self.moves: dict[FoundCategory, list[Move]] = {}  # a cache of `Chart._moves`
        self.tops: dict[FoundCategory, ConstituentKey] = {}  # a cache of `Chart._top_of_chain`


class Chart:
    """The chart of one sentence, which the constructor fills.

    `words[i]` has the terminals that begin at position i. With `is_prefix`, the words are only the
    beginning of a sentence, so the last column has no lookahead. With `predicts_all`, every rule is
    predicted everywhere, so parsing is bottom-up. `takes_shortcuts` allows Leo's jumps.
    `steps` sets a lower limit than `max_chart_size`.
    """

    def __init__(
        self,
        tables: Tables,
        words: Matches,
        *,
        is_prefix: bool = False,
        predicts_all: bool = False,
        takes_shortcuts: bool = True,
        steps: int | None = None,
    ) -> None:
        self._takes_shortcuts = takes_shortcuts and len(words) >= SHORTCUTS_FROM
        self._tables = tables
        self._columns: list[Column] = []
        most = tables.limits.max_chart_size
        if steps is not None:
            most = min(most, steps)
        # This is the innermost loop, so it counts by itself and not with a `Budget`.
        self._budget = most + tables.size * _ENTRY_COST
        self.roots: list[Constituent] = []  # they span the input and match the start category
        self.is_stuck = False  # no analysis reached the end, so more words could not help
        scanned: dict[int, list[Constituent]] = {}
        for position, matches in enumerate([*words, ()]):
            if position and not scanned:
                self.is_stuck = True
                return
            self._begin(position, matches, scanned.pop(position, []))
            if predicts_all:
                self._column.predicted = _ALL
            if is_prefix and position == len(words):
                self._lookahead = tables.anything()
            self._close()
            if self._column.waiting or predicts_all:
                for word, end in matches:
                    node = Constituent(tables.word(word), position, end, [])
                    scanned.setdefault(end, []).append(node)
        for (category, start), node in self._column.found.items():
            is_whole = start == 0 and category.symbol == tables.start.want.symbol
            if is_whole and self._advance(tables.start, category):
                self.roots.append(node)

    @property
    def steps_left(self) -> int:
        return self._budget - self._tables.size * _ENTRY_COST

    def constituents(self) -> Iterator[Constituent]:
        """Yield all constituents that were built, ordered by their end positions."""
        return (node for column in self._columns for node in column.found.values())

    def words_taken(self) -> int:
        """Return the length of the longest prefix of the input that some analysis has read."""
        ends = (
            start + len(category.symbol.text.split())
            for start, column in enumerate(self._columns)
            for category, moves in column.moves.items()
            if moves and isinstance(category.symbol, Word)
        )
        return min(max(ends, default=0), len(self._columns) - 1)

    def expectations(self) -> tuple[int, list[Word]]:
        """Return the bits predicted in the last column, and the words that its items wait for."""
        return self._column.predicted, [s for s in self._column.waiting if isinstance(s, Word)]

    def _begin(self, position: int, matches: Sequence[Match], agenda: list[Constituent]) -> None:
        """Start the column at `position`. `agenda` has the scanned words that end there."""
        self._position = position
        self._column = Column()
        self._columns.append(self._column)
        self._agenda = agenda
        self._lookahead = self._tables.lookahead(tuple([word for word, _ in matches]))
        self._empty: dict[Symbol, list[Constituent]] = {}
        self._pending: list[tuple[Edge, PackedItem | None, Constituent]] = []
        self._unpredicted: list[tuple[Edge, PackedItem | None, Constituent]] = []
        if not position:
            self._wait(self._tables.start, PackedItem(0, []))

    def _close(self) -> None:
        """Run Complete and Predict until no new constituent ends at this position."""
        tables, agenda, position = self._tables, self._agenda, self._position
        empty_rules = tables.empty_rules
        while True:
            while agenda:
                node = agenda.pop()
                if node.start < position:
                    self._complete(node)
                else:
                    self._complete_empty(node)
                if self._budget < tables.size * _ENTRY_COST:
                    raise self._too_large(node)
            if not tables.empty_rules:
                return
            empty_rules = self._begin_empty_rules(empty_rules)
            if not self._advance_over_empty() and not agenda:
                return

    def _complete(self, node: Constituent) -> None:
        """[i, A → α • B β, j] and [j, B → γ •, k] give [i, A → α B • β, k]."""
        moves = self._moves(node.category, node.start)
        if self._takes_shortcuts and len(moves) == 1 and self._skips_chain(node, moves[0]):
            return
        if moves:
            self._link(moves, node)

    def _moves(self, category: FoundCategory, start: int) -> list[Move]:
        """Return the moves over `category` if it begins at `start`: the items that it advances.

        These are the items that wait there, and the predicted rules that begin with `category`.
        They do not depend on where it ends, so they are cached for each start position.
        """
        column = self._columns[start]
        moves = column.moves.get(category)
        if moves is not None:
            return moves
        moves = column.moves[category] = []
        mask, predicted, tables = category.mask, column.predicted, self._tables
        for edge, item in column.waiting.get(category.symbol, ()):
            if not edge.want.mask & mask:  # the quick check finds no clash
                known = edge.successors
                state = known[category] if category in known else tables.advance(edge, category)
                if state:
                    moves.append(((state, item.start), item))
        for edge in category.openings or tables.openings(category):
            if edge.bits & predicted:  # a rule with this first daughter is predicted
                known = edge.successors
                state = known[category] if category in known else tables.advance(edge, category)
                if state:
                    moves.append(((state, start), None))
        return moves

    def _advance(self, edge: Edge, category: FoundCategory) -> DottedState | None:
        """Move the dot along `edge`; None on a clash. `_moves` has this code inline, for speed."""
        if edge.want.mask & category.mask:
            return None
        known = edge.successors
        return known[category] if category in known else self._tables.advance(edge, category)

    def _link(self, moves: list[Move], node: Constituent) -> None:
        """Move the dots over `node`: make the item of each move, or add a link if it exists.

        A new item builds the mothers of its complete rules, and waits for its next daughters.
        """
        column, position, viable = self._column, self._position, self._lookahead.edges
        items, found = column.items, column.found
        cost = len(moves)
        for item_key, previous in moves:
            if item_key in items:
                items[item_key].links += (previous, node)
                continue
            state, start = item_key
            edges = viable.get(state) if state.onward else ()  # those that fit the next word
            if edges is None:  # not computed yet
                edges = self._tables.edges(state, self._lookahead)
            if not edges and not state.mothers:
                continue
            # Predictions at the current position are not final yet, so allow every rule there.
            predicted = self._columns[start].predicted if start < position else _ALL
            item = items[item_key] = PackedItem(start, [previous, node])
            cost += _ITEM_COST
            for category, rule, bit in state.mothers:
                if bit & predicted:
                    key = category, start
                    if key in found:
                        found[key].endings.append((rule, item))
                    else:
                        mother = found[key] = Constituent(category, start, position, [(rule, item)])
                        self._agenda.append(mother)
            for edge in edges:
                if edge.bits & predicted:
                    self._wait(edge, item)
        self._budget -= cost

    def _constituent(self, category: FoundCategory, start: int) -> Constituent:
        """Return the constituent that ends here. A new one, without endings, joins the agenda."""
        found = self._column.found
        if (category, start) not in found:
            found[category, start] = Constituent(category, start, self._position, [])
            self._agenda.append(found[category, start])
        return found[category, start]

    def _wait(self, edge: Edge, item: PackedItem) -> None:
        """Predict the daughter that `edge` wants, and store `item` as waiting for it."""
        column, want = self._column, edge.want
        column.predicted |= want.reach
        if waiting := column.waiting.get(want.symbol):
            waiting.append((edge, item))
        else:
            column.waiting[want.symbol] = [(edge, item)]
        if self._empty:
            self._pending += [(edge, item, node) for node in self._empty.get(want.symbol, ())]

    # An empty constituent starts in the current column, which is still getting new items and
    # predictions. A waiting item and an empty constituent are put into `_pending` when the later
    # of the two is added, so each pair is tried once. A rule that begins with an empty constituent
    # stays in `_unpredicted` until the rule is predicted.

    def _begin_empty_rules(self, rules: list[Completion]) -> list[Completion]:
        """Complete those of the empty `rules` that are predicted by now. Return the others."""
        others = []
        for category, rule, bit in rules:
            if bit & self._column.predicted:
                node = self._constituent(category, self._position)
                node.endings.append((rule, PackedItem(self._position, [])))
            else:
                others.append((category, rule, bit))
        return others

    def _complete_empty(self, node: Constituent) -> None:
        """Queue the empty constituent `node` with each item and rule that it may advance."""
        symbol = node.category.symbol
        self._empty.setdefault(symbol, []).append(node)
        self._pending += [(edge, item, node) for edge, item in self._column.waiting.get(symbol, ())]
        self._unpredicted += [(edge, None, node) for edge in self._tables.openings(node.category)]

    def _advance_over_empty(self) -> bool:
        """Advance what is queued over the empty constituents. Return whether anything was ready."""
        ready, self._pending = self._pending, []
        unpredicted, self._unpredicted = self._unpredicted, []
        for edge, item, node in unpredicted:
            if edge.bits & self._column.predicted:
                ready.append((edge, item, node))
            else:
                self._unpredicted.append((edge, item, node))
        for edge, item, node in ready:
            if state := self._advance(edge, node.category):
                start = item.start if item else node.start
                self._link([((state, start), item)], node)
                if self._budget < self._tables.size * _ENTRY_COST:
                    raise self._too_large(node)
        return bool(ready)

    def _too_large(self, node: Constituent) -> LimitError:
        rule = self._tables.grammar.rules[node.endings[0][0]] if node.endings else None
        return too_many_steps(self._tables.limits, rule, node.category.graph)

    # Leo's shortcut makes right recursion linear. Suppose that a constituent advances only one
    # item, that this completes only one rule, and that the same holds for the mother of that rule,
    # and so on. The chart then jumps to the top of this chain. The nodes in between are built only
    # if a reading turns out to need them.

    def _skips_chain(self, node: Constituent, only_move: Move) -> bool:
        """Jump to the top of the chain above `node`. Return False if there is no chain."""
        _, waiting = only_move
        if waiting is None or not node.endings:  # a first daughter or a word is no right recursion
            return False
        top = self._top_of_chain(node.category, node.start)
        if top is None:
            return False
        constituent = self._constituent(*top)
        constituent.skipped = [*(constituent.skipped or ()), node]
        return True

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

    def _top_of_chain(self, category: FoundCategory, start: int) -> ConstituentKey | None:
        """Return the top of the chain above `category` at `start`, or None if there is no chain."""
        bottom = (category, start)
        chain: list[ConstituentKey] = []
        unary = 0
        while (top := self._columns[start].tops.get(category)) is None:
            step = self._only_mother(category, start)
            if step is None:
                top = (category, start)
                break
            ((_, origin), _), (mother, _, _) = step
            unary = unary + 1 if origin == start else 0
            if unary > _LONGEST_UNARY_CHAIN:  # a cycle, or endless growth
                return None
            chain.append((category, start))
            category, start = mother, origin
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
        (item_key, previous), (category, rule, _) = step
        if item := column.items.get(item_key):
            item.links += (previous, daughter)
            return None
        _, start = item_key
        item = column.items[item_key] = PackedItem(start, [previous, daughter])
        if mother := column.found.get((category, start)):
            mother.endings.append((rule, item))
            return None
        column.found[category, start] = Constituent(category, start, daughter.end, [(rule, item)])
        return column.found[category, start]
