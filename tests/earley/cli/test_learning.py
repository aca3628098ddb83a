from pathlib import Path

import pytest

from tests.support.files import ROOT

TINY = ROOT / "tests" / "stored" / "tiny.mrg"
MODEL = ROOT / "tests" / "stored" / "linear-1.model"


def test_a_model_is_trained_and_scored(earley, write):
    pytest.importorskip("sklearn")
    assert earley("train", TINY, "--output", "m", "--classifier", "tree").status == 0
    (scores,) = earley("evaluate", "m", TINY, "--max-length", "5", "--format", "json").json
    assert scores["sentences"] == 3
    assert [scores[key] for key in ("coverage", "precision", "recall", "f1")] == [100] * 4
    assert scores["words_per_second"] > 0


def test_without_scikit_learn_training_says_how_to_install_it(earley, write, monkeypatch):
    monkeypatch.setattr("earley.treebank.training.find_spec", lambda _: None)
    answer = earley("train", TINY, "--output", "m")
    assert (answer.status, list(Path().iterdir())) == (2, [])
    assert "earley[treebank]" in answer.err


def test_training_never_writes_over_its_treebank(earley, write):
    assert earley("train", write("t.txt", "(NN a)"), "--output", "t.txt").status == 2
    assert Path("t.txt").read_text() == "(NN a)"


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_model_parses_tagged_words_and_names_an_untagged_one(earley, jobs):
    sentences = ["1/2/NN barks/VBZ", "the dog/NN", "a/ODD b/NN"]
    answer = earley("parse", MODEL, *sentences, "--format", "json", "--jobs", jobs)
    good, untagged, odd = answer.json
    assert (answer.status, good["tokens"], good["count"]) == (2, ["1/2", "barks"], 1)
    assert 0 < good["trees"][0]["probability"] <= 1
    assert '"the" is not of the form word/TAG' in untagged["error"]
    assert (odd["count"], odd["unknown_tags"]) == (1, ["ODD"])


def test_other_commands_say_that_a_model_is_no_grammar(earley):
    assert "this is a model" in earley("check", MODEL).err
