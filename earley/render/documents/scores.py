"""The document for the scores of a model on a treebank."""

from collections.abc import Iterator

from earley.render.documents.blocks import Block, Gap, Prose, TonedLine
from earley.render.wording.phrases import number_of
from earley.treebank import Evaluation, ParserScores, TaggerScores


def score_blocks(evaluation: Evaluation) -> Iterator[Block]:
    yield from _table("gold tags", evaluation)
    if evaluation.predicted_tags and evaluation.tagger:
        yield Gap()
        yield from _table("predicted tags", evaluation.predicted_tags)
        yield Gap()
        yield Prose(_accuracy(evaluation.tagger))


def _table(title: str, scores: ParserScores) -> Iterator[Block]:
    """Yield lines with fixed columns, so that the tables of several runs line up."""
    columns = f"{'sentences':>10}{'coverage':>10}{'precision':>11}{'recall':>8}{'F1':>7}"
    yield TonedLine([Prose(f"{title:<15}{columns}", "faint")], hanging=None)
    by_length = {each.max_length: each for each in (scores.up_to_40, scores)}
    for length, row in by_length.items():
        text = f"up to {length:<9}{row.sentences:>10}"
        if row.sentences:
            text += f"{row.coverage:>10.1f}{row.precision:>11.1f}{row.recall:>8.1f}{row.f1:>7.1f}"
        yield TonedLine([text], hanging=None)
    yield Prose(f"{scores.words_per_second:,.0f} words a second")


def _accuracy(scores: TaggerScores) -> str:
    text = f"tagger accuracy: {scores.accuracy:.1f}% of {number_of(scores.words, 'word')}"
    if scores.unseen_accuracy is None:
        return f"{text}; none is unseen"
    unseen = number_of(scores.unseen_words, "unseen word")
    return f"{text}; {scores.unseen_accuracy:.1f}% of {unseen}"
