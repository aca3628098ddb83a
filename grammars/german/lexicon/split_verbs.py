"""Separable verbs whose particle stands apart, as in "er wirft die Frage auf"."""

from collections.abc import Sequence

from .known_words import KnownWords
from .spelling import LONGEST_WORD, lowered, proper_spellings
from .uses import Offer, Rank, WordUse
from .verbs import Verbs

_AFTER_A_PARTICLE = frozenset(["und", "oder", "aber", "denn", "sondern", "als", "wie", "zu", "um"])
_MOST_PARTICLES = 8


class SplitVerbs:
    """Pairs the words of one sentence with the later ones that stand where a particle could."""

    def __init__(self, tokens: Sequence[str], known: KnownWords) -> None:
        self._tokens, self._known, self._verbs = tokens, known, Verbs(known)
        places = {
            token: at
            for at, (token, after) in enumerate(zip(tokens, [*tokens[1:], "."], strict=False))
            if token.isalpha() and token.islower() and len(token) <= LONGEST_WORD
            if after in _AFTER_A_PARTICLE
            or not after[:1].isalnum()
            or (known.entries(after, "C") and known.entries(token, "PRT"))  # a comma is left out
        }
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
