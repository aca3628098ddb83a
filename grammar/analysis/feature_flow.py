"""Follows each feature from the rules that set it, up through variables, to the rules that read it.

A rule reads a feature of a daughter if it tests it against a constant, or compares it with a
feature of a daughter. All rules of one category are taken together, so a value may seem to get
further than it does in any tree. But a value that is not read here is read in no tree.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from fstruct.errors import LimitError
from fstruct.limits import Budget
from fstruct.values.graph import GAPPED, NAME, SLASH, STRUCTURE, Graph, Path, Ref, shares_a_root
from fstruct.values.walks import reachable
from grammar.analysis.derivable import closure
from grammar.analysis.feature_uses import (
    DEPTH,
    FeaturePlace,
    FeatureUse,
    atoms_at,
    category_names,
    feature_uses,
)
from grammar.grammar import Grammar
from grammar.rule import Rule

_STEPS_PER_RULE = 100  # Alvey, with some thirty features in a category, needs 40
_LEAST_RULES = 2_000  # a smaller grammar gets the budget of one with so many rules


class Slot(NamedTuple):
    """A path in all categories of one name."""

    name: str
    path: Path


class SetValues(NamedTuple):
    """The atoms that mothers have in one slot, and the first rule with one of them."""

    rule: Rule
    atoms: set[Ref]


@dataclass
class _DaughterUses:
    """What the rules do with one slot of their daughters, and so with all that is inside it."""

    is_tested: bool = False
    is_taken: bool = False
    """It goes where it is not followed: into a term or a list, or into a lone variable."""
    compared_with: set[Slot] = field(default_factory=set)
    passed_to: set[Slot] = field(default_factory=set)


class FeatureFlow:
    """Where the values of one grammar go. Raises `LimitError`, as its methods do."""

    def __init__(self, grammar: Grammar) -> None:
        steps = _STEPS_PER_RULE * max(len(grammar.samples), _LEAST_RULES)
        self.budget = Budget(steps, lambda: LimitError("max_search_steps", "too many features"))
        self._start = grammar.start_name
        self.sources: dict[Slot, SetValues] = {}
        """The slots in which a mother has an atom."""
        self.atoms: dict[str, set[Ref]] = defaultdict(set)
        """The atoms that are written for each feature, on either side of a rule."""
        self._uses: dict[Slot, _DaughterUses] = defaultdict(_DaughterUses)
        self._mothers_of: dict[Slot, list[Slot]] = {}
        self._knows_all_values = len(grammar.samples) == len(grammar.rules) and not grammar.lexicon
        """Whether a slot that is not `filled` is surely empty in all trees."""
        seen = set()
        for rule in grammar.samples:
            if not rule.is_plain and id(rule.graph) not in seen:
                seen.add(id(rule.graph))
                self._add(rule.graph, category_names(rule), rule)
        self._add(grammar.start_graph, [self._start], None)
        self.filled = closure(self.sources, self.passed_to)
        """The slots that can get an atom, from a rule of their own or from below."""

    def _add(self, graph: Graph, names: list[str], rule: Rule | None) -> None:
        """Note what `rule` does. Without a rule, `graph` is the start, which is like a daughter."""
        first_daughter = 1 if rule else 0
        uses = list(feature_uses(graph))
        hidden = _hidden_nodes(graph, uses)
        sharing: dict[Ref, list[FeaturePlace]] = defaultdict(list)
        for (position, path), kind, ref in uses:
            slot = Slot(names[position], path)
            atoms = atoms_at(graph, ref)
            self.atoms[path[-1]].update(atoms)
            if kind == "shared":
                sharing[ref].append(FeaturePlace(position, path))
            if position >= first_daughter:
                if kind == "atom" or atoms:
                    self._uses[slot].is_tested = True
                if kind == "lone" or ref in hidden:
                    self._uses[slot].is_taken = True
            elif rule and atoms and NAME not in path and SLASH not in path:
                self.sources.setdefault(slot, SetValues(rule, set())).atoms.update(atoms)
        for places in sharing.values():
            above = [Slot(names[at], path) for at, path in places if at < first_daughter]
            below = [Slot(names[at], path) for at, path in places if at >= first_daughter]
            self.budget.spend(len(below) * len(places))
            for index, slot in enumerate(below):
                self._uses[slot].passed_to.update(above)
                self._uses[slot].compared_with.update(below[:index], below[index + 1 :])
            if len(above) > 1:  # a value can come down into one place, and go up from the other
                self._knows_all_values = False
        if shares_a_root(graph):
            self._knows_all_values = False
            for name in names[first_daughter:]:
                self._uses[Slot(name, ())].is_taken = True

    def _uses_of(self, slot: Slot) -> Iterator[tuple[_DaughterUses, Path]]:
        """Yield the uses of `slot` and of the bundles around it, each with the rest of the path."""
        for length in range(len(slot.path) + 1):
            if uses := self._uses.get(Slot(slot.name, slot.path[:length])):
                self.budget.spend(1 + len(uses.passed_to) + len(uses.compared_with))
                yield uses, slot.path[length:]

    def is_mentioned(self, slot: Slot) -> bool:
        """Return whether some rule has a constant or a variable for `slot` in a daughter."""
        return any(self._uses_of(slot))

    def passed_to(self, slot: Slot) -> list[Slot]:
        """Return the slots of mothers that get the value of `slot`. Too long a path ends here."""
        if slot not in self._mothers_of:
            found = []
            if len(slot.path) <= DEPTH:
                for uses, rest in self._uses_of(slot):
                    found += [Slot(name, path + rest) for name, path in uses.passed_to]
            self._mothers_of[slot] = found
        return self._mothers_of[slot]

    def read(self, further: Iterable[Slot] = ()) -> frozenset[Slot]:
        """Return the slots whose value can meet another, if the `further` slots were filled too."""
        filled = self.filled | closure(further, self.passed_to)
        return self._leading_to([slot for slot in filled if self._meets(slot, filled)], filled)

    def _meets(self, slot: Slot, filled: Set[Slot]) -> bool:
        for uses, rest in self._uses_of(slot):
            others = (Slot(name, path + rest) for name, path in uses.compared_with)
            if uses.is_tested or not filled.isdisjoint(others):
                return True
        return False

    @cached_property
    def read_features(self) -> frozenset[str]:
        """The features that are read in some category, at some path."""
        tested = [slot for slot, uses in self._uses.items() if uses.is_tested]
        return frozenset(slot.path[-1] for slot in (*tested, *self.read()))

    @cached_property
    def unread(self) -> frozenset[Slot]:
        """The filled slots whose value no rule reads, and that reaches neither a term nor the root.

        A comparison with a slot that is always empty reads nothing. But it counts if the feature is
        read elsewhere: a bundle brings the gender of a pronoun to a verb that has no use for it.
        """
        ends = []
        for slot in self.filled:
            is_read_elsewhere = slot.path[-1] in self.read_features
            any_comparison_counts = is_read_elsewhere or not self._knows_all_values
            if slot.name == self._start or len(slot.path) > DEPTH:
                ends.append(slot)
            for uses, _ in self._uses_of(slot):
                is_compared = any_comparison_counts and bool(uses.compared_with)
                if uses.is_tested or uses.is_taken or is_compared:
                    ends.append(slot)
        return self.filled - self._leading_to(ends, self.filled)

    def is_compared(self, slot: Slot) -> bool:
        return any(uses.compared_with for uses, _ in self._uses_of(slot))

    def _leading_to(self, ends: Iterable[Slot], slots: Iterable[Slot]) -> frozenset[Slot]:
        """Return `ends`, and those of `slots` whose value is passed up to one of them."""
        daughters = defaultdict(list)
        for slot in slots:
            for mother in self.passed_to(slot):
                daughters[mother].append(slot)
        return closure(ends, lambda slot: daughters.get(slot, ()))


def _hidden_nodes(graph: Graph, uses: list[FeatureUse]) -> set[int]:
    """Return the nodes in terms, in lists and in very deep structures: `uses` omits such places."""
    tops = []
    for place, _, ref in uses:
        if type(ref) is int:
            kind, arcs = graph.nodes[ref]
            if arcs and (kind not in (STRUCTURE, GAPPED) or len(place.path) == DEPTH):
                tops.append(ref)
    return reachable(graph, *tops)
