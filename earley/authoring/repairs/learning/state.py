"""One guess for a feature, with its cost and the examples that fail, as moves change it."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from earley.authoring.repairs.learning.descriptions import GuessCosts
from earley.authoring.repairs.learning.features import (
    Guess,
    LearnableFeature,
    Marks,
)
from earley.authoring.repairs.learning.forests import Forests
from fstruct.limits import Budget

Move: TypeAlias = dict[int, Marks]
"""New marks for some alternatives."""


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


class GuessState:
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
        self.forests = forests
        self.examples = examples
        self._budget = budget
        self.alternatives = feature.alternatives.all
        self._starred = [at for at, example in enumerate(examples) if not example.is_good]
        self.editable = [at for at, free in enumerate(feature.free) if free]
        self.entries = [at for at in self.editable if self.alternatives[at].is_entry]
        self._above: list[set[int]] = [set() for _ in self.alternatives]
        """For each alternative, the nodes whose values depend on it."""
        for node in forests.below(root for example in examples for root in example.roots):
            for at in forests.alternatives_below([node]):
                self._above[at].add(node)
        self._sorted_above = list(map(sorted, self._above))
        self.description = GuessCosts(feature)
        self.lines = self.description.lines
        self.line_of = {at: number for number, line in enumerate(self.lines) for at in line}
        self.weights = [0.0] * len(examples)
        """What it costs at present if an example fails."""
        self.begin(tuple(feature.given))

    def begin(self, guess: Guess) -> None:
        self.guess = list(guess)
        self.values = self.feature.values_in(self.forests, guess)
        self.failing = self._failures(self.values)
        self.parts = [self.description.of_line(line, guess) for line in range(len(self.lines))]
        self._cost = self.description.total(self.parts)

    def try_move(self, move: Move, allowed: float) -> PassingGuess | None:
        """Make `move`, unless the score then rises by more than `allowed`."""
        if not move:
            return None
        guess, parts = list(self.guess), list(self.parts)
        for alternative, marks in move.items():
            guess[alternative] = marks
        for line in {self.line_of[alternative] for alternative in move}:
            parts[line] = self.description.of_line(line, guess)
        cost = self.description.total(parts)
        most = self._cost + sum(self.weights[at] for at in self.failing) + allowed
        if cost > most > -math.inf:
            return None
        if len(move) == 1:
            nodes = self._sorted_above[next(iter(move))]
        else:
            nodes = sorted(set[int]().union(*(self._above[at] for at in move)))
        self._budget.spend(len(nodes) + len(self.examples))
        values = list(self.values)
        self.feature.evaluate(self.forests, guess, nodes, values)
        failing = self._failures(values)
        outcome = self._outcome(cost, failing, guess)
        if cost + sum(self.weights[at] for at in failing) <= most:
            self.guess, self.parts, self.values = guess, parts, values
            self._cost, self.failing = cost, failing
        return outcome

    def _outcome(self, cost: float, failing: list[int], guess: list[Marks]) -> PassingGuess | None:
        still_accepted = []
        for at in failing:
            _, is_good, price = self.examples[at]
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
        for at, (roots, is_good, _) in enumerate(self.examples):
            possible = 0
            for root in roots:
                possible |= values[root]
            if bool(possible & start) != is_good:
                failing.append(at)
        return failing
