"""A grammar with the rules that an outside lexicon has added for one sentence."""

from collections import ChainMap
from collections.abc import Sequence
from typing import Any

from grammar import Grammar, Rule
from grammar.files.source import Line, Source
from grammar.index import joined
from grammar.probabilities import cost_of
from grammar.rule import Word


class ExtendedGrammar(Grammar):
    """The rules of `base`, with the same indices, and then the rules `added`.

    Its indices only add to those of `base`, which is far quicker than building them again.
    """

    def __init__(self, base: Grammar, added: Sequence[Rule]) -> None:
        vars(self).update(vars(base), list_names=base.list_names, costs=base.costs)
        written = [rule.probability for rule in added if rule.probability is not None]
        # If each rule has its probability written, no new rule can change it.
        if base.costs and None not in [rule.probability for rule in (*base.rules, *added)]:
            self.costs = [*base.costs, *map(cost_of, written)]
        elif base.costs or written:
            del self.costs
        self.base, self.added = base, tuple(added)
        self.rules = joined(base.rules, self.added)
        self.samples = joined(base.samples, self.added)
        words, self.phrases = dict(base._words), dict(base.phrases)
        by_mother: Any = ChainMap({}, base.by_mother)  # type: ignore[arg-type]
        by_first: Any = ChainMap({}, base.by_first_daughter)  # type: ignore[arg-type]
        phrasal = dict(base.phrasal_rules)
        for index, rule in enumerate(added, len(base.rules)):
            by_mother[rule.name] = [*by_mother.get(rule.name, ()), index]
            by_first[rule.body[0]] = [*by_first.get(rule.body[0], ()), index]
            if not isinstance(rule.body[0], Word):
                phrasal[rule.name] = [*phrasal.get(rule.name, ()), rule]
            for symbol in rule.body:
                if isinstance(symbol, Word) and symbol.text not in words:
                    words[symbol.text] = None
                    self._add_phrase(symbol.text)
        self._words = words
        self.by_mother, self.by_first_daughter, self.phrasal_rules = by_mother, by_first, phrasal

    def _add_phrase(self, word: str) -> None:
        if (parts := word.split()) and parts != [word]:
            self.phrases[parts[0]] = [*self.phrases.get(parts[0], ()), (word, *parts)]
            self.phrase_parts = {*self.phrase_parts, *parts[1:]}


def outside_source(note: str = "", *, guessed: bool = False) -> Source:
    """Return the source of an added rule. The forms of one word should have the same `note`.

    For a guess, the note ends a sentence that begins with the word: "is taken as a name".
    """
    if guessed:
        return Source(Line("<guessed>", 0, note), "guessed")
    return Source(Line("<outside lexicon>", 0, note), "looked up")


def is_guessed(rule: Rule) -> bool:
    """Return whether a lexicon has made `rule` from the shape of its word."""
    return rule.source.kind == "guessed"


def note_of(rule: Rule) -> str:
    return rule.source.statement.text


def words_in(rule: Rule) -> list[str]:
    """Return the tokens that `rule` names."""
    return [part for each in rule.body if isinstance(each, Word) for part in each.text.split()]
