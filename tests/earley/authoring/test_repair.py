"""A mistake is put into a sound grammar, so the right repair is known."""

import pytest

from earley import LimitError, Limits, compare, repair, run_suite
from earley.authoring.repairs.trial import RepairBudget
from grammar import Grammar
from tests.support.english import SUITE, TEXT, with_mistakes

SOUND = Grammar.from_string(TEXT)
IN_FEATURES = {
    "forgotten variable": ("VP[AGR=?a] -> V[AGR=?a, -", "VP -> V[AGR=?a, -"),
    "forgotten agreement": ("NP[AGR=?a] -> DET[AGR=?a] N[AGR=?a]", "NP -> DET N"),
    "wrong variable": ("PRO[AGR=?a, CASE=?c]", "PRO[AGR=?a, CASE=?k]"),
    "missing value": ("NP[CASE=acc]", "NP"),
    "wrong value": ("N[AGR=[NUM=pl]] -> 'dogs'", "N[AGR=[NUM=sg]] -> 'dogs'"),
    "wrong sign": ("V[AGR=[NUM=sg], +TRANS]", "V[AGR=[NUM=sg], -TRANS]"),
    "misspelt value": ("NP[CASE=acc]", "NP[CASE=akk]"),
    "misspelt feature": ("CASE=acc] -> 'him'", "CAES=acc] -> 'him'"),
    "flat feature": ("DET[AGR=[NUM=sg]]", "DET[NUM=sg]"),
    "feature on the wrong daughter": (
        "V[AGR=?a, +TRANS] NP[CASE=acc]",
        "V[+TRANS] NP[AGR=?a, CASE=acc]",
    ),
    "gap dropped from a mother": ("S/?x ->", "S ->"),
    "gap dropped from a daughter": ("WH S/NP", "WH S"),
    "dropped gap": ("+TRANS] NP/?x", "+TRANS] NP"),
}
IN_SYMBOLS = {
    "swapped daughters": ("DET[AGR=?a] N[AGR=?a]", "N[AGR=?a] DET[AGR=?a]"),
    "misspelt category": ("S -> WH S/NP", "S -> Wh S/NP"),
    "forgotten bar": ("'dog' | 'cat'", "'dog' 'cat'"),
    "missing word": ("'dog' | 'cat'", "'dog'"),
    "missing entry": ("PRO[AGR=[NUM=pl], CASE=nom] -> 'they'\n", ""),
    "missing rule": ("NP[AGR=?a] -> DET[AGR=?a] N[AGR=?a]\n", ""),
}


def edits(text, suite):
    report = repair(Grammar.from_string(text), suite, limit=1)
    return [(edit.line, edit.new) for edit in report[0].edits]


@pytest.mark.parametrize("kind", IN_FEATURES)
def test_the_first_repair_of_a_feature_gives_the_sound_grammar(kind):
    wrong = with_mistakes(IN_FEATURES[kind])
    report = repair(wrong, SUITE)
    assert report.failures
    assert report[0].grammar == SOUND
    assert all(run_suite(each.grammar, SUITE) for each in report)


@pytest.mark.parametrize("kind", IN_SYMBOLS)
def test_the_first_repair_of_a_symbol_gives_the_sound_language(kind):
    assert compare(SOUND, repair(with_mistakes(IN_SYMBOLS[kind]), SUITE, limit=1)[0].grammar)


def test_three_independent_mistakes_are_one_repair():
    kinds = "forgotten variable", "misspelt feature", "flat feature"
    best = repair(with_mistakes(*map(IN_FEATURES.get, kinds)), SUITE, limit=1)[0]
    assert best.grammar == SOUND
    assert [edit.line for edit in best.edits] == [8, 12, 17]


def test_a_passing_suite_needs_no_repair():
    report = repair(SOUND, SUITE)
    assert not report
    assert report.failures == []
    assert not report.gave_up


def test_a_witness_tells_a_repair_from_the_first():
    first, *others = repair(with_mistakes(IN_FEATURES["wrong value"]), ["these dogs sleep"])
    assert others
    for other in others:
        sentence, is_accepted = other.witness
        assert bool(run_suite(other.grammar, [sentence])) == is_accepted
        assert bool(run_suite(first.grammar, [sentence])) != is_accepted


