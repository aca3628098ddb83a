"""Puts together the document for each kind of result."""

from collections.abc import Iterator, Sequence

from earley.authoring.comparison.comparer import Comparison
from earley.authoring.repairs.data import Repair, RepairReport
from earley.authoring.reports.parsing import ParseReport
from earley.authoring.reports.unifying import UnifyReport
from earley.authoring.suites.running import SuiteReport
from earley.diagnosis.causes import ranked_causes
from earley.diagnosis.data import Correction, Diagnosis, Explanation, Fork
from earley.parsing.trees import Tree
from earley.render.documents.blocks import Block, Pages, Pictures, Prose, Row, Table, Words
from earley.render.documents.figures import (
    structure_figure,
    tree_figure,
    unwanted_figure,
)
from earley.render.wording import corrections as correcting
from earley.render.wording import diagnoses as explaining
from earley.render.wording import phrases as wording
from earley.render.wording import repairs as mending

_FORKS_DRAWN, _OPTIONS_DRAWN = 5, 4


def tree_blocks(tree: Tree) -> Iterator[Block]:
    yield Pictures([("", tree_figure(tree))])


def parse_blocks(report: ParseReport) -> Iterator[Block]:
    if report.diagnosis:
        yield from diagnosis_blocks(report.diagnosis)
    else:
        yield from _heading(report.sentence, report.count, report.is_uncounted)
    yield from (Prose(note, "faint") for note in wording.parse_notes(report))
    pictures = [
        Pictures([(wording.reading_title(n, tree, report.count), tree_figure(tree))])
        for n, tree in enumerate(report.trees, 1)
    ]
    yield Pages([[picture] for picture in pictures])
    if report.trees and report.not_shown:
        yield Prose(f"… and {wording.number_of(report.not_shown, 'more reading')}", "faint")


def _heading(
    sentence: str, count: int | float | None, is_uncounted: bool = False
) -> Iterator[Block]:
    yield Prose(sentence or wording.EMPTY_SENTENCE, "title")
    yield Prose(wording.verdict(count, is_uncounted), "good" if count or is_uncounted else "bad")


def diagnosis_blocks(diagnosis: Diagnosis) -> Iterator[Block]:
    yield from _heading(diagnosis.sentence, diagnosis.count)
    yield from _cause(diagnosis)


def _cause(diagnosis: Diagnosis) -> Iterator[Block]:
    tokens = diagnosis.tokens
    notes: list[Block] = []
    if positions := explaining.troubled_positions(diagnosis):
        notes.append(Words([*tokens, "…"][: max(len(tokens), positions[-1] + 1)], positions))
    notes += map(Prose, explaining.notes(diagnosis))
    yield from notes if explaining.leads_with_notes(diagnosis) else ()
    for number, fork in enumerate(diagnosis.forks):
        yield from _fork(fork, tokens, is_drawn=number < _FORKS_DRAWN)
    for value in diagnosis.unchecked_values:
        yield Words(tokens, value.words)
        yield from map(Prose, explaining.unchecked_value(value, tokens))
        yield from (
            Prose(f"{rule.text}   ({explaining.place(rule)})", "code") for rule in value.rules
        )
    if diagnosis.unwanted_tree:
        yield Pictures([("", unwanted_figure(diagnosis.unwanted_tree, diagnosis.unchecked_values))])
    ranked = ranked_causes(diagnosis)
    total = len(ranked)
    yield Pages(
        [
            [
                *[Prose(f"Explanation {number} of {total}", "faint")] * (total > 1),
                *(
                    _correction(each, tokens)
                    if isinstance(each, Correction)
                    else _explanation(each, tokens)
                ),
            ]
            for number, each in enumerate(ranked, 1)
        ]
    )
    yield from () if explaining.leads_with_notes(diagnosis) else notes
    yield from (Prose(text, "faint") for text in explaining.what_is_left_out(diagnosis))


def _fork(fork: Fork, tokens: Sequence[str], is_drawn: bool) -> Iterator[Block]:
    yield Prose(explaining.fork_heading(fork, tokens))
    rows = [
        Row([explaining.option(o, tokens), o.rule.text, o.rule.source.place]) for o in fork.options
    ]
    yield Table(["", "rule", "place"], rows)
    if is_drawn and fork.trees:
        drawn = zip(fork.options, fork.trees[:_OPTIONS_DRAWN], strict=False)
        yield Pictures([(f"Reading {way.reading}", tree_figure(tree)) for way, tree in drawn])


