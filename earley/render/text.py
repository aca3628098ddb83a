"""The terminal format: lines of rich text. Users' text is never read as markup or escapes."""

import math
import re
from collections.abc import Iterator

from rich.cells import cell_len
from rich.text import Text

from earley.render.wording import more_readings, number_of, unknown_words
from earley.report import ParseReport
from earley.suites import Outcome
from earley.tree import Tree
from fstruct.errors import visible
from grammar.bundled import short_name

WORD, NAME, FAINT, BAD, GOOD = "bold green", "bold cyan", "dim", "bold red", "green"
_DEEPEST_INDENT = 60
_LEAST_ROOM = 24


def line(*parts: str | tuple[str, str]) -> Text:
    """A line from pieces of text, each with or without a style."""
    text = Text()
    for part in parts:
        content, style = (part, None) if isinstance(part, str) else part
        text.append(visible(content), style)
    return text


def parse_lines(report: ParseReport, width: int | None) -> Iterator[Text]:
    sentence = (report.sentence or "(the empty sentence)", "bold")
    if report.count is None:
        yield line(sentence, "  ", ("(no answer)", BAD))
        yield line(f"  {report.error}")
        return
    verdict = f"({number_of(report.count, 'reading')})"
    yield line(sentence, "  ", (verdict, GOOD if report.count else BAD))
    if report.unknown_words:
        yield line(f"  {unknown_words(report.unknown_words)}")
    for number, tree in enumerate(report.trees, 1):
        yield Text()
        if report.count > 1:
            yield line((f"Reading {number}", FAINT))
        yield from tree_lines(tree, width)
    if report.trees and report.not_shown:
        yield Text()
        yield line((f"… and {more_readings(report.not_shown)}", FAINT))


def count_line(report: ParseReport) -> Text:
    """In the form of a line of a suite."""
    count = {None: "no answer", math.inf: "infinite"}.get(report.count) or str(report.count)
    return line(f"{count}: {report.sentence}")


def tree_lines(tree: Tree, width: int | None) -> Iterator[Text]:
    """One node a line, with its features, and with its words if it has nothing else below it."""
    labels = tree.labels()
    guides: list[str] = []
    stack: list[tuple[Tree | str, int, bool]] = [(tree, 0, True)]
    while stack:
        part, depth, is_last = stack.pop()
        del guides[max(0, depth - 1) :]
        indent = "".join(guides) if depth <= _DEEPEST_INDENT else f"({depth} levels deep) "
        first = indent + ("" if not depth else "└─ " if is_last else "├─ ")
        guides += ["   " if is_last else "│  "] if depth else []
        if isinstance(part, str):
            yield line((first, FAINT), (part, WORD))
            continue
        label = category(next(labels))
        branches = any(isinstance(child, Tree) for child in part.children)
        if branches:
            children = reversed(list(enumerate(part.children, 1)))
            stack += [(child, depth + 1, at == len(part.children)) for at, child in children]
        else:
            label += line("  ", (" ".join(part.leaves), WORD) if part.children else ("ε", FAINT))
        rest = indent + (guides[-1] if depth else "") + ("│   " if branches else "    ")
        yield from hanging(label, first, rest, width)


def category(label: str) -> Text:
    text = line(label)
    text.stylize(NAME, 0, len(text.plain.partition("[")[0]))
    return text


def hanging(text: Text, first: str, rest: str, width: int | None) -> Iterator[Text]:
    """`text` after the prefix `first`, wrapped at spaces, with `rest` before the other lines."""
    cuts: list[int] = []
    if width and width - len(rest) >= _LEAST_ROOM:
        used = cell_len(first)
        for word in re.finditer(r"\S+\s*", text.plain):
            if word.start() and used + cell_len(word.group().rstrip()) > width:
                cuts.append(word.start())
                used = cell_len(rest)
            used += cell_len(word.group())
    for number, piece in enumerate(text.divide(cuts) if cuts else [text]):
        piece.rstrip()
        yield line((rest if number else first, FAINT)) + piece


def suite_lines(outcomes: list[Outcome], width: int | None) -> Iterator[Text]:
    """Each failure, and a summary."""
    failures = [outcome for outcome in outcomes if not outcome.passed]
    for outcome in failures:
        case, report = outcome.case, outcome.report
        expected = "a reading" if case.readings is None else number_of(case.readings, "reading")
        got = "no answer" if report.count is None else report.count or "none"
        got = "infinitely many" if got == math.inf else got
        place = f"{short_name(case.file)}:{case.line}: "
        yield line(place, (f"expected {expected}, got {got}", BAD), ": ", (case.sentence, "bold"))
        if report.error:
            yield line(f"  {report.error}")
        if report.unknown_words:
            yield line(f"  {unknown_words(report.unknown_words)}")
        for tree in report.trees:
            yield from (line("  ") + row for row in tree_lines(tree, width and width - 2))
        yield Text()
    summary = f"{len(outcomes) - len(failures)} passed, {len(failures)} failed"
    yield line((summary, BAD if failures else GOOD))
