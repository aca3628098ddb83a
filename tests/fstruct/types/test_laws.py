"""The laws of unification and subsumption, on random type hierarchies."""

import pickle
import random
from contextlib import suppress
from itertools import combinations

import pytest

from fstruct import explain, subsumes, unify
from fstruct.structure import graph_of, view
from fstruct.types.hierarchy import FaultError, TypeHierarchy
from fstruct.types.unifier import filled
from fstruct.unification import nondestructive
from fstruct.values.types import TOP, Definition, Fact
from fstruct.values.walks import subgraph
from grammar.tdl.contents import read_structure

SEEDS = range(36)


def random_hierarchy(generator):
    """Three layers of types. A constraint uses only lower layers, so none is endless."""
    definitions, values, features = {}, [TOP], []
    for layer in "abc":
        names, own = [], {}
        for number in range(7):
            name = f"{layer}{number}"
            parents = names[:1] if number < 3 else generator.sample(names[1:4], 2)
            facts = [Fact((), "type", parent, 0) for parent in parents]
            own[name] = {feature for parent in parents for feature in own[parent]}
            if layer != "a" and (not number or generator.random() < 0.3):
                own[name].add(name.upper())
                features.append(name.upper())
                facts.append(Fact((name.upper(),), "type", generator.choice(values), 0))
            elif own[name] and generator.random() < 0.4:
                chosen = generator.choices(sorted(own[name]), k=2)
                kind, value = generator.choice([("tag", "#x"), ("type", generator.choice(values))])
                facts += [Fact((feature,), kind, value, 0) for feature in chosen]
            definitions[name] = [Definition(name, tuple(facts))]
            names.append(name)
        values += names * 2
    hierarchy = TypeHierarchy(definitions)
    is_usable = not hierarchy.problem_of(hierarchy.named("c0"))
    return (hierarchy, features) if is_usable else random_hierarchy(generator)


def random_structure(generator, hierarchy, features):
    """Adds random facts about the paths that the structure has, unless they clash."""
    names = [*hierarchy.order.written, '"s"', '"t"']
    facts = (Fact((), "type", "c0", 0),)
    graph = filled(hierarchy.structure([Definition("it", facts)]))
    for number in range(9):
        paths = [random_path(generator, graph) for _ in range(2)]
        if generator.random() < 0.25:
            more = [Fact(path, "tag", f"#{number}", 0) for path in paths]
        elif generator.random() < 0.2:
            more = [Fact((*paths[0], generator.choice(features)), "type", TOP, 0)]
        else:
            more = [Fact(paths[0], "type", generator.choice(names), 0)]
        with suppress(FaultError):
            graph = filled(hierarchy.structure([Definition("it", (*facts, *more))]))
            facts += tuple(more)
    return view(graph)


def random_path(generator, graph):
    path, node = [], 0
    while graph.nodes[node][1] and generator.random() < 0.65:
        feature, node = generator.choice(graph.nodes[node][1])
        path.append(feature)
    return tuple(path)


@pytest.fixture(scope="module")
def worlds():
    found = []
    for seed in SEEDS:
        generator = random.Random(seed)
        hierarchy, features = random_hierarchy(generator)
        found.append(
            (hierarchy, [random_structure(generator, hierarchy, features) for _ in range(7)])
        )
    return found


def pairs(worlds):
    return [pair for _, structures in worlds for pair in combinations(structures, 2)]


def test_the_sample_has_clashes_successes_and_bounds_that_no_one_wrote(worlds):
    results = [unify(a, b) for a, b in pairs(worlds)]
    assert sum(result is None for result in results) > 30
    assert (
        sum(
            result not in (None, *pair) for result, pair in zip(results, pairs(worlds), strict=True)
        )
        > 75
    )
    assert (
        sum("&" in str(kind) for each in filter(None, results) for kind, _ in graph_of(each).nodes)
        > 5
    )


def test_a_bound_has_exactly_the_common_subtypes(worlds):
    for hierarchy, _ in worlds:
        written = list(hierarchy.order.written.values())
        above = {each: set(each.ancestors()) for each in written}
        for left, right in combinations(written, 2):
            common = {each for each in written if {left, right} <= above[each]}
            bound = hierarchy.order.bound(left, right)
            assert {each for each in written if bound and bound.subsumes(each)} == common


def test_unification_is_commutative_and_idempotent(worlds):
    for a, b in pairs(worlds):
        assert unify(a, b) == unify(b, a)
        assert unify(a, a) == a


def test_unification_is_associative(worlds):
    for _, structures in worlds:
        for a, b, c in combinations(structures[:6], 3):
            first, second = unify(a, b), unify(b, c)
            assert (first and unify(first, c)) == (second and unify(a, second))


def test_a_structure_subsumes_another_exactly_if_it_adds_nothing_to_it(worlds):
    for a, b in pairs(worlds):
        both = unify(a, b)
        assert (subsumes(a, b), subsumes(b, a)) == (both == b, both == a)
        assert both is None or (subsumes(a, both) and subsumes(b, both))


def test_both_unifiers_agree(worlds):
    for a, b in pairs(worlds):
        graph, _ = nondestructive.unify_graphs(graph_of(a), graph_of(b))
        assert (graph and view(filled(graph))) == unify(a, b)
        assert bool(explain(a, b)) == (graph is None)


def test_every_node_of_a_result_obeys_the_constraints_of_all_its_written_supertypes(worlds):
    for result in filter(None, (unify(a, b) for a, b in pairs(worlds)[::3])):
        graph = graph_of(result)
        for index, (type_, _) in enumerate(graph.nodes):
            node = view(subgraph(graph, index))
            assert all(subsumes(view(above.constraint), node) for above in type_.ancestors())


def test_the_text_of_a_structure_reads_back(worlds):
    for hierarchy, structures in worlds:
        for each in filter(None, [*structures, *map(unify, structures, structures[1:])]):
            assert view(filled(read_structure(str(each), "text", hierarchy))) == each


def test_a_pickled_structure_has_the_same_types(worlds):
    for _, structures in worlds[:5]:
        assert pickle.loads(pickle.dumps(structures)) == structures


def test_structures_of_two_grammars_are_refused(worlds):
    with pytest.raises(ValueError, match="two different grammars"):
        unify(worlds[0][1][0], worlds[1][1][0])
