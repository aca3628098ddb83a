"""Runs a schema: a chart of all items with their proofs, and an agenda of those not yet used."""

import heapq
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import count, product
from typing import Any, NamedTuple

from earley.deduction.items import Derived, Item, Remark
from earley.deduction.proofs import Proof, ProofChart, phrase_of
from earley.deduction.schema import Premise, Schema
from earley.parsing.classroom.traces import Work

AXIOM = "axiom"


class _Inference(NamedTuple):
    """An inference rule. For each premise, `filed` has the matching items so far, by key.

    An item is filed when it leaves the agenda.
    """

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


class Deduction(ProofChart):
    """The chart of all items that follow from the axioms of `schema`. The constructor fills it."""

    def __init__(self, schema: Schema) -> None:
        super().__init__(schema)
        self.schema = schema
        self.ranks: dict[Any, int] = {}
        """The rank of each item, in the order in which the items left the agenda."""
        self.remarks: dict[Any, list[Remark]] = {}
        self._clashes: Counter[str] = Counter()
        self._agenda: list[tuple[int, int, Any]] = []
        self._order = count()
        self._inferences = list(_inferences(schema))
        self._record(AXIOM, (), schema.axioms(), None)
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
            for name in (AXIOM, *(inference.name for inference in self._inferences))
        }
