"""What `evaluate` reports."""

from collections.abc import Iterator

from rich.text import Text

from earley.render.text.lines import FAINT, line
from earley.render.wording.phrases import number_of
from earley.treebank import Evaluation, ParserScores, TaggerScores


def score_lines(evaluation: Evaluation) -> Iterator[Text]:
    yield from _table("gold tags", evaluation)
    if evaluation.predicted_tags and evaluation.tagger:
        yield Text()
        yield from _table("predicted tags", evaluation.predicted_tags)
        yield Text()
        yield line(_accuracy(evaluation.tagger))


def _table(title: str, scores: ParserScores) -> Iterator[Text]:
    columns = f"{'sentences':>10}{'coverage':>10}{'precision':>11}{'recall':>8}{'F1':>7}"
    yield line((f"{title:<15}{columns}", FAINT))
    for row in {each.max_length: each for each in (scores.up_to_40, scores)}.values():
        figures = f"{row.coverage:>10.1f}{row.precision:>11.1f}{row.recall:>8.1f}{row.f1:>7.1f}"
        yield line(
            f"{f'up to {row.max_length}':<15}{row.sentences:>10}{figures * bool(row.sentences)}"
        )
    yield line(f"{scores.words_per_second:,.0f} words a second")


def _accuracy(scores: TaggerScores) -> str:
    text = f"tagger accuracy: {scores.accuracy:.1f}% of {number_of(scores.words, 'word')}"
    if scores.unseen_accuracy is None:
        return f"{text}; none is unseen"
    unseen = number_of(scores.unseen_words, "unseen word")
    return f"{text}; {scores.unseen_accuracy:.1f}% of {unseen}"
