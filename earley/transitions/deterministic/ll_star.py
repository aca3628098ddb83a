"""ALL(*) (Parr, Harwell and Fisher 2014): top-down parsing that looks as far ahead as it needs.

1. SLL: look ahead without the parser's stack, as if anything could follow the category that ever
   can. This automaton serves all decisions and all sentences.
2. If several productions are left, look ahead again with the full stack.
3. If several are still left, the backbone is ambiguous. ANTLR would take the first. Here the search
   tries each in turn, because each may give a reading, and the features may rule out the first.
"""

from collections.abc import Sequence
from typing import NamedTuple

from earley.parsing.classroom.grammar_and_sentence import Matches
from earley.parsing.classroom.refusals import refuse_left_recursion
from earley.transitions.deterministic.base import Node, NodeClash
from earley.transitions.deterministic.ll import LL, Predicted
from earley.transitions.system import Action, Configuration, Stack, StackFold
from fstruct import LimitError
from fstruct.limits import Budget, Limits
from grammar import Grammar
from grammar.rule import Word
from grammar.tables.ll import LLRow
from grammar.tables.lookahead_automaton import LookaheadAutomaton, LookaheadState
from grammar.tables.productions import END, Production, Productions, quoted
from grammar.tables.stack_sets import StackSet, StackSets
from grammar.transforms.backbone import backbone

_BACKTRACKING_COST = 20  # an action or a node in backtracking, in steps of the tuned parser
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

    def __init__(self, grammar: Grammar, words: Matches, limits: Limits, table: AdaptiveTable):
        super().__init__(grammar, words, limits, table)
        self._sll = table.automaton
        self._sets = table.automaton.sets
        self._full = LookaheadAutomaton(self._sets)  # only for this sentence
        self._followed: set[tuple[LookaheadState, Word]] = set()
        self._budget = Budget(limits.max_chart_size, self._too_many_steps)
        self._must_backtrack = False
        self._contexts = StackFold(self._sets.end, self._context_with)
        self._decisions: dict[int, tuple[Stack, RuleChoice]] = {}
        """By the `id` of the stack, as in `StackFold`."""

    def choices(self, configuration: Configuration) -> list[Production]:
        viable = self._decision(configuration).last.viable
        if len(viable) > 1:
            self._must_backtrack = True
        return viable

    def _decision(self, configuration: Configuration) -> RuleChoice:
        stack = configuration.stack
        if id(stack) not in self._decisions:
            self._decisions[id(stack)] = stack, self._decide(configuration)
        _, decision = self._decisions[id(stack)]
        return decision

    def _decide(self, configuration: Configuration) -> RuleChoice:
        name = configuration.top.wanted.name
        productions = self.table.productions.by_name[name]
        if len(productions) <= 1:
            return RuleChoice(Look(productions, 0))
        anything = self._sets.push([self._sets.after[name]], self._sets.empty_stack)
        sll = self._look(self._sll, self._sll.start(name, anything), configuration.position)
        if len(sll.viable) <= 1:
            return RuleChoice(sll)
        self._budget.spend(len(productions))
        start = self._full.start(name, self._contexts.of(configuration.stack))
        return RuleChoice(sll, self._look(self._full, start, configuration.position))

    def _context_with(self, node: Predicted, below: StackSet) -> StackSet:
        """The context of a decision is one stack: all the symbols after the wanted category."""
        return self._sets.push(node.production.body[len(node.children) + 1 :], below)

    def _look(self, automaton: LookaheadAutomaton, start: LookaheadState, position: int) -> Look:
        """Run `automaton` from `position` to a final state, on each way to read the tokens."""
        viable: set[Production] = set()
        furthest = position
        last_word = None
        pending = [(start, position)]
        seen = set()
        for state, at in pending:
            matches = self.words[at] if at < self.length else [(END, at + 1)]
            for word, end in matches:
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
        self._budget.spend(1)
        edge = state.edges.get(word)
        if edge is None:
            edge = automaton.add_edge(state, word, self._budget)
        elif (state, word) not in self._followed:
            self._budget.spend(edge.cost)
        self._followed.add((state, word))
        return edge.target

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        if self._must_backtrack:
            self._budget.spend(_BACKTRACKING_COST)
        return super().apply(configuration, action)

    def node(self, production: Production, children: Sequence[Node], end: int) -> Node | NodeClash:
        if self._must_backtrack:
            self._budget.spend(_BACKTRACKING_COST * len(production.rules))
        return super().node(production, children, end)

    def _too_many_steps(self) -> LimitError:
        work = "backtracking" if self._must_backtrack else "looking ahead"
        reason = f"{self.name} has spent too many steps on {work} (try the strategy glr)"
        return LimitError("max_chart_size", reason)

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
        wanted = configuration.top.wanted
        if configuration.failure or not isinstance(wanted, LLRow):
            return super().failure(configuration)
        if not wanted.daughters:
            return f"{wanted.name} derives no sentence"
        _, tokens, word = self._decision(configuration).last
        if word is None:
            return f"no rule for {wanted.name} fits an unknown word"
        return f"no rule for {wanted.name} fits: looked {tokens} ahead, up to {quoted((word,))}"
