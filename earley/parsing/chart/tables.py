"""The interned categories and dotted rules of one grammar, and the results of unifying them.

Equal things are one object here, so the chart compares identities. Everything is made when it is
first needed, and kept across sentences: a dotted rule and a category are unified once, and the
result is then looked up. An entry is stored only when it is finished, so an interruption such as
Ctrl-C leaves the tables correct.

An outside lexicon adds entries for one sentence. They need only the openings of their own words, so
`use` can exchange them, and all else stays warm.
"""

from collections.abc import Iterable

from earley.parsing.chart.prediction import NULLABLE, Predictor
from earley.parsing.chart.quick_check import FOUND, WANTED, QuickCheck
from earley.parsing.chart.states import (
    NO_BINDINGS,
    Completion,
    DottedState,
    Edge,
    FoundCategory,
    Lookahead,
    RulePrefix,
    Step,
    WantedCategory,
    bare_step,
    steps_of,
)
from fstruct import LimitError, Limits
from fstruct.unification.quasi_destructive import unify_at
from fstruct.values.graph import Graph, Node
from grammar import Grammar
from grammar.analysis.growth import building_cost, check_growth
from grammar.analysis.output_features import without_features
from grammar.rule import Rule, Symbol, Word

_NODES_PER_ENTRY = 2  # so many nodes of a graph count as one more entry of the tables


