"""The outside lexicons, which supply entries for words that a grammar does not have."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from earley.parsing.words.extended_grammar import outside_source
from earley.parsing.words.outside_lexicon import OutsideLexicon, Parses
from earley.parsing.words.tokens import Sentence
from earley.parsing.words.word_classes import WORD_CLASSES, class_entries
from fstruct import FStruct, Problem
from fstruct.structure import graph_of
from grammar import Grammar, GrammarError, Rule
from grammar.notation.probabilities import probabilities_of
from grammar.rule import Word, name_of

Lexicon: TypeAlias = Callable[[str], Iterable[str | FStruct]]
"""Gives the categories of a word, such as "N[NUM=sg]"; none if it does not have the word."""

_GERMAN_NOUNS, _GERMAN_WORDS = "german-nouns", "german-words"
_NAMED = [_GERMAN_NOUNS, _GERMAN_WORDS, WORD_CLASSES]
"""The names that `%lexicon` takes."""


def outside_lexicon(grammar: Grammar, choice: Lexicon | bool) -> OutsideLexicon | None:
    """Return the lexicon for a function, or for True the one that `%lexicon` names; else None."""
    if callable(choice):
        return _FunctionLexicon(grammar, choice)
    if not choice or grammar.lexicon is None:
        return None
    if grammar.lexicon == WORD_CLASSES:
        return _ClassLexicon(grammar)
    # The German lexicons are imported here to keep start-up short.
    if grammar.lexicon == _GERMAN_NOUNS:
        from grammars.german.lexicon.listed_nouns import categories

        return _FunctionLexicon(grammar, categories)
    if grammar.lexicon == _GERMAN_WORDS:
        from grammars.german.lexicon.lexicon import GermanWords

        return GermanWords(grammar)
    message, hint = f"there is no lexicon {grammar.lexicon}", f"%lexicon takes {', '.join(_NAMED)}"
    raise GrammarError([Problem((*grammar.files, "<string>")[0], 0, 0, message, hint)])


def is_asked_in_suites(grammar: Grammar) -> bool:
    """Return whether a suite is run with the lexicon that `grammar` names.

    Only german-words is asked: it can make a starred sentence of known words parse.
    """
    return grammar.lexicon == _GERMAN_WORDS


class _FunctionLexicon(OutsideLexicon):
    """Asks a function for each word that the grammar has in no mix of capitals."""

    def __init__(self, grammar: Grammar, categories: Lexicon) -> None:
        super().__init__(grammar)
        self._categories = categories

    def rules_for(self, sentence: Sentence, parses: Parses) -> list[Rule]:
        return [
            self._entry(word, category)
            for word in _unknown_words(sentence)
            if self.grammar.words.isdisjoint(
                [word.lower(), word.capitalize(), word[:1].lower() + word[1:]]
            )
            for category in self._categories(word)
        ]

    def _entry(self, word: str, category: str | FStruct) -> Rule:
        grammar, source = self.grammar, outside_source()
        if isinstance(category, str):
            graph = grammar.read_category(category, source.file)
        else:
            graph = graph_of(category)
        return Rule(name_of(graph) or "", (Word(word),), graph, source=source)


class _ClassLexicon(OutsideLexicon):
    """Gives an unseen word the entries that the grammar has for its class."""

    def __init__(self, grammar: Grammar) -> None:
        rules = grammar.rules
        if grammar.costs and any(rule.probability is None for rule in rules):
            # Write each probability out, so that the new entries change none of them.
            shares = zip(rules, probabilities_of(rules), strict=True)
            grammar = grammar.with_rules(
                rule.with_probability(p) if rule.probability is None else rule for rule, p in shares
            )
        super().__init__(grammar)

    def rules_for(self, sentence: Sentence, parses: Parses) -> list[Rule]:
        rules, source = self.grammar.rules, outside_source(guessed=True)
        return [
            Rule(rule.name, (Word(word),), rule.graph, probability=rule.probability, source=source)
            for word in _unknown_words(sentence)
            for rule in (rules[index] for index in class_entries(word, self.grammar))
        ]


def _unknown_words(sentence: Sentence) -> list[str]:
    return list(dict.fromkeys(sentence.tokens[position] for position in sentence.unknown))
