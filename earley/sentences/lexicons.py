"""Outside lexicons, which supply entries for words that a grammar does not have."""

from collections.abc import Callable, Iterable
from importlib.util import find_spec
from typing import TypeAlias

from fstruct import FStruct, Problem
from fstruct.structure import graph_of
from grammar import Grammar, GrammarError, Rule
from grammar.files.source import Line, Source
from grammar.reader.assembly import read_category
from grammar.rule import Word, name_of

Lexicon: TypeAlias = Callable[[str], Iterable[str | FStruct]]
"""Gives the categories of a word, such as "N[NUM=sg]"; none if it does not have the word."""

_SOURCE = Source(Line("<outside lexicon>", 0, ""))
_NAMED = ["german-nouns"]
"""The names that `%lexicon` takes."""


def named_lexicon(grammar: Grammar) -> Lexicon | None:
    """Return the lexicon that `grammar` names with `%lexicon`, if it is installed; else None."""
    if grammar.lexicon is None:
        return None
    if grammar.lexicon not in _NAMED:
        message, hint = (
            f"there is no lexicon {grammar.lexicon}",
            f"%lexicon takes {', '.join(_NAMED)}",
        )
        raise GrammarError([Problem((*grammar.files, "<string>")[0], 0, 0, message, hint)])
    if find_spec("german_nouns") is None:
        return None
    from earley.sentences.german_nouns import categories  # imported here to keep start-up short

    return categories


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
    return rule.source == _SOURCE
