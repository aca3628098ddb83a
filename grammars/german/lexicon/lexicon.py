"""`%lexicon german-words`: chooses the entries for the words of one sentence.

The likeliest uses of the unknown words come first. Other uses, also those of known words, are added
only if the sentence then has no reading. So they never give a good sentence a further reading.
"""

import re
import unicodedata
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from earley.parsing.words.extended_grammar import outside_source, words_in
from earley.parsing.words.lexicons import OutsideLexicon, Parses
from earley.parsing.words.tokens import Sentence
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.rule import Symbol, Word

from .adjectives import ENDINGS
from .look_up import LookUp
from .nouns import GUESSED_NAME, Misspellings, guessed_names, listed_names
from .spelling import LONGEST_WORD, capitalised, lowered, proper_spellings
from .uses import KnownWords, Offer, Rank, WordUse, ranked, stands_for
from .verbs import Verbs

_MOST_CHECKED = 5  # words of one sentence that are checked for misspellings
_BEFORE_A_DATE = "[dD]e[rnm]|[aA]m|[zZ]um|[vV]om"
_AFTER_A_PARTICLE = frozenset(["und", "oder", "aber", "denn", "sondern", "als", "wie", "zu", "um"])
_MOST_PARTICLES = 8  # each is paired with every word before it


class GermanWords(OutsideLexicon):
    """The lexicon for the grammar `german`, and for copies of it."""

    adds_to_known_words = True

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self._known = KnownWords(grammar)
        self._graphs: dict[str, Graph] = {}

    def offers(self, sentence: Sentence, parses: Parses) -> Iterator[list[Rule]]:
        words = _Offers(sentence, self._known)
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
        words = _Offers(sentence, self._known)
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


class _Offers:
    """The uses that the words of `sentence` may have, given their places in it."""

    def __init__(self, sentence: Sentence, known: KnownWords) -> None:
        self._known = known
        self._look_up = LookUp(known)
        self._tokens = tokens = sentence.tokens
        self._places: dict[str, list[int]] = {}
        for at, token in enumerate(tokens):
            self._places.setdefault(token, []).append(at)
        self._text = unicodedata.normalize("NFC", sentence.text).replace("’", "'")
        self.unknown = list(dict.fromkeys(tokens[at] for at in sentence.unknown))
        self.first_word = next((token for token in tokens if any(map(str.isalnum, token))), "")
        self.split_verbs = _SplitVerbs(tokens, known)

    def for_unknown_words(self) -> list[Offer]:
        found = []
        for word in self._words_with_marks():
            uses = guessed_names(word) if word.endswith("'") else self._look_up.uses(word)
            found += [Offer(word, use) for use in uses if word not in self._known]
        for word in self.unknown:
            uses = self._look_up.uses(word)
            small = lowered(word)
            may_be_small = word == self.first_word and small != word
            as_small = self._look_up.uses(small) if may_be_small else []
            if as_small:  # then its capital is no reason to guess a noun
                uses = [use.at_least(Rank.UNLIKELY) if use.is_guessed else use for use in uses]
            if not uses and self._may_be_name(word, as_small):
                uses = ranked(guessed_names(word), Rank.UNLIKELY if as_small else Rank.FIRST)
            found += [*self._fitting(word, uses), *(Offer(small, use) for use in as_small)]
        return found

    def for_known_words(self) -> list[Offer]:
        known = self._known
        first = self.first_word
        found = []
        for word in self._places:
            if word in known:
                found += self._fitting(word, self._look_up.uses(word) + self._after_title(word))
        was_capitalised = capitalised(first) in self._text
        if first in known and was_capitalised and not known.is_function_word(lowered(first)):
            # The token is spelt as the grammar has it, but "Schwimmen" may also be a noun.
            other = lowered(first) if first[0].isupper() else capitalised(first)
            found += [Offer(other, u) for u in ranked(self._look_up.uses(other), Rank.UNLIKELY)]
        return found

    def _fitting(self, word: str, uses: list[WordUse]) -> list[Offer]:
        """After a determiner, a noun is no name. A name has any gender: "die Wolf" would pass."""
        is_noun = self._known.entries(word, "N") or any(use.name == "N" for use in uses)
        if is_noun and any(self._may_precede_a_noun(at - 1) for at in self._places[word]):
            uses = [use for use in uses if use.name != "NAME"]
        return [Offer(word, use) for use in uses]

    def _may_precede_a_noun(self, at: int) -> bool:
        word = lowered(self._tokens[at]) if at >= 0 else ""
        if word in self._known:
            inflected = ("ADJ", "PARTICIPLE", "PASTPART") if word.endswith(ENDINGS) else ()
            return bool(self._known.entries(word, "DET", "PDET", *inflected))
        return word.endswith(ENDINGS) and any(u.name == "ADJ" for u in self._look_up.uses(word))

    def _after_title(self, word: str) -> list[WordUse]:
        """Return the uses of a noun as a family name: "Herr Koch", but not "der Frau Koch"."""
        known = self._known
        if known.entries(word, "NAME"):
            return []
        for at in self._places[word]:
            has_title = at > 0 and known.entries(self._tokens[at - 1], "TITLE")
            if has_title and not self._may_precede_a_noun(at - 2):
                return ranked(listed_names(word, "surname"), Rank.UNLIKELY)
        return []

    def _may_be_name(self, word: str, as_small: list[WordUse]) -> bool:
        small = word.lower()
        is_first = word == self.first_word
        if small in self._known or word.capitalize() in self._known or len(word) > LONGEST_WORD:
            return False  # only its capitals are wrong
        if any(use.is_guessed or use.name == "V" for use in as_small):
            return False
        is_adjective = small.endswith(("isch", "lich", "weise"))
        if is_first and (is_adjective or self._look_up.verbs.is_wrongly_weak(small)):
            return False
        return not Misspellings(word, is_first, self._known).is_certain()

    def _words_with_marks(self) -> Iterator[str]:
        """Yield the words whose mark the tokens have lost: "3." and "Moritz'"."""
        text = self._text
        yield from re.findall(r"(?<![\w.,:])[0-9]+\.(?=,|\s+\S)", text)
        yield from re.findall(rf"\b(?:{_BEFORE_A_DATE}) ([0-9]+\.)[^\w]*$", text)
        if not re.search(r"(?<!\S)'", text):  # or the apostrophe may close a quotation
            yield from re.findall(r"(?<!\S)[A-ZÄÖÜ]\w*[sßxz]'(?!\w)", text)


