"""ALL(*) (Parr, Harwell and Fisher 2014): top-down parsing that looks as far ahead as it needs.

1. SLL: look ahead without the parser's stack, as if anything could follow the category that ever
   can. This automaton serves all decisions and all sentences.
2. If several productions are left, look ahead again with the full stack.
3. If several are still left, the backbone is ambiguous. ANTLR would take the first. Here the search
   tries each in turn, because each may give a reading, and the features may rule out the first.
"""

from collections.abc import Sequence
from typing import NamedTuple

from earley.parsing.classroom.conflicts import quoted
from earley.parsing.classroom.refusals import refuse_left_recursion
from earley.parsing.words.tokens import Match
from earley.transitions.deterministic.base import Node
from earley.transitions.deterministic.ll import LL
from earley.transitions.system import Action, Configuration, Stack
from fstruct import LimitError, Limits
from grammar import Grammar
from grammar.rule import Word
from grammar.tables.ll import LLRow
from grammar.tables.lookahead_automaton import LookaheadAutomaton, LookaheadState
from grammar.tables.productions import END, Production, Productions
from grammar.tables.stack_sets import StackSet, StackSets
from grammar.transforms.backbone import backbone

_BUILDING_COST, _BACKTRACKING_COST = 3, 20
"""In steps of the tuned parser: one step in building an edge; an action or node in backtracking."""
_BACKTRACKING_NOTE = (
    'At "try 1 of …", no lookahead can choose: without features, several rules fit. ANTLR would '
    "take the first. ll-star tries each by backtracking, and this trace ends at the first reading."
)


class AdaptiveTable:
    """Takes the place of an LL table: its rows have no cells, and `automaton` chooses instead."""

    k = 1

    def __init__(self, productions: Productions) -> None:
        self.productions = productions
        self.automaton = LookaheadAutomaton(StackSets(productions))
        self._first_size = len(self.automaton.sets)
        rows = {name: LLRow(name, frozenset()) for name in productions.names}
        for each in productions.all[1:]:
            daughters = [s if isinstance(s, Word) else rows[s] for s in each.body]
            rows[each.name].daughters[each] = daughters
        self.rows = list(rows.values())

    @property
    def growth(self) -> int:
        """The number of edges and sets of stacks that sentences have added."""
        return self.automaton.edge_count + len(self.automaton.sets) - self._first_size


class Look(NamedTuple):
    """The result of looking ahead once. The end of the input counts as one of the `tokens`."""

    viable: list[Production]
    tokens: int
    last_word: Word | None = None


class RuleChoice(NamedTuple):
    """The look without the stack, and the one with the full stack if that was needed."""

    sll: Look
    full: Look | None = None

    @property
    def last(self) -> Look:
        return self.full or self.sll