def _correction(correction: Correction, tokens: Sequence[str]) -> Iterator[Block]:
    yield Prose(correcting.what_to_change(correction, tokens))
    yield Words(tokens, correcting.changed_positions(correction, len(tokens)))
    yield from map(Prose, [correcting.corrected(correction), *correcting.cause(correction, tokens)])
    yield Prose(f"{correction.rule.text}   ({explaining.place(correction.rule)})", "code")


def _explanation(explanation: Explanation, tokens: Sequence[str]) -> Iterator[Block]:
    yield Prose(explaining.in_plain_words(explanation, tokens))
    yield Words(tokens, explanation.words)
    for rule, clashes in explaining.by_rule(explanation):
        yield from (Prose(explaining.contradiction(clash, tokens)) for clash in clashes)
        yield Prose(explaining.meeting(clashes))
        yield Prose(f"{rule.text}   ({explaining.place(rule)})", "code")
    yield from map(Prose, explaining.advice(explanation, tokens))
    yield Pictures([("", tree_figure(explanation.tree, explanation.clashes))])
    for clash in filter(explaining.opposed, explanation.clashes):
        yield Pictures(
            [(title, structure_figure(it, clash.path)) for title, it in explaining.opposed(clash)]
        )


def unify_blocks(report: UnifyReport) -> Iterator[Block]:
    marked = report.clashes[0].path if report.clashes else None
    yield Pictures([(title, structure_figure(it, marked)) for title, it in report.structures])
    yield from (Prose(f"They do not unify: {clash}.", "bad") for clash in report.clashes)
    yield Prose(wording.subsumption(report.left_subsumes, report.right_subsumes))


def suite_blocks(report: SuiteReport) -> Iterator[Block]:
    yield Prose(wording.suite_summary(report), "good" if report else "bad")
    for outcome in report.outcomes:
        if complaint := wording.complaint(outcome):
            yield Prose(outcome.case.sentence or wording.EMPTY_SENTENCE, "title")
            yield Prose(f"{outcome.place}: {complaint}", "faint" if outcome.passed else "bad")
        if not outcome.passed:
            yield from (Prose(note, "faint") for note in wording.parse_notes(outcome.report))
            yield from _cause(outcome.report.diagnosis) if outcome.report.diagnosis else ()
            yield from (Prose(text, "code") for text in wording.found_meanings(outcome))
            is_drawn = outcome.report.diagnosis and outcome.report.diagnosis.unwanted_tree
            for tree in () if is_drawn else outcome.report.trees:
                yield from tree_blocks(tree)


def repair_blocks(report: RepairReport) -> Iterator[Block]:
    yield Prose(mending.repair_heading(report), "title")
    for number, repair in enumerate(report, 1):
        yield from [Prose(f"Repair {number} of {len(report)}", "faint")] * (len(report) > 1)
        yield from diff_blocks(repair)
    yield from map(Prose, mending.repair_ending(report))


def diff_blocks(repair: Repair) -> Iterator[Block]:
    yield from (Prose(f"{mending.reason_place(each)}: {each.text}") for each in repair.reasons)
    rows = [Row(line, "bad" if line.sign == "-" else "good") for line in mending.diff_lines(repair)]
    yield Table(["line", "", ""], rows)
    yield from map(Prose, filter(None, [mending.witness_sentence(repair)]))


def comparison_blocks(comparisons: Sequence[Comparison], first: str = "") -> Iterator[Block]:
    yield Prose(f"Compared with {first or 'the first grammar'}", "title")
    header, *rows = mending.comparison_table(comparisons)
    tones = (
        Row(cells, "good" if each else "plain")
        for cells, each in zip(rows, comparisons, strict=True)
    )
    yield Table([name.replace("_", " ") for name in header], list(tones))


def why_blocks(report: ParseReport, judges_star: bool) -> Iterator[Block]:
    blocks = list(parse_blocks(report))
    if judges_star and report.is_unwanted and report.count:
        count = wording.number_of(report.count, "reading")
        blocks[1] = Prose(f"{count}, but it should have none", "bad")
    elif judges_star and report.is_unwanted and report.diagnosis:
        blocks[1] = Prose("no reading, as it should be", "good")
    return iter(blocks)
