"""Cuts long rules into binary ones, in Kalt's (2004) four ways. For NP -> DT JJ NN:

l    NP -> NP_1 NN    NP_1 -> DT JJ
r2   NP -> DT NP_1    NP_1 -> JJ NN
r1   NP -> DT NP_1    NP_1 -> JJ NP_2    NP_2 -> NN
r0   NP -> DT NP_1    NP_1 -> JJ NP_2    NP_2 -> NN NP_3    NP_3 ->
"""

from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Ref, links
from fstruct.values.walks import reachable
from grammar.grammar import Grammar
from grammar.rule import Rule
from grammar.transforms.rule_maker import RuleMaker, certain, new_structure

STYLES = {"l": 2, "r2": 2, "r1": 1, "r0": 0}
"""For each style, the number of daughters that the last new category has."""


def helper_spans(length: int, style: str) -> list[tuple[int, int]]:
    """Return the (start, stop) of the daughters below each new category, from the top down.

    `length` is the number of daughters of the original rule.
    """
    widths = reversed(range(STYLES[style], length))
    if style == "l":
        return [(0, width) for width in widths]
    return [(length - width, length) for width in widths]


def binarize(grammar: Grammar, style: str) -> Grammar:
    """Return `grammar` with its rules split in the given `style`. One-word rules are not split."""
    maker = RuleMaker(grammar)
    maker.check_room((rule, len(helper_spans(len(rule.body), style))) for rule in grammar.rules)
    first_daughter = 0 if style == "l" else 1
    rules = []
    for rule in grammar.rules:
        rest = rule
        if not rule.word:
            for start, stop in helper_spans(len(rule.body), style):
                name = maker.new_name(rule.name)
                upper, rest = _cut(rest, first_daughter, stop - start, name, maker)
                rules.append(upper)
        rules.append(rest)
    return grammar.with_rules(rules)


def _cut(rule: Rule, start: int, width: int, name: str, maker: RuleMaker) -> tuple[Rule, Rule]:
    """Move `width` daughters from `start` below a new category. Return the upper and lower rule.

    The new category has a feature for each value that these daughters share with the rest of the
    rule.
    """
    graph = rule.graph
    stop = start + width
    first, last = rule.root_position(start), rule.root_position(stop)
    before, inside, after = graph.roots[:first], graph.roots[first:last], graph.roots[last:]
    shared = reachable(graph, *inside) & reachable(graph, *before, *after)
    outermost = set(graph.roots)  # a shared value brings along all that lies below it
    for index, node in enumerate(graph.nodes):
        if index not in shared:
            outermost.update(ref for _, ref in links(node))
    features: dict[str, Ref] = {}
    for index in sorted(shared & outermost):
        feature = (rule.variables or {}).get(index, "").removeprefix("?").removeprefix("@")
        if not feature or feature in features:
            feature = f"_{index}"
        features[feature] = index
    unifier = Unifier()
    unifier.add(graph)
    helper = new_structure(unifier, features, name)
    outer_body = (*rule.body[:start], name, *rule.body[stop:])
    return (
        maker.copied_rule(rule, outer_body, unifier, [*before, helper, *after], rule.probability),
        maker.copied_rule(rule, rule.body[start:stop], unifier, [helper, *inside], certain(rule)),
    )
