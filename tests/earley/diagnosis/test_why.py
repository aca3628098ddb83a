"""Diagnoses as data."""

from threading import Thread

import pytest

from earley import LimitError, Limits, Parser
from earley.diagnosis.clashes.explanations import Replay
from earley.diagnosis.clashes.search import RelaxedTables
from earley.parsing.chart.tables import Tables
from grammar import Grammar
from tests.support.brute_force import EndlessError, derivations
from tests.support.files import case_parser, parser_for
from tests.support.random_grammars import DISJUNCTIVE, FLAT, SENTENCES, grammar_text
from tests.support.seeds import UnsuitableError, over_seeds

AGREEMENT = """%start S
S -> NP[NUM=?n, CASE=nom] VP[NUM=?n]
NP[NUM=?n, CASE=?c] -> DET[NUM=?n, CASE=?c] AP[NUM=?n] N[NUM=?n]
AP[NUM=?n] -> A[NUM=?n] AP[NUM=?n] |
VP[NUM=?n] -> V[NUM=?n, OBJ=?c] NP[CASE=?c] | V[NUM=?n, OBJ=none]
DET[NUM=sg, CASE=nom|acc] -> 'das'
DET[NUM=pl, CASE=nom|acc] -> 'die'
DET[NUM=sg, CASE=dat] -> 'dem'
A[NUM=pl] -> 'alten'
N[NUM=sg] -> 'Kind' | 'Maß'
N[NUM=pl] -> 'Kinder'
V[NUM=sg, OBJ=none] -> 'lacht' | 'schläft'
V[NUM=pl, OBJ=none] -> 'schlafen'
V[NUM=sg, OBJ=dat] -> 'hilft'
"""


def why(sentence, text=AGREEMENT, **options):
    return parser_for(text, **options).parse(sentence).why()


def sides(clash):
    return [(side.value, side.words, side.rule.line) for side in clash.sides]


def test_a_clash_has_its_rule_its_path_and_where_each_value_began():
    (explanation,) = why("das Kind schlafen").explanations
    (clash,) = explanation.clashes
    assert (clash.rule.line, clash.path, clash.variable) == (2, ("NUM",), "?n")
    assert sides(clash) == [("sg", (0, 1), 10), ("pl", (2,), 13)]
    assert list(explanation.tree.subtrees())[clash.node].category == "VP"
    assert (clash.wanted["NUM"], clash.found["NUM"]) == ("sg", "pl")


def test_a_value_is_followed_from_one_feature_into_another():
    (clash,) = why("das Kind hilft das Kind").explanations[0].clashes
    assert [(side.path, side.words) for side in clash.sides] == [
        (("OBJ",), (2,)),
        (("CASE",), (3,)),
    ]


def test_a_value_that_a_rule_demands_has_no_words():
    (clash,) = why("dem Kind lacht").explanations[0].clashes
    assert sides(clash) == [("nom", (), 2), ("dat", (0,), 8)]


def test_the_empty_subject_clashes_in_mood():
    (clash,) = case_parser("imperative.fcfg").parse("schläft").why().explanations[0].clashes
    assert clash.path == ("MOOD",)
    assert sides(clash) == [("imp", (), 4), ("ind", (0,), 8)]


def test_one_mistake_is_one_clash_however_many_words_disagree_with_it():
    (clash,) = why("das alten alten Kinder schlafen").explanations[0].clashes
    assert clash.sides[0].words == (0,)


def test_two_independent_mistakes_are_two_clashes():
    clashes = why("die Kind hilft das Kind").explanations[0].clashes
    assert [(clash.path, clash.words) for clash in clashes] == [
        (("NUM",), [0, 1]),
        (("CASE",), [2, 3]),
    ]


def test_suggestions_parse_and_the_closest_spelling_is_first():
    ((position, words),) = why("das Kind schlafen").explanations[0].replacements
    assert (position, words[0]) == (2, "schläft")


