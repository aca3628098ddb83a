"""Bottom-up chart parsing: CKY, the same in parallel rounds, and shift-reduce."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, TypeAlias

from earley.deduction.items import Derived, Item, Remark, Token, clash
from earley.deduction.schema import Deduction, Schema, inference
from earley.parsing.classroom.base import refuse_cycles, refuse_empty_rules
from earley.parsing.classroom.traces import Layout
from earley.parsing.forest.building import LocalTree, Phrase
from grammar import Grammar, Rule
from grammar.dotted import Category, DottedRule, build, symbol_of
from grammar.rule import Symbol, Word

Part: TypeAlias = Phrase | Token
_Conclusions: TypeAlias = Iterator[Derived | Remark]
_SYMBOLS_PER_STEP = 2  # each new item copies a whole stack, and its hash reads all of it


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
    """Shift-reduce parsing in which each item is a whole stack. The chart has all that arise."""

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
