"""Looks for the cheapest marks of one feature with which the suite passes.

This is simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983): a guess is changed by one random
move after another, and a move that makes it worse is taken less and less often. A sentence that
keeps failing gets more weight, so that the search does not settle for ignoring it.
"""

import math
from random import Random

from earley.authoring.repairs.learning.features import (
    NOTHING,
    Guess,
)
from earley.authoring.repairs.learning.moves import Moves
from earley.authoring.repairs.learning.state import GuessState, PassingGuess

_HOT = 2.5  # the temperature at the start of a round, on the scale of the costs
_COLD = 0.4
_FIRST_WEIGHT = 7.0  # of a sentence that fails
_MOVES_PER_RAISE = 25  # after so many moves, the sentences that fail get more weight
_RAISE = 2.0
_SHARE_FOR_ENTRIES = 0.35  # of the moves of a round


class Annealer:
    def __init__(self, state: GuessState) -> None:
        self.feature = state.feature
        self._state = state
        self._chance = Random(0)
        self._moves = Moves(self._state, self._chance)
        self._neighbours: dict[Guess, list[PassingGuess]] = {}
        self.outcomes = self._state.outcomes

    def anneal(self, moves: int, start: Guess | None = None) -> None:
        """Cool down once, from `start` or from the grammar as it is."""
        self._state.weights = [each.price or _FIRST_WEIGHT for each in self._state.examples]
        self._state.begin(start or tuple(self.feature.given))
        if not self._state.editable:
            return
        hot = _HOT if start is None else 2 * _COLD
        settling = 0  # moves that leave the rules alone, while the entries find their values
        if start is None and self._state.failing:
            self._moves.start_round()
            settling = int(moves * _SHARE_FOR_ENTRIES) if self._state.entries else 0
        for number in range(moves):
            temperature = hot * (_COLD / hot) ** (number / moves)
            move = self._moves.entry_move() if number < settling else self._moves.random_move()
            self._state.try_move(move, -temperature * math.log(1 - self._chance.random()))
            if number % _MOVES_PER_RAISE == 0:
                for at in self._state.failing:
                    self._state.weights[at] += 0 if self._state.examples[at].price else _RAISE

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
            self._state.begin(outcome.guess)
            found = (self._state.try_move(move, -math.inf) for move in self._moves.small_changes())
            self._neighbours[outcome.guess] = list(filter(None, found))
        return self._neighbours[outcome.guess]

    def without_arbitrary_values(self, outcome: PassingGuess) -> tuple[Guess, list[int]]:
        """Leave open each entry for which another value would be as good. Return those too."""
        self._state.begin(outcome.guess)
        undecided = []
        for at in self._state.editable:
            old = self._state.guess[at]
            if self._state.alternatives[at].is_entry and old[0]:
                options = [
                    NOTHING,
                    *(value for value in self._moves.constants() if value != old[0]),
                ]
                found = [
                    self._state.try_move({at: (value, *old[1:])}, -math.inf) for value in options
                ]
                passing = [
                    each for each in found if each and each.still_accepted <= outcome.still_accepted
                ]
                if found[0] in passing and any(
                    each.cost < outcome.cost + 0.1 for each in passing[1:]
                ):
                    undecided.append(at)
                    self._state.begin(passing[0].guess)
                    outcome = passing[0]
        return outcome.guess, undecided
