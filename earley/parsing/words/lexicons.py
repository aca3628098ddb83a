"""The outside lexicons, which supply entries for words that a grammar does not have.

`%lexicon NAME` names one. A package offers its own as an entry point in the group
`earley.lexicons`, which names a `Lexicon` function.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from typing import Any, TypeAlias

from earley.parsing.words.bundled import BUNDLED_LEXICONS
from earley.parsing.words.extended_grammar import outside_source
from earley.parsing.words.tokens import Sentence
from earley.parsing.words.word_classes import WORD_CLASSES, class_entries
from fstruct import FStruct, Problem
from fstruct.structure import graph_of
from grammar import Grammar, GrammarError, Rule
from grammar.grammar import require_untyped
from grammar.probabilities import probabilities_of
from grammar.rule import Word, name_of

Lexicon: TypeAlias = Callable[[str], Iterable[str | FStruct]]
"""Gives the categories of a word, such as "N[NUM=sg]"; none if it does not have the word."""
Parses: TypeAlias = Callable[[Sequence[Rule]], bool]
"""Says whether the sentence has a reading when these rules are added to the grammar."""


class OutsideLexicon(ABC):
    """Adds rules to `grammar` for one sentence. They must not depend on any earlier sentence."""

    adds_to_known_words = False  # whether it also has entries for words that the grammar has

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar

    @abstractmethod
    def offers(self, sentence: Sentence, parses: Parses) -> Iterator[list[Rule]]:
        """Yield sets of rules for `sentence`, which the grammar alone does not accept.

        The parser takes the first set with which there is a reading, or else the last.
        """

    def related_rules(self, sentence: Sentence) -> list[Rule]:
        """Return entries for further words, which a correction of `sentence` may use."""
        return []


def outside_lexicon(grammar: Grammar, choice: Lexicon | bool) -> OutsideLexicon | None:
    """Return the lexicon for a function, or for True the one that `%lexicon` names; else None."""
    if callable(choice):
        require_untyped(grammar, "an outside lexicon")
        return _FunctionLexicon(grammar, choice)
    if not choice or grammar.lexicon is None:
        return None
    lexicon = _built_in(grammar.lexicon) or _installed(grammar.lexicon, grammar)
    if isinstance(lexicon, type) and issubclass(lexicon, OutsideLexicon):
        return lexicon(grammar)
    return _FunctionLexicon(grammar, lexicon)


def is_asked_in_suites(grammar: Grammar) -> bool:
    """Return whether suites use the lexicon: if it can make a sentence of known words parse."""
    return getattr(_built_in(grammar.lexicon), "adds_to_known_words", False)


def _built_in(name: str | None) -> Any:
    if name == WORD_CLASSES:
        return _ClassLexicon
    if name not in BUNDLED_LEXICONS:
        return None
    module, attribute = BUNDLED_LEXICONS[name]
    return getattr(import_module(module), attribute)


def _installed(name: str, grammar: Grammar) -> Any:
    from importlib.metadata import entry_points  # slow to import

    installed = entry_points(group="earley.lexicons")
    file = grammar.files[0] if grammar.files else "<string>"
    if name not in installed.names:
        names = ", ".join([*BUNDLED_LEXICONS, WORD_CLASSES, *sorted(installed.names)])
        problem = Problem(file, 0, 0, f"there is no lexicon {name}", f"%lexicon takes {names}")
        raise GrammarError([problem])
    try:
        return installed[name].load()
    except (ImportError, AttributeError) as error:
        message = f"the lexicon {name} is installed, but does not load: {error}"
        raise GrammarError([Problem(file, 0, 0, message)]) from error


class _FunctionLexicon(OutsideLexicon):
    """Asks a function for each word that the grammar has in no mix of capitals."""

    def __init__(self, grammar: Grammar, categories: Lexicon) -> None:
        super().__init__(grammar)
        self._categories = categories

    def offers(self, sentence: Sentence, parses: Parses) -> Iterator[list[Rule]]:
        entries = []
        for word in sentence.unknown_words:
            forms = [word.lower(), word.capitalize(), word[:1].lower() + word[1:]]
            if self.grammar.words.isdisjoint(forms):
                entries += [self._entry(word, category) for category in self._categories(word)]
        yield entries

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

    def offers(self, sentence: Sentence, parses: Parses) -> Iterator[list[Rule]]:
        source = outside_source(guessed=True)
        entries = []
        for word in sentence.unknown_words:
            for index in class_entries(word, self.grammar):
                rule = self.grammar.rules[index]
                entry = Rule(rule.name, (Word(word),), rule.graph, source=source)
                entries.append(entry.with_probability(rule.probability))
        yield entries
