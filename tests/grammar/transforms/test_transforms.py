from functools import cache
from unittest.mock import patch

import pytest

from earley import LimitError, Limits, Parser
from fstruct.unification.quasi_destructive import Unifier
from grammar import Grammar, TransformError, read_suite, transform
from grammar.analysis.cycles import left_recursion
from grammar.analysis.derivable import empty_categories
from grammar.transforms import TRANSFORMS
from grammar.transforms.backbone import backbone
from grammar.transforms.rule_maker import RuleMaker
from tests.support.files import CASES
from tests.support.random_grammars import DISJUNCTIVE, SENTENCES, grammar_text
from tests.support.seeds import over_seeds

KEEPING = [name for name in TRANSFORMS if name != "backbone"]
SMALL = Limits(max_chart_size=100_000, max_structure_depth=20, max_expansion=20_000)
WORDS = "DT -> 'the'\nJJ -> 'old'\nNN -> 'dog'"


def transformed(text, *names):
    """As a user gets it: printed, and loaded again."""
    return Grammar.from_string(str(transform(Grammar.from_string(text, limits=SMALL), *names)))


@cache
def language_of(grammar):
    parser = Parser(grammar, limits=SMALL)
    return [words for words in SENTENCES if parser.parse(words)]


def has_its_form(name, grammar):
    empty = [rule for rule in grammar.rules if not rule.body]
    used = {symbol for rule in grammar.rules for symbol in rule.body}
    if name in ("remove-epsilon", "cnf") and any(rule.name in used for rule in empty):
        return False
    if name == "cnf":
        kinds = {tuple(isinstance(symbol, str) for symbol in rule.body) for rule in grammar.rules}
        return kinds <= {(), (False,), (True, True)}
    if name == "left-factor":
        bodies = {(rule.name, rule.body) for rule in grammar.rules}
        return len(bodies) == len({(mother, body[:1]) for mother, body in bodies})
    if name == "remove-left-recursion":
        return not left_recursion(backbone(grammar))
    return name == "remove-epsilon" or all(len(rule.body) <= 2 for rule in grammar.rules)


@pytest.mark.parametrize("name", KEEPING)
@pytest.mark.parametrize("values", [(), DISJUNCTIVE], ids=len)
@over_seeds(33, excused=[LimitError, TransformError], at_least=32)
def test_a_transform_keeps_the_language_and_reaches_its_form(name, values, seed):
    text = grammar_text(seed, values)
    try:
        after = transformed(text, name)
        languages = [language_of(Grammar.from_string(text)), language_of(after)]
    except (TransformError, LimitError):
        assert values, "only features can make a transform impossible"
        raise
    assert languages[0] == languages[1]
    assert has_its_form(name, after)


@pytest.mark.parametrize("name", KEEPING)
@pytest.mark.parametrize(
    "case", ["imperative", "anbncn", "gap-name-only", "left-recursion-grows", "types"]
)
def test_the_suites_still_pass(name, case):
    text = (CASES / f"{case}.fcfg").read_text(encoding="utf-8")
    parser = Parser(transformed(text, name))
    for line in read_suite(CASES / f"{case}.fcfg.suite"):
        assert bool(parser.parse(line.sentence)) == (line.readings != 0)


def test_removing_the_empty_subject_gives_the_seven_rules_of_the_lecture(earley):
    assert earley("transform", "empty-subject", "remove-epsilon").out.splitlines()[1:] == [
        "S -> NP VP",
        "S -> VP",
        "NP -> DET N",
        "VP -> V",
        "V -> 'schlaf' | 'schläft'",
        "DET -> 'der'",
        "N -> 'Hund'",
    ]


@pytest.mark.parametrize(
    ("style", "rules"),
    [
        ("l", "NP -> NP_1 NN\nNP_1 -> DT JJ"),
        ("r2", "NP -> DT NP_1\nNP_1 -> JJ NN"),
        ("r1", "NP -> DT NP_1\nNP_1 -> JJ NP_2\nNP_2 -> NN"),
        ("r0", "NP -> DT NP_1\nNP_1 -> JJ NP_2\nNP_2 -> NN NP_3\nNP_3 ->"),
    ],
)
def test_the_binarisations_of_the_lecture(style, rules):
    # Its primes cannot be part of a name, so the new categories are numbered.
    expected = Grammar.from_string(f"{rules}\n{WORDS}")
    assert transform(Grammar.load("old-dog"), f"binarize-{style}") == expected


def test_binarisation_keeps_probabilities():
    after = transformed("S -> 'a' S S [0.25] | 'a' [0.75]", "binarize-r2")
    assert [rule.probability for rule in after.rules] == [0.25, 1.0, 0.75]


def test_direct_left_recursion_gives_the_rules_of_the_textbook():
    expected = Grammar.from_string("E -> 'n' E_E\nE_E -> '+' 'n' E_E |")
    assert transformed("E -> E '+' 'n' | 'n'", "remove-left-recursion") == expected


@pytest.mark.parametrize("name", KEEPING)
def test_meanings_are_carried_along(name):
    text = r"""%start S
        S[SEM=<?op(?a,?b)>] -> S[SEM=?a] OP[SEM=?op] N[SEM=?b]
        S[SEM=?a] -> N[SEM=?a]
        OP[SEM=<minus>] -> '-'
        OP[SEM=<times>] ->
        N[SEM=<one>] -> '1'
        N[SEM=<two>] -> '2'"""
    (tree,) = Parser(transformed(text, name)).parse("1 - 2 1")
    assert str(tree.features["SEM"]) == "times(minus(one,two),one)"


