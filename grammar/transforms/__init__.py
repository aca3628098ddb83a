"""Transforms of grammars.

All except `backbone` keep the language, the features and the probability of each sentence. Each
makes its rules with a `RuleMaker`. Where a transform can multiply the rules, it counts them first,
and so refuses a grammar that is too large before it builds anything.
"""

import warnings
from collections.abc import Callable, Sequence
from functools import partial

from grammar.errors import TransformError
from grammar.grammar import Grammar, require_untyped
from grammar.transforms.backbone import backbone_with_weights
from grammar.transforms.binarization import STYLES, binarize
from grammar.transforms.left_factoring import left_factor
from grammar.transforms.left_recursion import remove_left_recursion
from grammar.transforms.normal_form import chomsky_normal_form, remove_empty_rules
from grammar.transforms.probabilities import keeping_probabilities
from grammar.transforms.rule_maker import has_weights, ordinary, refuse_tested_formulas

TRANSFORMS: dict[str, Callable[[Grammar], Grammar]] = {
    "remove-epsilon": remove_empty_rules,
    "remove-left-recursion": remove_left_recursion,
    "left-factor": left_factor,
    "cnf": chomsky_normal_form,
    **{f"binarize-{style}": partial(binarize, style=style) for style in STYLES},
    "backbone": backbone_with_weights,
}
"""These expect no patterns, and a probability on all rules or none. A new weight may exceed 1."""


def transform(grammar: Grammar, *names: str) -> Grammar:
    """Apply the named transforms to `grammar`, in order, and return the new grammar.

    Gives a `UserWarning` where probabilities cannot simply be kept. Raises `TransformError` or
    `LimitError`.
    """
    result, notes = transform_with_notes(grammar, names)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return result


def transform_with_notes(grammar: Grammar, names: Sequence[str]) -> tuple[Grammar, list[str]]:
    """Like `transform`, but also return the texts of the warnings, and do not give them."""
    require_untyped(grammar, "transform")
    for name in names:
        if name not in TRANSFORMS:
            known = ", ".join(TRANSFORMS)
            raise TransformError(f"there is no transform {name!r}; choose from {known}")
    if not names or not has_weights(grammar):
        return _apply(grammar, names), []
    return keeping_probabilities(grammar, partial(_apply, names=names), "backbone" in names)


def _apply(grammar: Grammar, names: Sequence[str]) -> Grammar:
    for name in names:
        if name != "backbone":
            refuse_tested_formulas(grammar)
        grammar = TRANSFORMS[name](_without_patterns(grammar))
    return grammar


def _without_patterns(grammar: Grammar) -> Grammar:
    """Return `grammar` with lists such as ADJ_list as ordinary categories.

    The reader has already expanded optional and repeated daughters. But its rules still point to
    their pattern, which trees and the writer follow. After a transform, that would be wrong.
    """
    if not any(rule.origin for rule in grammar.rules):
        return grammar
    return grammar.with_rules(ordinary(rule) if rule.origin else rule for rule in grammar.rules)
