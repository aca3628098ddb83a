"""Left-corner parsing: shift a word, project a rule from its first daughter, attach the others."""

from collections.abc import Iterator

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
from grammar.dotted import DottedRule, build, symbol_of
from grammar.rule import Word


class LeftCorner(System):
    """The left-corner transition system.

    The stack has open nodes, and on top at most one finished node. When the next word is shifted,
    that finished node becomes a daughter of the open node below it.
    """

    name = "left-corner"

    @staticmethod
    def unparse(tree: Tree) -> Iterator[Action]:
        for kind, part, _ in events(tree):
            if kind == "word":
                yield Action("shift", word=Word(part))
            elif kind == "corner":
                yield Action("project", part.rule)
            elif kind == "leave":
                yield Action("attach")

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        """Yield attach, then the shifts, then the projections.

        So a finished node is first tried as the wanted daughter, and then as a left corner.
        """
        stack, position, _ = configuration
        yield Action("attach")
        yield from (Action("shift", word=word) for word, _ in self.words[position])
        if (stack and isinstance(stack[0], StackNode)) or not (stack or self.length):
            corner = symbol_of(stack[0].label) if stack else None
            yield from (Action("project", rule) for rule in self.rules_beginning(corner))

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        stack, position, _ = configuration
        if action.name == "project" and action.rule:
            node = OpenNode(DottedRule.of(action.rule), position)
            if not action.rule.body:
                return Configuration((node, self._gathered(stack)), position)
            if stack and isinstance(corner := stack[0], StackNode):
                begun = node._replace(start=corner.start).with_child(corner, self.limits)
                return begun and Configuration((begun, stack[1]), position)
            return None
        if action.name == "attach" and action.rule and stack and stack[1]:
            # A learnt controller does not know the sisters when it projects, so it gives the
            # whole rule only now.
            begun, below = stack[1]
            dotted = build(action.rule, [child.label for child in begun.children], self.limits)
            if dotted is None:
                return None
            stack = stack[0], (begun._replace(dotted=dotted), below)
        gathered = self._gathered(stack)
        is_complete = gathered is not None and gathered[0].dotted.is_complete
        if action.name == "attach" and gathered and is_complete:
            return Configuration((gathered[0].closed(position), gathered[1]), position)
        if action.name == "shift" and (gathered or not stack) and not is_complete:
            leaf = self.read(position, action.word)
            return leaf and Configuration((leaf, gathered), leaf.end)
        return None

    def _gathered(self, stack: Stack) -> Stack:
        """Return `stack` with its finished top node, if any, attached to the open node below.

        Return None if the node cannot be attached.
        """
        if stack is None or isinstance(stack[0], OpenNode):
            return stack
        node, below = stack
        mother = below and below[0].with_child(node, self.limits)
        return (mother, below[1]) if below and mother else None

    def failure(self, configuration: Configuration) -> str:
        stack = configuration.stack
        if gathered := self._gathered(stack):
            return f"{gathered[0].dotted.next} is wanted, but no word can be shifted"
        if stack is None:
            return "no word can be shifted"
        top, below = stack
        if below:
            return f"{why_not(below[0].dotted, top.label)}, and no rule begins with it"
        if configuration.position < self.length:
            upcoming = self.next_word(configuration.position)
            return f"no rule begins with {top}, and {upcoming} is still to be read"
        return f"{top} is not the start category {self.start}"

    def shown_stack(self, configuration: Configuration) -> list[str]:
        shown: list[str] = []
        for entry in reversed(list(entries(configuration.stack))):
            is_open = isinstance(entry, OpenNode)
            shown += (
                [f"({entry.dotted.mother})", *map(str, entry.children[1:])]
                if is_open
                else [str(entry)]
            )
        return shown

    def sketches(self, configuration: Configuration) -> list[Sketch]:
        trees = []
        for entry in reversed(list(entries(configuration.stack))):
            if isinstance(entry, StackNode):
                trees.append(run(entry.sketch()))
            else:
                dotted = entry.dotted
                found = [run(child.sketch()) for child in entry.children]
                rest = [
                    Sketch(str(dotted.daughter(at)))
                    for at in range(dotted.dot, len(dotted.rule.body))
                ]
                trees.append(Sketch(str(dotted.mother), (*found, *rest)))
        return trees
