"""A diagnosis as text: why a sentence was rejected, or where its readings differ."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from rich.text import Text

from earley.diagnosis.data import Diagnosis, Explanation, Place, UncheckedValue
from earley.render import explaining
from earley.render.text.lines import (
    BAD,
    FAINT,
    GOOD,
    NAME,
    STRONG,
    hanging,
    indented,
    line,
    narrower,
    paragraph,
    side_by_side,
)
from earley.render.text.matrices import matrix_lines
from earley.render.text.trees import tree_lines
from earley.render.wording import EMPTY_SENTENCE, number_of, verdict

_MOST_FORKS = 5
_CONTEXT = 30


def verdict_line(sentence: str, count: int | float | None) -> Text:
    return line(
        (sentence or EMPTY_SENTENCE, STRONG), "  ", (f"({verdict(count)})", GOOD if count else BAD)
    )


def diagnosis_lines(diagnosis: Diagnosis, width: int | None) -> Iterator[Text]:
    yield verdict_line(diagnosis.sentence, diagnosis.count)
    explanations, inner = diagnosis.explanations, narrower(width)
    if notes := list(_notes(diagnosis, inner)):
        yield from indented([Text(), *notes])
    for number, explanation in enumerate(explanations, 1):
        yield Text()
        if len(explanations) > 1:
            yield line((f"Explanation {number} of {len(explanations)}", FAINT))
        yield from indented(_summary(explanation, diagnosis.tokens, inner))
        yield from indented(_details(explanation, inner))
    values = diagnosis.unchecked_values
    for number, value in enumerate(values, 1):
        yield Text()
        if len(values) > 1:
            yield line((f"Possible cause {number} of {len(values)}", FAINT))
        yield from indented(_unchecked(value, diagnosis.tokens, inner))
    if diagnosis.unwanted_tree:
        yield Text()
        yield from indented(unwanted_tree_lines(diagnosis, inner))
    if diagnosis.more_explanations:
        more = number_of(diagnosis.more_explanations, "more explanation")
        yield from (Text(), line((f"… and {more}; --limit N shows more", FAINT)))


def brief_lines(diagnosis: Diagnosis, width: int | None) -> Iterator[Text]:
    """The best explanation, without its tree."""
    yield from _notes(diagnosis, width) if diagnosis.accepted else ()
    for explanation in diagnosis.explanations[:1]:
        yield from _summary(explanation, diagnosis.tokens, width)
    for value in diagnosis.unchecked_values[:1]:
        yield from _unchecked(value, diagnosis.tokens, width)
    yield from () if diagnosis.accepted else _notes(diagnosis, width)


def unwanted_tree_lines(diagnosis: Diagnosis, width: int | None) -> Iterator[Text]:
    """Yield the reading that should not be, with a mark wherever a value is lost."""
    assert diagnosis.unwanted_tree is not None
    values = diagnosis.unchecked_values
    tree = diagnosis.unwanted_tree.showing(also=[value.path[0] for value in values])
    return tree_lines(tree, width, explaining.unchecked_marks(values))


def _unchecked(value: UncheckedValue, tokens: Sequence[str], width: int | None) -> Iterator[Text]:
    if value.words:
        yield from _underlined(tokens, value.words, width)
    yield from _prose(explaining.unchecked_value(value, tokens), width)
    for rule in dict.fromkeys(value.rules):
        where = (f"({explaining.place(rule)})", FAINT)
        yield from hanging(line((rule.text, NAME), "   ", where), "    ", "        ", width)


def _notes(diagnosis: Diagnosis, width: int | None) -> Iterator[Text]:
    """Yield the lines for all parts of `diagnosis` except its explanations."""
    tokens = diagnosis.tokens
    if positions := explaining.troubled_positions(diagnosis):
        yield from _underlined([*tokens, "   "], set(positions), width)
    yield from _prose(explaining.notes(diagnosis), width)
    for fork in diagnosis.forks[:_MOST_FORKS]:
        yield from paragraph(explaining.fork_heading(fork, tokens), width=width)
        for way in fork.options[:_MOST_FORKS]:
            yield from hanging(line(explaining.option(way, tokens)), "  ", "      ", width)
            by = line(f"by {way.rule.text}  ", (f"({way.rule.source.place})", FAINT))
            yield from hanging(by, "    ", "      ", width)


def _prose(sentences: Iterable[str], width: int | None) -> Iterator[Text]:
    return (row for sentence in sentences for row in paragraph(sentence, width=width))


def _summary(explanation: Explanation, tokens: Sequence[str], width: int | None) -> Iterator[Text]:
    if explanation.words:
        yield from _underlined(tokens, explanation.words, width)
    for rule, clashes in explaining.by_rule(explanation):
        yield from _prose((explaining.contradiction(clash, tokens) for clash in clashes), width)
        yield from _rule_lines(explaining.meeting(clashes), rule, width)
    yield from _prose(explaining.advice(explanation, tokens), width)


def _rule_lines(lead: str, rule: Place, width: int | None) -> Iterator[Text]:
    text, where = (rule.text, NAME), (f"({explaining.place(rule)})", FAINT)
    whole = line(f"{lead}   ", text, "   ", where)
    if not width or whole.cell_len <= width:
        yield whole
    else:
        yield from paragraph(lead, width=width)
        yield from hanging(line(text, "   ", where), "    ", "        ", width)


def _details(explanation: Explanation, width: int | None) -> Iterator[Text]:
    clashes = explanation.clashes
    tree = explanation.tree.showing(also=[clash.path[0] for clash in clashes if clash.path])
    yield Text()
    yield from tree_lines(tree, width, explaining.clash_marks(clashes))
    for clash in clashes:
        blocks = [
            [line((title, FAINT)), *matrix_lines(it, clash.path)]
            for title, it in explaining.opposed(clash)
        ]
        yield Text()
        yield from side_by_side(blocks, width)


def _underlined(
    tokens: Sequence[str], positions: Collection[int], width: int | None
) -> Iterator[Text]:
    """Yield the tokens around `positions` as wrapped lines, with those positions underlined."""
    start, stop = max(0, min(positions) - _CONTEXT), max(positions) + _CONTEXT
    words, rules = line("… " * bool(start)), Text("  " * bool(start))
    for position, token in enumerate(tokens[start:stop], start):
        is_marked = position in positions
        word = line((token, BAD if is_marked else ""))
        if width and words and words.cell_len + word.cell_len > width:
            yield from _trimmed(words, rules)
            words, rules = Text(), Text()
        words += word + " "
        rules += line((("─" if is_marked else " ") * word.cell_len, BAD), " ")
    yield from _trimmed(words + "…" * (stop < len(tokens)), rules)


def _trimmed(*rows: Text) -> Iterator[Text]:
    for row in rows:
        row.rstrip()
        if row:
            yield row