def test_a_fitting_word_is_found_in_a_large_lexicon_whatever_its_spelling():
    decoys = " | ".join(f"'a{number}'" for number in range(200))
    diagnosis = why("a", f"S -> W[F=x]\nW[F=y] -> 'a' | {decoys}\nW[F=x] -> 'zzzzzz'")
    assert diagnosis.explanations[0].replacements == ((0, ("zzzzzz",)),)


def test_explanations_that_say_the_same_are_merged_and_the_others_are_counted():
    text = """S -> X X X X
        X -> A[F=1] B[F=1] | A[F=2] B[F=2] | A[F=3] B[F=3]
        A[F=1] -> 'a'
        B[F=1] -> 'b'
        B[F=2] -> 'c'"""
    result = parser_for(text).parse("a b a c a b a b")
    assert sorted(e.words for e in result.why().explanations) == [[2], [3]]
    assert result.why(limit=1).more_explanations == 1


def test_either_spelling_of_the_first_word_may_be_meant():
    text = "S -> P[N=?n] V[N=?n, +F]\nP[N=pl] -> 'Sie'\nP[N=sg] -> 'sie'\nV[N=sg, -F] -> 'lacht'"
    assert [clash.path for clash in why("Sie lacht", text).explanations[0].clashes] == [("F",)]


@pytest.mark.parametrize(
    ("text", "path", "words"),
    [
        ("S -> A\nA[]/B -> 'a'", ("*slash*",), '"a" has the gap B'),
        ("S -> A[]/B\nA -> 'a'", ("*slash*",), '"a" has no gap'),
        ("S -> A[]/B\nA/C -> 'a'", ("*slash*", "*type*"), '"a" has the gap C'),
        ("S -> A[F=x]\nA[F=[G=1]] -> 'a'", ("F",), '"a" has F = [G=1]'),
        ("S -> A[+F]\nA[-F] -> 'a'", ("F",), '"a" has -F'),
        ("S -> A[F=~x]\nA[F=x] -> 'a'", ("F",), "needs F = ~x"),
        ("S -> A[F=<p>]\nA[F=<?f(b)>] -> B[F=?f]\nB[F=<q>] -> 'a'", ("F",), "F = <q(b)>"),
        ("S -> A[F=?x, G=[H=?x]]\nA[F=?y, G=?y] -> 'a'", (), "contain itself"),
    ],
)
def test_every_kind_of_value_can_clash(text, path, words):
    diagnosis = why("a", text)
    assert [clash.path for clash in diagnosis.explanations[0].clashes] == [path]
    assert words in str(diagnosis)


def test_atoms_that_only_clash_together_are_both_named():
    text = "S -> A[F=?x] B[F=?x] C[F=?x]\nA[F=p|q] -> 'a'\nB[F=q|r] -> 'b'\nC[F=p|r] -> 'c'"
    (clash,) = why("a b c", text).explanations[0].clashes
    assert (clash.sides[0].value, clash.sides[0].words) == ("q", (0, 1))


@pytest.mark.parametrize(("typed", "meant"), [("kind", "Kind"), ("Mass", "Maß"), ("Knid", "Kind")])
def test_an_unknown_word_gets_near_spellings(typed, meant):
    (unknown,) = why(f"das {typed} lacht").unknown_words
    assert (unknown.word, unknown.position, unknown.suggestions[0]) == (typed, 1, meant)


def test_unknown_words_are_respelt_only_while_the_budget_lasts():
    text = "S -> " + " | ".join(f"'word{number:03}'" for number in range(500))
    sentence = "word00x word01x word02x"
    assert all(each.suggestions for each in why(sentence, text).unknown_words)
    few = why(sentence, text, limits=Limits(max_search_steps=1000)).unknown_words
    assert [bool(each.suggestions) for each in few] == [True, False, False]


def test_an_umlaut_may_be_spelt_out():
    assert why("das Kind schlaeft").unknown_words[0].suggestions[0] == "schläft"


