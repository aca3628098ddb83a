"""The signs and dotted rules of a typed grammar. Each pair of them is unified only once."""

from earley.parsing.typed.quick_check import TypedQuickCheck
from fstruct import LimitError, Limits
from fstruct.types.filling import compact
from fstruct.types.tracing import LenientUnifier
from fstruct.values.graph import Graph
from grammar.tdl.contents import TypedContents

_PATHS_PER_CLASH = 2
"""A value is often shared, so the quick check may see one clash at several paths."""


class Sign:
    """A finished word or phrase, or a dotted rule: a mother with the daughters that it still needs.

    `has` and `excludes` are the masks of the quick check, for the mother or for the next daughter.
    """

    __slots__ = ("excludes", "graph", "has", "results", "rules", "symbol")

    def __init__(self, graph: Graph, quick_check: TypedQuickCheck, position: int) -> None:
        self.graph = graph
        self.symbol = ""  # a forest asks for it, to tell words from phrases
        self.has, self.excludes = quick_check.masks(graph, position)
        self.results: dict[Sign, tuple[Sign | None, int]] = {}
        """A cache of `TypedTables.advance`. A failure is kept with its `max_clashes`."""
        self.rules: dict[int, list[int]] = {}
        """A cache of `TypedTables.rules_for`."""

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
        self._quick_check = TypedQuickCheck()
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
        self.size = 0
        """Roughly the number of nodes and results that are kept."""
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
            self._of_rules[index] = self._sign(
                compact(self.typed.rules[index].graph, self.left_out)
            )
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
            result, clashes = dotted.results[daughter] = self._unified(
                dotted, daughter, max_clashes
            )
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
        return self._sign(graph), max_clashes - unifier.room
