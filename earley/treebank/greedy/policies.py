"""For each transition system, what a learnt controller has to choose, and what it may choose.

Whatever is chosen, a policy leaves a way to finish the sentence, and allows only a bounded number
of actions for each word. If no choice that was seen in the treebank is legal, the parser takes one
of the policy's `last_resorts`. The trees are binarised `skeletons`, and only a node that
binarisation has added can be empty.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from earley.parsing.trees.binarization import PRIME
from earley.transitions.left_corner import LeftCorner
from earley.transitions.shift_reduce import ShiftReduce
from earley.transitions.system import Action, Configuration, OpenNode, StackNode, System
from earley.transitions.top_down import TopDown
from earley.treebank.skeletons import ANY_WORD, ROOT, TOP, plain_rule
from grammar.dotted import symbol_of
from grammar.rule import Word

_SOME = "(some)"  # a daughter that the stack will supply
_JOINED = TOP + PRIME  # joins two phrases where the treebank offers no way to go on
_HIGHEST_CHAIN = 6
"""Limits the number of nodes above each other that have the same span."""
_LONGEST_STALL = 25
"""After this many predictions without a match, a rule must begin with a word or be empty."""


class ActionChoice(NamedTuple):
    """What a classifier chooses: an action, without the parts that the configuration determines."""

    action: str
    name: str = ""
    body: tuple[str, ...] = ()


_SHIFT = ActionChoice("shift")
_ATTACH = ActionChoice("attach")
_MATCH = ActionChoice("match")
_UNARY = (_SOME,)
_BINARY = (_SOME, _SOME)


class Policy(ABC):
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
    may_grow: bool
    """Whether one more node with the same span may be built above the top."""


class _BottomUp(Policy):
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


class ShiftReducePolicy(_BottomUp):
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


class LeftCornerPolicy(_BottomUp):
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
    is_last: bool
    """Whether no other category could take further words."""
    is_stalled: bool


class TopDownPolicy(Policy):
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


POLICIES: dict[str, type[Policy]] = {
    policy.system.name: policy for policy in (ShiftReducePolicy, LeftCornerPolicy, TopDownPolicy)
}
