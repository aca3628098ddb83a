"""Verbs that the grammar lacks. Their forms are exact, but their frame is open."""

from collections.abc import Iterator, Sequence

from .adjectives import ENDINGS
from .conjugation import Verb, conjugated, verb_of
from .known_words import KnownWords, values
from .uses import Rank, WordUse, form_of
from .word_list import has_extra, listed_as

# OBJ=refl is not needed: "sich" is an accusative too, and would give a second reading.
_OPEN_FRAME = "TAKES=[SUBJ=nom, OBJ=acc|dass|ob|zu|v2|none, IOBJ=dat|none, OBL=goal|none]"
_WITHOUT_OBJECT = "TAKES=[SUBJ=nom, OBJ=none, IOBJ=dat|none, OBL=goal|none]"
_WITH_OBJECT = "TAKES=[SUBJ=nom, OBJ=acc, IOBJ=dat|none, OBL=goal|none]"

_FREE_PARTICLES = ("hin", "her", "weg", "zurück", "mit", "weiter", "los", "fort", "vorbei", "r")
"""A particle that begins like this goes with almost any verb: "hinaus", "mit", "rüber"."""
_OFTEN_INSEPARABLE = frozenset(["über", "unter", "hinter", "wider"])
_LONGEST_ENDING, _LONGEST_PARTICLE = len("endem"), len("hintereinander")


class Verbs:
    """Finds the uses of verb forms, beside the `known` words."""

    def __init__(self, known: KnownWords) -> None:
        self._known = known

    def listed(self, word: str) -> list[WordUse]:
        """Return the uses of `word` as a form of a verb in the word list."""
        lemmas = (
            word[:cut] + infinitive
            for cut in (0, *range(2, min(len(word) - 1, _LONGEST_PARTICLE + 1)))
            for infinitive in _possible_infinitives(word[cut:], may_have_zu=cut > 0)
        )
        verbs = (conjugated(lemma) for lemma in dict.fromkeys(lemmas) if self._is_new(lemma))
        return [use for verb in verbs for use in _uses(verb, word, is_guessed=False)]

    def guessed(self, word: str) -> list[WordUse]:
        """Return the uses of `word` as a particle with a verb, as in "weggelaufen"."""
        verbs = (
            verb
            for particle in self._known.particles
            if word.startswith(particle) and particle not in _OFTEN_INSEPARABLE
            if not has_extra() or particle.startswith(_FREE_PARTICLES)  # or the list would have it
            for rest in [word.removeprefix(particle)]
            for verb in self._with_particle(particle, [rest, rest.removeprefix("zu")])
        )
        return [use for verb in verbs for use in _uses(verb, word, is_guessed=True)]

    def before_particle(self, word: str, particle: str) -> list[WordUse]:
        """Return the uses of the finite verb `word` whose `particle` comes later."""
        lemmas = (particle + infinitive for infinitive in _possible_infinitives(word))
        listed = [conjugated(lemma) for lemma in lemmas if self._is_new(lemma)]
        verbs = [verb for verb in listed if verb.particle == particle]
        if not listed and particle.startswith(_FREE_PARTICLES) and self._is_particle(particle):
            verbs = self._with_particle(particle, [word])
        return [
            WordUse(
                f"V[{frame}, {features}, PRT={particle}, PLACE=first]",
                form_of(verb.lemma),
                is_guessed=not listed,
                forms=tuple(dict.fromkeys(form for form, _ in verb.finite)),
                rank=Rank.SECOND,
            )
            for verb in verbs
            for frame in _frames(verb)
            for form, features in verb.finite
            if form == word
        ]

    def is_infinitive(self, word: str) -> bool:
        if self._known.has_verb(word) or "verb" in listed_as(word):
            return True
        return any(use.note == form_of(word) for use in self.guessed(word))

    def is_wrongly_weak(self, word: str) -> bool:
        """Return whether `word` is the stem of a known verb with a weak ending, like "gehte"."""
        stems = (word.removesuffix(end) for end in ("te", "test", "ten", "tet", "ete", "st", "t"))
        return any(self._known.has_verb(stem + "en") for stem in stems if stem != word)

    def _is_particle(self, word: str) -> bool:
        return word in self._known.particles

    def _is_new(self, lemma: str) -> bool:
        """Return whether `lemma` is a listed verb, and in the grammar no verb form at all.

        The rare verb "schliefen" would otherwise let "er schlieft" pass.
        """
        entries = self._known.entries(lemma, "V", "AUX")
        return "verb" in listed_as(lemma) and all(values(e, "FORM") == {"part"} for e in entries)

    def _with_particle(self, particle: str, forms: Sequence[str]) -> list[Verb]:
        """Return `particle` with each simple verb that has one of `forms`, unless that is known."""
        verbs: dict[str, Verb] = {}
        for form in forms:
            for paradigm in self._known.paradigms(form, "V", "PARTICIPLE", "PASTPART"):
                if verb := verb_of(paradigm):
                    verbs.setdefault(verb.infinitive, verb)
            for lemma in filter(self._is_new, _possible_infinitives(form)):
                verbs.setdefault(lemma, conjugated(lemma))
        return [
            # A particle may turn "haben" into "sein": "er hat geschlafen", "er ist eingeschlafen".
            verb._replace(particle=particle, perfect=verb.perfect.replace("haben", "haben|sein"))
            for verb in verbs.values()
            if not verb.particle and not self._known.has_verb(particle + verb.infinitive)
        ]


