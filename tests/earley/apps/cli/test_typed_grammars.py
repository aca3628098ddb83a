"""`why` and the other commands, with typed grammars."""

import sys
from xml.etree import ElementTree

import pytest

from earley import Parser, draw
from grammar import Grammar
from tests.support.files import corpus

G = "imperative-hpsg"
RELATIONS = """item:
  i-id :integer :key
  i-input :string
  i-wf :integer

parse:
  i-id :integer :key
  readings :integer
"""


def written_line(place):
    return Grammar.load(G).texts[place["file"]].split("\n")[place["line"] - 1]


def test_why_gives_the_rule_the_words_the_path_the_types_and_their_definitions(earley):
    answer = earley("why", G, "den Hund schläft", "--format", "json")
    (data,) = answer.json
    (clash,) = data["explanations"][0]["clashes"]
    assert answer.status == 1
    assert clash["rule"]["text"] == "subj-head := subject-phrase."
    assert clash["path"][-2:] == ["HEAD", "CASE"]
    sides = {side["value"]: side for side in clash["sides"]}
    assert {name: (side["words"], side["definition"]) for name, side in sides.items()} == {
        "acc": ([0], "den"),
        "nom": ([2], "indicative"),
    }
    assert all(f"CASE {name}" in written_line(side) for name, side in sides.items())
    head = data["explanations"][0]["tree"]["children"][0]["features"]["SYNSEM"]["LOCAL"]["CAT"][
        "HEAD"
    ]
    assert head["CASE"] in ("(nom ≠ acc)", "(acc ≠ nom)")
    assert data["corrections"][0] == {"kind": "replace", "tokens": ["der", "Hund", "schläft"]}


def test_a_demand_of_a_rule_is_traced_to_the_type_that_states_it(hpsg):
    (clash,) = hpsg.parse("der Hund liest").why().explanations[0].clashes
    wanted, found = clash.sides
    assert (wanted.value.type, wanted.definition, wanted.words) == ("null", "subject-phrase", ())
    assert (found.value.type, found.definition, found.words) == ("cons", "transitive", (2,))


def test_the_text_leads_with_the_words_that_disagree(earley):
    lines = earley("parse", G, "Der Hund schlafen.").out.splitlines()
    assert lines[1] == '  "Hund" and "schlafen" do not agree in NUM.'
    assert lines[-1] == '  It would parse with "schläft" for "schlafen".'


@pytest.mark.parametrize(
    ("sentence", "kind", "corrected"),
    [
        ("Hund der schläft", "move", "der Hund schläft"),
        ("lies das das Buch", "delete", "lies das Buch"),
        ("die Kinder schläft", "replace", "die Kinder schlafen"),
    ],
)
def test_corrections_parse(hpsg, sentence, kind, corrected):
    corrections = hpsg.parse(sentence).why().corrections
    assert (corrections[0].kind, " ".join(corrections[0].tokens)) == (kind, corrected)
    assert all(hpsg.parse(each.tokens) for each in corrections)


def test_an_unknown_word_says_what_could_be_stripped(earley):
    text = earley("why", G, "die Hunde bellen", "der Hund schläfft").out
    assert 'Stripping third-pl from "bellen" leaves "bell", which is no known stem.' in text
    assert 'Did you mean "schläft"' in text


def test_a_word_with_a_wrong_affix_says_which_rule_failed(earley):
    text = earley("why", G, "die Hunden schlafen").out
    assert '"Hunden" could be the stem "Hund" with third-pl, but that rule does not apply' in text
    assert "the rule third-pl needs verb-lexeme (from inflection" in " ".join(text.split())


def test_a_faulty_entry_gives_a_warning_and_is_named_for_its_word(earley, tdl_file):
    file = tdl_file(entries='a := sign & [ STEM < "a" > ].\nb := sing & [ STEM < "b" > ].')
    answer = earley("parse", file, "a")
    assert answer.status == 0
    assert "warning: g.tdl:11:6: the type sing is not defined" in answer.err
    assert 'The entry for "b" (g.tdl:11) has a mistake' in earley("why", file, "b").out
    assert earley("check", file).status == 1


def test_without_a_near_analysis_the_largest_phrases_are_shown(earley, tdl_file):
    text = earley("why", tdl_file(entries='a := sign & [ STEM < "a" > ].'), "a a a").out
    assert "The largest phrases are [sign a] [sign a] [sign a]." in text


def test_a_small_budget_is_reported(earley):
    answer = earley("why", G, "den Hund schläft", "--max-search-steps", 10)
    assert (answer.status, "--max-search-steps" in answer.out) == (1, True)


