"""Parses with the backbone (the grammar without features) first, and unifies afterwards.

Unification is tried only for the phrases that occur in a tree of the backbone.
"""

import math
from dataclasses import replace
from typing import Any

from earley.deduction.engine import Deduction
from earley.deduction.schemata.cky import CKY
from earley.deduction.schemata.earley import EarleyTextbook
from earley.parsing.classroom.traces import Trace, Work
from earley.parsing.forest.building import Phrase
from earley.parsing.forest.nodes import Forest
from earley.parsing.words.tokens import Sentence
from earley.strategies.by_deduction import DeductionStrategy, chart_steps
from fstruct import Limits
from grammar import Grammar
from grammar.transforms.backbone import backbone


class UnifyAfter(DeductionStrategy):
    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        super().__init__(EarleyTextbook, grammar, limits)
        self.name = "unify-after"
        self._first = DeductionStrategy(EarleyTextbook, backbone(grammar), limits)

    def forest(self, sentence: Sentence) -> Forest:
        return self.forest_from(self._unify(sentence, self._first.forest(sentence)))

    def trace(self, sentence: Sentence) -> Trace:
        parsing = self._first.deduce(sentence)
        trees = self._first.forest_from(parsing)
        unifying = self._unify(sentence, trees)
        readings = self.forest_from(unifying)
        first = chart_steps(parsing)
        last_group = len(sentence.tokens) + 1  # after all state sets
        second = {
            item: replace(step, operation="unify", group=last_group)
            for item, step in chart_steps(unifying, len(first) + 1).items()
        }
        columns = zip(*unifying.work.values(), strict=True)
        work = {**parsing.work, "unify": Work(*map(sum, columns))}
        return self.new_trace(
            sentence,
            "sets",
            (*first.values(), *second.values()),
            self.first_tree(readings),
            goal=next((second[item].number for item in unifying.goals), None),
            work=work,
            notes=(
                *parsing.schema.notes(),
                *_comparison(trees, readings, work, self.deduce(sentence).work),
            ),
        )

    def _unify(self, sentence: Sentence, trees: Forest) -> Deduction:
        schema = _WithinBackbone(self.grammar, sentence.matches, self.limits)
        schema.phrases = {(n.start, n.category.symbol, n.end) for n in trees.constituents()}
        return Deduction(schema)


class _WithinBackbone(CKY):
    """CKY with features, restricted to the `phrases` that occur in the backbone's trees."""

    name = "unify-after"
    phrases: set[tuple[int, str, int]]

    def admits(self, item: Any) -> bool:
        if isinstance(item, Phrase):
            return (item.start, item.category.name, item.end) in self.phrases
        return bool(self.phrases)


def _comparison(
    trees: Forest, readings: Forest, late: dict[str, Work], early: dict[str, Work]
) -> tuple[str, ...]:
    ours = sum(work.applications for work in late.values())
    theirs = sum(work.applications for work in early.values())
    return (
        f"Trees of the backbone: {_count(trees)}. Readings after unification: {_count(readings)}.",
        f"Unifying afterwards took {ours} rule applications, "
        f"{ours / theirs:.1f} times the {theirs} "
        "that earley-textbook takes by unifying as it goes.",
    )


def _count(forest: Forest) -> str:
    return "infinitely many" if forest.readings == math.inf else str(forest.readings)
