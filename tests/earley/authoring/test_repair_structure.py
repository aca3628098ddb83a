"""Repairs of the shape of rules, and the edits that no repair may make."""

import pytest

from earley import Limits, repair, run_suite
from earley.authoring.repairs import search
from earley.authoring.repairs.harm import Health
from grammar import Grammar, check
from tests.support.english import SUITE, TEXT, with_mistakes
from tests.support.files import ROOT


def grammar_of(text):
    return Grammar.from_string(text.replace(" ; ", "\n"))


def repairs(text, suite, **options):
    return repair(grammar_of(text), suite.split(" ; "), **options)


def diff(found):
    return [(edit.old, edit.new) for edit in found.edits]


def health(text):
    return Health(grammar_of(text), Limits(), is_whole=True)


NUMBER = "S -> N[NUM=?n] V[NUM=?n] ; N[NUM=sg] -> 'it' ; N[NUM=pl] -> 'we' ; V[NUM=sg] -> 'runs' ; "
NUMBER += "V[NUM=pl] -> 'run'"


@pytest.mark.parametrize("rule", ["S -> S", "S -> N ADV", "S -> V[NUM=du]", "N[NUM=sg] -> 'it'"])
def test_a_cycle_an_error_and_a_repeated_rule_are_faults(rule):
    assert health(f"{NUMBER} ; {rule}").has_more_faults_than(health(NUMBER))
    assert health(NUMBER).is_better_than(health(f"{NUMBER} ; {rule}"))


def test_a_word_is_lost_when_no_other_word_agrees_with_it():
    wrong = health(NUMBER.replace("pl] -> 'we'", "sg] -> 'we'"))
    assert not wrong.has_more_faults_than(health(NUMBER))
    assert wrong.lost_from(health(NUMBER)) == ["'run'"]
    assert not health(NUMBER).lost_from(wrong)


def test_a_rule_is_lost_when_its_daughters_cannot_agree():
    text = "S -> A[F=?x] B[F=?x] | A | B ; A[F=a] -> 'a' ; B[F=a] -> 'b'"
    lost = health(text.replace("B[F=a]", "B[F=b]")).lost_from(health(text))
    assert lost == ["S -> A[F=?x] B[F=?x]"]


def test_the_only_way_to_let_a_good_sentence_parse_says_what_it_leaves_unused():
    text = "S -> N[NUM=?n] V[NUM=?n] ; N[NUM=pl] -> 'it' ; V[NUM=sg] -> 'runs' ; V[NUM=pl] -> 'run'"
    (only,) = repairs(text, "it runs ; *it run")
    assert only.reasons[0].notes == ("After this, no sentence can use 'run'.",)


def test_a_rule_that_only_long_sentences_use_is_usable():
    long = health("S -> A A A A A ; A -> B B B B B ; B -> 'b'")
    assert long.usable == set(long.grammar.rules)


@pytest.mark.parametrize(
    ("surplus", "rest", "suite"),
    [
        (
            "NP -> N",
            "S -> NP V ; NP -> Det N ; Det -> 'the' ; N -> 'owl' ; V -> 'sees'",
            "the owl sees ; *owl sees",
        ),
        (
            "S -> VP[+FIN]",
            "S -> NP VP[+FIN] ; VP[+FIN] -> 'runs' ; NP -> 'Ann'",
            "Ann runs ; *runs",
        ),
        (
            "S -> NP VP NP Conj VP",
            "S -> NP VP | S Conj S ; VP -> 'sings' | 'laughs' ; NP -> 'Ada' | 'Bo' ; Conj -> 'and'",
            "Ada sings ; Bo laughs and Ada sings ; *Ada sings Bo and laughs",
        ),
    ],
)
def test_a_surplus_rule_is_deleted(surplus, rest, suite):
    report = repairs(f"{rest} ; {surplus} ; %start S", suite)
    assert diff(report[0]) == [(surplus, None)]
    for each in report:
        assert not [finding for finding in check(each.grammar) if finding.severity == "error"]
        assert all(rule.body != (rule.name,) for rule in each.grammar.rules)


def test_a_deletion_keeps_the_start_category():
    text = "S -> V ; V -> 'runs' ; N -> 'it' ; S -> N V"
    assert diff(repairs(text, "it runs ; *runs")[0]) == [("S -> V", "%start S")]
    text = "S -> N V ; N -> 'it' ; V -> 'runs' | 'run'"
    assert all(each.grammar.start_name == "S" for each in repairs(text, "it runs ; *it run"))


def test_the_probability_of_a_deleted_rule_goes_to_the_others():
    text = "S -> N V [0.6] | V [0.2] | N V N [0.2] ; N -> 'we' [1.0] ; V -> 'see' [1.0]"
    ((_, new),) = diff(repairs(text, "we see ; we see we ; *see")[0])
    assert new == "S -> N V [0.75] | N V N [0.25]"


def test_a_verb_is_not_made_a_determiner_to_keep_a_sentence_out():
    text = "S -> NP V ; NP -> Name | Det N ; Name -> 'Ann' ; Det -> 'a' | 'two' ; "
    text += "N -> 'cat' | 'cats' ; V -> 'purrs' | 'purr' | 'purred'"
    report = repairs(
        text, "Ann purrs ; a cat purred ; two cats purred ; *Ann purr ; *two cat purred"
    )
    assert "new feature" in report[0].reason
    for each in report:
        assert {rule.name for rule in each.grammar.rules if rule.word == "purr"} == {"V"}


