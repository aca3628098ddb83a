"""Quasi-destructive unification, after Tomabechi (1991).

Unifying only makes temporary forwardings and temporary arcs, so a failure has copied nothing.
On success, `copy` reads the result out and shares what did not change. Tomabechi keeps the
temporary fields in the nodes and invalidates them with a global counter. Here they belong to
a `Unifier`, so graphs stay immutable, and are safe across threads and interruptions.

Parsing spends most of its time here, so `_merge`, `is_acyclic` and `copy` use three shortcuts:

- Adding a graph does not change its arcs. Each node has an offset, which is added on reading.
- They follow one forwarding themselves, and call `find` only for a longer chain.
- They test `type(ref) is int` for a node and `type(kind) is str` for a structure, which is much
  faster than `isinstance` with an abstract class such as `Formula`.
"""

from collections.abc import Iterable, Mapping
from typing import cast

from fstruct.errors import LimitError
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.unification.open_formulas import OpenFormula, solvable_now
from fstruct.values.atoms import AtomSet, common_atoms
from fstruct.values.formulas import Filler, Formula, Hole
from fstruct.values.graph import GAPPED, SLASH, STRUCTURE, VARIABLE, Box, Graph, Kind, Node, Ref
from fstruct.values.walks import with_canonical_sets


class Unifier:
    """The temporary state of a series of unifications. Do not use it again after a failure."""

    __slots__ = ("_arcs", "_forward", "_nodes", "_offsets", "copied", "limits")

    def __init__(self, limits: Limits = DEFAULT_LIMITS) -> None:
        self.limits = limits
        self._nodes: list[Node] = []
        self._offsets: list[int] = []  # for each node, where its graph begins in `_nodes`
        self._forward: dict[Ref, Ref] = {}
        self._arcs: dict[int, dict[str, Ref]] = {}  # these replace a node's own arcs
        self.copied: dict[int, int] = {}  # each node of the latest `copy`, in order: its new index

    def add(self, graph: Graph) -> tuple[Ref, ...]:
        """Add `graph`, renamed apart from the nodes that are already here. Return its roots."""
        offset = len(self._nodes)
        self._nodes += graph.nodes
        self._offsets += [offset] * len(graph.nodes)
        if not offset:
            return graph.roots
        return tuple([root + offset if type(root) is int else root for root in graph.roots])

    def new(self, kind: Kind = None, arcs: dict[str, Ref] | None = None) -> int:
        """Make a node; without arguments, a variable."""
        index = len(self._nodes)
        self._nodes.append((kind, ()))
        self._offsets.append(0)
        if arcs:
            self._arcs[index] = arcs
        return index

    def find(self, ref: Ref) -> Ref:
        """Follow the forwardings from `ref`, and return the value at their end.

        The chain is shortened on the way (path compression). Otherwise, a value that is shared all
        along a deep tree would make a chain as long as the sentence.
        """
        forward, end = self._forward, ref
        while end in forward:
            end = forward[end]
        while ref in forward:
            following = forward[ref]
            forward[ref] = end
            ref = following
        return end

    def bind(self, node: int, value: Ref) -> None:
        """Forward `node` to `value`, without checking that they unify."""
        self._forward[node] = value

    def kind(self, node: int) -> Kind:
        return self._nodes[node][0]

    def arcs(self, node: int) -> dict[str, Ref]:
        """Return the temporary arcs of `node`. They begin as a copy of its permanent arcs."""
        arcs = self._arcs.get(node)
        if arcs is None:
            own, offset = self._nodes[node][1], self._offsets[node]
            if offset:
                arcs = {name: ref + offset if type(ref) is int else ref for name, ref in own}
            else:
                arcs = dict(own)
            self._arcs[node] = arcs
        return arcs

    def admits_features(self, node: int) -> bool:
        return self.kind(node) in (None, STRUCTURE, GAPPED)

    def extend(self, ref: Ref, feature: str) -> Ref | None:
        """Return the value of `feature` in `ref`, adding it as a variable if it is missing.

        Return None if `ref` is neither a structure nor a variable.
        """
        node = self.find(ref)
        if type(node) is not int or not self.admits_features(node):
            return None
        arcs = self.arcs(node)
        if feature not in arcs:
            arcs[feature] = self.new()
            self._nodes[node] = (GAPPED if SLASH in arcs else STRUCTURE, ())
        return arcs[feature]

    def unify(self, left: Ref, right: Ref) -> bool:
        """Unify two values, and return whether that succeeded.

        The caller must then rule out a cycle with `is_acyclic`.
        """
        waiting: list[tuple[Ref, Ref]] = []
        if not self._merge([(left, right)], waiting):
            return False
        while waiting:
            if not all(self.is_acyclic(ref) for pair in waiting for ref in pair):
                return False
            solved = self._match_formulas(waiting)
            waiting = [pair for index, pair in enumerate(waiting) if index not in solved]
            pairs = [pair for pairs in solved.values() for pair in pairs]
            if not solved or not self._merge(pairs, waiting):
                return False
        return True

    def _match_formulas(self, waiting: list[tuple[Ref, Ref]]) -> dict[int, list[tuple[Ref, Ref]]]:
        """Fill the formulas of `waiting`, and merge those that match. See `solvable_now`."""
        filled = [(self._evaluate(left), self._evaluate(right)) for left, right in waiting]
        solved = solvable_now(filled, self._open_formula, self.limits)
        for index in solved:
            left, right = map(self.find, filled[index])
            if left != right and self._formula(left):
                self._forward[right] = left
        return solved

    def _open_formula(self, ref: Ref) -> OpenFormula[Ref] | None:
        formula = self._formula(ref)
        return (formula, self.arcs(ref)) if formula and type(ref) is int else None

    def _merge(self, pending: list[tuple[Ref, Ref]], waiting: list[tuple[Ref, Ref]]) -> bool:
        """Unify the `pending` pairs. A pair with an open formula goes to `waiting` instead."""
        nodes, forward, temporary = self._nodes, self._forward, self._arcs
        added: Iterable[tuple[str, Ref]]
        while pending:
            left, right = pending.pop()
            if left in forward:
                left = forward[left]
                if left in forward:
                    left = self.find(left)
            if right in forward:
                right = forward[right]
                if right in forward:
                    right = self.find(right)
            if left == right:
                continue
            if type(left) is not int:
                left, right = right, left
                if type(left) is not int:  # two different atoms
                    return False
            kind = nodes[left][0]
            if kind is None:  # `left` is a variable
                forward[left] = right
                continue
            other = nodes[right][0] if type(right) is int else right
            if other is None:  # `right` is a variable
                forward[right] = left
            elif type(kind) is not str and isinstance(kind, Formula):
                waiting.append((left, right))
            elif type(right) is int and kind == other:
                # Two structures: `left` gets all features, and the values of a feature must unify.
                forward[right] = left
                arcs = self.arcs(left)
                if right in temporary:
                    added, offset = temporary[right].items(), 0
                else:
                    added, offset = nodes[right][1], self._offsets[right]
                for feature, value in added:
                    if type(value) is int:
                        value += offset
                    held = arcs.setdefault(feature, value)
                    if held != value:
                        pending.append((held, value))
            elif type(kind) is not AtomSet or not self._merge_atoms(left, right):
                return False
        return True

    def _merge_atoms(self, left: int, right: Ref) -> bool:
        """Unify the set of atoms at `left` with an atom or another set. Anything else clashes."""
        other = self._nodes[right][0] if type(right) is int else right
        if type(right) is int and type(other) is not AtomSet:
            return False
        common = common_atoms(self._nodes[left][0], other)
        if common is None:
            return False
        result = self.new(common) if isinstance(common, AtomSet) else common
        self._forward[left] = result
        if type(right) is int:
            self._forward[right] = result
        return True

    def is_acyclic(self, root: Ref) -> bool:
        """Return whether there is no cycle at or below `root`, by a depth-first search."""
        root = self.find(root)
        if type(root) is not int:
            return True
        forward, nodes = self._forward, self._nodes
        on_path = {root: True}  # False once all below the node is searched
        stack = [(root, iter(self.arcs(root).values()))]
        while stack:
            for ref in stack[-1][1]:
                if type(ref) is int:
                    while ref in forward:
                        ref = forward[ref]
                    if type(ref) is not int or nodes[ref][0] is None:
                        continue
                    if ref not in on_path:
                        on_path[ref] = True
                        stack.append((ref, iter(self.arcs(ref).values())))
                        break
                    if on_path[ref]:
                        return False
            else:
                node, _ = stack.pop()
                on_path[node] = False
        return True

    def copy(self, roots: Iterable[Ref], *, orders_sets: bool = True) -> Graph:
        """Return the canonical graph of all that lies below `roots`, with its formulas filled."""
        nodes, forward, temporary = self._nodes, self._forward, self._arcs
        copied = self.copied = {}
        queue: list[int] = []
        formulas: list[Formula] = []

        def place(ref: Ref) -> Ref:
            """Return what stands for `ref` in the copy. A new node goes into the queue."""
            if ref in forward:
                ref = forward[ref]
                if ref in forward:
                    ref = self.find(ref)
            if type(ref) is not int:
                return ref
            if ref not in copied:
                kind = nodes[ref][0]
                if kind is not None and type(kind) is not str and isinstance(kind, Formula):
                    ref = self._evaluate(ref)
                    if type(ref) is not int:
                        return ref
                    formulas.append(cast(Formula, nodes[ref][0]))
                copied[ref] = len(queue)
                queue.append(ref)
            return copied[ref]

        new_roots = tuple([place(root) if type(root) is int else root for root in roots])
        new_nodes: list[Node] = []
        for index in queue:
            kind, own = node = nodes[index]
            if kind is None:
                new_nodes.append(VARIABLE)
                continue
            if index in temporary:
                offset, arcs = 0, tuple(sorted(temporary[index].items()))
            else:
                offset, arcs = self._offsets[index], own
            # Arcs to atoms and nodes that come out unchanged are shared with the input.
            arcs = tuple(
                [(arc[0], place(arc[1] + offset)) if type(arc[1]) is int else arc for arc in arcs]
            )
            new_nodes.append(node if arcs == own else (kind, arcs))
        graph = Graph(new_roots, tuple(new_nodes))
        if formulas and orders_sets and any(formula.has_tied_members for formula in formulas):
            graph, places = with_canonical_sets(graph)
            self.copied = {queue[old]: new for old, new in places.items()}
        return graph

    def evaluate(self, refs: Iterable[Ref]) -> None:
        """Simplify the formulas among `refs` now, rather than when they are copied."""
        for ref in refs:
            if self._formula(ref):
                self._evaluate(ref)

    def _formula(self, ref: Ref) -> Formula | None:
        kind = self._nodes[ref][0] if type(ref) is int else None
        return kind if isinstance(kind, Formula) else None

    def _evaluate(self, ref: Ref) -> Ref:
        """Fill the formula at `ref` with what its variables hold, innermost formulas first."""
        filled: set[Ref] = set()
        stack = [self.find(ref)]
        while stack:
            node = stack[-1]
            formula = self._formula(node)
            if formula is None or node in filled:
                stack.pop()
                continue
            assert type(node) is int
            arguments = {int(hole): self.find(value) for hole, value in self.arcs(node).items()}
            inner = [a for a in arguments.values() if a not in filled and self._formula(a)]
            if inner:
                stack += inner
            else:
                self._fill(node, formula, arguments)
                filled.add(node)
        return self.find(ref)

    def _fill(self, node: int, formula: Formula, arguments: Mapping[int, Ref]) -> None:
        limits = self.limits
        result = formula.fill({i: self._filler(a) for i, a in arguments.items()}, limits)
        if result.size > limits.max_structure_size:
            reason = f"a term or sequence has more than {limits.max_structure_size} symbols"
            raise LimitError("max_structure_size", reason)
        if not result.holes:
            self._forward[node] = result
            return
        self._arcs[node] = {str(i): ref for i, ref in enumerate(result.holes)}
        self._nodes[node] = (result.renumbered(limits), ())

    def _filler(self, value: Ref) -> Filler:
        """Return `value` as a filler for a formula. Each hole in it has the index of its node."""
        if not isinstance(value, int):
            return value
        kind = self.kind(value)
        if type(kind) is Box:
            return kind.atom
        if not isinstance(kind, Formula):
            return Hole(value, holds_structure=kind is not None)
        holes = {int(i): self._filler(self.find(ref)) for i, ref in self.arcs(value).items()}
        return kind.fill(holes, self.limits)


