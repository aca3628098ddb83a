"""Corrections. The expected ones come from a teacher's reasoning, or from trying every edit."""

import pytest

from earley import LimitError, Limits, Parser, draw, run_suite
from earley.diagnosis import search_budget
from earley.diagnosis.corrections.lattice import Choices, EditLattice, WordEdit, edited
from grammar import Grammar
from grammar.rule import Word
from tests.support.english import TEXT
from tests.support.files import corpus, parser_for
from tests.support.random_grammars import FLAT, SENTENCES, WORDS, grammar_text
from tests.support.seeds import over_seeds


def neighbours(words, new_words):
    """All that one edit of one word makes of `words`."""
    for at in range(len(words) + 1):
        yield from ((*words[:at], new, *words[at:]) for new in new_words)
    for at, word in enumerate(words):
        rest = (*words[:at], *words[at + 1 :])
        yield rest
        yield from ((*rest[:at], new, *rest[at:]) for new in new_words)
        yield from ((*rest[:to], word, *rest[to:]) for to in range(len(words)) if to != at)


def paths(columns, at=0):
    if at == len(columns):
        return {()}
    return {(word.text, *rest) for word, end in columns[at] for rest in paths(columns, end)}


def test_the_paths_of_a_lattice_are_the_edited_sentences():
    words, new = tuple("abcde"), [Word("x")]
    single = [(at, at + 1) for at in range(5)]
    choices = Choices(range(6), dict.fromkeys(range(5), new), new, True, single)
    lattice = EditLattice([[Word(word)] for word in words], choices, 1, search_budget(1000))
    assert paths(lattice.columns()) == set(neighbours(words, "x"))


def test_a_lattice_can_delete_any_two_words():
    lattice = EditLattice(
        [[Word(word)] for word in "abcd"],
        Choices(range(5), may_delete=True),
        2,
        search_budget(1000),
    )
    assert set(map("".join, paths(lattice.columns()))) == {"ab", "ac", "ad", "bc", "bd", "cd"}


def test_a_lattice_with_more_arcs_than_its_budget_is_refused():
    choices = Choices(range(3), insertions=[Word(f"w{number}") for number in range(100)])
    with pytest.raises(LimitError):
        EditLattice([[Word("a")], [Word("b")]], choices, 1, search_budget(250))


def test_a_move_exchanges_two_parts():
    assert edited("abcde", [WordEdit("move", 1, 4, middle=3)]) == list("adbce")


@over_seeds(40, excused=[LimitError], at_least=40)
def test_a_correction_is_found_wherever_one_edit_helps_and_each_parses(seed):
    parser = parser_for(grammar_text(seed, FLAT), limits=Limits(max_chart_size=100_000))
    for words in SENTENCES[1:15]:
        result = parser.parse(words)
        if not result and not result.unknown_words:
            found = result.why().corrections
            assert all(parser.parse(list(each.tokens)) for each in found)
            assert found or not any(
                each and parser.parse(list(each)) for each in neighbours(words, WORDS)
            )


@pytest.mark.parametrize(
    ("sentence", "kind", "corrected", "advice"),
    [
        ("dog this sleeps", "move", "this dog sleeps", '"this" belongs before "dog".'),
        ("this dog these cats sees", "move", "this dog sees these cats", '"sees" belongs before'),
        ("sleeps this dog", "move", "this dog sleeps", '"sleeps" belongs after "dog".'),
        ("dog sleeps", "insert", "this dog sleeps", '"this" is missing at the beginning'),
        ("this this dog sleeps", "delete", "this dog sleeps", '"this" is one word too many.'),
        ("this dog sleep", "replace", "this dog sleeps", '"dog" and "sleep" do not agree in NUM.'),
        ("dog this sees cats these", "several", "this dog sees these cats", '"this" belongs'),
    ],
)
def test_the_simplest_account_leads(sentence, kind, corrected, advice):
    diagnosis = parser_for(TEXT).parse(sentence).why()
    best = diagnosis.corrections[0]
    assert (best.kind, " ".join(best.tokens)) == (kind, corrected)
    lines = [line.strip() for line in str(diagnosis).splitlines()[1:] if line.startswith("  ")]
    assert lines[0].startswith(advice)


def test_a_whole_phrase_moves():
    text = "S -> NP VP\nNP -> 'the' 'old' 'dog'\nVP -> 'runs' 'far' 'away'"
    best = parser_for(text).parse("runs far away the old dog").why().corrections[0]
    assert (best.kind, " ".join(best.tokens)) == ("move", "the old dog runs far away")


def test_a_correction_names_the_rule_that_it_needs():
    diagnosis = parser_for(TEXT).parse("he sees cat this").why()
    assert diagnosis.corrections[0].rule.line == 5
    assert 'No rule makes "cat this" a fitting NP' in str(diagnosis)


