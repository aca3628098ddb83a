"""`Verb`: the forms of one verb, from the package ablaut or from the grammar's own entries."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar import Rule

from .known_words import values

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


@lru_cache(maxsize=1024)
def conjugated(lemma: str) -> Verb:
    """Return the verb with this infinitive, as ablaut conjugates it."""
    import ablaut  # only the extra has it

    table = ablaut.conjugate(lemma)
    particle = "".join(table.present[0].split()[1:])
    present, past, reported, subjunctive, commands = (
        [form.split()[0] for form in row if form]
        for row in (
            table.present,
            table.preterite,
            table.konjunktiv1,
            table.konjunktiv2,
            table.imperative,
        )
    )
    finite = [
        *_tense("present", present),
        *_tense("past", past),
        *_tense("reported", reported, same_as=present),
        *_tense("subjunctive", subjunctive, same_as=past),
        *_commands(commands, present),
    ]
    infinitive = lemma.removeprefix(particle)
    if infinitive.endswith("eln"):  # "ich sammele" beside "ich sammle"
        finite += [(infinitive[:-1] + "e", slot) for form, slot in finite if form == present[0]]
    participle = table.past_participle.removeprefix(particle)
    return Verb(particle, infinitive, participle, table.auxiliary, tuple(dict.fromkeys(finite)))


def _tense(tense: str, forms: list[str], same_as: Sequence[str] = ()) -> list[tuple[str, str]]:
    """A subjunctive is left out where it is the `same_as` the indicative."""
    return [
        (form, f"FORM=fin, TENSE={tense}, AGR=[PER={person}, NUM={number}]")
        for at, (form, (person, number)) in enumerate(zip(forms, _PERSONS, strict=False))
        if form not in same_as[at : at + 1]
    ]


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


def verb_of(paradigm: list[Rule]) -> Verb | None:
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
