"""Finds the definition that has brought a type to a node."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from fstruct.values.graph import Graph, Path, links
from fstruct.values.types import Definition, Fact, Type

_MOST_PATHS = 200


class Statement(NamedTuple):
    """The `fact` in `definition` that gives a value its type. None if no single one does."""

    definition: Definition
    fact: Fact | None

    @property
    def line(self) -> int:
        offset = self.fact.offset if self.fact else 0
        return self.definition.line + self.definition.text.count("\n", 0, offset)


def statement_for(
    graph: Graph, node: int, own: Sequence[Definition], rival: Type
) -> Statement | None:
    """Return the statement because of which `node` of `graph` clashes with the type `rival`.

    `own` are the definitions of the rule or entry that `graph` is. The statement may be in these,
    or in a type on a path to the node. Where no type clashes by itself, but only their bound, the
    most specific one is taken. A type may also follow from a feature that is written below it.
    """
    held: Type = graph.nodes[node][0]  # type: ignore[assignment]
    found = list(_statements(graph, node, own))
    clashing = [each for each in found if not each[0].meet(rival) and each[0].subsumes(held)]
    if clashing:
        return clashing[0][1]
    return min(found, key=lambda each: each[0].bits.bit_count())[1] if found else None


def _statements(
    graph: Graph, node: int, own: Sequence[Definition]
) -> Iterator[tuple[Type, Statement]]:
    """Yield each type that is given to `node`, with its statement: the outermost first."""
    top: Type = graph.nodes[0][0]  # type: ignore[assignment]
    implied = []
    seen: set[tuple[object, Path]] = set()
    for path, types in islice(_paths(graph, node), _MOST_PATHS):
        for depth, type_ in enumerate(types[: len(path) or 1]):
            rest = path[depth:]
            if (type_, rest) in seen:
                continue
            seen.add((type_, rest))
            inherited = (each for above in type_.ancestors() for each in above.definitions)
            for definition in (*(() if depth else own), *inherited):
                for fact in definition.facts:
                    if fact.path == rest and (given := type_of_fact(fact, top.hierarchy.named)):
                        yield given, Statement(definition, fact)
                    elif fact.path[: len(rest)] == rest and fact.path[len(rest) :]:
                        given = top.hierarchy.introducer(fact.path[len(rest)])
                        implied += [(given, Statement(definition, fact))] if given else []
    yield from implied


def type_of_fact(fact: Fact, named: Callable[[str], Type | None]) -> Type | None:
    """Return the type that `fact` gives its path. None for a tag, or an undefined type."""
    return None if fact.kind == "tag" else named(fact.value)


def _paths(graph: Graph, node: int) -> Iterator[tuple[Path, list[Type]]]:
    """Yield the paths from the first root to `node`, shortest first, with the types along each."""
    mothers: dict[int, list[tuple[str, int]]] = {}
    for index, each in enumerate(graph.nodes):
        for feature, target in links(each):
            mothers.setdefault(target, []).append((feature, index))
    queue: list[tuple[Path, list[int]]] = [((), [node])]
    for path, nodes in islice(queue, _MOST_PATHS * 50):
        if nodes[0] == graph.roots[0]:
            yield path, [graph.nodes[each][0] for each in nodes]  # type: ignore[misc]
        queue += [((f, *path), [mother, *nodes]) for f, mother in mothers.get(nodes[0], ())]
