"""Turns the analyses with the fewest clashes into explanations, the most helpful first.

A `Replay` unifies one analysis again, as a whole, to find where each clashing value came from. The
`Ranking` sorts them, and suggests words that would remove the clashes.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from earley.diagnosis.clashes.search import RelaxedTables
from earley.diagnosis.data import Explanation, Place, Replacement, Side, TreeClash
from earley.diagnosis.vocabulary import Vocabulary
from earley.parsing.chart.quick_check import FOUND, WANTED
from earley.parsing.trees import Application, Drawing, Tree
from fstruct.structure import graph_of_value, value_of, view
from fstruct.unification.quasi_destructive import Unifier, unify_graphs
from fstruct.unification.relaxed import ClashingNodes, RelaxingUnifier, unboxed
from fstruct.values.atoms import AtomSet
from fstruct.values.graph import Box, Graph, Path, Ref
from fstruct.values.walks import follow, path_to
from grammar import Grammar
from grammar.rule import category_text, name_of

_WORDS_PER_SIDE = 2  # of many words that agree with each other, the last ones are named
_START = -1  # stands for the start category among the nodes of a tree
_WORDS_SUGGESTED = 3
_FAR_BEHIND = 0.5  # a word is left out if its `unlikeness` is so much above that of the best
_Entries: TypeAlias = tuple[Graph, int, list[str]]  # a category, its mask, and the words with it


def start_place(grammar: Grammar) -> Place:
    source = grammar.start_source
    if source is None:
        return Place.of(grammar.rules[0])
    return Place(source.file, source.line, f"%start {category_text(grammar.start_graph)}")


class _Attachment(NamedTuple):
    """One unification: of node `daughter` with the category at `position` in `mother`'s rule."""

    mother: int
    position: int
    daughter: int


class _Failure(NamedTuple):
    attachment: _Attachment
    path: Path
    sides: tuple[Side, Side]


