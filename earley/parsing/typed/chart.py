"""A bottom-up chart for typed grammars. Complete unifies, as in Earley's algorithm.

There is no prediction: HPSG has a few very general rules, and nearly all would be predicted
everywhere. Instead, a rule is started only when its next daughter passes the quick check too.
Where it allows some clashes, the same chart finds the nearly right analyses of a rejected sentence.
"""

from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from earley.parsing.forest.counting import count_readings
from earley.parsing.forest.nodes import Constituent, Forest, PackedItem
from earley.parsing.typed.morphology import Morphology
from earley.parsing.words.tokens import Matches
from fstruct import LimitError, Limits
from fstruct.limits import Budget
from fstruct.types.tracing import LenientUnifier
from fstruct.types.unifier import compact
from fstruct.values.graph import Graph
from fstruct.values.types import Type
from grammar.tdl.contents import TypedContents

_DEEPEST = 9
_MOST_PATHS = 250
"""These bound the work for one mask. What lies beyond them is left to the unifier."""
_PATHS_PER_CLASH = 2  # a value is often shared, so one clash may show at several paths
_DEPTH_PER_REPEAT = 25  # each so much `max_structure_depth` lets a rule take its own result once


class _Place:
    """A path, as a node of a trie."""

    __slots__ = ("below", "masks")

    def __init__(self) -> None:
        self.below: dict[str, _Place] = {}
        self.masks: dict[int, list[int]] = {}
        """For the `bits` of each type here: its own bit, and the bits of those that it excludes."""


class _TypedQuickCheck:
    """Rules out most pairs that would not unify, with two `&`.

    Each pair of a path and a type gets a bit when it is first seen. A structure has the bits of its
    own types, and of all types that clash with them. Of two structures, the later one knows all the
    bits of the earlier one, so no mask has to be made again.
    """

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
    """The signs and dotted rules, without the features `left_out`. Each pair is unified once."""

    def __init__(self, typed: TypedContents, limits: Limits, left_out: frozenset[str]) -> None:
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


class _Found(NamedTuple):
    """A word or a phrase that ends at the current position, and one way to build it."""

    clashes: int
    start: int
    sign: Sign
    spelling: tuple[str, str] | None  # for a word: the form spelt so far, and the final form
    rule: int
    daughters: tuple[Constituent, ...] = ()
    chain: tuple[int, ...] = ()  # the unary rules that were applied last, from the bottom up


class _Waiting(NamedTuple):
    """A rule that needs more daughters. The last of `daughters` is not unified with it yet."""

    clashes: int
    dotted: Sign
    daughters: tuple[Constituent, ...]