class _SplitVerbs:
    """Separable verbs whose particle stands apart, as in "er wirft die Frage auf".

    The words of one sentence are paired with the later ones that stand where a particle could.
    """

    def __init__(self, tokens: Sequence[str], known: KnownWords) -> None:
        self._tokens = tokens
        self._known = known
        self._verbs = Verbs(known)
        places = {}
        for at, (token, after) in enumerate(pairwise([*tokens, "."])):
            if token.isalpha() and token.islower() and len(token) <= LONGEST_WORD:
                ends_clause = after in _AFTER_A_PARTICLE or not after[:1].isalnum()
                lacks_comma = known.entries(after, "C") and known.entries(token, "PRT")
                if ends_clause or lacks_comma:
                    places[token] = at
        self._particles = dict(list(places.items())[:_MOST_PARTICLES])

    def offers(self) -> list[Offer]:
        """Return the uses of the verbs, and of those of their particles that the grammar lacks."""
        found = []
        words = {lowered(self._tokens[0]): 0} if self._tokens else {}
        for at, token in enumerate(self._tokens):
            words.setdefault(token, at)
        for particle, place in self._particles.items():
            before = (word for word, at in words.items() if at < place)
            verbs = [Offer(word, use) for word in before for use in self._uses(word, particle)]
            found += verbs
            if verbs and not self._known.entries(particle, "PRT"):
                use = WordUse(f"PRT[PRT={particle}]", "is a particle", rank=Rank.SECOND)
                found.append(Offer(particle, use))
        return found

    def uses(self, word: str) -> list[WordUse]:
        """Return the uses of any `word` with the particles of the sentence."""
        return [use for particle in self._particles for use in self._uses(word, particle)]

    def _uses(self, word: str, particle: str) -> list[WordUse]:
        known = self._known
        if not word.islower() or len(word) > LONGEST_WORD:
            return []
        if known.is_function_word(word) and not known.entries(word, "V"):
            return []
        spellings = [word] if word in known else [word, *proper_spellings(word)]
        particles = [each for each in proper_spellings(particle) if each in known.particles]
        proper = particles[0] if particles and particle not in known else particle  # "zurueck"
        return [use for each in spellings for use in self._verbs.before_particle(each, proper)]
