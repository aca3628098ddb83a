"""Unpacks the trees of a forest. They are resolved: a node has the values from its whole tree.

Most trees are resolved only when their features are read. A tree with a term, a sequence or a set
is resolved at once, because only these can hit a limit, and reading a tree must not fail.
"""

import math
from collections.abc import Iterator, Sequence

from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Constituent, Family, Forest, check_tree_size
from earley.parsing.trees import Application, Drawing, Tree
from earley.parsing.trees.lazy_values import LazyValues, LocalSteps
from earley.parsing.trees.nodes import LARGEST_SMALL_TREE, SmallTree, TreeCopy, building
from earley.parsing.trees.values import KnownValues, TreeValues, unify_derivation
from fstruct import Limits
from fstruct.support.garbage_collection import collector_paused
from fstruct.values.formulas import Formula
from fstruct.values.graph import FRESH, Graph
from grammar import Grammar, Rule
from grammar.rule import Word

_MOST_RULES = 1000  # so many rules are remembered to have no formula
_MOST_REMEMBERED = 2000  # see `_SharedTrees`
_FEW_TREES = 30  # see `_SharedTrees`
_NO_OTHERS: Iterator[Family] = iter(())


def trees_in(forest: Forest, grammar: Grammar, cycles: bool, limits: Limits) -> Iterator[Tree]:
    """Yield the tree of each derivation in `forest`, in the order of `derivations`."""
    resolver = _Resolver(grammar, limits)
    if grammar.costs or grammar.list_names or forest.readings == math.inf:
        # `_SharedTrees` does not rank trees, flatten lists or limit the rounds through a cycle.
        yield from map(resolver.tree, derivations(forest, grammar, cycles, limits))
        return
    shared = _SharedTrees(grammar.rules, resolver.drawing)
    for root in forest.roots_in_order():
        for shape in shared.trees(root):
            check_tree_size(shape.size, limits)
            yield shape if shared.are_final and resolver.has_plain_start else resolver.copy(shape)


def resolve(derivation: Sequence[Application], grammar: Grammar, limits: Limits) -> Tree:
    """The tree of a derivation that is given in preorder."""
    return _Resolver(grammar, limits).tree(derivation)


class _Resolver:
    """Makes the trees of one sentence. They share the unifications that they have in common."""

    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        self.drawing = Drawing(grammar.shown, grammar.spliced)
        self._start = grammar.start_graph
        self.has_plain_start = len(self._start.nodes[0][1]) == 1
        self._start_has_formula = _has_formula(self._start)
        self._limits = limits
        self._steps = LocalSteps(self._start, self._limits)
        self._without_formula: dict[int, Rule] = {}  # by `id`, which is quicker than a rule's hash

    def tree(self, derivation: Sequence[Application]) -> Tree:
        """Return the tree of a derivation that is given in preorder."""
        with building(len(derivation)):
            values = self._values([step.rule for step in derivation])
            return Tree.from_preorder(derivation, values, self.drawing)

    def copy(self, shape: Tree) -> Tree:
        """Return the resolved tree for `shape`, which has no features and may be shared."""
        with building(shape.size):
            return TreeCopy(shape, self._values([node.rule for node in shape.subtrees()]))

    def _values(self, rules: list[Rule]) -> TreeValues | None:
        if self.has_plain_start and all(rule.is_plain for rule in rules):
            return None
        if self._steps.is_full or len(self._without_formula) > _MOST_RULES:
            self._steps = LocalSteps(self._start, self._limits)  # earlier trees keep the old one
            self._without_formula.clear()
        if self._start_has_formula or self._any_has_formula(rules):
            return KnownValues(unify_derivation(rules, self._start, self._limits))
        return LazyValues(rules, self._steps)

    def _any_has_formula(self, rules: list[Rule]) -> bool:
        checked = self._without_formula
        for rule in rules:
            if id(rule) not in checked:
                if _has_formula(rule.graph):
                    return True
                checked[id(rule)] = rule
        return False


def _has_formula(graph: Graph) -> bool:
    """Return whether `graph` has a term, a sequence or a set.

    Even a term without holes counts: two equal terms may be spelt with different bound variables,
    so `LocalSteps` must not take one for the other.
    """
    kinds: set[type] = {type(kind) for kind, _ in graph.nodes}
    kinds.update([type(ref) for _, arcs in graph.nodes for _, ref in arcs])
    return any(issubclass(kind, Formula) for kind in kinds) or (FRESH, ()) in graph.nodes


class _FamilyLink:
    """One family of `node`, in a linked list of its families that grows on demand.

    `upcoming` is the family after this one, or None. `others` yields those after `upcoming`, and
    only the last link of the list takes from it.
    """

    __slots__ = ("application", "has_few_trees", "next", "node", "others", "phrases", "upcoming")

    def __init__(
        self, node: Constituent, family: Family, others: Iterator[Family], rules: Sequence[Rule]
    ) -> None:
        self.node = node
        index, daughters = family
        self.application = Application(rules[index], node.start, node.end)
        self.phrases = [daughter for daughter in daughters if daughter.endings]
        self.has_few_trees = (node.count or 0) <= _FEW_TREES
        self.others = others
        self.upcoming = next(others, None)
        self.next: _FamilyLink | None = None


