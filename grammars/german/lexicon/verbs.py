"""Verbs that the grammar lacks. Their forms are exact, but their frame is open.

A verb is conjugated by the package ablaut, or takes its forms from a verb of the grammar.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from grammar import Rule

from .adjectives import ENDINGS
from .uses import KnownWords, Rank, WordUse, ranked, uses_among, values
from .word_list import has_extra, listed_as

# OBJ=refl is not needed: "sich" is an accusative too, and would give a second reading.
_OPEN_FRAME = "TAKES=[SUBJ=nom, OBJ=acc|dass|ob|zu|v2|none, IOBJ=dat|none, OBL=goal|none]"
_WITHOUT_OBJECT = "TAKES=[SUBJ=nom, OBJ=none, IOBJ=dat|none, OBL=goal|none]"
_WITH_OBJECT = "TAKES=[SUBJ=nom, OBJ=acc, IOBJ=dat|none, OBL=goal|none]"

_FREE_PARTICLES = ("hin", "her", "weg", "zurück", "mit", "weiter", "los", "fort", "vorbei", "r")
"""A particle that begins like this goes with almost any verb: "hinaus", "mit", "rüber"."""
_OFTEN_INSEPARABLE = frozenset(["über", "unter", "hinter", "wider"])
_LONGEST_ENDING = len("endem")
_LONGEST_PARTICLE = len("hintereinander")
_PERSONS = [(1, "sg"), (2, "sg"), (3, "sg"), (1, "pl"), (2, "pl"), (3, "pl")]


class Verb(NamedTuple):
    """A verb. Its forms are written without the `particle`, which is "" if it is not separable.

    `finite` has each finite form with its features. `perfect` is "haben", "sein" or both.
    """

    particle: str
    infinitive: str
    participle: str
    perfect: str
    finite: tuple[tuple[str, str], ...]

    @property
    def lemma(self) -> str:
        return self.particle + self.infinitive


class Verbs:
    """Finds the uses of verb forms, beside the `known` words."""

    def __init__(self, known: KnownWords) -> None:
        self._known = known

    def listed(self, word: str) -> list[WordUse]:
        """Return the uses of `word` as a form of a verb in the word list."""
        lemmas = _possible_infinitives(word)
        for cut in range(2, min(len(word) - 1, _LONGEST_PARTICLE + 1)):
            particle, rest = word[:cut], word[cut:]
            infinitives = [*_possible_infinitives(rest), rest.removeprefix("zu")]
            lemmas += [particle + infinitive for infinitive in infinitives]
        verbs = (_conjugated(lemma) for lemma in dict.fromkeys(lemmas) if self._is_new(lemma))
        return [use for verb in verbs for use in _uses(verb, word)]

    def guessed(self, word: str) -> list[WordUse]:
        """Return the uses of `word` as a particle with a verb, as in "weggelaufen"."""
        found = []
        for particle in self._known.particles:
            if not word.startswith(particle) or particle in _OFTEN_INSEPARABLE:
                continue
            if has_extra() and not particle.startswith(_FREE_PARTICLES):
                continue  # the word list would have that verb
            rest = word.removeprefix(particle)
            for verb in self._with_particle(particle, [rest, rest.removeprefix("zu")]):
                found += _uses(verb, word)
        return [use._replace(is_guessed=True) for use in found]

    def before_particle(self, word: str, particle: str) -> list[WordUse]:
        """Return the uses of the finite verb `word` whose `particle` comes later."""
        lemmas = (particle + infinitive for infinitive in _possible_infinitives(word))
        listed = [_conjugated(lemma) for lemma in lemmas if self._is_new(lemma)]
        verbs = [verb for verb in listed if verb.particle == particle]
        is_free = particle.startswith(_FREE_PARTICLES) and particle in self._known.particles
        if is_free and not listed:
            verbs = self._with_particle(particle, [word])
        found = []
        for verb in verbs:
            for frame in _frames(verb):
                rest = f"PRT={particle}, PLACE=first"
                entries = ((form, f"V[{frame}, {own}, {rest}]") for form, own in verb.finite)
                found += uses_among(entries, word, verb.lemma)
        return [use._replace(is_guessed=not listed, rank=Rank.SECOND) for use in found]

    def is_infinitive(self, word: str) -> bool:
        if self._known.has_verb(word) or "verb" in listed_as(word):
            return True
        return any(use.lemma == word for use in self.guessed(word))

    def is_wrongly_weak(self, word: str) -> bool:
        """Return whether `word` is the stem of a known verb with a weak ending, like "gehte"."""
        stems = (word.removesuffix(end) for end in ("te", "test", "ten", "tet", "ete", "st", "t"))
        return any(self._known.has_verb(stem + "en") for stem in stems if stem != word)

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
                if verb := _verb_of(paradigm):
                    verbs.setdefault(verb.infinitive, verb)
            for lemma in filter(self._is_new, _possible_infinitives(form)):
                verbs.setdefault(lemma, _conjugated(lemma))
        return [
            # A particle may turn "haben" into "sein": "er hat geschlafen", "er ist eingeschlafen".
            verb._replace(particle=particle, perfect=verb.perfect.replace("haben", "haben|sein"))
            for verb in verbs.values()
            if not verb.particle and not self._known.has_verb(particle + verb.infinitive)
        ]


def _possible_infinitives(form: str) -> list[str]:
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
    return list(dict.fromkeys(found))


def _frames(verb: Verb) -> list[str]:
    """A verb with "sein" needs "haben" for an object: "er hat das Auto weggefahren"."""
    if verb.perfect == "sein":
        return [f"PERFECT=sein, {_WITHOUT_OBJECT}", f"PERFECT=haben, {_WITH_OBJECT}"]
    return [f"PERFECT={verb.perfect}, {_OPEN_FRAME}"]


def _uses(verb: Verb, word: str) -> list[WordUse]:
    found = []
    for frame, rank in zip(_frames(verb), (Rank.FIRST, Rank.UNLIKELY), strict=False):
        found += ranked(uses_among(_entries(verb, frame), word, verb.lemma), rank)
    return found


def _entries(verb: Verb, frame: str) -> Iterator[tuple[str, str]]:
    """Yield each form of `verb` that is one word, with its category; see conjugation.fcfg."""
    particle, lemma = verb.particle, verb.lemma
    for form, features in verb.finite:
        is_command = features.startswith("FORM=imp")
        if not particle:
            place = ", PLACE=first" if is_command else ""
            yield form, f"V[{frame}, {features}, PRT=none{place}]"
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


@lru_cache(maxsize=1024)
def _conjugated(lemma: str) -> Verb:
    """Return the verb with this infinitive, as ablaut conjugates it."""
    import ablaut  # only the extra has it

    table = ablaut.conjugate(lemma)
    particle = "".join(table.present[0].split()[1:])
    present, past = _without_particle(table.present), _without_particle(table.preterite)
    finite = [
        *_tense("present", present),
        *_tense("past", past),
        *_tense("reported", _without_particle(table.konjunktiv1), same_as=present),
        *_tense("subjunctive", _without_particle(table.konjunktiv2), same_as=past),
        *_commands(_without_particle(table.imperative), present),
    ]
    infinitive = lemma.removeprefix(particle)
    if infinitive.endswith("eln"):  # "ich sammele" beside "ich sammle"
        finite += [(infinitive[:-1] + "e", slot) for form, slot in finite if form == present[0]]
    participle = table.past_participle.removeprefix(particle)
    return Verb(particle, infinitive, participle, table.auxiliary, tuple(dict.fromkeys(finite)))


def _without_particle(forms: Sequence[str]) -> list[str]:
    return [form.split()[0] for form in forms if form]


def _tense(tense: str, forms: list[str], same_as: Sequence[str] = ()) -> list[tuple[str, str]]:
    """A subjunctive is left out where it is the `same_as` the indicative."""
    found = []
    for form, indicative, (person, number) in zip_longest(forms, same_as, _PERSONS):
        if form and form != indicative:
            found.append((form, f"FORM=fin, TENSE={tense}, AGR=[PER={person}, NUM={number}]"))
    return found


def _commands(commands: list[str], present: list[str]) -> list[tuple[str, str]]:
    if len(commands) < 2:
        return []
    du, ihr = commands[:2]
    singular = [du, present[0]] if present[0] == du + "e" else [du]  # "lach" and "lache"
    return [
        *((form, "FORM=imp, AGR=[PER=2, NUM=sg]") for form in singular),
        (ihr, "FORM=imp, AGR=[PER=2, NUM=pl]"),
        (present[-1], "FORM=imp, AGR=[PER=3, NUM=pl, GEN=polite]"),
    ]


def _verb_of(paradigm: list[Rule]) -> Verb | None:
    """Return the verb whose entries are `paradigm`; None if it is separable or lacks forms."""
    entries = [(entry.word or "", entry) for entry in paradigm if entry.name == "V"]
    by_form = {form: word for word, entry in entries for form in values(entry, "FORM")}
    if "zu" in by_form or not {"inf", "part"} <= by_form.keys():
        return None
    finite = tuple((w, _features(e)) for w, e in entries if values(e, "FORM") & {"fin", "imp"})
    perfect = "|".join(sorted(values(entries[0][1], "PERFECT"))) or "haben|sein"
    return Verb("", by_form["inf"], by_form["part"], perfect, finite)


def _features(entry: Rule) -> str:
    def written(*paths: tuple[str, ...]) -> str:
        found = ((path[-1], sorted(values(entry, *path))) for path in paths)
        return ", ".join(f"{name}={'|'.join(atoms)}" for name, atoms in found if atoms)

    agreement = written(("AGR", "PER"), ("AGR", "NUM"), ("AGR", "GEN"))
    return f"{written(('FORM',), ('TENSE',))}, AGR=[{agreement}]"
