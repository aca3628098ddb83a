"""Models on sentences without tags. A PCFG model is used, since it needs no scikit-learn."""

import json
import zlib
from pathlib import Path

import pytest

from earley.treebank import Model, evaluate, read_treebank, train
from fstruct import LimitError, Limits, ReadError
from tests.support.files import ROOT

STORED = ROOT / "tests" / "stored"
TREES = read_treebank(STORED / "tiny.mrg")
MODEL = train(TREES, strategy="pcfg")


def model_of(write, text):
    return train(read_treebank(write("t.mrg", text)), strategy="pcfg")


def tags(model, sentence):
    return " ".join(tag for _, tag in model.tag(sentence))


@pytest.mark.parametrize("name", ["linear", "tree", "pcfg"])
def test_the_files_of_format_version_2_still_open(name):
    model = Model.load(STORED / f"{name}-2.model")
    assert model.parse("The dog barks.") == TREES[0]
    assert tags(model, "The wug sleeps.") == "DT NN VBZ ."


def test_a_model_of_version_1_asks_for_tags_and_is_saved_as_it_was(write):
    model = Model.load(STORED / "pcfg-1.model")
    for sentence in ("The dog barks.", [("The", "DT"), ("dog", None)]):
        with pytest.raises(ReadError, match="train the model again"):
            model.parse(sentence)
    scores = evaluate(model, TREES[:1])
    assert (scores.f1, scores.predicted_tags, scores.tagger) == (100, None, None)
    model.save("copy")
    assert Path("copy").read_text() == (STORED / "pcfg-1.model").read_text()


def test_the_context_chooses_between_the_tags_of_a_word(write):
    text = "(S (PRP we) (VBP walk)) (NP (DT a) (NN walk)) (S (PRP we) (VBP run)) " * 3
    model = model_of(write, text)
    assert (tags(model, "we walk"), tags(model, "a walk")) == ("PRP VBP", "DT NN")


def test_an_unseen_word_is_tagged_by_its_ending_and_shape(write):
    stems = ["walk", "talk", "jump", "cook", "play", "sail", "paint", "climb"]
    text = "".join(
        f"(X (VBG {stem}ing)) (X (VBD {stem}ed)) (X (CD {number}7))"
        for number, stem in enumerate(stems)
    )
    model = model_of(write, text)
    assert [tags(model, word) for word in ("blorking", "blorked", "1984")] == ["VBG", "VBD", "CD"]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("The dog/VB barks.", [("The", None), ("dog", "VB"), ("barks", None), (".", None)]),
        ("dog/NN barks/VBZ.", [("dog", "NN"), ("barks", "VBZ"), (".", None)]),
        ("a/ODD b/NN", [("a", "ODD"), ("b", "NN")]),
        ("a/ODD", [("a", "ODD")]),
        ("1/2/NN ./.", [("1/2", "NN"), (".", ".")]),
        ("a/NN$ b/NN", [("a", "NN$"), ("b", "NN")]),
        ("1/2 and/or", [("1/2", None), ("and/or", None)]),
        ("", []),
    ],
)
def test_a_slash_begins_a_tag_or_belongs_to_its_word(sentence, expected):
    assert MODEL.read(sentence) == expected


def test_a_given_tag_is_kept():
    assert tags(MODEL, [("The", None), ("dog", "VB")]) == "DT VB"


def test_a_list_of_bare_words_is_refused():
    with pytest.raises(TypeError, match="pairs of word and tag"):
        MODEL.parse(["an", "ox"])


def test_a_plain_sentence_is_held_to_the_length_limit():
    with pytest.raises(LimitError):
        MODEL.parse("The dog barks.", limits=Limits(max_sentence_length=3))


def test_predicted_tags_are_scored_beside_the_gold_ones(write):
    model = model_of(write, "(S (NP (NN a)) (VB b)) (S (VP (VB b)) (VB b))")
    # The model knows "a" only as NN, so it builds NP for the gold VP. S is still right.
    got = evaluate(model, read_treebank(write("gold.mrg", "(S (VP (VB a)) (VB b))")))
    assert (got.f1, got.predicted_tags.f1, got.tagger.words, got.tagger.accuracy) == (
        100,
        50,
        2,
        50,
    )
    assert (got.tagger.unseen_words, got.tagger.unseen_accuracy) == (0, None)


def test_unseen_words_are_scored_apart(write):
    model = model_of(write, "(NP (NN a) (NN b))")
    got = evaluate(model, read_treebank(write("gold.mrg", "(NP (NN a) (NN x) (NN b) (VB y))")))
    assert (got.tagger.accuracy, got.tagger.unseen_words, got.tagger.unseen_accuracy) == (75, 2, 50)


def test_a_word_that_is_mistagged_as_punctuation_moves_no_bracket(write):
    model = model_of(write, "(S (: -) (NP (NN a)))")
    got = evaluate(model, read_treebank(write("gold.mrg", "(S (SYM -) (NP (NN a)))")))
    assert got.predicted_tags.f1 == 100


@pytest.mark.parametrize(
    "damage",
    [
        {"words": []},
        {"words": {"dog": []}, "closed": []},
        {"words": {"dog": ["XX"]}, "closed": []},
        {"words": {"dog": {"NN": 1}}, "closed": ["dog"]},
        {"closed": ["wug"]},
        {"weights": None},
        {"weights": {"always": {"XX": 1}}},
        {"weights": {"always": {"NN": "open('ran', 'w')"}}},
    ],
)
def test_a_malformed_tagger_is_refused_even_with_a_fitting_checksum(damage, write):
    def saved(whole):
        whole["checksum"] = zlib.crc32(json.dumps(whole["model"], separators=(",", ":")).encode())
        return write("m.model", json.dumps(whole))

    whole = json.loads((STORED / "pcfg-2.model").read_text())
    assert Model.load(saved(whole)).has_tagger
    whole["model"]["tagger"] |= damage
    with pytest.raises(ReadError, match=r"m\.model.*damaged"):
        Model.load(saved(whole))


def test_a_pickle_is_no_model_and_is_not_run(write):
    with pytest.raises(ReadError, match="no model file"):
        Model.load(write("m.model", "cos\nmkdir\n(Vran\ntR."))
    assert not Path("ran").exists()


@pytest.mark.parametrize("end", [b"\0" * 50, b"\x81\xff\x90"])
def test_a_file_with_stray_bytes_is_called_damaged(end, tmp_path):
    file = tmp_path / "m.model"
    with pytest.raises(ReadError, match="no such file"):
        Model.load(file)
    file.write_bytes((STORED / "pcfg-2.model").read_bytes()[:500] + end)
    with pytest.raises(ReadError, match="damaged"):
        Model.load(file)
