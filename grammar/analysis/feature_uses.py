"""Lists how one rule uses its features: with an atom, a structure, or a variable."""

from collections.abc import Container, Iterable, Iterator
from itertools import combinations
from typing import Literal, NamedTuple, TypeAlias

from fstruct.values.atoms import AtomSet, SimpleAtom
from fstruct.values.formulas import Formula
from fstruct.values.graph import GAPPED, NAME, STRUCTURE, Graph, Path, Ref, in_degrees
from fstruct.values.walks import arcs_of, follow, values_within
from grammar.rule import Rule

DEPTH = 4  # longer paths are not listed

UseKind: TypeAlias = Literal["atom", "structure", "shared", "lone"]
"""A lone variable stands only once in its rule. A set of atoms counts as an atom."""


class FeaturePlace(NamedTuple):
    """A path in one category of a rule. Position 0 is the mother, 1 the first daughter category."""

    position: int
    path: Path


class FeatureUse(NamedTuple):
    place: FeaturePlace
    kind: UseKind
    ref: Ref


def category_names(rule: Rule) -> list[str]:
    """Return the name at each position."""
    return [rule.name, *(symbol for symbol in rule.body if isinstance(symbol, str))]


def feature_uses(graph: Graph, skipped: Container[str] = ()) -> Iterator[FeatureUse]:
    """Yield the features of each category, outer ones first, without the outer ones `skipped`."""
    degrees = in_degrees(graph)
    for position, root in enumerate(graph.roots):
        pending: list[tuple[Path, Ref]] = [((), root)]
        for above, node in pending:
            for feature, ref in arcs_of(graph, node):
                if not above and (feature == NAME or feature in skipped):
                    continue
                path = (*above, feature)
                value = graph.nodes[ref][0] if type(ref) is int else AtomSet
                is_structure = value in (STRUCTURE, GAPPED)
                kind: UseKind = "atom"
                if type(ref) is int and degrees[ref] > 1:
                    kind = "shared"
                elif is_structure:
                    kind = "structure"
                elif value is None:
                    kind = "lone"
                yield FeatureUse(FeaturePlace(position, path), kind, ref)
                if is_structure and len(path) < DEPTH:
                    pending.append((path, ref))


def nested_text(path: Path, value: str) -> str:
    """Return `value` at `path` in the bracket notation: `AGR=[NUM=sg]`."""
    return f"{'=['.join(path)}={value}{']' * (len(path) - 1)}"


def is_left_out(graph: Graph, place: FeaturePlace) -> bool:
    """Return whether a rule says nothing about `place`, not even through a variable above it."""
    root = ref = graph.roots[place.position]
    for feature in place.path:
        if type(ref) is not int or graph.nodes[ref][0] not in (STRUCTURE, GAPPED):
            return False
        if ref != root and in_degrees(graph)[ref] > 1:
            return False
        inner = follow(graph, ref, (feature,))
        if inner is None:
            return True
        ref = inner
    return False


def atoms_at(graph: Graph, ref: Ref) -> frozenset[Ref]:
    """Return the atoms that are named at `ref`."""
    if type(ref) is not int:
        return frozenset([ref]) if isinstance(ref, SimpleAtom) else frozenset()
    kind = graph.nodes[ref][0]
    return kind.members if isinstance(kind, AtomSet) else frozenset()


def has_formula(graph: Graph) -> bool:
    """Return whether `graph` has a term, a sequence or a set. Most graphs have none."""
    types: set[type] = {type(kind) for kind, _ in graph.nodes}
    types.update({type(ref) for _, arcs in graph.nodes for _, ref in arcs})
    return any(issubclass(each, Formula) for each in types)


def formula_features(rules: Iterable[Rule]) -> frozenset[str]:
    """Return the outer features that hold a term, a sequence or a set in some mother."""
    found = set()
    graphs = {id(rule.graph): rule.graph for rule in rules if not rule.is_plain}
    for graph in filter(has_formula, graphs.values()):
        for feature, ref in arcs_of(graph, graph.roots[0]):
            values = values_within(graph, ref)
            if feature not in found and any(isinstance(each, Formula) for each in values):
                found.add(feature)
    return frozenset(found)


def shared_places(uses: list[FeatureUse]) -> Iterator[tuple[FeaturePlace, FeaturePlace]]:
    """Yield each pair of places that share a value."""
    groups: dict[Ref, list[FeaturePlace]] = {}
    for use in uses:
        if use.kind == "shared":
            groups.setdefault(use.ref, []).append(use.place)
    return (pair for places in groups.values() for pair in combinations(places, 2))
