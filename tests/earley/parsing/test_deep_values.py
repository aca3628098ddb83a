"""A deep value gets its answer or a `LimitError`, and never a `RecursionError`."""

import pickle

import pytest

from earley import LimitError, draw
from earley.render.formats import FORMATS
from fstruct import FStruct, explain, subsumes, unify
from tests.support.files import parser_for

GROWING = {
    "sequence": "S[L=(?l, a)] -> S[L=?l] 'a'\nS[L=(/)] -> 'a'",
    "set": "S[L={?l, a}] -> S[L=?l] 'a'\nS[L={/}] -> 'a'",
    "open sequence": "S[L=(?l, a)] -> S[L=?l] 'a'\nS[L=?x] -> 'a'",
    "term": "S[L=<f(?l)>] -> S[L=?l] 'a'\nS[L=<c>] -> 'a'",
    "structure": "S[L=[M=?l]] -> S[L=?l] 'a'\nS[L=c] -> 'a'",
}
WORDS = ["a"] * 400


@pytest.mark.parametrize("rules", GROWING.values(), ids=GROWING)
def test_a_value_that_nests_once_for_each_word_can_be_used(rules):
    (tree,) = parser_for("%start S\n" + rules).parse(WORDS)
    features = tree.features
    assert len(str(features)) > len(WORDS)
    assert features["L"] is not None
    assert pickle.loads(pickle.dumps(features)) == features == unify(features, features)
    assert (subsumes(features, features), explain(features, features)) == (True, [])
    assert all(draw(features, name) for name in FORMATS)


@pytest.mark.parametrize("form", ["text", "json", "bracket"])
def test_a_deep_sequence_is_printed(earley, write, form):
    grammar = write("g.fcfg", "%start S\n" + GROWING["sequence"])
    answer = earley("parse", grammar, " ".join(WORDS), "--format", form)
    assert answer.status == 0
    assert ('{"$seq": [' * 399 if form == "json" else "(" * 399) in answer.out


def test_a_clash_of_deep_values_is_explained():
    rules = "%start T\nT -> S[L=b]\n" + GROWING["sequence"]
    assert "L = b" in str(parser_for(rules).parse(WORDS).why())


def nested(depth, wrap):
    value = "a"
    for _ in range(depth):
        value = wrap(value)
    return value


@pytest.mark.parametrize("wrap", [lambda v: {"F": v}, lambda v: [v], lambda v: (v, "b")])
def test_a_structure_is_built_from_python_values_of_any_depth(wrap):
    assert len(str(FStruct(F=nested(1200, wrap)))) > 2400


def test_a_python_value_that_contains_itself_is_refused():
    ring = {}
    ring["F"] = [ring]
    with pytest.raises(ValueError, match="contain itself"):
        FStruct(ring)


def test_what_is_too_deep_for_nltk_hits_a_limit():
    bridge = pytest.importorskip("earley.nltk")
    with pytest.raises(LimitError, match="too deep"):
        bridge.to_nltk(FStruct(F=nested(1200, lambda value: {"F": value})))


def test_a_very_long_rule_is_read_off_its_proofs():
    parser = parser_for("S -> " + "A " * 1100 + "\nA -> 'a'", strategy="earley-textbook")
    assert parser.parse(["a"] * 1100).count == 1
