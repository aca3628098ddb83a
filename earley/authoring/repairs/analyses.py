"""Tests a changed rule in a known analysis of a sentence, which is far quicker than parsing.

An analysis is unified once without the rule. What is left, its *surroundings*, says what the rule
finds below it and what is asked of it from above. Any version of the rule fits them or does not.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from earley.parsing.trees import Application
from fstruct import LimitError
from fstruct.limits import Limits
from fstruct.unification.quasi_destructive import Unifier
from fstruct.unification.relaxed import RelaxingUnifier, unboxed
from fstruct.values.graph import Graph, Ref
from grammar import Grammar, Rule
from grammar.analysis.output_features import without_features


class Surroundings(NamedTuple):
    """For each use of the rule, `graph` has a root for its mother and for each daughter."""

    graph: Graph
    clashes: int
    """The number of clashes that the analysis has without the rule."""

    def fit(self, rule: Graph) -> bool:
        unifier = Unifier()
        roots = unifier.add(self.graph)
        try:
            for first in range(0, len(roots), len(rule.roots)):
                if not all(map(unifier.unify, roots[first:], unifier.add(rule))):
                    return False
        except LimitError:
            return False
        return True


class Setting(NamedTuple):
    """What all analyses of one grammar share. The features `left_out` are not unified."""

    grammar: Grammar
    limits: Limits
    left_out: frozenset[str]
    graphs: dict[Graph, Graph]

    def graph(self, whole: Graph) -> Graph:
        if whole not in self.graphs:
            self.graphs[whole] = without_features(whole, self.left_out)
        return self.graphs[whole]


class Analysis:
    """A derivation of one sentence. It is a reading, or else a near miss that has clashes."""

    def __init__(
        self, derivation: Sequence[Application], setting: Setting, is_reading: bool
    ) -> None:
        self.rules = {id(step.rule): step.rule for step in derivation}
        self._derivation = derivation
        self._setting = setting
        self._is_reading = is_reading
        self._around: dict[int, Surroundings | None] = {}

    def __len__(self) -> int:
        return len(self._derivation)

    @cached_property
    def clashes(self) -> int:
        whole = None if self._is_reading else self._without(None)
        return whole.clashes if whole else int(not self._is_reading)

    def around(self, rule: Rule) -> Surroundings | None:
        """Return the surroundings of `rule`. None if it is not used, or if they have a cycle."""
        if id(rule) not in self._around:
            self._around[id(rule)] = self._without(rule) if id(rule) in self.rules else None
        return self._around[id(rule)]

    def _without(self, left_out: Rule | None) -> Surroundings | None:
        setting, clashes = self._setting, 0
        unifier = RelaxingUnifier(setting.limits)
        kept: list[Ref] = []
        pairs: list[tuple[Ref, Ref]] = []
        finished: list[Ref] = []
        for rule, *_ in reversed(self._derivation):
            if rule is left_out:
                roots: Sequence[Ref] = [unifier.new() for _ in rule.graph.roots]
                kept += roots
            else:
                roots = unifier.add(setting.graph(rule.graph))
            pairs += [(daughter, finished.pop()) for daughter in roots[1:]]
            finished.append(roots[0])
        pairs.append((unifier.add(setting.graph(setting.grammar.start_graph))[0], finished[0]))
        try:
            for wanted, found in pairs:
                if self._is_reading:
                    unifier.unify(wanted, found)
                elif (failures := unifier.relax(wanted, found)) is None:
                    return None
                else:
                    clashes += len(failures)
            graph = unifier.copy(kept)
        except LimitError:
            return None
        return Surroundings(graph if self._is_reading else unboxed(graph), clashes)
