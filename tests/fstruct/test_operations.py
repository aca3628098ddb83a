import pickle

import pytest

from fstruct import FStruct, ReadError, explain, subsumes, unify

fs = FStruct.from_string


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        ("[NUM=sg]", "[PER=3]", "[NUM=sg, PER=3]"),
        ("[NUM=sg]", "[NUM='sg']", "[NUM=sg]"),
        ("[NUM=sg]", "[NUM=pl]", None),
        ("[F=[]]", "[F=a]", "[F=a]"),
        ("[F=[G=a]]", "[F=a]", None),
        ("[A=?x, B=?x]", "[A=[P=1], B=[Q=2]]", "[A=(1)[P=1, Q=2], B->(1)]"),
        ("[A=?x, B=?x]", "[A=a, B=b]", None),
        ("[A=?x]", "[B=?x]", "[A=?x, B=?y]"),
        ("[A=(1)[N=sg], S=[A->(1)]]", "[S=[A=[P=3]]]", "[A=(1)[N=sg, P=3], S=[A->(1)]]"),
        ("[+F]", "[F=True]", "[+F]"),
        ("[+F]", "[F=1]", None),
        ("[+non-fin]", "[non-fin=True]", "[+non-fin]"),
        ("[+]", "[]", "[+]"),
        ("[-F]", "[F=0]", None),
        ("[F=3]", "[F='3']", None),
        ("[L=[a, ?x]]", "[L=[?y, b]]", "[L=[a, b]]"),
        ("[L=[a, b]]", "[L=[a, b, c]]", None),
        ("NP[NUM=sg]", "VP[NUM=sg]", None),
        ("VP", "VP/NP", None),
        ("VP/?x", "VP", None),
        ("VP/?x", "VP/NP[+WH]", "VP/NP[+WH]"),
        ("[A=?x, B=[C=?x]]", "[A=?y, B=?y]", None),
    ],
)
def test_unification(left, right, expected):
    assert unify(fs(left), fs(right)) == (expected and fs(expected))


@pytest.mark.parametrize(
    ("general", "specific"),
    [
        ("[]", "[F=[]]"),
        ("[F=[]]", "[F=a]"),
        ("[NUM=sg]", "[NUM=sg, PER=3]"),
        ("[A=[N=sg], B=[N=sg]]", "[A=(1)[N=sg], B->(1)]"),
        ("[A=?x, B=?y]", "[A=?x, B=?x]"),
        ("[A=?x, B=?x]", "[A=a, B=a]"),
    ],
)
def test_strict_subsumption(general, specific):
    assert subsumes(fs(general), fs(specific))
    assert not subsumes(fs(specific), fs(general))


def test_an_atom_has_no_identity():
    assert unify(fs("[A=?v, B=?v]"), fs("[A=x]")) == fs("[A=x, B=x]")


def test_an_empty_structure_is_true():
    assert unify(fs("[]"), fs("[]"))


def test_each_clash_has_its_path_and_both_values():
    clashes = explain(fs("[AGR=[NUM=sg, PER=3], CASE=nom]"), fs("[AGR=[NUM=pl, PER=3], CASE=acc]"))
    assert [(c.path, c.left, c.right) for c in clashes] == [
        (("CASE",), "nom", "acc"),
        (("AGR", "NUM"), "sg", "pl"),
    ]


def test_a_cycle_is_a_clash_that_says_so():
    (clash,) = explain(fs("[A=?x, B=[C=?x]]"), fs("[A=?y, B=?y]"))
    assert clash.is_cycle
    assert "cycle" in str(clash)


def test_a_structure_is_an_immutable_mapping_whose_shared_values_are_one_object():
    structure = fs("[AGR=(1)[NUM=sg, PER=3], SUBJ=[AGR->(1)], +FIN]")
    assert structure["AGR"] is structure["SUBJ", "AGR"]
    assert dict(structure["AGR"]) == {"NUM": "sg", "PER": 3}
    assert structure["FIN"] is True
    with pytest.raises(TypeError):
        structure.arcs["FIN"] = False


def test_a_structure_can_be_built_from_python_values_and_pickled():
    structure = FStruct(AGR={"PER": 3}, FIN=True, L=["a", "b"])
    assert pickle.loads(pickle.dumps(structure)) == fs("[AGR=[PER=3], +FIN, L=[a, b]]")


def test_depth_does_not_use_the_stack():
    deep, step = fs("[OUT=end]"), fs("[IN=[OUT=?x], NEXT=[OUT=[A=[B=[C=[D=[E=[F=?x]]]]]]]]")
    for _ in range(200):
        deep = unify(step, FStruct(IN=deep))["NEXT"]
    assert str(deep).count("[") == 1201
    assert explain(deep, deep) == []


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("[NUM=]", 6, 'missing after "NUM="'),
        ("[NUM=sg", 1, "never closed"),
        ("[A=a, A=b]", 7, "given twice"),
        ("[A->(1)]", 2, "not defined"),
        ("(1)[A->(1)]", 1, "contain itself"),
    ],
)
def test_a_mistake_has_its_column_and_cause(text, column, words):
    with pytest.raises(ReadError) as caught:
        fs(text)
    (problem,) = caught.value.problems
    assert problem.column == column
    assert words in problem.message
