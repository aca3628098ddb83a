"""Labelled precision and recall, by the conventions of evalb with Collins's parameters."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from earley.tree import Tree
from earley.treebank.model import Model
from earley.treebank.skeletons import TOP, only_trees, tagged_words
from fstruct import LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS

SHORT = 40
_PUNCTUATION = frozenset([",", ":", "``", "''", "."])
_SAME_AS = {"PRT": "ADVP"}


@dataclass(frozen=True)
class Scores:
    """Scores in per cent. A sentence without a parse lowers the coverage, but no other score."""

    max_length: int
    sentences: int
    coverage: float
    precision: float
    recall: float
    f1: float


@dataclass(frozen=True)
class Evaluation(Scores):
    """The scores for all sentences, and in `up_to_40` for those of at most 40 tokens."""

    up_to_40: Scores
    words_per_second: float
    refused: int
    """The number of sentences that have no parse because they hit a limit."""


class _Tally(NamedTuple):
    length: int
    is_parsed: bool
    matched: int = 0
    found: int = 0
    gold: int = 0


def evaluate(
    model: Model, trees: Iterable[Tree], *, max_length: int = 100, limits: Limits = DEFAULT_LIMITS
) -> Evaluation:
    """Parses each sentence of at most `max_length` tokens, given its tags, and scores the trees."""
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model, not {type(model).__name__}; use train or Model.load")
    tallies, seconds, refused = [], 0.0, 0
    for gold in only_trees(trees):
        sentence = tagged_words(gold)
        if len(sentence) > max_length:
            continue
        start = time.process_time()
        try:
            parsed = model.parse(sentence, limits=limits)
        except LimitError:
            parsed, refused = None, refused + 1
        seconds += time.process_time() - start
        tally = _Tally(len(sentence), False)
        if parsed:
            ours, theirs = brackets(parsed), brackets(gold)
            tally = _Tally(
                len(sentence), True, (ours & theirs).total(), ours.total(), theirs.total()
            )
        tallies.append(tally)
    return Evaluation(
        **vars(_scores(tallies, max_length)),
        up_to_40=_scores(tallies, min(SHORT, max_length)),
        words_per_second=sum(tally.length for tally in tallies) / max(seconds, 1e-6),
        refused=refused,
    )


def brackets(tree: Tree) -> Counter[tuple[str, int, int]]:
    """Count the (label, start, end) of the phrases of `tree`, leaving out the tags.

    Positions do not count punctuation, and a phrase that has only punctuation is left out.
    """
    places = [0, *accumulate(int(tag not in _PUNCTUATION) for _, tag in tagged_words(tree))]
    return Counter(
        (_SAME_AS.get(node.category, node.category), start, end)
        for node in tree.subtrees()
        if not node.rule.word and node.category != TOP
        for start, end in [(places[node.span[0]], places[node.span[1]])]
        if start < end
    )


def _scores(tallies: Sequence[_Tally], max_length: int) -> Scores:
    chosen = [tally for tally in tallies if tally.length <= max_length]
    parsed, matched = sum(t.is_parsed for t in chosen), sum(t.matched for t in chosen)
    found, gold = sum(t.found for t in chosen), sum(t.gold for t in chosen)

    def share(part: int, whole: int) -> float:
        return 100 * part / whole if whole else 0.0

    return Scores(
        max_length,
        len(chosen),
        coverage=share(parsed, len(chosen)),
        precision=share(matched, found),
        recall=share(matched, gold),
        f1=share(2 * matched, found + gold),
    )
