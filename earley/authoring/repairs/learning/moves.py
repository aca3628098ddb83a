"""The ways in which the search changes a guess: small ones, and whole threads through a tree."""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import combinations
from operator import or_
from random import Random
from typing import TypeAlias

from earley.authoring.repairs.learning.features import (
    FIRST,
    NOTHING,
    VARIABLES,
    Marks,
)
from earley.authoring.repairs.learning.forests import ELSEWHERE
from earley.authoring.repairs.learning.state import GuessState, Move

_Place: TypeAlias = tuple[int, int]
"""An alternative, and a position in it."""

_SHARE_OF_WHOLE_STARTS = 0.7  # of the rounds begin with the feature threaded through all its rules
_SHARE_OF_STRICT_STARTS = 0.6  # for a feature that no rule reads, they test it wherever they can
_SHARE_OF_THREADS = 0.12  # of the moves thread the feature through the tree of a starred sentence
_SHARE_OF_AGREEMENTS = 0.6  # of those make two places agree; the others ask for a value
_SHARE_OF_OTHERS = 0.03  # for each other kind of large move
_SHARE_OF_SUSPECTS = 0.75  # of the small moves are made where a sentence fails
_SHARE_WITH_COPIES = 0.8  # of the moves in a rule are also made in its copy with a gap
_SHARE_OF_WHOLE_LINES = 0.45  # of the moves in an entry are made in its whole line
_SHARE_OF_SETS = 0.1  # of them add a value to those that it has
_SHARE_OF_GUESSES = 0.25  # of the choices that nothing speaks for are made all the same
_USUAL_HEIGHT = 1.4  # rules between a word and the rule that asks for its value
_HIGHEST_THREAD = 3  # passes over the rules, in which the feature climbs


