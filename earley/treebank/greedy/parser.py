"""Markov parsing models (Kalt 2004): in each configuration, take the most probable legal action."""

import math
from collections.abc import Iterator, Mapping
from operator import itemgetter
from sys import intern
from typing import Any, NamedTuple

from earley.parsing.trees import Tree
from earley.parsing.trees.binarization import binarize
from earley.transitions.controllers import follow
from earley.transitions.system import Action, Configuration, System
from earley.treebank.greedy.classifiers import CLASSIFIERS, Classifier
from earley.treebank.greedy.observations import Observer
from earley.treebank.greedy.policies import POLICIES, ActionChoice, Policy
from earley.treebank.skeletons import ANY_WORD, ROOT, Tagged, from_skeleton, skeleton, tagged_words
from fstruct import Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar, Rule
from grammar.probabilities import cost_of_log

_NO_GRAMMAR = Grammar([Rule(ROOT, ())])
"""A dummy grammar. The systems use only its start category; the controller supplies the rules."""


class Decision(NamedTuple):
    group: str
    observations: tuple[str, ...]
    choice: ActionChoice


class ChoiceGroup(NamedTuple):
    """The choices that training saw in one group of situations, and their classifier."""

    choices: list[ActionChoice]
    classifier: Classifier


def _begin(strategy: str, binarization: str, length: int) -> tuple[System, Policy]:
    policy = POLICIES[strategy](length, has_empty=binarization == "r0")
    words = [((ANY_WORD, position + 1),) for position in range(length)]
    return policy.system(_NO_GRAMMAR, words, DEFAULT_LIMITS), policy


def decisions(tree: Tree, strategy: str, binarization: str) -> Iterator[Decision]:
    """Yield each choice that builds `tree`, with what the parser observes at that point.

    Forced choices are left out. The others are the training examples.
    """
    sentence = tagged_words(tree)
    system, policy = _begin(strategy, binarization, len(sentence))
    observer = Observer(sentence)
    configuration = system.initial()
    for choice in map(policy.choice_of, system.unparse(skeleton(binarize(tree, binarization)))):
        situation = policy.situation(configuration)
        if not policy.is_forced(situation):
            yield Decision(policy.group(situation), observer.of(configuration), choice)
        following = system.apply(configuration, policy.take(choice, configuration))
        assert following is not None
        configuration = following


class GreedyParser:
    """Parses with the classifiers of a model file."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self._strategy = data["strategy"]
        self._binarization = data["binarization"]
        _begin(self._strategy, self._binarization, 0)  # fails for an unknown strategy
        self._groups = {}
        for name, group in data["groups"].items():
            choices = [
                ActionChoice(action, intern(name), tuple(body))
                for action, name, *body in group["choices"]
            ]
            classifier = CLASSIFIERS[data["classifier"]](group["classifier"], len(choices))
            self._groups[name] = ChoiceGroup(choices, classifier)
        self._options: dict[Any, tuple[list[ActionChoice], Any, Any]] = {}

    def parse(self, sentence: Tagged, limits: Limits) -> Tree:
        system, policy = _begin(self._strategy, self._binarization, len(sentence))
        observer = Observer(sentence)
        logarithm = 0.0

        def choose(configuration: Configuration) -> Action | None:
            nonlocal logarithm
            situation = policy.situation(configuration)
            if situation is None:
                return None
            legal, pick, odds_of = self._options.get(situation) or self._find(policy, situation)
            if len(legal) == 1:
                return policy.take(legal[0], configuration)
            odds = pick(odds_of(observer.of(configuration)))
            best = max(odds)
            logarithm += math.log(best / sum(odds))
            return policy.take(legal[odds.index(best)], configuration)

        root = system.result(follow(system, choose))
        assert root is not None
        return from_skeleton(root.derivation(), sentence, cost_of_log(logarithm))

    def _find(self, policy: Policy, situation: Any) -> tuple[list[ActionChoice], Any, Any]:
        """Return the legal choices, a function that picks their odds, and one that gives all odds.

        If training saw no legal choice, return the policy's last resort, and None twice.
        """
        group = self._groups.get(policy.group(situation))
        known = group.choices if group else []
        places = [at for at, choice in enumerate(known) if policy.allows(situation, choice)]
        if group and places:
            options = [known[at] for at in places], itemgetter(*places), group.classifier.odds
            self._options[situation] = options
        else:
            allowed = (c for c in policy.last_resorts(situation) if policy.allows(situation, c))
            self._options[situation] = [next(allowed)], None, None
        return self._options[situation]