class LLStar(LL):
    name = "ll-star"

    @classmethod
    def check(cls, grammar: Grammar) -> None:
        refuse_left_recursion(cls.name, grammar)
        if grammar.has_features:
            refuse_left_recursion(f"{cls.name} predicts without features, so it", backbone(grammar))

    def __init__(
        self,
        grammar: Grammar,
        words: Sequence[Sequence[Match]],
        limits: Limits,
        table: AdaptiveTable,
    ) -> None:
        super().__init__(grammar, words, limits, table)
        self._sll = table.automaton
        self._sets = table.automaton.sets
        self._full = LookaheadAutomaton(self._sets)  # only for this sentence
        self._followed: set[tuple[LookaheadState, Word]] = set()
        self._steps_left = limits.max_chart_size
        self._must_backtrack = False
        # Hashing a stack would walk through all of it, so these two use its `id`. Each keeps the
        # stack too, so that no other object gets the same `id`.
        self._decisions: dict[int, tuple[Stack, RuleChoice]] = {}
        self._contexts: dict[int, tuple[Stack, StackSet]] = {id(None): (None, self._sets.end)}

    def choices(self, configuration: Configuration) -> list[Production]:
        viable = self._decision(configuration).last.viable
        self._must_backtrack |= len(viable) > 1
        return viable

    def _decision(self, configuration: Configuration) -> RuleChoice:
        stack, position, _ = configuration
        if id(stack) not in self._decisions:
            self._decisions[id(stack)] = stack, self._decide(stack, position)
        return self._decisions[id(stack)][1]

    def _decide(self, stack: Stack, position: int) -> RuleChoice:
        assert stack
        name = stack[0].rest[0].name
        if len(productions := self.table.productions.by_name[name]) <= 1:
            return RuleChoice(Look(productions, 0))
        anything = self._sets.push([self._sets.after[name]], self._sets.empty_stack)
        sll = self._look(self._sll, self._sll.start(name, anything), position)
        if len(sll.viable) <= 1:
            return RuleChoice(sll)
        self._count(len(productions))
        start = self._full.start(name, self._context(stack))
        return RuleChoice(sll, self._look(self._full, start, position))

    def _look(self, automaton: LookaheadAutomaton, start: LookaheadState, position: int) -> Look:
        """Run `automaton` from `position` to a final state, on each way to read the tokens."""
        viable: set[Production] = set()
        furthest, last_word = position, None
        pending, seen = [(start, position)], set()
        for state, at in pending:
            for word, end in self.words[at] if at < self.length else [(END, at + 1)]:
                target = self._follow(automaton, state, word)
                if end > furthest:
                    furthest, last_word = end, word
                if target.is_final:
                    viable.update(target.stacks)
                elif (target, end) not in seen:
                    seen.add((target, end))
                    pending.append((target, end))
        return Look(sorted(viable), furthest - position, last_word)

    def _follow(
        self, automaton: LookaheadAutomaton, state: LookaheadState, word: Word
    ) -> LookaheadState:
        """Return the state after `word`, and build the edge if it is new.

        A sentence pays for each edge that it uses, even if an earlier one has built it. So earlier
        sentences do not change whether it reaches the limit.
        """
        self._count(1)
        if (edge := state.edges.get(word)) is None:
            edge = automaton.add_edge(state, word, lambda n: self._count(n * _BUILDING_COST))
        elif (state, word) not in self._followed:
            self._count(edge.cost * _BUILDING_COST)
        self._followed.add((state, word))
        return edge.target

    def _context(self, stack: Stack) -> StackSet:
        """Return the full stack below the wanted category, as a set with one stack of symbols."""
        new = []
        while stack and id(stack) not in self._contexts:
            new.append(stack)
            stack = stack[1]
        context = self._contexts[id(stack)][1]
        for each in reversed(new):
            node = each[0]
            context = self._sets.push(node.production.body[len(node.children) + 1 :], context)
            self._contexts[id(each)] = each, context
        return context

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        self._count(_BACKTRACKING_COST * self._must_backtrack)
        return super().apply(configuration, action)

    def node(self, production: Production, children: Sequence[Node], end: int) -> Node | str:
        self._count(_BACKTRACKING_COST * self._must_backtrack * len(production.rules))
        return super().node(production, children, end)

    def _count(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            work = "backtracking" if self._must_backtrack else "looking ahead"
            reason = f"{self.name} has spent too many steps on {work} (try the strategy glr)"
            raise LimitError("max_chart_size", reason)

    def lookahead(self, action: Action, before: Configuration) -> int | None:
        if action.rule is None:
            return None
        return max(look.tokens for look in self._decision(before) if look)

    def describe(self, action: Action, before: Configuration, after: Configuration) -> str:
        text = super().describe(action, before, after)
        if action.rule is None or not self.lookahead(action, before):
            return text
        sll, full = self._decision(before)
        remark = f"looked {sll.tokens} ahead"
        if full:
            remark += f", then {full.tokens} with the full stack"
        if full and len(full.viable) > 1:
            number = full.viable.index(self.table.productions.of(action.rule)) + 1
            remark += f"; try {number} of {len(full.viable)}"
        return f"{text} ({remark})"

    def notes(self) -> tuple[str, ...]:
        return (_BACKTRACKING_NOTE,) if self._must_backtrack else ()

    def failure(self, configuration: Configuration) -> str:
        stack, _, failure = configuration
        wanted = next(iter(stack[0].rest), None) if stack and not failure else None
        if not isinstance(wanted, LLRow):
            return super().failure(configuration)
        if not wanted.daughters:
            return f"{wanted.name} derives no sentence"
        _, tokens, word = self._decision(configuration).last
        if word is None:
            return f"no rule for {wanted.name} fits an unknown word"
        return f"no rule for {wanted.name} fits: looked {tokens} ahead, up to {quoted((word,))}"
