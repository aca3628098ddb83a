"""The conflicts of a table, each with a shortest input that leads the parser to it."""

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple, TypeAlias, TypeVar

from grammar.rule import Symbol, Word
from grammar.tables.ll import LLRow, LLTable
from grammar.tables.lr import LRItem, LRTable, State
from grammar.tables.productions import END, Budget, Production, Productions, Words

_Node = TypeVar("_Node", bound=Hashable)
_Path: TypeAlias = "tuple[_Path, Sequence[Symbol]] | None"
"""A linked list: the path so far, and the symbols that its last step reads."""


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


def conflicts_of(table: LLTable | LRTable) -> Iterator[CellConflict]:
    return _ll_conflicts(table) if isinstance(table, LLTable) else _lr_conflicts(table)


def _lr_conflicts(table: LRTable) -> Iterator[CellConflict]:
    def steps(state: State) -> Iterator[tuple[Sequence[Symbol], State]]:
        return (((symbol,), target) for symbol, target in state.transitions.items())

    paths: dict[State, _Path] = {}
    for state, word in table.conflicts():
        paths = paths or dict(_nearest_first(table.states[0], steps, table.productions))
        choices = [CellChoice("shift", i.production, str(i)) for i in state.items if i.next == word]
        kind = "shift/reduce" if choices else "reduce/reduce"
        for action, number in state.actions[word]:
            if action != "shift":
                production = table.productions.all[number]
                item = LRItem(production, len(production.body))
                choices.append(CellChoice(action, production, str(item)))
                kind = "shift/reduce" if action == "accept" else kind  # as if it shifted the end
        table.budget.spend(len(state.items) // 10 + len(choices))
        read = _words_on(paths[state], table.productions, table.budget)
        yield CellConflict(kind, state, (word,), choices, read)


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
        return frozenset(
            end
            for end in (words[at:] for at in range(len(words)))
            for start in first
            if start[: len(end)] == end
            or (end[: len(start)] == start and end[len(start) :] in after)
        )

    def steps(node: _Place) -> Iterator[tuple[Sequence[Symbol], _Place]]:
        table.budget.spend(len(node.row.daughters))
        for production, daughters in node.row.daughters.items():
            for at, daughter in enumerate(daughters):
                if isinstance(daughter, LLRow):
                    after = fitting_ends(production.body[at + 1 :], node.after)
                    yield production.body[:at], _Place(daughter, after)

    start = _Place(table.rows[0], frozenset([(END,)]))
    for (row, after), path in _nearest_first(start, steps, table.productions):
        cell = goal.cells[words] if row is goal else ()
        if sum(words in fitting_ends(each.body, after) for each in cell) > 1:
            return _words_on(path, table.productions, table.budget)
    raise AssertionError("every conflict of an LL table can be reached")


class _Place(NamedTuple):
    row: LLRow
    after: frozenset[Words]


def _nearest_first(
    start: _Node,
    steps: Callable[[_Node], Iterable[tuple[Sequence[Symbol], _Node]]],
    productions: Productions,
) -> Iterator[tuple[_Node, _Path]]:
    """Yield each node with the path that reads the fewest words, by Dijkstra's algorithm."""
    order, seen = count(1), set()
    queue: list[tuple[int, int, _Node, _Path]] = [(0, 0, start, None)]
    while queue:
        length, _, node, path = heapq.heappop(queue)
        if node not in seen:
            seen.add(node)
            yield node, path
            for symbols, target in steps(node):
                longer = length + productions.length(symbols)
                heapq.heappush(queue, (longer, next(order), target, (path, symbols)))


def _words_on(path: _Path, productions: Productions, budget: Budget) -> tuple[Word, ...]:
    symbols: list[Symbol] = []
    while path:
        path, last = path
        symbols += reversed(last)
    budget.spend(productions.length(symbols))
    return productions.shortest(symbols[::-1])
