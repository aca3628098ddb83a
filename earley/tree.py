"""`Tree`: one reading of a sentence. No method recurses, so trees may be of any depth."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from earley.displayable import Displayable
from fstruct import FStruct
from fstruct.errors import visible
from fstruct.notation.writer import Writer
from fstruct.structure import view
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import NAME, SLASH, Graph
from fstruct.values.walks import restricted, subgraph
from grammar import Rule
from grammar.probabilities import log_of, spelt
from grammar.rule import Word, bare_category, bare_node, category_text


class Application(NamedTuple):
    """A rule applied to a span of tokens. A derivation is a list of these, in preorder."""

    rule: Rule
    start: int
    end: int
    cost: int | None = None
    """The probability of this step as a cost, a scaled -log p; see `grammar.probabilities`."""


class Drawing(NamedTuple):
    """What a grammar wants to be left out when its trees are drawn."""

    shown: frozenset[str] | None = None
    """The features to show; None for all."""
    spliced: frozenset[str] = frozenset()
    """The categories whose nodes give way to their daughters."""


_WHOLE = Drawing()


class Tree(Displayable):
    """A node of a parse tree, with all the nodes below it.

    The tree is resolved: a node also has the values that it gets by unification with its mother and
    sisters.
    """

    __slots__ = ("_cost", "_own_cost", "_position", "_whole", "children", "drawing", "rule", "span")

    def __init__(
        self,
        application: Application,
        children: "tuple[Tree | str, ...]",
        whole: Graph | None = None,
        position: int = 0,
        drawing: Drawing = _WHOLE,
    ) -> None:
        self.drawing = drawing
        self.rule = application.rule
        """The rule that built this node."""
        self.span = (application.start, application.end)
        """The tokens that it covers, as a slice."""
        self.children = children
        """Trees and words."""
        self._whole = whole  # has a root for each node of the tree; None if none has features
        self._position = position
        self._own_cost = self._cost = cost = application.cost
        if cost is not None:
            self._cost = cost + sum(c._cost or 0 for c in children if isinstance(c, Tree))

    @staticmethod
    def from_preorder(
        derivation: Sequence[Application], whole: Graph | None, drawing: Drawing = _WHOLE
    ) -> "Tree":
        """Build the tree of `derivation`.

        `whole` has one root for each node's category, in preorder. It is None without features.
        """
        finished: list[Tree] = []
        for position in reversed(range(len(derivation))):
            application = derivation[position]
            children = tuple(
                [s.text if isinstance(s, Word) else finished.pop() for s in application.rule.body]
            )
            finished.append(Tree(application, children, whole, position, drawing))
        return finished[0]

    @property
    def category(self) -> str:
        """The name of the category, such as "NP"."""
        return self.rule.name

    @property
    def graph(self) -> Graph:
        """The category with its name and features."""
        if self._whole is None:
            return bare_category(self.category)
        return subgraph(self._whole, self._whole.roots[self._position])

    @property
    def features(self) -> FStruct:
        """The features, without the name. A gap is the feature `*slash*`."""
        (kind, arcs), *others = self.graph.nodes
        arcs = tuple(arc for arc in arcs if arc[0] != NAME)
        return view(Graph((0,), ((kind if arcs else None, arcs), *others)))

    @property
    def log_probability(self) -> float | None:
        """The natural logarithm of the probability, which never underflows. None without one."""
        return None if self._cost is None else log_of(self._cost)

    @property
    def probability(self) -> float | None:
        """The probability of this subtree, or None if the grammar or model has no probabilities."""
        return None if self._cost is None else float(spelt(log_of(self._cost)))

    @property
    def has_features(self) -> bool:
        """Whether any rule of the whole tree has features."""
        return self._whole is not None

    @property
    def leaves(self) -> list[str]:
        """The words, from left to right."""
        return [part for part, _ in self.walk() if isinstance(part, str)]

    def subtrees(self) -> "Iterator[Tree]":
        """This node and all below it, in preorder."""
        return (part for part, _ in self.walk() if isinstance(part, Tree))

    def walk(self) -> "Iterator[tuple[Tree | str, int]]":
        """Nodes and words in preorder, each with its depth below this node."""
        stack: list[tuple[Tree | str, int]] = [(self, 0)]
        while stack:
            part, depth = stack.pop()
            yield part, depth
            if isinstance(part, Tree):
                stack += [(child, depth + 1) for child in reversed(part.children)]

    def labels(self) -> Iterator[str]:
        """Yield each node's category in the grammar's notation, in preorder.

        A variable that several nodes share has the same name in all their labels.
        """
        whole = self._whole
        if whole is None:
            yield from (node.category for node in self.subtrees())
            return
        name_of = Writer(whole).variable
        unifier = Unifier()
        roots = unifier.add(whole)
        for node in self.subtrees():
            graph = unifier.copy([roots[node._position]])
            names = {
                place: name_of(index)
                for index, place in unifier.copied.items()
                if whole.nodes[index][0] is None
            }
            yield category_text(graph, Writer(graph, names))

    def __str__(self) -> str:
        """The tree in labelled brackets, on one line."""
        labels, pieces, open_nodes = self.labels(), [], 0
        for part, depth in self.walk():
            pieces.append(")" * (open_nodes - depth) + (" " if depth else ""))
            if isinstance(part, Tree):
                label = next(labels)
                pieces.append("(" + (label if "[" in label else _without_brackets(label)))
            else:
                pieces.append(_without_brackets(part))
            open_nodes = depth + isinstance(part, Tree)
        return "".join(pieces) + ")" * open_nodes

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def _key(self) -> tuple[object, ...]:
        return tuple(
            (depth, part if isinstance(part, str) else (part.span, part.graph))
            for part, depth in self.walk()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def whole_graph(self) -> Graph:
        """Return one graph with a root for each node of this subtree, in preorder.

        Values that the nodes share are shared in the graph too.
        """
        nodes, whole = list(self.subtrees()), self._whole
        if whole is None:
            return Graph(tuple(range(len(nodes))), tuple(bare_node(n.category) for n in nodes))
        return subgraph(whole, *(whole.roots[node._position] for node in nodes))

    def showing(self, *features: str, also: Iterable[str] = ()) -> "Tree":
        """Return this tree with only `features`; by default, those that `%show` names.

        The features in `also` are kept too. "CASE" means that feature in any category, and
        "NP:CASE" only in an NP. A feature is kept with all that is nested in it, and a path
        such as "AGR.NUM" raises `ValueError`.
        """
        for name in features:
            if "." in name and not any(
                name.rpartition(":")[2] in n.features for n in self.subtrees()
            ):
                raise ValueError(f"{name} is a path; pick {name.partition('.')[0]} as a whole")
        picked = set(features) if features else self.drawing.shown
        if picked is None or self._whole is None:
            return self
        whole, kept = self.whole_graph(), {*picked, *also, NAME, SLASH}
        names = {
            root: node.category for root, node in zip(whole.roots, self.subtrees(), strict=True)
        }
        graph = restricted(
            whole, lambda root, name: name in kept or f"{names[root]}:{name}" in kept
        )
        return Tree.from_preorder(self._derivation(), graph, self.drawing._replace(shown=None))

    def _derivation(self) -> list[Application]:
        return [Application(node.rule, *node.span, node._own_cost) for node in self.subtrees()]

    def __reduce__(self) -> tuple[Any, ...]:
        return Tree.from_preorder, (
            self._derivation(),
            self._whole and self.whole_graph(),
            self.drawing,
        )


def _without_brackets(text: str) -> str:
    """Write brackets as the Penn Treebank does, so that other tools can read the tree."""
    return visible(text).replace("(", "-LRB-").replace(")", "-RRB-")
