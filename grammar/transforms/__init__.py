"""Transforms of grammars. All except `backbone` keep the language and the features."""

from collections.abc import Callable
from functools import partial

from grammar.errors import TransformError
from grammar.grammar import Grammar, require_grammar
from grammar.transforms.backbone import backbone
from grammar.transforms.binarization import STYLES, binarize
from grammar.transforms.empty_rules import remove_empty_rules
from grammar.transforms.left_recursion import remove_left_recursion
from grammar.transforms.normal_form import chomsky_normal_form
from grammar.transforms.rule_maker import refuse_tested_formulas

TRANSFORMS: dict[str, Callable[[Grammar], Grammar]] = {
    "remove-epsilon": remove_empty_rules,
    "remove-left-recursion": remove_left_recursion,
    "cnf": chomsky_normal_form,
    **{f"binarize-{style}": partial(binarize, style=style) for style in STYLES},
    "backbone": backbone,
}


def transform(grammar: Grammar, *names: str) -> Grammar:
    """Apply the named transforms to `grammar`, in order, and return the new grammar.

    Raises `TransformError` or `LimitError`.
    """
    require_grammar(grammar)
    for name in names:
        if name not in TRANSFORMS:
            raise TransformError(
                f"there is no transform {name!r}; choose from {', '.join(TRANSFORMS)}"
            )
        if name != "backbone":
            refuse_tested_formulas(grammar)
        grammar = TRANSFORMS[name](grammar)
    return grammar
