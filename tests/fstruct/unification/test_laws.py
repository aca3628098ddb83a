"""The algebra of unification, on random structures."""

from copy import deepcopy
from itertools import permutations

from hypothesis import given, settings

from fstruct import FStruct, explain, subsumes, unify
from fstruct.limits import DEFAULT_LIMITS
from fstruct.structure import graph_of
from fstruct.unification import nondestructive
from fstruct.unification.quasi_destructive import unify_graphs
from fstruct.unification.relaxed import RelaxingUnifier
from tests.support.structures import (
    closed_structures,
    formula_texts,
    related_structures,
    structures,
)


@given(structures, structures)
def test_unification_is_commutative(a, b):
    assert unify(a, b) == unify(b, a)


@given(closed_structures, closed_structures, closed_structures)
def test_unification_is_associative(a, b, c):
    left, right = unify(a, b), unify(b, c)
    assert (left and unify(left, c)) == (right and unify(a, right))


@given(related_structures())
def test_the_order_does_not_matter_for_formulas_over_shared_variables(three):
    results = {unify(unify(a, b), c) for a, b, c in permutations(three)}
    assert three[0] == three[1]
    assert results == {unify(three[0], three[2])} != {None}


def test_an_open_formula_is_compared_as_it_stands():
    """This is the one exception to associativity. The notation page states it."""
    a, b, c = map(FStruct.from_string, ["[A=?x, S=<f(?x)>]", "[S=<f(k)>]", "[A=k]"])
    assert unify(a, b) is None
    assert unify(unify(a, c), b) == unify(b, c)


@given(structures)
def test_unification_is_idempotent(a):
    assert unify(a, a) == a


@given(closed_structures, closed_structures)
def test_the_result_is_an_upper_bound(a, b):
    result = unify(a, b)
    assert result is None or (subsumes(a, result) and subsumes(b, result))


@given(closed_structures, closed_structures, closed_structures)
def test_the_result_subsumes_every_upper_bound(a, b, c):
    for bound in (c, unify(a, c), unify(b, c), (more := unify(a, c)) and unify(more, b)):
        if bound and subsumes(a, bound) and subsumes(b, bound):
            assert subsumes(unify(a, b), bound)


@given(structures, structures)
def test_a_structure_subsumes_those_to_which_it_adds_nothing(a, b):
    assert subsumes(a, b) == (unify(a, b) == b)


@given(structures, structures)
def test_equality_is_mutual_subsumption(a, b):
    assert (a == b) == (subsumes(a, b) and subsumes(b, a))


@given(structures, structures)
def test_both_unifiers_agree_and_leave_their_inputs_alone(a, b):
    left, right = graph_of(a), graph_of(b)
    before = deepcopy((left, right))
    assert unify_graphs(left, right) == nondestructive.unify_graphs(left, right)[0]
    assert (left, right) == before


@settings(max_examples=400)
@given(formula_texts(), formula_texts())
def test_all_three_unifiers_fill_formulas_alike(a, b):
    left, right = (graph_of(FStruct.from_string(text)) for text in (a, b))
    expected = unify_graphs(left, right)
    assert nondestructive.unify_graphs(left, right)[0] == expected
    relaxing = RelaxingUnifier(DEFAULT_LIMITS)
    (root,), (other,) = relaxing.add(left), relaxing.add(right)
    assert (relaxing.relax(root, other) == []) == (expected is not None)


@given(structures, structures)
def test_there_is_a_clash_exactly_when_unification_fails(a, b):
    assert bool(explain(a, b)) == (unify(a, b) is None)


@given(structures, structures)
def test_printing_and_reading_round_trips(a, b):
    for structure in filter(None, (a, unify(a, b))):
        again = FStruct.from_string(str(structure))
        assert (again, hash(again)) == (structure, hash(structure))
