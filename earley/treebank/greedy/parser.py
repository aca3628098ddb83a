"""Markov parsing models (Kalt 2004): in each configuration, take the most probable legal action.

For each transition system, a *policy* says what there is to choose, and what is legal. Whatever is
chosen, it leaves a way to finish the sentence, and allows only a bounded number of actions for each
word. If no choice that was seen in the treebank is legal, the parser takes one of the policy's
`last_resorts`. The trees are binarised `skeletons`; only the added nodes can be empty.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from operator import itemgetter
from sys import intern
from typing import Any, ClassVar, NamedTuple

from earley.parsing.trees import Tree
from earley.parsing.trees.binarization import PRIME, binarize
from earley.transitions.controllers import follow
from earley.transitions.left_corner import LeftCorner
from earley.transitions.shift_reduce import ShiftReduce
from earley.transitions.system import Action, Configuration, OpenNode, StackNode, System
from earley.transitions.top_down import TopDown
from earley.treebank import skeletons
from earley.treebank.greedy.classifiers import CLASSIFIERS, Observer
from earley.treebank.skeletons import ANY_WORD, ROOT, TOP, Tagged, plain_rule
from fstruct import Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar, Rule
from grammar.dotted import symbol_of
from grammar.probabilities import cost_of_log
from grammar.rule import Word

_NO_GRAMMAR = Grammar([Rule(ROOT, ())])
"""A dummy grammar. The systems use only its start category; the controller supplies the rules."""
_SOME = "(some)"  # a daughter that the stack will supply
_JOINED = TOP + PRIME  # joins two phrases where the treebank offers no way to go on
_HIGHEST_CHAIN = 6  # of nodes above each other that have the same span
_LONGEST_STALL = 25  # predictions without a match; then a rule must begin with a word or be empty
_UNARY = (_SOME,)
_BINARY = (_SOME, _SOME)


class ActionChoice(NamedTuple):
    """What a classifier chooses: an action, without the parts that the configuration determines."""

    action: str
    name: str = ""
    body: tuple[str, ...] = ()


_SHIFT = ActionChoice("shift")
_ATTACH = ActionChoice("attach")
_MATCH = ActionChoice("match")


class Decision(NamedTuple):
    group: str
    observations: tuple[str, ...]
    choice: ActionChoice


def _begin(strategy: str, binarization: str, length: int) -> "tuple[System, _Policy]":
    policy = POLICIES[strategy](length, has_empty=binarization == "r0")
    words = [((ANY_WORD, position + 1),) for position in range(length)]
    return policy.system(_NO_GRAMMAR, words, DEFAULT_LIMITS), policy


def decisions(tree: Tree, strategy: str, binarization: str) -> Iterator[Decision]:
    """Yield each choice that builds `tree`, with what the parser observes at that point.

    Forced choices are left out. The others are the training examples.
    """
    sentence = skeletons.tagged_words(tree)
    system, policy = _begin(strategy, binarization, len(sentence))
    observer = Observer(sentence)
    configuration = system.initial()
    skeleton = skeletons.skeleton(binarize(tree, binarization))
    for choice in map(policy.choice_of, system.unparse(skeleton)):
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
        self._choices: dict[str, list[ActionChoice]] = {}  # those that training saw in each group
        self._classifiers = {}
        for name, group in data["groups"].items():
            self._choices[name] = [
                ActionChoice(action, intern(name), tuple(body))
                for action, name, *body in group["choices"]
            ]
            kind = CLASSIFIERS[data["classifier"]]
            self._classifiers[name] = kind(group["classifier"], len(group["choices"]))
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
        return skeletons.from_skeleton(root.derivation(), sentence, cost_of_log(logarithm))

    def _find(self, policy: "_Policy", situation: Any) -> tuple[list[ActionChoice], Any, Any]:
        """Return the legal choices, a function that picks their odds, and one that gives all odds.

        If training saw no legal choice, return the policy's last resort, and None twice.
        """
        group = policy.group(situation)
        known = self._choices.get(group, [])
        places = [at for at, choice in enumerate(known) if policy.allows(situation, choice)]
        if places:
            odds_of = self._classifiers[group].odds
            self._options[situation] = [known[at] for at in places], itemgetter(*places), odds_of
        else:
            allowed = (c for c in policy.last_resorts(situation) if policy.allows(situation, c))
            self._options[situation] = [next(allowed)], None, None
        return self._options[situation]


class _Policy(ABC):
    """Says which choices are legal. An instance is used for one sentence.

    A *situation* is a summary of a configuration that has all that is needed to decide this.
    """

    system: ClassVar[type[System]]

    def __init__(self, length: int, has_empty: bool) -> None:
        self.length = length
        self.has_empty = has_empty

    @staticmethod
    def choice_of(action: Action) -> ActionChoice:
        """Return the choice for `action`. Of a rule, it keeps the name and number of daughters.

        That is enough for a bottom-up parser, which takes the daughters from the stack.
        """
        if action.rule is None:
            return ActionChoice(action.name)
        return ActionChoice(action.name, action.rule.name, _UNARY * len(action.rule.body))

    @staticmethod
    def group(situation: Any) -> str:
        """Return the name of the classifier for `situation`.

        Situations that have no choice in common get separate classifiers.
        """
        return ""

    @staticmethod
    @abstractmethod
    def is_forced(situation: Any) -> bool:
        """Whether there is nothing to learn, since no treebank could offer a second choice."""

    @abstractmethod
    def situation(self, configuration: Configuration) -> Any:
        """Return the situation of `configuration`, or None if the tree is finished."""

    @abstractmethod
    def allows(self, situation: Any, choice: ActionChoice) -> bool: ...

    @abstractmethod
    def last_resorts(self, situation: Any) -> list[ActionChoice]:
        """Return fallback choices, of which at least one is allowed in `situation`."""

    @abstractmethod
    def take(self, choice: ActionChoice, configuration: Configuration) -> Action: ...


class _Stack(NamedTuple):
    """The situation of a parser that works from the bottom up."""

    top: str
    """The top of the stack: "none", or a finished node with ("phrase") or without ("empty") words.

    In left-corner parsing it may also be an open node that lacks daughters ("open") or has all of
    them ("full").
    """
    has_below: bool
    has_input: bool
    may_grow: bool  # whether one more node with the same span may be built above the top


class _BottomUp(_Policy):
    @staticmethod
    def is_forced(situation: _Stack) -> bool:
        return situation.top in ("none", "full")

    def situation(self, configuration: Configuration) -> _Stack | None:
        has_input = configuration.position < self.length
        if configuration.stack is None:
            return _Stack("none", False, has_input, False)
        top, below = configuration.stack
        if type(top) is OpenNode:
            if top.dotted.is_complete:
                return _Stack("full", False, False, False)
            return _Stack("open", False, has_input, _may_grow(top.children[0]))
        if top.rule and top.rule.name == ROOT:
            return None
        kind = "phrase" if top.start < top.end else "empty"
        return _Stack(kind, below is not None, has_input, _may_grow(top))


def _may_grow(node: StackNode) -> bool:
    height = 0
    while node.children and node.children[0].end == node.end:
        node = node.children[0]
        height += 1
    return height < _HIGHEST_CHAIN


class _ShiftReducePolicy(_BottomUp):
    system = ShiftReduce

    def allows(self, situation: _Stack, choice: ActionChoice) -> bool:
        top, has_below, has_input, may_grow = situation
        if choice == _SHIFT:
            return has_input and top != "empty"
        if choice.name == ROOT:
            return not (has_below or has_input)
        return has_below if choice.body == _BINARY else top == "phrase" and may_grow

    def last_resorts(self, situation: _Stack) -> list[ActionChoice]:
        join = ActionChoice("reduce", _JOINED, _BINARY)
        return [_SHIFT, join, ActionChoice("reduce", ROOT, _UNARY)]

    def take(self, choice: ActionChoice, configuration: Configuration) -> Action:
        if choice == _SHIFT:
            return Action("shift", word=ANY_WORD)
        body: tuple[Any, ...] = ()
        stack: Any = configuration.stack
        for _ in choice.body:
            node, stack = stack
            body = (symbol_of(node.label), *body)
        return Action("reduce", plain_rule(choice.name, body))


class _LeftCornerPolicy(_BottomUp):
    """A projection does not name the second daughter. Attaching that daughter fills it in."""

    system = LeftCorner

    def allows(self, situation: _Stack, choice: ActionChoice) -> bool:
        top, has_below, has_input, may_grow = situation
        if choice == _SHIFT:
            return top in ("none", "open") and has_input
        if choice == _ATTACH:
            return top == "full" or has_below
        if not choice.body:
            return top == "open" and may_grow
        if top != "phrase":
            return False
        if choice.name == ROOT:
            return not (has_below or has_input)
        return may_grow if choice.body == _UNARY else has_input or (may_grow and self.has_empty)

    def last_resorts(self, situation: _Stack) -> list[ActionChoice]:
        projections = [(ROOT, _UNARY), (_JOINED, _BINARY), (_JOINED, ())]
        return [_SHIFT, _ATTACH, *(ActionChoice("project", *each) for each in projections)]

    def take(self, choice: ActionChoice, configuration: Configuration) -> Action:
        if choice == _SHIFT:
            return Action("shift", word=ANY_WORD)
        assert configuration.stack
        top, below = configuration.stack
        if choice != _ATTACH:
            body = (symbol_of(top.label), *choice.body[1:]) if choice.body else ()
            return Action("project", plain_rule(choice.name, body))
        if type(top) is OpenNode or below is None:
            return Action("attach")
        begun = below[0].dotted.rule
        return Action("attach", plain_rule(begun.name, (begun.body[0], symbol_of(top.label))))


class _Wanted(NamedTuple):
    """The situation of the top-down parser."""

    symbol: str
    most_words: int
    """The number of words that the rest of the stack leaves for `symbol`; 3 means 3 or more."""
    is_last: bool  # whether no other category could take further words
    is_stalled: bool


class _TopDownPolicy(_Policy):
    """A policy whose last resorts let any category cover any number of words."""

    system = TopDown

    def __init__(self, length: int, has_empty: bool) -> None:
        super().__init__(length, has_empty)
        self._spare = length - 1  # words beyond the fewest that the stack needs
        self._categories = 1
        self._stall = 0

    @staticmethod
    def choice_of(action: Action) -> ActionChoice:
        if action.rule is None:
            return _MATCH
        body = tuple(s.text if isinstance(s, Word) else s for s in action.rule.body)
        return ActionChoice(action.name, action.rule.name, body)

    @staticmethod
    def group(situation: _Wanted) -> str:
        return situation.symbol

    @staticmethod
    def is_forced(situation: _Wanted) -> bool:
        return situation.symbol == ANY_WORD.text

    def situation(self, configuration: Configuration) -> _Wanted | None:
        top = configuration.stack[0] if configuration.stack else None
        if isinstance(top, StackNode):
            return None
        symbol = top.dotted.next if top else ROOT
        if symbol == ANY_WORD:
            return _Wanted(ANY_WORD.text, 1, False, False)
        most_words = min(3, self._spare + self._fewest(symbol))
        return _Wanted(symbol, most_words, self._categories == 1, self._stall >= _LONGEST_STALL)

    def allows(self, situation: _Wanted, choice: ActionChoice) -> bool:
        symbol, most_words, is_last, is_stalled = situation
        if choice == _MATCH:
            return symbol == ANY_WORD.text
        body = choice.body
        if choice.name != symbol or sum(map(self._fewest, body)) > most_words:
            return False
        has_only_words = all(part == ANY_WORD.text for part in body)
        if is_last and has_only_words and len(body) != most_words:
            return False
        if not body:
            return self._fewest(symbol) == 0
        return body[0] == ANY_WORD.text or not is_stalled

    def last_resorts(self, situation: _Wanted) -> list[ActionChoice]:
        name, word = situation.symbol, ANY_WORD.text
        bodies = [(), (word,), (word, name)]
        return [_MATCH, *(ActionChoice("predict", name, body) for body in bodies)]

    def take(self, choice: ActionChoice, configuration: Configuration) -> Action:
        if choice == _MATCH:
            self._stall = 0
            return Action("match", word=ANY_WORD)
        body = tuple([ANY_WORD if part == ANY_WORD.text else part for part in choice.body])
        self._spare += self._fewest(choice.name) - sum(map(self._fewest, choice.body))
        self._categories += len(body) - body.count(ANY_WORD) - 1
        if body:
            self._stall += 1
        return Action("predict", plain_rule(choice.name, body))

    def _fewest(self, symbol: str) -> int:
        return 0 if self.has_empty and symbol.endswith(PRIME) else 1


POLICIES: dict[str, type[_Policy]] = {
    policy.system.name: policy for policy in (_ShiftReducePolicy, _LeftCornerPolicy, _TopDownPolicy)
}
