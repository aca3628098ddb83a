"""The conflicts of a table, each with a shortest input that leads the parser to it."""

import heapq
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple, TypeAlias, TypeVar

from grammar.rule import Symbol
from grammar.tables.ll import LLRow, LLTable
from grammar.tables.lr import LRItem, LRTable, State
from grammar.tables.productions import END, Production, Productions, Words, quoted

_Node = TypeVar("_Node", bound=Hashable)
_Path: TypeAlias = "tuple[_Path, Sequence[Symbol]] | None"
"""A linked list: the path so far, and the symbols that its last step reads."""
_Steps: TypeAlias = Iterator[tuple[Sequence[Symbol], _Node]]  # what each reads, and its target
_Place: TypeAlias = tuple[LLRow, frozenset[Words]]
_ITEMS_PER_STEP = 10  # looking at this many items takes as long as making one cell


class CellChoice(NamedTuple):
    """One of the actions that a conflict offers, such as "reduce", with its production."""

    action: str
    production: Production
    text: str


class CellConflict(NamedTuple):
    """After the words `read`, with `lookahead` next, the parser has several `choices`."""

    kind: str
    place: State | LLRow
    lookahead: Words
    choices: list[CellChoice]
    read: Words

    @property
    def situation(self) -> str:
        """Where the parser is, as in: for S, at the start, before "if"."""
        place = self.place
        where = f"for {place.name}" if isinstance(place, LLRow) else f"in state {place.number}"
        read = f"after {quoted(self.read)}" if self.read else "at the start"
        return f"{where}, {read}, before {quoted(self.lookahead)}"


def conflicts_of(table: LLTable | LRTable) -> Iterator[CellConflict]:
    return _ll_conflicts(table) if isinstance(table, LLTable) else _lr_conflicts(table)


def _lr_conflicts(table: LRTable) -> Iterator[CellConflict]:
    def steps(state: State) -> _Steps[State]:
        return (((symbol,), target) for symbol, target in state.transitions.items())

    paths: dict[State, _Path] = {}
    for state, word in table.conflicts():
        if not paths:
            paths = dict(_nearest_first(table.states[0], steps, table.productions))
        choices = [CellChoice("shift", i.production, str(i)) for i in state.items if i.next == word]
        for action, number in state.actions[word]:
            if action != "shift":
                production = table.productions.all[number]
                item = LRItem(production, len(production.body))
                choices.append(CellChoice(action, production, str(item)))
        # To accept counts as a shift of the end.
        all_reduce = all(choice.action == "reduce" for choice in choices)
        kind = "reduce/reduce" if all_reduce else "shift/reduce"
        table.budget.spend(len(state.items) // _ITEMS_PER_STEP + len(choices))
        yield CellConflict(kind, state, (word,), choices, _words_on(paths[state], table))


def _ll_conflicts(table: LLTable) -> Iterator[CellConflict]:
    for row, words in table.conflicts():
        cell = row.cells[words]
        needs_follow = any(words not in table.sets.first_of(each.body) for each in cell)
        choices = [CellChoice("predict", each, str(each)) for each in cell]
        kind = "FIRST/FOLLOW" if needs_follow else "FIRST/FIRST"
        yield CellConflict(kind, row, words, choices, _input_for(table, row, words))


def _input_for(table: LLTable, goal: LLRow, words: Words) -> Words:
    """Return the shortest input after which `words` really fit two rules of the row `goal`.

    FOLLOW alone does not tell: it joins all the places where a category can stand. So the search
    keeps, with each row, those ends of `words` that can follow it in this very place.
    """

    @cache
    def fitting_ends(symbols: tuple[Symbol, ...], after: frozenset[Words]) -> frozenset[Words]:
        """Return the ends of `words` that can begin `symbols`, where one of `after` follows."""
        first = table.sets.first_of(symbols)
        ends = (words[at:] for at in range(len(words)))
        return frozenset(end for end in ends if any(_begins(end, each, after) for each in first))

    def steps(place: _Place) -> _Steps[_Place]:
        row, follow = place
        table.budget.spend(len(row.daughters))
        for production, daughters in row.daughters.items():
            for at, daughter in enumerate(daughters):
                if isinstance(daughter, LLRow):
                    after = fitting_ends(production.body[at + 1 :], follow)
                    yield production.body[:at], (daughter, after)

    start: _Place = table.rows[0], frozenset([(END,)])
    for (row, after), path in _nearest_first(start, steps, table.productions):
        if row is goal:
            fitting = [each for each in row.cells[words] if words in fitting_ends(each.body, after)]
            if len(fitting) > 1:
                return _words_on(path, table)
    raise AssertionError("every conflict of an LL table can be reached")


def _begins(words: Words, first: Words, after: frozenset[Words]) -> bool:
    """Return whether `first`, with one of `after` behind it, begins with `words`."""
    if len(words) <= len(first):
        return first[: len(words)] == words
    return words[: len(first)] == first and words[len(first) :] in after


def _nearest_first(
    start: _Node, steps: Callable[[_Node], _Steps[_Node]], productions: Productions
) -> Iterator[tuple[_Node, _Path]]:
    """Yield each node with the path that reads the fewest words, by Dijkstra's algorithm."""
    order = count(1)  # decides between paths of equal length
    seen = set()
    queue: list[tuple[int, int, _Node, _Path]] = [(0, 0, start, None)]
    while queue:
        length, _, node, path = heapq.heappop(queue)
        if node not in seen:
            seen.add(node)
            yield node, path
            for symbols, target in steps(node):
                longer = length + productions.length(symbols)
                heapq.heappush(queue, (longer, next(order), target, (path, symbols)))


def _words_on(path: _Path, table: LLTable | LRTable) -> Words:
    symbols: list[Symbol] = []
    while path:
        path, last = path
        symbols += reversed(last)
    table.budget.spend(table.productions.length(symbols))
    return table.productions.shortest(symbols[::-1])
