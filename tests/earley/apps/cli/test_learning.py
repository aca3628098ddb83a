from pathlib import Path

import pytest

from tests.support.files import ROOT

TINY = ROOT / "tests" / "stored" / "tiny.mrg"
MODEL = ROOT / "tests" / "stored" / "linear-1.model"
TAGGING = ROOT / "tests" / "stored" / "linear-2.model"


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


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_model_guesses_the_tags_that_are_not_typed(earley, jobs):
    answer = earley("parse", TAGGING, "The/DT dog barks/VBZ.", "--format", "json", "--jobs", jobs)
    (data,) = answer.json
    assert (answer.status, data["tokens"], data["count"]) == (0, ["The", "dog", "barks", "."], 1)
    assert data["guessed_tags"] == [
        {"position": 1, "word": "dog", "tag": "NN"},
        {"position": 3, "word": ".", "tag": "."},
    ]


def test_with_exact_a_model_cuts_only_at_spaces(earley):
    (data,) = earley("parse", TAGGING, "The/DT dog barks.", "--exact", "--format", "json").json
    assert data["tokens"] == ["The", "dog", "barks."]


def test_brackets_come_with_a_note_only_if_a_tag_seems_misspelt(earley):
    assert earley("parse", TAGGING, "The dog barks.", "--format", "bracket").err == ""
    assert 'no tag "nn"' in earley("parse", TAGGING, "The dog/nn barks.", "--format", "bracket").err


def test_training_scores_on_held_out_trees_as_evaluate_does(earley, write):
    held_out = write("t.mrg", "(S (NP (DT The) (NN cat)) (VP (VBZ barks)) (. .))")
    trained = earley("train", TINY, "--strategy", "pcfg", "--output", "m", "--held-out", held_out)
    assert "raises the scores" not in trained.err
    for answer in (trained, earley("evaluate", "m", held_out)):
        assert answer.status == 0
        assert "predicted tags" in answer.out
        assert "tagger accuracy: 100.0% of 4 words" in answer.out


def test_held_out_trees_are_checked(earley, write):
    start = "train", TINY, "--strategy", "pcfg", "--output"
    assert "learnt from 8 of the held-out" in earley(*start, "m", "--held-out", TINY).err
    held_out = write("t.txt", "(NN a)")
    for output, trees in [("t.txt", held_out), ("g.pcfg", held_out), ("n", "missing.mrg")]:
        assert earley(*start, output, "--held-out", trees).status == 2
    assert sorted(file.name for file in Path().iterdir()) == ["m", "t.txt"]
    assert Path("t.txt").read_text() == "(NN a)"


def test_evaluate_gives_the_scores_of_a_tagger_only_where_there_is_one(earley):
    (new,) = earley("evaluate", TAGGING, TINY, "--max-length", "4", "--format", "json").json
    assert (new["predicted_tags"]["f1"], new["tagger"]["accuracy"]) == (100, 100)
    old = earley("evaluate", MODEL, TINY, "--format", "json")
    assert (old.status, old.json[0]["predicted_tags"], old.json[0]["tagger"]) == (0, None, None)
    assert "train it again" in old.err


def test_a_learnt_grammar_takes_unseen_words_unless_it_is_told_not_to(earley, write):
    earley("train", TINY, "--output", "open.pcfg")
    earley("train", TINY, "--output", "closed.pcfg", "--seen-words-only")
    assert "guessed tags: wug/NN" in earley("parse", "open.pcfg", "The wug barks.").out
    assert earley("parse", "closed.pcfg", "The wug barks.").status == 1
