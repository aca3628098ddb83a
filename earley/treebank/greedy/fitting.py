"""Fits the classifiers with scikit-learn, and turns them into plain data."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.sparse import csr_matrix
from scipy.special import logsumexp
from sklearn.svm import LinearSVC
from sklearn.tree import DecisionTreeClassifier

from earley.treebank.greedy.classifiers import LARGEST_WEIGHT, NAMES, UNITS, reader_of

_Examples: TypeAlias = Sequence[tuple[str, ...]]
_Track: TypeAlias = Callable[[Sequence[Any], str], Iterable[Any]]

TEMPLATES = """
    s0.label s1.label, s0.label q0.tag, s0.label q0.word, s1.label q0.tag, q0.word,
    s0.label s1.label s2.label, s0.label s1.label q0.tag, s0.label s1.label q0.word,
    s0.label s1.label s2.label s3.label, s0.label s1.label s2.label q0.tag,
    s0.label q0.tag q1.tag, s0.label q0.word q1.tag, s0.label q0.tag q1.word,
    s0.label q0.tag q1.tag q2.tag, q0.tag q1.tag q2.tag q3.tag,
    s0.label s0.left s0.right, s1.label s1.left s1.right, s0.label s0.left s1.label,
    s0.label s0.first-word, s0.label s0.last-word, s1.label s1.last-word,
    s0.label s0.first s1.label, s0.label s1.label s1.first, s0.label s1.label s1.last,
    s0.label s0.first-word s1.label, s0.label s1.label s1.last-word,
    s0.label s0.first-word s1.last-word, s0.label s1.label s2.last-word,
    s0.label s0.last q0.tag, s0.label s0.last-word q0.word, s0.label s0.first q0.tag,
    s1.label s2.label s2.first q0.tag, s0.label s0.size q0.tag
"""
_QUESTIONS = [name for name in NAMES if not name.endswith("word")]
_MANY_EXAMPLES = 1000  # with fewer, nothing is pruned or held out
_FEWEST_USES = 2  # a feature that occurs once only makes the model larger
_PENALTY = 0.05  # the machine's C: a low one keeps it from learning its examples by heart
_SMALLEST_WEIGHT = 0.02  # smaller ones are dropped, to keep the file small
_SMALLEST_LEAF = 5  # fewer examples give no useful probabilities
_HELD_OUT = 10  # one example in this many is held out, to fit the scale of the margins
_USUAL_SCALE = 3.0  # for too few examples to fit it


def fit_linear(examples: _Examples, choices: list[int], track: _Track) -> dict[str, Any]:
    """Train a multi-class support vector machine, and return the data for `Linear`.

    Its margins are scaled so that their softmax fits held-out choices best (temperature scaling).
    """
    if max(choices) == 0:
        return {}
    templates = [" ".join(template.split()) for template in TEMPLATES.split(",")]
    fewest = _FEWEST_USES if len(choices) > _MANY_EXAMPLES else 1
    matrix, features = _encoded(examples, track(templates, "Encoding"), fewest)
    labels = np.array(choices)
    scale, weights = (fit(matrix, labels) for fit in track([_scale, _weights], "Learning"))
    weights[abs(weights) < _SMALLEST_WEIGHT] = 0
    units = np.rint(weights * scale * UNITS).clip(-LARGEST_WEIGHT, LARGEST_WEIGHT)
    rows = csr_matrix(units.astype(np.int32))
    pairs = np.column_stack([rows.indices, rows.data]).ravel().tolist()
    data: dict[str, dict[str, list[int]]] = {}
    for (template, value), start, stop in zip(features, rows.indptr, rows.indptr[1:], strict=False):
        if start < stop:
            key = value if isinstance(value, str) else " ".join(value)
            data.setdefault(template, {})[key] = pairs[2 * start : 2 * stop]
    return data


def _weights(matrix: Any, labels: Any, choices: int = 0) -> Any:
    """Train the machine. Return its weights: a row for each feature, a column for each choice."""
    machine = LinearSVC(
        C=_PENALTY, multi_class="crammer_singer", fit_intercept=False, tol=0.1, random_state=0
    )
    with warnings.catch_warnings(action="ignore"):  # about rare choices, and slow convergence
        machine.fit(matrix, labels)
    found = machine.coef_.T
    weights = np.zeros((matrix.shape[1], choices or labels.max() + 1), dtype=np.float32)
    if found.shape[1] == 1:  # for two choices, it gives only their difference
        found = np.hstack([-found, found]) / 2
    weights[:, machine.classes_] = found
    return weights


def _scale(matrix: Any, labels: Any) -> float:
    """Return the factor for the margins with which their softmax fits held-out choices best."""
    cut = len(labels) - len(labels) // _HELD_OUT
    if len(labels) < _MANY_EXAMPLES or len(set(labels[:cut])) < 2:
        return _USUAL_SCALE
    margins = matrix[cut:] @ _weights(matrix[:cut], labels[:cut], labels.max() + 1)
    right = margins[np.arange(len(margins)), labels[cut:]]

    def loss(scale: float) -> float:
        return float(np.mean(logsumexp(scale * margins, axis=1) - scale * right))

    return float(minimize_scalar(loss, bounds=(0.5, 10), options={"xatol": 0.01}).x)


def fit_tree(examples: _Examples, choices: list[int], track: _Track) -> list[list[Any]]:
    """Train a decision tree, and return the data for `DecisionTree`.

    Each question asks whether one observation, such as a category or a tag, has one value.
    """
    matrix, features = _encoded(examples, track(_QUESTIONS, "Encoding"), 1)
    leaf = _SMALLEST_LEAF if len(choices) > _MANY_EXAMPLES else 1
    learner = DecisionTreeClassifier(criterion="entropy", min_samples_leaf=leaf, random_state=0)
    with warnings.catch_warnings(action="ignore"):  # about rare choices
        for each in track([learner], "Learning"):
            each.fit(matrix, choices)
    tree = learner.tree_
    nodes: list[list[Any]] = []
    for at, feature in enumerate(tree.feature):
        equal, other = int(tree.children_right[at]), int(tree.children_left[at])
        is_leaf = other < 0
        nodes.append([] if is_leaf else [*features[feature], equal, other])
    counts = Counter(zip(learner.apply(matrix), choices, strict=True))
    for (node, choice), times in sorted(counts.items()):
        nodes[node] += [choice, times]
    return nodes


def _encoded(examples: _Examples, templates: Iterable[str], fewest: int) -> tuple[Any, list[Any]]:
    """Return the examples as a sparse 0/1 matrix, and the template and value of each column.

    Features that occur fewer than `fewest` times are left out.
    """
    features: list[Any] = []
    columns = []
    for template in templates:
        values = list(map(reader_of(template), examples))
        kept = [value for value, uses in Counter(values).items() if uses >= fewest]
        numbers = {value: number for number, value in enumerate(kept, len(features))}
        features += [(template, value) for value in kept]
        columns.append(np.array([numbers.get(value, -1) for value in values], dtype=np.int32))
    table = np.column_stack(columns)
    starts = np.concatenate([[0], np.cumsum((table >= 0).sum(axis=1))]).astype(np.int32)
    shape = len(examples), len(features)
    return csr_matrix((np.ones(starts[-1], np.float32), table[table >= 0], starts), shape), features


FITTERS = {"linear": fit_linear, "tree": fit_tree}
