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
from earley.parsing.typed.tables import Sign, TypedTables
from earley.parsing.words.tokens import Matches
from fstruct import LimitError
from fstruct.limits import Budget

_DEPTH_PER_REPEAT = 25
"""A rule may apply to its own result once for each so much of `max_structure_depth`."""


class _Found(NamedTuple):
    """A word or a phrase that ends at the current position, and one way to build it."""

    clashes: int
    start: int
    sign: Sign
    spelling: tuple[str, str] | None
    """For a word: the form that is spelt so far, and the form that the sentence has."""
    rule: int
    daughters: tuple[Constituent, ...] = ()
    chain: tuple[int, ...] = ()
    """The rules with one daughter that were applied last, one on top of the other."""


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
        self.phrases: list[Constituent] = []
        """The nodes that a rule of syntax can take: the phrases, and the fully spelt words."""
        self.words: dict[Constituent, str] = {}  # the fully spelt words, each with its form
        ending: list[list[tuple[int, str]]] = [[] for _ in range(len(words) + 1)]
        for start, matches in enumerate(words):
            for word, end in matches:
                ending[end].append((start, word.text))
        for end in range(1, len(words) + 1):
            self._fill_column(end, ending[end])
        self.roots: dict[Constituent, int] = {}
        """The analyses of the whole sentence, each with the number of its clashes."""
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
