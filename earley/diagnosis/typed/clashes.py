"""Unifies a derivation that has clashes, and traces each of their types to its definition."""

from collections.abc import Sequence
from typing import NamedTuple

from earley.diagnosis.data import Explanation, Place, Side, TreeClash
from earley.parsing.trees import Application, Tree
from earley.parsing.typed.engine import TypedEngine
from earley.parsing.typed.trees import Replayed, TreeMaker
from fstruct.structure import value_of, view
from fstruct.types.tracing import ClashSide, Statement, TracedClash, TracingUnifier
from fstruct.values.graph import Graph, Ref
from fstruct.values.types import Definition, Type
from fstruct.values.walks import subgraph
from grammar.tdl.contents import Instance, TypedRule, one_line

_ROOT = -1
"""The owner of the graph of the root. Any other graph is owned by a node of the tree."""
_MOST_CLASHES = 12  # an analysis with more explains nothing


class FailedUnification(NamedTuple):
    """A clash between what the node `mother` needs and the node `daughter`."""

    mother: int
    daughter: int
    clash: TracedClash


class TracedDerivation:
    def __init__(
        self,
        derivation: Sequence[Application],
        root: Instance | None,
        engine: TypedEngine,
    ) -> None:
        """Unify `derivation`, and then `root`. Raises `LimitError`.

        `failures` stays empty if there is no clash, or if there are too many to be of use.
        """
        self.derivation = derivation
        self._root = root
        self._rules = [step.rule for step in derivation if isinstance(step.rule, TypedRule)]
        configuration = engine.typed.configuration
        main = next(iter(configuration.features("semantics-path")), "")
        self._unifier = TracingUnifier(engine.limits, _MOST_CLASHES, main, engine.left_out)
        self._deleted = configuration.features("deleted-daughters")
        self._nodes: list[Ref] = [0] * len(derivation)
        self._wanted: dict[int, Graph] = {}
        self.failures: list[FailedUnification] = []
        is_finished = self._unify_all()
        self.clashes = len(self.failures)
        if not is_finished:
            self.failures = []
        sides = (side for failure in self.failures for side in failure.clash.sides)
        self.words = sorted({word for side in sides for word in self.words_of(side)})

    def _unify_all(self) -> bool:
        finished: list[int] = []
        for number, rule in reversed(list(enumerate(self._rules))):
            self._nodes[number], *slots = self._unifier.contribute(
                rule.written, number, rule.definitions
            )
            self._unifier.delete(self._nodes[number], () if rule.is_entry else self._deleted)
            for place, slot in enumerate(slots, 1):
                daughter = finished.pop()
                self._wanted[daughter] = rule.graph._replace(roots=(rule.graph.roots[place],))
                if not self._unify(number, slot, daughter):
                    return False
            finished.append(number)
        if self._root is None:
            return True
        self._wanted[0] = self._root.graph
        (slot,) = self._unifier.contribute(self._root.graph, _ROOT, self._root.definitions)
        return self._unify(_ROOT, slot, 0)

    def _unify(self, mother: int, slot: Ref, daughter: int) -> bool:
        unifier = self._unifier
        known = len(unifier.clashes)
        unifier.root = slot
        goes_on = unifier.unify(slot, self._nodes[daughter])
        self.failures += (FailedUnification(mother, daughter, c) for c in unifier.clashes[known:])
        return goes_on

    def words_of(self, side: ClashSide) -> list[int]:
        """Return the tokens whose entries or lexical rules have brought the type of `side`."""
        owners = (part.owner for part, _ in side.sources if self._is_word(part.owner))
        nodes = (self.derivation[owner] for owner in owners)
        return sorted({at for node in nodes for at in range(node.start, node.end)})

    def _is_word(self, owner: int) -> bool:
        return owner != _ROOT and self._rules[owner].is_lexical

    def explanation(self, maker: TreeMaker) -> Explanation | None:
        """Return the tree with its clashes, or None if going on after them has made a cycle."""
        self._unifier.mark_clashes()
        tree = maker.tree(self.derivation, Replayed(self._unifier, self._nodes))
        if tree is None:
            return None
        nodes = list(tree.subtrees())
        return Explanation(tuple(self._described(each, nodes) for each in self.failures), tree)

    def _described(self, failure: FailedUnification, nodes: Sequence[Tree]) -> TreeClash:
        mother, daughter, (path, (ours, theirs)) = failure
        below = range(daughter, daughter + nodes[daughter].size)
        if _share_within(ours, below) > _share_within(theirs, below):
            ours, theirs = theirs, ours
        sides = (
            self._side(ours, theirs.type, failure, nodes),
            self._side(theirs, ours.type, failure, nodes),
        )
        wanted = self._wanted[daughter]
        first = self._definitions(mother)[0]
        return TreeClash(
            Place(first.file, first.line, one_line(first)),
            path,
            sides,
            view(subgraph(wanted, *wanted.roots)),
            view(nodes[daughter].graph),
            daughter,
            variable=None,
            is_typed=True,
        )

    def _definitions(self, owner: int) -> Sequence[Definition]:
        if self._root and owner == _ROOT:
            return self._root.definitions
        return self._rules[owner].definitions

    def _side(
        self, side: ClashSide, rival: Type, failure: FailedUnification, nodes: Sequence[Tree]
    ) -> Side:
        """Of the nodes that have brought the type, a word is named first."""
        owners = [part.owner for part, _ in side.sources] or [failure.mother]
        source = max(range(len(owners)), key=lambda at: self._is_word(owners[at]))
        owner = owners[source]
        own = self._definitions(owner)[0]
        statement = side.statement(rival, source) or Statement(own, None)
        node = nodes[max(owner, 0)]
        return Side(
            value=value_of(Graph((0,), (side.type.bare,))),
            words=tuple(self.words_of(side)),
            node=None if owner == _ROOT else owner,
            span=node.span,
            rule=Place(statement.definition.file, statement.line, one_line(statement.definition)),
            category=node.category,
            path=failure.clash.path,
            is_demand=owner == failure.mother,
            definition=statement.definition.name,
            applied=own.name,
        )


def _share_within(side: ClashSide, owners: range) -> float:
    """Return the share of the sources of `side` that belong to one of `owners`."""
    within = [part for part, _ in side.sources if part.owner in owners]
    return len(within) / len(side.sources) if within else 0
