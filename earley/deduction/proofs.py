"""The proofs of a finished chart, and the local trees that can be read off them."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

from earley.deduction.items import Item, Token, TraceText
from earley.parsing.classroom.grammar_and_sentence import GrammarAndSentence
from earley.parsing.forest.building import LocalTree, Phrase
from fstruct.support.trampoline import Recursion, run
from grammar import Rule

_PLAIN_COST = 8  # one step here takes as long as this many steps of the tuned parser
_FEATURE_COST = 70  # the same, where it unifies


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
        if isinstance(item, Item) and not _has_found_a_phrase(item):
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


def _has_found_a_phrase(item: Item) -> bool:
    return any(isinstance(symbol, str) for symbol in item.dotted.rule.body[: item.dotted.dot])


def phrase_of(item: Any) -> Phrase | None:
    """Return the finished phrase that `item` stands for, or None if it is not one."""
    if isinstance(item, Item) and item.dotted.is_complete:
        return Phrase(item.start, item.dotted.mother, item.end)
    return item if isinstance(item, Phrase) else None
