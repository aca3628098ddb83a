"""What the probabilities of a grammar mean to the parser, which counts each local tree once."""

from itertools import chain, combinations, product

from fstruct.unification.quasi_destructive import Unifier, without_formulas
from fstruct.values.graph import Graph
from grammar.analysis.list_overlap import may_overlap
from grammar.analysis.output_features import without_output_features
from grammar.grammar import Grammar
from grammar.probabilities import probabilities_of
from grammar.rule import Rule
from grammar.transforms.rule_maker import ordinary, step_budget


def with_all_probabilities(grammar: Grammar) -> Grammar:
    """Return `grammar` with a probability on each rule, and with each rule only once.

    Of a repeated rule, the one with the highest written probability counts, as in the parser.
    """
    best: dict[Rule, tuple[Rule, float]] = {}
    for rule, probability in zip(grammar.rules, probabilities_of(grammar.rules), strict=True):
        key = rule.with_probability(None)
        rival, _ = best.setdefault(key, (rule, probability))
        if (rule.probability or 0) > (rival.probability or 0):
            best[key] = rule, probability
    return grammar.with_rules(rule.with_probability(p) for rule, p in best.values())


def notes_on_overlap(before: Grammar, after: Grammar) -> list[str]:
    """Return a note if either grammar may build one local tree in two ways.

    The parser counts only the more probable way, but a transform adds them up.
    """
    if rules := _overlapping_patterns(before):
        case = "Where the same daughters fit in two ways here, only the more probable way counted"
    elif rules := _overlapping_rules(before):
        case = "Where these rules build the same tree, only the more probable one counted"
    elif rules := _overlapping_rules(after):
        case = "Where these new rules build the same tree, only the more probable one counts"
        rules = [rule.with_probability(None) for rule in map(ordinary, rules)]
    else:
        return []
    lines = dict.fromkeys(f"\n  {rule.source.place}: {rule.text}" for rule in rules)
    return [f"Some sentences may have another probability than before. {case}:{''.join(lines)}"]


def _overlapping_patterns(grammar: Grammar) -> list[Rule]:
    """Return one or two rules whose repeated daughters overlap, as in `A+ A+`; or else none."""
    budget = step_budget(grammar)
    for name, indices in grammar.by_mother.items():
        rules = [grammar.rules[index] for index in indices if grammar.rules[index].probability]
        with_lists = [rule for rule in rules if rule.origin and rule.origin.lists]
        if with_lists and name not in grammar.list_names and may_overlap(rules, grammar):
            alone = [(rule,) for rule in with_lists]
            for pair in chain(alone, product(with_lists, rules)):
                budget.spend(sum(len(rule.body) for rule in pair))
                if may_overlap(pair, grammar):
                    return list(pair)
            return with_lists[:1]  # `may_overlap` gave up on the rules as a whole
    return []


def _overlapping_rules(grammar: Grammar) -> list[Rule]:
    """Return two rules that may build the same local tree, or none if there certainly are none."""
    budget = step_budget(grammar)
    look_alikes: dict[object, list[tuple[Rule, Graph]]] = {}
    for rule, stripped in zip(grammar.rules, without_output_features(grammar).rules, strict=True):
        if rule.probability:
            # Without a category among the daughters, nothing can add to the values of the mother.
            values = _values(rule.graph) if len(rule.graph.roots) == 1 else None
            key = (rule.name, rule.body, values)
            look_alikes.setdefault(key, []).append((rule, stripped.graph))
    for group in look_alikes.values():
        for (first, left), (second, right) in combinations(group, 2):
            budget.spend(len(left.nodes))
            if _may_unify(left, right):
                return [first, second]
    return []


def _values(graph: Graph) -> frozenset[object]:
    """Return the kinds and atoms in `graph`. It makes no difference which values are shared."""
    return frozenset(
        (kind, tuple((name, None if isinstance(ref, int) else ref) for name, ref in arcs))
        for kind, arcs in graph.nodes
    )


def _may_unify(left: Graph, right: Graph) -> bool:
    """Return whether two whole rules unify, if each formula with variables matches any value."""
    unifier = Unifier()
    ours, theirs = unifier.add(without_formulas(left)), unifier.add(without_formulas(right))
    return all(unifier.unify(one, other) for one, other in zip(ours, theirs, strict=True))
