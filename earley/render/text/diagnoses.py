"""A diagnosis as text: why a sentence was rejected, or where its readings differ."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from rich.text import Text

from earley.diagnosis.causes import ranked_causes
from earley.diagnosis.data import Correction, Diagnosis, Explanation, Place, UncheckedValue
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
from earley.render.wording import corrections as correcting
from earley.render.wording import diagnoses as explaining
from earley.render.wording.phrases import EMPTY_SENTENCE, number_of, verdict

_MOST_FORKS = 5
_CONTEXT = 30
_USUAL_LIMIT = 3
_MOST_LINES = 78
"""A command may add a note or two."""


def verdict_line(sentence: str, count: int | float | None, is_uncounted: bool = False) -> Text:
    said = f"({verdict(count, is_uncounted)})", GOOD if count or is_uncounted else BAD
    return line((sentence or EMPTY_SENTENCE, STRONG), "  ", said)


def diagnosis_lines(diagnosis: Diagnosis, width: int | None) -> list[Text]:
    """Return all that is known, but leave out details until it is short enough.

    Nothing is left out for a user who has asked for all details, or for more explanations.
    """
    ranked = ranked_causes(diagnosis)
    is_cut = not diagnosis.is_in_full and len(diagnosis.explanations) <= _USUAL_LIMIT
    trees = sum(isinstance(account, Explanation) for account in ranked)
    # First the trees go, the last one first, and then all accounts but the best.
    plans = [(len(ranked), number) for number in range(trees, -1, -1)]
    plans += [(number, 0) for number in range(len(ranked) - 1, 0, -1)]
    is_aside = is_cut and ranked and isinstance(ranked[0], Correction)
    for number, detailed in (plan for plan in plans if not (is_aside and plan[1])):
        lines = list(_lines(diagnosis, ranked[:number], detailed, width))
        lines += _faint(explaining.what_is_left_out(diagnosis), width)
        if (number, detailed) != plans[0]:
            lines += _faint(["Some details are left out; why --all shows them."], width)
        elif diagnosis.more_explanations and trees:
            more = number_of(diagnosis.more_explanations, "more explanation")
            lines += _faint([f"… and {more}; --limit N shows more"], width)
        if len(lines) <= _MOST_LINES or not is_cut:
            return lines
    return [*lines[: _MOST_LINES - 2], *_faint(["… why --all shows the rest."], width)]


def _faint(sentences: Iterable[str], width: int | None) -> list[Text]:
    rows = list(_prose(sentences, width))
    for row in rows:
        row.stylize(FAINT)
    return [Text(), *rows] if rows else []


def _lines(
    diagnosis: Diagnosis, ranked: Sequence[Explanation | Correction], trees: int, width: int | None
) -> Iterator[Text]:
    """Only the first so many explanations get their `trees`."""
    yield verdict_line(diagnosis.sentence, diagnosis.count)
    inner, printed = narrower(width), set[Place]()
    notes = list(_notes(diagnosis, inner))
    notes = list(indented([Text(), *notes])) if notes else []
    yield from notes if explaining.leads_with_notes(diagnosis) else ()
    for number, account in enumerate(ranked, 1):
        yield Text()
        if len(ranked) > 1:
            yield line((f"Explanation {number} of {len(ranked)}", FAINT))
        yield from indented(_account(account, diagnosis.tokens, printed, inner))
        if isinstance(account, Explanation) and (trees := trees - 1) >= 0:
            yield from indented(_details(account, inner))
    yield from () if explaining.leads_with_notes(diagnosis) else notes
    values = diagnosis.unchecked_values
    for number, value in enumerate(values, 1):
        yield Text()
        if len(values) > 1:
            yield line((f"Possible cause {number} of {len(values)}", FAINT))
        yield from indented(_unchecked(value, diagnosis.tokens, inner))
    if diagnosis.unwanted_tree:
        yield Text()
        yield from indented(unwanted_tree_lines(diagnosis, inner))


def brief_lines(diagnosis: Diagnosis, width: int | None) -> Iterator[Text]:
    """The best account, without its tree."""
    best = ranked_causes(diagnosis)[:1]
    has_more = diagnosis.accepted or diagnosis.corrections or diagnosis.stripped_words
    is_first = has_more and explaining.leads_with_notes(diagnosis)
    yield from _notes(diagnosis, width) if is_first else ()
    for account in best:
        yield from _account(account, diagnosis.tokens, set(), width)
    for value in diagnosis.unchecked_values[:1]:
        yield from _unchecked(value, diagnosis.tokens, width)
    yield from () if is_first else _notes(diagnosis, width)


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


def _account(
    account: Explanation | Correction, tokens: Sequence[str], printed: set[Place], width: int | None
) -> Iterator[Text]:
    """`printed` has the rules that were spelt out above, and gets those of `account`."""
    if isinstance(account, Correction):
        yield from paragraph(correcting.what_to_change(account, tokens), width=width)
        yield from _underlined(tokens, correcting.changed_positions(account, len(tokens)), width)
        before, lead = correcting.cause(account, tokens)
        yield from _prose([correcting.corrected(account), before], width)
        yield from _rule_lines(lead, account.rule, printed, width)
        return
    yield from paragraph(explaining.in_plain_words(account, tokens), width=width)
    if account.words:
        yield from _underlined(tokens, account.words, width)
    for rule, clashes in explaining.by_rule(account):
        yield from _prose((explaining.contradiction(clash, tokens) for clash in clashes), width)
        yield from _rule_lines(explaining.meeting(clashes), rule, printed, width)
    yield from _prose(explaining.advice(account, tokens), width)


def _rule_lines(lead: str, rule: Place, printed: set[Place], width: int | None) -> Iterator[Text]:
    text, where = (rule.text, NAME), (f"({explaining.place(rule)})", FAINT)
    whole = line(f"{lead}   ", text, "   ", where)
    if rule in printed:
        yield from paragraph(f"{lead} {explaining.place(rule)}, which is shown above.", width=width)
    elif not width or whole.cell_len <= width:
        yield whole
    else:
        yield from paragraph(lead, width=width)
        yield from hanging(line(text, "   ", where), "    ", "        ", width)
    printed.add(rule)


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
        yield from (Text(), *side_by_side(blocks, width)) if blocks else ()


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
