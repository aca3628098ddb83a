"""`%lexicon german-words`: chooses the entries for the words of one sentence.

The likeliest uses of the unknown words come first. Other uses, also those of known words, are added
only if the sentence then has no reading. So they never give a good sentence a further reading.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from earley.sentences.extended_grammar import outside_source, words_in
from earley.sentences.german import names
from earley.sentences.german.known_words import KnownWords
from earley.sentences.german.look_up import LookUp, name_of_use, ranked
from earley.sentences.german.spelling import capitalised, lowered, one_edit_away, proper_spellings
from earley.sentences.german.uses import Rank, WordUse
from earley.sentences.outside_lexicon import OutsideLexicon, Parses
from earley.sentences.tokens import Sentence
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.reader.assembly import read_category
from grammar.rule import Word, name_of

_Offer: TypeAlias = tuple[str, WordUse]
"""A word with one of its uses."""

_LONGEST_WORD = 80
_MOST_CHECKED, _MOST_PARTICLES = 5, 8
"""In one sentence, so many words are checked for misspellings, and so many particles are tried."""
_TITLES = frozenset(["Herr", "Herrn", "Frau", "Familie", "Doktor", "Professor", "Dr"])
_AFTER_A_PARTICLE = frozenset(["und", "oder", "aber", "denn", "sondern", "als", "wie", "zu", "um"])
_BEFORE_A_DATE = "[dD]e[rnm]|[aA]m|[zZ]um|[vV]om"


class GermanWords(OutsideLexicon):
    """The lexicon for the grammar `german`, and for copies of it."""

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self._known = KnownWords(grammar)
        self._look_up = LookUp(self._known)
        self._graphs: dict[str, Graph] = {}

    def rules_for(self, sentence: Sentence, parses: Parses) -> list[Rule]:
        respelt = self._respelt_rules(sentence)
        offers = self._offers(sentence)

        def rules(some: Iterable[_Offer], worst: Rank) -> list[Rule]:
            return [*respelt, *self._entries(each for each in some if each[1].rank <= worst)]

        doubted = self._guessed_names(sentence, offers)
        for word, misspellings in doubted.items():
            # If the sentence parses with a similar word in its place, that word was meant.
            instead = [(word, u) for other in misspellings.close() for u in self._known.uses(other)]
            others = _without_names(offers, [word])
            if instead and parses(rules([*others, *instead], Rank.FIRST)):
                offers = others
        first = rules(offers, Rank.FIRST)
        if first and parses(first):
            return first
        if not sentence.unknown or self._covers(sentence, offers, respelt):
            offers += self._further_offers(sentence)
        every = rules(offers, Rank.UNLIKELY)
        if len(every) > len(first) and parses(every):
            return every
        misspelt = [word for word, misspellings in doubted.items() if misspellings.is_possible()]
        return rules(_without_names(offers, misspelt), Rank.SECOND)

    def related_rules(self, sentence: Sentence) -> list[Rule]:
        """Return the other forms of the outside words, and the listed words near an unknown one."""
        offers = [each for each in self._offers(sentence) if each[1].rank <= Rank.SECOND]
        offers += self._with_particles(sentence.tokens)
        found: list[_Offer] = []
        for form, note in dict.fromkeys((f, use.note) for _, use in offers for f in use.forms):
            uses = self._uses(form) + self._particle_uses(form, _particles(sentence.tokens))
            found += [(form, use) for use in uses if use.note == note and use.rank <= Rank.SECOND]
        explained = {word for word, use in offers if use.note != names.GUESSED_NAME}
        for at in sentence.unknown[:_MOST_CHECKED]:
            word = sentence.tokens[at]
            if explained.isdisjoint([word, lowered(word)]) and len(word) <= _LONGEST_WORD:
                found += self._near(word)
        return self._entries(found)

    def _near(self, word: str) -> list[_Offer]:
        """Return listed words that `word` may be a misspelling of, if no known word is as near."""
        near = [capitalised(word), *one_edit_away(word)]
        if any(each in self._known or lowered(each) in self._known for each in near):
            return []
        return [
            (other, use)
            for other in near
            for use in self._look_up.listed(other)
            if use.rank == Rank.FIRST and not use.is_guessed
        ]

    def _uses(self, word: str) -> list[WordUse]:
        return self._look_up.uses(word) if 0 < len(word) <= _LONGEST_WORD else []

    def _offers(self, sentence: Sentence) -> list[_Offer]:
        """Return the uses of the unknown words."""
        tokens, first = sentence.tokens, _first_word(sentence.tokens)
        words = {tokens[at]: at == first for at in reversed(sentence.unknown)}
        offers = [(word, use) for word in _with_marks(sentence) for use in self._marked(word)]
        for word, is_first in reversed(words.items()):
            uses = self._uses(word)
            small = lowered(word)
            as_small = self._uses(small) if is_first and small != word else []
            if any(use.note.startswith("stands for") or not use.is_guessed for use in as_small):
                is_listed = [not use.is_guessed for use in uses]
                uses = [
                    use if listed else use.at_least(Rank.UNLIKELY)
                    for use, listed in zip(uses, is_listed, strict=True)
                ]
            if not uses and self._may_be_name(word, is_first, as_small):
                uses = ranked(names.guessed_names(word), Rank.UNLIKELY if as_small else Rank.FIRST)
            offers += [(word, use) for use in uses] + [(small, use) for use in as_small]
        return offers

    def _marked(self, word: str) -> list[WordUse]:
        if word in self._known:
            return []
        return names.guessed_names(word) if word.endswith("'") else self._uses(word)

    def _may_be_name(self, word: str, is_first: bool, as_small: list[WordUse]) -> bool:
        small = word.lower()
        if small in self._known or word.capitalize() in self._known or len(word) > _LONGEST_WORD:
            return False  # only its capitals are wrong
        if any(use.is_guessed or name_of_use(use) == "V" for use in as_small):
            return False
        if is_first and self._look_up.verbs.is_wrongly_weak(small):
            return False
        return not names.Misspellings(word, is_first, self._known).is_certain()

    def _guessed_names(
        self, sentence: Sentence, offers: list[_Offer]
    ) -> dict[str, names.Misspellings]:
        first = _first_word(sentence.tokens)
        words = dict.fromkeys(word for word, use in offers if use.note == names.GUESSED_NAME)
        return {
            word: names.Misspellings(word, sentence.tokens.index(word) == first, self._known)
            for word in [word for word in words if word in sentence.tokens][:_MOST_CHECKED]
        }

    def _covers(self, sentence: Sentence, offers: list[_Offer], respelt: list[Rule]) -> bool:
        """Return whether every unknown word may get an entry."""
        words = {word.lower().rstrip(".'") for word, _ in offers}
        words |= {word.lower() for rule in respelt for word in words_in(rule)}
        words |= {word for word, _ in self._with_particles(sentence.tokens)}
        return all(sentence.tokens[at].lower() in words for at in sentence.unknown)

    def _further_offers(self, sentence: Sentence) -> list[_Offer]:
        """Return the other uses of the known words, and those that need a word nearby."""
        tokens, known = sentence.tokens, self._known
        offers = [(w, use) for w in dict.fromkeys(tokens) if w in known for use in self._uses(w)]
        offers += self._with_particles(tokens)
        for at in range(1, len(tokens)):
            has_article = at > 1 and known.entries(tokens[at - 2].lower(), "DET")
            is_noun = known.entries(tokens[at], "N") and not known.entries(tokens[at], "NAME")
            if is_noun and tokens[at - 1] in _TITLES and not has_article:  # "Herr Koch"
                uses = ranked(names.listed_names(tokens[at], "surname"), Rank.UNLIKELY)
                offers += [(tokens[at], use) for use in uses]
        first = _first_word(tokens)
        if first is not None and first not in sentence.unknown:
            word = tokens[first]
            # The tokens have the grammar's spelling, but "Leben" may be a noun that it lacks.
            other = lowered(word) if word[0].isupper() else capitalised(word)
            was_capital = capitalised(word) in unicodedata.normalize("NFC", sentence.text)
            if was_capital and not known.is_function_word(lowered(word)):
                offers += [(other, use) for use in ranked(self._uses(other), Rank.UNLIKELY)]
        return offers

    def _with_particles(self, tokens: Sequence[str]) -> list[_Offer]:
        """Return the uses of separable verbs whose particle stands apart."""
        first, offers = _first_word(tokens), []
        particles = _particles(tokens)
        for at, token in enumerate(tokens):
            word = lowered(token) if at == first else token
            later = {particle: place for particle, place in particles.items() if place > at}
            offers += [(word, use) for use in self._particle_uses(word, later)]
        used = {p for p in particles for _, use in offers if f"PRT={p}," in str(use.category)}
        for particle in (p for p in particles if p in used and p not in self._known.particles):
            use = WordUse(f"PRT[PRT={particle}]", "is a particle", rank=Rank.SECOND)
            offers.append((particle, use))
        return offers

    def _particle_uses(self, word: str, particles: Iterable[str]) -> list[WordUse]:
        known = self._known
        if not word.islower() or len(word) > _LONGEST_WORD:
            return []
        if known.is_function_word(word) and not known.entries(word, "V"):
            return []
        return [
            use
            for spelling in ([word] if word in known else [word, *proper_spellings(word)])
            for particle in particles
            for use in self._look_up.verbs.before_particle(spelling, particle)
        ]

    def _respelt_rules(self, sentence: Sentence) -> list[Rule]:
        """Return the rules and phrases that name a word, for its other spelling: "zu Fuss"."""
        found = []
        for at in sentence.unknown:
            for typed in dict.fromkeys([sentence.tokens[at], lowered(sentence.tokens[at])]):
                for proper in proper_spellings(typed):
                    source = outside_source(f'stands for "{proper}"', guessed=True)
                    for rule in self._rules_naming.get(proper, ()):
                        body = tuple(
                            Word(" ".join(typed if w == proper else w for w in each.text.split()))
                            if isinstance(each, Word)
                            else each
                            for each in rule.body
                        )
                        found.append(Rule(rule.name, body, rule.graph, source=source))
        return list(dict.fromkeys(found))

    @cached_property
    def _rules_naming(self) -> dict[str, list[Rule]]:
        """For each word, the rules that have it beside another word or a category."""
        found: dict[str, list[Rule]] = {}
        for rule in self.grammar.rules:
            if rule.word is None or " " in rule.word:
                for word in words_in(rule):
                    found.setdefault(word, []).append(rule)
        return found

    def _entries(self, offers: Iterable[_Offer]) -> list[Rule]:
        rules = []
        for word, use in offers:
            graph = self._graph(use.category) if isinstance(use.category, str) else use.category
            source = outside_source(use.note, guessed=use.is_guessed)
            rules.append(Rule(name_of(graph) or "", (Word(word),), graph, source=source))
        return list(dict.fromkeys(rules))

    def _graph(self, category: str) -> Graph:
        if category not in self._graphs:
            declarations = self.grammar.declarations
            self._graphs[category] = read_category(category, "<german-words>", True, declarations)
        return self._graphs[category]


def _first_word(tokens: Sequence[str]) -> int | None:
    return next((at for at, token in enumerate(tokens) if any(map(str.isalnum, token))), None)


def _particles(tokens: Sequence[str]) -> dict[str, int]:
    """Return the words that stand where a verb's particle could, each with its last position."""
    found = {
        token: at
        for at, (token, after) in enumerate(zip(tokens, [*tokens[1:], "."], strict=False))
        if token.isalpha() and token.islower() and len(token) <= _LONGEST_WORD
        if after in _AFTER_A_PARTICLE or not after[:1].isalnum()
    }
    return dict(list(found.items())[:_MOST_PARTICLES])


def _with_marks(sentence: Sentence) -> Iterator[str]:
    """Yield the words whose mark the tokens have lost: "3." and "Moritz'"."""
    text = unicodedata.normalize("NFC", sentence.text).replace("’", "'")
    yield from re.findall(r"(?<![\w.,:])[0-9]+\.(?=,|\s+\S)", text)
    yield from re.findall(rf"\b(?:{_BEFORE_A_DATE}) ([0-9]+\.)\W*$", text)
    if text.count("'") == 1 or not re.search(r"(?<!\S)'", text):  # or it closes a quotation
        yield from re.findall(r"(?<!\S)[A-ZÄÖÜ]\w*[sßxz]'(?!\w)", text)


def _without_names(offers: list[_Offer], words: list[str]) -> list[_Offer]:
    return [(w, use) for w, use in offers if not (w in words and use.note == names.GUESSED_NAME)]
