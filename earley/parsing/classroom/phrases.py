"""Puts the features back, for parsers whose tables know only the backbone."""

from collections.abc import Sequence
from typing import TypeAlias

from earley.parsing.classroom.grammar_and_sentence import GrammarAndSentence
from earley.parsing.forest.building import LocalTree, Phrase
from grammar.dotted import DottedRule
from grammar.rule import Word
from grammar.tables.productions import Production

Daughter: TypeAlias = Word | Sequence[Phrase]
"""A word, or all the phrases that one node of the backbone stands for."""


class PhraseBuilder:
    """Unifies the rules of a production with their daughters, and keeps the local trees."""

    def __init__(self, task: GrammarAndSentence) -> None:
        self._task = task
        self.trees: list[LocalTree] = []
        self.last_clash: tuple[DottedRule, Phrase] | None = None

    def mothers(
        self, production: Production, daughters: Sequence[Daughter], start: int, end: int
    ) -> tuple[Phrase, ...]:
        """Return every phrase that `production` builds. There is none if the features clash."""
        begun = [(DottedRule.of(rule), tuple[Phrase, ...]()) for rule in production.rules]
        for daughter in daughters:
            begun = [after for each in begun for after in self._advanced(*each, daughter)]
        mothers = {}
        for dotted, found in begun:
            if not dotted.rule.is_plain:
                self._task.note_built(dotted.rule, dotted.mother)
            mothers[mother := Phrase(start, dotted.mother, end)] = True
            self.trees.append(LocalTree(dotted.rule, mother, found))
        return tuple(mothers)

    def _advanced(
        self, dotted: DottedRule, found: tuple[Phrase, ...], daughter: Daughter
    ) -> list[tuple[DottedRule, tuple[Phrase, ...]]]:
        if isinstance(daughter, Word):
            return [(DottedRule(dotted.rule, dotted.dot + 1, dotted.graph), found)]
        self._task.spend(len(daughter))
        results = []
        for phrase in daughter:
            if advanced := dotted.advance(phrase.category, self._task.limits):
                results.append((advanced, (*found, phrase)))
            else:
                self.last_clash = dotted, phrase
        return results
