"""`%lexicon german-words`: chooses the entries for the words of one sentence.

The likeliest uses of the unknown words come first. Other uses, also those of known words, are added
only if the sentence then has no reading. So they never give a good sentence a further reading.
"""

from collections.abc import Container, Iterable, Iterator
from functools import cached_property

from earley.parsing.words.extended_grammar import outside_source, words_in
from earley.parsing.words.lexicons import OutsideLexicon, Parses
from earley.parsing.words.tokens import Sentence
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.rule import Symbol, Word

from .known_words import KnownWords
from .look_up import LookUp
from .names import GUESSED_NAME, Misspellings
from .offers import Offers
from .spelling import lowered, proper_spellings
from .uses import Offer, Rank, stands_for

_MOST_CHECKED = 5  # words of one sentence that are checked for misspellings


class GermanWords(OutsideLexicon):
    """The lexicon for the grammar `german`, and for copies of it."""

    adds_to_known_words = True

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self._known = KnownWords(grammar)
        self._graphs: dict[str, Graph] = {}

    def offers(self, sentence: Sentence, parses: Parses) -> Iterator[list[Rule]]:
        words = Offers(sentence, self._known)
        offers = words.for_unknown_words()
        respelt = self._respelt_rules(words.unknown)

        def rules(some: Iterable[Offer], worst: Rank) -> list[Rule]:
            # A rule that is no entry needs new tables, so it comes late.
            copies = [rule for rule in respelt if rule.word or worst > Rank.FIRST]
            return [*copies, *self._entries(each for each in some if each.use.rank <= worst)]

        guessed = {word for word, use in offers if use.note == GUESSED_NAME}
        checked = [word for word in words.unknown if word in guessed][:_MOST_CHECKED]
        doubted = {
            word: Misspellings(word, word == words.first_word, self._known) for word in checked
        }
        for word, misspellings in doubted.items():
            # If the sentence parses with a similar word in its place, that word was meant.
            instead = [Offer(word, use) for use in misspellings.uses_of_close_words()]
            others = _without_names(offers, [word])
            if instead and parses(rules([*others, *instead], Rank.FIRST)):
                offers = others
        first = rules(offers, Rank.FIRST)
        if first:
            yield first

        offers += words.split_verbs.offers()
        covered = {word.lower().rstrip(".'") for word, _ in offers}
        covered |= {word.lower() for rule in respelt for word in words_in(rule)}
        if all(word.lower() in covered for word in words.unknown):
            offers += words.for_known_words()
            every = rules(offers, Rank.UNLIKELY)
            if len(every) > len(first):
                yield every
        misspelt = [word for word, misspellings in doubted.items() if misspellings.is_possible()]
        yield rules(_without_names(offers, misspelt), Rank.SECOND)

    def related_rules(self, sentence: Sentence) -> list[Rule]:
        """Return the other forms of the outside words, and the listed words near an unknown one."""
        words = Offers(sentence, self._known)
        look_up = LookUp(self._known)
        offers = [*words.for_unknown_words(), *words.split_verbs.offers()]
        likely = (use for _, use in offers if use.rank <= Rank.SECOND)
        found = []
        for form, note in dict.fromkeys((form, use.note) for use in likely for form in use.forms):
            for use in look_up.uses(form) + words.split_verbs.uses(form):
                if use.note == note and use.rank <= Rank.SECOND:
                    found.append(Offer(form, use))
        explained = {word for word, use in offers if use.note != GUESSED_NAME}
        for word in words.unknown[:_MOST_CHECKED]:
            if explained.isdisjoint([word, lowered(word)]):
                found += look_up.near(word, is_first=word == words.first_word)
        return self._entries(found)

    def _respelt_rules(self, unknown_words: Iterable[str]) -> list[Rule]:
        """Copy the rules that name a word, for its other spelling: "zu Fuss" for "zu Fuß"."""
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
        """For each word, the rules that have it beside another word or a category."""
        found: dict[str, list[Rule]] = {}
        for rule in self.grammar.samples:
            if rule.word is None or " " in rule.word:
                for word in words_in(rule):
                    found.setdefault(word, []).append(rule)
        return found

    def _entries(self, offers: Iterable[Offer]) -> list[Rule]:
        rules = []
        for word, use in offers:
            graph = self._graph(use.category) if isinstance(use.category, str) else use.category
            source = outside_source(use.note, guessed=use.is_guessed)
            rules.append(Rule(use.name, (Word(word),), graph, source=source))
        return list(dict.fromkeys(rules))

    def _graph(self, category: str) -> Graph:
        if category not in self._graphs:
            self._graphs[category] = self.grammar.read_category(category, "%lexicon german-words")
        return self._graphs[category]


def _without_names(offers: list[Offer], words: Container[str]) -> list[Offer]:
    return [each for each in offers if not (each.word in words and each.use.note == GUESSED_NAME)]


def _replaced(symbol: Symbol, old: str, new: str) -> Symbol:
    if isinstance(symbol, Word):
        return Word(" ".join(new if word == old else word for word in symbol.text.split()))
    return symbol
