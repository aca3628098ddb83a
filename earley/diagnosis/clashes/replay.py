"""Unifies one analysis again, as a whole, to learn where each clashing value began."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from earley.diagnosis.clashes.relaxed_tables import RelaxedTables
from earley.diagnosis.data import Explanation, Place, Side, TreeClash
from earley.tree import Application, Tree
from fstruct.structure import Value, value_of, view
from fstruct.unification.quasi_destructive import Unifier
from fstruct.unification.relaxed import ClashingNodes, RelaxingUnifier, unboxed
from fstruct.values.atoms import AtomSet
from fstruct.values.graph import Box, Graph, Path, Ref
from fstruct.values.walks import follow, path_to
from grammar import Grammar, Rule
from grammar.rule import category_text, name_of

_WORDS_A_SIDE = 2
_START = -1
"""Stands for the start category among the nodes of a tree."""


def start_place(grammar: Grammar) -> Place:
    source = grammar.start_source
    if source is None:
        return _place(grammar.rules[0])
    return Place(source.file, source.line, f"%start {category_text(grammar.start_graph)}")


def _place(rule: Rule) -> Place:
    return Place(rule.file, rule.line, rule.text)


class _Meeting(NamedTuple):
    """The node `daughter` is unified with the category at `position` in the rule of `mother`."""

    mother: int
    position: int
    daughter: int


class _CycleError(Exception):
    pass


class Replay:
    """`clashes` has each meeting that failed, with its path and sides."""

    def __init__(self, tables: RelaxedTables, derivation: Sequence[Application]) -> None:
        self._tables = tables
        self._derivation = derivation
        self._cyclic: set[_Meeting] = set()
        self.clashes: list[tuple[_Meeting, Path, tuple[Side, Side]]] = []
        self._run(keeps_categories=False)

    @property
    def words(self) -> set[int]:
        return {word for _, _, sides in self.clashes for side in sides for word in side.words}

    def slots(self) -> Iterator[tuple[int, Graph]]:
        """The positions at which one other word could mend the tree, each with the category that
        it would need. Such a word has a part in every clash."""
        suspects = self.words.intersection(*({*a.words, *b.words} for _, _, (a, b) in self.clashes))
        for leaf, (rule, start, *_) in enumerate(self._derivation):
            if rule.word and start in suspects and (slot := self._slot(leaf)):
                yield start, slot

    def _slot(self, leaf: int) -> Graph | None:
        unifier = RelaxingUnifier(self._tables.context)
        roots = {node: unifier.add(self._graph(node)) for node in self._owners}
        for mother, position, daughter in self._meetings():
            if daughter == leaf:
                slot = roots[mother][position]
            elif unifier.relax(roots[mother][position], roots[daughter][0]) != []:
                return None
        return unboxed(unifier.copy([slot]))

    @cached_property
    def is_plausible(self) -> bool:
        """Whether one side of each clash fits the rest of the tree. If neither does, withdrawing
        both has hidden a further mistake, and the explanation would mislead."""
        return bool(self._cyclic) or any(
            self._failures(side) <= len(self.clashes) for side in (0, 1)
        )

    def _failures(self, keeps: int) -> float:
        unifier = RelaxingUnifier(self._tables.context, keeps)
        roots = {node: unifier.add(self._graph(node)) for node in self._owners}
        total = 0
        for mother, position, daughter in self._meetings():
            failures = unifier.relax(roots[mother][position], roots[daughter][0])
            if failures is None:
                return math.inf
            total += len(failures)
        return total

    def explanation(self) -> Explanation:
        self._run(keeps_categories=True)
        unifier = Unifier()
        nodes = range(len(self._derivation))
        whole = unifier.copy([unifier.add(self._found[node])[0] for node in nodes])
        clashes = [
            TreeClash(
                rule=self._place(meeting.mother),
                path=path,
                sides=sides,
                wanted=view(self._wanted[meeting.daughter]),
                found=view(self._found[meeting.daughter]),
                node=meeting.daughter,
                variable=self._variable(meeting, path),
                is_cycle=meeting in self._cyclic,
            )
            for meeting, path, sides in self.clashes
        ]
        clashes.sort(key=lambda clash: self._derivation[clash.node].end)
        return Explanation(
            tuple(clashes), Tree.from_preorder(self._derivation, whole, self._tables.grammar.shown)
        )

    def _run(self, keeps_categories: bool) -> None:
        while True:
            try:
                return self._unify_all(keeps_categories)
            except _CycleError:
                continue  # a cycle cannot be undone, so begin again and leave that meeting out

    def _unify_all(self, keeps_categories: bool) -> None:
        self._unifier = unifier = RelaxingUnifier(self._tables.context)
        self._offsets: list[int] = []
        self._owners: list[int] = []
        self._wanted: dict[int, Graph] = {}
        self._found: dict[int, Graph] = {}
        self.clashes = []
        roots: dict[int, tuple[Ref, ...]] = {}
        for node in (_START, *range(len(self._derivation))):
            roots[node] = unifier.add(self._graph(node))
            self._offsets.append(int(roots[node][0]))  # type: ignore[arg-type]
            self._owners.append(node)
        for meeting in self._meetings():
            wanted, found = roots[meeting.mother][meeting.position], roots[meeting.daughter][0]
            if keeps_categories:
                self._wanted[meeting.daughter] = unboxed(unifier.copy([wanted]))
                self._found[meeting.daughter] = unboxed(unifier.copy([found]))
            self._meet(meeting, wanted, found)

    def _meetings(self) -> Iterator[_Meeting]:
        """In the parser's order: a daughter is complete before she meets her mother."""
        finished: list[int] = []
        for node in reversed(range(len(self._derivation))):
            for position in range(1, len(self._derivation[node].rule.graph.roots)):
                yield _Meeting(node, position, finished.pop())
            finished.append(node)
        yield _Meeting(_START, 0, 0)

    def _meet(self, meeting: _Meeting, wanted: Ref, found: Ref) -> None:
        if meeting in self._cyclic:
            assert isinstance(wanted, int) and isinstance(found, int)  # noqa: PT018
            failures: list[ClashingNodes] | None = [ClashingNodes((), wanted, found)]
        else:
            failures = self._unifier.relax(wanted, found)
        if failures is None:
            self._cyclic.add(meeting)
            raise _CycleError
        for path, left, right in failures:
            sides = (
                self._side(left, right, meeting.mother, path),
                self._side(right, left, meeting.daughter, path),
            )
            self.clashes.append((meeting, path, sides))

    def _side(self, value: int, other: int, fallback: int, path: Path) -> Side:
        unifier = self._unifier
        origins = [node for node in unifier.origins(value) if self._owner(node) is not None]
        decisive = [o for o in origins if not unifier.common_atoms(o, other)]
        origins = decisive or origins
        from_words = sorted((o for o in origins if self._words(o)), key=self._words)
        origins = from_words[-_WORDS_A_SIDE:] or origins[:1]
        words = tuple(sorted({word for origin in origins for word in self._words(origin)}))
        held = self._value(origins[-1] if decisive else value, value)
        if not origins:  # a term that the unifier has computed
            graph = self._graph(fallback)
            return Side(
                held,
                (),
                max(fallback, 0),
                self._span(fallback),
                self._place(fallback),
                name_of(graph) or "",
                path,
                False,
            )
        owner = self._owner(origins[-1])
        assert owner is not None
        graph = self._graph(owner)
        position, own_path = path_to(graph, origins[-1] - self._offsets[owner + 1])
        return Side(
            value=held,
            words=words,
            node=None if owner == _START else owner,
            span=self._span(owner),
            rule=self._place(owner),
            category=name_of(graph, position) or "",
            path=own_path,
            is_demand=position > 0 or owner == _START,
        )

    def _value(self, origin: int, merged: int) -> Value:
        """Atoms as their source has them; a structure with all that it has gathered."""
        is_atomic = isinstance(self._unifier.kind(origin), Box | AtomSet)
        return value_of(self._unifier.former_value(origin if is_atomic else merged))

    def _owner(self, value: int) -> int | None:
        """The node of the tree whose rule has brought `value`."""
        index = bisect_right(self._offsets, value) - 1
        owner = self._owners[index]
        return owner if value - self._offsets[index] < len(self._graph(owner).nodes) else None

    def _words(self, value: int) -> tuple[int, ...]:
        owner = self._owner(value)
        if owner is None or owner == _START or not self._derivation[owner].rule.is_entry:
            return ()
        return tuple(range(*self._span(owner)))

    def _span(self, node: int) -> tuple[int, int]:
        application = self._derivation[0 if node == _START else node]
        return application.start, application.end

    def _graph(self, node: int) -> Graph:
        grammar = self._tables.grammar
        graph = grammar.start_graph if node == _START else self._derivation[node].rule.graph
        return self._tables.working_graph(graph)

    def _place(self, node: int) -> Place:
        if node == _START:
            return start_place(self._tables.grammar)
        return _place(self._derivation[node].rule)

    def _variable(self, meeting: _Meeting, path: Path) -> str | None:
        if meeting.mother == _START:
            return None
        rule = self._derivation[meeting.mother].rule
        root, names = rule.graph.roots[meeting.position], rule.variables or {}
        along = (follow(rule.graph, root, path[:length]) for length in range(len(path) + 1))
        return next((names[ref] for ref in along if isinstance(ref, int) and ref in names), None)