@pytest.mark.parametrize(
    ("sentence", "position", "expected"),
    [
        ("das lacht", 1, ["A", "N"]),
        ("Kind lacht", 0, ["DET"]),
        ("das Kind", 2, ["V"]),
        ("", 0, ["DET"]),
    ],
)
def test_a_dead_end_has_its_position_and_what_was_expected(sentence, position, expected):
    diagnosis = why(sentence)
    assert (diagnosis.stuck.position, list(diagnosis.stuck.expected)) == (position, expected)
    assert diagnosis.explanations == []


def test_the_largest_phrases_are_found_beyond_the_dead_end_too():
    assert why("lacht das Kind das").stuck.phrases[-1] == ("DET", (3, 4))
    assert why("das das Kind").stuck.phrases == (("DET", (0, 1)), ("NP", (1, 3)))


def test_words_inside_rules_are_expected_in_quotes():
    stuck = why("a a", "S -> 'a' 'b' | 'a' P | 'a'\nP -> 'c' P").stuck
    assert (list(stuck.expected), stuck.could_end) == (["'b'", "'c'"], True)


def test_a_start_category_with_features_is_named_with_its_line():
    text = str(case_parser("start-has-features.fcfg").parse("komm").why())
    assert "the start category is S[MOOD=ind]" in text
    assert "start-has-features.fcfg:1" in text
    assert "%start S" in text


def test_a_start_that_is_only_the_first_rule_is_named():
    diagnosis = case_parser("start-is-first-rule.cfg").parse("Hunde jagen Katzen").why()
    assert (diagnosis.start_mismatch.category, diagnosis.start_mismatch.start) == ("S", "N")
    assert "%start S" in str(diagnosis)


def test_readings_part_at_the_highest_phrase_that_differs():
    text = "S -> 'x' VP\nVP -> VP P | 'v' N\nN -> N P | 'n'\nP -> 'p'"
    (fork,) = why("x v n p", text).forks
    assert fork.phrase == ("VP", (1, 4))
    assert sorted(option.rule.text for option in fork.options) == ["VP -> 'v' N", "VP -> VP P"]


def test_when_the_budget_runs_out_it_says_so_and_gives_the_dead_end():
    diagnosis = why("das Kind schlafen", limits=Limits(max_search_steps=10))
    assert "--max-search-steps" in diagnosis.gave_up
    assert (diagnosis.explanations, diagnosis.stuck is not None) == ([], True)


@pytest.mark.parametrize("values", [FLAT, DISJUNCTIVE], ids=len)
@over_seeds(80, excused=[EndlessError, LimitError], at_least=57)
def test_no_analysis_has_fewer_clashes_and_each_suggestion_parses(values, seed):
    grammar = Grammar.from_string(grammar_text(seed, values))
    limits = Limits(max_chart_size=50_000, max_structure_depth=20)
    parser, tables = Parser(grammar, limits=limits), RelaxedTables(Tables(grammar, limits))
    for words in SENTENCES[:15]:
        result, analyses = parser.parse(words), derivations(grammar, words)
        if len(analyses) > 100:
            raise UnsuitableError
        fewest = min((len(Replay(tables, analysis).clashes) for analysis in analyses), default=None)
        assert bool(result) == (fewest == 0)
        best = result.why().explanations[:1]
        assert [len(explanation.clashes) for explanation in best] == [fewest] * bool(fewest)
        for position, others in best[0].replacements if best else ():
            assert parser.parse([*words[:position], others[0], *words[position + 1 :]])


def test_two_threads_that_ask_their_first_why_do_not_wait_for_each_other():
    parser = Parser(Grammar.from_string(AGREEMENT))
    result = parser.parse("das Kind schlafen")
    assert parser.pipeline.diagnoser
    other = Thread(target=result.why, daemon=True)

    def ask_while_the_other_waits():
        with parser.pipeline.engine.lock:
            other.start()
            other.join(0.3)
            result.why_not_accepted()
        other.join()

    first = Thread(target=ask_while_the_other_waits, daemon=True)
    first.start()
    first.join(20)
    assert not first.is_alive()
