"""A schema as a strategy of the parser: its readings, and its trace."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from earley.deduction.items import Item, TraceText, UnfitEntry
from earley.deduction.schema import Deduction, phrase_of
from earley.deduction.schemata import SCHEMATA
from earley.deduction.schemata.bottom_up import CKY
from earley.deduction.schemata.earley import EarleyTextbook
from earley.parsing.classroom.traces import ChartStep, Trace, Work
from earley.parsing.engine import Engine
from earley.parsing.forest.building import Phrase
from earley.parsing.forest.nodes import Forest
from earley.parsing.words.tokens import Sentence
from earley.strategies.base import ParserOptions, Strategy
from grammar import Grammar
from grammar.tables.lr import dotted_text
from grammar.transforms.backbone import backbone


class DeductionStrategy(Strategy):
    def __init__(self, engine: Engine, options: ParserOptions) -> None:
        super().__init__(engine, options)
        choice = options.strategy
        self._schema = SCHEMATA[choice] if isinstance(choice, str) else choice
        self._schema.check(self.grammar)

    def forest(self, sentence: Sentence) -> Forest:
        return Deduction(self._schema(self.grammar, sentence.matches, self.limits)).forest()

    def trace(self, sentence: Sentence) -> Trace:
        schema = self._schema(self.grammar, sentence.matches, self.limits)
        deduction = Deduction(schema)
        step_of = _chart_steps(deduction)
        steps = tuple(step_of.values())
        goal = next((step_of[item].number for item in deduction.goals if item in step_of), None)
        tree = self.first_tree(deduction.forest())
        trace = self.new_trace(sentence, schema.layout, steps, tree, goal=goal)
        return replace(trace, work=deduction.work, notes=tuple(schema.notes()))


def _chart_steps(deduction: Deduction, first: int = 1) -> dict[Any, ChartStep]:
    """Return the trace step of each item that the schema shows, numbered from `first`."""
    shown = filter(deduction.schema.shows, deduction.ranks)
    numbers = {item: number for number, item in enumerate(shown, first)}

    def sources(premises: tuple[Any, ...]) -> Iterator[int]:
        """Yield the step numbers of `premises`. A hidden item is replaced by its own premises."""
        pending = list(reversed(premises))
        while pending:
            if (premise := pending.pop()) in numbers:
                yield numbers[premise]
            else:
                pending += reversed(deduction.proofs[premise][0].premises)

    steps = {}
    for item, number in numbers.items():
        proofs = deduction.proofs[item]
        proof, *others = proofs
        notes = [_spelt(each.note) for each in proofs]
        failed = []
        for remark in deduction.remarks.get(item, ()):
            notes.append(_spelt(remark.text))
            if remark.is_clash or isinstance(remark, UnfitEntry):
                failed.append(notes[-1])
        premises = tuple(sources(proof.premises))
        further = dict.fromkeys(tuple(sources(other.premises)) for other in others)
        steps[item] = ChartStep(
            number=number,
            operation=proof.operation,
            item=str(item),
            start=getattr(item, "start", 0),
            end=getattr(item, "end", deduction.schema.length),
            category=_name_of(item),
            premises=premises,
            group=deduction.ranks[item],
            is_complete=phrase_of(item) is not None,
            other_proofs=tuple(numbers for numbers in further if numbers != premises),
            remarks=tuple(dict.fromkeys(filter(None, notes))),
            failed_remarks=tuple(dict.fromkeys(failed)),
            dotted_rule=_without_features(item),
        )
    return steps


def _name_of(item: Any) -> str:
    """Return the name of the category that `item` builds."""
    if isinstance(item, Item):
        return item.dotted.rule.name
    return item.category.name if isinstance(item, Phrase) else getattr(item, "name", "")


def _without_features(item: Any) -> str:
    if not isinstance(item, Item) or item.dotted.is_complete:
        return ""
    return dotted_text(item.dotted.rule.name, item.dotted.rule.body, item.dotted.dot)


def _spelt(text: TraceText) -> str:
    return text if isinstance(text, str) else text()


class UnifyAfter(Strategy):
    """Parses with the backbone (the grammar without features) first, and unifies afterwards.

    Unification is tried only for the phrases that occur in a tree of the backbone.
    """

    def __init__(self, engine: Engine, options: ParserOptions) -> None:
        super().__init__(engine, options)
        self._backbone = backbone(self.grammar)

    def forest(self, sentence: Sentence) -> Forest:
        return self._unify(sentence, self._parse(sentence, self._backbone).forest()).forest()

    def trace(self, sentence: Sentence) -> Trace:
        parsing = self._parse(sentence, self._backbone)
        trees = parsing.forest()
        unifying = self._unify(sentence, trees)
        readings = unifying.forest()
        first = _chart_steps(parsing)
        last_group = len(sentence.tokens) + 1  # after all state sets
        second = {
            item: replace(step, operation="unify", group=last_group)
            for item, step in _chart_steps(unifying, len(first) + 1).items()
        }
        steps = (*first.values(), *second.values())
        goal = next((second[item].number for item in unifying.goals), None)
        tree = self.first_tree(readings)
        columns = zip(*unifying.work.values(), strict=True)
        work = {**parsing.work, "unify": Work(*map(sum, columns))}
        early = self._parse(sentence, self.grammar).work
        notes = (*parsing.schema.notes(), *_comparison(trees, readings, work, early))
        return self.new_trace(sentence, "sets", steps, tree, goal=goal, work=work, notes=notes)

    def _parse(self, sentence: Sentence, grammar: Grammar) -> Deduction:
        return Deduction(EarleyTextbook(grammar, sentence.matches, self.limits))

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
