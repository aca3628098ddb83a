"""Labelled precision and recall, by the conventions of evalb with Collins's parameters."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from earley.parsing.trees import Tree
from earley.treebank.model import Model
from earley.treebank.skeletons import TOP, Tagged, only_trees, tagged_words
from fstruct import LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS

_SHORT = 40  # papers also give the scores for sentences of up to so many tokens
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
class ParserScores(Scores):
    """The scores for all sentences, and in `up_to_40` for those of at most 40 tokens."""

    up_to_40: Scores
    words_per_second: float
    refused: int
    """The number of sentences that have no parse because they hit a limit."""


@dataclass(frozen=True)
class TaggerScores:
    """Right tags in per cent: of all tokens, and of those that training has not seen, if any."""

    words: int
    accuracy: float
    unseen_words: int
    unseen_accuracy: float | None


@dataclass(frozen=True)
class Evaluation(ParserScores):
    """The scores with the treebank's own tags. A model with a tagger also has the other two."""

    predicted_tags: ParserScores | None = None
    tagger: TaggerScores | None = None


class _Tally(NamedTuple):
    length: int
    seconds: float
    is_refused: bool = False
    is_parsed: bool = False
    matched: int = 0
    found: int = 0
    gold: int = 0


def evaluate(
    model: Model, trees: Iterable[Tree], *, max_length: int = 100, limits: Limits = DEFAULT_LIMITS
) -> Evaluation:
    """Parse each sentence of at most `max_length` tokens, and score the trees.

    Each is parsed with its own tags and, if the model has a tagger, with the predicted ones.
    """
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model, not {type(model).__name__}; use train or Model.load")
    given = []
    predicted = []
    is_right = []  # for each guessed tag
    is_right_if_unseen = []
    for gold in only_trees(trees):
        sentence = tagged_words(gold)
        if len(sentence) > max_length:
            continue
        given.append(_tally(model, sentence, gold, limits))
        if not model.has_tagger:
            continue
        if len(sentence) > limits.max_sentence_length:  # the tagger would refuse it too
            predicted.append(given[-1])
            continue
        start = time.process_time()
        tagged = model.tag([(word, None) for word, _ in sentence], limits=limits)
        seconds = time.process_time() - start
        tally = given[-1] if tagged == sentence else _tally(model, tagged, gold, limits)
        predicted.append(tally._replace(seconds=tally.seconds + seconds))
        for (word, tag), (_, guess) in zip(sentence, tagged, strict=True):
            is_right.append(guess == tag)
            if word not in model.words:
                is_right_if_unseen.append(guess == tag)
    return Evaluation(
        **vars(_parser_scores(given, max_length)),
        predicted_tags=_parser_scores(predicted, max_length) if model.has_tagger else None,
        tagger=_tagger_scores(is_right, is_right_if_unseen) if model.has_tagger else None,
    )


def _tally(model: Model, sentence: Tagged, gold: Tree, limits: Limits) -> _Tally:
    start = time.process_time()
    try:
        parsed = model.parse(sentence, limits=limits)
    except LimitError:
        return _Tally(len(sentence), time.process_time() - start, is_refused=True)
    tally = _Tally(len(sentence), time.process_time() - start)
    if not parsed:
        return tally
    found, right = brackets(parsed, gold), brackets(gold)
    matched = (found & right).total()
    return tally._replace(is_parsed=True, matched=matched, found=found.total(), gold=right.total())


def brackets(tree: Tree, gold: Tree | None = None) -> Counter[tuple[str, int, int]]:
    """Count the (label, start, end) of the phrases of `tree`, leaving out the tags.

    Positions do not count punctuation, and a phrase that has only punctuation is left out. The tags
    of `gold` say what is punctuation, so that a wrong tag in `tree` moves no position.
    """
    places = [0]
    for _, tag in tagged_words(gold or tree):
        places.append(places[-1] if tag in _PUNCTUATION else places[-1] + 1)
    counts: Counter[tuple[str, int, int]] = Counter()
    for node in tree.subtrees():
        start, end = (places[position] for position in node.span)
        if start < end and not node.rule.word and node.category != TOP:
            counts[_SAME_AS.get(node.category, node.category), start, end] += 1
    return counts


def _scores(tallies: Sequence[_Tally], max_length: int) -> Scores:
    chosen = [tally for tally in tallies if tally.length <= max_length]
    matched = sum(tally.matched for tally in chosen)
    found = sum(tally.found for tally in chosen)
    gold = sum(tally.gold for tally in chosen)
    return Scores(
        max_length,
        len(chosen),
        coverage=_share(sum(tally.is_parsed for tally in chosen), len(chosen)),
        precision=_share(matched, found),
        recall=_share(matched, gold),
        f1=_share(2 * matched, found + gold),
    )


def _parser_scores(tallies: Sequence[_Tally], max_length: int) -> ParserScores:
    seconds = sum(tally.seconds for tally in tallies)
    return ParserScores(
        **vars(_scores(tallies, max_length)),
        up_to_40=_scores(tallies, min(_SHORT, max_length)),
        words_per_second=sum(tally.length for tally in tallies) / max(seconds, 1e-6),
        refused=sum(tally.is_refused for tally in tallies),
    )


def _tagger_scores(guesses: Sequence[bool], unseen: Sequence[bool]) -> TaggerScores:
    unseen_accuracy = _share(sum(unseen), len(unseen)) if unseen else None
    accuracy = _share(sum(guesses), len(guesses))
    return TaggerScores(len(guesses), accuracy, len(unseen), unseen_accuracy)


def _share(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0
