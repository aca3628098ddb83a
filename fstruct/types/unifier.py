"""Quasi-destructive unification of typed graphs (Copestake 2002, chapter 3).

Two nodes get the greatest lower bound of their types. If neither of them obeys the constraint of
that bound yet, the constraint is unified in. Lists are appended in this way. Results leave out what
the types imply. `filled` writes that out, and `compact` removes it again.
"""

from collections.abc import Container, Iterable
from typing import Any, TypeAlias

from fstruct.errors import LimitError
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Graph, Node, Path, Ref
from fstruct.values.types import FIRST, REST, TOP, Type, endless

_Arcs: TypeAlias = list[list[tuple[str, int]]]  # for each node of a copy: (feature, place)
_MOST_NODES = 1_000_000  # each level of types can double a structure, even in a small grammar


def has_features(type_: Type) -> bool:
    """Return whether the constraint of `type_` says more than its name."""
    _, arcs = type_.constraint.nodes[0]
    return bool(arcs)


class TypedUnifier(Unifier):
    """A `Unifier` for graphs in which every node has a type. They have no atoms."""

    __slots__ = ()

    def type_of(self, node: Ref) -> Type:
        return self._nodes[self.find(node)][0]  # type: ignore[index, return-value]

    def unify(self, left: Ref, right: Ref) -> bool:
        """Unify two nodes. The caller must rule out a cycle, as `compact_copy` does."""
        nodes: list[Any] = self._nodes  # `Any`, because a test for atoms would only cost time
        forward: dict[Any, Any] = self._forward
        temporary, offsets = self._arcs, self._offsets
        most = len(nodes) + self.limits.max_structure_size
        pending: list[tuple[Any, Any]] = [(left, right)]
        while pending:
            a, b = pending.pop()
            while a in forward:
                a = forward[a]
            while b in forward:
                b = forward[b]
            if a == b:
                continue
            type_a, arcs_a = nodes[a]
            type_b, arcs_b = nodes[b]
            bound = type_a.bounds.get(type_b) or type_a.meet(type_b)  # the cache saves a call
            if bound is None:
                if self._goes_on_after(a, b):
                    continue
                return False
            arcs_a, arcs_b = temporary.get(a) or arcs_a, temporary.get(b) or arcs_b
            # `a` will stand for both. If a node has arcs and obeys the bound, let that be `a`.
            if not arcs_a or (arcs_b and bound is type_b):
                a, b = b, a
                arcs_a, arcs_b = arcs_b, arcs_a
                type_a = type_b
            forward[b] = a
            if bound is not type_a:
                nodes[a] = (bound, nodes[a][1])
                if arcs_a and has_features(bound):  # a bare node stands for the constraint anyway
                    if len(nodes) > most:
                        return self._fails_by_a_cycle(a, bound)
                    pending.append((a, self._add_constraint(bound, a)))
            if arcs_b:
                arcs, offset = self.arcs(a), offsets[b]
                if type(arcs_b) is dict:  # temporary arcs need no offset
                    arcs_b, offset = arcs_b.items(), 0
                for feature, value in arcs_b:
                    value += offset
                    held = arcs.setdefault(feature, value)
                    if held != value:
                        pending.append((held, value))
        return True

    def _goes_on_after(self, left: int, right: int) -> bool:
        """Return whether to go on, although the types of these two nodes clash."""
        return False

    def _add_constraint(self, type_: Type, node: int) -> Ref:
        """Add the constraint of `type_`, which `node` must obey, and return its root."""
        return self.add(type_.constraint)[0]

    def _fails_by_a_cycle(self, node: int, type_: Type) -> bool:
        """End a unification that keeps growing. It fails on a cycle; anything else is an error."""
        if self.is_acyclic(node):
            most = self.limits.max_structure_size
            cause = f"one unification has added more than {most} values"
            raise endless(type_, "max_structure_size", cause)
        return False

    def value(self, ref: Ref, feature: str) -> Ref:
        """Return the value of `feature` at `ref`, whose type must have that feature."""
        node = self.find(ref)
        assert type(node) is int
        if not self.arcs(node):
            self.arcs(node).update(self.arcs(self._add_constraint(self.type_of(node), node)))  # type: ignore[arg-type]
        return self.arc_or_default(node, feature)

    def arc_or_default(self, node: int, feature: str) -> Ref:
        """Return the value of `feature`. If it is missing, add the one from its introducer."""
        arcs = self.arcs(node)
        if feature not in arcs:
            hierarchy = self.type_of(node).hierarchy
            arcs[feature] = self.new(hierarchy.defaults.get(feature) or hierarchy.named(TOP))
        return arcs[feature]

    def value_at(self, ref: Ref | None, path: Path) -> Ref | None:
        """Return the value at `path` below `ref`, or None if the types have no such path."""
        for feature in path:
            if ref is None:
                break
            type_ = self.type_of(ref)
            if introducer := type_.hierarchy.introducers.get(feature):
                is_appropriate = introducer.subsumes(type_)
            else:
                is_appropriate = feature in type_.hierarchy.features_of(type_)
            if not is_appropriate:
                return None
            ref = self.find(self.value(ref, feature))
        return ref

    def members(self, ref: Ref, path: Path = (), end: Ref | None = None) -> list[Ref]:
        """Return the members of the list at `path` below `ref`: all that are known, or to `end`."""
        found = []
        cell = self.value_at(ref, path)
        while cell != end:
            member = self.value_at(cell, (FIRST,))
            if member is None:
                break
            found.append(member)
            cell = self.value_at(cell, (REST,))
        return found

    def delete(self, ref: Ref, features: Container[str]) -> None:
        """Remove these features from the one node `ref`."""
        node = self.find(ref)
        assert type(node) is int
        kept = {name: value for name, value in self.arcs(node).items() if name not in features}
        self.replace_arcs(node, kept)

    def replace_arcs(self, node: int, arcs: dict[str, Ref]) -> None:
        self._nodes[node] = self.type_of(node).bare
        self._arcs[node] = arcs

    def unify_at(
        self, left: Graph, position: int, right: Graph, left_out: Container[str] | None = None
    ) -> Graph | None:
        """Unify one root of `left` with `right`, check for a cycle, and copy. None if that fails.

        With `left_out`, the result lacks that root and these features, as a dotted rule does.
        """
        roots = self.add(left)
        if not self.unify(roots[position], self.add(right)[0]):
            return None
        if left_out is None:
            return self.compact_copy(roots)
        return self.compact_copy(roots[:position] + roots[position + 1 :], left_out)

    def are_acyclic(self, roots: Iterable[Ref]) -> bool:
        top = self.new(self._nodes[0][0], {str(at): root for at, root in enumerate(roots)})
        return self.is_acyclic(top)

    def compact_copy(self, roots: Iterable[Ref], left_out: Container[str] = ()) -> Graph | None:
        """Copy what lies below `roots`, or return None if it has a cycle.

        The copy lacks the features `left_out`, and those that say nothing: that have the most
        general value which they can have, and share it with no other.
        """
        nodes: list[Any] = self._nodes
        forward: dict[Any, Any] = self._forward
        temporary, offsets = self._arcs, self._offsets
        ends: list[Any] = [self.find(root) for root in roots]
        queue = list(dict.fromkeys(ends))
        places = {node: place for place, node in enumerate(queue)}
        degrees = [0] * len(queue)
        all_arcs: _Arcs = []
        for node in queue:
            own: Any = temporary.get(node)
            if own:
                own, offset = sorted(own.items()), 0
            else:
                own, offset = nodes[node][1], offsets[node]
            arcs = []
            for feature, value in own:
                if feature not in left_out:
                    value += offset
                    while value in forward:
                        value = forward[value]
                    if value in places:
                        place = places[value]
                        degrees[place] += 1
                    else:
                        place = places[value] = len(queue)
                        queue.append(value)
                        degrees.append(1)
                    arcs.append((feature, place))
            all_arcs.append(arcs)
        new_roots = [places[end] for end in ends]
        if _has_cycle(all_arcs, degrees[:], dict.fromkeys(new_roots)):
            return None
        for root in new_roots:
            degrees[root] += 1
        return _compacted(new_roots, [nodes[node][0] for node in queue], all_arcs, degrees)


