"""Finds out whether rules with lists can have the same flat daughters in two ways."""

from collections import Counter
from collections.abc import Iterable
from typing import TypeAlias

from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol

_Rests: TypeAlias = Counter[tuple[Symbol, ...]]
"""After some daughters: each rest of a right side, with the number of ways that lead to it."""
_MOST_STATES = 5000
"""The subset construction can make exponentially many states. It gives up after these."""


def may_overlap(rules: Iterable[Rule], grammar: Grammar) -> bool:
    """Return whether `rules` give one sequence of names twice, as `A+ A+` does for `A A A`.

    This is the subset construction, with a count of the ways. In doubt, the answer is yes.
    """
    pending = [Counter({rule.body: 1 for rule in rules})]
    seen = set[frozenset[object]]()
    for rests in pending:
        rests = _opened(rests, grammar)
        if rests[()] > 1 or len(seen) > _MOST_STATES:
            return True
        after: dict[Symbol, _Rests] = {}
        for rest, ways in rests.items():
            if rest:
                after.setdefault(rest[0], Counter())[rest[1:]] += ways
        for state in after.values():
            key = frozenset((rest, min(ways, 2)) for rest, ways in state.items())
            if key not in seen:
                seen.add(key)
                pending.append(state)
    return False


def _opened(rests: _Rests, grammar: Grammar) -> _Rests:
    """Replace each list at the start of a rest by its right sides."""
    opened: _Rests = Counter()
    pending = list(rests.items())
    for rest, ways in pending:
        name = rest[0] if rest else None
        if isinstance(name, str) and name in grammar.list_names:
            pending += [(grammar.rules[i].body + rest[1:], ways) for i in grammar.by_mother[name]]
        else:
            opened[rest] += ways
    return opened
