"""Outside lexicons, which supply entries for words that a grammar does not have."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from earley.sentences.word_classes import WORD_CLASSES, class_entries
from fstruct import FStruct, Problem
from fstruct.structure import graph_of
from grammar import Grammar, GrammarError, Rule
from grammar.files.source import Line, Source
from grammar.probabilities import probabilities_of
from grammar.reader.assembly import read_category
from grammar.rule import Word, name_of

Lexicon: TypeAlias = Callable[[str], Iterable[str | FStruct]]
"""Gives the categories of a word, such as "N[NUM=sg]"; none if it does not have the word."""

_SOURCE = Source(Line("<outside lexicon>", 0, ""))
_GUESSED = Source(Line("<word class>", 0, ""))
_NAMED = ["german-nouns", WORD_CLASSES]
"""The names that `%lexicon` takes."""


def named_lexicon(grammar: Grammar) -> Lexicon | None:
    """Return the lexicon that `grammar` names with `%lexicon`, or None."""
    if grammar.lexicon is None:
        return None
    if grammar.lexicon not in _NAMED:
        message, hint = (
            f"there is no lexicon {grammar.lexicon}",
            f"%lexicon takes {', '.join(_NAMED)}",
        )
        raise GrammarError([Problem((*grammar.files, "<string>")[0], 0, 0, message, hint)])
    if grammar.lexicon == WORD_CLASSES:
        return _word_classes
    from earley.sentences.german.listed_nouns import categories  # here to keep start-up short

    return categories


def _word_classes(word: str) -> Iterable[str]:
    """Stands for `%lexicon word-classes`, whose entries `extended_rules` takes from the grammar."""
    return ()


def extended_rules(words: Iterable[str], lexicon: Lexicon, grammar: Grammar) -> list[Rule]:
    """Return the rules of `grammar`, and then entries for `words`; none if there is no entry."""
    if lexicon is not _word_classes:
        entries = outside_entries(words, lexicon, grammar)
        return [*grammar.rules, *entries] if entries else []
    rules = list(grammar.rules)
    if grammar.costs:  # write each probability out, so that the new entries change none of them
        shares = zip(rules, probabilities_of(rules), strict=True)
        rules = [r.with_probability(p) if r.probability is None else r for r, p in shares]
    entries = [
        Rule(rule.name, (Word(word),), rule.graph, probability=rule.probability, source=_GUESSED)
        for word in dict.fromkeys(words)
        for rule in (rules[index] for index in class_entries(word, grammar))
    ]
    return [*rules, *entries] if entries else []


def outside_entries(words: Iterable[str], lexicon: Lexicon, grammar: Grammar) -> list[Rule]:
    """Return the entries that `lexicon` has for `words`.

    A word is skipped if the grammar has it with other capitals: in lower case, capitalised, or with
    a small first letter.
    """
    rules = []
    for word in dict.fromkeys(words):
        if not any(
            form in grammar.words
            for form in (word.lower(), word.capitalize(), word[:1].lower() + word[1:])
        ):
            for category in lexicon(word):
                if isinstance(category, str):
                    graph = read_category(
                        category, _SOURCE.file, grammar.has_features, grammar.declarations
                    )
                else:
                    graph = graph_of(category)
                rules.append(Rule(name_of(graph) or "", (Word(word),), graph, source=_SOURCE))
    return rules


def is_outside(rule: Rule) -> bool:
    return rule.source in (_SOURCE, _GUESSED)


def is_guessed(rule: Rule) -> bool:
    """Return whether `rule` is the entry of an unseen word, made from that of its class."""
    return rule.source == _GUESSED
