"""Recursive descent: predict the daughters of the leftmost open category, and match words."""

from collections.abc import Iterator

from earley.parsing.classroom.refusals import refuse_left_recursion
from earley.parsing.classroom.traces import Sketch
from earley.parsing.trees import Tree
from earley.transitions.system import (
    Action,
    Configuration,
    OpenNode,
    Stack,
    StackNode,
    System,
    entries,
    events,
    why_not,
)
from fstruct.support.trampoline import run
from grammar import Grammar, Rule
from grammar.dotted import Category, DottedRule
from grammar.rule import Word


class TopDown(System):
    """The top-down transition system.

    The stack has the open nodes. A trace shows the daughters that they still need, as in a lecture.
    """

    name = "top-down"

    @classmethod
    def check(cls, grammar: Grammar) -> None:
        refuse_left_recursion(cls.name, grammar)

    @staticmethod
    def unparse(tree: Tree) -> Iterator[Action]:
        for kind, part, _ in events(tree):
            if kind == "enter":
                yield Action("predict", part.rule)
            elif kind == "word":
                yield Action("match", word=Word(part))

    def wanted(self, configuration: Configuration) -> Category | Word | None:
        if configuration.stack is None:
            return self.start
        top = configuration.stack[0]
        if configuration.failure or isinstance(top, StackNode):
            return None
        wanted: Category | Word = (
            top.dotted.next if isinstance(top.dotted.next, Word) else top.dotted.wanted
        )
        return wanted

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        """Yield a match for the wanted word, or a prediction for each rule of the wanted category.

        Rules that begin with a wrong word are skipped. If that leaves none, the first one is tried.
        """
        wanted = self.wanted(configuration)
        if isinstance(wanted, Word):
            yield Action("match", word=wanted)
        elif wanted:
            rules = self.rules_for(wanted.name)
            likely = [rule for rule in rules if self._may_begin(rule, configuration.position)]
            yield from (Action("predict", rule) for rule in likely or rules[:1])

    def _may_begin(self, rule: Rule, position: int) -> bool:
        first = rule.body[0] if rule.body else None
        return not isinstance(first, Word) or self.read(position, first) is not None

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        stack, position, _ = configuration
        wanted = self.wanted(configuration)
        if action.name == "predict" and action.rule and isinstance(wanted, Category):
            node = OpenNode(DottedRule.of(action.rule), position)
            if wanted.may_become(node.dotted.mother):
                return self._settled((node, stack), position)
        elif action.name == "match" and stack and action.word == wanted:
            leaf = self.read(position, action.word)
            return leaf and self._settled(
                (stack[0].with_child(leaf, self.limits), stack[1]), leaf.end
            )
        return None

    def _settled(self, stack: Stack, position: int) -> Configuration:
        """Attach each complete node on top of `stack` to its mother. Return the configuration."""
        while stack and isinstance(top := stack[0], OpenNode) and top.dotted.is_complete:
            node, below = top.closed(position), stack[1]
            if below is None:
                return Configuration((node, None), position)
            mother = below[0].with_child(node, self.limits)
            if mother is None:
                return Configuration(stack, position, why_not(below[0].dotted, node.label))
            stack = mother, below[1]
        return Configuration(stack, position)

    def failure(self, configuration: Configuration) -> str:
        wanted, upcoming = self.wanted(configuration), self.next_word(configuration.position)
        if configuration.failure:
            return configuration.failure
        if isinstance(wanted, Word):
            return f'no match: "{wanted.text}" is wanted, but {upcoming} is next'
        if wanted:
            return f"no rule for {wanted} fits {upcoming}"
        if configuration.position < self.length:
            return f"the stack is empty, but {upcoming} is still to be read"
        return f"this is not the start category {self.start}"

    def shown_stack(self, configuration: Configuration) -> list[str]:
        if configuration.stack is None:
            return [str(self.start)]
        nodes = [node for node in entries(configuration.stack) if isinstance(node, OpenNode)]
        return [part for at, node in enumerate(nodes) for part in _wants(node.dotted)[bool(at) :]]

    def sketches(self, configuration: Configuration) -> list[Sketch]:
        below: list[Sketch] = []
        for node in entries(configuration.stack):
            if isinstance(node, StackNode):
                return [run(node.sketch())]
            found = [run(child.sketch()) for child in node.children]
            symbols = node.dotted.rule.body[node.dotted.dot :]
            rest = [
                Sketch(text, (), isinstance(s, Word))
                for text, s in zip(_wants(node.dotted), symbols, strict=True)
            ]
            below = [Sketch(str(node.dotted.mother), (*found, *below, *rest[len(below) :]))]
        return below


def _wants(dotted: DottedRule) -> list[str]:
    daughters = map(dotted.daughter, range(dotted.dot, len(dotted.rule.body)))
    return [
        daughter.text if isinstance(daughter, Word) else str(daughter) for daughter in daughters
    ]
