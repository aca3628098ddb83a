"""Right-nulled GLR (Scott and Johnstone 2006), with unification in each reduction.

At each position the parser makes all reductions, and then shifts the next word onto each stack that
wants it. A reduction belongs to an edge: it takes the paths that begin with that edge.

Tomita's algorithm loses readings with empty rules, because a new empty edge can make new paths for
reductions that are already done. Here A → α β is reduced as soon as α is on the stack, if β can be
empty. So no reduction needs to begin with an empty edge, and the rest of each path lies at earlier
positions, where the graph no longer changes.

Cycles and hidden left recursion end, because no node, edge or phrase is added twice.
"""

from collections.abc import Sequence

from earley.parsing.classroom.grammar_and_sentence import GrammarAndSentence
from earley.parsing.forest.nodes import Constituent
from earley.transitions.glr.phrases import Phrases
from earley.transitions.glr.stack import StateNode
from grammar.dotted import Category
from grammar.rule import Word
from grammar.tables.lazy_lr import LazyAutomaton, LazyState
from grammar.tables.lr import LRItem
from grammar.tables.productions import END


class GLR:
    """Parses one sentence."""

    def __init__(
        self, task: GrammarAndSentence, automaton: LazyAutomaton, phrases: Phrases
    ) -> None:
        self.task = task
        self.automaton = automaton
        self.phrases = phrases
        self.bottom = StateNode(automaton.start, 0)
        self.nodes: dict[int, dict[LazyState, StateNode]] = {0: {automaton.start: self.bottom}}
        """The nodes at each position, by their states."""
        self.new_nodes = {0: [self.bottom]}
        """For each position, the nodes that have not yet got their empty phrases."""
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
