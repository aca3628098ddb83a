"""What `evaluate` reports."""

from collections.abc import Iterator

from rich.text import Text

from earley.render.text.lines import FAINT, line
from earley.treebank import Evaluation


def score_lines(evaluation: Evaluation) -> Iterator[Text]:
    yield line(
        (f"{'':<12}{'sentences':>10}{'coverage':>10}{'precision':>11}{'recall':>8}{'F1':>7}", FAINT)
    )
    for row in {each.max_length: each for each in (evaluation.up_to_40, evaluation)}.values():
        scores = f"{row.coverage:>10.1f}{row.precision:>11.1f}{row.recall:>8.1f}{row.f1:>7.1f}"
        yield line(
            f"{f'up to {row.max_length}':<12}{row.sentences:>10}{scores * bool(row.sentences)}"
        )
    yield line(f"{evaluation.words_per_second:,.0f} words a second")
