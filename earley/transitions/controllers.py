"""The ways to choose among actions."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from earley.errors import StrategyError
from earley.parsing.forest.enumeration import without_lists
from earley.parsing.forest.resolution import resolve
from earley.parsing.trees import Tree
from earley.parsing.words.tokens import Match
from earley.transitions.left_corner import LeftCorner
from earley.transitions.shift_reduce import ShiftReduce
from earley.transitions.system import Action, Configuration, System
from earley.transitions.top_down import TopDown
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar

SYSTEMS: dict[str, type[System]] = {
    system.name: system for system in (TopDown, ShiftReduce, LeftCorner)
}


class SearchStep(NamedTuple):
    """One step of a search: `action` is number `depth` on its path, and gave `configuration`."""

    depth: int
    action: Action
    configuration: Configuration


def search(system: System, greedy: bool = False) -> Iterator[SearchStep]:
    """Yield every step of a depth-first search. A `greedy` one never backtracks."""
    path = [(system.initial(), system.actions(system.initial()))]
    while path:
        configuration, actions = path[-1]
        for action in actions:
            system.action_budget.spend(system.action_cost)
            if following := system.apply(configuration, action):
                yield SearchStep(len(path), action, following)
                path.append((following, system.actions(following)))
                break
        else:
            path.pop()
            if greedy:
                return


def follow(system: System, choose: Callable[[Configuration], Action | None]) -> Configuration:
    """Apply the actions that `choose` returns until it returns None. Return the configuration."""
    configuration = system.initial()
    while action := choose(configuration):
        following = system.apply(configuration, action)
        if following is None:
            position = configuration.position
            raise StrategyError(f"{system.name} cannot {action} at position {position}")
        configuration = following
    return configuration


def unparse(tree: Tree, strategy: str) -> list[Action]:
    """The actions with which "top-down", "shift-reduce" or "left-corner" builds `tree`."""
    return list(_system(strategy).unparse(tree))


def replay(actions: Iterable[Action], strategy: str, grammar: Grammar) -> Tree:
    """The tree that `actions` build. Raises `StrategyError` if they build none."""
    actions = list(actions)
    words: list[list[Match]] = []
    for word in (action.word for action in actions if action.word):
        width = len(word.text.split()) or 1
        words.append([(word, len(words) + width)])
        words += [[] for _ in range(width - 1)]  # no word begins inside another
    system = _system(strategy)(grammar, words, DEFAULT_LIMITS)
    remaining = iter(actions)
    tree = system.result(follow(system, lambda _: next(remaining, None)))
    if tree is None:
        raise StrategyError(f"these actions do not end in a whole {system.start}")
    return resolve(without_lists(tree.derivation(), grammar), grammar, DEFAULT_LIMITS)


def _system(strategy: str) -> type[System]:
    if strategy not in SYSTEMS:
        raise StrategyError(f"{strategy} has no actions; choose from {', '.join(SYSTEMS)}")
    return SYSTEMS[strategy]
