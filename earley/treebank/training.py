"""From trees to a model."""

from collections.abc import Callable, Iterable, Sequence
from importlib.util import find_spec
from typing import Any, TypeAlias

from earley.errors import StrategyError
from earley.parsing.trees import Tree
from earley.treebank.greedy.classifiers import CLASSIFIERS
from earley.treebank.greedy.parser import POLICIES, Decision, decisions
from earley.treebank.model import PCFG, Model
from earley.treebank.pcfg import pcfg_data
from earley.treebank.skeletons import only_trees, tagged_words
from earley.treebank.tagger import tagger_data
from fstruct import EarleyError
from fstruct.support.garbage_collection import collector_paused
from grammar.transforms.binarization import STYLES

Progress: TypeAlias = Callable[[Iterable[Any], int, str], Iterable[Any]]
"""Shows progress. It gets the steps, their number and a description, and yields the steps."""

STRATEGIES = [*POLICIES, PCFG]


class MissingExtraError(EarleyError, ImportError):
    """An optional dependency, such as scikit-learn, is not installed."""


def train(
    trees: Iterable[Tree],
    *,
    strategy: str = "left-corner",
    binarization: str = "r2",
    classifier: str = "linear",
    progress: Progress = lambda steps, total, description: steps,
) -> Model:
    """Learn a tagger and a parser from `trees`. The same trees always give the same model.

    `strategy` is "left-corner", "shift-reduce" or "top-down"; or "pcfg", which ignores the other
    two options. `binarization` is "l", "r2", "r1" or "r0". `classifier` is "linear", or "tree" for
    a decision tree that sees no words.
    """
    _check("strategy", strategy, STRATEGIES)
    _check("binarization", binarization, STYLES)
    _check("classifier", classifier, CLASSIFIERS)
    trees = list(only_trees(trees))
    if not trees:
        raise ValueError("there are no trees to learn from")
    if strategy != PCFG:
        require_scikit_learn()
    sentences = list(map(tagged_words, trees))
    tags = sorted({tag for sentence in sentences for _, tag in sentence})
    with collector_paused():
        tagger = tagger_data(sentences, lambda steps: progress(steps, len(steps), "Learning tags"))
    data: dict[str, Any] = {"strategy": strategy, "tags": tags, "tagger": tagger}
    if strategy == PCFG:
        return Model({**data, "rules": pcfg_data(trees)})
    groups: dict[str, list[Decision]] = {}
    with collector_paused():
        for tree in progress(trees, len(trees), "Unparsing"):
            for decision in decisions(tree, strategy, binarization):
                groups.setdefault(decision.group, []).append(decision)
        data |= {"binarization": binarization, "classifier": classifier, "groups": {}}
        for name, made in sorted(groups.items()):
            data["groups"][name] = _group_data(made, classifier, progress)
        return Model(data)


def _group_data(made: list[Decision], classifier: str, progress: Progress) -> dict[str, Any]:
    """Fit a classifier to the decisions of one group, and return it for the model file."""
    from earley.treebank.greedy.fitting import FITTERS  # which imports scikit-learn

    def track(steps: Sequence[Any], description: str) -> Iterable[Any]:
        return progress(steps, len(steps), f"{description} {made[0].group}".strip())

    choices = sorted({decision.choice for decision in made})
    numbers = {choice: number for number, choice in enumerate(choices)}
    examples = [decision.observations for decision in made]
    labels = [numbers[decision.choice] for decision in made]
    rows = [[choice.action, choice.name, *choice.body] for choice in choices]
    return {"choices": rows, "classifier": FITTERS[classifier](examples, labels, track)}


def require_scikit_learn() -> None:
    if find_spec("sklearn") is None:
        command = 'python -m pip install "earley[treebank]"'
        raise MissingExtraError(
            f"training needs scikit-learn, which the extra earley[treebank] has:\n    {command}\n"
            'In a clone of the repository, that is: python -m pip install ".[treebank]"'
        )


def _check(option: str, value: str, allowed: Iterable[str]) -> None:
    if value not in allowed:
        raise StrategyError(f"there is no {option} {value!r}; choose from {', '.join(allowed)}")
