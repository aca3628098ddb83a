"""Expands a pattern into ordinary rules."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count
from typing import TypeAlias

from fstruct.notation.declarations import Declarations
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import NAME, STRUCTURE, Ref, links
from fstruct.values.walks import reachable
from grammar.notation.groups import Group, Parts, places_in
from grammar.rule import Origin, Pattern, Rule, Symbol, Word

_COST_PER_RULE = 20
"""A rule is far more work than a macro, so it counts as so many towards the limit."""
_Sides: TypeAlias = dict[Parts, float]
"""Right sides, each with its share of the probability. A group in one stands for its list."""


def expanded(
    whole: Rule, parts: Parts, declarations: Declarations, defined: Collection[str]
) -> list[Rule]:
    """Return the rules for the pattern `parts`, over the daughters of `whole`.

    No list gets one of the names `defined`. Raises `LimitError` if there are too many rules.
    """
    return _Expander(Pattern(whole, parts), declarations, defined).rules()


class _Expander:
    def __init__(
        self, pattern: Pattern, declarations: Declarations, defined: Collection[str]
    ) -> None:
        self._pattern, self._whole = pattern, pattern.whole
        self._declarations, self._defined = declarations, defined
        self._lists: dict[Group, _Sides] = {}

    def rules(self) -> list[Rule]:
        rules = [self._rule(None, *side) for side in self._sides(self._pattern.parts).items()]
        for group, sides in self._lists.items():
            for side, share in sides.items():
                rules += [self._rule(group, each, share / 2) for each in (side, (*side, group))]
        self._pattern.size = len(rules)
        return rules

    def _sides(self, parts: Parts) -> _Sides:
        sides: _Sides = {(): 1.0}
        for part in parts:
            ends = self._choices(part) if isinstance(part, Group) else {(part,): 1.0}
            if len(ends) > 1:
                self._declarations.count_expansion(_COST_PER_RULE * len(sides) * len(ends))
            sides = {
                (*start, *end): share * other
                for start, share in sides.items()
                for end, other in ends.items()
            }
        return sides

    def _choices(self, group: Group) -> _Sides:
        """Return what may stand for `group`. Each choice that it leaves is made by equal chance."""
        choices: _Sides = {}
        for option in group.options:
            for side, share in self._sides(option).items():
                choices[side] = choices.get(side, 0) + share / len(group.options)
        if group.repeats and any(choices):
            empty = choices.pop((), 0)  # to repeat nothing would give endless readings
            self._lists[group] = {side: share / (1 - empty) for side, share in choices.items()}
            choices = {(group,): 1 - empty, (): empty} if empty else {(group,): 1.0}
        if group.is_optional:
            choices = {side: share / 2 for side, share in choices.items()}
            choices[()] = choices.get((), 0) + 0.5
        return choices

    def _rule(self, mother: Group | None, side: Parts, share: float) -> Rule:
        """Build the rule for the list of `mother`, or else for the pattern's own mother."""
        whole = self._whole
        body: tuple[Symbol, ...] = tuple(
            self._name(part) if isinstance(part, Group) else whole.body[part] for part in side
        )
        graph = variables = probability = None
        if not whole.is_plain:
            unifier = Unifier()
            roots = unifier.add(whole.graph)
            refs = [self._list(mother, unifier) if mother else roots[0]]
            for part in side:
                if isinstance(part, Group):
                    refs.append(self._list(part, unifier))
                elif not isinstance(whole.body[part], Word):
                    refs.append(roots[whole.root_position(part)])
            graph, places = unifier.copy(refs), unifier.copied
            variables = {places[n]: v for n, v in (whole.variables or {}).items() if n in places}
        if whole.probability is not None:
            probability = share if mother else share * whole.probability
        name = self._name(mother) if mother else whole.name
        rule = Rule(
            name, body, graph, probability=probability, source=whole.source, variables=variables
        )
        rule.origin = Origin(
            self._pattern,
            tuple(next(places_in((part,))) for part in side),
            tuple(index for index, part in enumerate(side) if isinstance(part, Group)),
            mother is not None,
        )
        return rule

    def _name(self, group: Group) -> str:
        """Return the name of the list for `group`: ADJ_list, or else ADJ_list2 and so on."""
        whole, names = self._whole, self._declarations.list_names
        key = whole.graph, whole.body, self._pattern.parts, group
        if key not in names:
            symbols = (whole.body[place] for place in places_in((group,)))
            stem = "_".join([*re.findall(r"\w+", " ".join(map(str, symbols)))[:3], "list"])
            taken = set(names.values())
            numbered = chain([stem], (f"{stem}{number}" for number in count(2)))
            names[key] = next(n for n in numbered if n not in taken and n not in self._defined)
        return names[key]

    def _list(self, group: Group, unifier: Unifier) -> Ref:
        """Add the category of the list for `group`. `unifier` has the whole rule as its first."""
        arcs: dict[str, Ref] = {NAME: self._name(group)}
        for feature, node in self._shared(group):
            name = feature if feature.isidentifier() else "VALUE"
            numbered = chain([name], (f"{name}{number}" for number in count(2)))
            arcs[next(each for each in numbered if each not in arcs)] = node
        return unifier.new(STRUCTURE, arcs)

    def _shared(self, group: Group) -> Iterator[tuple[str, int]]:
        """Yield the values that `group` shares with the rest of the rule, each with a feature.

        The list passes these on. All other values are new in each repetition.
        """
        whole, graph = self._whole, self._whole.graph
        inside = [
            whole.root_position(place)
            for place in places_in((group,))
            if not isinstance(whole.body[place], Word)
        ]
        others = (root for at, root in enumerate(graph.roots) if at not in inside)
        outside = set[int]().union(*(reachable(graph, root) for root in others))
        pending: list[tuple[str, int]] = [("", root) for root in _nodes(graph.roots, inside)]
        seen: set[int] = set()
        for feature, node in pending:
            if node not in seen:
                seen.add(node)
                if node in outside:
                    yield feature, node
                else:
                    pending += links(graph.nodes[node])


def _nodes(roots: Sequence[Ref], positions: Sequence[int]) -> list[int]:
    return [root for at in positions if isinstance(root := roots[at], int)]
