"""`check` says where a feature is set and never read, or is lost on its way up."""

import re
from pathlib import Path

import pytest

from earley import LimitError, Limits, Parser
from grammar import Grammar, check
from grammar.analysis import feature_flow
from grammar.analysis.feature_flow import FeatureFlow
from tests.support.random_grammars import NESTED, SENTENCES, grammar_text
from tests.support.seeds import UnsuitableError, over_seeds

SOUND = sorted((Path(__file__).parents[3] / "benchmarks" / "grammars").glob("*.fcfg"))
MOODS = "NP -> 'Ann' ; V[MOOD=imp] -> 'go' ; V[MOOD=ind] -> 'goes'"
NUMBERS = "NP[NUM=sg] -> 'Ann' ; V[NUM=sg] -> 'runs' ; V[NUM=pl] -> 'run'"
AGREEING = "S -> NP[NUM=?n] VP[NUM=?n]"
NOUNS = "D[NUM=sg] -> 'a' ; D[NUM=pl] -> 'two' ; N[NUM=sg] -> 'cat' ; N[NUM=pl] -> 'cats'"


def findings(lines):
    return check(Grammar.from_string(lines.replace(" ; ", "\n") + "\n%start S"))


@pytest.mark.parametrize(
    ("lines", "line", "message"),
    [
        (f"S -> NP VP | VP ; VP -> V ; {MOODS}", 4, "MOOD is set for V, but no rule reads it"),
        (
            f"S -> NP VP ; VP[MOOD=?m] -> V[MOOD=?m] ; {MOODS}",
            4,
            "MOOD is set for V and passed up to VP, but no rule reads it",
        ),
        (
            f"S -> NP[MOOD=?m] V[MOOD=?m] ; {MOODS}",
            3,
            "MOOD is set for V, but is compared only with categories that never have it",
        ),
        (
            "S -> V[AGR=[NUM=?n]] V[AGR=[NUM=?n]] ; V[AGR=[NUM=sg, PER=1]] -> 'am' ; "
            "V[AGR=[NUM=sg, PER=3]] -> 'is'",
            2,
            "AGR.PER is set for V, but no rule reads it",
        ),
        (
            f"S -> D N[NUM=?n] N[NUM=?n] ; {NOUNS}",
            2,
            "NUM is set for D, but no rule reads it there",
        ),
        (
            "S -> V+ ; V[+AUX] -> 'can' ; V[-AUX] -> 'go'",
            2,
            "AUX is set for V, but no rule reads it",
        ),
    ],
)
def test_a_feature_that_no_rule_reads_is_reported_once(lines, line, message):
    (found,) = findings(lines)
    assert (found.severity, found.code) == ("warning", "unread-feature")
    assert (found.line, found.message) == (line, message)


@pytest.mark.parametrize(
    ("lines", "losing", "hint"),
    [
        (f"{AGREEING} ; VP -> V ; {NUMBERS}", [2], "give VP the NUM of V"),
        (f"{AGREEING} ; VP -> V[NUM=sg] ; VP -> V[NUM=pl] ; {NUMBERS}", [2, 3], "VP the NUM of V"),
        (f"{AGREEING} ; VP[NUM=sg] -> V[NUM=sg] ; VP -> V[NUM=pl] ; {NUMBERS}", [3], "NUM of V"),
        (f"{AGREEING} ; VP[NUM=?n] -> V[NUM=?n] ; VP -> V NP ; {NUMBERS}", [3], "VP the NUM of V"),
        (f"S -> NP[NUM=sg] ; NP -> D[NUM=?n] N[NUM=?n] ; {NOUNS}", [2], "NP the NUM of D or N"),
        (
            f"S -> NP[NUM=?n] NP[NUM=?n] ; NP[NUM=?n] -> D[NUM=?n] N[NUM=?n] ; NP -> Name ; "
            f"Name[NUM=sg] -> 'Ann' ; {NOUNS}",
            [3],
            "give NP the NUM of Name",
        ),
    ],
)
def test_a_rule_that_loses_a_feature_is_reported(lines, losing, hint):
    found = findings(lines)
    assert [(each.code, each.line) for each in found] == [("lost-feature", n) for n in losing]
    assert all(each.hint.endswith(hint) for each in found)