def test_the_backbone_drops_the_features_and_repeats():
    text = "S -> A[F=1] | A[F=2]\nA[F=1]/B -> 'a'"
    assert transformed(text, "backbone") == Grammar.from_string("S -> A\nA -> 'a'")


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("remove-epsilon", "S -> 'a' A\nA[N=[S=?n]] -> A[N=?n]\nA[N=zero] ->", 2),
        ("cnf", "S -> 'b' A\nA[N=zero] -> 'a'\nA[N=[S=?n]] -> A[N=?n]", 3),
        ("binarize-r2", "S -> A[M=<pp(a)>]\nA[M=<?f(a)>] -> B[M=?f]\nB[M=<pp>] -> 'b'", 2),
    ],
)
def test_where_it_cannot_it_refuses_and_names_the_rule(earley, write, name, text, line):
    answer = earley("transform", write("g.fcfg", text), name)
    assert (answer.status, answer.out) == (2, "")
    assert answer.err.startswith(f"g.fcfg:{line}: ")


def lines(template, number):
    return "\n".join(template.format(n=n, next=(n + 1) % number) for n in range(number))


def row(template, number, between=" "):
    return lines(template, number).replace("\n", between)


TOO_LARGE = {
    "2^24 copies": ("remove-epsilon", f"S -> {row('A{n}', 24)}\n" + lines("A{n} -> 'a' |", 24)),
    "2^24 copies by features": ("remove-epsilon", f"S -> {row('A[F={n}]', 24)}\nA -> 'a' |"),
    "4^11 copies": (
        "remove-epsilon",
        f"S[{row('F{n}=?x{n}', 11, ',')}] -> 'b' {row('A[F=?x{n}]', 11)}\n"
        + lines("A[F={n}] ->", 3),
    ),
    "2^14 copies of 40 rules": (
        "remove-epsilon",
        lines(f"S -> {row('A{n}', 14)} 'w{{n}}'", 40) + "\n" + lines("A{n} -> 'a' |", 14),
    ),
    "1000 names times 2000 rules": (
        "remove-left-recursion",
        lines("A{n} -> A{next} 'a' | 'b'", 1000),
    ),
    "6000 cuts of 6000 daughters": ("binarize-r2", "S -> " + "A " * 6000 + "\nA -> 'a'"),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_too_many_rules_are_refused_before_any_is_made(case, monkeypatch):
    name, text = TOO_LARGE[case]
    monkeypatch.setattr(RuleMaker, "rule", lambda *_: pytest.fail("a rule was made"))
    with pytest.raises(LimitError, match="too many rules") as refusal:
        transform(Grammar.from_string(text), name)
    assert refusal.value.line > 0


def test_too_many_chains_of_unary_rules_are_refused_before_any_is_followed(monkeypatch):
    grammar = Grammar.from_string(lines("A{n} -> A{next} | 'w{n}'", 150), limits=SMALL)
    monkeypatch.setattr("grammar.transforms.normal_form.unify_at", pytest.fail)
    with pytest.raises(LimitError, match="too many rules"):
        transform(grammar, "cnf")


@pytest.mark.parametrize("daughter", ["A", "A[F=?x]"])
def test_equal_daughters_that_may_be_empty_give_one_copy_for_each_length(daughter):
    after = transformed(f"S -> 'b' {row(daughter, 24)}\nA -> 'a' |", "remove-epsilon")
    assert sorted(len(rule.body) for rule in after.rules if rule.name == "S") == list(range(1, 26))


@pytest.mark.parametrize("values", [(), DISJUNCTIVE], ids=len)
@over_seeds(200, excused=[TransformError], at_least=195)
def test_the_count_in_advance_refuses_nothing_for_which_there_is_room(values, seed):
    grammar = Grammar.from_string(grammar_text(seed, values))
    with patch.object(RuleMaker, "check_room") as plan, patch.object(RuleMaker, "spend") as spend:
        transform(grammar, "remove-epsilon")
    planned = [number for call in plan.call_args_list for _, number in call.args[0]]
    assert sum(planned) <= spend.call_count


def test_daughters_whose_features_keep_them_from_being_empty_are_not_counted():
    after = transformed(f"S -> {row('A[F={n}]', 24)}\nA -> 'a'\nA[F=3] ->", "remove-epsilon")
    assert [len(rule.body) for rule in after.rules] == [24, 23, 1]


@pytest.fixture
def unifications(monkeypatch):
    calls = []
    unify = Unifier.unify
    monkeypatch.setattr(Unifier, "unify", lambda *arguments: calls.append(1) or unify(*arguments))
    return calls


def test_empty_categories_that_grow_are_refused_without_trying_all_their_pairs(unifications):
    with pytest.raises(TransformError, match="ever more empty categories"):
        transformed(grammar_text(12, DISJUNCTIVE), "remove-epsilon")
    assert len(unifications) < 2 * 64 * 64  # 2 rules, in at most 64 rounds of 64 categories


def test_a_chain_of_empty_categories_is_followed_once(unifications):
    grammar = Grammar.from_string(lines("A{n}[F=?x] -> A{next}[F=?x]", 300) + "\nA299 ->")
    empty, endless = empty_categories(grammar.rules)
    assert (len(empty), endless) == (300, None)
    assert len(unifications) < 2 * 300
