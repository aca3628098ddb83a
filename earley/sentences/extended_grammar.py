"""A grammar with the rules that an outside lexicon has added for one sentence."""

from collections.abc import Sequence

from grammar import Grammar, Rule
from grammar.files.source import Line, Source
from grammar.rule import Word

_LOOKED_UP, _GUESSED = "<outside lexicon>", "<guessed>"


class ExtendedGrammar(Grammar):
    """The rules of `base`, with the same indices, and then the rules `added`.

    It copies the indices of `base`, which is far quicker than building them again.
    """

    def __init__(self, base: Grammar, added: Sequence[Rule]) -> None:
        vars(self).update(vars(base), list_names=base.list_names, costs=base.costs)
        if base.costs or any(rule.probability is not None for rule in added):
            del self.costs
        self.base, self.added = base, tuple(added)
        self.rules = base.rules + self.added
        self._words, self.phrases = base._words.copy(), dict(base.phrases)
        by_mother, by_first = dict(base.by_mother), dict(base.by_first_daughter)
        phrasal = dict(base.phrasal_rules)
        for index, rule in enumerate(added, len(base.rules)):
            by_mother[rule.name] = [*by_mother.get(rule.name, ()), index]
            by_first[rule.body[0]] = [*by_first.get(rule.body[0], ()), index]
            if not isinstance(rule.body[0], Word):
                phrasal[rule.name] = [*phrasal.get(rule.name, ()), rule]
            for symbol in rule.body:
                if isinstance(symbol, Word) and symbol.text not in self._words:
                    self._add_word(symbol.text)
        self.by_mother, self.by_first_daughter, self.phrasal_rules = by_mother, by_first, phrasal

    def _add_word(self, word: str) -> None:
        self._words[word] = None
        if (parts := word.split()) and parts != [word]:
            self.phrases[parts[0]] = [*self.phrases.get(parts[0], ()), (word, *parts)]
            self.phrase_parts = {*self.phrase_parts, *parts[1:]}


def outside_source(note: str = "", *, guessed: bool = False) -> Source:
    """Return the source of an added rule. The forms of one word should have the same `note`.

    For a guess, the note ends a sentence that begins with the word: "is taken as a name".
    """
    return Source(Line(_GUESSED if guessed else _LOOKED_UP, 0, note))


def is_guessed(rule: Rule) -> bool:
    """Return whether a lexicon has made `rule` from the shape of its word."""
    return rule.source.file == _GUESSED


def note_of(rule: Rule) -> str:
    return rule.source.statement.text


def words_in(rule: Rule) -> list[str]:
    """Return the tokens that `rule` names."""
    return [part for each in rule.body if isinstance(each, Word) for part in each.text.split()]