class Replay:
    """One analysis, unified again from the bottom up. A node is an index into the derivation."""

    def __init__(self, tables: RelaxedTables, derivation: Sequence[Application]) -> None:
        self._tables = tables
        self._derivation = derivation
        self._nodes = range(_START, len(derivation))
        self._cyclic: set[_Attachment] = set()
        while not self._unify_all():
            pass  # a cycle cannot be undone, so begin again and skip that unification

    @property
    def words(self) -> set[int]:
        return {word for clash in self.clashes for side in clash.sides for word in side.words}

    def slots(self) -> Iterator[tuple[int, Graph]]:
        """Yield each position at which another word could repair the tree, with its category.

        The category is the one that the new word would need. The old word is in every clash.
        """
        suspects = self.words
        for _, _, (wanted, found) in self.clashes:
            suspects &= {*wanted.words, *found.words}
        for leaf, (rule, start, *_) in enumerate(self._derivation):
            if rule.word and start in suspects and (slot := self._slot(leaf)):
                yield start, slot

    def _slot(self, leaf: int) -> Graph | None:
        """Return the category that the tree needs at `leaf`, or None if the rest clashes too."""
        unifier = RelaxingUnifier(self._tables.limits)
        roots = self._add_rules(unifier)
        for mother, position, daughter in self._attachments():
            if daughter == leaf:
                slot = roots[mother][position]
            elif unifier.relax(roots[mother][position], roots[daughter][0]) != []:
                return None
        return unboxed(unifier.copy([slot]))

    @cached_property
    def is_plausible(self) -> bool:
        """Whether one side of each clash fits the rest of the tree.

        If neither does, then removing both values has hidden a further mistake, and the explanation
        would mislead.
        """
        return bool(self._cyclic) or self._has_no_more_clashes(0) or self._has_no_more_clashes(1)

    def _has_no_more_clashes(self, keeps: int) -> bool:
        """Unify again, but keep the wanted (`keeps` = 0) or the found (1) value of each clash."""
        unifier = RelaxingUnifier(self._tables.limits, keeps)
        roots = self._add_rules(unifier)
        total = 0
        for mother, position, daughter in self._attachments():
            failures = unifier.relax(roots[mother][position], roots[daughter][0])
            if failures is None:
                return False
            total += len(failures)
        return total <= len(self.clashes)

    def explanation(self) -> Explanation:
        self._unify_all(keeps_categories=True)
        unifier = Unifier()
        nodes = range(len(self._derivation))
        whole = unifier.copy([unifier.add(self._found[node])[0] for node in nodes])
        clashes = []
        for attachment, path, sides in self.clashes:
            node, rule = attachment.daughter, self._place(attachment.mother)
            wanted, found = view(self._wanted[node]), view(self._found[node])
            variable = self._variable(attachment, path)
            is_cycle = attachment in self._cyclic
            clashes.append(TreeClash(rule, path, sides, wanted, found, node, variable, is_cycle))
        clashes.sort(key=lambda clash: self._derivation[clash.node].end)
        drawing = Drawing(self._tables.grammar.shown, self._tables.grammar.spliced)
        return Explanation(tuple(clashes), Tree.from_preorder(self._derivation, whole, drawing))

    def _add_rules(self, unifier: RelaxingUnifier) -> dict[int, tuple[Ref, ...]]:
        """Return the mother and the daughters of each node, in `unifier`."""
        return {node: unifier.add(self._graph(node)) for node in self._nodes}

    def _unify_all(self, keeps_categories: bool = False) -> bool:
        """Fill `clashes`. Return False on meeting a new cycle, which then joins `_cyclic`."""
        self._unifier = unifier = RelaxingUnifier(self._tables.limits)
        self.clashes: list[_Failure] = []
        self._wanted: dict[int, Graph] = {}
        self._found: dict[int, Graph] = {}
        roots = self._add_rules(unifier)
        self._offsets = [first for first, *_ in roots.values() if isinstance(first, int)]
        """Where the values of each of `_nodes` begin in the unifier."""
        for attachment in self._attachments():
            mother, position, daughter = attachment
            wanted, found = roots[mother][position], roots[daughter][0]
            if keeps_categories:
                self._wanted[daughter] = unboxed(unifier.copy([wanted]))
                self._found[daughter] = unboxed(unifier.copy([found]))
            if attachment in self._cyclic:
                assert isinstance(wanted, int) and isinstance(found, int)  # noqa: PT018
                failures: list[ClashingNodes] | None = [ClashingNodes((), wanted, found)]
            else:
                failures = unifier.relax(wanted, found)
            if failures is None:
                self._cyclic.add(attachment)
                return False
            for path, left, right in failures:
                ours = self._side(left, right, mother, path)
                theirs = self._side(right, left, daughter, path)
                self.clashes.append(_Failure(attachment, path, (ours, theirs)))
        return True

    def _attachments(self) -> Iterator[_Attachment]:
        """Yield the attachments bottom-up: each daughter is complete before it is attached."""
        finished: list[int] = []
        for node in reversed(range(len(self._derivation))):
            for position in range(1, len(self._derivation[node].rule.graph.roots)):
                yield _Attachment(node, position, finished.pop())
            finished.append(node)
        yield _Attachment(_START, 0, 0)

    def _side(self, value: int, other: int, fallback: int, path: Path) -> Side:
        """Return the side of a clash that has `value`, with the words or rule that it came from.

        `other` is the value that it clashes with. A value that is in no rule is attributed to the
        node `fallback`.
        """
        unifier = self._unifier
        origins = [node for node in unifier.origins(value) if self._owner(node) is not None]
        decisive = [o for o in origins if not unifier.common_atoms(o, other)]
        origins = decisive or origins
        from_words = sorted((o for o in origins if self._words(o)), key=self._words)
        origins = from_words[-_WORDS_PER_SIDE:] or origins[:1]
        words = tuple(sorted({word for origin in origins for word in self._words(origin)}))
        # Atoms are shown as they are written, and a structure as it is after merging.
        is_atomic = decisive and isinstance(unifier.kind(origins[-1]), Box | AtomSet)
        held = value_of(unifier.former_value(origins[-1] if is_atomic else value))
        if origins:
            owner = self._owner(origins[-1])
            assert owner is not None
            offset = self._offsets[self._nodes.index(owner)]
            position, path = path_to(self._graph(owner), origins[-1] - offset)
        else:  # a term that the unifier has computed
            owner, position = max(fallback, 0), 0
        return Side(
            value=held,
            words=words,
            node=None if owner == _START else owner,
            span=self._span(owner),
            rule=self._place(owner if origins else fallback),
            category=name_of(self._graph(owner), position) or "",
            path=path,
            is_demand=position > 0 or owner == _START,
        )

    def _owner(self, value: int) -> int | None:
        """Return the tree node whose rule contains `value`, or None if the unifier created it."""
        index = bisect_right(self._offsets, value) - 1
        owner = self._nodes[index]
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
        return Place.of(self._derivation[node].rule)

    def _variable(self, attachment: _Attachment, path: Path) -> str | None:
        if attachment.mother == _START:
            return None
        rule = self._derivation[attachment.mother].rule
        root = rule.graph.roots[attachment.position]
        names = rule.variables or {}
        along = (follow(rule.graph, root, path[:length]) for length in range(len(path) + 1))
        return next((names[ref] for ref in along if isinstance(ref, int) and ref in names), None)


