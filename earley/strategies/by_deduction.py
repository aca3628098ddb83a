"""A schema as a strategy of the parser: its readings, and its trace."""

from collections.abc import Iterator
from typing import Any

from earley.deduction.engine import Deduction
from earley.deduction.items import Item, TraceText, UnfitEntry
from earley.deduction.proofs import phrase_of
from earley.deduction.schema import Schema
from earley.parsing.classroom.traces import ChartStep, Trace
from earley.parsing.forest.building import Phrase, forest_of
from earley.parsing.forest.nodes import Forest
from earley.parsing.words.tokens import Sentence
from earley.strategies.base import Strategy
from fstruct import Limits
from grammar import Grammar
from grammar.tables.lr import dotted_text


class DeductionStrategy(Strategy):
    def __init__(self, schema: type[Schema], grammar: Grammar, limits: Limits) -> None:
        super().__init__(schema.name, grammar, limits)
        schema.check(grammar)
        self._schema = schema

    def forest(self, sentence: Sentence) -> Forest:
        return self.forest_from(self.deduce(sentence))

    def trace(self, sentence: Sentence) -> Trace:
        deduction = self.deduce(sentence)
        steps = chart_steps(deduction)
        goal = next((steps[item].number for item in deduction.goals if item in steps), None)
        tree = self.first_tree(self.forest_from(deduction)) if deduction.goals else None
        return self.new_trace(
            sentence,
            self._schema.layout,
            tuple(steps.values()),
            tree,
            goal=goal,
            work=deduction.work,
            notes=tuple(deduction.schema.notes()),
        )

    def deduce(self, sentence: Sentence) -> Deduction:
        return Deduction(self._schema(self.grammar, sentence.matches, self.limits))

    def forest_from(self, deduction: Deduction) -> Forest:
        schema = deduction.schema
        trees = schema.local_trees(deduction) if deduction.goals else ()
        return forest_of(trees, schema.grammar, schema.length, self.limits)


def chart_steps(deduction: Deduction, first: int = 1) -> dict[Any, ChartStep]:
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
