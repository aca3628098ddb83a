"""Chooses the label of a node, such as NP: the first label that unifies with its sign."""

from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph, Ref
from fstruct.values.types import TOP
from grammar.tdl.contents import TypedContents


class NodeLabels:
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
