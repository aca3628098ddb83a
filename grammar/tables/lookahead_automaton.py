"""The lookahead automaton of ALL(*) (Parr, Harwell and Fisher 2014), built on demand.

To choose among the productions of a category, all of them are tried at once on the words ahead. A
state has those that still fit, each with the stacks that it has led to. An edge reads one word. It
is built when a sentence first needs it, and after that it is only looked up.

A stack is a string of symbols: what is still to be found, with the next symbol on top. After a few
words, a parser that tries all rules at once may have exponentially many. So a set is kept as a
graph, in which stacks share their equal parts: a graph-structured stack.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from fstruct.limits import Budget
from fstruct.support.trampoline import Recursion, run
from grammar.rule import Symbol, Word
from grammar.tables.productions import END, Production, Productions

_BUILDING_COST = 3  # one step in building an edge, in steps of the tuned parser


@dataclass(frozen=True, eq=False)
class After:
    """The bottom of a stack whose rest is not known: anything that may follow `name`."""

    name: str


StackSymbol: TypeAlias = Symbol | After


class StackSet:
    """For each symbol on top of a stack, `below` has the set of all that lies below it.

    Only `StackSets` makes these, and each set only once. So equal sets are the same object.
    """

    __slots__ = ("below", "categories", "has_empty_stack")

    def __init__(self, below: Mapping[StackSymbol, "StackSet"], has_empty_stack: bool) -> None:
        self.below = below
        self.has_empty_stack = has_empty_stack
        self.categories = [symbol for symbol in below if not isinstance(symbol, Word)]


class StackSets:
    """Makes the sets of stacks for one grammar. Its backbone must have no left recursion."""

    def __init__(self, productions: Productions) -> None:
        self.productions = productions
        self._known: dict[object, StackSet] = {}
        self.nothing = self.make({}, has_empty_stack=False)
        self.empty_stack = self.make({}, has_empty_stack=True)
        self.end = self.push([END], self.empty_stack)
        self.after = {name: After(name) for name in productions.by_name}
        self.expansions = self._expansions()  # what a symbol on top may be replaced by

    def __len__(self) -> int:
        return len(self._known)

    def make(self, below: Mapping[StackSymbol, StackSet], has_empty_stack: bool) -> StackSet:
        key = frozenset(below.items()), has_empty_stack
        return self._known.get(key) or self._known.setdefault(key, StackSet(below, has_empty_stack))

    def push(self, symbols: Sequence[StackSymbol], stacks: StackSet) -> StackSet:
        """Return `stacks` with `symbols` on top of each. The first symbol is the new top."""
        for symbol in reversed(symbols):
            stacks = self.make({symbol: stacks}, has_empty_stack=False)
        return stacks

    def _expansions(self) -> dict[StackSymbol, StackSet]:
        """A rule A → α B β says that A expands to α B β, and After(B) to β After(A)."""
        found: dict[StackSymbol, list[StackSet]] = {name: [] for name in self.productions.names}
        found[self.after[self.productions.start]] = [self.end]
        for production in self.productions.all[1:]:
            found[production.name].append(self.push(production.body, self.empty_stack))
            if all(isinstance(symbol, Word) for symbol in production.body):
                continue
            rest = self.push([self.after[production.name]], self.empty_stack)
            for symbol in reversed(production.body):
                if isinstance(symbol, str):
                    found.setdefault(self.after[symbol], []).append(rest)
                rest = self.push([symbol], rest)
        operations = _SetOperations(self, lambda steps: None)
        return {symbol: run(operations.union(sets)) for symbol, sets in found.items()}


class _SetOperations:
    """Joins sets of stacks. It remembers its results, and reports its work to `spend`."""

    def __init__(self, sets: StackSets, spend: Callable[[int], None]) -> None:
        self._sets = sets
        self._spend = spend
        self._unions: dict[frozenset[StackSet], StackSet] = {}
        self._stacked: dict[tuple[StackSet, StackSet], StackSet] = {}

    def union(self, sets: Iterable[StackSet]) -> Recursion[StackSet]:
        parts = frozenset(sets) - {self._sets.nothing}
        if len(parts) <= 1:
            return next(iter(parts), self._sets.nothing)
        if parts not in self._unions:
            self._spend(sum(1 + len(part.below) for part in parts))
            by_top: dict[StackSymbol, list[StackSet]] = {}
            for part in parts:
                for top, rest in part.below.items():
                    by_top.setdefault(top, []).append(rest)
            below = {}
            for top, rests in by_top.items():
                below[top] = yield self.union(rests)
            has_empty_stack = any(part.has_empty_stack for part in parts)
            self._unions[parts] = self._sets.make(below, has_empty_stack)
        return self._unions[parts]

    def on_top_of(self, upper: StackSet, lower: StackSet) -> Recursion[StackSet]:
        """Return each stack of `upper` on top of each stack of `lower`."""
        if upper is self._sets.nothing:
            return upper
        if (upper, lower) not in self._stacked:
            self._spend(1 + len(upper.below))
            below = {}
            for top, rest in upper.below.items():
                below[top] = yield self.on_top_of(rest, lower)
            parts = [self._sets.make(below, has_empty_stack=False)]
            if upper.has_empty_stack:
                parts.append(lower)
            self._stacked[upper, lower] = yield self.union(parts)
        return self._stacked[upper, lower]


class _WordReader(_SetOperations):
    """Moves sets of stacks over one word. These are the paper's `closure` and `move` in one."""

    def __init__(self, sets: StackSets, word: Word, spend: Callable[[int], None]) -> None:
        super().__init__(sets, spend)
        self._word = word
        self._remainders: dict[str, StackSet] = {}

    def read(self, stacks: StackSet) -> Recursion[StackSet]:
        """Return all that is left of `stacks` after any predictions and a match of the word."""
        results: list[StackSet] = []
        pending = [stacks]
        seen = {stacks}
        for current in pending:
            self._spend(1 + len(current.categories))
            results.append(current.below.get(self._word, self._sets.nothing))
            for top in current.categories:
                if isinstance(top, After):
                    further = self._sets.expansions[top]
                else:
                    remainder = yield self._remainder(top)
                    results.append((yield self.on_top_of(remainder, current.below[top])))
                    if top not in self._sets.productions.nullable:
                        continue
                    further = current.below[top]  # `top` is empty, and the word comes after it
                if further not in seen:
                    seen.add(further)
                    pending.append(further)
        result: StackSet = yield self.union(results)
        return result

    def _remainder(self, name: str) -> Recursion[StackSet]:
        """Return what is still missing of a phrase `name` that begins with the word."""
        if name not in self._remainders:
            self._remainders[name] = yield self.read(self._sets.expansions[name])
        return self._remainders[name]


