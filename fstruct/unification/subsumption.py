"""Subsumption: whether all the information in one structure is also in another."""

from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.unification.quasi_destructive import unify_graphs
from fstruct.values.atoms import AtomSet, common_atoms
from fstruct.values.formulas import Formula
from fstruct.values.graph import Graph, Kind, Ref
from fstruct.values.types import Type


def subsumes_graph(general: Graph, specific: Graph, limits: Limits = DEFAULT_LIMITS) -> bool:
    """Return whether `general` subsumes `specific`. Both graphs have one root.

    It does if each node of `general` maps to one value of `specific` that is at least as specific.
    Typed graphs must be filled; see `fstruct.types.unifier.filled`.
    """
    image: dict[int, Ref] = {}
    pending = [(general.roots[0], specific.roots[0])]
    while pending:
        ref, target = pending.pop()
        if not isinstance(ref, int):
            if ref != target:
                return False
        elif ref in image:
            if image[ref] != target:
                return False
        else:
            image[ref] = target
            kind, arcs = general.nodes[ref]
            if isinstance(kind, Formula):
                # Filling and simplifying changes a formula's shape, so test by unification.
                return unify_graphs(specific, general, limits) == specific
            if isinstance(kind, AtomSet):
                if not _covers(kind, specific, target):
                    return False
            elif kind is not None:
                if not isinstance(target, int) or not _admits(kind, specific.nodes[target][0]):
                    return False
                theirs = dict(specific.nodes[target][1])
                if any(feature not in theirs for feature, _ in arcs):
                    return False
                pending += [(value, theirs[feature]) for feature, value in arcs]
    return True


def _admits(kind: Kind, other: Kind) -> bool:
    if type(kind) is Type and type(other) is Type:
        return kind.meet(other) is other
    return kind == other


def _covers(atoms: AtomSet, graph: Graph, ref: Ref) -> bool:
    """Return whether `atoms` admits every atom that the value at `ref` can be."""
    other = graph.nodes[ref][0] if isinstance(ref, int) else ref
    is_atomic = not isinstance(ref, int) or isinstance(other, AtomSet)
    return is_atomic and common_atoms(atoms, other) == other
