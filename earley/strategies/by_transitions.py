"""A transition system as a strategy of the parser: its readings, and its trace."""

from collections.abc import Callable, Iterator
from functools import partial
from string import ascii_lowercase

from earley.parsing.classroom.traces import StackStep, Trace
from earley.parsing.engine import Engine
from earley.parsing.forest.building import LocalTree, forest_of, local_trees
from earley.parsing.forest.enumeration import without_lists
from earley.parsing.forest.nodes import Forest
from earley.parsing.forest.resolution import resolve
from earley.parsing.words.tokens import Sentence
from earley.strategies.base import ParserOptions, Strategy
from earley.transitions.controllers import SYSTEMS, SearchStep, search
from earley.transitions.system import Action, Configuration, StackNode, System
from fstruct import LimitError
from fstruct.limits import Budget

_STEP_COST = 250  # one step of a trace takes as long as this many steps of the tuned parser
_TEXTS_PER_STEP = 5  # so many entries of its stack and input take the memory of one such step


class TransitionStrategy(Strategy):
    def __init__(self, engine: Engine, options: ParserOptions) -> None:
        super().__init__(engine, options)
        self._system = SYSTEMS[self.name]
        self._system.check(self.grammar)
        self._greedy = options.greedy

    def forest(self, sentence: Sentence) -> Forest:
        system = self._system(self.grammar, sentence.matches, self.limits)
        trees: dict[LocalTree, None] = {}
        for move in search(system, self._greedy):
            if node := system.result(move.configuration):
                found = list(local_trees(node.derivation(), self.limits))
                system.action_budget.spend(len(found))
                trees.update(dict.fromkeys(found))
        return forest_of(trees, self.grammar, system.length, self.limits)

    def trace(self, sentence: Sentence) -> Trace:
        """Return the steps of the search, up to the first reading that it finds."""
        system = self._system(self.grammar, sentence.matches, self.limits)
        moves = first_success(system, self._greedy, system.result)
        node = system.result(moves[-1].configuration) if moves else None
        tree = None
        if node:
            derivation = without_lists(node.derivation(), self.grammar)
            tree = resolve(derivation, self.grammar, self.limits)
        steps = tuple(stack_steps(system, moves, sentence.tokens, node is not None))
        return self.new_trace(sentence, "stack", steps, tree)


def first_success(
    system: System, greedy: bool, is_final: Callable[[Configuration], object]
) -> list[SearchStep]:
    """Return the steps of a search up to its first final configuration, or all if it has none."""
    moves: list[SearchStep] = []

    def refusal() -> LimitError:
        reason = f"{system.name} has found no reading in {len(moves)} steps"
        return LimitError("max_chart_size", reason)

    budget = Budget(system.limits.max_chart_size, refusal)
    for move in search(system, greedy):
        moves.append(move)
        if is_final(move.configuration):
            break
        budget.spend(_STEP_COST)
    return moves


def stack_steps(
    system: System, moves: list[SearchStep], tokens: tuple[str, ...], succeeded: bool
) -> Iterator[StackStep]:
    """Yield the rows of the trace. Each has the whole stack and input, so these are paid for."""
    reason = f"the trace of {system.name} is too large to keep"
    budget = Budget.of(system.limits, "max_chart_size", reason)
    last_at_depth = {move.depth: index for index, move in enumerate(moves)}
    dead_ends = 0
    at_depth = {0: system.initial()}
    for index, (depth, action, configuration) in enumerate(moves):
        is_last = index == len(moves) - 1
        is_good = succeeded and last_at_depth[depth] == index and depth <= moves[-1].depth
        is_stuck = not is_good and (is_last or moves[index + 1].depth <= depth)
        step = StackStep(
            number=f"{depth}{_letters(dead_ends)}",
            depth=depth,
            action=system.describe(action, at_depth[depth - 1], configuration),
            stack=system.shown_stack(configuration),
            input=tokens[configuration.position :],
            start=_start(action, configuration),
            end=configuration.position,
            category=_category(action, configuration),
            dead_end=not is_good,
            failure=(configuration.failure or system.failure(configuration)) if is_stuck else None,
            make_trees=partial(system.sketches, configuration.stack),
            lookahead=system.lookahead(action, at_depth[depth - 1]),
        )
        budget.spend((len(step.stack) + len(step.input)) // _TEXTS_PER_STEP)
        yield step
        if is_stuck:
            dead_ends += 1
        at_depth[depth] = configuration


def _start(action: Action, after: Configuration) -> int:
    """Return the start position of the phrase or word that `action` has worked on."""
    if action.name == "match":
        return after.position - 1
    return after.position if action.name == "predict" else int(after.top.start)


def _category(action: Action, after: Configuration) -> str:
    """Return the name of the phrase that `action` has worked on, or "" for a word."""
    rule = action.rule
    if not rule and not action.word and isinstance(after.top, StackNode):
        rule = after.top.rule
    return rule.name if rule else ""


def _letters(number: int) -> str:
    """Return `number` as letters: "" for 0, then a to z, aa, ab and so on."""
    letters = ""
    while number:
        number, last = divmod(number - 1, len(ascii_lowercase))
        letters = ascii_lowercase[last] + letters
    return letters