@pytest.mark.parametrize(
    "lines",
    [
        f"S[MOOD=?m] -> NP VP[MOOD=?m] ; VP[MOOD=?m] -> V[MOOD=?m] ; {MOODS}",
        f"S[SEM=<?m(ann)>] -> NP V[MOOD=?m] ; {MOODS}",
        f"S -> NP V[MOOD=?_any] ; {MOODS}",
        f"S -> NP V ; {MOODS} ; %show MOOD",
        "S -> V ; V[SEM=<go>] -> 'go' ; V[SEM=<run>] -> 'run'",
        "S[SEM=?s] -> P N[SEM=?s] ; P[SEM=in] -> 'in' ; P[SEM=at] -> 'at' ; N[SEM=ulm] -> 'Ulm'",
        # The object gives its number to nobody, and a coordination leaves its own open.
        f"{AGREEING} ; VP[NUM=?n] -> V[NUM=?n] NP ; NP -> NP 'or' NP ; {NUMBERS}",
        # A genitive is a determiner for nouns of any case.
        "S -> D[C=?c] N[C=?c] ; D[+DEF] -> N[C=gen] ; D[C=nom] -> 'der' ; N[C=nom] -> 'Hund' ; "
        "N[C=gen] -> 'Evas'",
        # The verb has no use for the gender that the bundle brings, but an adjective has.
        "S -> P[AGR=?a] V[AGR=?a] | N[AGR=?a] A[AGR=?a] ; V -> 'is' ; A[AGR=[G=f]] -> 'bonne' ; "
        "P[AGR=[G=m]] -> 'il' ; P[AGR=[G=f]] -> 'elle' ; N[AGR=[G=f]] -> 'eau'",
        # The value goes down into the verb, and meets the other at its second place.
        "S -> N[C=?c] V[A=?c, B=?d] N[C=?d] ; V[A=?x, B=?x] -> 'v' ; N[C=1] -> 'a' ; N[C=2] -> 'b'",
    ],
)
def test_output_and_values_that_stop_rightly_are_not_reported(lines):
    assert findings(lines) == []


@pytest.mark.parametrize("file", SOUND, ids=lambda file: file.stem)
def test_it_is_silent_on_sound_grammars(file):
    assert check(Grammar.load(file)) == []


@over_seeds(300, excused=[LimitError], at_least=40)
def test_other_values_in_the_unread_slots_change_no_verdict(seed):
    text = grammar_text(seed, NESTED)
    unread = FeatureFlow(Grammar.from_string(text)).unread
    changed = text
    for name, path in unread:
        nested = r"=\[[^]>]*?".join(path)
        value = rf"(?m)^({name}\[[^>\n]*?{nested}=)[ab]\b(?=.*->)"
        changed = re.sub(value, r"\1other", changed)
    if changed == text:
        raise UnsuitableError
    limits = Limits(max_chart_size=50_000, max_structure_depth=20)
    old, new = (Parser(Grammar.from_string(each), limits=limits) for each in (text, changed))
    for words in SENTENCES[:15]:
        assert bool(old.parse(words)) == bool(new.parse(words))


def test_a_spent_budget_gives_no_finding(monkeypatch):
    monkeypatch.setattr(feature_flow, "_STEPS_PER_RULE", 0)
    assert findings(f"S -> NP VP ; VP[MOOD=?m] -> V[MOOD=?m] ; {MOODS}") == []


def test_a_lone_variable_above_a_constant_is_told_to_take_it():
    found = findings(f"{AGREEING} ; VP[NUM=?n] -> V[NUM=sg] ; VP[NUM=?n] -> V[NUM=pl] ; {NUMBERS}")
    assert [each.hint for each in found] == [
        "VP does not get the NUM=sg of V: write sg here, or ?n there",
        "VP does not get the NUM=pl of V: write pl here, or ?n there",
    ]


@pytest.mark.parametrize("first", ["A", "B"])
def test_a_wrong_nesting_is_marked_in_the_category_that_has_it(first):
    rule = f"S -> {first}[SUB=[HEAD=x]] B[HEAD=x]"
    entries = f"{first}[SUB=[HEAD=x]] -> 'a' ; B[SUB=[HEAD=x]] -> 'b' ; B[SUB=[HEAD=y]] -> 'c'"
    (found,) = findings(f"{rule} ; {entries}")
    assert (found.code, found.line, found.column) == ("wrong-nesting", 1, rule.rindex("HEAD") + 1)
