"""The cost of a guess: how long it takes to describe. A shorter description is more likely.

The cost is a sum over the lines of the grammar, so that a move needs only its own lines anew.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from enum import IntFlag
from functools import reduce
from operator import or_
from typing import NamedTuple

from earley.authoring.repairs.learning import costs
from earley.authoring.repairs.learning.features import NOTHING, VARIABLES, LearnableFeature, Marks
from earley.authoring.repairs.learning.forests import WrittenAlternative
from grammar.rule import gap_of


class _Job(IntFlag):
    """What a line does with the feature."""

    NONE = 0
    ASKS_FOR_VALUE = 1
    COMPARES = 2
    GIVES_VALUE_TO_NEW_CARRIER = 4
    LINKS_LONE_VARIABLE = 8


class LineCost(NamedTuple):
    """How much more a line costs with its marks than without them."""

    cost: float
    carriers: int
    """A bit for each category to which it gives the feature."""
    values: int
    """The values that it names."""
    jobs: int


class GuessCosts:
    def __init__(self, feature: LearnableFeature) -> None:
        self._feature = feature
        self._alternatives = feature.alternatives.all
        self.lines = _lines(self._alternatives)
        """The alternatives of each line."""
        names = dict.fromkeys(name for each in self._alternatives for name in each.names)
        self.bits = {name: 1 << number for number, name in enumerate(names)}
        self._of_line: dict[tuple[int, tuple[Marks, ...]], LineCost] = {}
        self._of_whole: dict[tuple[int, int, int], float] = {}
        asked = (mark for marks in feature.given for mark in marks[1:] if mark > 0)
        self._is_for_agreement = feature.is_read and not any(asked)
        words = Counter(each.names[0] for each in self._alternatives if each.is_entry)
        nowhere = self._without_marks(())
        self._of_carrier = {
            bit: costs.NEW_CARRIER
            + costs.PER_WORD * words[name]
            + self._without_marks([name])
            - nowhere
            for name, bit in self.bits.items()
            if name not in feature.paths
        }

    def total(self, parts: Sequence[LineCost]) -> float:
        """Return the cost of a guess from that of its lines. The grammar as it is costs 0."""
        line_costs, carriers, values, jobs = zip(*parts, strict=True)
        key = reduce(or_, carriers), reduce(or_, values), reduce(or_, jobs)
        if key not in self._of_whole:
            self._of_whole[key] = self._whole(*key)
        return float(sum(line_costs)) + self._of_whole[key]

    def _whole(self, carriers: int, values: int, jobs: int) -> float:
        feature = self._feature
        cost = sum(cost for bit, cost in self._of_carrier.items() if bit & carriers)
        if feature.is_new:
            cost += costs.NEW_FEATURE_NAME + costs.PER_VALUE * values.bit_count()
            if jobs & _Job.ASKS_FOR_VALUE and jobs & _Job.COMPARES:
                cost += costs.IF_TWO_CONTRASTS
        elif jobs & _Job.GIVES_VALUE_TO_NEW_CARRIER and not jobs & _Job.LINKS_LONE_VARIABLE:
            cost += costs.IF_OTHER_CONTRAST
        elif cost and jobs & _Job.ASKS_FOR_VALUE and self._is_for_agreement:
            cost += costs.IF_TWO_CONTRASTS  # it goes to a new category, only to be asked for there
        return cost

    def _without_marks(self, carriers: Collection[str]) -> float:
        """Return the cost if the `carriers` had the feature, but no line got a new mark."""
        return sum(self._marks_in(line, self._feature.given, carriers) for line in self.lines)

    def of_line(self, number: int, guess: Sequence[Marks]) -> LineCost:
        line = self.lines[number]
        key = number, tuple([guess[at] for at in line])
        if key not in self._of_line:
            cost = self._marks_in(line, guess, self.bits)
            cost -= self._marks_in(line, self._feature.given, self.bits)
            carriers = values = jobs = 0
            for at in line:
                marks, names = guess[at], self._alternatives[at].names
                for position in self._feature.free[at]:
                    if marks[position] != NOTHING:
                        carriers |= self.bits[names[position]]
                        values |= max(marks[position], 0)
                        jobs |= int(self._job(at, marks, position))
            self._of_line[key] = LineCost(cost, carriers, values, jobs)
        return self._of_line[key]

    def _job(self, at: int, marks: Marks, position: int) -> _Job:
        mark, name = marks[position], self._alternatives[at].names[position]
        if mark < 0 and self._feature.given[at].count(mark) == 1:
            return _Job.LINKS_LONE_VARIABLE
        if mark < 0:
            if marks[1:].count(mark) > 1:
                return _Job.COMPARES
            return _Job.NONE
        if position == 0:
            return _Job.NONE if name in self._feature.paths else _Job.GIVES_VALUE_TO_NEW_CARRIER
        return _Job.NONE if mark == marks[0] else _Job.ASKS_FOR_VALUE

    def _marks_in(
        self, line: list[int], guess: Sequence[Marks], carriers: Collection[str]
    ) -> float:
        cost = costs.SPLIT_LINE * (len({guess[at][0] for at in line}) - 1)
        if len({self._alternatives[at].written.line for at in line}) > 1:
            cost = costs.IF_UNLIKE_GAPLESS_RULE * (len({guess[at] for at in line}) - 1)
        on_entries = set()
        for at in line:
            if not self._alternatives[at].is_entry:
                cost += self._rule(at, guess[at], carriers)
            elif self._feature.free[at] and self._alternatives[at].names[0] in carriers:
                on_entries.add(guess[at][0])
        for values in on_entries:
            cost += costs.ENTRY_WITH_VALUE + self._set(values) if values else costs.OPEN_ENTRY
        return cost

    def _rule(self, at: int, marks: Marks, carriers: Collection[str]) -> float:
        feature = self._feature
        names, given = self._alternatives[at].names, feature.given[at]
        cost = 0.0
        for position in feature.free[at]:
            mark = marks[position]
            # Where the author has used the feature, what is left out was probably meant so.
            is_decided = feature.is_read and names[position] in feature.paths
            if mark == NOTHING:
                if names[position] in carriers and not is_decided:
                    cost += self._left_out(names[position], position)
            elif mark > 0:
                cost += costs.CONSTANT_IN_RULE + self._set(mark)
            elif mark in given:
                cost += costs.LINK_TO_LONE if given.count(mark) == 1 else costs.LINK_TO_VARIABLE
            else:
                cost += costs.FORGOTTEN_VARIABLE if is_decided else costs.VARIABLE
        for variable in VARIABLES:
            if marks.count(variable) > max(1, given.count(variable)):
                cost += self._link(at, [p for p, mark in enumerate(marks) if mark == variable])
        return cost

    def _left_out(self, name: str, position: int) -> float:
        if position == 0:
            return costs.LEFT_OUT_OF_MOTHER
        return costs.LEFT_OUT_OF_PHRASE if name in self._feature.phrasal else costs.LEFT_OUT_OF_WORD

    def _link(self, at: int, positions: list[int]) -> float:
        names, heads = self._alternatives[at].names, self._feature.heads[at]
        daughters = [position for position in positions if position]
        cost = 0.0
        if positions[0] == 0 and heads and set(heads).isdisjoint(daughters):
            # But a new feature may well come from a small word, as case does from an article.
            is_from_word = all(
                names[position] not in self._feature.phrasal for position in daughters
            )
            cost += 0 if is_from_word and self._feature.is_new else costs.IF_NOT_FROM_HEAD
        if len(daughters) > 1:
            first, last = names[daughters[0]], names[daughters[-1]]
            if (
                daughters[0] in heads
                and first not in self._feature.phrasal
                and last in self._feature.phrasal
            ):
                cost += costs.IF_AGREES_WITH_OBJECT
            cost += costs.PER_FURTHER_AGREEMENT * (len(daughters) - 2)
        return cost

    def _set(self, values: int) -> float:
        if values in self._feature.constants:
            return 0
        return costs.PER_FURTHER_VALUE * (values.bit_count() - 1)


def _lines(alternatives: Sequence[WrittenAlternative]) -> list[list[int]]:
    """Group the alternatives by line. A rule and its copy with a gap count as one line."""
    rules = [each.written.rule for each in alternatives]
    gapped = {(rule.name, rule.body) for rule in rules if gap_of(rule.graph) and rule.body}
    sizes = Counter(each.written.line for each in alternatives)
    lines: dict[object, list[int]] = {}
    for at, (rule, each) in enumerate(zip(rules, alternatives, strict=True)):
        has_copy = (rule.name, rule.body) in gapped and sizes[each.written.line] == 1
        lines.setdefault((rule.name, rule.body) if has_copy else each.written.line, []).append(at)
    return list(lines.values())
