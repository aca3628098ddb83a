"""Top-down parsing in which the next words choose the rule: LL(k), and ALL(*)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from earley.parsing.classroom.base import refuse_left_recursion
from earley.parsing.classroom.traces import Sketch
from earley.parsing.words.tokens import Matches
from earley.transitions.deterministic.base import Accepted, Node, TableSystem, has_nothing_for
from earley.transitions.system import Action, Configuration, Stack, StackFold, entries, sketch_of
from fstruct import LimitError
from fstruct.limits import Budget, Limits
from grammar import Grammar
from grammar.rule import Word
from grammar.tables.ll import LLRow, LLTable
from grammar.tables.lookahead_automaton import (
    LookaheadAutomaton,
    LookaheadState,
    StackSet,
    StackSets,
)
from grammar.tables.productions import END, Production, Productions, quoted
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


class Predicted(NamedTuple):
    """A node whose production is chosen. Each of its `daughters` is a word or a table row."""

    production: Production
    daughters: Sequence[LLRow | Word]
    start: int
    children: tuple[Node, ...] = ()

    @property
    def rest(self) -> Sequence[LLRow | Word]:
        return self.daughters[len(self.children) :]

    @property
    def wanted(self) -> LLRow | Word | None:
        return next(iter(self.rest), None)


class LL(TableSystem[LLTable | AdaptiveTable]):
    """The stack has the predicted nodes. At its bottom is the new start rule, S′ → S."""

    name = "ll"

    def initial(self) -> Configuration:
        bottom = Predicted(self.table.productions.all[0], self.table.rows[:1], 0)
        return Configuration((bottom, None), 0)

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        if configuration.failure or self.is_accepted(configuration):
            return
        wanted = configuration.top.wanted
        if isinstance(wanted, Word):
            yield Action("match", word=wanted)
        elif wanted:
            yield from (Action("predict", each.rules[0]) for each in self.choices(configuration))
        elif configuration.position == self.length:
            yield Action("accept")

    def choices(self, configuration: Configuration) -> list[Production]:
        """Return the production in the cell for the wanted category and the next words."""
        cells = configuration.top.wanted.cells
        upcoming = self.lookaheads(configuration.position, self.table.k)
        return list(dict.fromkeys(each for words in upcoming for each in cells.get(words, ())))

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        assert configuration.stack
        top, below = configuration.stack
        position = configuration.position
        if action.name == "accept":
            return self.accepting(top.children[0], configuration)
        if action.rule:
            production = self.table.productions.of(action.rule)
            predicted = Predicted(production, top.wanted.daughters[production], position)
            return self._settled(predicted, configuration.stack, position)
        leaf = self.leaf(position, action.word)
        if leaf is None:
            return None
        return self._settled(top._replace(children=(*top.children, leaf)), below, leaf.end)

    def _settled(self, top: Predicted, below: Stack, position: int) -> Configuration:
        """Finish each node that has all its daughters, and hand it to its mother."""
        while below and not top.rest:
            node = self.node(top.production, top.children, position)
            if isinstance(node, str):
                return Configuration((top, below), position, node)
            mother, below = below
            top = mother._replace(children=(*mother.children, node))
        return Configuration((top, below), position)

    def describe(self, action: Action, before: Configuration, after: Configuration) -> str:
        if action.rule is None:
            return str(action)
        return f"predict {self.table.productions.of(action.rule)}"

    def failure(self, configuration: Configuration) -> str:
        wanted = configuration.top.wanted
        upcoming = self.next_word(configuration.position)
        if isinstance(wanted, Word):
            return f"no match: {quoted((wanted,))} is wanted, but {upcoming} is next"
        if wanted:
            found = self.lookaheads(configuration.position, self.table.k)
            return f"{wanted.name} {has_nothing_for(found[:1], list(wanted.cells))}"
        return f"the stack is empty, but {upcoming} is still to be read"

    def shown_stack(self, configuration: Configuration) -> tuple[str, ...]:
        if self.is_accepted(configuration):
            return ()
        wanted = configuration.top.wanted
        rest = super().shown_stack(configuration)
        return (_name(wanted), *rest) if wanted else rest

    def shown_with(self, entry: Predicted, below: tuple[str, ...]) -> tuple[str, ...]:
        """The wanted daughter is left out, since the next node is working on it."""
        return (*map(_name, entry.rest[1:]), *below)

    @staticmethod
    def sketches(stack: Stack) -> Sequence[Sketch]:
        inner: list[Sketch] = []  # the predicted node above, if there is one
        for node in entries(stack):
            if isinstance(node, Accepted):
                return [sketch_of(node.node)]
            rest = [Sketch(_name(each), (), isinstance(each, Word)) for each in node.rest]
            children = (*map(sketch_of, node.children), *inner, *rest[len(inner) :])
            inner = [Sketch(node.production.name, children)]
        return children  # those of S′, which is not shown


def _name(daughter: LLRow | Word) -> str:
    return daughter.text if isinstance(daughter, Word) else daughter.name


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
    """ALL(*) (Parr, Harwell and Fisher 2014), which looks as far ahead as it needs.

    1. SLL: look ahead without the parser's stack, as if anything could follow the category that
       ever can. This automaton serves all decisions and all sentences.
    2. If several productions are left, look ahead again with the full stack.
    3. If several are still left, the backbone is ambiguous. ANTLR would take the first. Here the
       search tries each, because each may give a reading, and the features may rule out the first.
    """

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
        self._decisions: dict[int, tuple[Stack, RuleChoice]] = {}  # by `id`, as in `StackFold`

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

    def node(self, production: Production, children: Sequence[Node], end: int) -> Node | str:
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
        if not isinstance(wanted, LLRow):
            return super().failure(configuration)
        if not wanted.daughters:
            return f"{wanted.name} derives no sentence"
        _, tokens, word = self._decision(configuration).last
        if word is None:
            return f"no rule for {wanted.name} fits an unknown word"
        return f"no rule for {wanted.name} fits: looked {tokens} ahead, up to {quoted((word,))}"
