import nltk
import pytest

from earley.treebank import read_treebank
from fstruct import ReadError
from grammar import Grammar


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
        ("(NP (DT the) (dog))", '1:15: the word "dog" has no tag'),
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
    for name, text in [("b.mrg", "(NN b)"), ("a/a.psd", "(NN a)"), ("README", "no tree")]:
        write(f"bank/{name}", text)
    assert [tree.leaves for tree in read_treebank("bank")] == [["a"], ["b"]]


@pytest.mark.parametrize(
    ("text", "trees"),
    [
        ("( (IP (NP-SBJ *pro*) (VB sleep)) (ID DEMO,.2))\n( (CODE <P_1>))", ["(IP (VB sleep))"]),
        ("(CP (WNP-1 0) (C 0) (IP (NP *T*-1) (CD 0) (SYM *)))", ["(CP (IP (CD 0) (SYM *)))"]),
        ("( (METADATA (YEAR 1900)) (IP (VB go) (COMMENT )))", ["(IP (VB go))"]),
        (r"(S (SYM :\)) (NN a))", ["(S (SYM :-RRB-) (NN a))"]),
        (r"(S (SYM \) (NN a))", [r"(S (SYM \) (NN a))"]),
        ("(NP (NN (kucing)) (JJ (hitam)))", ["(NP (NN kucing) (JJ hitam))"]),
        ("(S (NP Ada Byron) (VB ran))", ["(S (NP (NP Ada) (NP Byron)) (VB ran))"]),
        ("<S ID=1>\n(S ($( *LRB*) (NN a))\n</S>", ["(S ($-LRB- *LRB*) (NN a))"]),
    ],
)
def test_the_dialects_of_other_treebanks_are_read(write, text, trees):
    assert read(write, text) == trees
    for tree in read_treebank("t.mrg"):
        assert tree.span == (0, len(tree.leaves))


def test_the_mark_of_the_function_can_be_chosen(write):
    file = write("t.mrg", "(R-SIMPX (NX:ON (N a)))")
    assert str(read_treebank(file)[0]) == "(R (NX:ON (N a)))"
    assert str(read_treebank(file, function_mark=":")[0]) == "(R-SIMPX (NX (N a)))"


def test_our_brackets_can_be_read_back(earley, write):
    persian = "\u0645\u06cc\u200c\u0631\u0648\u0645"
    file = write("g.cfg", f"S -> P W Q\nP -> '('\nW -> '{persian}'\nQ -> '\"'")
    text = earley("parse", file, f'( {persian} "', "--format", "bracket").out
    (tree,) = read_treebank(write("t.mrg", text))
    assert tree.leaves == nltk.Tree.fromstring(text).leaves() == ["-LRB-", persian, '"']


def test_the_command_takes_the_mark_of_the_function(earley, write):
    file = write("t.mrg", "(R-SIMPX (NX:ON (PRELS die)) (VC (VVFIN lacht)))")
    earley("train", file, "--function-mark", ":", "--output", "g.pcfg")
    assert {"R_SIMPX", "NX"} <= Grammar.load("g.pcfg").by_mother.keys()
