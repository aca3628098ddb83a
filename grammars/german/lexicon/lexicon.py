"""`%lexicon german-words`: chooses the entries for the words of one sentence.

The likeliest uses of the unknown words come first. Other uses, also those of known words, are added
only if the sentence then has no reading. So they never give a good sentence a further reading.
"""

from collections.abc import Container, Iterable, Iterator

from earley.parsing.words.extended_grammar import outside_source, words_in
from earley.parsing.words.lexicons import OutsideLexicon, Parses
from earley.parsing.words.tokens import Sentence
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.rule import Word

from .known_words import KnownWords
from .look_up import LookUp
from .names import GUESSED_NAME, Misspellings
from .offers import Offers
from .respelling import Respelling
from .spelling import lowered
from .uses import Offer, Rank

_MOST_CHECKED = 5
"""So many words of one sentence are checked for misspellings."""


class GermanWords(OutsideLexicon):
    """The lexicon for the grammar `german`, and for copies of it."""

    adds_to_known_words = True

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self._known = KnownWords(grammar)
        self._respelling = Respelling(grammar)
        self._graphs: dict[str, Graph] = {}

    def offers(self, sentence: Sentence, parses: Parses) -> Iterator[list[Rule]]:
        words = Offers(sentence, self._known)
        offers, respelt = words.for_unknown_words(), self._respelling.rules_for(words.unknown)

        def rules(some: Iterable[Offer], worst: Rank) -> list[Rule]:
            # A rule that is no entry needs new tables, so it comes late.
            copies = [rule for rule in respelt if rule.word or worst > Rank.FIRST]
            return [*copies, *self._entries(each for each in some if each.use.rank <= worst)]

        guessed = {word for word, use in offers if use.note == GUESSED_NAME}
        doubted = {
            word: Misspellings(word, word == words.first_word, self._known)
            for word in [word for word in words.unknown if word in guessed][:_MOST_CHECKED]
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
        words, look_up = Offers(sentence, self._known), LookUp(self._known)
        offers = [*words.for_unknown_words(), *words.split_verbs.offers()]
        likely = (use for _, use in offers if use.rank <= Rank.SECOND)
        found = [
            Offer(form, use)
            for form, note in dict.fromkeys((f, use.note) for use in likely for f in use.forms)
            for use in look_up.uses(form) + words.split_verbs.uses(form)
            if use.note == note and use.rank <= Rank.SECOND
        ]
        explained = {word for word, use in offers if use.note != GUESSED_NAME}
        for word in words.unknown[:_MOST_CHECKED]:
            if explained.isdisjoint([word, lowered(word)]):
                found += look_up.near(word, is_first=word == words.first_word)
        return self._entries(found)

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
