from functools import cache

import pytest

from earley import LimitError, Limits, Parser
from grammar import Grammar, TransformError, read_suite, transform
from grammar.analysis.cycles import left_recursion
from grammar.transforms import TRANSFORMS
from grammar.transforms.backbone import backbone
from tests.support.files import CASES
from tests.support.random_grammars import DISJUNCTIVE, SENTENCES, grammar_text
from tests.support.seeds import over_seeds

KEEPING = [name for name in TRANSFORMS if name != "backbone"]
SMALL = Limits(max_chart_size=100_000, max_structure_depth=10, max_expansion=5_000)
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
@over_seeds(20, excused=[LimitError, TransformError], at_least=17)
def test_a_transform_keeps_the_language_and_reaches_its_form(name, values, seed):
    text = grammar_text(seed + 13, values)  # the grammar before these takes seconds to refuse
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
