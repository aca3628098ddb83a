"""Unification that goes on after a clash, and knows where each value came from.

When two values clash, both are withdrawn: a new variable replaces them in every place that shares
them. So one mistake causes only one clash.

An ordinary atom has no identity, so it could neither be traced to its source nor be withdrawn from
all those places. Here each atom therefore sits in a node of its own, a `Box`.
"""

from collections import deque
from collections.abc import Container
from typing import NamedTuple, TypeAlias

from fstruct.limits import Limits
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.atoms import FALSE, AtomSet, common_atoms
from fstruct.values.formulas import Formula
from fstruct.values.graph import GAPPED, NAME, SLASH, STRUCTURE, Box, Graph, Path, Ref

_Equation: TypeAlias = tuple[Path, Ref, Ref]


class ClashingNodes(NamedTuple):
    """Two nodes that clashed at `path`. Their kinds and arcs can still be read."""

    path: Path
    left: int
    right: int


class RelaxingUnifier(Unifier):
    """A unifier that records each clash, withdraws the clashing values, and goes on."""

    __slots__ = ("_keeps", "_origins")

    def __init__(self, limits: Limits, keeps: int | None = None) -> None:
        """Make a unifier. If `keeps` is 0 or 1, a clash keeps the left or the right value."""
        super().__init__(limits)
        self._keeps = keeps
        self._origins: dict[int, list[int]] = {}

    def origins(self, node: int) -> list[int]:
        """Return the original nodes, other than variables, that were merged into `node`."""
        return self._origins.get(node) or [node]

    def relax(self, left: Ref, right: Ref) -> list[ClashingNodes] | None:
        """Unify two values, and return the clashes that were found.

        Return None if the result has a cycle. The unifier must not be used after that.
        """
        clashes: list[ClashingNodes] = []
        waiting: list[_Equation] = []
        self._solve([((), left, right)], clashes, waiting)
        while waiting:
            if not all(self.is_acyclic(ref) for _, *pair in waiting for ref in pair):
                return None
            solved = self._match_formulas([(a, b) for _, a, b in waiting])
            if not solved:
                path, a, b = waiting.pop(0)
                self._withdraw(ClashingNodes(path, self._node(a), self._node(b)), clashes)
                continue
            following = [(waiting[at][0], a, b) for at, pairs in solved.items() for a, b in pairs]
            waiting = [equation for at, equation in enumerate(waiting) if at not in solved]
            self._solve(following, clashes, waiting)
        return clashes if self.is_acyclic(left) else None

    def _node(self, ref: Ref) -> int:
        """Return the node that `ref` has become. An atom is put into a box."""
        ref = self.find(ref)
        return ref if isinstance(ref, int) else self.new(Box(ref))

    def _solve(
        self, equations: list[_Equation], clashes: list[ClashingNodes], waiting: list[_Equation]
    ) -> None:
        agenda = deque(equations)
        while agenda:
            path, left, right = agenda.popleft()
            left, right = self.find(left), self.find(right)
            if left == right:
                continue
            left, right = self._node(left), self._node(right)
            kind, other = self._nodes[left][0], self._nodes[right][0]
            if kind is None:
                self.bind(left, right)
            elif other is None:
                self.bind(right, left)
            elif self._formula(left) or self._formula(right):
                waiting.append((path, left, right))
            elif kind == other:
                self._join(left, left, right)
                if type(kind) is not Box:
                    arcs = self.arcs(left)
                    for feature, value in self.arcs(right).items():
                        held = arcs.setdefault(feature, value)
                        if held != value:
                            agenda.append(((*path, feature), held, value))
            elif (common := self.common_atoms(left, right)) is not None:
                self._join(self.new(common), left, right)
            else:
                self._withdraw(ClashingNodes(path, left, right), clashes)

    def _withdraw(self, clash: ClashingNodes, clashes: list[ClashingNodes]) -> None:
        clashes.append(clash)
        nodes = clash.left, clash.right
        survivor = self.new() if self._keeps is None else nodes[self._keeps]
        for node in set(nodes) - {survivor}:
            self.bind(node, survivor)

    def common_atoms(self, left: int, right: int) -> Box | AtomSet | None:
        """Return what two boxes or sets of atoms both admit, and None for any other nodes."""
        one, other = self.kind(left), self.kind(right)
        if not isinstance(one, Box | AtomSet) or not isinstance(other, Box | AtomSet):
            return None
        if isinstance(one, Box) and one == other:
            return one
        left_atoms = one.atom if isinstance(one, Box) else one
        right_atoms = other.atom if isinstance(other, Box) else other
        common = common_atoms(left_atoms, right_atoms)
        return common if common is None or isinstance(common, AtomSet) else Box(common)

    def _join(self, result: int, left: int, right: int) -> None:
        self._origins[result] = self.origins(left) + self.origins(right)
        self.bind(right, result)
        if left != result:
            self.bind(left, result)

    def former_value(self, node: int) -> Graph:
        """Return the value that `node` had when it was withdrawn or merged."""
        return unboxed(self.copy([self.new(self.kind(node), dict(self.arcs(node)))]))


def boxed(graph: Graph, without: Container[str], spell_out_gaps: bool) -> Graph:
    """Return `graph` with its atoms in boxes, and without the top-level features in `without`.

    With `spell_out_gaps`, "no gap" becomes a value too, so that it can clash and be withdrawn.
    """
    unifier = Unifier()
    roots = unifier.add(graph)
    for index, (kind, own) in enumerate(graph.nodes):
        is_category = index in roots
        if not own or isinstance(kind, Formula):
            continue
        arcs = {f: ref for f, ref in own if not (is_category and f in without)}
        if spell_out_gaps and kind == STRUCTURE:
            kind = GAPPED
            arcs[SLASH] = FALSE
        for feature, ref in arcs.items():
            if not isinstance(ref, int) and not (is_category and feature == NAME):
                arcs[feature] = unifier.new(Box(ref))
        unifier.bind(index, unifier.new(kind, arcs))
    return unifier.copy(roots)


def unboxed(graph: Graph) -> Graph:
    """Return `graph` with each box replaced by its atom, and "no gap" as a missing slash again."""
    unifier = Unifier()
    roots = unifier.add(graph)
    for index, (kind, own) in enumerate(graph.nodes):
        arcs = dict(own)
        gap = arcs.get(SLASH)
        if isinstance(kind, Box):
            unifier.bind(index, kind.atom)
        elif isinstance(gap, int) and graph.nodes[gap][0] == Box(FALSE):
            del arcs[SLASH]
            unifier.bind(index, unifier.new(STRUCTURE if arcs else None, arcs))
    return unifier.copy(roots)
