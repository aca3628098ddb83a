import pytest

from earley.treebank import read_treebank
from fstruct import ReadError


def read(write, text):
    return [str(tree) for tree in read_treebank(write("t.mrg", text))]


def test_empty_elements_and_function_tags_are_removed(write):
    text = """*x* a header *x*
( (S-TPC-1 (NP-SBJ=2 (NP (-NONE- *T*-1)))
    (VP (VB go) (ADVP|PRT (RB up)) (-LRB- -LRB-) (NP (
# #) (CD 3)))))
(ROOT (NP (NN x)))
( (NN a) (NN b) )
( (S (-NONE- *)) )"""
    assert read(write, text) == [
        "(S (VP (VB go) (ADVP (RB up)) (-LRB- -LRB-) (NP (# #) (CD 3))))",
        "(NP (NN x))",
        "(TOP (NN a) (NN b))",
    ]


def test_spans_count_only_the_words_that_are_left(write):
    (tree,) = read_treebank(write("t.mrg", "(S (NP (-NONE- *)) (VB go) (NP (NN home)))"))
    assert [node.span for node in tree.subtrees()] == [(0, 2), (0, 1), (1, 2), (1, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(S (NN a))\n(S (NN b)", "2:1: this tree is never closed"),
        ("( (S (NN a))\n( (S (NN b)))", "1:1: this tree is never closed"),
        ("(S (NN a)))", '1:11: "\\)" closes no bracket'),
        ("(NP the dog)", '1:9: the word "dog" has no tag'),
        ("(NP (DT the) dog)", '1:14: the word "dog" has no tag'),
        ("(NP the (NN dog))", 'the word "the" has no tag'),
        ("(S ((NN a)))", "1:4: this bracket has no label"),
        ("S -> NP VP", '1:1: "S" stands outside'),
        ("", "there are no trees"),
    ],
)
def test_a_mistake_is_named_with_its_place(write, text, message):
    with pytest.raises(ReadError, match=message):
        read(write, text)


def test_a_folder_gives_its_bracket_files_in_order(write):
    for name, text in [("b.mrg", "(NN b)"), ("a/a.mrg", "(NN a)"), ("README", "no tree")]:
        write(f"bank/{name}", text)
    assert [tree.leaves for tree in read_treebank("bank")] == [["a"], ["b"]]