RULES = "S -> N[AGR=?a] V[AGR=?a]\nN[AGR=[NUM=sg]] -> 'it'\nN[AGR=[NUM=pl]] -> 'we'\n"
VERBS = ["it runs", "we run", "it hops", "we hop", "*it run", "*we runs", "*it hop", "*we hops"]


def test_a_mistake_in_a_macro_is_mended_there():
    text = RULES + "%define one = [NUM=pl]\nV[AGR=@one] -> 'runs'\nV[AGR=@one] -> 'hops'\n"
    text += "V[AGR=[NUM=pl]] -> 'run' | 'hop'"
    assert edits(text, VERBS) == [(4, "%define one = [NUM=sg]")]


def test_a_mistake_in_a_paradigm_is_mended_there():
    text = RULES + "%paradigm verb(stem)\n  V[AGR=[NUM=sg]] -> '{stem}s'\n  V -> '{stem}'\n%end\n"
    text += "%use verb('run')\n%use verb('hop')"
    assert edits(text, VERBS) == [(6, "  V[AGR=[NUM=pl]] -> '{stem}'")]


def test_a_mistake_in_an_argument_is_mended_there():
    text = "S -> V[-OBJ] | V[+OBJ] 'it'\n%paradigm verb(stem, frame)\n  V[@frame] -> '{stem}'\n"
    text += "%end\n%use verb('run', [-OBJ])\n%use verb('see', [-OBJ])\n%use verb('eat', [+OBJ])"
    suite = ["run", "see it", "eat it", "*see", "*run it"]
    assert edits(text, suite) == [(6, "%use verb('see', [+OBJ])")]


def test_two_mistakes_that_hide_each_other_are_mended():
    text = "S -> N[NUM=?n] V[NUM=?m]\nN[NUM=sg] -> 'it'\nN[NUM=sg] -> 'we'\n"
    text += "V[NUM=sg] -> 'runs' | 'hops'\nV[NUM=pl] -> 'run' | 'hop'"
    assert edits(text, VERBS)[1] == (3, "N[NUM=pl] -> 'we'")


PARADIGM = (
    RULES
    + """%paradigm verb(stem, one)
  V[AGR=@one] -> '{stem}s'
  V[AGR=[NUM=pl]] -> '{stem}'
%end
%use verb('run', [NUM=sg])
%use verb('hop', [NUM=sg])"""
)


@pytest.mark.parametrize(("right", "wrong"), [("@one", "one"), ("}s'", "}z'"), ("'hop'", "'hup'")])
def test_a_slip_of_the_pen_in_a_paradigm_is_mended(right, wrong):
    ((line, new),) = edits(PARADIGM.replace(right, wrong), VERBS)
    assert new == PARADIGM.splitlines()[line - 1]


def test_a_missing_start_is_added():
    text = "NP -> 'we' | NP PP\nS -> NP VP\nVP -> 'run' | VP PP\nPP -> 'near' NP"
    assert edits(text, ["we run", "we run near we"]) == [(1, "%start S")]


def test_a_grammar_with_equations_gets_an_equation():
    text = "S -> NP V\n  <NP NUM> = <V NUM>\nNP -> N\nN[NUM=sg] -> 'it'\nN[NUM=pl] -> 'we'\n"
    text += "V[NUM=sg] -> 'runs' | 'hops'\nV[NUM=pl] -> 'run' | 'hop'"
    ((line, new),) = edits(text, VERBS)
    assert (line, sorted(new.strip().split(" = "))) == (4, ["<N NUM>", "<NP NUM>"])


def test_a_plain_grammar_gets_its_missing_rule():
    text = "S -> NP VP\nVP -> V | V NP | VP PP\nNP -> 'we' | 'it'\nV -> 'see'\nP -> 'at'"
    ((_, new),) = edits(text, ["we see", "we see it", "we see at it", "we see it at it"])
    assert new == "PP -> P NP"


