"""Repeated daughters in derivations and forests; see `grammar.notation.patterns`."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeAlias

from earley.parsing.forest.nodes import Constituent, Family, PackedItem
from earley.parsing.trees import Application
from fstruct import LimitError, Limits
from fstruct.limits import Budget
from grammar import Grammar, Rule
from grammar.analysis.derivable import may_overlap
from grammar.notation.patterns import flat_rule
from grammar.rule import Word

_Chain: TypeAlias = list[tuple[Constituent, Family]]
"""A node and the lists below it in preorder, each with one of its families."""
Distinct: TypeAlias = Callable[[Sequence[Rule], PackedItem], list[int]]
"""Returns the indices of those rules that build different local trees over the daughters."""
_FAMILY_COST = 10  # the cost of trying one family, in steps of the parser


def flattened(derivation: Sequence[Application]) -> list[Application]:
    """Return `derivation` with the daughters of each list directly below the list's mother."""
    chains: list[list[Application]] = []
    owners: list[list[Application] | None] = [None]  # for each node to come, the chain it joins
    for step in derivation:
        chain = owners.pop()
        if chain is None:
            chain = []
            chains.append(chain)
        chain.append(step)
        lists = step.rule.origin.lists if step.rule.origin else ()
        for at in reversed(range(len(step.rule.body))):
            if not isinstance(step.rule.body[at], Word):
                owners.append(chain if at in lists else None)
    flat = []
    for chain in chains:
        top = chain[0]
        cost = None if top.cost is None else sum(step.cost or 0 for step in chain)
        flat.append(Application(flat_rule([step.rule for step in chain]), top.start, top.end, cost))
    return flat


class FlatReadings:
    """Drops the readings that differ only in their lists, as two do for `A+ A+` over `A A A`."""

    def __init__(self, grammar: Grammar, limits: Limits, distinct: Distinct) -> None:
        self._grammar = grammar
        self._distinct = distinct
        reason = "the repeated daughters of this rule overlap in too many ways"
        self._budget = Budget.of(limits, "max_chart_size", reason)

    def drop_repeated(self, nodes: Sequence[Constituent]) -> None:
        rules = self._grammar.rules

        @cache
        def is_in_doubt(indices: frozenset[int]) -> bool:
            used = [rules[index] for index in indices]
            has_lists = any(r.origin and r.origin.lists and not r.builds_list for r in used)
            bodies = {rule.body for rule in used}
            return has_lists and (len(bodies) < len(used) or may_overlap(used, self._grammar))

        for node in nodes:
            if is_in_doubt(frozenset(index for index, _ in node.endings)):
                self._keep_distinct(node)

    def _keep_distinct(self, node: Constituent) -> None:
        alike: dict[tuple[object, tuple[Constituent, ...]], list[tuple[Rule, _Chain]]] = {}
        for chain in self._chains(node):
            if chain is None:
                return  # an empty daughter is repeated, so there are endless readings anyway
            rule = flat_rule([self._grammar.rules[index] for _, (index, _) in chain])
            alike.setdefault((rule.body, self._daughters(chain)), []).append((rule, chain))
        kept: list[_Chain] = []
        for (_, daughters), found in alike.items():
            found.sort(key=lambda each: -(each[0].probability or 0))
            rules, chains = zip(*found, strict=True)
            if len(rules) == 1:
                kept += chains
            else:
                item = PackedItem.of(node.start, daughters)
                kept += [chains[index] for index in self._distinct(rules, item)]
        if len(kept) < sum(map(len, alike.values())):
            node.endings = [self._ending(chain) for chain in kept]

    def _is_list(self, node: Constituent) -> bool:
        return node.category.symbol in self._grammar.list_names

    def _chains(self, top: Constituent) -> Iterator[_Chain | None]:
        """Yield each way to build `top` and its lists, or None where a list lies below itself."""
        stack: list[tuple[_Chain, list[Constituent]]] = [([], [top])]
        while stack:
            chain, waiting = stack.pop()
            if not waiting:
                yield chain
                continue
            node = waiting[0]
            for family in reversed(self._families(node)):
                lists = list(filter(self._is_list, family[1]))
                if node in lists:
                    yield None
                stack.append(([*chain, (node, family)], [*lists, *waiting[1:]]))

    def _families(self, node: Constituent) -> list[Family]:
        families = []
        for index, daughters in node.families():
            try:
                self._budget.spend(_FAMILY_COST)
            except LimitError as error:
                raise error.at(self._grammar.rules[index].source) from None
            families.append((index, daughters))
        return families

    def _daughters(self, chain: _Chain) -> tuple[Constituent, ...]:
        """Return the flat daughters of `chain`, without the words."""
        families = (daughters for _, (_, daughters) in chain)
        found = []
        pending = list(reversed(next(families)))
        while pending:
            daughter = pending.pop()
            if self._is_list(daughter):
                pending += next(families)[::-1]
            elif daughter.endings:
                found.append(daughter)
        return tuple(found)

    def _ending(self, chain: _Chain) -> tuple[int, PackedItem]:
        """Return an ending that has only this chain. Its lists are new nodes."""
        built: list[Constituent] = []
        for node, (index, daughters) in reversed(chain):
            own = tuple(built.pop() if self._is_list(each) else each for each in daughters)
            ending = index, PackedItem.of(node.start, own)
            built.append(Constituent(node.category, node.start, node.end, [ending]))
        return ending
