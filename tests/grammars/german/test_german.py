"""The bundled German grammar, and outside lexicons."""

import pytest

from fstruct import FStruct
from grammar import GrammarError, read_suite
from grammar.files.locating import bundled_grammars, suite_beside
from tests.support.files import corpus, parser_for


@pytest.mark.large
def test_the_published_minimal_pairs_pass(german):
    cases = read_suite(corpus("german/clams.suite"))
    assert [case for case in cases if not case.is_met_by(german.parse(case.sentence).count)] == []


def test_it_has_the_words_of_the_second_published_test(german):
    words = corpus("german/words.txt").read_text(encoding="utf-8").split()
    assert [word for word in words if german.parse(word).unknown_words] == []


@pytest.mark.large
def test_its_suite_passes_is_half_twins_uses_every_rule_and_has_only_known_words(german):
    cases = read_suite(suite_beside(bundled_grammars()["german"]))
    results = [german.parse(case.sentence) for case in cases]
    assert [c for c, r in zip(cases, results, strict=True) if not c.is_met_by(r.count)] == []
    used = set().union(*(result.rules_used() for result in results))
    assert sum(case.readings == 0 for case in cases) * 2 == len(cases) >= 400
    written = {rule.as_written for rule in german.grammar.rules if not rule.is_entry}
    assert written - {rule.as_written for rule in german.grammar.rules if rule in used} == set()
    assert [result.unknown_words for result in results if result.unknown_words] == []


def lemma_of(line):
    """The first argument of a `%use`, or the first two for a particle and its verb."""
    paradigm, _, arguments = line.partition("(")
    return tuple(arguments.split(",")[: 2 if "separable" in paradigm else 1])


def test_it_has_two_thousand_lemmas(german):
    files = ("/nouns.fcfg", "/verbs.fcfg", "/adjectives.fcfg")
    lines = {
        r.source.statement
        for r in german.grammar.rules
        if r.file.replace("\\", "/").endswith(files)
    }
    assert len({lemma_of(line.text) for line in lines}) >= 2000


@pytest.mark.parametrize(
    ("sentence", "feature", "values", "better"),
    [
        ("er spielt mit den Hund", "CASE", {"dat", "acc"}, "dem"),
        ("die Hund bellt", "GEN", {"fem", "masc"}, "der"),
        ("der Hund bellen", "NUM", {"sg", "pl"}, "bellt"),
        ("ein kleine Hund bellt", "ENDING", {"er", "e"}, "kleiner"),
        ("er hat gekommen", "PERFECT", {"haben", "sein"}, "ist"),
    ],
)
def test_a_learner_is_told_the_feature_and_the_right_form(
    german, sentence, feature, values, better
):
    best = german.parse(sentence).why().explanations[0]
    (clash,) = best.clashes
    assert (clash.path[-1], {side.value for side in clash.sides}) == (feature, values)
    assert better in [change.words[0] for change in best.replacements]


def test_an_outside_lexicon_is_asked_only_where_no_spelling_is_known():
    asked = []

    def lexicon(word):
        asked.append(word)
        return ["N[NUM=sg]", FStruct.from_string("N[NUM=pl]")] if word == "Yak" else []

    parser = parser_for("S -> 'the' N[NUM=sg] | 'the' 'the'", lexicon=lexicon)
    result = parser.parse("The Yak.")
    assert (result.count, result.outside_words, result.unknown_words) == (1, ["Yak"], [])
    assert parser.parse("the The").unknown_words == ["The"]
    assert parser.parse("the Gnu").unknown_words == ["Gnu"]
    assert asked == ["Yak", "Gnu"]


def test_an_unknown_lexicon_is_named():
    with pytest.raises(GrammarError, match="no lexicon klingon"):
        parser_for("%lexicon klingon\nS -> 'a'")


def test_the_package_of_nouns_supplies_case_and_gender(earley):
    sentences = [
        "die Giraffe sieht den Zwerg",
        "der Giraffe lacht",
        "er hilft den Zwergen",
        "er hilft den Zwerge",
    ]
    lines = earley("parse", "german", *sentences, "--count", "--format", "json").json
    assert [line["count"] for line in lines] == [1, 0, 1, 0]
    assert lines[0]["outside_words"] == ["Giraffe", "Zwerg"]
