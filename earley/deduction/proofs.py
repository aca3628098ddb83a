"""The proofs of a finished chart, and the local trees that can be read off them."""

from collections.abc import Iterable, Iterator
from itertools import chain, product
from typing import Any, NamedTuple

from earley.deduction.conclusions import TraceText
from earley.deduction.items import Item, Token
from earley.parsing.classroom.grammar_and_sentence import GrammarAndSentence
from earley.parsing.forest.building import LocalTree, Phrase
from fstruct.support.trampoline import Recursion, run
from grammar import Rule

_PLAIN_COST, _FEATURE_COST = 8, 70
"""One step here takes about as long as this many steps of the tuned parser."""


class Proof(NamedTuple):
    """One way to derive an item: the inference rule `operation`, applied to `premises`."""

    operation: str
    premises: tuple[Any, ...]
    rule: Rule | None
    note: TraceText


class ProofChart:
    """Each item that was derived, with all its proofs."""

    def __init__(self, given: GrammarAndSentence) -> None:
        self.proofs: dict[Any, list[Proof]] = {}
        self.goals: list[Any] = []
        self._given = given
        self._cost = _FEATURE_COST if given.grammar.has_features else _PLAIN_COST

    def spend(self) -> None:
        """Count one step against the limit. Raises `LimitError`."""
        self._given.spend(self._cost)

    def local_trees(self) -> Iterator[LocalTree]:
        """Yield the local trees in the proofs of phrases and complete items.

        The dummy start rule is left out.
        """
        rules = set(self._given.grammar.rules)
        for item, proofs in self.proofs.items():
            for proof in proofs if (mother := phrase_of(item)) else ():
                rule = item.dotted.rule if isinstance(item, Item) else proof.rule
                if mother and rule and rule in rules:
                    for daughters in run(self._daughters(item, proof)):
                        self.spend()
                        yield LocalTree(rule, mother, daughters)

    def _daughters(self, item: Any, proof: Proof) -> Recursion[Iterable[tuple[Phrase, ...]]]:
        """Return each sequence of phrases that `proof` has found for `item`.

        The premise of a prediction is no part of the tree, and neither is a word.
        """
        if isinstance(item, Item) and item.dotted.rule.root_position(item.dotted.dot) == 1:
            return [()]
        parts: list[list[tuple[Phrase, ...]]] = []
        for premise in proof.premises:
            if phrase := phrase_of(premise):
                parts.append([(phrase,)])
            elif not isinstance(premise, Token):
                ways = []
                for earlier in self.proofs[premise]:
                    ways.append((yield self._daughters(premise, earlier)))
                parts.append(list(dict.fromkeys(self._counted(chain(*ways)))))
        return (sum(choice, ()) for choice in product(*parts))

    def _counted(self, ways: Iterable[tuple[Phrase, ...]]) -> Iterator[tuple[Phrase, ...]]:
        for way in ways:
            self.spend()
            yield way


def phrase_of(item: Any) -> Phrase | None:
    """Return the finished phrase that `item` stands for, or None if it is not one."""
    if isinstance(item, Item) and item.dotted.is_complete:
        return Phrase(item.start, item.dotted.mother, item.end)
    return item if isinstance(item, Phrase) else None
