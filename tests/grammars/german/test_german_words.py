"""The forms and frames of the German nouns, verbs and adjectives. They are model-labelled."""

import pytest

from fstruct import FStruct, unify


@pytest.fixture(scope="module")
def entries(german):
    """Map each word to its entries."""
    found = {}
    for rule in german.grammar.rules:
        if rule.is_entry:
            found.setdefault(" ".join(word.text for word in rule.body), []).append(rule)
    return found


def categories(rules):
    return [str(rule).rpartition(" -> ")[0] for rule in rules]


@pytest.mark.parametrize(
    ("word", "category"),
    [
        ("hältst", "V[TENSE=present, AGR=[PER=2, NUM=sg]]"),
        ("tritt", "V[TENSE=present, AGR=[PER=3, NUM=sg]]"),
        ("einlädt", "V[TENSE=present, PLACE=last]"),
        ("sammle", "V[TENSE=present, AGR=[PER=1, NUM=sg]]"),
        ("hab", "V[TENSE=present, AGR=[PER=1, NUM=sg]]"),
        ("aufstandest", "V[TENSE=past, AGR=[PER=2, NUM=sg]]"),
        ("schrien", "V[TENSE=past, AGR=[NUM=pl]]"),
        ("wandte", "V[TENSE=past]"),
        ("nimm", "V[FORM=imp]"),
        ("wachs", "V[FORM=imp]"),
        ("sei", "V[TENSE=reported]"),
        ("wisse", "V[TENSE=reported, AGR=[PER=1]]"),
        ("kommest", "V[TENSE=reported, AGR=[PER=2, NUM=sg]]"),
        ("kämen", "V[TENSE=subjunctive]"),
        ("ginge", "V[TENSE=subjunctive]"),
        ("brächte", "V[TENSE=subjunctive]"),
        ("gäbe", "V[TENSE=subjunctive, TAKES=[SUBJ=es]]"),
        ("gegessen", "V[FORM=part, PERFECT=haben]"),
        ("umgezogen", "V[FORM=part, PERFECT=sein]"),
        ("übersetzt", "V[FORM=part]"),
        ("kennenzulernen", "V[FORM=zu]"),
        ("gestohlenes", "PASTPART[ENDING=es]"),
        ("tuende", "PARTICIPLE[ENDING=e]"),
        ("Herzens", "N[CASE=gen]"),
        ("Gedankens", "N[CASE=gen]"),
        ("Ergebnisses", "N[CASE=gen]"),
        ("Aufsätzen", "N[CASE=dat, AGR=[NUM=pl]]"),
        ("Euro", "N[SORT=measure, AGR=[NUM=pl]]"),
        ("Angst", "N[SORT=idea, +BARE]"),
        ("Beamter", "ADJN[ENDING=er]"),
        ("Fritz'", "NAME[CASE=gen]"),
        ("hohe", "ADJ[DEGREE=positive]"),
        ("näher", "ADJ[DEGREE=comparative]"),
        ("härteste", "ADJ[DEGREE=superlative]"),
        ("rosa", "ADJ[ENDING=es]"),
    ],
)
def test_an_irregular_form_has_its_category(entries, word, category):
    wanted = FStruct.from_string(category)
    found = map(FStruct.from_string, categories(entries[word]))
    assert any(unify(wanted, each) is not None for each in found)


NON_FORMS = """
    gehte gebte denkte schläfft haltst gegeht gestudiert geverkauft
    angeruft aufgesteht tunde zuanrufen Herzes Ergebnises Aufsatze Mausen Studentes
    hoche alteste egale
"""


def test_forms_that_do_not_exist_have_no_entry(entries):
    assert [word for word in NON_FORMS.split() if word in entries] == []


@pytest.mark.parametrize("word", ["gingen", "lachte", "hieltest", "arbeitest", "kommen"])
def test_a_subjunctive_that_equals_the_indicative_has_no_entry(entries, word):
    found = categories(entries[word])
    assert [each for each in found if "subjunctive" in each or "reported" in each] == []


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("er kocht ihr den Reis", "er kocht dem Reis"),
        ("ich freue mich", "ich freue dich"),
        ("das freut mich", "das freut mir"),
        ("mir graut", "mich graut"),
        ("mich dürstet", "mir dürstet"),
        ("er hat den Wagen gefahren", "er ist den Wagen gefahren"),
        ("er hat Erfolg", "er hat Stuhl"),
    ],
)
def test_a_word_keeps_to_its_frames(german, good, bad):
    assert (bool(german.parse(good)), bool(german.parse(bad))) == (True, False)
