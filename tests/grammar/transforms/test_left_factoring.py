"""What is special to `left-factor`. It is also in the tests that all transforms share."""

import random

import pytest

from earley import LimitError, Limits, Parser, parse_table
from grammar import Grammar, transform
from tests.grammar.transforms.test_transform_probabilities import rules_of, total, transformed
from tests.grammar.transforms.test_transforms import SMALL, has_its_form
from tests.support.random_grammars import DISJUNCTIVE, SENTENCES
from tests.support.seeds import over_seeds


def factored(text):
    return transformed(text, "left-factor")[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (  # Aho, Sethi and Ullman's conditional
            "S -> 'i' E 't' S | 'i' E 't' S 'e' S | 'a'\nE -> 'b'",
            "S -> 'i' E 't' S S_1 | 'a'\nS_1 -> | 'e' S\nE -> 'b'",
        ),
        (
            "S -> 'a' 'b' 'c' | 'x' | 'a' 'b' 'd' | 'a' 'e' | 'x' 'y'",
            "S -> 'a' S_1 | 'x' S_2\nS_1 -> 'b' S_3 | 'e'\nS_2 -> | 'y'\nS_3 -> 'c' | 'd'",
        ),
        ("S -> 'a' | 'a' S_1\nS_1 -> 'b'", "S -> 'a' S_2\nS_2 -> | S_1\nS_1 -> 'b'"),
        (
            "VP[NUM=?n] -> V[NUM=?n, OBJ=no] | V[NUM=?n, OBJ=yes] 'it'\nV -> 'v'",
            "VP[NUM=?n] -> V[NUM=?n, OBJ=?o] VP_1[OBJ=?o]\n"
            "VP_1[OBJ=no] ->\nVP_1[OBJ=yes] -> 'it'\nV -> 'v'",
        ),
    ],
    ids=["textbook", "repeatedly", "name-is-taken", "features"],
)
def test_worked_cases(text, expected):
    assert factored(text) == Grammar.from_string(expected)


def test_rules_that_differ_only_in_features_are_left_alone():
    text = "S -> A[F=1] 'b' | A[F=2] 'b'\nA[F=1] -> 'a'\nA[F=2] -> 'a'"
    assert factored(text) == Grammar.from_string(text)


def test_a_value_that_one_rule_shares_is_not_shared_in_the_other():
    text = "S -> A[F=?x] B[F=?x] 'same' | A B 'any'\nA[F=1] -> 'a'\nB[F=2] -> 'b'"
    parser = Parser(factored(text))
    assert [parser.parse(s).count for s in ("a b same", "a b any")] == [0, 1]


def test_prefixes_with_and_without_a_gap_get_one_backbone():
    text = """S -> A 'x' | A/NP 'y' | A/PP 'z'
        A -> 'whole'
        A/NP -> 'gapped'"""
    after = factored(text)
    assert not parse_table(after, "ll").conflicts
    parser = Parser(after, strategy="ll")
    sentences = [f"{first} {last}" for first in ("whole", "gapped") for last in "xyz"]
    assert [s for s in sentences if parser.parse(s)] == ["whole x", "gapped y"]


def test_a_meaning_is_built_from_the_prefix_and_the_rest():
    text = r"""%start S
        S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]
        S[SEM=<?v(?n,?o)>] -> N[SEM=?n] V[SEM=?v] N[SEM=?o]
        N[SEM=<kim>] -> 'Kim'
        N[SEM=<jo>] -> 'Jo'
        V[SEM=<see>] -> 'sees'"""
    parser = Parser(factored(text), strategy="ll")
    meanings = [str(t.features["SEM"]) for s in ("Jo sees", "Jo sees Kim") for t in parser.parse(s)]
    assert meanings == ["see(jo)", "see(jo,kim)"]


def test_the_upper_rule_gets_the_sum_and_the_lower_rules_share_it():
    after = factored("S -> 'a' 'b' [0.1] | 'a' [0.3] | 'c' [0.6]")
    expected = {"S -> 'a' S_1": 0.4, "S -> 'c'": 0.6, "S_1 -> 'b'": 0.25, "S_1 ->": 0.75}
    assert rules_of(after) == pytest.approx(expected)


def test_probabilities_that_sum_to_one_for_each_mother_are_kept():
    text = "%start S\nS[F=1] -> 'a' [0.5] | 'a' 'b' [0.5]\nS[F=2] -> 'a' 'c' [1.0]"
    after, notes = transformed(text, "left-factor")
    assert ([total(after, words) for words in ("a", "ab", "ac")], notes) == ([0.5, 0.5, 1], "")


def rules_that_begin_alike(seed):
    """The categories have features and gaps, and some are the value of a feature."""
    chance = random.Random(seed)

    def category(name, tag=""):
        features = [f"{f}={chance.choice(DISJUNCTIVE)}" for f in "FG" if chance.random() < 0.4]
        gap = chance.choice(["/A", "/B", "/?g"]) if chance.random() < 0.15 else ""
        return tag + name + (f"[{', '.join(features)}]" if features else "[]" * bool(tag)) + gap

    lines = ["%start S", "S -> A | A/A 'x' | A[F=a] A[G=b]"]
    for _ in range(6):
        names = chance.choices(["B", "B", "B", "'x'", "'y'"], k=chance.randint(1, 3))
        body = [category(name) if name == "B" else name for name in names]
        if names[0] == "B" and chance.random() < 0.2:
            body[0] = category("B", "(1)")
            body.append("C[W->(1)]")
        lines.append(f"{category('A')} -> {' '.join(body)}")
    lines += [f"{category('B')} -> '{word}'" for word in "xxyy"]
    return "\n".join([*lines, "C[W=[F=a]] -> 'y'"])


@over_seeds(40, at_least=40)
def test_many_rules_that_begin_alike_keep_their_language(seed):
    text = rules_that_begin_alike(seed)
    after = factored(text)
    parsers = [Parser(grammar, limits=SMALL) for grammar in (Grammar.from_string(text), after)]
    languages = [[words for words in SENTENCES if parser.parse(words)] for parser in parsers]
    assert languages[0] == languages[1]
    assert has_its_form("left-factor", after)
    assert transform(after, "left-factor") == after


def test_too_many_new_rules_end_at_the_limit():
    text = "S -> " + " | ".join("'a' " * length for length in range(1, 60))
    with pytest.raises(LimitError, match="too many rules"):
        transform(Grammar.from_string(text, limits=Limits(max_expansion=500)), "left-factor")
