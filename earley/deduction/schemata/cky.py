"""Bottom-up chart parsing: CKY, and the same in parallel rounds."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

from earley.deduction.items import Derived, Item, Remark, Token, clash
from earley.deduction.schema import Schema, inference
from earley.parsing.classroom.traces import Layout
from earley.parsing.forest.building import Phrase
from grammar import Rule
from grammar.dotted import Category, DottedRule, symbol_of
from grammar.rule import Symbol, Word

Part: TypeAlias = Phrase | Token
_Conclusions: TypeAlias = Iterator[Derived | Remark]


def is_phrase(item: Any) -> Hashable:
    return True if isinstance(item, Phrase) else None


def ends_at(item: Any) -> Hashable:
    return item.end if isinstance(item, Phrase | Token) else None


def begins_at(item: Any) -> Hashable:
    return item.start if isinstance(item, Phrase | Token) else None


def wants(item: Any) -> Hashable:
    return (item.dotted.next, item.end) if isinstance(item, Item) else None


def offers(item: Any) -> Hashable:
    return (symbol_of(label(item)), item.start) if isinstance(item, Phrase | Token) else None


def label(part: Part) -> Category | Word:
    return part.category if isinstance(part, Phrase) else part.word


class CKY(Schema):
    """The CKY algorithm, extended to any grammar.

    In Chomsky normal form, only the inference rule `binary` applies. A longer rule is binarised
    from the left, with dotted items for its first daughters. Unary and empty rules are applied
    within a cell until nothing new follows.
    """

    name = "cky"
    layout: ClassVar[Layout] = "triangle"

    def axioms(self) -> Iterator[Derived | Token]:
        """[i, A, i + 1] for each A → wᵢ, and [i, A, i] for each empty rule."""
        with_sisters = {
            symbol for rule in self.grammar.rules if len(rule.body) > 1 for symbol in rule.body
        }
        for position, matches in enumerate(self.words):
            for rule in self.rules_beginning(None):
                yield Derived(Phrase(position, DottedRule.of(rule).mother, position), rule)
            for word, end in matches:
                for rule in self._rules_over(word):
                    yield Derived(Phrase(position, DottedRule.of(rule).mother, end), rule)
                if word in with_sisters:
                    yield Token(position, word, end)

    @inference(is_phrase)
    def unary(self, daughter: Phrase) -> _Conclusions:
        """[i, B, k] gives [i, A, k] for each A → B."""
        for rule in self._rules_over(daughter.category.name):
            yield self._extend(daughter.start, DottedRule.of(rule), daughter)

    @inference(ends_at, begins_at)
    def binary(self, left: Part, right: Part) -> _Conclusions:
        """[i, B, j] and [j, C, k] give [i, A, k] for each A → B C."""
        symbols = symbol_of(label(left)), symbol_of(label(right))
        for rule in self._by_two_daughters.get(symbols, ()):
            yield self._extend(left.start, DottedRule.of(rule), left, right)

    @inference(wants, offers)
    def extend(self, item: Item, right: Part) -> _Conclusions:
        """[i, A → α • C β, j] and [j, C, k] give [i, A → α C • β, k], or at the end [i, A, k]."""
        yield self._extend(item.start, item.dotted, right)

    def is_goal(self, item: Any) -> bool:
        is_whole = isinstance(item, Phrase) and (item.start, item.end) == (0, self.length)
        return is_whole and self.start.unifies_with(item.category)

    def rank(self, item: Any, premises: list[int]) -> int:
        """Return the width of the span, so that narrow cells are filled first."""
        return int(item.end - item.start)

    def _extend(self, start: int, dotted: DottedRule, *daughters: Part) -> Derived | Remark:
        for daughter in daughters:
            found = label(daughter)
            advanced = dotted.advance(found, self.limits)
            if advanced is None:
                assert isinstance(found, Category)
                return clash(dotted, found)
            dotted = advanced
        end = daughters[-1].end
        item = Phrase(start, dotted.mother, end) if dotted.is_complete else Item(start, dotted, end)
        return Derived(item, dotted.rule)

    def _rules_over(self, only: Symbol) -> list[Rule]:
        return [rule for rule in self.rules_beginning(only) if len(rule.body) == 1]

    @cached_property
    def _by_two_daughters(self) -> dict[Hashable, list[Rule]]:
        return self.rules_by(lambda rule: rule.body[:2])


class BottomUp(CKY):
    """CKY in rounds.

    Round 1 finds the entries of all words. Each later round finds all the phrases whose daughters
    have been found by then.
    """

    name = "bottom-up"
    layout = "rounds"

    def rank(self, item: Any, premises: list[int]) -> int:
        """Return the round. Only a phrase begins a new one."""
        latest = max(premises, default=0)
        return latest + 1 if isinstance(item, Phrase) else latest

    def shows(self, item: Any) -> bool:
        return isinstance(item, Phrase)