def unify_at(
    left: Graph,
    position: int,
    right: Graph,
    limits: Limits = DEFAULT_LIMITS,
    *,
    replaces: bool = False,
    may_form_cycle: bool = True,
) -> Graph | None:
    """Unify one root of `left` with the first root of `right`, check for a cycle, and copy.

    Return None on a clash or a cycle. The result has the roots of `left`. With `replaces`, further
    roots of `right` take the place of the unified root: a rule's daughters replace a category, and
    a single category simply removes it. `may_form_cycle=False` skips the check for a cycle, which
    is safe if `right` has no shared values.
    """
    unifier = Unifier(limits)
    roots = unifier.add(left)
    others = unifier.add(right)
    if not unifier.unify(roots[position], others[0]):
        return None
    if may_form_cycle and not unifier.is_acyclic(roots[position]):
        return None
    if replaces:
        roots = roots[:position] + others[1:] + roots[position + 1 :]
    return unifier.copy(roots)


def unify_graphs(left: Graph, right: Graph, limits: Limits = DEFAULT_LIMITS) -> Graph | None:
    """Return `left` after its first root is unified with that of `right`, or None on a clash."""
    return unify_at(left, 0, right, limits)


def may_unify(left: Graph, right: Graph) -> bool:
    """Return whether the first roots unify when each formula with variables matches any value."""
    return unify_graphs(without_formulas(left), without_formulas(right)) is not None


def without_formulas(graph: Graph) -> Graph:
    """Return `graph` with a variable in the place of each formula that has variables."""
    nodes = (VARIABLE if isinstance(kind, Formula) else (kind, arcs) for kind, arcs in graph.nodes)
    return Graph(graph.roots, tuple(nodes))