def test_a_misspelt_word_is_corrected():
    best = parser_for(TEXT).parse("this dog slepes").why().corrections[0]
    assert (best.kind, best.tokens) == ("replace", ("this", "dog", "sleeps"))


def test_a_terminal_of_several_tokens_moves_as_one():
    parser = parser_for("S -> 'we' 'love' 'New York'")
    best = parser.parse("we New York love").why().corrections[0]
    assert (best.tokens, best.changes[0].span) == (("we", "love", "New", "York"), (3, 4))


@pytest.mark.parametrize(
    ("sentence", "advice"),
    [
        ("Gestern ich habe einen Film gesehen.", '"habe" belongs before "ich".'),
        ("Ich freue auf das Wochenende.", '"mich" is missing after "freue"'),
        ("Wenn es regnet, ich bleibe zu Hause.", '"bleibe" belongs before "ich".'),
        ("Ich gestern einen Brief geschrieben.", '"habe"'),
        ("Ich habe nach Berlin gefahren.", '"habe"'),
        ("Der Hund, der bellt schläft.", 'A comma is missing after "bellt".'),
        ("Er versucht, das Buch lesen.", '"zu" is missing after "Buch".'),
    ],
)
@pytest.mark.large
def test_a_learner_gets_the_teachers_advice_first_and_in_brief(german, sentence, advice):
    diagnosis = german.parse(sentence).why()
    lines = str(diagnosis).splitlines()
    assert advice in next(line for line in lines[1:] if line.startswith("  "))
    assert len(lines) <= 80
    assert not any(word in str(diagnosis) for word in ('"fiel"', "ends too soon"))
    assert advice.split('"')[1] in draw(diagnosis, "html")


def test_another_form_keeps_the_tense(german):
    assert german.parse("Er wollen schlafen.").why().corrections[0].tokens[1] == "will"


@pytest.mark.large
def test_a_word_within_a_move_can_get_another_form(german):
    found = german.parse("Ich weiß, dass er hat ein Hund.").why().corrections
    assert "ich weiß , dass er einen Hund hat" in [" ".join(each.tokens) for each in found]


def test_many_clashes_are_shown_only_when_asked_for(earley, write):
    features = ", ".join(f"{name}=?{name}" for name in "abcd")
    text = f"S -> A[{features}] B[{features}]\nA[a=1, b=1, c=1, d=1] -> 'x'\n"
    file = write("g.fcfg", text + "B[a=2, b=2, c=2, d=2] -> 'y'")
    brief, whole = earley("why", file, "x y").out, earley("why", file, "x y", "--all").out
    assert "4 clashes; why --all" in brief
    assert ("a = 1" in brief, "a = 1" in whole) == (False, True)
    assert len(earley("why", file, "x y", "--format", "json").json[0]["explanations"]) == 1


def test_a_long_answer_is_cut_and_says_so(earley, write):
    file = write("g.fcfg", "%start S\nS -> L[F=1]\nL[F=?f] -> 'a' L[F=?f]\nL[F=2] -> 'b'")
    brief, whole = (earley("why", file, "a " * 90 + "b", *flag).out for flag in ([], ["--all"]))
    assert len(brief.splitlines()) <= 80 < len(whole.splitlines())
    assert "F = 2" in brief
    assert "--all" in brief


def test_a_rule_is_printed_once(german):
    shown = str(german.parse("Gestern ich habe einen Film gesehen.").why())
    assert shown.count("german/clauses.fcfg:") == 2
    assert shown.count("TYPE=statement, TENSE=?t") == 1


def test_json_has_the_corrections(earley):
    (row,) = earley("why", "imperative", "Hund der schläft", "--format", "json").json
    assert row["corrections"][0] == {"kind": "move", "tokens": ["der", "Hund", "schläft"]}


@pytest.mark.large
def test_a_spent_budget_leaves_the_clashes_of_the_corrected_tree():
    alvey = Parser(Grammar.load(corpus("large") / "alvey.fcfg"))
    diagnosis = alvey.parse("she hear he will help").why()
    assert diagnosis.gave_up
    assert diagnosis.corrections[0].tokens == ("she", "hears", "he", "will", "help")
    assert 1 in diagnosis.explanations[0].words


def test_a_good_sentence_of_a_suite_is_not_corrected():
    shown = str(run_suite(Grammar.from_string(TEXT), ["dog this sleeps"]))
    assert "belongs" not in shown
    assert "The largest phrases are" in shown


def test_the_forms_of_a_verb_are_not_those_of_verbs_with_a_particle(german):
    forms = german.pipeline.diagnoser._vocabulary.forms("sieht")
    assert {"sah", "gesehen", "sieh"} <= set(forms)
    assert not {"ansieht", "anzusehen", "sehende"} & set(forms)


def test_of_many_entries_the_one_like_the_correction_explains_the_clash(german):
    (clash,) = german.parse("Der Hund sehen die Katze.").why().explanations[0].clashes
    assert clash.path[-1] == "NUM"
