"""The spans that the backbone (the grammar without its features) finds in a sentence.

An analysis with features can use only these spans.
"""

from typing import NamedTuple

from earley.parsing.forest.nodes import Forest, PackedItem
from grammar import Grammar
from grammar.rule import Symbol


class Spans(NamedTuple):
    """The spans of the items for a sequence of daughters.

    In `before`, the dot is before the last of these daughters. In `after`, it is after it.
    """

    before: set[tuple[int, int]]
    after: set[tuple[int, int]]


class BackboneSpans:
    """The phrases and dotted rules that are part of some tree in the backbone's forest."""

    def __init__(self, forest: Forest, backbone: Grammar) -> None:
        self.phrases: set[tuple[Symbol, int, int]] = set()
        self._spans: dict[tuple[Symbol, ...], Spans] = {}
        pending: list[tuple[PackedItem, tuple[Symbol, ...], int]] = []
        for node in forest.constituents():
            self.phrases.add((node.category.symbol, node.start, node.end))
            pending += [(item, backbone.rules[rule].body, node.end) for rule, item in node.endings]
        seen: set[PackedItem] = set()
        while pending:
            item, daughters, end = pending.pop()
            if item not in seen:
                seen.add(item)
                spans = self.spans(daughters)
                spans.after.add((item.start, end))
                for before, last in zip(item.links[::2], item.links[1::2], strict=True):
                    spans.before.add((item.start, last.start))
                    if before:
                        pending.append((before, daughters[:-1], last.start))

    def spans(self, daughters: tuple[Symbol, ...]) -> Spans:
        """Return the spans of the items of all rules that begin with `daughters`."""
        return self._spans.setdefault(daughters, Spans(set(), set()))
