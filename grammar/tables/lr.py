"""The LR automata and their tables.

A state is a set of items. The four kinds differ in the words before which a complete item is
reduced, and in whether states with the same items but other lookaheads are one state:

    lr0    before any word
    slr    before the FOLLOW set of its mother
    lalr   before its own lookaheads; such states are merged
    lr1    before its own lookaheads; such states are kept apart
"""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from fstruct.limits import Budget, Limits
from grammar.rule import Symbol, Word
from grammar.tables.productions import END, FirstFollow, Production, Productions

TITLES = {"lr0": "LR(0)", "slr": "SLR", "lalr": "LALR", "lr1": "LR(1)"}


def dotted_text(mother: str, body: Sequence[Symbol], dot: int) -> str:
    """Return a dotted rule without features, such as `NP → Det • N`."""
    return " ".join(map(str, [mother, "→", *body[:dot], "•", *body[dot:]]))


class LRItem(NamedTuple):
    """A production with a dot."""

    production: Production
    dot: int

    @property
    def next(self) -> Symbol | None:
        body = self.production.body
        return body[self.dot] if self.dot < len(body) else None

    def __str__(self) -> str:
        return dotted_text(self.production.name, self.production.body, self.dot)


Items: TypeAlias = dict[LRItem, frozenset[Word]]  # with their lookaheads; in LR(0), with none


class LRAction(NamedTuple):
    """One action in a cell. `number` is the state to shift to, or the production to reduce by."""

    kind: Literal["shift", "reduce", "accept"]
    number: int

    def __str__(self) -> str:
        return "acc" if self.kind == "accept" else f"{self.kind[0]}{self.number}"


@dataclass(eq=False)
class State:
    number: int
    kernel: Items  # the items that a transition into this state has made
    items: Items = field(default_factory=dict)  # the kernel, and then the items that it predicts
    transitions: "dict[Symbol, State]" = field(default_factory=dict)
    actions: dict[Word, list[LRAction]] = field(default_factory=dict)


class LRTable:
    """An automaton with its actions. The states are numbered as in the textbook."""

    def __init__(self, productions: Productions, kind: str, limits: Limits) -> None:
        self.productions = productions
        self.kind = kind
        self.title = TITLES[kind]
        reason = f"the {self.title} table of this grammar is too large"
        self.budget = Budget.of(limits, "max_table_size", reason)
        self.sets = FirstFollow(productions, 1, self.budget)
        self.has_lookaheads = kind in ("lalr", "lr1")
        self._after: dict[LRItem, tuple[frozenset[Word], bool]] = {}
        self.states = self._states()
        for state in self.states:
            self._fill(state)

    def conflicts(self) -> Iterator[tuple[State, Word]]:
        """Yield the cells with more than one action."""
        for state in self.states:
            yield from ((state, word) for word, cell in state.actions.items() if len(cell) > 1)

    def _states(self) -> list[State]:
        """Follow every transition. A merged state that gains lookaheads is visited again."""
        lookaheads = frozenset([END] if self.has_lookaheads else [])
        states = [State(0, {LRItem(self.productions.all[0], 0): lookaheads})]
        known: dict[frozenset[object], State] = {}
        agenda = OrderedDict.fromkeys(states)  # a queue without repetitions
        while agenda:
            state, _ = agenda.popitem(last=False)
            state.items = self._closure(state.kernel)
            for symbol, kernel in _successors(state.items).items():
                key = frozenset[object](kernel.items() if self.kind == "lr1" else kernel)
                if key not in known:
                    known[key] = State(len(states), kernel)
                    states.append(known[key])
                    agenda[known[key]] = None
                target = state.transitions[symbol] = known[key]
                for item, words in kernel.items():
                    if not words <= target.kernel[item]:
                        target.kernel[item] |= words
                        agenda[target] = None
        return states

    def _closure(self, kernel: Items) -> Items:
        """[A → α • B β, a] predicts [B → • γ, b], for each b in FIRST(β a)."""
        predicted: dict[str, frozenset[Word]] = {}  # all rules for a name have the same lookaheads
        items = list(kernel.items())
        for item, lookaheads in items:  # the list grows while we go through it
            if isinstance(name := item.next, str):
                words = self._lookaheads(item, lookaheads)
                if name not in predicted or not words <= predicted[name]:
                    predicted[name] = words.union(predicted.get(name, ()))
                    productions = self.productions.by_name[name]
                    items += [(LRItem(each, 0), predicted[name]) for each in productions]
                    self.budget.spend(len(productions) + len(predicted[name]))
        self.budget.spend(len(kernel))
        return dict(items)

    def _lookaheads(self, item: LRItem, own: frozenset[Word]) -> frozenset[Word]:
        """Return the words that can follow the category after the dot of `item`."""
        if not self.has_lookaheads:
            return own
        if item not in self._after:
            first = self.sets.first_of(item.production.body[item.dot + 1 :])
            self._after[item] = frozenset(words[0] for words in first if words), () in first
        words, may_be_empty = self._after[item]
        return words | own if may_be_empty else words

    def _fill(self, state: State) -> None:
        for symbol, target in state.transitions.items():
            if isinstance(symbol, Word):
                state.actions[symbol] = [LRAction("shift", target.number)]
        for item in sorted(item for item in state.items if item.next is None):
            number = item.production.number
            action = LRAction("accept" if number == 0 else "reduce", number)
            words = [END] if number == 0 else self._reduced_before(item, state)
            self.budget.spend(len(words))
            for word in words:
                state.actions.setdefault(word, []).append(action)

    def _reduced_before(self, item: LRItem, state: State) -> list[Word]:
        if self.kind == "lr0":
            return self.productions.words
        if self.kind == "slr":
            return sorted(word for (word,) in self.sets.follow[item.production.name])
        return sorted(state.items[item])


def _successors(items: Items) -> dict[Symbol, Items]:
    """Return, for each symbol after a dot, the items with the dot moved over it."""
    kernels: dict[Symbol, Items] = {}
    for item, lookaheads in items.items():
        if (symbol := item.next) is not None:
            kernels.setdefault(symbol, {})[LRItem(item.production, item.dot + 1)] = lookaheads
    return kernels
