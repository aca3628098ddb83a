"""Looks for the cheapest marks of one feature with which the suite passes.

This is simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983): a guess is changed by one random
move after another, and a move that makes it worse is taken less and less often. A sentence that
keeps failing gets more weight, so that the search does not settle for ignoring it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import or_
from random import Random
from typing import NamedTuple, TypeAlias

from earley.authoring.repairs.learning.descriptions import GuessCosts
from earley.authoring.repairs.learning.features import (
    FIRST,
    NOTHING,
    VARIABLES,
    Guess,
    LearnableFeature,
    Marks,
)
from earley.authoring.repairs.learning.forests import ELSEWHERE, Forests
from fstruct.limits import Budget

_Move: TypeAlias = dict[int, Marks]
"""New marks for some alternatives."""
_Place: TypeAlias = tuple[int, int]
"""An alternative, and a position in it."""

_HOT = 2.5
_COLD = 0.4
_FIRST_WEIGHT = 7.0  # of a sentence that fails
_MOVES_PER_RAISE = 25  # after so many moves, the sentences that fail get more weight
_RAISE = 2.0
_SHARE_OF_WHOLE_STARTS = 0.7  # of the rounds begin with the feature threaded through all its rules
_SHARE_OF_STRICT_STARTS = 0.6  # for a known feature, they also test it wherever they can
_SHARE_FOR_ENTRIES = 0.35  # of the moves
_HIGHEST_THREAD = 3  # passes over the rules, in which the feature climbs
_STEPS_PER_NODE = 1  # the work of evaluating a node


class Example(NamedTuple):
    """A sentence to accept or to reject, by the roots of its forest."""

    roots: tuple[int, ...]
    is_good: bool
    price: float = 0
    """What it costs to reject this good example. With 0, that is not allowed."""


class PassingGuess(NamedTuple):
    """A guess with which all good examples pass. `still_accepted` has the starred ones that do."""

    cost: float
    still_accepted: frozenset[int]
    guess: Guess


class Annealer:
    def __init__(
        self,
        feature: LearnableFeature,
        forests: Forests,
        examples: Sequence[Example],
        budget: Budget,
    ) -> None:
        self.feature = feature
        self.outcomes: dict[Guess, PassingGuess] = {}
        """Each guess that was met, with which all good examples pass and some starred one fails."""
        self._neighbours: dict[Guess, list[PassingGuess]] = {}
        self._forests = forests
        self._examples = examples
        self._budget = budget
        self._chance = Random(0)
        self._alternatives = feature.alternatives.all
        self._starred = [at for at, example in enumerate(examples) if not example.is_good]
        self._editable = [at for at, free in enumerate(feature.free) if free]
        self._entries = [at for at in self._editable if self._alternatives[at].is_entry]
        self._in_example = [
            sorted(at for at in forests.alternatives_below(each.roots) if feature.free[at])
            for each in examples
        ]
        self._above: list[set[int]] = [set() for _ in self._alternatives]
        """For each alternative, the nodes whose values depend on it."""
        for node in forests.below(root for example in examples for root in example.roots):
            for at in forests.alternatives_below([node]):
                self._above[at].add(node)
        self._sorted_above = list(map(sorted, self._above))
        self._description = GuessCosts(feature)
        self._lines = self._description.lines
        self._line_of = {at: number for number, line in enumerate(self._lines) for at in line}
        self._weights = [_FIRST_WEIGHT] * len(examples)
        self._begin(tuple(feature.given))

    # The search.

    def anneal(self, moves: int, start: Guess | None = None) -> None:
        """Cool down once, from `start` or from the grammar as it is."""
        self._weights = [each.price or _FIRST_WEIGHT for each in self._examples]
        self._begin(start or tuple(self.feature.given))
        if not self._editable:
            return
        hot = _HOT if start is None else 2 * _COLD
        settling = 0  # moves that leave the rules alone, while the entries find their values
        if start is None and self._failing:
            self._start_round()
            settling = int(moves * _SHARE_FOR_ENTRIES) if self._entries else 0
        for number in range(moves):
            temperature = hot * (_COLD / hot) ** (number / moves)
            move = self._entry_move() if number < settling else self._random_move()
            self._try(move, -temperature * math.log(1 - self._chance.random()))
            if number % _MOVES_PER_RAISE == 0:
                for at in self._failing:
                    self._weights[at] += 0 if self._examples[at].price else _RAISE

    def descend(self, outcome: PassingGuess) -> None:
        """Go from `outcome` to its cheapest neighbour that rejects as much, and so on."""
        while True:
            neighbours = self.neighbours_of(outcome)
            as_good = [each for each in neighbours if each.still_accepted <= outcome.still_accepted]
            best = min([outcome, *as_good], key=lambda each: round(each.cost, 6))
            if best is outcome:
                return
            outcome = best

    def neighbours_of(self, outcome: PassingGuess) -> list[PassingGuess]:
        """Return the outcomes of the small changes of `outcome` that keep the good examples."""
        if outcome.guess not in self._neighbours:
            self._begin(outcome.guess)
            found = (self._try(move, -math.inf) for move in self._small_changes())
            self._neighbours[outcome.guess] = list(filter(None, found))
        return self._neighbours[outcome.guess]

    def without_arbitrary_values(self, outcome: PassingGuess) -> tuple[Guess, list[int]]:
        """Leave open each entry for which another value would be as good. Return those too."""
        self._begin(outcome.guess)
        undecided = []
        for at in self._editable:
            old = self._guess[at]
            if self._alternatives[at].is_entry and old[0]:
                options = [NOTHING, *(value for value in self._constants() if value != old[0])]
                found = [self._try({at: (value, *old[1:])}, -math.inf) for value in options]
                passing = [
                    each for each in found if each and each.still_accepted <= outcome.still_accepted
                ]
                if found[0] in passing and any(
                    each.cost < outcome.cost + 0.1 for each in passing[1:]
                ):
                    undecided.append(at)
                    self._begin(passing[0].guess)
                    outcome = passing[0]
        return outcome.guess, undecided

    def _begin(self, guess: Guess) -> None:
        self._guess = list(guess)
        self._values = self.feature.values_in(self._forests, guess)
        self._failing = self._failures(self._values)
        self._parts = [self._description.of_line(line, guess) for line in range(len(self._lines))]
        self._cost = self._description.total(self._parts)

    def _try(self, move: _Move, allowed: float) -> PassingGuess | None:
        """Make `move`, unless the score then rises by more than `allowed`."""
        if not move:
            return None
        guess, parts = list(self._guess), list(self._parts)
        for alternative, marks in move.items():
            guess[alternative] = marks
        for line in {self._line_of[alternative] for alternative in move}:
            parts[line] = self._description.of_line(line, guess)
        cost = self._description.total(parts)
        most = self._cost + sum(self._weights[at] for at in self._failing) + allowed
        if cost > most > -math.inf:
            return None
        if len(move) == 1:
            nodes = self._sorted_above[next(iter(move))]
        else:
            nodes = sorted(set[int]().union(*(self._above[at] for at in move)))
        self._budget.spend(_STEPS_PER_NODE * (len(nodes) + len(self._examples)))
        values = list(self._values)
        self.feature.evaluate(self._forests, guess, nodes, values)
        failing = self._failures(values)
        outcome = self._outcome(cost, failing, guess)
        if cost + sum(self._weights[at] for at in failing) <= most:
            self._guess, self._parts, self._values = guess, parts, values
            self._cost, self._failing = cost, failing
        return outcome

    def _outcome(self, cost: float, failing: list[int], guess: list[Marks]) -> PassingGuess | None:
        still_accepted = []
        for at in failing:
            _, is_good, price = self._examples[at]
            if is_good and not price:
                return None
            cost += price
            if not is_good:
                still_accepted.append(at)
        if len(still_accepted) == len(self._starred):
            return None
        outcome = PassingGuess(cost, frozenset(still_accepted), tuple(guess))
        self.outcomes[outcome.guess] = outcome
        return outcome

    def _failures(self, values: list[int]) -> list[int]:
        start, failing = self.feature.start, []
        for at, (roots, is_good, _) in enumerate(self._examples):
            possible = 0
            for root in roots:
                possible |= values[root]
            if bool(possible & start) != is_good:
                failing.append(at)
        return failing

    # The moves.

    def _random_move(self) -> _Move:
        chance = self._chance
        moves: list[tuple[float, Callable[[], _Move]]] = [
            (0.12, self._thread),
            (0.03, self._pass_up),
            (0.03, self._drop_category),
            (0.02, self._merge_values),
        ]
        number = chance.random()
        for share, move in moves:
            number -= share
            if number < 0:
                return move()
        at = self._suspect(self._editable)
        if self._alternatives[at].is_entry:
            return self._entry_move()
        marks = chance.choice(list(self._other_marks(at)) or [self._guess[at]])
        return self._with_copies(at, marks) if chance.random() < 0.8 else {at: marks}

    def _suspect(self, among: list[int]) -> int:
        """Choose one of the alternatives `among`; mostly one that a failing sentence uses."""
        if self._failing and self._chance.random() < 0.75:
            used = self._in_example[self._chance.choice(self._failing)]
            among = [at for at in used if at in among] or among
        return self._chance.choice(among)

    def _entry_move(self) -> _Move:
        """Give another value to an entry, or to its whole line."""
        at = self._suspect(self._entries)
        old, number = self._guess[at][0], self._chance.random()
        mark = self._chance.choice([NOTHING, *self._constants()])
        if number < 0.1 and self.feature.is_atomic and old | mark != self.feature.any_value:
            mark |= old
        line = self._lines[self._line_of[at]] if number > 0.55 else [at]
        return {each: (mark, NOTHING) for each in line if each in self._entries and mark != old}

    def _with_copies(self, at: int, marks: Marks) -> _Move:
        """Give `marks` to a rule, and to its copies with and without a gap."""
        names, new = self._alternatives[at].names, dict(enumerate(marks[:-1]))
        copies = [
            each
            for each in self._lines[self._line_of[at]]
            if self._alternatives[each].names == names
        ]
        return {each: self._with(each, self._guess[each], new) for each in copies}

    def _complete_threads(self) -> None:
        """Let each category that has the feature get it from below, and let some sisters agree."""
        for _ in range(2):
            for at in self._editable:
                names, marks = self._alternatives[at].names, self._guess[at]
                carriers = [p for p, name in enumerate(names) if self._is_carrier(name)]
                if len(names) > 1 and 0 in carriers and not marks[0]:
                    source = [*self.feature.heads[at], *carriers[1:], len(names) - 1][0]
                    self._try({at: self._linked(at, marks, 0, source)}, math.inf)
                if len(names) == 3 and 0 in carriers and self._chance.random() < 0.25:
                    self._try({at: self._linked(at, self._guess[at], 1, 2)}, math.inf)

    def _start_round(self) -> None:
        is_known = bool(self.feature.paths) and not self.feature.is_read
        if is_known and self._chance.random() < _SHARE_OF_STRICT_STARTS:
            self._test_everywhere()
            return
        self._try(self._thread(), math.inf)
        if self._chance.random() < _SHARE_OF_WHOLE_STARTS:
            self._complete_threads()

    def _test_everywhere(self) -> None:
        """Pass the feature up from the heads, and make each test that the good sentences allow.

        An ambiguous sentence fails only after several such moves, so none of them gains alone.
        """
        rules = [at for at in self._editable if not self._alternatives[at].is_entry]
        for _ in range(_HIGHEST_THREAD):
            for at in rules:
                names, marks = self._alternatives[at].names, self._guess[at]
                heads = self.feature.heads[at] or range(1, len(names))
                sources = [position for position in heads if self._is_carrier(names[position])]
                if sources and marks[0] == NOTHING:
                    self._try_if_harmless(at, self._linked(at, marks, 0, sources[0]))
        for at in self._chance.sample(rules, len(rules)):
            names = self._alternatives[at].names
            daughters = [p for p in range(1, len(names)) if self._is_carrier(names[p])]
            for one, other in combinations(daughters, 2):
                self._try_if_harmless(at, self._linked(at, self._guess[at], one, other))
            for position in daughters:
                for value in self._chance.sample(self._constants(), len(self._constants())):
                    if self._guess[at][position] == NOTHING:
                        self._try_if_harmless(
                            at, self._with(at, self._guess[at], {position: value})
                        )

    def _try_if_harmless(self, at: int, marks: Marks) -> None:
        before = self._guess[at]
        self._try({at: marks}, math.inf)
        if any(
            self._examples[each].is_good and not self._examples[each].price
            for each in self._failing
        ):
            self._try({at: before}, math.inf)

    def _is_carrier(self, name: str) -> bool:
        bit = self._description.bits[name]
        return name in self.feature.paths or any(part.carriers & bit for part in self._parts)

    def _other_marks(self, at: int) -> Iterator[Marks]:
        """Yield the marks of an alternative after each small change."""
        marks, free = self._guess[at], self.feature.free[at]
        variables = [v for v in VARIABLES if v in marks and self.feature.variables[at].get(v) != ""]
        unused = [variable for variable in VARIABLES if variable not in marks]
        for position in free:
            old = marks[position]
            options = [NOTHING, *variables, *self._constants()]
            if old > 0 and self.feature.is_atomic:
                options += [
                    old ^ each for each in self._constants() if old ^ each != self.feature.any_value
                ]
            for mark in dict.fromkeys(options):
                if mark != old:
                    yield self._with(at, marks, {position: mark})
            for other in free:
                if position < other and unused and (old >= 0 or old != marks[other]):
                    yield self._with(at, marks, {position: unused[0], other: unused[0]})

    def _constants(self) -> list[int]:
        """Return the values. Of a new feature, only those in use and one more."""
        constants = list(self.feature.constants)
        if not self.feature.is_new:
            return constants
        used = reduce(or_, (part.values for part in self._parts))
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

    def _small_changes(self) -> Iterator[_Move]:
        for at in self._editable:
            for marks in self._other_marks(at):
                yield {at: marks}
                if len(copies := self._with_copies(at, marks)) > 1 and at not in self._entries:
                    yield copies
        for line in self._lines:
            if len(line) > 1:
                for mark in (NOTHING, *self._constants()):
                    yield {at: self._with(at, self._guess[at], {0: mark}) for at in line}
        for name in self._description.bits:
            for mark in (NOTHING, *self._constants()):
                yield self._without(name, mark)
            yield self._passing_up(name)

    def _pass_up(self) -> _Move:
        return self._passing_up(self._alternatives[self._chance.choice(self._editable)].names[0])

    def _passing_up(self, name: str) -> _Move:
        """Let the rules for `name` that say nothing take the feature from a daughter."""
        move = {}
        for at in self._editable:
            names, marks = self._alternatives[at].names, self._guess[at]
            if names[0] == name and marks[0] == NOTHING:
                for position in [*self.feature.heads[at], *range(1, len(names))]:
                    if self._is_carrier(names[position]):
                        move[at] = self._linked(at, marks, 0, position)
                        break
        return move

    def _drop_category(self) -> _Move:
        names = self._alternatives[self._chance.choice(self._editable)].names
        return self._without(
            self._chance.choice(names), self._chance.choice([NOTHING, *self._constants()])
        )

    def _without(self, name: str, instead: int) -> _Move:
        """Take the feature from `name`. What it shared a variable with gets the mark `instead`."""
        move = {}
        for at in self._editable:
            names, marks = self._alternatives[at].names, self._guess[at]
            if new := {p: NOTHING for p in self.feature.free[at] if names[p] == name and marks[p]}:
                without = self._with(at, marks, new)
                partners = [p for p in range(len(names)) if marks[p] != without[p] and p not in new]
                move[at] = self._with(at, without, dict.fromkeys(partners, instead))
        return move

    def _merge_values(self) -> _Move:
        old, new = self._chance.choices(self._constants(), k=2)
        move = {}
        for at in self._editable:
            marks = self._guess[at]
            if self.feature.is_atomic and any(mark > 0 and mark & old for mark in marks):
                merged = {
                    p: mark & ~old | new for p, mark in enumerate(marks) if mark > 0 and mark & old
                }
                move[at] = self._with(at, marks, merged)
        return move

    def _thread(self) -> _Move:
        """Make a starred sentence fail: link two places of its tree, and give them other values."""
        chance = self._chance
        starred = [at for at in self._failing if not self._examples[at].is_good]
        if not starred:
            return {}
        roots = self._examples[chance.choice(starred)].roots
        paths = list(
            self._paths_down(chance.choice([root for root in roots if self._values[root]]))
        )
        sources = [path for path in paths if self._is_source(path[-1])]
        if not sources:
            return {}
        one = chance.choice(sources)
        others = [path for path in sources if path is not one]
        move: _Move = {}

        def link(at: int, position: int, other: int) -> None:
            if ELSEWHERE not in (position, other):
                move[at] = self._linked(at, move.get(at, self._guess[at]), position, other)

        values = chance.sample(list(self.feature.constants), 2)
        if self.feature.is_new and len(self._constants()) > 1:
            values = chance.sample(self._constants(), 2)
        if others and chance.random() < 0.6:  # the two must agree
            other = chance.choice(others)
            fork = next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), 0)
            if 0 in (one[fork][1], other[fork][1]):
                return {}
            link(one[fork][0], one[fork][1], other[fork][1])
            ends = [one[-1], other[-1]]
            between = [*one[fork + 1 : -1], *other[fork + 1 : -1]]
        elif len(one) > 1:  # a rule above asks for another value
            fork = len(one) - 2 - min(int(chance.expovariate(0.7)), len(one) - 2)
            ends = [one[-1], one[fork]]
            between = one[fork + 1 : -1]
        else:
            return {}
        for at, position in between:
            link(at, 0, position)
        for (at, position), value in zip(ends, values, strict=True):
            marks = move.get(at, self._guess[at])
            if marks[position] <= 0 or chance.random() < 0.3:
                move[at] = self._with(at, marks, {position: value})
        return move

    def _is_source(self, place: _Place) -> bool:
        """Return whether the mother at `place` has a value of its own, or is likely to get one."""
        at, _ = place
        alternative = self._alternatives[at]
        if len(alternative.names) == 1:
            return bool(self.feature.free[at]) or alternative.names[0] in self.feature.paths
        return self._guess[at][0] > 0 or self._chance.random() < 0.25

    def _paths_down(self, root: int) -> Iterator[list[_Place]]:
        """Choose a tree that passes, and yield for each node the daughters that lead down to it."""
        uses = self.feature.alternatives.uses
        pending: list[tuple[int, list[_Place]]] = [(root, [])]
        while pending:
            node, above = pending.pop()
            families = self._forests.nodes[node]
            passing = [each for each in families if all(self._values[d] for d in each[1])]
            use, daughters = self._chance.choice(passing or families)
            _, at, positions = uses[use]
            yield [*above, (at, 0)]
            for position, daughter in zip(positions, daughters, strict=True):
                pending.append((daughter, [*above, (at, position)]))
