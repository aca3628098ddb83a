"""The base class of schemata and transition systems, and the grammars that they may refuse."""

from collections.abc import Callable, Hashable, Iterable

from earley.errors import StrategyError
from earley.parsing.words.tokens import Matches
from fstruct.limits import Budget, Limits
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.analysis.cycles import left_recursion, unary_cycles
from grammar.analysis.growth import excess_of, too_many_steps
from grammar.dotted import Category
from grammar.rule import Symbol

_NODE_COST = 20  # each node that a category has beyond the usual size
_RULES_NAMED = 6  # more would hide the advice below them


class GrammarAndSentence:
    """One grammar and one sentence, with a limit on the work of parsing it.

    All costs in the classroom's algorithms are in steps of the tuned parser. So one limit,
    `max_chart_size`, stops each of them after roughly the same time.
    """

    def __init__(self, grammar: Grammar, words: Matches, limits: Limits) -> None:
        self.grammar = grammar
        self.words = [*words, ()]
        self.length = len(words)
        self.limits = limits
        self.start = Category(grammar.start_name, grammar.start_graph)
        self._latest: tuple[Rule | None, Graph | None] = None, None
        budget = Budget(limits.max_chart_size, lambda: too_many_steps(limits, *self._latest))
        self.spend = budget.spend  # counts steps of work, and raises `LimitError` at the limit

    def rules_for(self, name: str) -> list[Rule]:
        return [self.grammar.rules[index] for index in self.grammar.by_mother.get(name, ())]

    def rules_beginning(self, first: Symbol | None) -> list[Rule]:
        """The rules whose first daughter is this name or word; for None, the empty rules."""
        return [self.grammar.rules[i] for i in self.grammar.by_first_daughter.get(first, ())]

    def rules_by(self, key: Callable[[Rule], Hashable]) -> dict[Hashable, list[Rule]]:
        """Return an index of all rules."""
        index: dict[Hashable, list[Rule]] = {}
        for rule in self.grammar.rules:
            index.setdefault(key(rule), []).append(rule)
        return index

    def note_built(self, rule: Rule | None, category: Category) -> None:
        """Record that `rule` has built `category`, and count extra work if that is very large.

        A later `LimitError` names the rule that was recorded last.
        """
        self._latest = rule, category.graph
        self.spend(_NODE_COST * excess_of(category.graph))


def refuse_left_recursion(strategy: str, grammar: Grammar) -> None:
    if rules := left_recursion(grammar):
        raise _would_loop(strategy, "left recursion", rules, "remove-left-recursion")


def refuse_empty_rules(strategy: str, grammar: Grammar) -> None:
    """Raise `StrategyError` if `grammar` has empty rules.

    An empty rule for the start category is allowed if that category is no daughter of any rule,
    because it can then only derive the empty sentence.
    """
    used = {symbol for rule in grammar.rules for symbol in rule.body}
    harmless = {grammar.start_name} - used
    if rules := [rule for rule in grammar.rules if not rule.body and rule.name not in harmless]:
        raise _would_loop(strategy, "empty rules", rules, "remove-epsilon")


def refuse_cycles(strategy: str, grammar: Grammar) -> None:
    for cycle in unary_cycles(grammar):
        raise _would_loop(strategy, "a cycle", cycle.rules, "cnf")


def _would_loop(strategy: str, cause: str, rules: Iterable[Rule], remedy: str) -> StrategyError:
    lines = [f"  {rule.source.place}: {rule.text}" for rule in rules]
    if len(lines) > _RULES_NAMED:
        lines[_RULES_NAMED:] = [f"  … and {len(lines) - _RULES_NAMED} more"]
    advice = f"Try `earley transform GRAMMAR {remedy}`, or the strategy earley-textbook or cky."
    return StrategyError("\n".join([f"{strategy} would loop on {cause}:", *lines, advice]))