class TypedChart:
    def __init__(
        self,
        tables: TypedTables,
        morphology: Morphology,
        words: Matches,
        max_clashes: int = 0,
        most_steps: int | None = None,
    ) -> None:
        """Parse `words`, with at most `max_clashes` in an analysis. Raises `LimitError`."""
        self._tables = tables
        self._morphology = morphology
        self._max_clashes = max_clashes
        self._rules = tables.typed.rules
        most = tables.limits.max_chart_size if most_steps is None else most_steps
        reason = f"parsing takes more than {most} steps"
        self._budget = Budget(most, lambda: LimitError("max_chart_size", reason))
        self._length = len(words)
        self._numbers = count(0, -1)  # the newest comes first, so a rule that spins is seen soon
        self._most_repeats = max(2, tables.limits.max_structure_depth // _DEPTH_PER_REPEAT)
        self._agenda: list[tuple[int, int, _Found]] = []
        self._waiting: list[dict[tuple[int, int], list[_Waiting]]] = [{}]
        self._charged: set[tuple[Sign, Sign]] = set()
        self.clashes: dict[Constituent, int] = {}  # each node, with the number of the clashes in it
        self.phrases: list[Constituent] = []  # with the fully spelt words; what syntax can take
        self.words: dict[Constituent, str] = {}  # the fully spelt words, each with its form
        ending: list[list[tuple[int, str]]] = [[] for _ in range(len(words) + 1)]
        for start, matches in enumerate(words):
            for word, end in matches:
                ending[end].append((start, word.text))
        for end in range(1, len(words) + 1):
            self._fill_column(end, ending[end])
        self.roots: dict[Constituent, int] = {}  # the whole analyses, each with its clashes
        for node in self.phrases:
            if node.start == 0 and node.end == len(words):
                self._try_as_root(node)

    @property
    def steps(self) -> int:
        return self._budget.used

    def forest(self) -> Forest:
        """Return the derivations of the whole sentence. Some may still fail; see `replay`."""
        roots = list(self.roots)
        return Forest(roots, count_readings(roots, None))

    def _fill_column(self, end: int, words: list[tuple[int, str]]) -> None:
        """Find all that ends at `end`, beginning with what has the fewest clashes."""
        self._waiting.append({})
        for start, word in words:
            for stem in self._morphology.analysis(word).stems:
                for index in self._morphology.entries[stem]:
                    self._push(_Found(0, start, self._tables.of_rule(index), (stem, word), index))
        nodes: dict[object, Constituent] = {}
        while self._agenda:
            _, _, found = heappop(self._agenda)
            if found.rule in self._tables.spanning_only and (found.start, end) != (0, self._length):
                continue
            key = found.start, found.sign, found.spelling
            is_new = key not in nodes
            if is_new:
                nodes[key] = Constituent(found.sign, found.start, end, [])
            node = nodes[key]
            if self.clashes.setdefault(node, found.clashes) == found.clashes:
                node.endings.append((found.rule, PackedItem.of(found.start, found.daughters)))
            if is_new:
                self._use(node, found)

    def _push(self, found: _Found) -> None:
        heappush(self._agenda, (found.clashes, next(self._numbers), found))

    def _use(self, node: Constituent, found: _Found) -> None:
        """Apply each rule that can have the new `node` as its first or as its next daughter."""
        allowed = self._max_clashes - found.clashes  # further clashes
        spelling = found.spelling
        is_spelt = spelling is None or spelling[0] == spelling[1]
        if spelling:
            form, word = spelling
            for index, longer in self._morphology.analysis(word).steps[form]:
                self._apply_alone(index, node, found, (longer, word))
        for index in self._tables.rules_for(found.sign, allowed):
            rule = self._rules[index]
            if rule.is_lexical:
                if spelling:
                    self._apply_alone(index, node, found, spelling)
            elif is_spelt and len(rule.body) == 1:
                self._apply_alone(index, node, found, None)
            elif is_spelt:
                waiting = _Waiting(found.clashes, self._tables.of_rule(index), (node,))
                self._waiting[-1].setdefault((index, 1), []).append(waiting)
        if is_spelt:
            self.phrases.append(node)
            if spelling:
                self.words[node] = spelling[1]
            self._complete(node, allowed)

    def _apply_alone(
        self, index: int, node: Constituent, found: _Found, spelling: tuple[str, str] | None
    ) -> None:
        """Apply a rule with one daughter. After a clash, it is not applied twice in one chain."""
        dotted = self._tables.of_rule(index)
        sign, clashes = self._advance(index, dotted, found.sign, self._max_clashes - found.clashes)
        clashes += found.clashes
        if sign is None or (clashes and index in found.chain):
            return
        if found.chain.count(index) >= self._most_repeats:
            rule = self._rules[index]
            reason = f"the rule {rule.identifier} applies to its own result again and again"
            raise LimitError("max_structure_depth", reason).at(rule.source)
        chain = (*found.chain, index)
        self._push(_Found(clashes, node.start, sign, spelling, index, (node,), chain))

    def _complete(self, node: Constituent, allowed: int) -> None:
        sign: Sign = node.category
        for (index, place), items in self._waiting[node.start].items():
            if not self._tables.slot(index, place).may_take(sign, allowed):
                continue
            self._budget.spend(len(items))
            for before, dotted, earlier in items:
                if before > allowed:
                    continue
                started, more = self._advance(index, dotted, earlier[-1].category, allowed - before)
                if started is None:
                    continue
                clashes = self._max_clashes - allowed + before + more
                if place + 1 < len(self._rules[index].body):
                    waiting = _Waiting(clashes, started, (*earlier, node))
                    self._waiting[-1].setdefault((index, place + 1), []).append(waiting)
                    continue
                mother, more = self._advance(index, started, sign, self._max_clashes - clashes)
                if mother is not None:
                    start = earlier[0].start
                    self._push(_Found(clashes + more, start, mother, None, index, (*earlier, node)))

    def _advance(
        self, index: int | None, dotted: Sign, daughter: Sign, allowed: int
    ) -> tuple[Sign | None, int]:
        """A unification costs its steps even if it is cached, so no sentence depends on another."""
        if not dotted.may_take(daughter, allowed):
            return None, 0
        if (dotted, daughter) not in self._charged:
            self._charged.add((dotted, daughter))
            self._budget.spend(len(dotted.graph.nodes) + len(daughter.graph.nodes))
        try:
            return self._tables.advance(dotted, daughter, allowed)
        except LimitError as error:
            if self._max_clashes:  # a clash may have removed what would end the growth
                return None, 0
            if index is None:
                raise
            rule = self._rules[index]
            place = f"in the rule {rule.identifier}, {rule.source.place}"
            raise LimitError(error.limit, f"{error.reason} ({place})") from None

    def _try_as_root(self, node: Constituent) -> None:
        own = self.clashes[node]
        for root in self._tables.roots:
            sign, more = self._advance(None, root, node.category, self._max_clashes - own)
            if sign:
                self.roots[node] = min(own + more, self.roots.get(node, own + more))