class Tables:
    """Makes and caches the objects of `states` for one grammar."""

    def __init__(
        self,
        grammar: Grammar,
        limits: Limits,
        left_out: frozenset[str] = frozenset(),
        like: "Tables | None" = None,
    ) -> None:
        """Make the tables for `grammar`, with the features `left_out` removed from categories.

        If `like` is given, its quick check and predictor are shared, so that the bits are the same.
        """
        self.left_out = left_out
        self.grammar = grammar
        self.limits = limits
        self.size = 0  # roughly the number of entries; a large graph counts as several
        self._rules = grammar.rules
        self.quick_check: QuickCheck = like.quick_check if like else QuickCheck(grammar.samples)
        self.predictor: Predictor = like.predictor if like else Predictor(grammar, self.quick_check)
        self._categories: dict[Graph, FoundCategory] = {}
        self._wants: dict[Graph, WantedCategory] = {}
        self._bindings: dict[Graph, Graph] = {}
        self._nodes: dict[Node, Node] = {}
        self._steps: dict[int, list[Step]] = {}
        self._bare_steps: dict[Symbol, Step] = {}
        self._openings: dict[Symbol, list[Edge]] = {}
        self._lookaheads: dict[tuple[Word | int, ...], Lookahead] = {}
        self._own_rules = len(grammar.rules)
        self._added_words: set[Symbol] = set()
        self._in_use: Grammar | None = grammar
        empty = list(grammar.by_first_daughter.get(None, ()))
        start = Step(grammar.start_name, self.working_graph(grammar.start_graph), 0)
        self.empty_rules = self._state(RulePrefix(start, 0, empty, 0), NO_BINDINGS).mothers
        self.start = Edge(self._want(start, NO_BINDINGS), RulePrefix(start, 1, [], 0))
        """The edge of the dummy rule S' → • S, which has no mother."""

    def use(self, grammar: Grammar) -> None:
        """Work for `grammar` from now on: the tables' own, or that with entries after its rules."""
        if grammar is self._in_use:
            return
        self._in_use = None  # after an interruption, the next call does everything again
        added = {rule.body[0] for rule in grammar.rules[self._own_rules :]}
        for word in self._added_words | added:
            self._openings.pop(word, None)
        for index in range(self._own_rules, len(self._rules)):
            self._steps.pop(index, None)
        self.grammar, self._rules, self._added_words = grammar, grammar.rules, added
        self._in_use = grammar

    def working_graph(self, graph: Graph) -> Graph:
        """Return the graph of a rule or of the start category, as these tables use it."""
        return without_features(graph, self.left_out)

    def word(self, word: Word) -> FoundCategory:
        return self._category(self._bare_step(word), NO_BINDINGS)

    def advance(self, edge: Edge, category: FoundCategory) -> DottedState | None:
        """Complete: return the state after the dot has moved over `category`; None on a clash."""
        want = edge.want
        if category not in want.matches:
            try:
                want.matches[category] = self._match(want, category)
            except LimitError as error:
                raise self._blame(error, edge.target) from None
        bindings = want.matches[category]
        state = None if bindings is None else self._state(edge.target, bindings)
        edge.successors[category] = state
        self.size += 1
        return state

    def openings(self, category: FoundCategory) -> list[Edge]:
        """Return the first edges of the rules whose first daughter may match `category`."""
        if category.openings is not None:
            return category.openings
        openings = self.openings_of(category.symbol)
        if type(category.symbol) is Word:  # not kept in `category`, since `use` may change them
            return openings
        if mask := category.mask:
            openings = [edge for edge in openings if not edge.want.mask & mask]
        category.openings = openings
        return openings

    def lookahead(self, words: tuple[Word, ...]) -> Lookahead:
        if not self._added_words.isdisjoint(words):  # in another sentence, the bits may differ
            bits = self._first_bits(words)
            return self._lookaheads.setdefault((*words, bits), Lookahead(words, bits))
        if words not in self._lookaheads:
            self._lookaheads[words] = Lookahead(words, self._first_bits(words))
        return self._lookaheads[words]

    def _first_bits(self, words: tuple[Word, ...]) -> int:
        """Return the bits of the rule groups that can begin with one of `words`."""
        bits = NULLABLE
        for word in words:
            bits |= self.predictor.after_empty.get(word, 0)
            for opening in self.openings_of(word):
                bits |= opening.bits
        return bits

    def anything(self) -> Lookahead:
        """The lookahead that rules nothing out."""
        later = (symbol for rule in self.grammar.samples for symbol in rule.body[1:])
        return Lookahead(tuple({s: None for s in later if isinstance(s, Word)}), -1)

    def edges(self, state: DottedState, lookahead: Lookahead) -> list[Edge]:
        """The edges of `state` whose daughter can begin with the lookahead, or be empty."""
        bits, prefix = lookahead.bits, state.prefix
        edges = [self.edge(state, branch) for branch in prefix.branches if branch.reach & bits]
        if state.bindings.roots:
            edges = [edge for edge in edges if edge.want.reach & bits]
        if prefix.word_branches:
            for word in lookahead.words:
                edges += [self.edge(state, branch) for branch in prefix.word_branches.get(word, ())]
        lookahead.edges[state] = edges
        self.size += 1
        return edges

    def _match(self, want: WantedCategory, category: FoundCategory) -> Graph | None:
        """Unify `want` with `category`. Return the bindings for the rest of the rule, or None."""
        if want.graph is category.graph:
            return NO_BINDINGS
        sharing = category.has_sharing
        graph = unify_at(
            want.graph, 0, category.graph, self.limits, replaces=True, may_form_cycle=sharing
        )
        if graph is None:
            return None
        known = self._bindings.get(graph)
        if known is None:
            known = self._compact(graph)
            self._bindings[known] = known
        return known

    def _compact(self, graph: Graph) -> Graph:
        """Return a graph equal to `graph` that reuses the stored nodes, to save memory."""
        if len(graph.nodes) < 2:
            return graph
        return Graph(graph.roots, tuple(map(self._nodes.setdefault, graph.nodes, graph.nodes)))

    def _state(self, prefix: RulePrefix, bindings: Graph) -> DottedState:
        state = prefix.states.get(bindings)
        if state is None:
            finished = self._expand(prefix) if prefix.finished is None else prefix.finished
            mothers = [self._mother(step, bindings, index) for step, index in finished]
            state = prefix.states[bindings] = DottedState(prefix, bindings, mothers)
            self.size += 1 + building_cost(bindings) // _NODES_PER_ENTRY
        return state

    def _mother(self, step: Step, bindings: Graph, index: int) -> Completion:
        try:
            return self._category(step, bindings), index, self.predictor.bit(self._rules[index])
        except LimitError as error:
            raise error.at(self._rules[index].source) from None

    def edge(self, state: DottedState, target: RulePrefix) -> Edge:
        edge = state.edges.get(target)
        if edge is None:
            try:
                edge = state.edges[target] = Edge(self._want(target.step, state.bindings), target)
            except LimitError as error:
                raise self._blame(error, target) from None
        return edge

    def _category(self, step: Step, bindings: Graph) -> FoundCategory:
        graph = step.instantiate(bindings, self.limits)
        category = self._categories.get(graph)
        if category is None:
            self.size += 1 + check_growth(graph, self.limits) // _NODES_PER_ENTRY
            graph = self._compact(graph)
            category = FoundCategory(step.symbol, graph, self.quick_check.mask(graph, FOUND))
            self._categories[graph] = category
        return category

    def _want(self, step: Step, bindings: Graph) -> WantedCategory:
        symbol, graph = step.symbol, step.instantiate(bindings, self.limits)
        want = self._wants.get(graph)
        if want is None:
            self.size += 1 + check_growth(graph, self.limits) // _NODES_PER_ENTRY
            graph = self._compact(graph)
            mask = self.quick_check.mask(graph, WANTED)
            reach = self.predictor.reach(symbol, mask) if isinstance(symbol, str) else 0
            want = self._wants[graph] = WantedCategory(symbol, graph, mask, reach)
        return want

    def _bare_step(self, symbol: Symbol) -> Step:
        if symbol not in self._bare_steps:
            self._bare_steps[symbol] = bare_step(symbol)
        return self._bare_steps[symbol]

    def _step(self, index: int, dot: int) -> Step:
        """Return the step after `dot` in rule `index`. At the rule's end, that is the mother's."""
        rule = self._rules[index]
        if rule.is_plain:
            return self._bare_step(rule.body[dot] if dot < len(rule.body) else rule.name)
        if index not in self._steps:
            self._steps[index] = steps_of(rule, self.working_graph(rule.graph))
        return self._steps[index][dot]

    def _branches(self, rules: Iterable[int], dot: int) -> Iterable[RulePrefix]:
        """Group `rules` by their step after `dot`, and return a prefix for each group."""
        targets: dict[Step | Symbol, RulePrefix] = {}
        for index in rules:
            rule = self._rules[index]
            key = rule.body[dot] if rule.is_plain else self._step(index, dot)
            if target := targets.get(key):
                target.rules.append(index)
                target.bits |= self.predictor.bit(rule)
            else:
                step = self._step(index, dot)
                targets[key] = RulePrefix(step, dot + 1, [index], self.predictor.bit(rule))
        return targets.values()

    def _expand(self, prefix: RulePrefix) -> list[tuple[Step, int]]:
        """Fill in the branches of `prefix`, and return the rules that end there, as `finished`."""
        finished: dict[Rule, int] = {}  # of equal rules, the first is kept
        going_on = []
        for index in prefix.rules:
            if prefix.dot == len(self._rules[index].body):
                finished.setdefault(self._rules[index], index)
            else:
                going_on.append(index)
        if going_on:
            branches: list[RulePrefix] = []
            word_branches: dict[Symbol, list[RulePrefix]] = {}
            for target in self._branches(going_on, prefix.dot):
                symbol, graph, _ = target.step
                prefix.onward |= target.bits
                if isinstance(symbol, str):
                    mask = self.quick_check.mask(graph, WANTED)
                    target.reach = self.predictor.reach(symbol, mask)
                    branches.append(target)
                else:
                    word_branches.setdefault(symbol, []).append(target)
            prefix.branches, prefix.word_branches = branches, word_branches
        prefix.finished = [(self._step(index, prefix.dot), index) for index in finished.values()]
        return prefix.finished

    def openings_of(self, symbol: Symbol) -> list[Edge]:
        """Return the first edges of the rules that begin with `symbol`, whatever its features."""
        openings = self._openings.get(symbol)
        if openings is None:
            targets = self._branches(self.grammar.by_first_daughter.get(symbol, ()), 0)
            openings = [Edge(self._want(target.step, NO_BINDINGS), target) for target in targets]
            self._openings[symbol] = openings
        return openings

    def _blame(self, error: LimitError, prefix: RulePrefix) -> LimitError:
        """Return `error` with the file and line of the first rule of `prefix`, if it has one."""
        return error.at(self._rules[prefix.rules[0]].source) if prefix.rules else error