def _has_cycle(arcs: _Arcs, degrees: list[int], roots: Iterable[int]) -> bool:
    """Remove nodes that no arc leads to, as long as there are any. Only a cycle remains."""
    removed = [root for root in roots if not degrees[root]]
    for node in removed:
        for _, target in arcs[node]:
            degrees[target] -= 1
            if not degrees[target]:
                removed.append(target)
    return len(removed) < len(arcs)


def _compacted(roots: list[int], types: list[Type], all_arcs: _Arcs, degrees: list[int]) -> Graph:
    """Drop the arcs that say nothing. An unshared node comes after its mother, so go backwards."""
    default = types[0].hierarchy.defaults.get
    for node in range(len(types) - 1, -1, -1):
        if arcs := all_arcs[node]:
            all_arcs[node] = kept = []
            for arc in arcs:
                feature, target = arc
                if degrees[target] > 1 or all_arcs[target] or types[target] is not default(feature):
                    kept.append(arc)
                else:
                    degrees[target] = 0
    remaining = [node for node, degree in enumerate(degrees) if degree]
    places = dict(zip(remaining, range(len(remaining)), strict=True))
    nodes: list[Node] = []
    for node in remaining:
        if arcs := all_arcs[node]:
            nodes.append((types[node], tuple([(name, places[target]) for name, target in arcs])))
        else:
            nodes.append(types[node].bare)
    return Graph(tuple([places[root] for root in roots]), tuple(nodes))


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
