"""Writes out all that a typed graph leaves unwritten, and removes it again."""

from collections.abc import Container

from fstruct.errors import LimitError
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph, Ref

_MOST_NODES = 1_000_000  # each level of types can double a structure, even in a small grammar


def filled(graph: Graph, left_out: Container[str] = ()) -> Graph:
    """Return `graph` with every feature that is appropriate to each node, but those `left_out`.

    Filled graphs are canonical: two are equal exactly when they subsume each other.
    """
    unifier = TypedUnifier()
    roots = unifier.add(graph)
    queue: list[Ref] = list(roots)
    seen = set(roots)
    for node in queue:
        assert type(node) is int
        type_ = unifier.type_of(node)
        features = {*type_.hierarchy.features_of(type_), *unifier.arcs(node)}
        values = {f: unifier.value(node, f) for f in sorted(features) if f not in left_out}
        unifier.replace_arcs(node, values)
        queue += [value for value in dict.fromkeys(values.values()) if value not in seen]
        seen.update(values.values())
        if len(queue) > _MOST_NODES:
            reason = f"written out, a structure has more than {_MOST_NODES} values, at a {type_}"
            raise LimitError("max_structure_size", reason)
    return unifier.copy(roots)


def compact(graph: Graph, left_out: Container[str] = ()) -> Graph:
    """Return `graph` without the features that say nothing, and without those `left_out`."""
    unifier = TypedUnifier()
    copy = unifier.compact_copy(unifier.add(graph), left_out)
    assert copy is not None
    return copy