class LookaheadState:
    """The productions that fit the words so far, in their order, each with its set of stacks."""

    def __init__(self, stacks: Mapping[Production, StackSet]) -> None:
        self.stacks = stacks
        self.edges: dict[Word, LookaheadEdge] = {}
        self.is_final = len(set(stacks.values())) <= 1
        """No further word can help: at most one production is left, or all have equal stacks."""

    def candidates(self, word: Word) -> list[Production]:
        """Return the productions that may be able to read `word`."""
        return list(self.stacks)


class _StartState(LookaheadState):
    """The state before the first word. It has an index, because a lexicon may be very large."""

    def __init__(self, stacks: Mapping[Production, StackSet]) -> None:
        super().__init__(stacks)
        self._by_first_word: dict[Word | None, list[Production]] = {}
        for production in stacks:
            first = production.body[0] if production.body else None
            word = first if isinstance(first, Word) else None
            self._by_first_word.setdefault(word, []).append(production)

    def candidates(self, word: Word) -> list[Production]:
        return sorted(self._by_first_word.get(word, []) + self._by_first_word.get(None, []))


class LookaheadEdge(NamedTuple):
    target: LookaheadState
    cost: int  # the steps that it took to build, which do not depend on what was built before


class LookaheadAutomaton:
    """The states and edges that have been needed so far, for all categories of one grammar."""

    def __init__(self, sets: StackSets) -> None:
        self.sets = sets
        self.edge_count = 0
        self._starts: dict[tuple[str, StackSet], LookaheadState] = {}
        self._states: dict[object, LookaheadState] = {}

    def start(self, name: str, context: StackSet) -> LookaheadState:
        """Return the first state of a decision for `name`, with `context` below it on the stack."""
        if (name, context) not in self._starts:
            productions = self.sets.productions.by_name[name]
            state = _StartState({each: self.sets.push(each.body, context) for each in productions})
            self._starts.setdefault((name, context), state)
        return self._starts[name, context]

    def add_edge(self, state: LookaheadState, word: Word, budget: Budget) -> LookaheadEdge:
        """Build the edge for `word`, and pay for it from `budget`."""
        before = budget.used
        reader = _WordReader(self.sets, word, lambda steps: budget.spend(steps * _BUILDING_COST))
        after = {each: run(reader.read(state.stacks[each])) for each in state.candidates(word)}
        stacks = {each: left for each, left in after.items() if left is not self.sets.nothing}
        target = self._states.setdefault(tuple(stacks.items()), LookaheadState(stacks))
        self.edge_count += 1
        return state.edges.setdefault(word, LookaheadEdge(target, budget.used - before))
