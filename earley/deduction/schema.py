"""A parsing schema, and the deduction that runs it with a chart and an agenda."""

import heapq
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import count, product
from typing import Any, ClassVar, NamedTuple, TypeAlias, TypeVar

from earley.deduction.items import Derived, Item, Remark, Token, TraceText
from earley.parsing.classroom.base import GrammarAndSentence
from earley.parsing.classroom.traces import Layout, Work
from earley.parsing.forest.building import LocalTree, Phrase, forest_of
from earley.parsing.forest.nodes import Forest
from fstruct.support.trampoline import Recursion, run
from grammar import Grammar, Rule

F = TypeVar("F", bound=Callable[..., Any])

Premise: TypeAlias = Callable[[Any], Hashable]
"""A function that tests whether an item can be one premise of an inference rule.

It returns None if not, and otherwise a key. The engine combines only items with equal keys.
"""
_AXIOM = "axiom"
_PLAIN_COST = 8  # one step here takes as long as this many steps of the tuned parser
_FEATURE_COST = 70  # the same, where it unifies


def inference(*premises: Premise) -> Callable[[F], F]:
    """Return a decorator that makes a method an inference rule with these `premises`.

    The method gets one item for each premise, and yields the conclusions.
    """

    def marked(method: F) -> F:
        method.premises = premises  # type: ignore[attr-defined]
        return method

    return marked


class Schema(GrammarAndSentence, ABC):
    """A parsing algorithm as deduction. An instance parses one sentence.

    Subclass it with axioms, inference rules and a goal. An item is any hashable value, and traces
    show its `str`. Trees are read off the proofs of `Item`s and `Phrase`s; with other items, a
    schema needs its own `local_trees` for that.
    """

    name: ClassVar[str] = "schema"
    layout: ClassVar[Layout] = "list"

    @classmethod
    def check(cls, grammar: Grammar) -> None:
        """Raises `StrategyError` for a grammar on which the schema would never end."""

    @abstractmethod
    def axioms(self) -> Iterable[Any]:
        """The items to begin with."""

    @abstractmethod
    def is_goal(self, item: Any) -> bool:
        """Whether `item` proves that the grammar accepts the sentence."""

    def rank(self, item: Any, premises: list[int]) -> int:
        """Return the rank of `item`, given those of its `premises`. Low ranks are used first."""
        return 0

    def admits(self, item: Any) -> bool:
        """Whether `item` may enter the chart."""
        return True

    def shows(self, item: Any) -> bool:
        """Whether a trace lists `item`."""
        return True

    def notes(self) -> Iterable[str]:
        """What a reader of the trace should know besides the items."""
        return ()

    def local_trees(self, deduction: "Deduction") -> Iterable[LocalTree]:
        """Read the local trees off the proofs."""
        return deduction.local_trees()


class Proof(NamedTuple):
    """One way to derive an item: the inference rule `operation`, applied to `premises`."""

    operation: str
    premises: tuple[Any, ...]
    rule: Rule | None
    note: TraceText


class _Inference(NamedTuple):
    """An inference rule. For each premise, `filed` has the used items that match it, by key."""

    name: str
    method: Callable[..., Iterable[Any]]
    premises: tuple[Premise, ...]
    filed: list[dict[Hashable, list[Any]]]


def _inferences(schema: Schema) -> Iterator[_Inference]:
    """Yield the inference rules of `schema` in the order of definition, base classes first."""
    classes = reversed(type(schema).__mro__)
    for name in dict.fromkeys(name for each in classes for name in vars(each)):
        attribute = getattr(type(schema), name, None)
        if premises := getattr(attribute, "premises", None):
            yield _Inference(name, getattr(schema, name), premises, [{} for _ in premises])


