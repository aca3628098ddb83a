"""A transition system as a strategy of the parser: its readings, and its trace."""

from collections.abc import Callable, Iterator
from string import ascii_lowercase

from earley.parsing.classroom.traces import StackStep, Trace
from earley.parsing.forest.building import forest_of, local_trees
from earley.parsing.forest.enumeration import without_lists
from earley.parsing.forest.nodes import Forest
from earley.parsing.forest.resolution import resolve
from earley.parsing.words.tokens import Sentence
from earley.strategies.base import Strategy
from earley.transitions.controllers import SearchStep, search
from earley.transitions.system import Configuration, OpenNode, StackNode, System
from fstruct import LimitError, Limits
from grammar import Grammar

_STEP_COST = 250
"""One step of a trace takes roughly as much time as this many steps of the tuned parser."""


class TransitionStrategy(Strategy):
    def __init__(
        self, system: type[System], grammar: Grammar, limits: Limits, greedy: bool
    ) -> None:
        super().__init__(system.name, grammar, limits)
        system.check(grammar)
        self._system = system
        self._greedy = greedy

    def forest(self, sentence: Sentence) -> Forest:
        system = self._system(self.grammar, sentence.matches, self.limits)
        found = (system.result(move.configuration) for move in search(system, self._greedy))
        trees = (t for node in found if node for t in local_trees(node.derivation(), self.limits))
        return forest_of(trees, self.grammar, system.length, self.limits)

    def trace(self, sentence: Sentence) -> Trace:
        """Return the steps of the search, up to the first reading that it finds."""
        system = self._system(self.grammar, sentence.matches, self.limits)
        moves = first_success(system, self._greedy, system.result)
        node = system.result(moves[-1].configuration) if moves else None
        tree = node and resolve(
            without_lists(node.derivation(), self.grammar), self.grammar, self.limits
        )
        steps = tuple(stack_steps(system, moves, sentence.tokens, node is not None))
        return self.new_trace(sentence, "stack", steps, tree)


def first_success(
    system: System, greedy: bool, is_final: Callable[[Configuration], object]
) -> list[SearchStep]:
    """Return the steps of a search up to its first final configuration, or all if it has none."""
    moves = []
    for move in search(system, greedy):
        moves.append(move)
        if is_final(move.configuration):
            break
        if len(moves) * _STEP_COST > system.limits.max_chart_size:
            reason = f"{system.name} has found no reading in {len(moves)} steps"
            raise LimitError("max_chart_size", reason)
    return moves


def stack_steps(
    system: System, moves: list[SearchStep], tokens: tuple[str, ...], succeeded: bool
) -> Iterator[StackStep]:
    last_at_depth = {move.depth: index for index, move in enumerate(moves)}
    returns = 0
    at_depth = {0: system.initial()}
    for index, (depth, action, configuration) in enumerate(moves):
        is_last = index == len(moves) - 1
        is_good = succeeded and last_at_depth[depth] == index and depth <= moves[-1].depth
        is_stuck = not is_good and (is_last or moves[index + 1].depth <= depth)
        top = configuration.stack[0] if configuration.stack else None
        built = top.rule if isinstance(top, StackNode) and not action.word else None
        rule = action.rule or built
        yield StackStep(
            number=f"{depth}{_letters(returns)}",
            depth=depth,
            action=system.describe(action, at_depth[depth - 1], configuration),
            stack=tuple(system.shown_stack(configuration)),
            input=tokens[configuration.position :],
            start=_start(action.name, top, configuration.position),
            end=configuration.position,
            category=rule.name if rule else "",
            dead_end=not is_good,
            failure=system.failure(configuration) if is_stuck else None,
            trees=tuple(system.sketches(configuration)),
            lookahead=system.lookahead(action, at_depth[depth - 1]),
        )
        returns += is_stuck
        at_depth[depth] = configuration


def _start(action: str, top: StackNode | OpenNode | None, position: int) -> int:
    """Return the start position of the phrase or word that `action` has worked on."""
    if action in ("predict", "match") or top is None:
        return position - (action == "match")
    return top.start


def _letters(number: int) -> str:
    """Return `number` as letters: "" for 0, then a to z, aa, ab and so on."""
    letters = ""
    while number:
        number, last = divmod(number - 1, len(ascii_lowercase))
        letters = ascii_lowercase[last] + letters
    return letters
