"""The lookahead automaton of ALL(*) (Parr, Harwell and Fisher 2014), built on demand.

To choose among the productions of a category, all of them are tried at once on the words ahead. A
state has those that still fit, each with the stacks that it has led to. An edge reads one word. It
is built when a sentence first needs it, and after that it is only looked up.
"""

from collections.abc import Mapping
from typing import NamedTuple

from fstruct.limits import Budget
from fstruct.support.trampoline import run
from grammar.rule import Word
from grammar.tables.productions import Production
from grammar.tables.stack_sets import StackSet, StackSets, WordReader

_BUILDING_COST = 3  # one step in building an edge, in steps of the tuned parser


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


class StartState(LookaheadState):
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
    cost: int
    """The steps that it took to build. They do not depend on what was built before."""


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
            state = StartState({each: self.sets.push(each.body, context) for each in productions})
            self._starts.setdefault((name, context), state)
        return self._starts[name, context]

    def add_edge(self, state: LookaheadState, word: Word, budget: Budget) -> LookaheadEdge:
        """Build the edge for `word`, and pay for it from `budget`."""
        before = budget.used
        reader = WordReader(self.sets, word, lambda steps: budget.spend(steps * _BUILDING_COST))
        after = {each: run(reader.read(state.stacks[each])) for each in state.candidates(word)}
        stacks = {each: left for each, left in after.items() if left is not self.sets.nothing}
        target = self._states.setdefault(tuple(stacks.items()), LookaheadState(stacks))
        self.edge_count += 1
        return state.edges.setdefault(word, LookaheadEdge(target, budget.used - before))
