"""Predict as a filter: which rules may begin where a category is wanted.

A prediction is the wanted category cut down to its quick-check mask, which is Shieber's (1985)
restriction, so there are finitely many. It selects rules, and these start uninstantiated. The
rules that it reaches through left corners are one bit set. A prediction that an earlier one
subsumes reaches no rule that the earlier one did not, and so adds no bit.
"""

from collections.abc import Iterator

from earley.chart.quick_check import FOUND, WANTED, QuickCheck
from grammar import Grammar, Rule
from grammar.digraph import components
from grammar.rule import Symbol, Word

NULLABLE = 1
"""In a bit set: what is wanted may be empty. Every lookahead has this bit."""


class _Head:
    """The rules whose mothers look alike to the quick check. They share one bit.

    All entries of the lexicon that have one name share a head, so no bit set grows with it.
    """

    __slots__ = ("bit", "mask", "nullable", "reach", "rules")

    def __init__(self, bit: int, mask: int) -> None:
        self.bit = bit
        self.mask = mask
        self.rules: list[Rule] = []
        self.nullable = False
        self.reach = 0  # not known yet


class Predictor:
    def __init__(self, grammar: Grammar, quick_check: QuickCheck) -> None:
        self._quick_check = quick_check
        self._heads: dict[str, dict[int, _Head]] = {}
        self._head_count = 0
        self._phrasal = grammar.phrasal_rules
        self._reach: dict[tuple[str, int], int] = {}
        self._selected: dict[tuple[str, int], list[_Head]] = {}
        self._masks: dict[tuple[int, int], int] = {}
        self.after_empty: dict[Word, int] = {}
        """For a word, the heads with a rule in which only empty daughters need precede it."""
        self._has_empty_rules = None in grammar.by_first_daughter
        if self._has_empty_rules:
            self._find_nullable()

    def bit(self, rule: Rule) -> int:
        """The bit that must be predicted for `rule` to begin."""
        heads = self._heads.get(rule.name) or self._heads_of(rule.name)
        return heads[0 if rule.is_plain else self._mother_mask(rule)].bit

    def reach(self, name: str, mask: int) -> int:
        """The heads of all rules that can stand at the left edge of the wanted category."""
        bits = self._reach.get((name, mask))
        if bits is None:
            bits = 0
            for head in self._select(name, mask):
                bits |= (head.reach or self._close(head)) | head.nullable
            self._reach[name, mask] = bits
        return bits

    def _heads_of(self, name: str) -> dict[int, _Head]:
        heads = self._heads.get(name)
        if heads is None:
            heads = {0: self._new_head(0)}
            for rule in self._phrasal.get(name, ()):
                mask = 0 if rule.is_plain else self._mother_mask(rule)
                if mask not in heads:
                    heads[mask] = self._new_head(mask)
                heads[mask].rules.append(rule)
            self._heads[name] = heads
        return heads

    def _new_head(self, mask: int) -> _Head:
        self._head_count += 1
        return _Head(1 << self._head_count, mask)

    def _mother_mask(self, rule: Rule) -> int:
        if rule.body and type(rule.body[0]) is Word:
            return 0
        return self._mask(rule, 0)

    def _mask(self, rule: Rule, position: int) -> int:
        key = id(rule), position
        if key not in self._masks:
            side = WANTED if position else FOUND
            self._masks[key] = self._quick_check.mask(rule.graph, side, position)
        return self._masks[key]

    def _select(self, name: str, mask: int) -> list[_Head]:
        heads = self._selected.get((name, mask))
        if heads is None:
            heads = [head for head in self._heads_of(name).values() if not head.mask & mask]
            self._selected[name, mask] = heads
        return heads

    def _left_edge(self, rule: Rule) -> Iterator[list[_Head] | Word | None]:
        """The heads for each daughter up to the first that cannot be empty. None ends the rule."""
        for position, symbol in enumerate(rule.body, 1):
            if isinstance(symbol, Word):
                yield symbol
                return
            heads = self._select(symbol, 0 if rule.is_plain else self._mask(rule, position))
            yield heads
            if not any(head.nullable for head in heads):
                return
        yield None

    def _left_corners(self, head: _Head) -> list[_Head]:
        corners: list[_Head] = []
        firsts: set[Symbol] = set()
        for rule in head.rules:
            if rule.is_plain and not self._has_empty_rules:  # the first name says all
                if rule.body[0] not in firsts:
                    firsts.add(first := rule.body[0])
                    corners += self._heads_of(str(first)).values()
                continue
            for part in self._left_edge(rule):
                corners += part if type(part) is list else ()
        return list(dict.fromkeys(corners))

    def _close(self, start: _Head) -> int:
        corners: dict[_Head, list[_Head]] = {}

        def open_corners(head: _Head) -> list[_Head]:
            corners[head] = self._left_corners(head)
            return [corner for corner in corners[head] if not corner.reach]

        for component in components([start], open_corners):
            bits = 0
            for head in component:
                bits |= head.bit
                for corner in corners[head]:
                    bits |= corner.reach
            for head in component:
                head.reach = bits
        return start.reach

    def _find_nullable(self) -> None:
        heads = [head for name in self._phrasal for head in self._heads_of(name).values()]
        changed = True
        while changed:
            changed = False
            for head in heads:
                for rule in head.rules:
                    *_, last = self._left_edge(rule)
                    if last is None and not head.nullable:
                        head.nullable = changed = True
                    elif isinstance(last, Word):
                        self.after_empty[last] = self.after_empty.get(last, 0) | head.bit
