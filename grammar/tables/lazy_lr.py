"""The SLR automaton with right-nulled reductions, built only as far as sentences need it.

It has the states of `lr.LRTable`, but nothing is made before it is asked for (Heering, Klint and
Rekers 1990). A state does not list its predicted items, only their mothers. FOLLOW is turned round:
for one word, we ask which categories it can follow. So no state grows with the lexicon.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from grammar.analysis.derivable import closure
from grammar.rule import Symbol, Word
from grammar.tables.lr import LRItem
from grammar.tables.productions import END, Productions


@dataclass(eq=False)
class LazyState:
    kernel: frozenset[LRItem]
    predicted: frozenset[str]  # the names B for which the state has the items B → • γ
    reductions: list[LRItem]
    """The items A → α • β of the kernel in which β can be empty. They are "right-nulled"."""
    empty_names: list[str]  # the predicted names that can be empty
    transitions: "dict[Symbol, LazyState | None]" = field(default_factory=dict)  # those asked for


class LazyAutomaton:
    """Its answers never depend on what was asked before, so sentences and threads may share it."""

    def __init__(self, productions: Productions) -> None:
        self.productions = productions
        self.nullable = productions.nullable
        self.size = 0  # the number of items in the kernels that have been made
        self._places: dict[Symbol, list[LRItem]] = {}  # the items with this symbol after the dot
        self._first_places: dict[Symbol, list[LRItem]] = {}  # those with the dot at the beginning
        self._left_corners: dict[str, set[str]] = {name: set() for name in productions.by_name}
        for production in productions.all:
            for dot, symbol in enumerate(production.body):
                item = LRItem(production, dot)
                self._places.setdefault(symbol, []).append(item)
                if dot == 0:
                    self._first_places.setdefault(symbol, []).append(item)
                if dot == 0 and isinstance(symbol, str):
                    self._left_corners[production.name].add(symbol)
        self._states: dict[frozenset[LRItem], LazyState] = {}
        self._predicted: dict[frozenset[str], frozenset[str]] = {}
        self._followed: dict[Word, frozenset[str]] = {}
        self.start = self._state(frozenset([LRItem(productions.all[0], 0)]))

    def goto(self, state: LazyState, symbol: Symbol) -> LazyState | None:
        """Return the state after `symbol`, or None if no item of `state` wants it."""
        if symbol not in state.transitions:
            items = [item for item in state.kernel if item.next == symbol]
            beginning = self._first_places.get(symbol, ())
            items += [item for item in beginning if item.production.name in state.predicted]
            kernel = frozenset(LRItem(production, dot + 1) for production, dot in items)
            state.transitions[symbol] = self._state(kernel) if kernel else None
        return state.transitions[symbol]

    def followed_by(self, word: Word) -> frozenset[str]:
        """Return the categories that have `word` in their FOLLOW set."""
        if word not in self._followed:
            before = {self.productions.start} if word == END else set()
            for symbol in closure(set[Symbol]([word]), self._begun_by):
                for production, dot in self._places.get(symbol, ()):
                    before.update(self._last_names(production.body[:dot]))
            self._followed[word] = closure(before, self._ending)
        return self._followed[word]

    def _begun_by(self, symbol: Symbol) -> Iterator[Symbol]:
        """Yield the mothers of the rules in which all before `symbol` can be empty."""
        for production, dot in self._places.get(symbol, ()):
            if self.nullable.issuperset(production.body[:dot]):
                yield production.name

    def _ending(self, name: str) -> Iterator[str]:
        """Yield the categories that can be the last daughter of `name` that is not empty."""
        for production in self.productions.by_name[name]:
            yield from self._last_names(production.body)

    def _last_names(self, symbols: tuple[Symbol, ...]) -> Iterator[str]:
        """Yield the categories among `symbols` after which all others can be empty."""
        for symbol in reversed(symbols):
            if isinstance(symbol, str):
                yield symbol
            if symbol not in self.nullable:
                return

    def _state(self, kernel: frozenset[LRItem]) -> LazyState:
        if kernel not in self._states:
            self.size += len(kernel)
            wanted = frozenset(item.next for item in kernel if isinstance(item.next, str))
            if wanted not in self._predicted:  # many kernels want the same names
                self._predicted[wanted] = closure(wanted, self._left_corners.__getitem__)
            predicted = self._predicted[wanted]
            reductions = [item for item in sorted(kernel) if self._is_reduction(item)]
            state = LazyState(kernel, predicted, reductions, sorted(predicted & self.nullable))
            self._states.setdefault(kernel, state)  # another thread may have been quicker
        return self._states[kernel]

    def _is_reduction(self, item: LRItem) -> bool:
        """The new start rule, number 0, is accepted and not reduced."""
        production, dot = item
        return production.number != 0 and self.nullable.issuperset(production.body[dot:])