def test_a_wrong_meaning_is_mended():
    text = "S[SEM=<?n(?v)>] -> N[SEM=?n] V[SEM=?v]\nN[SEM=<\\P.P(kim)>] -> 'Kim'\n"
    text += "V[SEM=<\\x.\\y.see(x,y)>] -> 'sees'\nV[SEM=<\\x.run(x)>] -> 'hops'\n%start S"
    assert edits(text, ["Kim hops => [SEM=<hop(kim)>]"]) == [(4, "V[SEM=<\\x.hop(x)>] -> 'hops'")]


def test_a_variable_of_a_meaning_gets_its_value():
    text = "S[SEM=<?v(?s)>] -> N[NUM=?n, SEM=?s] V[NUM=?n, SEM=?n]\n"
    text += "N[NUM=sg, SEM=<kim>] -> 'Kim'\nV[NUM=sg, SEM=<\\x.run(x)>] -> 'runs'\n%start S"
    new = "S[SEM=<?v(?s)>] -> N[NUM=?n, SEM=?s] V[NUM=?n, SEM=?v]"
    assert edits(text, ["Kim runs"]) == [(1, new)]


def test_words_that_the_grammar_cannot_tell_apart_get_a_new_feature():
    best = repair(Grammar.load("imperative-naive"), ["schlaf", "*schläft"], limit=1)[0]
    assert "new feature" in best.reason
    assert run_suite(best.grammar, ["schlaf", "*schläft"])


def test_without_a_repair_the_words_that_the_grammar_cannot_tell_apart_are_named():
    grammar, limits = Grammar.load("imperative-naive"), Limits(max_search_steps=100)
    report = repair(grammar, ["schlaf", "*schläft"], limits=limits)
    assert '"schlaf" and "schläft" have one category' in str(report)


def test_the_search_has_a_budget_and_shows_its_progress():
    wrong, shares = with_mistakes(IN_SYMBOLS["missing rule"]), []
    report = repair(wrong, SUITE, limits=Limits(max_search_steps=2000), progress=shares.append)
    assert report.gave_up
    assert not report
    assert "--max-search-steps" in str(report)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_the_homework_suite_rules_out_half_solutions():
    lines = Grammar.load("imperative-naive").files[0] + ".suite"
    with open(lines, encoding="utf-8") as file:
        good, bad = file.read().split("# Bad German")
    suite = good.splitlines() + ["*" + line for line in bad.splitlines()[1:]]
    assert run_suite(Grammar.load("imperative"), suite)
    assert {"*lies der Hund", "*schlaf das Buch"} <= set(suite)


def test_a_mother_that_is_also_a_daughter_is_named_in_a_sentence():
    text = "S -> NP[NUM=?n] V[NUM=?n]\nNP -> NP 'and' NP\nNP[NUM=sg] -> 'Ann' | 'Bob'\n"
    text += "V[NUM=sg] -> 'runs'\nV[NUM=pl] -> 'run'"
    suite = ["Ann runs", "Ann and Bob run", "*Ann and Bob runs"]
    best = repair(Grammar.from_string(text), suite, limit=1)[0]
    assert best.reasons[0].text == "The rule must say that its mother NP has NUM=pl."


def test_a_macro_that_is_reached_on_very_many_paths_is_looked_at_once():
    text = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=pl, @m40] -> 'it'\nV[NUM=sg] -> 'runs'\n"
    text += "V[NUM=pl] -> 'run'\n%define m0 = [X=a]\n"
    text += "".join(f"%define m{n + 1} = [@m{n}, @m{n}]\n" for n in range(40))
    assert edits(text, ["it runs", "*it run"]) == [(2, "N[NUM=sg, @m40] -> 'it'")]


def test_a_part_of_the_budget_ends_without_an_error_and_leaves_the_rest():
    budget = RepairBudget(Limits(max_search_steps=10), None)
    with budget.part(0.2):
        while True:
            budget.spend()
    assert (budget.used, budget.left, budget.was_cut) == (21, 79, True)
    with pytest.raises(LimitError, match="too deep"), budget.part(0.2):
        raise LimitError("max_nesting", "too deep")
