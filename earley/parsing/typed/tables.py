"""The signs and dotted rules of a typed grammar. Each pair of them is unified only once.

Before that, two `&` of a quick check rule out most pairs that would not unify. Each pair of a path
and a type gets a bit when it is first seen. A structure has the bits of its own types, and of all
types that clash with them. Of two structures, the later one knows all the bits of the earlier one,
so no mask has to be made again.
"""

from fstruct import LimitError, Limits
from fstruct.types.filling import compact
from fstruct.types.tracing import LenientUnifier
from fstruct.values.graph import Graph
from fstruct.values.types import Type
from grammar.tdl.contents import TypedContents

_DEEPEST = 9
_MOST_PATHS = 250
"""These bound the work for one mask. What lies beyond them is left to the unifier."""
_PATHS_PER_CLASH = 2
"""A value is often shared, so the quick check may see one clash at several paths."""


class _Place:
    """A path, as a node of a trie."""

    __slots__ = ("below", "masks")

    def __init__(self) -> None:
        self.below: dict[str, _Place] = {}
        self.masks: dict[int, list[int]] = {}
        """For the `bits` of each type here: its own bit, and the bits of those that it excludes."""


class _TypedQuickCheck:
    def __init__(self) -> None:
        self._top = _Place()
        self._next_bit = 1

    def masks(self, graph: Graph, position: int) -> tuple[int, int]:
        """Return the bits that one root of `graph` has, and those that it excludes."""
        has = excludes = 0
        nodes: tuple[tuple[Type, tuple[tuple[str, int], ...]], ...] = graph.nodes  # type: ignore[assignment]
        queue: list[tuple[int, _Place, int]] = [(graph.roots[position], self._top, 0)]  # type: ignore[list-item]
        for node, place, depth in queue:
            type_, arcs = nodes[node]
            own, others = place.masks.get(type_.bits) or self._add(place, type_.bits)
            has |= own
            excludes |= others
            if arcs and depth < _DEEPEST and len(queue) < _MOST_PATHS:
                below = place.below
                for feature, value in arcs:
                    child = below.get(feature) or below.setdefault(feature, _Place())
                    queue.append((value, child, depth + 1))
        return has, excludes

    def _add(self, place: _Place, bits: int) -> list[int]:
        masks = [self._next_bit, 0]
        self._next_bit <<= 1
        for other, theirs in place.masks.items():
            if not other & bits:
                masks[1] |= theirs[0]
                theirs[1] |= masks[0]
        place.masks[bits] = masks
        return masks


class Sign:
    """A finished word or phrase, or a dotted rule: a mother with the daughters that it still needs.

    `has` and `excludes` are the masks of the quick check, for the mother or for the next daughter.
    """

    __slots__ = ("excludes", "graph", "has", "results", "rules", "symbol")

    def __init__(self, graph: Graph, quick_check: _TypedQuickCheck, position: int) -> None:
        self.graph = graph
        self.symbol = ""  # a forest asks for it, to tell words from phrases
        self.has, self.excludes = quick_check.masks(graph, position)
        self.results: dict[Sign, tuple[Sign | None, int]] = {}
        """A cache of `TypedTables.advance`. A failure is kept with its `max_clashes`."""
        self.rules: dict[int, list[int]] = {}  # a cache of `TypedTables.rules_for`

    def may_take(self, other: "Sign", max_clashes: int) -> bool:
        """Return whether the quick check lets the two unify with at most `max_clashes` clashes."""
        ours, theirs = self.has & other.excludes, other.has & self.excludes
        if not max_clashes:
            return not (ours or theirs)
        return max(ours.bit_count(), theirs.bit_count()) <= max_clashes * _PATHS_PER_CLASH


class TypedTables:
    def __init__(self, typed: TypedContents, limits: Limits, left_out: frozenset[str]) -> None:
        """No sign has the features `left_out`."""
        self.typed, self.limits, self.left_out = typed, limits, left_out
        self._quick_check = _TypedQuickCheck()
        self._signs: dict[Graph, Sign] = {}
        self._nodes: dict[object, object] = {}
        self._of_rules: dict[int, Sign] = {}
        self._slots: dict[tuple[int, int], Sign] = {}
        self._without_affixes = [
            index for index, rule in enumerate(typed.rules) if not (rule.is_entry or rule.affixes)
        ]
        names = set(map(str.lower, typed.configuration.words("spanning-only-rules")))
        self.spanning_only = {
            at for at in self._without_affixes if typed.rules[at].identifier.lower() in names
        }
        """The rules that may only build the whole sentence."""
        self.size = 0  # roughly the number of nodes and results that are kept
        self.roots = [
            self._sign(compact(root.graph._replace(roots=(0, 0)), left_out)) for root in typed.roots
        ]
        """Each is a dotted rule whose mother is its only daughter."""

    def _sign(self, graph: Graph) -> Sign:
        if (sign := self._signs.get(graph)) is None:
            nodes = tuple(map(self._nodes.setdefault, graph.nodes, graph.nodes))  # to save memory
            graph = Graph(graph.roots, nodes)  # type: ignore[arg-type]
            position = 1 if len(graph.roots) > 1 else 0  # the next daughter, or else the mother
            sign = self._signs[graph] = Sign(graph, self._quick_check, position)
            self.size += len(nodes)
        return sign

    def of_rule(self, index: int) -> Sign:
        """Return the sign of an entry, or a rule with the dot before its first daughter."""
        if index not in self._of_rules:
            graph = compact(self.typed.rules[index].graph, self.left_out)
            self._of_rules[index] = self._sign(graph)
        return self._of_rules[index]

    def slot(self, index: int, daughter: int) -> Sign:
        """Return what a rule asks of one daughter, whatever the others are. Only for `may_take`."""
        if (index, daughter) not in self._slots:
            graph = self.of_rule(index).graph
            self._slots[index, daughter] = Sign(graph, self._quick_check, 1 + daughter)
        return self._slots[index, daughter]

    def rules_for(self, sign: Sign, max_clashes: int) -> list[int]:
        """Return the rules without spelling that may have `sign` as their first daughter."""
        if max_clashes not in sign.rules:
            sign.rules[max_clashes] = [
                at for at in self._without_affixes if self.of_rule(at).may_take(sign, max_clashes)
            ]
        return sign.rules[max_clashes]

    def advance(self, dotted: Sign, daughter: Sign, max_clashes: int) -> tuple[Sign | None, int]:
        """Move the dot over `daughter`. Return the result and its number of clashes.

        The result is None if there are more clashes than `max_clashes`. Raises `LimitError`.
        """
        result, clashes = dotted.results.get(daughter) or (None, -1)
        if result is None and clashes < max_clashes:
            result, clashes = self._unified(dotted, daughter, max_clashes)
            dotted.results[daughter] = result, clashes
            self.size += 1
        return (result, clashes) if clashes <= max_clashes else (None, max_clashes)

    def _unified(self, dotted: Sign, daughter: Sign, max_clashes: int) -> tuple[Sign | None, int]:
        unifier = LenientUnifier(self.limits, max_clashes)
        graph = unifier.unify_at(dotted.graph, 1, daughter.graph, self.left_out)
        if graph is None or not (self.left_out or unifier.is_acyclic(dotted.graph.roots[1])):
            return None, max_clashes
        if len(graph.nodes) > self.limits.max_structure_size:
            reason = f"a structure has more than {self.limits.max_structure_size} values"
            raise LimitError("max_structure_size", reason)
        return self._sign(graph), max_clashes - unifier.clashes_left