def test_two_rules_are_joined():
    rest = "S -> N VP ; Obj -> N ; N -> 'owls' | 'mice' ; V -> 'hunt'"
    suite = "owls hunt mice ; *owls hunt ; *owls hunt mice mice"
    best = repairs(f"{rest} ; VP -> VP Obj ; VP -> V", suite)[0]
    assert best.grammar == grammar_of(f"{rest} ; VP -> V Obj")


def test_a_rule_is_deleted_although_a_good_sentence_then_needs_another(monkeypatch):
    monkeypatch.setattr(search, "_LEARNERS", [])  # a new feature would do as well
    text = "S -> NP V | NP V NP ; NP -> N | Det N ; Det -> 'the' ; N -> 'owl' ; V -> 'eats'"
    suite = "the owl eats ; the owl eats owl ; the owl eats the owl ; *owl eats ; *owl eats owl"
    rules = {str(rule) for rule in repairs(text, suite)[0].grammar.rules}
    assert "S -> NP V N" in rules
    assert "NP -> N" not in rules


@pytest.mark.parametrize(
    "wrong", ["DET[AGR=?a] PRO[AGR=?a]", "DET[AGR=?a] N[AGR=?a] WH", "DET[AGR=?a] DET N[AGR=?a]"]
)
def test_a_wrong_daughter_is_mended_in_its_rule(wrong):
    best = repair(with_mistakes(("DET[AGR=?a] N[AGR=?a]", wrong)), SUITE, limit=1)[0]
    assert best.grammar == Grammar.from_string(TEXT)


def test_a_copy_of_a_rule_keeps_its_features_and_equations():
    text = "S -> N V ;   <N NUM> = <V NUM>" + NUMBER.removeprefix("S -> N[NUM=?n] V[NUM=?n]")
    best = repairs(f"{text} ; ADV -> 'often'", "it runs ; we run ; it often runs")[0]
    (new_text,) = best.grammar.texts.values()
    assert new_text.startswith("S -> N V\n  <N NUM> = <V NUM>\nS -> N ADV V\n  <N NUM> = <V NUM>\n")


def test_a_gap_is_passed_through_a_chain_of_rules():
    text = "S -> NP VP | WH S/NP ; S/?x -> NP VP/?x ; VP -> V PP ; PP -> P NP ; NP/NP -> ; "
    text += "NP -> 'we' ; V -> 'look' ; P -> 'at' ; WH -> 'what'"
    best = repairs(text, "we look at we ; what we look at")[0]
    assert diff(best) == [(None, "VP/?x -> V PP/?x"), (None, "PP/?x -> P NP/?x")]


def test_a_grammar_with_a_cycle_is_mended():
    text = "S -> NP V ; NP -> 'we' ; NP -> NP ; PP -> 'at' NP ; V -> 'run'"
    assert diff(repairs(text, "we run ; we at we run")[0]) == [("NP -> NP", "NP -> NP PP")]


def test_a_word_that_fits_both_values_loses_its_feature():
    text = "S -> NP[NUM=?n] V[NUM=?n] ; NP[NUM=?n] -> N[NUM=?n] | Name[NUM=?n] ; "
    text += "Name[NUM=sg] -> 'Ann' | 'Bob' ; N[NUM=sg] -> 'water' ; N[NUM=pl] -> 'cats' ; "
    text += "V[NUM=sg] -> 'runs' | 'ran' ; V[NUM=pl] -> 'run'"
    best = repairs(text, "Ann runs ; Ann ran ; cats run ; *Ann run ; water runs ; cats ran")[0]
    assert [new for _, new in diff(best)] == ["V[NUM=sg] -> 'runs'", "V -> 'ran'"]
    assert '"ran" has no NUM' in best.reason


def test_a_wrong_value_is_mended_rather_than_its_feature_stripped():
    sound = (ROOT / "grammars" / "imperative.fcfg").read_text(encoding="utf-8")
    wrong = Grammar.from_string(sound.replace("NP[MOOD=ind", "NP[MOOD=imp"))
    best = repair(wrong, ROOT / "grammars" / "imperative.fcfg.suite", limit=1)[0]
    assert best.grammar == Grammar.from_string(sound)


def test_a_new_entry_says_that_its_meaning_is_only_a_copy():
    report = repairs("S[SEM=?c] -> 'in' CITY[SEM=?c] ; CITY[SEM='id=7'] -> 'Ulm'", "in Bonn")
    assert diff(report[0]) == [(None, "CITY[SEM='id=7'] -> 'Bonn'")]
    assert 'The meaning of "Bonn" is modelled on "Ulm"; edit its SEM.' in str(report)


def test_each_of_many_unknown_words_gets_an_entry():
    suite = " ; ".join(f"{name} runs" for name in ["it", "ann", "bob", "cy", "dee", "eve", "flo"])
    assert run_suite(repairs(NUMBER, suite, limit=1)[0].grammar, suite.split(" ; "))


def test_a_partial_repair_mends_most_and_breaks_nothing():
    text = NUMBER.replace("V[NUM=?n]", "V")
    report = repairs(text, "it runs ; we run ; *it run ; *we runs ; *it runs", partial=True)
    assert report[0].grammar == grammar_of(NUMBER)
    assert [case.sentence for case in report[0].remaining] == ["it runs"]
    assert all(set(each.remaining) < set(report.failures) for each in report)
