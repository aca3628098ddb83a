"""Unifies the rules of a reduction with their daughters, and packs the results into a forest.

A rule with k daughters can have about n^k paths in the stack. So the paths are not listed. A rule
takes one daughter at a time, and all paths that give the same dotted rule over the same span go on
as one `Partial`. This keeps the work cubic, as in the binary GLR of Scott, Johnstone and
Economopoulos (2007).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from earley.parsing.classroom.grammar_and_sentence import GrammarAndSentence
from earley.parsing.forest.nodes import Constituent, Label, PackedItem
from earley.transitions.glr.stack import StateNode
from fstruct.support.trampoline import Recursion, run
from fstruct.values.graph import Graph
from grammar import Rule
from grammar.analysis.growth import building_cost
from grammar.analysis.output_features import without_features
from grammar.dotted import Category, DottedRule
from grammar.rule import Symbol, Word
from grammar.tables.productions import Production, Productions

_UNIFICATION_COST = 4  # in steps of the tuned parser
_NEW_GRAPH_COST = 80  # new graphs cost most, so that growing categories stop soon
_NODE_COST = 2  # and this much for each of their nodes
_NO_FEATURES = Graph((), ())


@dataclass(eq=False, slots=True)
class Partial:
    """A rule whose first daughters have been found from `start` on. `item` has all the ways."""

    dotted: DottedRule
    start: int
    item: PackedItem | None
    """None before the first daughter."""
    after: "dict[Constituent, Partial | None]" = field(default_factory=dict)
    """What each daughter that was tried has made of it; None for a clash."""
    mother: Constituent | None = None


class Phrases:
    """The words and phrases of one sentence. Each category over each span is made only once."""

    def __init__(
        self,
        task: GrammarAndSentence,
        productions: Productions,
        index_of: Mapping[Rule, int],
        left_out: frozenset[str],
    ) -> None:
        """`index_of` has the index of each rule. The phrases do not get the features `left_out`."""
        self._left_out = left_out
        self._task = task
        self._productions = productions
        self._index_of = index_of
        self._constituents: dict[tuple[Label, int, int], Constituent] = {}
        self._partials: dict[tuple[DottedRule, int, int], Partial] = {}
        self._graphs: set[Graph] = set()
        self._begun: dict[tuple[int, int], list[Partial]] = {}
        self._along: dict[tuple[StateNode, int, int], list[Partial]] = {}
        self._empty: dict[tuple[Symbol, int], dict[Constituent, None]] = {}

    def word(self, word: Word, start: int, end: int) -> Constituent:
        return self._constituent(Label(word, _NO_FEATURES), start, end)

    def reduce(
        self, production: Production, dot: int, below: StateNode, last: Sequence[Constituent]
    ) -> list[Constituent]:
        """Return the mothers that `production` builds, with `dot` daughters from the stack.

        The last of these is one of `last`, and the others lie on the paths down from `below`. The
        daughters after the dot are empty.
        """
        partials = self._along.get((below, production.number, dot - 1))
        if partials is None:
            partials = run(self._found_below(below, production, dot - 1))
        partials = self._advanced(partials, last)
        for name in production.body[dot:]:
            if partials:
                partials = self._advanced(partials, self.empty(name, last[0].end))
        return list(dict.fromkeys(self._mother(partial, last[0].end) for partial in partials))

    def empty(self, name: Symbol, position: int) -> list[Constituent]:
        """Return the empty phrases with this `name`, with all their derivations."""
        if (name, position) not in self._empty:
            productions = self._empty_productions(name, position)
            has_grown = True
            while has_grown:
                before = len(self._constituents)
                for production in productions:
                    partials = self._not_begun(production, position)
                    for daughter in production.body:
                        partials = self._advanced(partials, list(self._empty[daughter, position]))
                    found = self._empty[production.name, position]
                    found.update(dict.fromkeys(self._mother(each, position) for each in partials))
                has_grown = len(self._constituents) > before
        return list(self._empty[name, position])

    def unify(self, dotted: DottedRule, daughter: Constituent) -> DottedRule | None:
        """Move the dot over `daughter`. Return None if their features clash."""
        symbol, graph = daughter.category
        if isinstance(symbol, Word):
            return dotted.advance(symbol)
        advanced = dotted.advance(Category(symbol, graph), self._task.limits)
        if not dotted.rule.is_plain:
            self._task.spend(_UNIFICATION_COST)
            if advanced and advanced.graph not in self._graphs:
                self._graphs.add(advanced.graph)
                self._task.spend(_NEW_GRAPH_COST + _NODE_COST * building_cost(advanced.graph))
        return advanced

    def _found_below(
        self, node: StateNode, production: Production, dot: int
    ) -> Recursion[list[Partial]]:
        """Return the rules of `production`, advanced along each `dot` edges up to `node`."""
        if not dot:
            return self._not_begun(production, node.position)
        key = node, production.number, dot
        if key not in self._along:
            found = []
            for lower, daughters in node.edges.items():
                partials = yield self._found_below(lower, production, dot - 1)
                found += self._advanced(partials, list(daughters))
            self._along[key] = list(dict.fromkeys(found))
        return self._along[key]

    def _not_begun(self, production: Production, start: int) -> list[Partial]:
        key = production.number, start
        if key not in self._begun:
            rules = (
                DottedRule(rule, 0, without_features(rule.graph, self._left_out))
                for rule in production.rules
            )
            self._begun[key] = [Partial(dotted, start, None) for dotted in rules]
        return self._begun[key]

    def _advanced(self, partials: list[Partial], daughters: Sequence[Constituent]) -> list[Partial]:
        """Advance each of `partials` over each of `daughters`. A pair is unified only once."""
        self._task.spend(len(partials) * len(daughters))
        results = {}
        for partial in partials:
            for daughter in daughters:
                if daughter not in partial.after:
                    dotted = self.unify(partial.dotted, daughter)
                    packed = self._packed(dotted, partial, daughter) if dotted else None
                    partial.after[daughter] = packed
                if result := partial.after[daughter]:
                    results[result] = True
        return list(results)

    def _packed(self, dotted: DottedRule, before: Partial, daughter: Constituent) -> Partial:
        """Return the one `Partial` for `dotted` over its span, with one more way to it."""
        key = dotted, before.start, daughter.end
        if (partial := self._partials.get(key)) is None:
            item = PackedItem(before.start, [])
            partial = self._partials[key] = Partial(dotted, before.start, item)
        assert partial.item
        partial.item.links += [before.item, daughter]
        return partial

    def _mother(self, complete: Partial, end: int) -> Constituent:
        if complete.mother is None:
            rule, category = complete.dotted.rule, complete.dotted.mother
            if not rule.is_plain and category.graph not in self._graphs:
                self._graphs.add(category.graph)
                self._task.note_built(rule, category)
            complete.mother = self._constituent(Label(*category), complete.start, end)
            item = complete.item or PackedItem(end, [])
            complete.mother.endings.append((self._index_of[rule], item))
        return complete.mother

    def _constituent(self, label: Label, start: int, end: int) -> Constituent:
        key = label, start, end
        if key not in self._constituents:
            self._constituents[key] = Constituent(label, start, end, [])
        return self._constituents[key]

    def _empty_productions(self, name: Symbol, position: int) -> list[Production]:
        """Return the productions below an empty `name` that have not been used at `position`."""
        nullable = self._productions.nullable
        found: list[Production] = []
        pending = [name]
        for each in pending:
            if (each, position) not in self._empty:
                self._empty[each, position] = {}
                all_own = self._productions.by_name[str(each)]
                own = [p for p in all_own if nullable.issuperset(p.body)]
                pending += [daughter for production in own for daughter in production.body]
                found += own
        return found[::-1]
