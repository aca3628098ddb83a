"""Raises `StrategyError` for a grammar on which a strategy would never end."""

from collections.abc import Iterable

from earley.errors import StrategyError
from grammar import Grammar, Rule
from grammar.analysis.cycles import left_recursion, unary_cycles

_RULES_NAMED = 6  # more would hide the advice below them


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