class _Subtree:
    """One `tree` of a node, with the choices that made it. It never changes.

    `daughters` has a subtree for each of the family's phrases. `changing` is the index of the last
    one that has a further tree, or -1. `is_last` says that the node has no further tree.
    """

    __slots__ = ("changing", "daughters", "family", "is_last", "tree")

    def __init__(self, family: _FamilyLink, daughters: "list[_Subtree]", drawing: Drawing) -> None:
        children: list[Tree | str] = []
        changing = -1
        size = 1
        for daughter in daughters:
            if not daughter.is_last:
                changing = len(children)
            children.append(daughter.tree)
            size += daughter.tree.size
        body = family.application.rule.body
        if len(body) > len(children):
            trees = iter(children)
            children = [each.text if isinstance(each, Word) else next(trees) for each in body]
        if size <= LARGEST_SMALL_TREE:
            self.tree: Tree = SmallTree(family.application, tuple(children), size, drawing)
        else:
            self.tree = Tree(family.application, tuple(children), drawing=drawing)
        self.changing: int = changing
        self.is_last: bool = changing < 0 and family.upcoming is None
        if not self.is_last:  # otherwise nobody needs the choices, and their memory is freed
            self.family = family
            self.daughters = daughters


class _SharedTrees:
    """Builds the trees of a forest without cycles, so that they share their subtrees.

    The trees of a node are counted through like the numbers from 000 to 999. The last daughter that
    has a further tree takes it, and the daughters after it begin again with their first. If no
    daughter has one, the node takes its next family. So only the nodes above the change are new.
    These trees have no features, because a node's features depend on the tree that it is in.

    It remembers the first subtree of each node, with the families that follow. For a node with few
    trees, it also remembers which subtree follows which: these come round again and again. Keeping
    the others would cost the garbage collector more time than it saves. To keep its memory bounded,
    it forgets everything when it has more than `_MOST_REMEMBERED` further families and subtrees.
    """

    def __init__(self, rules: Sequence[Rule], drawing: Drawing) -> None:
        self._rules = rules
        self._drawing = drawing
        self._first: dict[Constituent, _Subtree] = {}
        self._following: dict[_Subtree, _Subtree] = {}
        self._further_families = 0
        self.are_final = True
        """Whether the trees so far can be used as they are.

        They cannot if a rule has features, or if a node is empty: it may be twice in one tree.
        """

    def trees(self, root: Constituent) -> Iterator[Tree]:
        """Yield the trees of `root`, in the order of `earley.parsing.forest.enumeration`."""
        with collector_paused():
            subtree = self._first_of(root)
        yield subtree.tree
        while not subtree.is_last:
            if len(self._following) + self._further_families > _MOST_REMEMBERED:
                self._first.clear()
                self._following.clear()
                self._further_families = 0
            subtree = self._after(subtree)
            yield subtree.tree

    def _after(self, top: _Subtree) -> _Subtree:
        """Return the subtree that follows `top`, which is not the last one of its node."""
        following, first = self._following, self._first
        above: list[_Subtree] = []
        old = top
        new = None
        while new is None and old.changing >= 0:
            above.append(old)
            old = old.daughters[old.changing]
            new = following.get(old)
        if new is None:
            family = self._next_family(old.family)
            daughters = [first.get(node) or self._first_of(node) for node in family.phrases]
            new = _Subtree(family, daughters, self._drawing)
            if family.has_few_trees:
                following[old] = new
        while above:
            old = above.pop()
            daughters = old.daughters[: old.changing]
            daughters.append(new)
            for node in old.family.phrases[len(daughters) :]:
                daughters.append(first.get(node) or self._first_of(node))
            new = _Subtree(old.family, daughters, self._drawing)
            if old.family.has_few_trees:
                following[old] = new
        return new

    def _first_of(self, top: Constituent) -> _Subtree:
        """Build the first subtree of `top`, and of the nodes below it that have none yet."""
        first = self._first
        stack: list[Constituent | _FamilyLink] = [top]  # a family waits below its daughters
        while stack:
            entry = stack.pop()
            if isinstance(entry, _FamilyLink):
                daughters = [first[node] for node in entry.phrases]
                first[entry.node] = _Subtree(entry, daughters, self._drawing)
            elif entry not in first:
                family = entry.only_family()
                others = _NO_OTHERS if family else entry.families()
                link = self._link(entry, family or next(others), others)
                stack.append(link)
                stack += link.phrases
        return first[top]

    def _next_family(self, link: _FamilyLink) -> _FamilyLink:
        if link.next is None:
            assert link.upcoming is not None, "the subtree was not the last"
            link.next = self._link(link.node, link.upcoming, link.others)
            self._further_families += 1
        return link.next

    def _link(self, node: Constituent, family: Family, others: Iterator[Family]) -> _FamilyLink:
        if node.start == node.end or not self._rules[family[0]].is_plain:
            self.are_final = False
        return _FamilyLink(node, family, others, self._rules)
