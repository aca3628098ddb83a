"""`BestSearch`: the best derivation of a sentence, and the cases that need a forest instead."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from earley.parsing.forest.nodes import check_tree_size
from earley.parsing.trees import Application
from earley.parsing.viterbi.table import CostTable, RuleAutomaton, Target, UnaryRule, distinct_rules
from earley.parsing.words.extended_grammar import ExtendedGrammar
from earley.parsing.words.tokens import Matches
from fstruct import Limits
from fstruct.support.garbage_collection import collector_paused
from grammar import Grammar
from grammar.rule import Symbol, bare_category

LONGEST_SENTENCE = 300
"""The table visits every span. Past this length, only a grammar with little ambiguity stays within
the limits, and for such a grammar the forest takes linear time."""


class BestDerivation(NamedTuple):
    """A most probable `derivation` in preorder, and the `steps` that were needed to find it."""

    derivation: list[Application]
    steps: int


class BestSearch:
    """Finds best derivations under one grammar. It never changes, so threads may share it."""

    def __init__(self, grammar: Grammar, costs: Sequence[int]) -> None:
        self._grammar, self._costs = grammar, costs
        with collector_paused():
            self._automaton = RuleAutomaton(grammar.rules, costs)
        self._highest_rule_cost = max(costs)
        phrasal = sum(rule.word is None for rule in grammar.rules)
        self._has_rules_twice = phrasal > len(self._automaton.index_of)

    @staticmethod
    def of(grammar: Grammar) -> "BestSearch | None":
        """Return the search for `grammar`, or None if its best derivations need a forest.

        They do with features, empty rules and repeated daughters, and with a weight above 1.
        """
        costs = grammar.costs
        if (
            not costs
            or min(costs) < 0
            or grammar.list_names
            or grammar.start_graph != bare_category(grammar.start_name)
            or not all(rule.is_plain and rule.body for rule in grammar.rules)
        ):
            return None
        return BestSearch(grammar, costs)

    def suits(self, words: Matches, grammar: Grammar) -> bool:
        """Return whether `best` can take `words` and `grammar`.

        That is the search's own grammar, or one with more entries and the same other rules.
        """
        if len(words) > LONGEST_SENTENCE:
            return False
        if grammar is self._grammar:
            return True
        costs, own = grammar.costs or [], len(self._costs)
        return (
            isinstance(grammar, ExtendedGrammar)
            and all(rule.is_plain and rule.word is not None for rule in grammar.added)
            and costs[:own] == self._costs
            and min(costs[own:], default=0) >= 0
            # A lexicon may write out probabilities, which decide between two equal rules.
            and (grammar.base is self._grammar or not self._has_rules_twice)
        )

    def best(self, words: Matches, grammar: Grammar, limits: Limits) -> BestDerivation | None:
        """Return the best derivation of `words`, or None. May raise `LimitError`."""
        with collector_paused():
            return self._best(words, grammar, limits) if words else None

    def _best(self, words: Matches, grammar: Grammar, limits: Limits) -> BestDerivation | None:
        rules, costs = grammar.rules, grammar.costs or []
        entries: dict[Symbol, list[UnaryRule]] = {word: [] for here in words for word, _ in here}
        begun = (index for word in entries for index in grammar.by_first_daughter.get(word, ()))
        entry_of = distinct_rules(rules, (i for i in begun if rules[i].word is not None))
        for (tag, (word,)), index in entry_of.items():
            entries[word].append(UnaryRule(tag, costs[index]))
        # A cheapest derivation has fewer than two spans for each word, and no name twice over one.
        most_nodes = 2 * len(words) * len(grammar.by_mother)
        highest = most_nodes * max([self._highest_rule_cost, *costs[len(self._costs) :]])
        table = CostTable(self._automaton, grammar.start_name, words, entries, highest, limits)
        whole = table.columns[-1].cells.get(0)
        if whole is None or grammar.start_name not in whole.costs:
            return None
        derivation = []
        for mother, daughters in _local_trees(table, _Found(grammar.start_name, 0, len(words))):
            key = str(mother.symbol), tuple([daughter.symbol for daughter in daughters])
            index = entry_of[key] if key in entry_of else self._automaton.index_of[key]
            derivation.append(Application(rules[index], mother.start, mother.end, costs[index]))
        check_tree_size(len(derivation), limits)
        return BestDerivation(derivation, table.budget.used)


class _Found(NamedTuple):
    """A word or a category over a span."""

    symbol: Symbol
    start: int
    end: int


def _local_trees(table: CostTable, root: _Found) -> Iterator[tuple[_Found, list[_Found]]]:
    """Yield each mother in the cheapest derivation of `root` with its daughters, in preorder.

    The table has no back pointers. Costs are whole numbers and add up exactly, so the parts of an
    item are those whose costs add up to its own. Of several such parts the first is taken, in an
    order that depends on the input alone.
    """
    pending = [root]
    while pending:
        mother = pending.pop()
        if isinstance(mother.symbol, str):
            daughters = _daughters(table, mother.symbol, mother.start, mother.end)
            yield mother, daughters
            pending += reversed(daughters)


def _daughters(table: CostTable, mother: str, start: int, end: int) -> list[_Found]:
    """Find the daughters from the last to the first, by going back through the automaton."""
    cell = table.columns[end].cells[start]
    if mother in cell.only_daughter:
        return [_Found(cell.only_daughter[mother], start, end)]
    target: Target = mother
    cost = cell.costs[mother]
    found = []
    while not (first := _first_daughter(table, target, start, end, cost)):
        last, target, cost = _last_daughter(table, target, start, end, cost)
        found.append(last)
        end = last.start
    return [first, *reversed(found)]


def _first_daughter(
    table: CostTable, target: Target, start: int, end: int, cost: int
) -> _Found | None:
    """Return a constituent over the whole span that leads to `target` at this `cost`, or None."""
    if cell := table.columns[end].cells.get(start):
        for symbol, own in cell.costs.items():
            if table.automaton.openings.get(symbol) == (target, cost - own):
                return _Found(symbol, start, end)
    return None


def _last_daughter(
    table: CostTable, target: Target, start: int, end: int, cost: int
) -> tuple[_Found, Target, int]:
    """Return the daughter that has led to `target` at this `cost`, and the item before it."""
    for middle, cell in reversed(table.columns[end].cells.items()):
        if middle > start:
            before = table.columns[middle]
            for symbol, own in cell.costs.items():
                row = before.waiting.get(symbol, {}).get(target)
                if row is not None and before.layout.cost_at(row, start) == cost - own:
                    state, earlier = before.item_waiting(symbol, target, start, cost - own)
                    return _Found(symbol, middle, end), state, earlier
    raise AssertionError("each cost in the table is the sum of its parts")
