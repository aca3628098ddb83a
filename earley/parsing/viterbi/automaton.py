"""The rules of a grammar as a weighted automaton, which reads the daughters from left to right."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from grammar import Rule
from grammar.rule import Symbol

Target: TypeAlias = "RuleState | str"
"""Where a daughter leads: to a state if more daughters follow, and otherwise to a mother's name."""
Arc: TypeAlias = tuple[Target, int]
"""A target, and the part of the rule's cost that is paid on the way there."""


class RuleState:
    """What remains of some dotted rules. `arcs` says where each next daughter leads.

    Invariant: the costs on the arcs from a rule's first daughter to its mother add up to the cost
    of that rule. Each cost is paid as early as possible (Mohri 1997), so the cheapest way on from a
    state costs 0. Dotted rules with different beginnings then often have the same state.
    """

    __slots__ = ("arcs",)

    def __init__(self, arcs: Mapping[Symbol, Sequence[Arc]]) -> None:
        self.arcs = arcs


class UnaryRule(NamedTuple):
    mother: str
    cost: int


class RuleAutomaton:
    """The rules of a grammar apart from its entries for single words. None may be empty."""

    def __init__(self, rules: Sequence[Rule], costs: Sequence[int]) -> None:
        self.index_of = distinct_rules(rules, (i for i, r in enumerate(rules) if r.word is None))
        """The index of the rule for each mother and daughters."""
        self.unary: dict[Symbol, list[UnaryRule]] = {}
        """The rules with one daughter, by that daughter."""
        self._mothers_of: dict[Symbol, set[Symbol]] = {}
        self._corners_of: dict[Symbol, set[Symbol]] = {}
        longer: dict[tuple[Symbol, ...], list[Arc]] = {}
        for (mother, body), index in self.index_of.items():
            self._mothers_of.setdefault(body[0], set()).add(mother)
            self._corners_of.setdefault(mother, set()).add(body[0])
            if len(body) == 1:
                self.unary.setdefault(body[0], []).append(UnaryRule(mother, costs[index]))
            else:
                longer.setdefault(body, []).append((mother, costs[index]))
        self.openings = _merged(longer)
        """For the rules with more daughters, the state after each first daughter, with its cost."""

    def begun_by(self, symbols: Iterable[Symbol]) -> set[Symbol]:
        """Return `symbols`, and each category that can begin with one of them."""
        return _closure(symbols, self._mothers_of)

    def left_corners(self, symbols: Iterable[Symbol]) -> set[Symbol]:
        """Return `symbols`, and each symbol with which one of them can begin."""
        return _closure(symbols, self._corners_of)


def distinct_rules(
    rules: Sequence[Rule], indices: Iterable[int]
) -> dict[tuple[str, tuple[Symbol, ...]], int]:
    """Return one of `indices` for each mother and daughters.

    Of a rule that is written twice it keeps, as a forest does, the most probable or else the first.
    """
    kept: dict[tuple[str, tuple[Symbol, ...]], int] = {}
    for index in indices:
        rule = rules[index]
        earlier = rules[kept.setdefault((rule.name, rule.body), index)]
        if (rule.probability or 0) > (earlier.probability or 0):
            kept[rule.name, rule.body] = index
    return kept


class _TrieNode:
    """A sequence of daughters. `arcs` has the mothers that it builds, and then its own state."""

    __slots__ = ("arcs", "longer")

    def __init__(self) -> None:
        self.arcs: list[Arc] = []
        self.longer: dict[Symbol, _TrieNode] = {}


def _merged(mothers: Mapping[tuple[Symbol, ...], list[Arc]]) -> dict[Symbol, Arc]:
    """Build a trie of the bodies in `mothers`, and merge its nodes from the leaves to the root."""
    root = _TrieNode()
    nodes = []
    for body, arcs in mothers.items():
        node = root
        for symbol in body:
            if symbol not in node.longer:
                node.longer[symbol] = _TrieNode()
                nodes.append(node.longer[symbol])
            node = node.longer[symbol]
        node.arcs += arcs
    states: dict[object, RuleState] = {}
    for node in reversed(nodes):
        if node.longer:
            least = min(cost for below in node.longer.values() for _, cost in below.arcs)
            rest = {
                symbol: tuple([(target, cost - least) for target, cost in below.arcs])
                for symbol, below in node.longer.items()
            }
            node.arcs.append((states.setdefault(frozenset(rest.items()), RuleState(rest)), least))
    return {symbol: node.arcs[0] for symbol, node in root.longer.items()}


def _closure(symbols: Iterable[Symbol], related: Mapping[Symbol, set[Symbol]]) -> set[Symbol]:
    found = set(symbols)
    pending = list(found)
    while pending:
        if more := related.get(pending.pop()):
            pending += more - found
            found |= more
    return found
