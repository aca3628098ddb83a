"""Predict as a filter: which rules may begin where a category is wanted.

Rules are put into groups, and each group has one bit. Predict cuts the wanted category down to its
mask (see `quick_check`), and selects the groups whose mothers the mask allows. It sets their bits,
and those of all groups that they reach through left corners. A prediction that an earlier one
subsumes reaches no new rule, and so sets no new bit.

Predictions only select rules, and these start uninstantiated. There are only finitely many rules,
so prediction ends, even on left recursion with growing features. The mask resembles Shieber's
(1985) restriction, but here it only saves work.
"""

from collections.abc import Iterator
from itertools import count

from earley.parsing.chart.quick_check import FOUND, WANTED, QuickCheck
from fstruct.support.components import components
from grammar import Grammar, Rule
from grammar.rule import Symbol, Word

NULLABLE = 1  # says that the wanted category may be empty; every lookahead has this bit


class _RuleGroup:
    """The rules whose mothers have the same name and the same mask. They share one bit.

    All lexical entries with one name are in one group, so bit sets do not grow with the lexicon.
    `reach` has the group's own bit, and the bits of all groups that it reaches through left
    corners.
    """

    __slots__ = ("bit", "mask", "nullable", "reach", "rules")

    def __init__(self, bit: int, mask: int) -> None:
        self.bit = bit
        self.mask = mask
        self.rules: list[Rule] = []
        self.nullable = False
        self.reach = 0  # not known yet


class Predictor:
    """Computes the bit sets of predictions for one grammar, and caches them."""

    def __init__(self, grammar: Grammar, quick_check: QuickCheck) -> None:
        self._quick_check = quick_check
        self._groups: dict[str, dict[int, _RuleGroup]] = {}
        self._numbers = count(1)  # of the groups; bit 0 is `NULLABLE`
        self._phrasal = grammar.phrasal_rules
        self._reach: dict[tuple[str, int], int] = {}
        self._selected: dict[tuple[str, int], list[_RuleGroup]] = {}
        self._masks: dict[tuple[int, int], int] = {}
        self.after_empty: dict[Word, int] = {}
        """For a word, the groups with a rule in which all daughters before it can be empty."""
        self._has_empty_rules = None in grammar.by_first_daughter
        if self._has_empty_rules:
            self._find_nullable()

    def bit(self, rule: Rule) -> int:
        """The bit that must be predicted for `rule` to begin."""
        groups = self._groups.get(rule.name) or self._groups_of(rule.name)
        return groups[0 if rule.is_plain else self._mother_mask(rule)].bit

    def reach(self, name: str, mask: int) -> int:
        """Return the bits of all rules that can stand at the left edge of a wanted category.

        The category is given by its `name` and `mask`. `NULLABLE` is set too if it may be empty.
        """
        bits = self._reach.get((name, mask))
        if bits is None:
            bits = 0
            for group in self._select(name, mask):
                bits |= group.reach or self._close(group)
                if group.nullable:
                    bits |= NULLABLE
            self._reach[name, mask] = bits
        return bits

    def _groups_of(self, name: str) -> dict[int, _RuleGroup]:
        groups = self._groups.get(name)
        if groups is None:
            groups = {0: _RuleGroup(1 << next(self._numbers), 0)}
            for rule in self._phrasal.get(name, ()):
                mask = 0 if rule.is_plain else self._mother_mask(rule)
                if mask not in groups:
                    groups[mask] = _RuleGroup(1 << next(self._numbers), mask)
                groups[mask].rules.append(rule)
            self._groups[name] = groups
        return groups

    def _mother_mask(self, rule: Rule) -> int:
        is_lexical = rule.body and type(rule.body[0]) is Word
        return 0 if is_lexical else self._mask(rule, 0)

    def _mask(self, rule: Rule, position: int) -> int:
        key = id(rule), position
        if key not in self._masks:
            side = WANTED if position else FOUND
            self._masks[key] = self._quick_check.mask(rule.graph, side, position)
        return self._masks[key]

    def _select(self, name: str, mask: int) -> list[_RuleGroup]:
        """Return the groups for `name` whose mothers pass the quick check against `mask`."""
        groups = self._selected.get((name, mask))
        if groups is None:
            groups = [group for group in self._groups_of(name).values() if not group.mask & mask]
            self._selected[name, mask] = groups
        return groups

    def _left_edge(self, rule: Rule) -> Iterator[list[_RuleGroup] | Word | None]:
        """Yield the groups for each daughter, up to and including the first that cannot be empty.

        For a word, the word itself is yielded. If all daughters can be empty, None comes last.
        """
        for position, symbol in enumerate(rule.body, 1):
            if isinstance(symbol, Word):
                yield symbol
                return
            groups = self._select(symbol, 0 if rule.is_plain else self._mask(rule, position))
            yield groups
            if not any(group.nullable for group in groups):
                return
        yield None

    def _left_corners(self, group: _RuleGroup) -> list[_RuleGroup]:
        """Return the groups that can build a left corner of some rule in `group`."""
        corners: list[_RuleGroup] = []
        firsts: set[Symbol] = set()
        for rule in group.rules:
            if rule.is_plain and not self._has_empty_rules:  # only the first name matters
                if rule.body[0] not in firsts:
                    firsts.add(rule.body[0])
                    corners += self._groups_of(str(rule.body[0])).values()
                continue
            for part in self._left_edge(rule):
                if isinstance(part, list):
                    corners += part
        return list(dict.fromkeys(corners))

    def _close(self, start: _RuleGroup) -> int:
        """Set `reach` from `start` down, and return it. Left-recursive groups get the same bits."""
        corners: dict[_RuleGroup, list[_RuleGroup]] = {}

        def open_corners(group: _RuleGroup) -> list[_RuleGroup]:
            corners[group] = self._left_corners(group)
            return [corner for corner in corners[group] if not corner.reach]

        for component in components([start], open_corners):
            bits = 0
            for group in component:
                bits |= group.bit
                for corner in corners[group]:
                    bits |= corner.reach
            for group in component:
                group.reach = bits
        return start.reach

    def _find_nullable(self) -> None:
        """Mark the groups that can derive the empty string, and fill in `after_empty`."""
        groups = [group for name in self._phrasal for group in self._groups_of(name).values()]
        changed = True
        while changed:
            changed = False
            for group in groups:
                for rule in group.rules:
                    *_, last = self._left_edge(rule)
                    if last is None and not group.nullable:
                        group.nullable = changed = True
                    elif isinstance(last, Word):
                        self.after_empty[last] = self.after_empty.get(last, 0) | group.bit
