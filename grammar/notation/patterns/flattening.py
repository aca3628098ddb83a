"""Joins a rule and the rules of its lists into one flat rule, with all the repeated daughters."""

from collections.abc import Sequence
from math import prod

from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Ref
from grammar.rule import Origin, Rule, Symbol, Word

_MOST_CACHED, _LONGEST_CACHED = 1000, 50


def flat_rule(chain: Sequence[Rule]) -> Rule:
    """Return the flat rule for `chain`: a rule, and then the rules of its lists in preorder.

    The same chain gives the same object, unless it is very long.
    """
    if len(chain) == 1:
        return chain[0]
    assert chain[0].origin
    cache = chain[0].origin.pattern.flat_rules
    key = tuple((rule.name, rule.origin and rule.origin[1:]) for rule in chain)
    rule = cache.get(key) or _joined(chain)
    if len(chain) <= _LONGEST_CACHED and len(cache) < _MOST_CACHED:
        cache[key] = rule
    return rule


def _joined(chain: Sequence[Rule]) -> Rule:
    first, rules, unifier = chain[0], iter(chain), Unifier()
    assert first.origin
    names: dict[str, int] = {}

    def opened(rule: Rule) -> tuple[Ref, list[tuple[Symbol, Ref | None, int | None]]]:
        """Return the mother, and the daughters from right to left. A list has no place."""
        assert rule.origin
        mother, *roots = unifier.add(rule.graph)
        assert isinstance(mother, int)
        for node, name in (rule.variables or {}).items():
            names.setdefault(name, mother + node)
        daughters = [
            (
                symbol,
                None if isinstance(symbol, Word) else roots.pop(0),
                None if index in rule.origin.lists else rule.origin.places[index],
            )
            for index, symbol in enumerate(rule.body)
        ]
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
            refs += [] if ref is None else [ref]
    graph, copied = unifier.copy(refs), unifier.copied
    merged = {name: unifier.find(node) for name, node in names.items()}
    variables = {copied[n]: name for name, n in merged.items() if type(n) is int and n in copied}
    chances = [rule.probability for rule in chain if rule.probability is not None]
    rule = Rule(
        first.name,
        tuple(body),
        graph,
        probability=prod(chances) if chances else None,
        source=first.source,
        variables=variables,
    )
    rule.origin = Origin(first.origin.pattern, tuple(places), (), first.builds_list)
    return rule
