"""Whether the probabilities of the rules for one name sum to 1."""

import math
from collections.abc import Iterable

from fstruct.values.graph import Graph
from fstruct.values.walks import subgraph
from grammar.rule import Rule

TOLERANCE = 0.01  # how far a sum of written numbers may be from 1; NLTK uses the same value
ROUNDING = 1e-9  # a smaller difference between two floats is only an error of rounding


def sum_of(rules: Iterable[Rule]) -> float:
    return math.fsum(rule.probability or 0 for rule in rules)


def distance_from_one(rules: list[Rule]) -> float:
    """Return how far the sum is from 1. A sum for each mother, such as NP[NUM=sg], will do too."""
    distance = abs(sum_of(rules) - 1)
    if distance <= ROUNDING or all(rule.is_plain for rule in rules):
        return distance
    by_mother: dict[Graph, list[Rule]] = {}
    for rule in rules:
        by_mother.setdefault(subgraph(rule.graph, rule.graph.roots[0]), []).append(rule)
    return min(distance, max(abs(sum_of(group) - 1) for group in by_mother.values()))
