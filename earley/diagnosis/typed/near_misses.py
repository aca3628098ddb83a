"""The derivations in a chart with clashes: one through each unification that failed."""

from collections.abc import Iterator, Sequence

from earley.parsing.forest.nodes import Constituent, Family
from earley.parsing.trees import Application
from earley.parsing.typed.chart import TypedChart
from grammar import Rule
from grammar.tdl.contents import TypedRule


def near_misses(
    chart: TypedChart, tops: Sequence[Constituent], rules: Sequence[Rule]
) -> Iterator[list[Application]]:
    """Yield a derivation for each of `tops`, and one for each clash below them, highest first."""
    reached_by: dict[Constituent, tuple[Constituent, Family] | None] = dict.fromkeys(tops)
    queue = list(tops)
    seen = set()
    for node in queue:  # the list grows
        for number, family in enumerate(_families(node)):
            _, daughters = family
            for daughter in daughters:
                if daughter not in reached_by and chart.clashes[daughter]:
                    reached_by[daughter] = node, family
                    queue.append(daughter)
            has_clash = chart.clashes[node] > sum(chart.clashes[each] for each in daughters)
            if has_clash or (reached_by[node] is None and number == 0):
                chosen = {node: family}
                top = node
                while above := reached_by[top]:
                    top, family_above = above
                    chosen[top] = family_above
                derivation = _derivation(top, chosen, rules)
                key = tuple((id(step.rule), step.start, step.end) for step in derivation)
                if key not in seen:
                    seen.add(key)
                    yield derivation


def _families(node: Constituent) -> Iterator[Family]:
    """Yield them in the order in which they were found, so that the first is part of no cycle."""
    return ((rule, daughters) for rule, item in node.endings for daughters in item.sequences())


def _derivation(
    top: Constituent, chosen: dict[Constituent, Family], rules: Sequence[Rule]
) -> list[Application]:
    derivation = []
    stack = [top]
    while stack:
        node = stack.pop()
        rule, daughters = chosen.pop(node) if node in chosen else next(_families(node))
        derivation.append(Application(rules[rule], node.start, node.end))
        stack += reversed(daughters)
    return derivation


def with_old_word(
    derivation: Sequence[Application], position: int, chart: TypedChart, rules: Sequence[Rule]
) -> Iterator[list[Application]]:
    """Yield `derivation` with each word that `chart` has at `position`, in place of its own."""
    span = position, position + 1
    own = [
        at
        for at, (rule, start, end, _) in enumerate(derivation)
        if (start, end) == span and isinstance(rule, TypedRule) and rule.is_lexical
    ]
    for word in chart.words:
        if own and (word.start, word.end) == span:
            yield [*derivation[: own[0]], *_derivation(word, {}, rules), *derivation[own[-1] + 1 :]]
