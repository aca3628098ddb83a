"""Sets of atoms, logic terms, sequences and sets."""

import pytest

from fstruct import FStruct, LimitError, ReadError, subsumes, unify

fs = FStruct.from_string


def term(text):
    return fs(f"[S=<{text}>]")["S"]


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        ("nom|acc", "acc|dat", "acc"),
        ("nom|acc|gen", "~gen", "acc|nom"),
        ("~gen", "~dat", "~(dat|gen)"),
        ("~gen", "nom", "nom"),
        ("~gen", "gen", None),
        ("nom|acc", "gen|dat", None),
        ("~gen", "[A=b]", None),
        ("1|3", "'1'", None),
    ],
)
def test_sets_of_atoms_unify_by_intersection(left, right, expected):
    assert unify(fs(f"[C={left}]"), fs(f"[C={right}]")) == (expected and fs(f"[C={expected}]"))


def test_a_shared_disjunction_narrows_everywhere():
    assert unify(fs("[A=(1)x|y, B->(1)]"), fs("[A=x]")) == fs("[A=x, B=x]")
    assert subsumes(fs("[A=x|y, B=x|y]"), fs("[A=(1)x|y, B->(1)]"))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (r"\x.walk(x)", r"\y.walk(y)"),
        (r"(\x.walk(x))(john)", "walk(john)"),
        (r"\x y.see(x,y)", r"\x.\y.(see(x)(y))"),
        (r"(\P.all x.P(x))(\y.dog(y))", "all z.dog(z)"),
        ("p & q | -r", "(p and q) or not r"),
        ("p ^ !q", "p ∧ ¬q"),
        ("p -> q <-> r", "(p implies q) iff r"),
        ("p => q <=> r", "(p -> q) <-> r"),
        ("a != b", "-(a == b)"),
        ("some x.p(x)", "exist y.p(y)"),
        ("forall x y.r(x,y)", "all x.all y.r(x,y)"),
        (r"(\x.c)((\x.x(x))(\x.x(x)))", "c"),
    ],
)
def test_terms_are_equal_after_reduction_and_up_to_renaming(left, right):
    assert term(left) == term(right)


def test_reduction_captures_no_variable():
    assert term(r"(\x.\y.see(x,y))(y)") == term(r"\z.see(y,z)") != term(r"\y.see(y,y)")
    assert term(str(term(r"(\x.\y.see(x,y))(y)"))) == term(r"\z.see(y,z)")


def test_a_term_is_reduced_when_its_variables_get_values():
    rule = fs("[SEM=<?vp(?subj)>, VP=?vp, NP=?subj]")
    assert str(unify(rule, fs(r"[VP=<\x.bark(x)>, NP=<fido>]"))["SEM"]) == "bark(fido)"


def test_a_term_without_a_normal_form_hits_the_step_limit():
    with pytest.raises(LimitError, match="--max-reduction-steps"):
        term(r"(\x.x(x))(\x.x(x))")


def test_drt_boxes_are_refused_by_name():
    with pytest.raises(ReadError, match="DRT boxes are not supported"):
        term(r"\x.([],[dog(x)])")


@pytest.mark.parametrize(
    ("formula", "values", "expected"),
    [
        ("(?a + ?b)", "A=(x, y), B=(z)", ("x", "y", "z")),
        ("(?a + ?b)", "A=(/), B=z", ("z",)),
        ("(?a, ?b)", "A=(x, y), B=z", (("x", "y"), "z")),
        ("{?a + ?b}", "A={x, y}, B={y, z}", frozenset("xyz")),
        ("{?a + ?b}", "A={/}, B={/}", frozenset()),
    ],
)
def test_sequences_and_sets_are_joined(formula, values, expected):
    result = unify(fs(f"[R={formula}, A=?a, B=?b]"), fs(f"[{values}]"))
    assert result["R"] == expected
    assert fs(str(result)) == result


@pytest.mark.parametrize("text", ["x!=>y", "p ==>q"])
def test_the_tip_of_an_arrow_is_no_part_of_a_name(text):
    with pytest.raises(ReadError, match="the arrows are"):
        term(text)


def test_a_term_is_filled_in_before_it_is_compared(earley):
    answer = earley("unify", "[A=?x,S=<f(?x)>]", "[A=k,S=<f(k)>]")
    assert (answer.status, "do not unify" in answer.out) == (0, False)
    assert "They unify: [A=k, S=<f(k)>]" in answer.out


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("[S={[A=a], [B=b]}]", "[S={[B=b], [A=a]}]"),
        ("[A=?a, S={?a, ?b}]", "[A=?a, S={?b, ?a}]"),
        ("[S={?a, ?b}, T=(?a, c)]", "[S={?b, ?a}, T=(?a, c)]"),
    ],
)
def test_the_written_order_of_a_set_does_not_matter(left, right):
    assert fs(left) == fs(right) == unify(fs(left), fs(right))


def test_a_part_of_a_structure_equals_the_same_part_read_alone():
    assert fs("[B=?b, X=[A=?a, S={?a, ?b}]]")["X"] == fs("[A=?a, S={?a, ?b}]")


def test_members_that_two_sets_share_are_paired_first():
    left, right = fs("[A=?a, B=?b, S={?a, ?b}]"), fs("[B=?b, C=?c, S={?b, ?c}]")
    assert unify(left, right) == fs("[A=?a, B=?b, C=?a, S={?a, ?b}]")