def test_why_on_a_matrix_grammar():
    diagnosis = Parser(Grammar.load(corpus("matrix/German"))).parse("die Frau hilft den Mann").why()
    (clash,) = diagnosis.explanations[0].clashes
    assert {side.value.type for side in clash.sides} == {"dat", "acc"}
    assert 3 in clash.words


def test_parse_as_json_and_as_mrs(earley):
    (tree,) = earley("parse", G, "schlaf", "--format", "json").json[0]["trees"]
    assert (tree["category"], tree["rule"]) == ("S", "imperative-sg")
    assert tree["features"]["SYNSEM"]["LOCAL"]["CAT"]["HEAD"] == {"$type": "verb", "MOOD": "imp"}
    assert earley("parse", G, "schlaf", "--format", "mrs").out == tree["mrs"] + "\n"
    assert earley("parse", "imperative", "schlaf", "--format", "mrs").status == 2


def test_without_pydelphin_only_what_needs_it_is_refused(earley, monkeypatch):
    for name in [name for name in sys.modules if name.startswith("delphin.")]:
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.setitem(sys.modules, "delphin", None)
    (data,) = earley("parse", G, "schlaf", "--format", "json").json
    assert (data["count"], data["trees"][0]["mrs"]) == (1, None)
    assert ".[delphin]" in data["warnings"][0]
    answer = earley("parse", G, "schlaf", "--format", "mrs")
    assert (answer.status, ".[delphin]" in answer.err) == (2, True)


def test_a_profile_is_a_suite(earley, write):
    write("p/relations", RELATIONS)
    write("p/item", "1@schlaf\r@1\n2@schläft@0\n3@Hund@2\n4@lies@1\n")
    assert "p/item:4: expected a reading, got none: lies" in earley("test", G, "p").out
    write("p/parse", "1@2\n2@-1\n4@0\n")
    outcomes = earley("test", G, "p", "--format", "json").json
    assert [(each["expected"], each["passed"]) for each in outcomes] == [
        (2, False),
        (0, True),
        (0, True),
    ]
    write("p/item", "1@schlaf@1\n2@schläft\n")
    answer = earley("test", G, "p")
    assert (answer.status, "p/item:2:1: the profile cannot be read" in answer.err) == (2, True)


def test_a_suite_runs_in_two_processes(earley, write):
    suite = write("s.suite", "schlaf\nden Hund schläft\n*lies das Buch\n")
    assert earley("test", G, suite, "--jobs", 2) == earley("test", G, suite)


def test_unify_takes_the_types_of_a_grammar(earley):
    answer = earley("unify", "--grammar", G, "noun", "[ CASE nom ]")
    assert (answer.status, "They unify: noun & [ CASE nom ]" in answer.out) == (0, True)
    answer = earley("unify", "--grammar", G, "[ HEAD noun ]", "[ HEAD.MOOD imp ]")
    assert (answer.status, "at HEAD, noun clashes with verb" in answer.out) == (1, True)
    answer = earley("unify", "--grammar", G, "noun", "[ CASE nmo ]")
    assert (answer.status, "B:1:8: the type nmo is not defined" in answer.err) == (2, True)


@pytest.mark.parametrize(
    "arguments",
    [
        ["generate", G],
        ["transform", G, "cnf"],
        ["repair", G],
        ["table", G, "--kind", "slr"],
        ["compare", G, "imperative"],
        ["trace", G, "schlaf"],
        ["trace", G, "schlaf", "--strategy", "earley"],
        ["parse", G, "schlaf", "--strategy", "lr"],
    ],
)
def test_what_does_not_apply_is_refused_in_one_sentence(earley, arguments):
    answer = earley(*arguments)
    assert (answer.status, answer.out) == (2, "")
    assert "typed grammar" in answer.err
    assert len(answer.err.splitlines()) == 1


def test_signs_fold_in_a_browser_and_users_text_stays_text(typed):
    grammar = typed(entries='a := sign & [ STEM < "<b>" >, CAT "<script>" ].')
    (tree,) = Parser(grammar).parse(["<b>"])
    page = draw(tree, "html")
    assert '<details class="typed"><summary>' in page
    assert "&quot;&lt;script&gt;&quot;" in page
    assert "<b>" not in page


@pytest.mark.parametrize("form", ["svg", "latex", "dot"])
def test_the_other_drawings_have_labels_and_rule_names(hpsg, form):
    text = draw(hpsg.parse("den Hund schläft").why(), form)
    assert all(name in text for name in ("NP", "spr", "hund"))
    assert form != "svg" or ElementTree.fromstring(text).tag.endswith("svg")
