"""Shift-reduce as a schema: the chart holds every stack that can arise."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from earley.deduction.items import Derived
from earley.deduction.schema import Deduction, Schema, inference
from earley.parsing.classroom.grammar_and_sentence import refuse_cycles, refuse_empty_rules
from earley.parsing.forest.building import LocalTree, Phrase
from grammar import Grammar, Rule
from grammar.dotted import Category, build, symbol_of
from grammar.rule import Word

_SYMBOLS_PER_STEP = 2  # each new item copies a whole stack, and its hash reads all of it


class StackItem(NamedTuple):
    """[i, s]: the tokens before i can be reduced to the stack s."""

    end: int
    symbols: tuple[Category | Word, ...]

    @property
    def name(self) -> str:
        top = self.symbols[-1] if self.symbols else None
        return top.name if isinstance(top, Category) else ""

    def __str__(self) -> str:
        return f"[{self.end}, {' '.join(map(str, self.symbols)) or 'ε'}]"


def any_item(item: StackItem) -> bool:
    return True


class ShiftReduceChart(Schema):
    """Shift-reduce parsing in which each item is a whole stack."""

    name = "shift-reduce-chart"
    layout = "sets"

    @classmethod
    def check(cls, grammar: Grammar) -> None:
        refuse_empty_rules(cls.name, grammar)
        refuse_cycles(cls.name, grammar)

    def axioms(self) -> Iterator[StackItem]:
        yield StackItem(0, ())

    @inference(any_item)
    def shift(self, item: StackItem) -> Iterator[StackItem]:
        """[i, s] gives [i + 1, s wᵢ]."""
        self.spend(len(item.symbols) // _SYMBOLS_PER_STEP)
        for word, end in self.words[item.end]:
            yield StackItem(end, (*item.symbols, word))

    @inference(any_item)
    def reduce(self, item: StackItem) -> Iterator[Derived]:
        """[i, s γ] gives [i, s A] for each A → γ. Only in the empty sentence may γ be empty."""
        shortest = 0 if self.length == 0 and not item.symbols else 1
        for size in range(shortest, min(len(item.symbols), self._longest_rule) + 1):
            cut = len(item.symbols) - size
            below, daughters = item.symbols[:cut], item.symbols[cut:]
            for rule in self._by_daughters.get(tuple(map(symbol_of, daughters)), ()):
                if built := build(rule, list(daughters), self.limits):
                    yield Derived(StackItem(item.end, (*below, built.mother)), rule)

    def is_goal(self, item: StackItem) -> bool:
        only = item.symbols[0] if item.end == self.length and len(item.symbols) == 1 else None
        return isinstance(only, Category) and self.start.unifies_with(only)

    def rank(self, item: StackItem, premises: list[int]) -> int:
        return item.end

    def local_trees(self, deduction: Deduction) -> Iterator[LocalTree]:
        """Yield a local tree for each reduction that leads to a goal.

        A stack does not say where its symbols begin. So the proofs are followed forwards from the
        axiom, keeping those positions in `borders`.
        """
        follows: dict[StackItem, list[tuple[StackItem, Any]]] = {}
        useful = list(deduction.goals)
        for item in useful:
            for _, premises, rule, _ in deduction.proofs[item]:
                for premise in premises:
                    if premise not in follows:
                        useful.append(premise)
                    follows.setdefault(premise, []).append((item, rule))
        pending: list[tuple[StackItem, tuple[int, ...]]] = [(StackItem(0, ()), (0,))]
        seen = set(pending)
        for item, borders in pending:
            for later, rule in follows.get(item, ()):
                deduction.spend()
                cut = len(later.symbols) - 1
                if rule and isinstance(mother := later.symbols[cut], Category):
                    parts = zip(borders[cut:], item.symbols[cut:], borders[cut + 1 :], strict=False)
                    daughters = (Phrase(i, c, k) for i, c, k in parts if isinstance(c, Category))
                    yield LocalTree(rule, Phrase(borders[cut], mother, later.end), (*daughters,))
                state = later, (*borders[: cut + 1], later.end)
                if state not in seen:
                    seen.add(state)
                    pending.append(state)

    @cached_property
    def _by_daughters(self) -> dict[Hashable, list[Rule]]:
        return self.rules_by(lambda rule: rule.body)

    @cached_property
    def _longest_rule(self) -> int:
        return max((len(rule.body) for rule in self.grammar.rules), default=0)
