"""Sorts the German lemmas of the package simplemma into verbs, adjectives and adverbs.

simplemma gives the lemma of each form, but no word class. So the forms must show the class.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from .spelling import capitalised, with_umlaut

_ADJECTIVE_SUFFIXES = tuple(
    """ig lich isch bar sam haft los voll iv ell al ös ant ent är end iert
    frei reich arm fach""".split()  # noqa: SIM905
)
_ADVERB_SUFFIXES = tuple(
    """weise halber wärts mals lings maßen dings wegen orts
    seits tags ends ens falls hin her""".split()  # noqa: SIM905
)
_SHORTEST_WITHOUT_FORMS = 4


def classified() -> set[tuple[str, str]]:
    """Return the lines of the word list; see `word_list`. It takes a few seconds."""
    # Only the extra has these packages.
    import ablaut
    from simplemma.strategies import DefaultDictionaryFactory

    lemma_of = DefaultDictionaryFactory().get_dictionary("de")
    forms_of: dict[str, set[str]] = {}
    for form in filter(str.islower, lemma_of):
        forms_of.setdefault(lemma_of[form], set()).add(form)
    lines: set[tuple[str, str]] = set()
    for lemma, forms in forms_of.items():
        if not (lemma.islower() and lemma.isalpha()):
            continue
        verb_lines = []
        if lemma.endswith(("en", "ern", "eln", "tun", "sein")) and len(forms) > 1:
            try:
                verb_lines = list(_verb_lines(lemma, ablaut.conjugate(lemma), lemma_of))
            except ValueError:  # ablaut does not take it for an infinitive
                verb_lines = []
        lines.update(verb_lines)
        if kind := _other_class(lemma, forms, lemma_of, is_verb=bool(verb_lines)):
            lines.add((lemma, kind))
            lines.update((form, kind) for form in forms if form.replace("ß", "ss") == lemma)
    return lines


def _verb_lines(lemma: str, table: Any, lemma_of: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield nothing unless simplemma has two of the forms in ablaut's `table`."""
    du, er, past = table.present[1], table.present[2], table.preterite[2]
    particle, participle = "".join(du.split()[1:]), table.past_participle
    joined = {particle + form.split()[0] for form in (du, er, past)}
    typical = {*joined, participle, table.present_participle, table.zu_infinitive}
    if sum(form in lemma_of for form in typical) < 2:
        return
    yield lemma, "verb"
    infinitive = lemma.removeprefix(particle)
    stem = infinitive.removesuffix("n").removesuffix("e")
    rows = (table.present, table.preterite, table.konjunktiv2, table.imperative)
    forms = {form.split()[0] for row in rows for form in row if form}
    for form in {*forms, participle.removeprefix(particle)}:
        if not form.startswith((stem, "ge" + stem)):
            yield form, f"={infinitive}"


def _other_class(lemma: str, forms: set[str], lemma_of: Mapping[str, str], is_verb: bool) -> str:
    umlaut = with_umlaut(lemma)
    if umlaut != lemma and not forms.isdisjoint([umlaut + "er", umlaut + "ere"]):
        return "adjective_with_umlaut"
    if any(form.endswith(("em", "es", "er")) and form != lemma for form in forms - {lemma[:-1]}):
        return "adjective" if not is_verb or lemma + "em" in forms else ""
    if is_verb:
        return ""
    if lemma.endswith(_ADJECTIVE_SUFFIXES) or lemma + "e" in forms:
        return "adjective"
    if lemma.endswith(_ADVERB_SUFFIXES):
        return "adverb"
    is_noun = lemma_of.get(capitalised(lemma)) == capitalised(lemma)
    return "" if is_noun or len(lemma) < _SHORTEST_WITHOUT_FORMS else "unclear"
