"""Finds the derivations in a chart with clashes, and traces each clashing type to its definition.

`near_misses` are unified again as a `TracedDerivation`, and `ranked`: the likeliest mistake first.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from earley.diagnosis.data import Correction, Explanation, Place, Side, TreeClash
from earley.parsing.forest.nodes import Constituent, Family
from earley.parsing.trees import Application, Tree
from earley.parsing.typed.chart import TypedChart
from earley.parsing.typed.engine import TypedEngine
from earley.parsing.typed.trees import Replayed, TreeMaker
from fstruct.structure import value_of, view
from fstruct.types.tracing import ClashSide, Statement, TracedClash, TracingUnifier
from fstruct.values.graph import Graph, Ref
from fstruct.values.types import Definition, Type
from fstruct.values.walks import subgraph
from grammar import Rule
from grammar.tdl.contents import Instance, TypedRule, one_line

_ROOT = -1
"""The owner of the graph of the root. Any other graph is owned by a node of the tree."""
_MOST_CLASHES = 12  # an analysis with more explains nothing

# The costs of an analysis.
_CLASH = 1.0  # each clash is one more mistake
_SIDE_FROM_A_RULE = 0.4  # two words that disagree are likelier than a rule in the wrong place
_TYPE_WITH_FEATURES = 0.3  # agreement is among types without features
_RULE_WANTS_MORE = 0.05  # if the head lacks a complement, the rule is more often just the wrong one
_WHOLE_SIGN = 0.1  # a clash without a path says little
_NO_CLEAR_WORDS = 1.0  # the clashes name no word, or more than `_FEW_WORDS`
_PER_COST_OF_CORRECTION = 0.5  # an analysis is likelier if one of its words is easy to correct
_NO_CORRECTION = 5.0  # counts as that cost where there is no correction
_FAR_BEHIND = 0.9  # an analysis that costs so much more than the best is shown only on request
_FEW_WORDS = 3


def near_misses(
    chart: TypedChart, tops: Sequence[Constituent], rules: Sequence[Rule]
) -> Iterator[list[Application]]:
    """Yield a derivation for each of `tops`, and one for each clash below them, highest first."""
    reached_by: dict[Constituent, tuple[Constituent, Family] | None] = dict.fromkeys(tops)
    queue = list(tops)
    seen = set()
    for node in queue:  # the list grows
        for number, family in enumerate(_families(node)):
            _, daughters = family
            for daughter in daughters:
                if daughter not in reached_by and chart.clashes[daughter]:
                    reached_by[daughter] = node, family
                    queue.append(daughter)
            has_clash = chart.clashes[node] > sum(chart.clashes[each] for each in daughters)
            if has_clash or (reached_by[node] is None and number == 0):
                chosen = {node: family}
                top = node
                while above := reached_by[top]:
                    top, family_above = above
                    chosen[top] = family_above
                derivation = _derivation(top, chosen, rules)
                key = tuple((id(step.rule), step.start, step.end) for step in derivation)
                if key not in seen:
                    seen.add(key)
                    yield derivation


def _families(node: Constituent) -> Iterator[Family]:
    """Yield them in the order in which they were found, so that the first is part of no cycle."""
    return ((rule, daughters) for rule, item in node.endings for daughters in item.sequences())


def _derivation(
    top: Constituent, chosen: dict[Constituent, Family], rules: Sequence[Rule]
) -> list[Application]:
    derivation = []
    stack = [top]
    while stack:
        node = stack.pop()
        rule, daughters = chosen.pop(node) if node in chosen else next(_families(node))
        derivation.append(Application(rules[rule], node.start, node.end))
        stack += reversed(daughters)
    return derivation


def with_old_word(
    derivation: Sequence[Application], position: int, chart: TypedChart, rules: Sequence[Rule]
) -> Iterator[list[Application]]:
    """Yield `derivation` with each word that `chart` has at `position`, in place of its own."""
    span = position, position + 1
    own = [
        at
        for at, (rule, start, end, _) in enumerate(derivation)
        if (start, end) == span and isinstance(rule, TypedRule) and rule.is_lexical
    ]
    for word in chart.words:
        if own and (word.start, word.end) == span:
            yield [*derivation[: own[0]], *_derivation(word, {}, rules), *derivation[own[-1] + 1 :]]


class _FailedUnification(NamedTuple):
    """A clash between what the node `mother` needs and the node `daughter`."""

    mother: int
    daughter: int
    clash: TracedClash


class TracedDerivation:
    def __init__(
        self, derivation: Sequence[Application], root: Instance | None, engine: TypedEngine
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
        self.failures: list[_FailedUnification] = []
        is_finished = self._unify_all()
        self.clashes = len(self.failures)
        if not is_finished:
            self.failures = []
        sides = (side for failure in self.failures for side in failure.clash.sides)
        self.words = sorted({word for side in sides for word in self.words_of(side)})

    def _unify_all(self) -> bool:
        finished: list[int] = []
        for number, rule in reversed(list(enumerate(self._rules))):
            mother, *slots = self._unifier.contribute(rule.written, number, rule.definitions)
            self._nodes[number] = mother
            self._unifier.delete(mother, () if rule.is_entry else self._deleted)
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
        self.failures += (_FailedUnification(mother, daughter, c) for c in unifier.clashes[known:])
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

    def _described(self, failure: _FailedUnification, nodes: Sequence[Tree]) -> TreeClash:
        mother, daughter, (path, (ours, theirs)) = failure
        below = range(daughter, daughter + nodes[daughter].size)
        if _share_within(ours, below) > _share_within(theirs, below):
            ours, theirs = theirs, ours
        demand = self._side(ours, theirs.type, failure, nodes)
        sides = demand, self._side(theirs, ours.type, failure, nodes)
        first = self._definitions(mother)[0]
        rule = Place(first.file, first.line, one_line(first))
        slot = self._wanted[daughter]
        wanted, found = view(subgraph(slot, *slot.roots)), view(nodes[daughter].graph)
        return TreeClash(rule, path, sides, wanted, found, daughter, variable=None, is_typed=True)

    def _definitions(self, owner: int) -> Sequence[Definition]:
        if self._root and owner == _ROOT:
            return self._root.definitions
        return self._rules[owner].definitions

    def _side(
        self, side: ClashSide, rival: Type, failure: _FailedUnification, nodes: Sequence[Tree]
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


def ranked(
    analyses: Sequence[TracedDerivation], corrections: Sequence[Correction], keeps_unlikely: bool
) -> list[TracedDerivation]:
    """Return one of the analyses with the same clashes. Those that name new words come first."""
    cheapest = {each.changes[0].span[0]: each.cost for each in reversed(corrections)}
    costs = {}
    for analysis in analyses:
        corrected = [cheapest[at] for at in analysis.words if at in cheapest]
        total = sum(_cost(each, analysis) for each in analysis.failures)
        total += _PER_COST_OF_CORRECTION * min(corrected, default=_NO_CORRECTION)
        if not 0 < len(analysis.words) <= _FEW_WORDS:
            total += _NO_CLEAR_WORDS
        costs[analysis] = total
    distinct: dict[object, TracedDerivation] = {}
    ordered = sorted(analyses, key=lambda each: (costs[each], len(each.derivation)))
    for analysis in ordered:
        if costs[analysis] > costs[ordered[0]] + _FAR_BEHIND and not keeps_unlikely:
            break
        types = frozenset(side.type for each in analysis.failures for side in each.clash.sides)
        distinct.setdefault((types, *analysis.words), analysis)
    named: set[int] = set()
    new: list[TracedDerivation] = []
    repeated: list[TracedDerivation] = []
    for analysis in distinct.values():
        if named.issuperset(analysis.words):
            repeated.append(analysis)
        else:
            new.append(analysis)
        if len(analysis.words) <= _FEW_WORDS:
            named.update(analysis.words)
    return new + repeated


def _cost(failure: _FailedUnification, analysis: TracedDerivation) -> float:
    from_rules = [side for side in failure.clash.sides if not analysis.words_of(side)]
    cost = _CLASH + _SIDE_FROM_A_RULE * len(from_rules)
    if any(map(_has_features, from_rules)):
        cost += _RULE_WANTS_MORE
    if any(map(_has_features, failure.clash.sides)):
        cost += _TYPE_WITH_FEATURES
    if not failure.clash.path:
        cost += _WHOLE_SIGN
    return cost


def _has_features(side: ClashSide) -> bool:
    _, arcs = side.type.constraint.nodes[0]
    return bool(arcs)