class Deduction:
    """The chart of all items that follow from the axioms of `schema`. The constructor fills it."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self._cost = _FEATURE_COST if schema.grammar.has_features else _PLAIN_COST
        self.proofs: dict[Any, list[Proof]] = {}
        self.ranks: dict[Any, int] = {}  # in the order in which the items left the agenda
        self.remarks: dict[Any, list[Remark]] = {}
        self._clashes: Counter[str] = Counter()
        self._agenda: list[tuple[int, int, Any]] = []
        self._order = count()
        self._inferences = list(_inferences(schema))
        self._record(_AXIOM, (), schema.axioms(), None)
        while self._agenda:
            rank, _, item = heapq.heappop(self._agenda)
            self.ranks[item] = rank
            self._use(item)
        self.goals = [item for item in self.ranks if schema.is_goal(item)]

    def _use(self, item: Any) -> None:
        """Apply each inference rule to `item`, together with the items that were used before.

        `item` is filed under one premise at a time, so each combination is tried only once.
        """
        for name, method, premises, filed in self._inferences:
            for place, premise in enumerate(premises):
                if (key := premise(item)) is not None:
                    filed[place].setdefault(key, []).append(item)
                    choices = [index.get(key, ()) for index in filed]
                    choices[place] = [item]
                    for items in product(*choices):
                        self._record(name, items, method(*items) or (), item)

    def _record(
        self, operation: str, premises: tuple[Any, ...], results: Iterable[Any], cause: Any
    ) -> None:
        self.spend()
        for result in results:
            self.spend()
            if isinstance(result, Remark):
                self.remarks.setdefault(cause, []).append(result)
                if result.is_clash:
                    self._clashes[operation] += 1
                continue
            item, rule, note = result if isinstance(result, Derived) else Derived(result)
            if not self.schema.admits(item):
                continue
            if item not in self.proofs:
                if self.schema.grammar.has_features and (phrase := phrase_of(item)):
                    builder = item.dotted.rule if isinstance(item, Item) else rule
                    self.schema.note_built(builder, phrase.category)
                rank = self.schema.rank(item, [self.ranks[premise] for premise in premises])
                heapq.heappush(self._agenda, (rank, next(self._order), item))
            self.proofs.setdefault(item, []).append(Proof(operation, premises, rule, note))

    @property
    def work(self) -> dict[str, Work]:
        items = Counter(proofs[0].operation for proofs in self.proofs.values())
        proofs = Counter(proof.operation for proofs in self.proofs.values() for proof in proofs)
        return {
            name: Work(items[name], proofs[name] + self._clashes[name], self._clashes[name])
            for name in (_AXIOM, *(inference.name for inference in self._inferences))
        }

    def spend(self) -> None:
        """Count one step against the limit. Raises `LimitError`."""
        self.schema.spend(self._cost)

    def forest(self) -> Forest:
        schema = self.schema
        trees = schema.local_trees(self) if self.goals else ()
        return forest_of(trees, schema.grammar, schema.length, schema.limits)

    def local_trees(self) -> Iterator[LocalTree]:
        """Yield the local trees of phrases and complete items, but not of the dummy start rule."""
        rules = set(self.schema.grammar.rules)
        for item, proofs in self.proofs.items():
            mother = phrase_of(item)
            if mother is None:
                continue
            for proof in proofs:
                rule = item.dotted.rule if isinstance(item, Item) else proof.rule
                if rule and rule in rules:
                    for daughters in run(self._daughters(item, proof)):
                        self.spend()
                        yield LocalTree(rule, mother, daughters)

    def _daughters(self, item: Any, proof: Proof) -> Recursion[Iterable[tuple[Phrase, ...]]]:
        """Return each sequence of phrases that `proof` has found for `item`.

        The premise of a prediction is no part of the tree, and neither is a word.
        """
        if isinstance(item, Item):
            found = item.dotted.rule.body[: item.dotted.dot]
            if not any(isinstance(symbol, str) for symbol in found):
                return [()]
        parts: list[list[tuple[Phrase, ...]]] = []
        for premise in proof.premises:
            if phrase := phrase_of(premise):
                parts.append([(phrase,)])
            elif not isinstance(premise, Token):
                sequences = {}
                for earlier in self.proofs[premise]:
                    for sequence in (yield self._daughters(premise, earlier)):
                        self.spend()
                        sequences[sequence] = True
                parts.append(list(sequences))
        return (sum(choice, ()) for choice in product(*parts))


def phrase_of(item: Any) -> Phrase | None:
    """Return the finished phrase that `item` stands for, or None if it is not one."""
    if isinstance(item, Item) and item.dotted.is_complete:
        return Phrase(item.start, item.dotted.mother, item.end)
    return item if isinstance(item, Phrase) else None
