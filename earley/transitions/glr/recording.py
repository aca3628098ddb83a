"""The GLR parser, with a step of a trace for each action."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from earley.parsing.classroom.grammar_and_sentence import GrammarAndSentence
from earley.parsing.classroom.traces import StackStep
from earley.parsing.forest.nodes import Constituent, Forest
from earley.transitions.glr.failures import clash_in, has_nothing_for
from earley.transitions.glr.parser import GLR
from earley.transitions.glr.phrases import Phrases
from earley.transitions.glr.snapshots import Edge, Snapshots, StateNumbers
from earley.transitions.glr.stack import StateNode
from fstruct import LimitError
from grammar.tables.lazy_lr import LazyAutomaton
from grammar.tables.lr import LRItem

_STEP_COST, _EDGE_COST = 100, 4
"""The work of recording a step, and each edge of its graph, in steps of the tuned parser."""


class Push(NamedTuple):
    edge: Edge
    found: Constituent
    is_new: bool
    """Whether it has made the edge."""
    is_merged: bool
    """Whether the edge is new, but its node was there before."""
    is_packed: bool
    """Whether the edge already had this phrase, so that the phrase is ambiguous."""


class RecordingGLR(GLR):
    def __init__(
        self,
        task: GrammarAndSentence,
        automaton: LazyAutomaton,
        phrases: Phrases,
        tokens: tuple[str, ...],
        numbers: StateNumbers,
    ) -> None:
        super().__init__(task, automaton, phrases)
        self.snapshots = Snapshots(self.bottom, numbers)
        self.steps: list[StackStep] = []
        self.clashes: list[StackStep] = []
        """The steps at which the features have stopped a reduction."""
        self._tokens = tokens
        self._built: list[list[Constituent]] = []
        """For each step, what it has put on stacks that did not die at once."""
        self._pushes: list[Push] = []
        self._not_yet: set[Edge] = set()
        """The edges that are in the stack already, but belong to a later step."""
        self._position = self._furthest = 0
        self._unshifted = set(self.next_words(0))
        self._room = task.limits.max_chart_size

    def parse(self) -> list[Constituent]:
        roots = super().parse()
        if whole := self.whole():
            self._accept(whole, roots)
        used = set(Forest(roots, 0).constituents())
        self.steps = [
            replace(step, dead_end=used.isdisjoint(built))
            for step, built in zip(self.steps, self._built, strict=True)
        ]
        return roots

    def push(self, base: StateNode, found: Constituent) -> StateNode:
        state = self.automaton.goto(base.state, found.category.symbol)
        old = self.nodes.get(found.end, {}).get(state) if state else None
        is_new = old is None or base not in old.edges
        is_merged = is_new and old is not None
        is_packed = old is not None and found in old.edges.get(base, ())
        top = super().push(base, found)
        self._furthest = max(self._furthest, found.end)
        self._pushes.append(Push((top, base), found, is_new, is_merged, is_packed))
        return top

    def reduce_all(self, position: int) -> None:
        self._position, self._unshifted = position, set(self.next_words(position))
        super().reduce_all(position)

    def shift(self, word: Constituent) -> None:
        super().shift(word)
        self._unshifted.discard(word.category.symbol)
        if pushes := self._taken():
            self._record(f"shift {word.category.symbol}", "", pushes, [])

    def reduce(
        self, item: LRItem, top: StateNode, below: StateNode, last: Sequence[Constituent]
    ) -> None:
        """Record a step for each position at which the paths end."""
        super().reduce(item, top, below, last)
        pushes, production = self._taken(), item.production
        rule = item if item.next else production
        action = f"reduce {production.number}: {rule}" + " (the rest is empty)" * bool(item.next)
        bases = {base.position: base for base in below.below(item.dot - 1)}
        for start in sorted(bases, reverse=True):
            is_done = item == self.reductions(top)[-1] and start == min(bases)
            unfinished = [] if is_done else [(top, below)]
            self._not_yet = {p.edge for p in pushes if p.is_new and p.found.start < start}
            if own := [push for push in pushes if push.found.start == start]:
                self._record(action, production.name, own, unfinished)
            else:
                failure = clash_in(self, item, bases[start], below, last)
                self._add(action, production.name, start, [(top, below)], unfinished, [], failure)
                self._built.append([])
                self.clashes.append(self.steps[-1])

    def reduce_empty(self, node: StateNode, name: str) -> None:
        super().reduce_empty(node, name)
        if pushes := self._taken():
            is_done = name == self.empty_names(node)[-1]
            unfinished = [] if is_done else [(node, below) for below in node.edges]
            self._record(f"reduce the empty {name}", name, pushes, unfinished)

    def _accept(self, whole: list[Constituent], roots: list[Constituent]) -> None:
        top = self.accepting_node()
        assert top
        found = "|".join(map(self.snapshots.text, whole))
        failure = None if roots else f"{found} is not the start category {self.task.start}"
        self._add("accept", "", 0, [(top, self.bottom)], [], [] if roots else [top], failure)
        self._built.append(roots)

    def _taken(self) -> list[Push]:
        pushes, self._pushes = self._pushes, []
        return pushes

    def _record(self, action: str, name: str, pushes: list[Push], unfinished: list[Edge]) -> None:
        """Add the step of an action that has put something on the stack."""
        edges = list(dict.fromkeys(push.edge for push in pushes))
        tops = list(dict.fromkeys(top for top, _ in edges))
        action += ", go to " + " and ".join(str(self.snapshots.number(t.state)) for t in tops)
        action += " (merged)" * any(push.is_merged for push in pushes)
        action += " (packed)" * any(push.is_packed for push in pushes)
        is_empty = pushes[0].found.start == pushes[0].found.end
        dead = [top for top in tops if not self._can_go_on(top, is_empty)]
        failure = "; ".join(self._why_dead(top) for top in dead) or None
        self._add(action, name, pushes[0].found.start, edges, unfinished, dead, failure)
        self._built.append([push.found for push in pushes if push.edge[0] not in dead])

    def _add(
        self,
        action: str,
        name: str,
        start: int,
        edges: list[Edge],
        unfinished: list[Edge],
        dead: list[StateNode],
        failure: str | None,
    ) -> None:
        """Add a step. `edges` are those that it has worked on."""
        live = [*unfinished, *(edge for edge in self._live_edges() if edge not in self._not_yet)]
        if failure and not dead and all(top is not edges[0][0] for top, _ in live):
            dead = [edges[0][0]]
        graph = self.snapshots.graph(live, edges, dead)
        self._room -= _STEP_COST + _EDGE_COST * len(graph.edges)
        if self._room < 0:
            reason = f"the trace of glr is too large to keep after {len(self.steps)} steps"
            raise LimitError("max_chart_size", reason)
        stack, end = self.snapshots.one_stack(edges[0]), edges[0][0].position
        step = StackStep(
            number=str(len(self.steps) + 1),
            depth=len(self.steps) + 1,
            action=action,
            stack=self.snapshots.shown(stack),
            input=self._tokens[end:],
            start=start,
            end=end,
            category=name,
            dead_end=False,
            failure=failure,
            trees=self.snapshots.sketches(stack),
            graph=graph,
        )
        self.steps.append(step)

    def _live_edges(self) -> Iterator[Edge]:
        """Yield the top edge of each stack that still has something to do."""
        for position in range(self._position, self._furthest + 1):
            for node in self.nodes.get(position, {}).values():
                is_new = node in self.new_nodes[position]
                if (is_new and self.empty_names(node)) or self._waits(node):
                    yield from ((node, below) for below in node.edges)
            yield from (e for e in self.new_edges.get(position, ()) if self.reductions(e[0]))

    def _waits(self, node: StateNode) -> bool:
        """Return whether `node` is going to shift or to accept."""
        is_here = node.position == self._position
        words = self._unshifted if is_here else self.next_words(node.position)
        can_shift = any(self.automaton.goto(node.state, word) for word in words)
        return can_shift or node is self.accepting_node()

    def _can_go_on(self, node: StateNode, is_after_empty: bool) -> bool:
        can_reduce = self.empty_names(node) or (not is_after_empty and self.reductions(node))
        return bool(can_reduce) or self._waits(node)

    def _why_dead(self, node: StateNode) -> str:
        state = f"state {self.snapshots.number(node.state)}"
        if self.reductions(node):
            return f"{state} is not needed, since its rule is reduced without the empty phrase"
        return f"{state} {has_nothing_for(self, node)}"
