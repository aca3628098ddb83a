"""Copies the rules that name a word, for its other spelling: "zu Fuss" for "zu Fuß"."""

from collections.abc import Iterable
from functools import cached_property

from earley.parsing.words.extended_grammar import outside_source, words_in
from grammar import Grammar, Rule
from grammar.rule import Symbol, Word

from .spelling import lowered, proper_spellings
from .uses import stands_for


class Respelling:
    """For the rules that have a word beside another word or a category."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar

    def rules_for(self, unknown_words: Iterable[str]) -> list[Rule]:
        found = []
        for typed in (each for word in unknown_words for each in (word, lowered(word))):
            for proper in proper_spellings(typed):
                source = outside_source(stands_for(proper), guessed=True)
                for rule in self._rules_naming.get(proper, ()):
                    body = tuple(_replaced(symbol, proper, typed) for symbol in rule.body)
                    found.append(Rule(rule.name, body, rule.graph, source=source))
                    found[-1].origin = rule.origin
        return list(dict.fromkeys(found))

    @cached_property
    def _rules_naming(self) -> dict[str, list[Rule]]:
        found: dict[str, list[Rule]] = {}
        for rule in self._grammar.samples:
            if (only := rule.word) is None or " " in only:
                for word in words_in(rule):
                    found.setdefault(word, []).append(rule)
        return found


def _replaced(symbol: Symbol, old: str, new: str) -> Symbol:
    if isinstance(symbol, Word):
        return Word(" ".join(new if word == old else word for word in symbol.text.split()))
    return symbol
