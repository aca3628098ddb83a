"""The parser's tables, with a Complete that counts clashes instead of failing."""

from typing import NamedTuple

from earley.parsing.chart.states import (
    DottedState,
    Edge,
    FoundCategory,
    Step,
    WantedCategory,
    steps_of,
)
from earley.parsing.chart.tables import Tables
from fstruct.unification.relaxed import RelaxingUnifier, boxed
from fstruct.values.graph import Graph, Path
from fstruct.values.walks import subgraph


class _Match(NamedTuple):
    bindings: Graph
    clashes: tuple[Path, ...]


class RelaxedTables(Tables):
    """Tables in which each atom has a node of its own; see `fstruct.unification.relaxed`."""

    def __init__(self, strict: Tables) -> None:
        self._boxed: dict[Graph, Graph] = {}
        self._matches: dict[tuple[WantedCategory, FoundCategory], _Match] = {}
        super().__init__(strict.grammar, strict.limits, strict.left_out, like=strict)

    def working_graph(self, graph: Graph) -> Graph:
        if graph not in self._boxed:
            self._boxed[graph] = boxed(graph, self.left_out, self.quick_check.has_gaps)
        return self._boxed[graph]

    def relax(
        self, edge: Edge, category: FoundCategory, most: int
    ) -> tuple[DottedState, tuple[Path, ...]] | None:
        """Move the dot over `category`, and return the new state and the paths that clash.

        Return None if more than `most` paths clash.
        """
        want = edge.want
        if self.quick_check.fewest_clashes(want.mask & category.mask) > most:
            return None
        if (want, category) not in self._matches:
            self._matches[want, category] = self._relaxed_match(want, category)
            self.size += 1
        bindings, clashes = self._matches[want, category]
        return (self._state(edge.target, bindings), clashes) if len(clashes) <= most else None

    def _relaxed_match(self, want: WantedCategory, category: FoundCategory) -> _Match:
        unifier = RelaxingUnifier(self.limits)
        daughter, *bindings = unifier.add(want.graph)
        failures = unifier.relax(daughter, unifier.add(category.graph)[0])
        if failures is None:  # a cycle counts as one clash, and the daughter binds no values
            return _Match(subgraph(want.graph, *bindings), ((),))
        return _Match(unifier.copy(bindings), tuple(failure.path for failure in failures))

    def _step(self, index: int, dot: int) -> Step:
        if index not in self._steps:
            rule = self.grammar.rules[index]
            self._steps[index] = steps_of(rule, self.working_graph(rule.graph))
        return self._steps[index][dot]