def _possible_infinitives(form: str, may_have_zu: bool = False) -> list[str]:
    """Return strings among which is the infinitive of `form`, if that is a verb form."""
    if not has_extra():
        return []
    found = []
    for cut in range(len(form), max(1, len(form) - _LONGEST_ENDING - 1), -1):
        stem = form[:cut]
        if form[cut:] in ("", *ENDINGS):
            found += [line[1:] for line in listed_as(stem) if line.startswith("=")]
        for bare in (stem, stem.removeprefix("ge")):
            found += [bare + "en", bare + "n"]
    found += [form.removeprefix("zu")] if may_have_zu else []
    return list(dict.fromkeys(found))


def _frames(verb: Verb) -> list[str]:
    """A verb with "sein" needs "haben" for an object: "er hat das Auto weggefahren"."""
    if verb.perfect == "sein":
        return [f"PERFECT=sein, {_WITHOUT_OBJECT}", f"PERFECT=haben, {_WITH_OBJECT}"]
    return [f"PERFECT={verb.perfect}, {_OPEN_FRAME}"]


def _uses(verb: Verb, word: str, is_guessed: bool) -> list[WordUse]:
    found = []
    for frame, rank in zip(_frames(verb), (Rank.FIRST, Rank.UNLIKELY), strict=False):
        entries = list(_entries(verb, frame))
        forms = tuple(dict.fromkeys(form for form, _ in entries))
        found += [
            WordUse(category, form_of(verb.lemma), is_guessed, forms, rank)
            for form, category in entries
            if form == word
        ]
    return found


def _entries(verb: Verb, frame: str) -> Iterator[tuple[str, str]]:
    """Yield each form of `verb` that is one word, with its category; see conjugation.fcfg."""
    particle, lemma = verb.particle, verb.lemma
    for form, features in verb.finite:
        is_command = features.startswith("FORM=imp")
        if not particle:
            yield form, f"V[{frame}, {features}, PRT=none{', PLACE=first' * is_command}]"
        elif not is_command:
            yield particle + form, f"V[{frame}, {features}, PLACE=last]"
    yield lemma, f"V[{frame}, FORM=inf, PLACE=last, SEPARABLE={bool(particle)}]"
    yield particle + verb.participle, f"V[{frame}, FORM=part, PLACE=last]"
    if particle:
        yield f"{particle}zu{verb.infinitive}", f"V[{frame}, FORM=zu, PLACE=last]"
    yield f"{lemma}d", f"PARTICIPLE[{frame}, ENDING=none]"
    for ending in ENDINGS:
        yield f"{lemma}d{ending}", f"PARTICIPLE[{frame}, ENDING={ending}]"
        yield f"{particle}{verb.participle}{ending}", f"PASTPART[{frame}, ENDING={ending}]"
