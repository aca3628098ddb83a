"""Right-nulled GLR (Scott and Johnstone 2006), with unification in each reduction.

At each position the parser makes all reductions, and then shifts the next word onto each stack that
wants it. A reduction belongs to an edge: it takes the paths that begin with that edge.

Tomita's algorithm loses readings with empty rules, because a new empty edge can make new paths for
reductions that are already done. Here A → α β is reduced as soon as α is on the stack, if β can be
empty. So no reduction needs to begin with an empty edge, and the rest of each path lies at earlier
positions, where the graph no longer changes.

Cycles and hidden left recursion end, because no node, edge or phrase is added twice.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from earley.parsing.classroom.base import GrammarAndSentence
from earley.parsing.forest.nodes import Constituent, Label, PackedItem
from fstruct.support.trampoline import Recursion, run
from fstruct.values.graph import Graph
from grammar import Rule
from grammar.analysis.growth import building_cost
from grammar.analysis.output_features import without_features
from grammar.dotted import Category, DottedRule
from grammar.rule import Symbol, Word
from grammar.tables.lazy_lr import LazyAutomaton, LazyState
from grammar.tables.lr import LRItem
from grammar.tables.productions import END, Production, Productions

_UNIFICATION_COST = 4  # in steps of the tuned parser
_NEW_GRAPH_COST = 80  # new graphs cost most, so that growing categories stop soon
_NODE_COST = 2  # and this much for each of their nodes
_NO_FEATURES = Graph((), ())


class StateNode:
    """A state at a position of the input: a node of the graph-structured stack (Tomita 1986).

    Each path from a node down to the bottom is one stack of an LR parser. Stacks *split* where two
    nodes lie on the same node. They *merge* where they reach the same state at the same position:

        0 ─NP─ 2 ─┬─V── 5 ─NP─ 9 ─P─┬─ 7
                  └─VP─ 4 ─P────────┘
    """

    __slots__ = ("_below", "edges", "position", "state")

    def __init__(self, state: LazyState, position: int) -> None:
        self.state = state
        self.position = position
        self.edges: dict[StateNode, dict[Constituent, None]] = {}
        """Each node directly below this one, with the word or the phrases between the two.

        The phrases of one edge have the same name, and differ in their features.
        """
        self._below: list[dict[StateNode, None]] = []

    def below(self, depth: int) -> "dict[StateNode, None]":
        """Return the nodes that lie `depth` edges below this one.

        The answer is kept, so ask only when the parser has left this position.
        """
        if not self._below:
            self._below.append({self: None})
        while len(self._below) <= depth:
            self._below.append({lower: None for node in self._below[-1] for lower in node.edges})
        return self._below[depth]


@dataclass(eq=False, slots=True)
class Partial:
    """A rule whose first daughters have been found from `start` on. `item` has all the ways."""

    dotted: DottedRule
    start: int
    item: PackedItem | None  # None before the first daughter
    after: "dict[Constituent, Partial | None]" = field(default_factory=dict)
    """What each daughter that was tried has made of it; None for a clash."""
    mother: Constituent | None = None


class Phrases:
    """The words and phrases of one sentence. Each category over each span is made only once.

    A rule with k daughters can have about n^k paths in the stack. So the paths are not listed. A
    rule takes one daughter at a time, and all paths that give the same dotted rule over the same
    span go on as one `Partial`. This keeps the work cubic, as in the binary GLR of Scott, Johnstone
    and Economopoulos (2007).
    """

    def __init__(
        self,
        task: GrammarAndSentence,
        productions: Productions,
        index_of: Mapping[Rule, int],
        left_out: frozenset[str],
    ) -> None:
        """`index_of` has the index of each rule. The phrases do not get the features `left_out`."""
        self._left_out = left_out
        self.task = task
        self._productions = productions
        self._index_of = index_of
        self._constituents: dict[tuple[Label, int, int], Constituent] = {}
        self._partials: dict[tuple[DottedRule, int, int], Partial] = {}
        self._graphs: set[Graph] = set()
        self._begun: dict[tuple[int, int], list[Partial]] = {}
        self._along: dict[tuple[StateNode, int, int], list[Partial]] = {}
        self._empty: dict[tuple[Symbol, int], dict[Constituent, None]] = {}

    def word(self, word: Word, start: int, end: int) -> Constituent:
        return self._constituent(Label(word, _NO_FEATURES), start, end)

    def reduce(
        self, production: Production, dot: int, below: StateNode, last: Sequence[Constituent]
    ) -> list[Constituent]:
        """Return the mothers that `production` builds, with `dot` daughters from the stack.

        The last of these is one of `last`, and the others lie on the paths down from `below`. The
        daughters after the dot are empty.
        """
        partials = self._along.get((below, production.number, dot - 1))
        if partials is None:
            partials = run(self._found_below(below, production, dot - 1))
        partials = self._advanced(partials, last)
        for name in production.body[dot:]:
            if partials:
                partials = self._advanced(partials, self.empty(name, last[0].end))
        return list(dict.fromkeys(self._mother(partial, last[0].end) for partial in partials))

    def empty(self, name: Symbol, position: int) -> list[Constituent]:
        """Return the empty phrases with this `name`, with all their derivations."""
        if (name, position) not in self._empty:
            productions = self._empty_productions(name, position)
            has_grown = True
            while has_grown:
                before = len(self._constituents)
                for production in productions:
                    partials = self._not_begun(production, position)
                    for daughter in production.body:
                        partials = self._advanced(partials, list(self._empty[daughter, position]))
                    found = self._empty[production.name, position]
                    found.update(dict.fromkeys(self._mother(each, position) for each in partials))
                has_grown = len(self._constituents) > before
        return list(self._empty[name, position])

    def unify(self, dotted: DottedRule, daughter: Constituent) -> DottedRule | None:
        """Move the dot over `daughter`. Return None if their features clash."""
        symbol, graph = daughter.category
        if isinstance(symbol, Word):
            return dotted.advance(symbol)
        advanced = dotted.advance(Category(symbol, graph), self.task.limits)
        if not dotted.rule.is_plain:
            self.task.spend(_UNIFICATION_COST)
            if advanced and advanced.graph not in self._graphs:
                self._graphs.add(advanced.graph)
                self.task.spend(_NEW_GRAPH_COST + _NODE_COST * building_cost(advanced.graph))
        return advanced

    def _found_below(
        self, node: StateNode, production: Production, dot: int
    ) -> Recursion[list[Partial]]:
        """Return the rules of `production`, advanced along each `dot` edges up to `node`."""
        if not dot:
            return self._not_begun(production, node.position)
        key = node, production.number, dot
        if key not in self._along:
            found = []
            for lower, daughters in node.edges.items():
                partials = yield self._found_below(lower, production, dot - 1)
                found += self._advanced(partials, list(daughters))
            self._along[key] = list(dict.fromkeys(found))
        return self._along[key]

    def _not_begun(self, production: Production, start: int) -> list[Partial]:
        key = production.number, start
        if key not in self._begun:
            rules = (
                DottedRule(rule, 0, without_features(rule.graph, self._left_out))
                for rule in production.rules
            )
            self._begun[key] = [Partial(dotted, start, None) for dotted in rules]
        return self._begun[key]

    def _advanced(self, partials: list[Partial], daughters: Sequence[Constituent]) -> list[Partial]:
        """Advance each of `partials` over each of `daughters`. A pair is unified only once."""
        self.task.spend(len(partials) * len(daughters))
        results = {}
        for partial in partials:
            for daughter in daughters:
                if daughter not in partial.after:
                    dotted = self.unify(partial.dotted, daughter)
                    packed = self._packed(dotted, partial, daughter) if dotted else None
                    partial.after[daughter] = packed
                if result := partial.after[daughter]:
                    results[result] = True
        return list(results)

    def _packed(self, dotted: DottedRule, before: Partial, daughter: Constituent) -> Partial:
        """Return the one `Partial` for `dotted` over its span, with one more way to it."""
        key = dotted, before.start, daughter.end
        if (partial := self._partials.get(key)) is None:
            item = PackedItem(before.start, [])
            partial = self._partials[key] = Partial(dotted, before.start, item)
        assert partial.item
        partial.item.links += [before.item, daughter]
        return partial

    def _mother(self, complete: Partial, end: int) -> Constituent:
        if complete.mother is None:
            rule, category = complete.dotted.rule, complete.dotted.mother
            if not rule.is_plain and category.graph not in self._graphs:
                self._graphs.add(category.graph)
                self.task.note_built(rule, category)
            complete.mother = self._constituent(Label(*category), complete.start, end)
            item = complete.item or PackedItem(end, [])
            complete.mother.endings.append((self._index_of[rule], item))
        return complete.mother

    def _constituent(self, label: Label, start: int, end: int) -> Constituent:
        key = label, start, end
        if key not in self._constituents:
            self._constituents[key] = Constituent(label, start, end, [])
        return self._constituents[key]

    def _empty_productions(self, name: Symbol, position: int) -> list[Production]:
        """Return the productions below an empty `name` that have not been used at `position`."""
        nullable = self._productions.nullable
        found: list[Production] = []
        pending = [name]
        for each in pending:
            if (each, position) not in self._empty:
                self._empty[each, position] = {}
                all_own = self._productions.by_name[str(each)]
                own = [p for p in all_own if nullable.issuperset(p.body)]
                pending += [daughter for production in own for daughter in production.body]
                found += own
        return found[::-1]


class GLR:
    """Parses one sentence."""

    def __init__(self, automaton: LazyAutomaton, phrases: Phrases) -> None:
        self.task = phrases.task
        self.automaton = automaton
        self.phrases = phrases
        self.bottom = StateNode(automaton.start, 0)
        self.nodes: dict[int, dict[LazyState, StateNode]] = {0: {automaton.start: self.bottom}}
        """The nodes at each position, by their states."""
        self.new_nodes = {0: [self.bottom]}  # by position: those still without their empty phrases
        self.new_edges: dict[int, dict[tuple[StateNode, StateNode], list[Constituent]]] = {}
        """For each position, the edges with a word or with phrases that are not yet reduced."""
        self._reducible: dict[int, frozenset[str]] = {}

    def parse(self) -> list[Constituent]:
        """Return the phrases that span the sentence and unify with the start category."""
        for position in range(self.task.length + 1):
            if position in self.nodes:
                self.reduce_all(position)
                for word, end in self.task.words[position]:
                    self.shift(self.phrases.word(word, position, end))
        start = self.task.start
        return [each for each in self.whole() if start.unifies_with(Category(*each.category))]

    def whole(self) -> list[Constituent]:
        """Return the phrases that span the sentence and have the name of the start category."""
        top = self.accepting_node()
        return list(top.edges[self.bottom]) if top else []

    def accepting_node(self) -> StateNode | None:
        """Return the node with the item S′ → S • at the end of the input, if there is one."""
        state = self.automaton.goto(self.bottom.state, self.task.start.name)
        return self.nodes.get(self.task.length, {}).get(state) if state else None

    def shift(self, word: Constituent) -> None:
        for node in self.nodes[word.start].values():
            if self.automaton.goto(node.state, word.category.symbol):
                self.push(node, word)

    def reduce_all(self, position: int) -> None:
        nodes = self.new_nodes.setdefault(position, [])
        edges = self.new_edges.setdefault(position, {})
        while nodes or edges:
            if nodes:
                node = nodes.pop()
                for name in self.empty_names(node):
                    self.reduce_empty(node, name)
            else:
                top, below = next(iter(edges))
                last = edges.pop((top, below))
                for item in self.reductions(top):
                    self.reduce(item, top, below, last)

    def reduce(
        self, item: LRItem, top: StateNode, below: StateNode, last: Sequence[Constituent]
    ) -> None:
        """Reduce along the paths that begin with `last`, on the edge from `top` to `below`."""
        mothers: dict[int, list[Constituent]] = {}
        for mother in self.phrases.reduce(item.production, item.dot, below, last):
            mothers.setdefault(mother.start, []).append(mother)
        bases = below.below(item.dot - 1)
        self.task.spend(len(bases))
        for base in bases:
            for mother in mothers.get(base.position, ()):
                self.push(base, mother)

    def reduce_empty(self, node: StateNode, name: str) -> None:
        for phrase in self.phrases.empty(name, node.position):
            self.push(node, phrase)

    def push(self, base: StateNode, found: Constituent) -> StateNode:
        """Put a word or a phrase on `base`, and return the node above it."""
        self.task.spend(1)
        state = self.automaton.goto(base.state, found.category.symbol)
        assert state
        nodes = self.nodes.setdefault(found.end, {})
        if state not in nodes:
            nodes[state] = StateNode(state, found.end)
            self.new_nodes.setdefault(found.end, []).append(nodes[state])
        top = nodes[state]  # if it was there before, two stacks merge
        edge = top.edges.setdefault(base, {})
        if found not in edge:
            edge[found] = None
            if found.start < found.end:
                self.new_edges.setdefault(found.end, {}).setdefault((top, base), []).append(found)
        return top

    def reductions(self, node: StateNode) -> list[LRItem]:
        """Return the items by which the table reduces at `node`, before the next word."""
        names = self._reducible_at(node.position)
        return [item for item in node.state.reductions if item.production.name in names]

    def empty_names(self, node: StateNode) -> list[str]:
        """Return the categories that the table reduces from nothing at `node`."""
        names = self._reducible_at(node.position)
        return [name for name in node.state.empty_names if name in names]

    def next_words(self, position: int) -> list[Word]:
        """Return the terminals that begin at `position`. In a lattice there are several."""
        return [END] if position == self.task.length else [w for w, _ in self.task.words[position]]

    def _reducible_at(self, position: int) -> frozenset[str]:
        if position not in self._reducible:
            sets = [self.automaton.followed_by(word) for word in self.next_words(position)]
            self._reducible[position] = sets[0] if len(sets) == 1 else frozenset[str]().union(*sets)
        return self._reducible[position]
