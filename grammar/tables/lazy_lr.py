"""The SLR automaton with right-nulled reductions, built only as far as sentences need it.

It has the states of `lr.LRTable`, but nothing is made before it is asked for (Heering, Klint and
Rekers 1990). A state does not list its predicted items, only their mothers. FOLLOW is turned round:
for one word, we ask which categories it can follow. So no state grows with the lexicon.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from grammar.rule import Symbol, Word
from grammar.tables.lr import Items, LRItem, closure, successors
from grammar.tables.productions import END, Production, Productions

_NO_WORDS = frozenset[Word]()


@dataclass(eq=False)
class LazyState:
    kernel: Items
    predicted: frozenset[str]
    """The names B for which the state has the items B → • γ."""
    reductions: list[LRItem]
    """The items A → α • β of the kernel in which β can be empty. They are "right-nulled"."""
    empty_names: list[str]
    """The predicted names that can be empty."""
    transitions: "dict[Symbol, LazyState | None]" = field(default_factory=dict)
    """Those that have been asked for."""


class LazyAutomaton:
    """Its answers never depend on what was asked before, so sentences and threads may share it."""

    def __init__(self, productions: Productions) -> None:
        self.productions = productions
        self.nullable = productions.nullable
        self.size = 0
        """The number of items in the kernels that have been made."""
        self._beginning_with: dict[Symbol, list[Production]] = {}
        self._places: dict[Symbol, list[LRItem]] = {}
        """For each symbol, the items that have it after the dot."""
        for production in productions.all:
            for dot, symbol in enumerate(production.body):
                self._places.setdefault(symbol, []).append(LRItem(production, dot))
            if production.body:
                self._beginning_with.setdefault(production.body[0], []).append(production)
        # To find the predicted names, one production for each first category is enough.
        self._predicting = {
            name: list({p.body[0]: p for p in own if p.body and type(p.body[0]) is str}.values())
            for name, own in productions.by_name.items()
        }
        self._states: dict[frozenset[LRItem], LazyState] = {}
        self._predicted: dict[frozenset[str], frozenset[str]] = {}
        self._followed: dict[Word, frozenset[str]] = {}
        self.start = self._state({LRItem(productions.all[0], 0): _NO_WORDS})

    def goto(self, state: LazyState, symbol: Symbol) -> LazyState | None:
        """Return the state after `symbol`, or None if no item of `state` wants it."""
        if symbol not in state.transitions:
            items = [item for item in state.kernel if item.next == symbol]
            beginning = self._beginning_with.get(symbol, ())
            items += [LRItem(each, 0) for each in beginning if each.name in state.predicted]
            kernel = successors(dict.fromkeys(items, _NO_WORDS)).get(symbol)
            state.transitions[symbol] = self._state(kernel) if kernel else None
        return state.transitions[symbol]

    def followed_by(self, word: Word) -> frozenset[str]:
        """Return the categories that have `word` in their FOLLOW set."""
        if word not in self._followed:
            found: set[Symbol] = {self.productions.start} if word == END else set()
            for symbol in self._with_first(word):
                for production, dot in self._places.get(symbol, ()):
                    found.update(self._last_symbols(production.body[:dot]))
            pending = list(found)
            for symbol in pending:
                if isinstance(symbol, str):
                    for production in self.productions.by_name[symbol]:
                        new = set(self._last_symbols(production.body)) - found
                        found |= new
                        pending += new
            self._followed[word] = frozenset(each for each in found if isinstance(each, str))
        return self._followed[word]

    def _with_first(self, word: Word) -> set[Symbol]:
        """Return `word`, and the categories that have it in their FIRST set."""
        found: set[Symbol] = {word}
        pending: list[Symbol] = [word]
        for symbol in pending:
            for production, dot in self._places.get(symbol, ()):
                if production.name not in found and self._can_be_empty(production.body[:dot]):
                    found.add(production.name)
                    pending.append(production.name)
        return found

    def _last_symbols(self, symbols: tuple[Symbol, ...]) -> Iterator[str]:
        """Yield the categories among `symbols` after which all others can be empty."""
        for symbol in reversed(symbols):
            if isinstance(symbol, str):
                yield symbol
            if symbol not in self.nullable:
                return

    def _can_be_empty(self, symbols: Iterable[Symbol]) -> bool:
        return self.nullable.issuperset(symbols)

    def _state(self, kernel: Items) -> LazyState:
        if (key := frozenset(kernel)) not in self._states:
            self.size += len(kernel)
            predicted = self._predicted_by(kernel)
            reductions = [
                item
                for item in sorted(kernel)
                if item.production.number and self._can_be_empty(item.production.body[item.dot :])
            ]
            state = LazyState(kernel, predicted, reductions, sorted(predicted & self.nullable))
            self._states.setdefault(key, state)
        return self._states[key]

    def _predicted_by(self, kernel: Items) -> frozenset[str]:
        """Return the names after a dot in the closure. Many kernels share this set."""
        if (wanted := _names_after_dot(kernel)) not in self._predicted:
            self._predicted[wanted] = _names_after_dot(closure(kernel, self._predicting))
        return self._predicted[wanted]


def _names_after_dot(items: Items) -> frozenset[str]:
    return frozenset(name for item in items if isinstance(name := item.next, str))