class _Candidate(NamedTuple):
    """An analysis that may become an explanation, with the word replacements that repair it."""

    replay: Replay
    replacements: tuple[Replacement, ...]
    smallest_change: float

    def rank(self, named: set[int]) -> tuple[object, ...]:
        """Return a sort key; the lowest is best. Earlier explanations have `named` some words."""
        clashes = self.replay.clashes
        blamed = {change.position for change in self.replacements} or self.replay.words
        return (
            len(clashes),  # the fewest mistakes
            not (self.replacements or self.replay.is_plausible),  # no hidden further mistake
            named.issuperset(blamed),  # a word that was not named yet
            self.smallest_change,  # a small change to one word repairs it
            sum(not side.words for clash in clashes for side in clash.sides),  # words, not rules
        )


class Ranking:
    """Ranks the analyses of one grammar. It remembers which words fit a category."""

    def __init__(self, tables: RelaxedTables, vocabulary: Vocabulary) -> None:
        self.tables = tables
        self._vocabulary = vocabulary
        self._entries: dict[str, list[_Entries]] = {}
        self._fitting: dict[Graph, list[str]] = {}

    def best_explanations(
        self, replays: Sequence[Replay], tokens: Sequence[str], limit: int
    ) -> tuple[list[Explanation], int]:
        """Return at most `limit` different explanations, best first, and the number left out."""
        alike: dict[frozenset[object], list[_Candidate]] = {}
        for replay in replays:
            if replay.clashes:
                alike.setdefault(_claims(replay), []).append(self._candidate(replay, tokens))
        named: set[int] = set()
        waiting = [min(group, key=lambda each: each.rank(named)) for group in alike.values()]
        best: list[Explanation] = []
        while waiting and len(best) < limit:
            chosen = min(waiting, key=lambda each: each.rank(named))
            waiting.remove(chosen)
            named.update(chosen.replay.words)
            best.append(replace(chosen.replay.explanation(), replacements=chosen.replacements))
        return best, len(waiting)

    def _candidate(self, replay: Replay, tokens: Sequence[str]) -> _Candidate:
        sizes: dict[Replacement, float] = {}
        for position, slot in replay.slots():
            token = tokens[position]
            closest = self._vocabulary.most_like(token, self._words_for(slot))[:_WORDS_SUGGESTED]
            scores = {word: self._vocabulary.unlikeness(token, word) for word in closest}
            if closest:
                least = scores[closest[0]]
                words = tuple(word for word in closest if scores[word] <= least + _FAR_BEHIND)
                sizes[Replacement(position, words)] = least
        replacements = tuple(sorted(sizes, key=sizes.__getitem__))
        return _Candidate(replay, replacements, min(sizes.values(), default=math.inf))

    def _words_for(self, slot: Graph) -> list[str]:
        """Return the words that fit the category `slot`."""
        if slot not in self._fitting:
            wanted = self.tables.quick_check.mask(slot, WANTED)
            found = []
            for category, mask, words in self._entries_of(name_of(slot) or ""):
                if not mask & wanted and unify_graphs(slot, category):
                    found += words
            self._fitting[slot] = list(dict.fromkeys(found))
        return self._fitting[slot]

    def _entries_of(self, name: str) -> list[_Entries]:
        if name not in self._entries:
            grammar = self.tables.grammar
            by_graph: dict[int, _Entries] = {}
            for index in grammar.by_mother[name]:
                rule = grammar.rules[index]
                if not rule.word:
                    continue
                if id(rule.graph) not in by_graph:
                    mask = self.tables.quick_check.mask(rule.graph, FOUND)
                    by_graph[id(rule.graph)] = rule.graph, mask, []
                _, _, words = by_graph[id(rule.graph)]
                words.append(rule.word)
            self._entries[name] = list(by_graph.values())
        return self._entries[name]


def _claims(replay: Replay) -> frozenset[object]:
    """Return the clashing values and their sources. Analyses with equal claims say the same.

    If a side of a clash comes from words, a side that comes from a rule is ignored.
    """
    claims = set()
    for clash in replay.clashes:
        sides = [side for side in clash.sides if side.words] or clash.sides
        claims.add(frozenset((s.path, graph_of_value(s.value), s.words or s.rule) for s in sides))
    return frozenset(claims)