class Moves:
    def __init__(self, state: GuessState, chance: Random) -> None:
        self.feature = state.feature
        self._state = state
        self._chance = chance
        self._in_example = [
            sorted(state.forests.alternatives_below(each.roots)) for each in state.examples
        ]

    def start_round(self) -> None:
        is_known = bool(self.feature.paths) and not self.feature.is_read
        if is_known and self._chance.random() < _SHARE_OF_STRICT_STARTS:
            self._test_everywhere()
            return
        self._state.try_move(self._thread(), math.inf)
        if self._chance.random() < _SHARE_OF_WHOLE_STARTS:
            self._complete_threads()

    def _complete_threads(self) -> None:
        """Let each category that has the feature get it from below, and let some sisters agree."""
        for _ in range(2):
            for at in self._state.editable:
                names, marks = self._state.alternatives[at].names, self._state.guess[at]
                carriers = [p for p, name in enumerate(names) if self._is_carrier(name)]
                if len(names) > 1 and 0 in carriers and not marks[0]:
                    source = [*self.feature.heads[at], *carriers[1:], len(names) - 1][0]
                    self._state.try_move({at: self._linked(at, marks, 0, source)}, math.inf)
                if len(names) == 3 and 0 in carriers and self._chance.random() < _SHARE_OF_GUESSES:
                    self._state.try_move(
                        {at: self._linked(at, self._state.guess[at], 1, 2)}, math.inf
                    )

    def _test_everywhere(self) -> None:
        """Pass the feature up from the heads, and make each test that the good sentences allow.

        An ambiguous sentence fails only after several such moves, so none of them gains alone.
        """
        rules = [at for at in self._state.editable if not self._state.alternatives[at].is_entry]
        for _ in range(_HIGHEST_THREAD):
            for at in rules:
                names, marks = self._state.alternatives[at].names, self._state.guess[at]
                heads = self.feature.heads[at] or range(1, len(names))
                sources = [position for position in heads if self._is_carrier(names[position])]
                if sources and marks[0] == NOTHING:
                    self._try_if_harmless(at, self._linked(at, marks, 0, sources[0]))
        for at in self._chance.sample(rules, len(rules)):
            names = self._state.alternatives[at].names
            daughters = [p for p in range(1, len(names)) if self._is_carrier(names[p])]
            for one, other in combinations(daughters, 2):
                self._try_if_harmless(at, self._linked(at, self._state.guess[at], one, other))
            for position in daughters:
                for value in self._chance.sample(self.constants(), len(self.constants())):
                    if self._state.guess[at][position] == NOTHING:
                        self._try_if_harmless(
                            at, self._with(at, self._state.guess[at], {position: value})
                        )

    def _try_if_harmless(self, at: int, marks: Marks) -> None:
        before = self._state.guess[at]
        self._state.try_move({at: marks}, math.inf)
        if any(
            self._state.examples[each].is_good and not self._state.examples[each].price
            for each in self._state.failing
        ):
            self._state.try_move({at: before}, math.inf)

    def random_move(self) -> Move:
        chance = self._chance
        moves = [
            (_SHARE_OF_THREADS, self._thread),
            (_SHARE_OF_OTHERS, self._pass_up),
            (_SHARE_OF_OTHERS, self._drop_category),
            (_SHARE_OF_OTHERS, self._merge_values),
        ]
        number = chance.random()
        for share, move in moves:
            number -= share
            if number < 0:
                return move()
        at = self._suspect(self._state.editable)
        if self._state.alternatives[at].is_entry:
            return self.entry_move()
        marks = chance.choice(list(self._other_marks(at)) or [self._state.guess[at]])
        return self._with_copies(at, marks) if chance.random() < _SHARE_WITH_COPIES else {at: marks}

    def _suspect(self, among: list[int]) -> int:
        """Choose one of the alternatives `among`; mostly one that a failing sentence uses."""
        if self._state.failing and self._chance.random() < _SHARE_OF_SUSPECTS:
            used = self._in_example[self._chance.choice(self._state.failing)]
            among = [at for at in used if at in among] or among
        return self._chance.choice(among)

    def entry_move(self) -> Move:
        """Give another value to an entry, or to its whole line."""
        at = self._suspect(self._state.entries)
        old, number = self._state.guess[at][0], self._chance.random()
        mark = self._chance.choice([NOTHING, *self.constants()])
        if (
            number < _SHARE_OF_SETS
            and self.feature.is_atomic
            and old | mark != self.feature.any_value
        ):
            mark |= old
        line = (
            self._state.lines[self._state.line_of[at]]
            if number > 1 - _SHARE_OF_WHOLE_LINES
            else [at]
        )
        return {
            each: (mark, NOTHING) for each in line if each in self._state.entries and mark != old
        }

    def _with_copies(self, at: int, marks: Marks) -> Move:
        """Give `marks` to a rule, and to its copies with and without a gap."""
        names, new = self._state.alternatives[at].names, dict(enumerate(marks[:-1]))
        copies = [
            each
            for each in self._state.lines[self._state.line_of[at]]
            if self._state.alternatives[each].names == names
        ]
        return {each: self._with(each, self._state.guess[each], new) for each in copies}

    def _is_carrier(self, name: str) -> bool:
        bit = self._state.description.bits[name]
        return name in self.feature.paths or any(part.carriers & bit for part in self._state.parts)

    def _other_marks(self, at: int) -> Iterator[Marks]:
        """Yield the marks of an alternative after each small change."""
        marks, free = self._state.guess[at], self.feature.free[at]
        variables = [v for v in VARIABLES if v in marks and self.feature.variables[at].get(v) != ""]
        unused = [variable for variable in VARIABLES if variable not in marks]
        for position in free:
            old = marks[position]
            options = [NOTHING, *variables, *self.constants()]
            if old > 0 and self.feature.is_atomic:
                options += [
                    old ^ each for each in self.constants() if old ^ each != self.feature.any_value
                ]
            for mark in dict.fromkeys(options):
                if mark != old:
                    yield self._with(at, marks, {position: mark})
            for other in free:
                if position < other and unused and (old >= 0 or old != marks[other]):
                    yield self._with(at, marks, {position: unused[0], other: unused[0]})

    def constants(self) -> list[int]:
        """Return the values. Of a new feature, only those in use and one more."""
        constants = list(self.feature.constants)
        if not self.feature.is_new:
            return constants
        used = reduce(or_, (part.values for part in self._state.parts))
        return [c for c in constants if c & used] + [c for c in constants if not c & used][:1]

    def _with(self, at: int, marks: Marks, new: dict[int, int]) -> Marks:
        """Return `marks` with `new` ones at free positions, and without a variable that is lone."""
        changed = list(marks)
        for position, mark in new.items():
            if position in self.feature.free[at]:
                changed[position] = mark
        for variable in VARIABLES:
            if changed.count(variable) == 1 and variable not in self.feature.given[at]:
                changed[changed.index(variable)] = NOTHING
        if FIRST not in changed and not any(mark < 0 for mark in self.feature.given[at]):
            return tuple([FIRST if mark < 0 else mark for mark in changed])
        return tuple(changed)

    def _linked(self, at: int, marks: Marks, one: int, other: int) -> Marks:
        """Return `marks` with one variable at two positions, as far as they are free."""
        known = [marks[position] for position in (one, other) if marks[position] < 0]
        options = [*known, *(variable for variable in VARIABLES if variable not in marks), FIRST]
        if self.feature.variables[at].get(options[0]) == "":
            return marks
        return self._with(at, marks, {one: options[0], other: options[0]})

    def small_changes(self) -> Iterator[Move]:
        for at in self._state.editable:
            for marks in self._other_marks(at):
                yield {at: marks}
                if (
                    len(copies := self._with_copies(at, marks)) > 1
                    and at not in self._state.entries
                ):
                    yield copies
        for line in self._state.lines:
            if len(line) > 1:
                for mark in (NOTHING, *self.constants()):
                    yield {at: self._with(at, self._state.guess[at], {0: mark}) for at in line}
        for name in self._state.description.bits:
            for mark in (NOTHING, *self.constants()):
                yield self._without(name, mark)
            yield self._passing_up(name)

    def _pass_up(self) -> Move:
        return self._passing_up(
            self._state.alternatives[self._chance.choice(self._state.editable)].names[0]
        )

    def _passing_up(self, name: str) -> Move:
        """Let the rules for `name` that say nothing take the feature from a daughter."""
        move = {}
        for at in self._state.editable:
            names, marks = self._state.alternatives[at].names, self._state.guess[at]
            if names[0] == name and marks[0] == NOTHING:
                for position in [*self.feature.heads[at], *range(1, len(names))]:
                    if self._is_carrier(names[position]):
                        move[at] = self._linked(at, marks, 0, position)
                        break
        return move

    def _drop_category(self) -> Move:
        names = self._state.alternatives[self._chance.choice(self._state.editable)].names
        return self._without(
            self._chance.choice(names), self._chance.choice([NOTHING, *self.constants()])
        )

    def _without(self, name: str, instead: int) -> Move:
        """Take the feature from `name`. What it shared a variable with gets the mark `instead`."""
        move = {}
        for at in self._state.editable:
            names, marks = self._state.alternatives[at].names, self._state.guess[at]
            if new := {p: NOTHING for p in self.feature.free[at] if names[p] == name and marks[p]}:
                without = self._with(at, marks, new)
                partners = [p for p in range(len(names)) if marks[p] != without[p] and p not in new]
                move[at] = self._with(at, without, dict.fromkeys(partners, instead))
        return move

    def _merge_values(self) -> Move:
        old, new = self._chance.choices(self.constants(), k=2)
        move = {}
        for at in self._state.editable:
            marks = self._state.guess[at]
            if self.feature.is_atomic and any(mark > 0 and mark & old for mark in marks):
                merged = {
                    p: mark & ~old | new for p, mark in enumerate(marks) if mark > 0 and mark & old
                }
                move[at] = self._with(at, marks, merged)
        return move

    def _thread(self) -> Move:
        """Make a starred sentence fail: link two places of its tree, and give them other values."""
        chance = self._chance
        starred = [at for at in self._state.failing if not self._state.examples[at].is_good]
        if not starred:
            return {}
        roots = self._state.examples[chance.choice(starred)].roots
        paths = list(
            self._paths_down(chance.choice([root for root in roots if self._state.values[root]]))
        )
        sources = [path for path in paths if self._is_source(path[-1])]
        if not sources:
            return {}
        one = chance.choice(sources)
        others = [path for path in sources if path is not one]
        move: Move = {}

        def link(at: int, position: int, other: int) -> None:
            if ELSEWHERE not in (position, other):
                move[at] = self._linked(at, move.get(at, self._state.guess[at]), position, other)

        values = chance.sample(list(self.feature.constants), 2)
        if self.feature.is_new and len(self.constants()) > 1:
            values = chance.sample(self.constants(), 2)
        if others and chance.random() < _SHARE_OF_AGREEMENTS:  # the two must agree
            other = chance.choice(others)
            fork = next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), 0)
            if 0 in (one[fork][1], other[fork][1]):
                return {}
            link(one[fork][0], one[fork][1], other[fork][1])
            ends = [one[-1], other[-1]]
            between = [*one[fork + 1 : -1], *other[fork + 1 : -1]]
        elif len(one) > 1:  # a rule above asks for another value
            fork = len(one) - 2 - min(int(chance.expovariate(1 / _USUAL_HEIGHT)), len(one) - 2)
            ends = [one[-1], one[fork]]
            between = one[fork + 1 : -1]
        else:
            return {}
        for at, position in between:
            link(at, 0, position)
        for (at, position), value in zip(ends, values, strict=True):
            marks = move.get(at, self._state.guess[at])
            if marks[position] <= 0 or chance.random() < _SHARE_OF_GUESSES:
                move[at] = self._with(at, marks, {position: value})
        return move

    def _is_source(self, place: _Place) -> bool:
        """Return whether the mother at `place` has a value of its own, or is likely to get one."""
        at, _ = place
        alternative = self._state.alternatives[at]
        if len(alternative.names) == 1:
            return bool(self.feature.free[at]) or alternative.names[0] in self.feature.paths
        return self._state.guess[at][0] > 0 or self._chance.random() < _SHARE_OF_GUESSES

    def _paths_down(self, root: int) -> Iterator[list[_Place]]:
        """Choose a tree that passes, and yield for each node the daughters that lead down to it."""
        uses = self.feature.alternatives.uses
        pending: list[tuple[int, list[_Place]]] = [(root, [])]
        while pending:
            node, above = pending.pop()
            families = self._state.forests.nodes[node]
            passing = [each for each in families if all(self._state.values[d] for d in each[1])]
            use, daughters = self._chance.choice(passing or families)
            _, at, positions = uses[use]
            yield [*above, (at, 0)]
            for position, daughter in zip(positions, daughters, strict=True):
                pending.append((daughter, [*above, (at, position)]))
