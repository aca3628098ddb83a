"""Joins a rule and the rules of its lists into one flat rule, with all the repeated daughters."""

from collections.abc import Sequence
from math import prod

from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Ref
from grammar.rule import Origin, Rule, Symbol, Word

_MOST_CACHED = 1000
"""Flat rules for each pattern. The chains of a pattern are endless, so the cache needs a bound."""
_LONGEST_CACHED = 50
"""A longer chain hardly comes twice."""


def flat_rule(chain: Sequence[Rule]) -> Rule:
    """Return the flat rule for `chain`: a rule, and then the rules of its lists in preorder.

    The same chain gives the same object, unless it is very long.
    """
    if len(chain) == 1:
        return chain[0]
    origins = [rule.origin for rule in chain if rule.origin]
    cache = origins[0].pattern.flat_rules
    key = tuple((rule.name, o.places, o.lists) for rule, o in zip(chain, origins, strict=True))
    rule = cache.get(key) or _joined(chain)
    if len(chain) <= _LONGEST_CACHED and len(cache) < _MOST_CACHED:
        cache[key] = rule
    return rule


def _joined(chain: Sequence[Rule]) -> Rule:
    first = chain[0]
    assert first.origin
    rules = iter(chain)
    unifier = Unifier()
    names: dict[str, int] = {}

    def opened(rule: Rule) -> tuple[Ref, list[tuple[Symbol, Ref | None, int | None]]]:
        """Return the mother, and the daughters from right to left. A list has no place."""
        assert rule.origin
        mother, *roots = unifier.add(rule.graph)
        assert isinstance(mother, int)
        for node, name in (rule.variables or {}).items():
            names.setdefault(name, mother + node)
        daughters = []
        for index, symbol in enumerate(rule.body):
            ref = None if isinstance(symbol, Word) else roots.pop(0)
            place = None if index in rule.origin.lists else rule.origin.places[index]
            daughters.append((symbol, ref, place))
        return mother, daughters[::-1]

    mother, pending = opened(next(rules))
    body, refs, places = [], [mother], []
    while pending:
        symbol, ref, place = pending.pop()
        if place is None:
            assert ref is not None
            built, daughters = opened(next(rules))
            unifier.unify(ref, built)
            pending += daughters
        else:
            body.append(symbol)
            places.append(place)
            if ref is not None:
                refs.append(ref)
    graph = unifier.copy(refs)
    copied = unifier.copied
    merged = {name: unifier.find(node) for name, node in names.items()}
    variables = {copied[n]: name for name, n in merged.items() if type(n) is int and n in copied}
    rule = Rule(first.name, tuple(body), graph, source=first.source, variables=variables)
    if chances := [each.probability for each in chain if each.probability is not None]:
        rule.probability = prod(chances)
    rule.origin = Origin(first.origin.pattern, tuple(places), (), first.builds_list)
    return rule
