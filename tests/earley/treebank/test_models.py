import json
import math
import pickle
import random
from itertools import product
from pathlib import Path

import pytest

from earley import Parser
from earley.treebank import Model, evaluate, induce_pcfg, read_treebank, train
from earley.treebank.greedy.classifiers import UNITS, Linear
from earley.treebank.greedy.parser import POLICIES
from earley.treebank.skeletons import tagged_words
from fstruct import ReadError
from grammar import Grammar, check
from tests.support.files import ROOT

pytest.importorskip("sklearn")
TREES = read_treebank(ROOT / "tests" / "stored" / "tiny.mrg")
SETTINGS = list(product(POLICIES, ["l", "r2", "r1", "r0"]))
TAGS = ["DT", "NN", "VBZ", "IN", ".", "UNSEEN"]


def trees_of(write, text):
    return read_treebank(write("t.mrg", text))


@pytest.mark.parametrize(("strategy", "binarization"), SETTINGS)
def test_a_decision_tree_gives_its_training_trees_back(strategy, binarization):
    trees = TREES[:6] + TREES[7:]  # by its tags, the seventh attaches like the sixth
    model = train(trees, strategy=strategy, binarization=binarization, classifier="tree")
    assert [model.parse(tagged_words(tree)) for tree in trees] == trees


def test_the_linear_model_tells_attachments_apart_by_their_words():
    model = train(TREES * 5)
    assert [model.parse(tagged_words(tree)) for tree in TREES] == TREES


@pytest.mark.parametrize(("strategy", "binarization"), SETTINGS)
@pytest.mark.parametrize(
    "text", [None, "(NN a)", "(X (X (X (NN a))))", "(X (X (NN a) (NN a)) (NN a))"]
)
def test_any_choices_end_in_a_tree_within_a_linear_number_of_actions(
    strategy, binarization, text, write, monkeypatch
):
    chance, actions = random.Random(0), []
    model = train(
        trees_of(write, text) if text else TREES, strategy=strategy, binarization=binarization
    )
    policy, take = POLICIES[strategy], POLICIES[strategy].take
    monkeypatch.setattr(policy, "take", lambda *given: actions.append(1) or take(*given))
    whim = []  # while it holds a seed, the classifier always makes the same choice

    def odds(self, atoms):
        source = random.Random(*whim) if whim else chance
        return [source.random() for _ in range(self._choices)]

    monkeypatch.setattr(Linear, "odds", odds)
    for is_stubborn in (False, True):
        for length in [*range(1, 9), 60]:
            whim[:] = [length] * is_stubborn
            sentence = [(f"w{n}", chance.choice(TAGS)) for n in range(length)]
            actions.clear()
            tree = model.parse(sentence)
            assert tagged_words(tree) == sentence
            assert not any(set(node.category) & set("′(") for node in tree.subtrees())
            assert len(actions) <= 60 * length
            assert tree.log_probability <= 0


def test_a_parse_has_the_product_of_the_probabilities_of_its_actions(write):
    # Two choices are open: the label over both words, and then whether to stop. Of the legal
    # actions, each that a leaf has not seen counts for 0.02.
    trees = trees_of(write, "(A (NN a) (NN b))\n" * 3 + "(B (NN a) (NN b))")
    tree = train(trees, classifier="tree").parse("x/NN y/NN")
    assert (tree.category, tree.probability) == ("A", pytest.approx(3.02 / 4.04))


def test_packed_weights_add_up_like_separate_ones():
    data = {"q0.tag": {"NN": [0, -UNITS, 2, 2 * UNITS]}, "q0.tag q1.tag": {"NN ": [0, -UNITS]}}
    atoms = [""] * 32 + ["NN", *[""] * 7]
    assert Linear(data, 3).odds(atoms) == pytest.approx([math.exp(-2), 1, math.exp(2)])


@pytest.mark.parametrize("options", [{}, {"classifier": "tree"}, {"strategy": "pcfg"}])
def test_a_model_is_the_same_after_saving_pickling_and_training_again(options, write):
    model, sentence = train(TREES, **options), "A/DT dog/NN sees/VBZ a/DT cat/NN ./."
    model.save("one")
    train(TREES, **options).save("two")
    assert Path("one").read_bytes() == Path("two").read_bytes()
    expected = "(S (NP (DT A) (NN dog)) (VP (VBZ sees) (NP (DT a) (NN cat))) (. .))"
    for copy in (Model.load("one"), pickle.loads(pickle.dumps(model))):
        assert str(copy.parse(sentence)) == expected
        assert copy.parse(sentence).probability == model.parse(sentence).probability


@pytest.mark.parametrize("name", ["linear", "tree", "pcfg"])
def test_the_files_of_format_version_1_still_open(name):
    model = Model.load(ROOT / "tests" / "stored" / f"{name}-1.model")
    assert model.parse("The/DT dog/NN barks/VBZ ./.") == TREES[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: text.replace("NP", "XP", 1), "damaged"),
        (lambda text: json.dumps({**json.loads(text), "version": 3}), "newer format version 3"),
        (lambda text: json.dumps({**json.loads(text), "version": "1"}), "damaged"),
        (lambda text: "[1, 2]", "no model file"),
        (lambda text: "S -> 'a'", "no model file"),
    ],
)
def test_a_bad_file_gets_a_message(change, message, write):
    train(TREES).save("m")
    with pytest.raises(ReadError, match=message):
        Model.load(write("m", change(Path("m").read_text())))


def test_a_failed_save_leaves_the_older_file_and_nothing_else(write, monkeypatch):
    def fail(_):
        raise OSError("the disk is full")

    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(OSError, match="full"):
        train(TREES).save(write("m", "old"))
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("m", "old")]


@pytest.mark.parametrize("text", ["# mine\n(S (NN a))", "S -> 'a'", "<s> ::= a"])
def test_saving_replaces_no_treebank_and_no_grammar(write, text):
    with pytest.raises(FileExistsError):
        train(TREES, strategy="pcfg").save(write("mine", text))
    assert Path("mine").read_text() == text


def test_scores_follow_evalb(write):
    model = train(
        trees_of(write, "(S (NP (NN a) (, ,)) (VP (VB b) (PRT (RP c))) (. .))"), strategy="pcfg"
    )
    gold = """(TOP (S (NP (NP (NN a))) (X (, ,)) (VB b) (ADVP (RP c) (. .))))
              (S (UH no) (UH parse))"""
    got = evaluate(model, trees_of(write, gold))
    # Both have S, one NP and ADVP. The parse also has VP, and the gold tree a second NP.
    assert (got.sentences, got.coverage, got.precision, got.recall, got.f1) == (2, 50, 75, 75, 75)
    assert evaluate(model, trees_of(write, gold), max_length=4).sentences == 1


def test_an_induced_pcfg_has_relative_frequencies_and_loads_again():
    grammar = induce_pcfg(TREES)
    assert Grammar.from_string(str(grammar)) == grammar
    assert not [finding for finding in check(grammar) if finding.severity == "error"]
    assert "S -> NP VP FULL_STOP [0.875]" in str(grammar)
    assert Parser(grammar).parse("She sleeps .")
