"""The definition of a reading, run as a program: no chart, no packing, and the slow unifier."""

from functools import cache
from itertools import chain, combinations_with_replacement, product

from earley.parsing.trees import Application
from fstruct import FStruct
from fstruct.structure import graph_of, view
from fstruct.unification import nondestructive
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import STRUCTURE, Graph
from grammar.rule import Word


class EndlessError(Exception):
    """Without its features, the grammar gives the sentence infinitely many trees."""


def readings(grammar, words):
    """The shape of each reading, as `shape` gives it."""
    spans = _backbone_spans(grammar, words)
    done, numbers = {}, {}

    @cache
    def local_tree(rule, categories):
        """The mother, and a number that equal local trees share. None where there is a clash."""
        if local := _apply(rule, categories):
            return local["0"], numbers.setdefault(_identity(local), len(numbers))
        return None

    def derive(symbol, start, end, above):
        """Each way as (category, identity, shape)."""
        if isinstance(symbol, Word):
            return [(None, symbol.text, symbol.text)]
        key = symbol, start, end
        if key in above:
            raise EndlessError
        if key not in done:
            found = {}
            for rule in grammar.rules:
                for parts in _splits(rule, start, end, spans) if rule.name == symbol else ():
                    for daughters in product(*(derive(*part, {*above, key}) for part in parts)):
                        categories = tuple(d[0] for d in daughters if d[0] is not None)
                        if local := local_tree(rule, categories):
                            mother, number = local
                            identity = number, tuple(d[1] for d in daughters)
                            tree = symbol, *(d[2] for d in daughters)
                            found[identity] = mother, identity, tree
            done[key] = list(found.values())
        return done[key]

    ways = derive(grammar.start_name, 0, len(words), set())
    fitting = {each for each in {way[0] for way in ways} if _unify(each, grammar.start)}
    return [tree for category, _, tree in ways if category in fitting]


def derivations(grammar, words):
    """Each derivation of the backbone, with each choice of rules, as applications in preorder."""
    spans = _backbone_spans(grammar, words)

    def derive(symbol, start, end, above):
        if isinstance(symbol, Word):
            return [[]]
        if (key := (symbol, start, end)) in above:
            raise EndlessError
        return [
            [Application(rule, start, end), *chain(*daughters)]
            for rule in grammar.rules
            if rule.name == symbol
            for parts in _splits(rule, start, end, spans)
            for daughters in product(*(derive(*part, {*above, key}) for part in parts))
        ]

    return derive(grammar.start_name, 0, len(words), set())


def shape(tree):
    """A tree as nested tuples of names and words."""
    return tree if isinstance(tree, str) else (tree.category, *map(shape, tree.children))


def _unify(left, right):
    graph, _ = nondestructive.unify_graphs(graph_of(left), graph_of(right))
    return graph and view(graph)


def _apply(rule, categories):
    unifier = Unifier()
    arcs = {str(index): root for index, root in enumerate(unifier.add(rule.graph))}
    whole: Graph = unifier.copy([unifier.new(STRUCTURE, arcs)])
    return _unify(view(whole), FStruct({str(i): c for i, c in enumerate(categories, 1)}))


def _identity(local):
    """Each category, and which of the open values are one."""
    nodes, sharing = graph_of(local).nodes, []
    pending = [0]
    for index in pending:
        arcs = nodes[index][1]
        pending += [ref for _, ref in arcs if type(ref) is int]
        sharing += [] if arcs else [index]
    return tuple(local.values()), tuple(map(sharing.index, sharing))


def _splits(rule, start, end, spans):
    return filter(spans.issuperset, _all_splits(rule.body, start, end))


@cache
def _all_splits(body, start, end):
    if not body:
        return [[]] if start == end else []
    return [
        list(zip(body, (start, *cuts), (*cuts, end), strict=True))
        for cuts in combinations_with_replacement(range(start, end + 1), len(body) - 1)
    ]


def _backbone_spans(grammar, words):
    spans = {(Word(word), index, index + 1) for index, word in enumerate(words)}
    while more := {
        (rule.name, start, end)
        for rule in grammar.rules
        for start, end in combinations_with_replacement(range(len(words) + 1), 2)
        if (rule.name, start, end) not in spans
        and any(True for _ in _splits(rule, start, end, spans))
    }:
        spans |= more
    return spans
