"""The GLR parser with a step of a trace for each action, and the reasons why its stacks die."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from earley.parsing.classroom.traces import GraphEdge, GraphNode, Sketch, StackGraph, StackStep
from earley.parsing.forest.nodes import Constituent, Forest, PackedItem
from earley.parsing.words.tokens import Sentence
from earley.transitions.deterministic.base import has_nothing_for
from earley.transitions.glr.parser import GLR, Phrases, StateNode
from earley.transitions.system import why_not
from fstruct import LimitError
from fstruct.limits import Budget
from fstruct.support.trampoline import Recursion, run
from grammar.dotted import Category, DottedRule
from grammar.rule import Word
from grammar.tables.lazy_lr import LazyAutomaton, LazyState
from grammar.tables.lr import LRItem
from grammar.tables.productions import END

Edge: TypeAlias = tuple[StateNode, StateNode]  # the node above, and the node below
StateNumbers: TypeAlias = Mapping[frozenset[LRItem], int]  # those of a table, by their kernels
_STEP_COST = 100  # recording a step, in steps of the tuned parser
_EDGE_COST = 4  # each edge of its graph
_TOKENS_PER_STEP = 5  # so many tokens of its remaining input cost one step, for their memory
_LARGEST_LEXICON = 300  # with more words, a message does not list those that could have come


class _Snapshots:
    """Turns parts of the stack into plain data. Without `numbers`, states are numbered in turn."""

    def __init__(self, bottom: StateNode, numbers: StateNumbers) -> None:
        self._bottom = bottom
        self._table_numbers = numbers
        self._numbers = {bottom.state: 0}
        self._texts: dict[Constituent, str] = {}
        self._sketches: dict[Constituent, Sketch] = {}
        self._shared: dict[object, Any] = {}  # most nodes and edges recur, and are kept only once

    def number(self, state: LazyState) -> int:
        if state not in self._numbers:
            self._numbers[state] = self._table_numbers.get(state.kernel, len(self._numbers))
        return self._numbers[state]

    def text(self, found: Constituent) -> str:
        if found not in self._texts:
            symbol, graph = found.category
            is_word = isinstance(symbol, Word)
            self._texts[found] = symbol.text if is_word else str(Category(symbol, graph))
        return self._texts[found]

    def graph(
        self, tops: Iterable[Edge], new: Collection[Edge], dead: Collection[StateNode]
    ) -> StackGraph:
        """Return the edges `tops` and `new`, with all that lies below them."""
        live = dict.fromkeys(tops)
        edges = list({**live, **dict.fromkeys(new)})
        given = set(edges)
        seen = set()
        for _, below in edges:  # the list grows while we go through it
            if below not in seen:
                seen.add(below)
                edges += [(below, lower) for lower in below.edges if (below, lower) not in given]
        others = dict.fromkeys(node for edge in edges for node in edge if node is not self._bottom)
        nodes = [self._bottom, *sorted(others, key=lambda n: (n.position, self.number(n.state)))]
        index = {node: at for at, node in enumerate(nodes)}
        top_nodes = {above for above, _ in live}
        shown_nodes = [
            GraphNode(self.number(node.state), node.position, node in top_nodes, node in dead)
            for node in nodes
        ]
        shown_edges = sorted(self._edge(edge, index, edge in new) for edge in edges)
        return StackGraph(self._share(shown_nodes), self._share(shown_edges))

    def _share(self, parts: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(self._shared.setdefault(part, part) for part in parts)

    def one_stack(self, edge: Edge) -> list[Edge]:
        """Return the oldest stack that ends in `edge`, from the bottom up."""
        path = [edge]
        _, node = edge
        while node is not self._bottom:
            below = next(iter(node.edges))
            path.append((node, below))
            node = below
        return path[::-1]

    def shown(self, stack: Iterable[Edge]) -> tuple[str, ...]:
        """Return `stack` as the strategy lr shows it: states, with the symbols between them."""
        shown = ["0"]
        for above, below in stack:
            shown += ["|".join(map(self.text, above.edges[below])), str(self.number(above.state))]
        return self._share(shown)

    def sketches(self, stack: Iterable[Edge]) -> tuple[Sketch, ...]:
        return tuple(run(self._sketch(next(iter(above.edges[below])))) for above, below in stack)

    def _sketch(self, found: Constituent) -> Recursion[Sketch]:
        """Return the first tree that was built for `found`. That one never has a cycle."""
        if found not in self._sketches:
            children = []
            item: PackedItem | None = found.endings[0][1] if found.endings else None
            while item and item.links:
                item, daughter = item.links[:2]
                children.append((yield self._sketch(daughter)))
            sketch = Sketch(self.text(found), tuple(children[::-1]), not found.endings)
            self._sketches[found] = sketch
        return self._sketches[found]

    def _edge(self, edge: Edge, index: Mapping[StateNode, int], is_new: bool) -> GraphEdge:
        above, below = edge
        found = above.edges[below]
        symbol = next(iter(found)).category.symbol
        if isinstance(symbol, Word):
            return GraphEdge(index[below], index[above], symbol.text, (), is_new)
        return GraphEdge(index[below], index[above], symbol, tuple(map(self.text, found)), is_new)


class _Push(NamedTuple):
    """What one call of `GLR.push` has done."""

    top: StateNode
    base: StateNode
    found: Constituent
    is_new: bool  # it has made the edge
    is_merged: bool  # the edge is new, but its node was there before
    is_packed: bool  # the edge already had this phrase, so the phrase is ambiguous

    @property
    def edge(self) -> Edge:
        return self.top, self.base


class RecordingGLR(GLR):
    def __init__(
        self, automaton: LazyAutomaton, phrases: Phrases, sentence: Sentence, numbers: StateNumbers
    ) -> None:
        super().__init__(automaton, phrases)
        self.snapshots = _Snapshots(self.bottom, numbers)
        self.steps: list[StackStep] = []
        self.clashes: list[StackStep] = []  # where the features have stopped a reduction
        self._tokens = sentence.tokens
        self._built: dict[str, list[Constituent]] = {}
        """By the number of a step, what it has put on stacks that did not die at once."""
        self._pushes: list[_Push] = []
        self._not_yet: set[Edge] = set()  # in the stack already, but for a later step
        self._position = self._furthest = 0
        self._unshifted = set(self.next_words(0))
        self._budget = Budget(self.task.limits.max_chart_size, self._too_large)

    def parse(self) -> list[Constituent]:
        roots = super().parse()
        if whole := self.whole():
            self._accept(whole, roots)
        used = set(Forest(roots, 0).constituents())
        self.steps = [
            replace(step, dead_end=used.isdisjoint(self._built.get(step.number, ())))
            for step in self.steps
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
        self._pushes.append(_Push(top, base, found, is_new, is_merged, is_packed))
        return top

    def reduce_all(self, position: int) -> None:
        self._position = position
        self._unshifted = set(self.next_words(position))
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
        pushes = self._taken()
        production = item.production
        action = f"reduce {production.number}: {production}"
        if item.next:
            action = f"reduce {production.number}: {item} (the rest is empty)"
        bases = {base.position: base for base in below.below(item.dot - 1)}
        for start in sorted(bases, reverse=True):
            is_done = item == self.reductions(top)[-1] and start == min(bases)
            unfinished = [] if is_done else [(top, below)]
            self._not_yet = {p.edge for p in pushes if p.is_new and p.found.start < start}
            if own := [push for push in pushes if push.found.start == start]:
                self._record(action, production.name, own, unfinished)
            else:
                failure = self._clash_in(item, bases[start], below, last)
                self._add(action, production.name, start, [(top, below)], unfinished, [], failure)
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
        self._built[self.steps[-1].number] = roots

    def _taken(self) -> list[_Push]:
        pushes, self._pushes = self._pushes, []
        return pushes

    def _record(self, action: str, name: str, pushes: list[_Push], unfinished: list[Edge]) -> None:
        """Add the step of an action that has put something on the stack."""
        edges = list(dict.fromkeys(push.edge for push in pushes))
        tops = list(dict.fromkeys(top for top, _ in edges))
        action += ", go to " + " and ".join(str(self.snapshots.number(t.state)) for t in tops)
        if any(push.is_merged for push in pushes):
            action += " (merged)"
        if any(push.is_packed for push in pushes):
            action += " (packed)"
        is_empty = pushes[0].found.start == pushes[0].found.end
        dead = [top for top in tops if not self._can_go_on(top, is_empty)]
        failure = "; ".join(self._why_dead(top) for top in dead) or None
        self._add(action, name, pushes[0].found.start, edges, unfinished, dead, failure)
        self._built[self.steps[-1].number] = [p.found for p in pushes if p.top not in dead]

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
        top, _ = edges[0]
        if failure and not dead and all(other is not top for other, _ in live):
            dead = [top]
        graph = self.snapshots.graph(live, edges, dead)
        rest = self._tokens[top.position :]
        memory = _EDGE_COST * len(graph.edges) + len(rest) // _TOKENS_PER_STEP
        self._budget.spend(_STEP_COST + memory)
        stack = self.snapshots.one_stack(edges[0])
        step = StackStep(
            number=str(len(self.steps) + 1),
            depth=len(self.steps) + 1,
            action=action,
            stack=self.snapshots.shown(stack),
            input=rest,
            start=start,
            end=top.position,
            category=name,
            dead_end=False,
            failure=failure,
            make_trees=partial(tuple, self.snapshots.sketches(stack)),
            graph=graph,
        )
        self.steps.append(step)

    def _too_large(self) -> LimitError:
        reason = f"the trace of glr is too large to keep after {len(self.steps)} steps"
        return LimitError("max_chart_size", reason)

    def _live_edges(self) -> Iterator[Edge]:
        """Yield the top edge of each stack that still has something to do."""
        for position in range(self._position, self._furthest + 1):
            for node in self.nodes.get(position, {}).values():
                is_new = node in self.new_nodes[position]
                if (is_new and self.empty_names(node)) or self._waits(node):
                    yield from ((node, below) for below in node.edges)
            for top, below in self.new_edges.get(position, ()):
                if self.reductions(top):
                    yield top, below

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
        state = node.state
        place = f"state {self.snapshots.number(state)}"
        if self.reductions(node):
            return f"{place} is not needed, since its rule is reduced without the empty phrase"
        names = {*state.empty_names, *(item.production.name for item in state.reductions)}
        can_accept = state is self.automaton.goto(self.bottom.state, self.task.start.name)

        def has_action(word: Word) -> bool:
            if not names.isdisjoint(self.automaton.followed_by(word)):
                return True
            return can_accept if word == END else bool(self.automaton.goto(state, word))

        words = self.automaton.productions.words
        expected = [(w,) for w in words if has_action(w)] if len(words) <= _LARGEST_LEXICON else []
        found = [(word,) for word in self.next_words(node.position)]
        return f"{place} {has_nothing_for(found, expected)}"

    def _clash_in(
        self, item: LRItem, base: StateNode, below: StateNode, last: Sequence[Constituent]
    ) -> str:
        """Return why a reduction has built nothing on `base`. One of its paths is unified again."""
        daughters = [list(last)]
        node = below
        for depth in reversed(range(item.dot - 1)):
            lower = next(each for each in node.edges if base in each.below(depth))
            daughters.insert(0, list(node.edges[lower]))
            node = lower
        daughters += [self.phrases.empty(s, last[0].end) for s in item.production.body[item.dot :]]
        rules = [DottedRule.of(rule) for rule in item.production.rules]
        for name, options in zip(item.production.body, daughters, strict=True):
            if not options:
                return f"the features allow no empty {name}"
            results = (self.phrases.unify(dotted, each) for dotted in rules for each in options)
            advanced = list(dict.fromkeys(filter(None, results)))
            if not advanced:
                clash = why_not(rules[0], Category(*options[0].category))
                return f"{clash} ({rules[0].rule.source.place})"
            rules = advanced
        raise AssertionError("the reduction has failed on every path")

    def rejection_notes(self, backbone: GLR) -> Iterator[str]:
        """Say where the last stack died, and whether the features were the cause.

        `backbone` is a parser for the same sentence with `BackbonePhrases`.
        """
        failed = [step for step in self.steps if step.failure]
        if not failed:
            yield f"There is no first step: {self._why_dead(self.bottom)}."
            return
        suspects = self._suspects(backbone) if self.clashes else []
        position = max(step.end for step in failed)
        last = [step for step in (*failed, *suspects) if step.end == position][-1]
        where = f'position {position}, before "{last.input[0]}"' if last.input else "the end"
        yield f"The last stack died in step {last.number}, at {where}: {last.failure}."
        if suspects:
            yield "The features are the cause: without them, the sentence has a reading."
            cause = suspects[-1]
            if cause is not last:
                needed = f"the {cause.category} of step {cause.number}"
                yield f"That needs {needed}, where {cause.failure}."
        if len(suspects) > 1:
            count = len(suspects)
            yield f"{count} clashes could be to blame. `earley why` looks for the likeliest."

    def _suspects(self, backbone: GLR) -> list[StackStep]:
        """Return the clashes at phrases that a tree of the backbone needs.

        If some of these phrases were not built in any other way, return only their clashes.
        """
        backbone.parse()
        needed = Forest(backbone.whole(), 0).constituents()
        spans = {(each.category.symbol, each.start, each.end) for each in needed}
        clashes = {step.number for step in self.clashes}
        built = {(s.category, s.start, s.end) for s in self.steps if s.number not in clashes}
        useful = [s for s in self.clashes if (s.category, s.start, s.end) in spans]
        lost = [s for s in useful if (s.category, s.start, s.end) not in built]
        return lost or useful


class BackbonePhrases(Phrases):
    """Builds the phrases that there would be without features."""

    def unify(self, dotted: DottedRule, daughter: Constituent) -> DottedRule:
        return DottedRule(dotted.rule, dotted.dot + 1, dotted.graph)
