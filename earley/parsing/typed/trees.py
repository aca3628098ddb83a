"""The trees of a typed grammar. A node has a label, the name of its rule, and its sign."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Forest
from earley.parsing.trees import Application, Tree
from earley.parsing.trees.nodes import Drawing
from earley.parsing.trees.values import KnownValues
from earley.parsing.typed.mrs import mrs_text
from fstruct import FStruct, Limits
from fstruct.notation.writer import write_value
from fstruct.structure import view
from fstruct.types.unifier import TypedUnifier, compact, filled
from fstruct.values.graph import Graph, Path, Ref, links
from fstruct.values.types import FIRST, TOP
from fstruct.values.walks import follow, subgraph
from grammar import Grammar
from grammar.tdl.contents import Instance, TypedContents, TypedRule

_FOR_APPENDING = ("APPEND", "APPEND-RESULT", "NEW-LIST", "END-LIST")
"""The Grammar Matrix computes its lists in these. They hold a copy of each list for each node."""
_LONGEST_VALUE = 60


class Replayed(NamedTuple):
    unifier: TypedUnifier
    nodes: list[Ref]  # the sign of each node of the tree, in preorder


def replay(
    derivation: Sequence[Application], roots: Sequence[Instance], limits: Limits
) -> Replayed | None:
    """Unify `derivation`, and then the first of `roots` that fits. Return None if that fails."""
    for root in roots:
        unifier = TypedUnifier(limits)
        nodes: list[Ref] = []
        finished: list[Ref] = []
        for application in reversed(derivation):
            mother, *daughters = unifier.add(application.rule.graph)
            if not all(unifier.unify(daughter, finished.pop()) for daughter in daughters):
                return None
            finished.append(mother)
            nodes.append(mother)
        if unifier.unify(nodes[-1], unifier.add(root.graph)[0]) and unifier.are_acyclic(nodes):
            return Replayed(unifier, nodes[::-1])
    return None


class NodeLabels:
    """Chooses the label of a node, such as NP: the first label that unifies with its sign."""

    def __init__(self, typed: TypedContents) -> None:
        path, top = typed.configuration.features("label-path"), typed.hierarchy.named(TOP)
        self._labels: list[tuple[str, Graph]] = []
        for instance in typed.instances.values():
            unifier = TypedUnifier()
            (root,) = unifier.add(instance.graph)
            assert type(root) is int
            name = unifier.value_at(root, path) if path else None
            text = None if name is None else unifier.type_of(name).text
            if text:
                # A label has a type of its own, which no sign has. Only its features count.
                arcs = {f: value for f, value in unifier.arcs(root).items() if f != path[0]}
                self._labels.append((text, unifier.copy([unifier.new(top, arcs)])))

    def label(self, graph: Graph, node: Ref) -> str:
        """Return the label of `node`, or the name of its type if no label fits."""
        for text, label in self._labels:
            unifier = TypedUnifier()
            unifier.add(graph)
            if unifier.unify(node, unifier.add(label)[0]):
                return text
        return str(graph.nodes[node][0])  # type: ignore[index]


def _hidden(typed: TypedContents) -> set[str]:
    return {*_FOR_APPENDING, *typed.configuration.features("deleted-daughters")}


class _Signs(KnownValues):
    __slots__ = ("picked", "typed")

    def __init__(self, whole: Graph, typed: TypedContents, picked: frozenset[str] | None) -> None:
        super().__init__(whole)
        self.typed = typed
        self.picked = picked  # the features to write into the labels; None for all

    def category(self, position: int) -> Graph:
        return compact(super().category(position))


class TypedTree(Tree):
    """`category` is the label. `graph` leaves out what says nothing, and `features` has all."""

    __slots__ = ()
    _values: _Signs

    @property
    def rule_name(self) -> str:
        assert isinstance(self.rule, TypedRule)
        return self.rule.identifier

    @property
    def features(self) -> FStruct:
        return view(filled(self.graph, _hidden(self._values.typed)))

    @property
    def mrs(self) -> str | None:
        return mrs_text(self.graph, self._values.typed)

    def picked_values(self) -> list[tuple[str, Graph]]:
        """Return the features that `showing` has picked, with their values. "" is the sign."""
        picked = self._values.picked
        if picked is None:
            return [("", self.graph)]
        whole = self._values.whole()
        values = []
        for name in sorted(picked):
            label, _, path = name.rpartition(":")
            if label in ("", self.category):
                node = _nearest(whole, whole.roots[self._position], tuple(path.upper().split(".")))
                if node is not None:
                    values.append((path.upper(), compact(subgraph(whole, node))))
        return values

    def labels(self) -> Iterator[str]:
        for node in self.subtrees():
            assert isinstance(node, TypedTree)
            parts = [node.rule_name]
            for name, value in node.picked_values():
                text = write_value(value)
                if name and len(text) > _LONGEST_VALUE:
                    text = f"{value.nodes[0][0]} & [ … ]"
                parts.append(f"{name} {text}".lstrip())
            yield f"{node.category}[{', '.join(parts)}]"

    def showing(self, *features: str, also: Iterable[str] = ()) -> Tree:
        """A feature, or a path such as "HEAD.CASE", is found at any depth, but not in lists."""
        picked = frozenset(features) if features else self.drawing.shown
        signs = _Signs(self.whole_graph(), self._values.typed, picked)
        return self.from_preorder(self._derivation(), signs, self.drawing._replace(shown=picked))

    def __reduce__(self) -> tuple[Any, ...]:
        signs = _Signs(self.whole_graph(), self._values.typed, self._values.picked)
        return TypedTree.from_preorder, (self._derivation(), signs, self.drawing)


def _nearest(graph: Graph, root: Ref, path: Path) -> Ref | None:
    queue, seen = [root], {root}
    for node in queue:
        if (value := follow(graph, node, path)) is not None:
            return value
        assert type(node) is int
        below = [ref for feature, ref in links(graph.nodes[node]) if feature != FIRST]
        queue += [ref for ref in below if ref not in seen]
        seen.update(below)
    return None


class TreeMaker:
    def __init__(self, grammar: Grammar, tokens: Sequence[str]) -> None:
        assert grammar.typed
        self._typed, self._tokens = grammar.typed, tokens
        self._drawing = Drawing(grammar.shown)
        self._labels = NodeLabels(grammar.typed)

    def tree(self, derivation: Sequence[Application], replayed: Replayed) -> Tree | None:
        """Return the tree of `derivation`, or None if its signs have a cycle."""
        whole = replayed.unifier.compact_copy(replayed.nodes, _hidden(self._typed))
        if whole is None:
            return None
        labelled = []
        for (rule, start, end, _), root in zip(derivation, whole.roots, strict=True):
            assert isinstance(rule, TypedRule)
            rule = rule.in_tree(self._labels.label(whole, root), self._tokens[start:end])
            labelled.append(Application(rule, start, end))
        signs = _Signs(whole, self._typed, frozenset())
        return TypedTree.from_preorder(labelled, signs, self._drawing)


def typed_trees(
    forest: Forest,
    grammar: Grammar,
    tokens: Sequence[str],
    cycles: bool,
    limits: Limits,
    most_tried: int | None = None,
) -> Iterator[Tree]:
    """Yield the tree of each derivation in `forest` that unifies as a whole."""
    assert grammar.typed
    if not forest.readings:
        return
    maker = TreeMaker(grammar, tokens)
    for derivation in islice(derivations(forest, grammar, cycles, limits), most_tried):
        replayed = replay(derivation, grammar.typed.roots, limits)
        tree = maker.tree(derivation, replayed) if replayed else None
        if tree:
            yield tree
