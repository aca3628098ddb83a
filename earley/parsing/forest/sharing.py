"""The trees of a forest without cycles, built so that they share their subtrees."""

from collections.abc import Iterator, Sequence

from earley.parsing.forest.nodes import Constituent, Family
from earley.parsing.trees import Application, Drawing, Tree
from earley.parsing.trees.nodes import LARGEST_SMALL_TREE, SmallTree
from fstruct.support.garbage_collection import collector_paused
from grammar import Rule
from grammar.rule import Word

_MOST_REMEMBERED = 2000  # see `SharedTrees`
_FEW_TREES = 30  # see `SharedTrees`
_NO_OTHERS: Iterator[Family] = iter(())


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


class SharedTrees:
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
