"""What the context-free backbone of a grammar can derive."""

import heapq
from collections.abc import Sequence

from grammar.rule import Rule, Word


def shortest_yields(rules: Sequence[Rule]) -> dict[str, int]:
    """For each name that derives any words, the fewest (Knuth 1977). 0 means nullable."""
    lengths = [sum(len(s.text.split()) for s in r.body if isinstance(s, Word)) for r in rules]
    missing = [0] * len(rules)
    uses: dict[str, list[int]] = {}
    for index, rule in enumerate(rules):
        for symbol in rule.body:
            if isinstance(symbol, str):
                missing[index] += 1
                uses.setdefault(symbol, []).append(index)
    ready = sorted((lengths[i], rule.name) for i, rule in enumerate(rules) if not missing[i])
    shortest: dict[str, int] = {}
    while ready:
        length, name = heapq.heappop(ready)
        if name not in shortest:
            shortest[name] = length
            for index in uses.get(name, ()):
                lengths[index] += length
                missing[index] -= 1
                if not missing[index]:
                    heapq.heappush(ready, (lengths[index], rules[index].name))
    return shortest
