"""Tests a changed rule in a known analysis of a sentence, which is far quicker than parsing.

An analysis is unified once without the rule. What is left, its *surroundings*, says what the rule
finds below it and what is asked of it from above. Any version of the rule fits them or does not.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from earley.parsing.trees import Application
from fstruct import LimitError
from fstruct.limits import Limits
from fstruct.unification.quasi_destructive import Unifier
from fstruct.unification.relaxed import RelaxingUnifier, unboxed
from fstruct.values.graph import Graph, Ref
from grammar import Rule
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


class AnalysisSettings(NamedTuple):
    """What all analyses of one grammar share. The features `left_out` are not unified."""

    start: Graph
    limits: Limits
    left_out: frozenset[str]
    cache: dict[Graph, Graph]

    def reduced(self, graph: Graph) -> Graph:
        if graph not in self.cache:
            self.cache[graph] = without_features(graph, self.left_out)
        return self.cache[graph]


@dataclass(eq=False)
class Analysis:
    """A derivation of one sentence. It is a reading, or else a near miss that has clashes."""

    derivation: Sequence[Application]
    settings: AnalysisSettings
    is_reading: bool

    def __post_init__(self) -> None:
        self.rules = {id(step.rule): step.rule for step in self.derivation}
        self._around: dict[int, Surroundings | None] = {}

    @cached_property
    def clashes(self) -> int:
        if self.is_reading:
            return 0
        whole = self._without(None)
        return whole.clashes if whole else 1

    def around(self, rule: Rule) -> Surroundings | None:
        """Return the surroundings of `rule`. None if it is not used, or if they have a cycle."""
        if id(rule) not in self._around:
            self._around[id(rule)] = self._without(rule) if id(rule) in self.rules else None
        return self._around[id(rule)]

    def has_clash_at(self, rule: Rule) -> bool:
        """Return whether this analysis has fewer clashes without `rule`."""
        around = self.around(rule)
        return around is not None and around.clashes < self.clashes

    def _without(self, left_out: Rule | None) -> Surroundings | None:
        """Unify the derivation, with an empty structure for each category of `left_out`."""
        settings = self.settings
        unifier = RelaxingUnifier(settings.limits)
        kept: list[Ref] = []  # the categories of `left_out`
        pairs: list[tuple[Ref, Ref]] = []  # a daughter, and the mother of the rule below it
        finished: list[Ref] = []  # the mothers that still wait for the rule above them
        for rule, *_ in reversed(self.derivation):
            if rule is left_out:
                roots: Sequence[Ref] = [unifier.new() for _ in rule.graph.roots]
                kept += roots
            else:
                roots = unifier.add(settings.reduced(rule.graph))
            pairs += [(daughter, finished.pop()) for daughter in roots[1:]]
            finished.append(roots[0])
        pairs.append((unifier.add(settings.reduced(settings.start))[0], finished[0]))
        clashes = 0
        try:
            for wanted, found in pairs:
                if self.is_reading:
                    unifier.unify(wanted, found)
                elif (failures := unifier.relax(wanted, found)) is None:
                    return None
                else:
                    clashes += len(failures)
            graph = unifier.copy(kept)
        except LimitError:
            return None
        return Surroundings(graph if self.is_reading else unboxed(graph), clashes)


def surroundings_of(rule: Rule, analyses: Iterable[Analysis]) -> list[Surroundings]:
    """Return the different surroundings that `rule` has in `analyses`."""
    found = (analysis.around(rule) for analysis in analyses)
    return list(dict.fromkeys(filter(None, found)))


def fits_any(rule: Graph, surroundings: Iterable[Surroundings]) -> bool:
    return any(around.fit(rule) for around in surroundings)
